//! Errors, warnings and notes about a program's text. They are data until [`render`] prints them.

mod json;
mod render;
mod spelling;

pub use vertigo_runtime::ErrorClass;

pub use self::json::{sentence_to_json, to_json};
pub use self::render::{render, render_note, render_sentence};
pub use self::spelling::Speller;
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error(ErrorClass),
    /// With the name under which `docs/warnings.md` has it.
    Warning(&'static str),
    /// A warning that counts as an error.
    Denied(&'static str),
    /// Worth knowing, and no fault.
    Note(&'static str),
}

impl Severity {
    /// An error's class, or the name of a warning or a note.
    fn code(self) -> &'static str {
        match self {
            Self::Error(class) => class.name(),
            Self::Warning(name) | Self::Denied(name) | Self::Note(name) => name,
        }
    }
}

#[derive(Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub span: Span,
    /// What to write under `span`.
    pub label: Option<String>,
    /// Another place that explains this one, such as a first definition.
    pub related: Option<(Span, &'static str)>,
    /// The form that the instruction should have.
    pub expected: Option<String>,
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn error(class: ErrorClass, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Error(class), span, message.into())
    }

    pub fn warning(name: &'static str, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning(name), span, message.into())
    }

    pub fn note(name: &'static str, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Note(name), span, message.into())
    }

    fn new(severity: Severity, span: Span, message: String) -> Self {
        Self { severity, message, span, label: None, related: None, expected: None, help: None }
    }

    pub fn label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..self }
    }

    pub fn related(self, span: Span, label: &'static str) -> Self {
        Self { related: Some((span, label)), ..self }
    }

    pub fn expected(self, form: impl Into<String>) -> Self {
        Self { expected: Some(form.into()), ..self }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// Adds `help` if there is some and the diagnostic has none yet.
    pub fn or_help(self, help: Option<String>) -> Self {
        Self { help: self.help.or(help), ..self }
    }
}

/// Everything reported about one program. All are counted; the earliest are kept.
#[derive(Debug, Default)]
pub struct Diagnostics {
    kept: Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
    notes: usize,
}

impl Diagnostics {
    const MOST_KEPT: usize = 1000;

    pub fn report(&mut self, diagnostic: Diagnostic) {
        match diagnostic.severity {
            Severity::Error(_) | Severity::Denied(_) => self.errors += 1,
            Severity::Warning(_) => self.warnings += 1,
            Severity::Note(_) => self.notes += 1,
        }
        self.kept.push(diagnostic);
        if self.kept.len() == 2 * Self::MOST_KEPT {
            self.keep_earliest();
        }
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Makes errors of the warnings so far.
    pub fn deny_warnings(&mut self) {
        self.errors += std::mem::take(&mut self.warnings);
        for diagnostic in &mut self.kept {
            if let Severity::Warning(name) = diagnostic.severity {
                diagnostic.severity = Severity::Denied(name);
            }
        }
    }

    fn keep_earliest(&mut self) {
        self.kept.sort_by_key(|diagnostic| diagnostic.span);
        self.kept.truncate(Self::MOST_KEPT);
    }
}

/// A word of the program as a message shows it: in backticks, short, and safe for a terminal.
pub fn quoted(word: &str) -> String {
    const MOST_CHARACTERS: usize = 60;
    let mut text = String::from("`");
    for (index, character) in word.chars().take(MOST_CHARACTERS + 1).enumerate() {
        match character {
            _ if index == MOST_CHARACTERS => text.push('…'),
            '"' | '\'' | '\\' => text.push(character),
            _ => text.extend(character.escape_debug()),
        }
    }
    text + "`"
}

/// "1 operand", "2 operands".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
