//! Errors, warnings and notes about a program's text. They are data until [`render`] prints them.

mod help;
mod json;
mod render;
mod spelling;

use std::collections::BTreeMap;

pub use vertigo_runtime::ErrorClass;

pub use self::help::{Fix, Help};
pub use self::json::{sentence_to_json, to_json};
pub use self::render::{render, render_note, render_sentence, render_warning};
pub use self::spelling::Speller;
use crate::source::{FileId, Span};

/// A kind of warning or note. Its texts are in Markdown.
#[derive(Debug, PartialEq, Eq)]
pub struct Warning {
    pub name: &'static str,
    /// When it is given.
    pub summary: &'static str,
    /// Why that matters, and what to do.
    pub explanation: &'static str,
    /// A note cannot be silenced.
    pub can_be_allowed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error(ErrorClass),
    Warning(&'static Warning),
    /// A warning that counts as an error.
    Denied(&'static Warning),
    /// Worth knowing, and no fault.
    Note(&'static Warning),
}

impl Severity {
    /// An error's class, or the name of a warning or a note.
    pub fn code(self) -> &'static str {
        match self {
            Self::Error(class) => class.name(),
            Self::Warning(row) | Self::Denied(row) | Self::Note(row) => row.name,
        }
    }
}

#[derive(Clone, Debug)]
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
    /// Each is one way to mend it, the likeliest first.
    pub fixes: Vec<Fix>,
    /// Whether a comment can be added to its line without changing what the line does anywhere.
    pub takes_comment: bool,
}

impl Diagnostic {
    pub fn error(class: ErrorClass, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Error(class), span, message.into())
    }

    pub fn warning(row: &'static Warning, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning(row), span, message.into())
    }

    pub fn note(row: &'static Warning, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Note(row), span, message.into())
    }

    fn new(severity: Severity, span: Span, message: String) -> Self {
        let (label, related, expected, help, fixes) = Default::default();
        Self { severity, message, span, label, related, expected, help, fixes, takes_comment: true }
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

    pub fn help(mut self, help: impl Into<Help>) -> Self {
        let Help { text, replacement } = help.into();
        self.fixes.splice(..0, replacement.map(|it| Fix::replace(self.span, it)));
        Self { help: Some(text), ..self }
    }

    /// Adds `help` if there is some and the diagnostic has none yet.
    pub fn or_help(self, help: Option<impl Into<Help>>) -> Self {
        match help.filter(|_| self.help.is_none()) {
            Some(help) => self.help(help),
            None => self,
        }
    }

    pub fn fixes(mut self, fixes: impl IntoIterator<Item = Fix>) -> Self {
        self.fixes.extend(fixes);
        self
    }
}

/// Everything reported about one program. All are counted; the earliest are kept.
#[derive(Debug, Default)]
pub struct Diagnostics {
    kept: Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
    notes: usize,
    /// The warnings that are not wanted, by the span of their line.
    allowed: BTreeMap<Span, Vec<&'static Warning>>,
    /// One from each file that has any, whether or not it is among the earliest.
    syntax_errors: BTreeMap<FileId, Diagnostic>,
}

impl Diagnostics {
    const MOST_KEPT: usize = 1000;

    /// Drops this warning if it is reported for the line from now on.
    pub fn allow(&mut self, warning: &'static Warning, line: Span) {
        self.allowed.entry(line).or_default().push(warning);
    }

    /// Whether this is a warning that is not wanted on its line.
    pub fn allows(&self, &Diagnostic { severity, span, .. }: &Diagnostic) -> bool {
        let Severity::Warning(warning) = severity else { return false };
        let latest = self.allowed.range(..=span.end()).next_back();
        latest.is_some_and(|(line, allowed)| line.covers(span) && allowed.contains(&warning))
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        match diagnostic.severity {
            _ if self.allows(&diagnostic) => return,
            Severity::Error(_) | Severity::Denied(_) => self.errors += 1,
            Severity::Warning(_) => self.warnings += 1,
            Severity::Note(_) => self.notes += 1,
        }
        if diagnostic.severity == Severity::Error(ErrorClass::Syntax) {
            self.syntax_errors.entry(diagnostic.span.file).or_insert_with(|| diagnostic.clone());
        }
        self.kept.push(diagnostic);
        if self.kept.len() == 2 * Self::MOST_KEPT {
            self.keep_earliest();
        }
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    pub fn syntax_error_by_file(&self) -> &BTreeMap<FileId, Diagnostic> {
        &self.syntax_errors
    }

    /// Makes errors of the warnings so far.
    pub fn deny_warnings(&mut self) {
        self.errors += std::mem::take(&mut self.warnings);
        for diagnostic in &mut self.kept {
            if let Severity::Warning(row) = diagnostic.severity {
                diagnostic.severity = Severity::Denied(row);
            }
        }
    }

    /// The earliest, in order.
    pub fn into_kept(mut self) -> Vec<Diagnostic> {
        self.keep_earliest();
        self.kept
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
