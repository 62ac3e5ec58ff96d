//! Reads the command line, on which `run` may be left out.

use std::ffi::{OsStr, OsString};
use std::path::{self, Path};

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, Parser, Subcommand};

use super::arguments::{Command, CommandLine};
use super::failure::Failure;
use super::load::program_with_stem;
use super::misplaced::Misplaced;
use crate::platform;

/// Prints help, or a complaint that clap words, and exits if the words ask for no command.
pub fn command(words: &[OsString]) -> Result<Command, Failure> {
    if asks_for_server(words) || !words.get(1).is_some_and(|word| implies_run(word)) {
        return Ok(or_exit(CommandLine::try_parse_from(words), words));
    }
    let as_run = CommandLine::try_parse_from(with_command("run", words));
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
    if as_run.is_err()
        && let Some(meant) = with_other_command(words)
    {
        // Mangle's programs have a `--trace` of their own.
        let likely = Misplaced::find(words).filter(Misplaced::is_likely);
        let other = likely.and_then(|it| it.advice()).map(|it| format!("; {it}"));
        let other = other.unwrap_or_default();
        let sentence = format!("these options need their command: `vertigo {meant}`{other}");
        return Err(Failure::Usage(sentence));
    }
    Ok(or_exit(as_run, words))
}

/// An editor must get the server, whatever files the folder that it has opened holds.
fn asks_for_server(words: &[OsString]) -> bool {
    let has_options = words.len() > 2 && words[1] == "lsp" && words[2] != "--";
    has_options && CommandLine::try_parse_from(words).is_ok()
}

fn or_exit(parsed: Result<CommandLine, clap::Error>, words: &[OsString]) -> Command {
    let mut error = match parsed {
        Ok(line) => return line.command,
        Err(error) => error,
    };
    if error.kind() == ErrorKind::UnknownArgument
        && let Some(misplaced) = Misplaced::find(words)
        && let Some(advice) = misplaced.advice()
    {
        if misplaced.is_likely() {
            // To clap, Mangle's `--n` looks like `--linker`.
            error.remove(ContextKind::SuggestedArg);
            error.remove(ContextKind::Usage);
        }
        // This takes the place of clap's advice to add `--`, which would make the option the file.
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![advice.into()]));
    }
    error.exit()
}

/// Whether the first word is a file or an option of `run`. A mistyped command is neither, and is
/// left for clap to correct.
fn implies_run(word: &OsStr) -> bool {
    let text = word.to_string_lossy();
    match &*text {
        "help" | "-h" | "--help" | "-V" | "--version" => false,
        // A script of this name could be run before there was such a command.
        "targets" | "fmt" | "explain" | "lsp" => Path::new(word).is_file(),
        _ if names_command(word) => false,
        _ if text.starts_with('-') || text.contains('.') || text.contains(path::is_separator) => {
            true
        }
        _ => Path::new(word).is_file() || program_with_stem(Path::new(word)).is_some(),
    }
}

pub fn names_command(word: &OsStr) -> bool {
    word.to_str().is_some_and(Command::has_subcommand)
}

/// The first command line that is right once a command's name is moved to its front.
fn with_command_first(words: &[OsString]) -> Option<String> {
    let reordered = |index: usize| {
        let mut words = words.to_vec();
        words[1..=index].rotate_right(1);
        words
    };
    // An earlier name may be an option's value, as in `-o run`.
    first_right((1..words.len()).filter(|&it| names_command(&words[it])).map(reordered))
}

/// The first command line that is right with some command in place of the implied `run`.
fn with_other_command(words: &[OsString]) -> Option<String> {
    let commands = CommandLine::command();
    first_right(commands.get_subcommands().map(|it| with_command(it.get_name(), words)))
}

fn with_command(name: &str, words: &[OsString]) -> Vec<OsString> {
    [&words[..1], &[name.into()], &words[1..]].concat()
}

/// Its arguments, as they would be typed to a shell.
fn first_right(mut candidates: impl Iterator<Item = Vec<OsString>>) -> Option<String> {
    let words = candidates.find(|words| CommandLine::try_parse_from(words).is_ok())?;
    as_typed(&words[1..])
}

/// The words, quoted for a shell.
pub fn as_typed<'a>(words: impl IntoIterator<Item = &'a OsString>) -> Option<String> {
    let words: Vec<_> = words.into_iter().map(|word| word.to_string_lossy()).collect();
    platform::join_words(&Vec::from_iter(words.iter().map(|word| &**word)))
}
