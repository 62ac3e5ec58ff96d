//! The server's process, and messages to and from it.
//!
//! The server survives its own panics. So that no test does, an answer of `InternalError` fails it,
//! and so does a crash in the log.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};
use tempfile::NamedTempFile;

const INTERNAL_ERROR: i64 = -32603;

#[derive(Debug, PartialEq)]
pub struct Refusal {
    pub code: i64,
    pub message: String,
}

pub struct Server {
    child: Child,
    output: BufReader<ChildStdout>,
    log: NamedTempFile,
    last_id: u64,
    /// The server's own requests and notifications, so far.
    pub heard: Vec<Value>,
}

impl Server {
    pub fn start(command: &mut Command) -> Self {
        let log = NamedTempFile::new().unwrap();
        let mut child =
            command.stdin(Stdio::piped()).stderr(log.reopen().unwrap()).spawn().unwrap();
        let output = BufReader::new(child.stdout.take().unwrap());
        Self { child, output, log, last_id: 0, heard: Vec::new() }
    }

    pub fn send_unframed(&mut self, bytes: &[u8]) {
        let sent = self.child.stdin.as_mut().unwrap().write_all(bytes);
        assert!(sent.is_ok(), "the server has gone: {}", self.log());
    }

    pub fn send(&mut self, body: impl AsRef<[u8]>) {
        let header = format!("Content-Length: {}\r\n\r\n", body.as_ref().len());
        self.send_unframed(&[header.as_bytes(), body.as_ref()].concat());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(format!(r#"{{"jsonrpc":"2.0","method":"{method}","params":{params}}}"#));
    }

    /// Sends a request, and does not wait.
    pub fn post(&mut self, method: &str, params: impl std::fmt::Display) {
        self.last_id += 1;
        let id = self.last_id;
        self.send(format!(
            r#"{{"jsonrpc":"2.0","id":{id},"method":"{method}","params":{params}}}"#
        ));
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, Refusal> {
        self.post(method, params);
        let (id, answer) = self.response();
        assert_eq!(id, self.last_id);
        answer
    }

    /// The next one, with its id.
    #[track_caller]
    pub fn response(&mut self) -> (Value, Result<Value, Refusal>) {
        loop {
            let mut message: Value = serde_json::from_str(&self.body()).unwrap();
            assert_eq!(message["jsonrpc"], "2.0");
            if message.get("method").is_some() {
                self.heard.push(message);
                continue;
            }
            let refusal = message.get("error").map(|error| Refusal {
                code: error["code"].as_i64().unwrap(),
                message: error["message"].as_str().unwrap().to_owned(),
            });
            assert!(refusal.as_ref().is_none_or(|it| it.code != INTERNAL_ERROR), "{}", self.log());
            assert_ne!(refusal.is_some(), message.get("result").is_some(), "{message}");
            return (message["id"].take(), refusal.map_or(Ok(message["result"].take()), Err));
        }
    }

    /// The next message, for a test that has no time to parse it.
    #[track_caller]
    pub fn body(&mut self) -> String {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            let length = self.output.read_line(&mut header).unwrap();
            assert!(length > 0, "the server has gone: {}", self.log());
        }
        let length = header.strip_prefix("Content-Length: ").unwrap().trim().parse().unwrap();
        let mut body = vec![0; length];
        self.output.read_exact(&mut body).unwrap();
        String::from_utf8(body).unwrap()
    }

    pub fn log(&self) -> String {
        fs::read_to_string(self.log.path()).unwrap()
    }

    /// Waits for it to end by itself, with its input still open.
    pub fn status(&mut self) -> i32 {
        let _input = self.child.stdin.take();
        self.child.wait().unwrap().code().unwrap()
    }

    pub fn hang_up(&mut self) {
        self.child.stdin = None;
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            if self.child.stdin.is_some() {
                self.notify("exit", json!(null));
                self.hang_up();
            }
            std::io::copy(&mut self.output, &mut std::io::sink()).unwrap();
            self.child.wait().unwrap();
            assert!(!self.log().contains("vertigo has crashed"), "{}", self.log());
        }
    }
}
