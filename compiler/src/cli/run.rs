//! `vertigo run`.

use std::path::Path;
use std::{io, process};

use super::arguments::RunOptions;
use super::build::{executable, with_temporary};
use super::failure::Failure;
use super::load::load;
use crate::platform::Successor;

pub fn run(options: &RunOptions) -> Result<u8, Failure> {
    let RunOptions { code, source, invocation } = options;
    let executable = executable(&load(invocation.file(), source)?, code)?;
    let prepare = |path: &Path| {
        Successor::prepare(path, invocation.file(), invocation.arguments())
            .map_err(|error| cannot_start(&error))
    };
    let (program, remains) = with_temporary(&executable, invocation.file(), prepare)?;
    let status = program.take_over().map_err(|error| cannot_start(&error))?;
    remains.delete();
    // On Windows a status has 32 bits, which `main` cannot return.
    process::exit(status)
}

pub fn cannot_start(error: &io::Error) -> Failure {
    Failure::cannot("run the compiled program from", &crate::temporary::root(), error)
}
