//! Positions as the protocol defines them, worked out without the server's code.

use std::ops::Range;

use serde_json::{Value, json};

#[derive(Clone, Copy, Debug)]
pub enum Encoding {
    Utf8,
    Utf16,
    Utf32,
}

impl Encoding {
    pub const ALL: [Self; 3] = [Self::Utf8, Self::Utf16, Self::Utf32];

    pub fn name(self) -> &'static str {
        ["utf-8", "utf-16", "utf-32"][self as usize]
    }

    fn width(self, character: char) -> usize {
        [character.len_utf8(), character.len_utf16(), 1][self as usize]
    }

    pub fn position(self, text: &str, offset: usize) -> Value {
        let (line, start) =
            line_starts(text).take_while(|&it| it <= offset).enumerate().last().unwrap();
        let column: usize = text[start..offset].chars().map(|it| self.width(it)).sum();
        json!({ "line": line, "character": column })
    }

    pub fn range(self, text: &str, bytes: Range<usize>) -> Value {
        json!({ "start": self.position(text, bytes.start), "end": self.position(text, bytes.end) })
    }

    /// The server must never name a place that is past a line's end, or inside a character.
    pub fn offset(self, text: &str, position: &Value) -> usize {
        let mut offset = line_starts(text).nth(number(&position["line"])).unwrap();
        let mut left = number(&position["character"]);
        while left > 0 {
            let next = text[offset..].chars().next().filter(|it| !"\r\n".contains(*it)).unwrap();
            left = left.checked_sub(self.width(next)).unwrap();
            offset += next.len_utf8();
        }
        offset
    }

    pub fn bytes(self, text: &str, range: &Value) -> Range<usize> {
        self.offset(text, &range["start"])..self.offset(text, &range["end"])
    }

    pub fn edited(self, text: &str, edits: &Value) -> String {
        let edit = |it: &Value| (self.bytes(text, &it["range"]), string(&it["newText"]));
        let mut edits = Vec::from_iter(list(edits).iter().map(edit));
        edits.sort_by_key(|(bytes, _)| bytes.start);
        let (mut new, mut copied) = (String::new(), 0);
        for (bytes, replacement) in edits {
            new.extend([&text[copied..bytes.start], &replacement]);
            copied = bytes.end;
        }
        new + &text[copied..]
    }
}

fn line_starts(text: &str) -> impl Iterator<Item = usize> {
    let endings = text.match_indices(['\r', '\n']).filter(|it| !text[it.0..].starts_with("\r\n"));
    [0].into_iter().chain(endings.map(|(offset, _)| offset + 1))
}

pub fn number(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

pub fn string(value: &Value) -> String {
    value.as_str().unwrap().to_owned()
}

/// Null is the protocol's other way to say that there is nothing.
pub fn list(value: &Value) -> &[Value] {
    if value.is_null() { &[] } else { value.as_array().unwrap() }
}
