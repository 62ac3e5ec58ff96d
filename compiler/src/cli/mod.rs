//! The command line. Apart from loading sources, linking and interpreting, all I/O is here.

mod arguments;
mod build;
mod closed_streams;
mod compare;
mod completions;
mod depfile;
mod examples;
mod failure;
mod load;
mod output;
mod panic;
mod parse;
mod run;
mod signals;

use std::path::PathBuf;
use std::process::ExitCode;

use self::arguments::{Command, Invocation, MessageFormat, SourceOptions};
use self::failure::Failure;
use self::load::{load, review};
use crate::lang::start_tracing;

/// Does what this process's arguments ask, and gives its exit status.
pub fn main() -> ExitCode {
    panic::install_hook();
    let command = match parse::command(&Vec::from_iter(std::env::args_os())) {
        Ok(command) => command,
        Err(failure) => return ExitCode::from(failure.report(MessageFormat::Human)),
    };
    let format = command.message_format();
    let outcome = match command {
        Command::Build(options) => build::build(&options),
        Command::Run(options) => run::run(&options),
        Command::Interpret { trace, source, invocation } => interpret(&invocation, &source, trace),
        Command::Compare(options) => compare::compare(&options),
        Command::Check { source, files, .. } => Ok(check(&files, &source, format)),
        Command::Completions { shell } => {
            output::write_stdout(&completions::script(shell)).map(|()| 0)
        }
    };
    ExitCode::from(outcome.unwrap_or_else(|failure| failure.report(format)))
}

fn interpret(
    invocation: &Invocation,
    options: &SourceOptions,
    traces: bool,
) -> Result<u8, Failure> {
    let loaded = load(invocation.file(), options)?;
    if traces {
        start_tracing();
    }
    loaded.program.interpret(&loaded.sources, invocation.arguments())
}

/// Checks every file, and gives the worst status.
fn check(files: &[PathBuf], options: &SourceOptions, format: MessageFormat) -> u8 {
    let status = |file: &PathBuf| {
        review(file, options, format).map_or_else(|failure| failure.report(format), |_| 0)
    };
    files.iter().map(status).max().unwrap_or(0)
}
