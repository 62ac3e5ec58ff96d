//! `vertigo build`, and the steps that `run` and `compare` share with it.

use std::fs;
use std::path::{Path, PathBuf};

use super::arguments::{BuildOptions, CodeOptions, Emit};
use super::failure::Failure;
use super::load::{Loaded, load};
use super::{output, signals};
use crate::compile::{self, Artifact};
use crate::link::link;

pub fn build(options: &BuildOptions) -> Result<u8, Failure> {
    let loaded = load(&options.file, &options.source)?;
    let path = options.output.clone().or_else(|| default_output(&options.file, options.emit));
    if let Some(path) = &path {
        output::protect_sources(path, &loaded.sources)?;
    }
    let emit = |artifact| compile(&loaded, &options.code, artifact);
    let (bytes, mode) = match options.emit {
        Emit::Exe => {
            let read =
                |path: &Path| fs::read(path).map_err(|it| Failure::cannot("read", path, &it));
            (with_executable(&emit(Artifact::Object)?, &options.code, read)?, output::EXECUTABLE)
        }
        Emit::Obj => (emit(Artifact::Object)?, output::PLAIN),
        Emit::Ir => (emit(Artifact::Ir)?, output::PLAIN),
        Emit::Clif => (emit(Artifact::Clif)?, output::PLAIN),
        Emit::Asm => (emit(Artifact::Asm)?, output::PLAIN),
    };
    match &path {
        Some(path) => output::write_file(path, &bytes, mode)?,
        None => output::write_stdout(&bytes)?,
    }
    Ok(0)
}

/// In the working directory. Text has none, and goes to standard output.
fn default_output(file: &Path, emit: Emit) -> Option<PathBuf> {
    let stem = PathBuf::from(file.file_stem()?);
    match emit {
        Emit::Exe => Some(stem),
        Emit::Obj => Some(stem.with_added_extension("o")),
        Emit::Ir | Emit::Clif | Emit::Asm => None,
    }
}

pub fn compile(
    loaded: &Loaded,
    options: &CodeOptions,
    artifact: Artifact,
) -> Result<Vec<u8>, Failure> {
    compile::compile(loaded.program.lower(), &loaded.sources, options.settings(), artifact)
        .map_err(|error| Failure::Trouble(error.to_string()))
}

/// Links `object` into a temporary executable, which is there only while `take` runs.
pub fn with_executable<T>(
    object: &[u8],
    options: &CodeOptions,
    take: impl FnOnce(&Path) -> Result<T, Failure>,
) -> Result<T, Failure> {
    signals::postponed(|| {
        let folder = tempfile::Builder::new().prefix("vertigo-").tempdir().map_err(|error| {
            Failure::cannot("make a temporary folder in", &std::env::temp_dir(), &error)
        })?;
        let path = folder.path().join("program");
        link(object, &path, options.settings().for_debugger)
            .map_err(|error| Failure::Trouble(error.to_string()))?;
        take(&path)
    })
}
