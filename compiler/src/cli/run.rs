//! `vertigo run`.

use std::io;
use std::path::Path;

use super::arguments::RunOptions;
use super::build::{compile, with_executable};
use super::failure::Failure;
use super::load::load;
use crate::compile::Artifact;
use crate::platform::Successor;

pub fn run(options: &RunOptions) -> Result<u8, Failure> {
    let RunOptions { code, source, invocation } = options;
    let object = compile(&load(invocation.file(), source)?, code, Artifact::Object)?;
    let prepare = |path: &Path| {
        Successor::prepare(path, invocation.file(), invocation.arguments())
            .map_err(|error| cannot_start(&error))
    };
    let program = with_executable(&object, code.linking(), invocation.file(), prepare)?;
    program.take_over().map_err(|error| cannot_start(&error))
}

pub fn cannot_start(error: &io::Error) -> Failure {
    Failure::cannot("run the compiled program from", &std::env::temp_dir(), error)
}
