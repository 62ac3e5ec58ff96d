//! Applies the changes of one message to a text.
//!
//! After formatting or a rename there may be one for every line. So the lines are kept in two stacks
//! that meet at the latest change, and each costs only its distance from the one before.

use std::borrow::Cow;

use lsp_types::{Position, Range};
use serde_json::Value;

use super::positions::Unit;
use super::{Answer, params};
use crate::source::rewrite::lines_with_endings;

pub fn apply(text: &str, changes: &[Value], unit: Unit) -> Answer<String> {
    let mut lines = Lines { above: split(text).map(Cow::from).collect(), below: Vec::new() };
    for change in changes {
        let range = match change["range"] {
            Value::Null => Range::new(Position::new(0, 0), Position::new(u32::MAX, 0)),
            _ => params::range(change)?,
        };
        lines.replace(range, params::string(change, "text")?, unit);
    }
    Ok(lines.above.into_iter().chain(lines.below.into_iter().rev()).collect())
}

/// Each has its ending. The last has none, and may be empty.
struct Lines<'t> {
    above: Vec<Cow<'t, str>>,
    /// In reverse.
    below: Vec<Cow<'t, str>>,
}

impl Lines<'_> {
    fn replace(&mut self, Range { start, end }: Range, new: &str, unit: Unit) {
        let (start, end) = (start.min(end), start.max(end));
        self.meet_after(end.line as usize);
        // If the line before ends in a CR, the change may put an LF after that.
        let first = (start.line as usize).min(self.above.len()).saturating_sub(1);
        let touched = self.above.split_off(first);
        let offset = |position: Position| {
            let (earlier, rest) =
                touched.split_at(touched.len().min(position.line as usize - first));
            let line = rest.first().map_or("", |line| line.trim_end_matches(['\r', '\n']));
            earlier.iter().map(|it| it.len()).sum::<usize>() + unit.offset(line, position.character)
        };
        let mut text = touched.concat();
        text.replace_range(offset(start)..offset(end), new);
        self.above.extend(split(&text).map(|line| line.to_owned().into()));
        if !self.below.is_empty() {
            // What follows the last ending is no line here.
            self.above.pop();
        }
    }

    fn meet_after(&mut self, line: usize) {
        let wanted = line.saturating_add(1);
        self.below.extend(self.above.drain(wanted.min(self.above.len())..).rev());
        let kept = self.below.len().saturating_sub(wanted - self.above.len());
        self.above.extend(self.below.drain(kept..).rev());
    }
}

fn split(mut text: &str) -> impl Iterator<Item = &str> {
    lines_with_endings(text).map(move |(line, ending)| {
        let whole;
        (whole, text) = text.split_at(line.len() + ending.len());
        whole
    })
}
