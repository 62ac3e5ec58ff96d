//! The command line. Apart from loading sources, linking, interpreting and serving an editor,
//! all I/O is here.

mod arguments;
mod build;
mod check;
mod compare;
mod completions;
mod depfile;
mod examples;
mod explain;
mod failure;
mod folders;
mod format;
mod load;
mod misplaced;
mod output;
mod panic;
mod parse;
mod run;
mod targets;

use std::process::ExitCode;

use self::arguments::{Command, Invocation, MessageFormat, SourceOptions};
use self::failure::Failure;
use self::load::load;
use crate::lang::start_tracing;
use crate::{lsp, os_error, platform};

/// Does what this process's arguments ask, and gives its exit status.
pub fn main() -> ExitCode {
    panic::install_hook();
    platform::prepare_process();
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
        Command::Check { source, files, .. } => Ok(check::check(&files, &source, format)),
        Command::Fmt(options) => format::format(&options),
        Command::Explain { words } => explain::explain(&words)
            .and_then(|text| output::write_stdout(text.as_bytes()).map(|()| 0)),
        Command::Lsp { .. } => lsp::serve().map_err(|error| {
            Failure::Trouble(format!("lost the editor: {}", os_error::reason(&error)))
        }),
        Command::Targets => output::write_stdout(targets::list().as_bytes()).map(|()| 0),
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
