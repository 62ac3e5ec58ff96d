//! Advice on a mistake, and the edits that follow it.

use super::quoted;
use crate::source::Span;

/// A line of help.
#[derive(Clone, Debug)]
pub struct Help {
    pub(super) text: String,
    /// What it says to write in place of the words at fault.
    pub(super) replacement: Option<String>,
}

impl Help {
    pub fn replacing(text: impl Into<String>, replacement: impl Into<String>) -> Self {
        Self { text: text.into(), replacement: Some(replacement.into()) }
    }

    /// Offers `meant` in place of `word`.
    pub fn did_you_mean(word: &str, meant: &str) -> Self {
        let differs_in_case = meant.to_lowercase() == word.to_lowercase();
        let reason = if differs_in_case { " Letter case matters here." } else { "" };
        Self::replacing(format!("did you mean {}?{reason}", quoted(meant)), meant)
    }

    /// For words at fault that have more around the part which is to be replaced.
    pub fn within(self, before: &str, after: &str) -> Self {
        Self { replacement: self.replacement.map(|it| format!("{before}{it}{after}")), ..self }
    }
}

impl From<String> for Help {
    fn from(text: String) -> Self {
        Self { text, replacement: None }
    }
}

impl From<&str> for Help {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

/// An edit that an editor may offer.
#[derive(Clone, Debug)]
pub struct Fix {
    pub title: String,
    pub span: Span,
    /// What takes the place of `span`. A line in it ends in `\n`.
    pub text: String,
}

impl Fix {
    pub fn replace(span: Span, text: impl Into<String>) -> Self {
        let text = text.into();
        Self { title: format!("Change to {}", quoted(&text)), span, text }
    }

    /// Adds a line at `place`, which is where a line starts.
    pub fn add_line(place: Span, line: &str) -> Self {
        Self { title: format!("Add {}", quoted(line)), span: place, text: format!("{line}\n") }
    }
}
