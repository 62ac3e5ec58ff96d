//! Advice for an option that is typed before the file, but may be meant for the program.

use std::ffi::OsString;
use std::path::Path;

use clap::Parser;

use super::arguments::CommandLine;
use super::load::language_of;
use super::parse::{as_typed, names_command};

/// A command line, sorted by whom each word is for.
pub struct Misplaced {
    command: Option<OsString>,
    ours: Vec<OsString>,
    file: OsString,
    theirs: Vec<OsString>,
}

impl Misplaced {
    /// `None` unless some option before the file is unknown to the command.
    pub fn find(words: &[OsString]) -> Option<Self> {
        let (mut command, mut ours, mut theirs) = (None, Vec::new(), Vec::<OsString>::new());
        let mut rest = words.get(1..)?;
        loop {
            let (word, after) = rest.split_first()?;
            let name = command.clone().unwrap_or_else(|| "run".into());
            if let Some(length) = length_of_option(&name, rest) {
                ours.extend_from_slice(rest.split_off(..length)?);
                continue;
            } else if command.is_none() && names_command(word) {
                command = Some(word.clone());
            } else if is_program(Path::new(word)) {
                theirs.first().filter(|first| is_option(first))?;
                theirs.extend_from_slice(after);
                return Some(Self { command, ours, file: word.clone(), theirs });
            } else {
                theirs.push(word.clone());
            }
            rest = after;
        }
    }

    /// Whether programs in the file's language all have options, which makes the mistake likely.
    pub fn is_likely(&self) -> bool {
        language_of(Path::new(&self.file)).is_some_and(|language| language.has_options)
    }

    pub fn advice(&self) -> Option<String> {
        let Self { command, ours, file, theirs } = self;
        if command.as_ref().is_some_and(|it| it == "build" || it == "check") {
            let advice = "a program takes its own options when it is run, after its name";
            return self.is_likely().then(|| advice.to_owned());
        }
        let meant = as_typed(command.iter().chain(ours).chain([file]).chain(theirs))?;
        Some(format!("a program's own options go after its file: `vertigo {meant}`"))
    }
}

/// How many of the first words make an option of `command`, if any do.
fn length_of_option(command: &OsString, words: &[OsString]) -> Option<usize> {
    words.first().filter(|word| is_option(word))?;
    let is_accepted = |option: &[OsString]| {
        let line = [&["vertigo".into(), command.clone()], option, &["file".into()]].concat();
        CommandLine::try_parse_from(line).is_ok()
    };
    (1..=2).find(|&length| words.get(..length).is_some_and(is_accepted))
}

fn is_option(word: &OsString) -> bool {
    word.to_string_lossy().starts_with('-')
}

fn is_program(word: &Path) -> bool {
    language_of(word).is_some() && (word.extension().is_some() || word.is_file())
}
