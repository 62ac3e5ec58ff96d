//! Why a command stopped, and how the user is told.

use std::io::{self, Write};
use std::path::Path;

use super::arguments::MessageFormat;
use super::output::write_stdout;
use crate::diagnostic::{render_sentence, render_warning, sentence_to_json};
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
        if !is_json || write_stdout(sentence_to_json("error", &sentence).as_bytes()).is_err() {
            show(&render_sentence(&sentence));
        }
        status
    }
}

/// Tells the user of something that is about no place in a program, and does not stop the command.
pub fn warn(sentence: &str, format: MessageFormat) -> Result<(), Failure> {
    match format {
        MessageFormat::Human => show(&render_warning(sentence)),
        MessageFormat::Json => write_stdout(sentence_to_json("warning", sentence).as_bytes())?,
    }
    Ok(())
}

/// Writes to standard error, in colour only where that is a terminal that wants it.
pub fn show(text: &str) {
    // If standard error is gone there is nobody left to tell.
    let _ = anstream::stderr().write_all(text.as_bytes());
}
