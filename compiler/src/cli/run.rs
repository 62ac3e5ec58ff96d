//! `vertigo run`.

use std::io;
use std::path::Path;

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
    let program = with_temporary(&executable, invocation.file(), prepare)?;
    program.take_over().map_err(|error| cannot_start(&error))
}

pub fn cannot_start(error: &io::Error) -> Failure {
    Failure::cannot("run the compiled program from", &std::env::temp_dir(), error)
}
