//! The command line. Apart from loading sources and linking, all of the compiler's I/O is here.

mod arguments;
mod build;
mod compare;
mod failure;
mod load;
mod output;
mod panic;
mod run;
mod signals;

use std::path::PathBuf;
use std::process::ExitCode;

use self::arguments::{Command, Invocation, SourceOptions};
use self::failure::Failure;
use self::load::load;

/// Does what this process's arguments ask, and gives its exit status.
pub fn main() -> ExitCode {
    panic::install_hook();
    let outcome = match Command::from_arguments(std::env::args_os().collect()) {
        Command::Build(options) => build::build(&options),
        Command::Run(options) => run::run(&options),
        Command::Interpret { source, invocation } => interpret(&invocation, &source),
        Command::Compare(options) => compare::compare(&options),
        Command::Check { source, files } => Ok(check(&files, &source)),
    };
    ExitCode::from(outcome.unwrap_or_else(Failure::report))
}

fn interpret(invocation: &Invocation, options: &SourceOptions) -> Result<u8, Failure> {
    let loaded = load(invocation.file(), options)?;
    loaded.program.interpret(&loaded.sources, invocation.arguments())
}

/// Checks every file, and gives the worst status.
fn check(files: &[PathBuf], options: &SourceOptions) -> u8 {
    let status = |file: &PathBuf| load(file, options).map_or_else(Failure::report, |_| 0);
    files.iter().map(status).max().unwrap_or(0)
}
