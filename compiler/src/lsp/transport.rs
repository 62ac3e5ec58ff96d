//! Takes messages out of their frames.
//!
//! `lsp-server` has a reader too, but it ends the connection at the first message that is not strict
//! JSON in UTF-8. An editor sends one whenever its buffer holds a stray byte or half a surrogate pair.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use lsp_server::ErrorCode;
use serde::Serialize;
use serde_json::{Value, json};

use super::{Answer, Refusal};

const LENGTH_HEADER: &str = "content-length:";

pub enum Incoming {
    /// Its id is a string or a whole number, which may be too large for `lsp-server`'s type.
    Request {
        id: Value,
        method: String,
        params: Value,
    },
    Notification {
        method: String,
        params: Value,
    },
    Response,
    /// With the id that it seems to have, or else null.
    Malformed {
        id: Value,
        refusal: Refusal,
    },
}

/// A result, as it is sent.
pub struct Json(String);

impl Json {
    pub fn of(result: impl Serialize) -> Self {
        Self(serde_json::to_string(&result).expect("the protocol's types have a form in JSON"))
    }
}

/// The channel closes at the end of the input.
pub fn listen(input: impl Read + Send + 'static) -> Receiver<io::Result<Incoming>> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut input = BufReader::new(input);
        while let Some(frame) = read_frame(&mut input).transpose() {
            let has_failed = frame.is_err();
            if sender.send(frame.map(|body| decode(&body))).is_err() || has_failed {
                break;
            }
        }
    });
    receiver
}

/// `lsp-server`'s responses cannot have a null id, and need a tree of the whole result.
pub fn respond(id: &Value, answer: Answer<Json>, output: &mut impl Write) -> io::Result<()> {
    let (key, value) = match answer {
        Ok(Json(result)) => ("result", result),
        Err(Refusal(code, message)) => {
            ("error", json!({ "code": code as i32, "message": message }).to_string())
        }
    };
    let body = format!(r#"{{"jsonrpc":"2.0","id":{id},"{key}":{value}}}"#);
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}

/// Skips whatever comes before a header that gives a length.
fn read_frame(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let (mut length, mut line) = (None, Vec::new());
    loop {
        line.clear();
        if input.read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let header = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, digits)) = header.rsplit_once(LENGTH_HEADER) {
            length = digits.trim().parse::<u64>().ok();
        } else if let Some(length) = length.filter(|_| header.trim().is_empty()) {
            // The body grows as it arrives, so a false length takes no memory.
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body)?;
            return Ok((body.len() as u64 == length).then_some(body));
        }
    }
}

fn decode(body: &[u8]) -> Incoming {
    let text = String::from_utf8_lossy(body);
    let json = serde_json::from_str::<Value>(&text)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(&text)));
    let malformed = |id, code, reason| Incoming::Malformed { id, refusal: Refusal(code, reason) };
    let mut json = match json {
        Ok(json) => json,
        Err(error) => return malformed(Value::Null, ErrorCode::ParseError, error.to_string()),
    };
    let is_response = json.get("result").or(json.get("error")).is_some();
    let mut take = |key| json.get_mut(key).map(Value::take).unwrap_or_default();
    let (id, method, params) = (take("id"), take("method"), take("params"));
    let is_id = id.is_string() || id.as_f64().is_some_and(|it| it.fract() == 0.0);
    match method {
        Value::String(method) if id.is_null() => Incoming::Notification { method, params },
        Value::String(method) if is_id => Incoming::Request { id, method, params },
        Value::Null if is_id || is_response => Incoming::Response,
        _ => malformed(id, ErrorCode::InvalidRequest, "this is not a JSON-RPC message".to_owned()),
    }
}

/// Puts U+FFFD for each, which takes the same room in UTF-16.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), json);
    while let Some(backslash) = rest.find('\\') {
        mended += &rest[..backslash];
        rest = &rest[backslash..];
        let (length, replacement) = match unit(rest) {
            Some(0xD800..0xDC00) if matches!(unit(&rest[6..]), Some(0xDC00..0xE000)) => (12, None),
            Some(0xD800..0xE000) => (6, Some("\u{fffd}")),
            _ => (if rest.starts_with("\\\\") { 2 } else { 1 }, None),
        };
        mended += replacement.unwrap_or(&rest[..length]);
        rest = &rest[length..];
    }
    mended + rest
}

#[test]
fn only_a_lone_surrogate_is_replaced() {
    let json = r#""\ud83d\ude00 \ud83d \ude00 \\ud83d \u00e9 \n \ud83""#;
    assert_eq!(without_lone_surrogates(json), r#""\ud83d\ude00 � � \\ud83d \u00e9 \n \ud83""#);
}
