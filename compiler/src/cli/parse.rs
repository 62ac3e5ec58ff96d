//! Reads the command line, on which `run` may be left out.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use clap::{Parser, Subcommand};

use super::arguments::{Command, CommandLine};
use super::failure::Failure;

/// Prints help, or a complaint that clap words, and exits if the words ask for no command.
pub fn command(words: &[OsString]) -> Result<Command, Failure> {
    if !words.get(1).is_some_and(|word| implies_run(word)) {
        return Ok(CommandLine::parse_from(words).command);
    }
    let as_run = CommandLine::try_parse_from([&words[..1], &["run".into()], &words[1..]].concat());
    let may_be_misread = match &as_run {
        Ok(CommandLine { command: Command::Run(options) }) => {
            let file = options.invocation.file();
            names_command(file.as_os_str()) && !file.is_file()
        }
        _ => true,
    };
    if may_be_misread && let Some(meant) = with_command_first(words) {
        return Err(Failure::Usage(format!("options go after the command: `vertigo {meant}`")));
    }
    Ok(as_run.unwrap_or_else(|error| error.exit()).command)
}

/// Whether the first word is a file or an option of `run`. A mistyped command is neither, and is
/// left for clap to correct.
fn implies_run(word: &OsStr) -> bool {
    let text = word.to_string_lossy();
    match &*text {
        "help" | "-h" | "--help" | "-V" | "--version" => false,
        _ if names_command(word) => false,
        _ => text.starts_with('-') || text.contains(['.', '/']) || Path::new(word).is_file(),
    }
}

fn names_command(word: &OsStr) -> bool {
    word.to_str().is_some_and(Command::has_subcommand)
}

/// The arguments as a shell takes them, if moving a command's name to the front makes them right.
fn with_command_first(words: &[OsString]) -> Option<String> {
    let reordered = |index: usize| {
        let mut words = words.to_vec();
        words[1..=index].rotate_right(1);
        words
    };
    // An earlier one may be an option's value, as in `-o build`.
    let mut candidates = (1..words.len()).filter(|&it| names_command(&words[it])).map(reordered);
    let meant = candidates.find(|words| CommandLine::try_parse_from(words).is_ok())?;
    let meant: Vec<_> = meant[1..].iter().map(|word| word.to_string_lossy()).collect();
    shlex::try_join(meant.iter().map(|word| &**word)).ok()
}
