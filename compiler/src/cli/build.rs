//! `vertigo build`, and the steps that `run` and `compare` share with it.

use std::fs;
use std::path::{Path, PathBuf};

use super::arguments::{BuildOptions, CodeOptions, Emit, MessageFormat};
use super::failure::Failure;
use super::load::{Loaded, review};
use super::{depfile, output, signals};
use crate::compile::{self, Artifact};
use crate::link::{Linking, link};

pub fn build(options: &BuildOptions) -> Result<u8, Failure> {
    let path = options.output.clone().or_else(|| default_output(&options.file, options.emit));
    check_destinations(options, path.as_deref())?;
    let loaded = review(&options.file, &options.source, options.message_format)?;
    for path in path.iter().chain(&options.depfile) {
        output::protect_sources(path, &loaded.sources)?;
    }
    if options.is_static && loaded.program.loads_python() {
        let sentence = "`--static` cannot build a program that imports a Python module, since it \
                        loads Python as a shared library";
        return Err(Failure::Trouble(sentence.to_owned()));
    }
    let emit = |artifact| compile(&loaded, &options.code, artifact);
    let (bytes, mode) = match options.emit {
        Emit::Exe => {
            let read =
                |path: &Path| fs::read(path).map_err(|it| Failure::cannot("read", path, &it));
            let linking = Linking { is_static: options.is_static, ..options.code.linking() };
            (with_executable(&emit(Artifact::Object)?, linking, read)?, output::EXECUTABLE)
        }
        Emit::Obj => (emit(Artifact::Object)?, output::PLAIN),
        Emit::Ir => (emit(Artifact::Ir)?, output::PLAIN),
        Emit::Clif => (emit(Artifact::Clif)?, output::PLAIN),
        Emit::Asm => (emit(Artifact::Asm)?, output::PLAIN),
    };
    // This comes first, so that an output is never newer than the list of what it was made from.
    if let Some((depfile, path)) = options.depfile.as_ref().zip(path.as_ref()) {
        output::write_file(depfile, &depfile::rules(path, &loaded.sources)?, output::PLAIN)?;
    }
    match &path {
        Some(path) => output::write_file(path, &bytes, mode)?,
        None => output::write_stdout(&bytes)?,
    }
    Ok(0)
}

/// `output` is `None` for standard output.
fn check_destinations(options: &BuildOptions, output: Option<&Path>) -> Result<(), Failure> {
    let absolute = |path| std::path::absolute(path).ok();
    let complaint = match (output, options.depfile.as_deref()) {
        (None, Some(_)) => "`--depfile` needs an output file to name; add `-o`",
        (None, None) if options.message_format == MessageFormat::Json => {
            "`--message-format json` and this `--emit` both use standard output; add `-o`"
        }
        (Some(output), Some(depfile)) if absolute(output) == absolute(depfile) => {
            "the depfile and the output are the same file"
        }
        _ => return Ok(()),
    };
    Err(Failure::Usage(complaint.to_owned()))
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
    linking: Linking,
    take: impl FnOnce(&Path) -> Result<T, Failure>,
) -> Result<T, Failure> {
    signals::postponed(|| {
        let folder = tempfile::Builder::new().prefix("vertigo-").tempdir().map_err(|error| {
            Failure::cannot("make a temporary folder in", &std::env::temp_dir(), &error)
        })?;
        let path = folder.path().join("program");
        link(object, &path, linking).map_err(|error| Failure::Trouble(error.to_string()))?;
        take(&path)
    })
}
