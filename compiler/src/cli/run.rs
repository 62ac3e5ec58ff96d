//! `vertigo run`.

use std::path::Path;
use std::{io, process};

use vertigo_linker::loader_of;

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
            .map_err(|error| cannot_start(&executable, &error))
    };
    let (program, remains) = with_temporary(&executable, invocation.file(), prepare)?;
    let status = program.take_over().map_err(|error| cannot_start(&executable, &error))?;
    remains.delete();
    // On Windows a status has 32 bits, which `main` cannot return.
    process::exit(status)
}

pub fn cannot_start(executable: &[u8], error: &io::Error) -> Failure {
    // The system says "no such file" of the executable when it is the loader that is missing.
    if error.kind() == io::ErrorKind::NotFound
        && let Some(loader) = loader_of(executable).filter(|it| !Path::new(it).exists())
    {
        return Failure::Trouble(format!(
            "the compiled program needs the loader `{loader}`, which this system lacks; link with \
             the system's C compiler, by `--linker cc` or CC=cc, or use `vertigo interpret`"
        ));
    }
    Failure::cannot("run the compiled program from", &crate::temporary::root(), error)
}
