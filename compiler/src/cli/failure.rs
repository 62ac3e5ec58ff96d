//! Why a command stopped, and how the user is told.

use std::io::{self, Write};
use std::path::Path;

use super::arguments::MessageFormat;
use super::output::write_stdout;
use crate::diagnostic::{render_sentence, sentence_to_json};
use crate::os_error;

pub enum Failure {
    /// The program has errors, which have been shown.
    Refused,
    /// The command line is wrong.
    Usage(String),
    /// Something outside the program went wrong.
    Trouble(String),
}

impl Failure {
    /// "cannot VERB `PATH`: REASON".
    pub fn cannot(verb: &str, path: &Path, error: &io::Error) -> Self {
        Self::Trouble(format!("cannot {verb} `{}`: {}", path.display(), os_error::reason(error)))
    }

    /// Tells the user, and gives the exit status.
    pub fn report(self, format: MessageFormat) -> u8 {
        let (sentence, status) = match self {
            Self::Refused => return 1,
            Self::Usage(sentence) => (sentence, 2),
            Self::Trouble(sentence) => (sentence, 1),
        };
        let is_json = format == MessageFormat::Json;
        if !is_json || write_stdout(sentence_to_json(&sentence).as_bytes()).is_err() {
            show(&render_sentence(&sentence));
        }
        status
    }
}

/// Writes to standard error, in colour only where that is a terminal that wants it.
pub fn show(text: &str) {
    // If standard error is gone there is nobody left to tell.
    let _ = anstream::stderr().write_all(text.as_bytes());
}
