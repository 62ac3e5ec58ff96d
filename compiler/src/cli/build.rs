//! `vertigo build`, and the steps that `run` and `compare` share with it.

use std::fs;
use std::path::{Path, PathBuf};

use super::arguments::{BuildOptions, CodeOptions, Emit, MessageFormat};
use super::failure::Failure;
use super::load::{Loaded, review, show_diagnostics};
use super::{depfile, output};
use crate::compile::{self, Artifact};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::link::{Linking, link};
use crate::platform::{self, FileKind};

pub fn build(options: &BuildOptions) -> Result<u8, Failure> {
    let path = options.output.clone().or_else(|| default_output(&options.file, options.emit));
    check_destinations(options, path.as_deref())?;
    let loaded = review(&options.file, &options.source, options.message_format)?;
    for path in path.iter().chain(&options.depfile) {
        output::protect_sources(path, &loaded.sources)?;
    }
    if options.is_static && !loaded.program.python_imports().is_empty() {
        let sentence = "`--static` cannot build a program that imports a Python module, since it \
                        loads Python as a shared library";
        return Err(Failure::Trouble(sentence.to_owned()));
    }
    let emit = |artifact| compile(&loaded, &options.code, artifact);
    let (bytes, kind) = match options.emit {
        Emit::Exe => {
            let read =
                |path: &Path| fs::read(path).map_err(|it| Failure::cannot("read", path, &it));
            let linking = Linking { is_static: options.is_static, ..options.code.linking() };
            let object = emit(Artifact::Object)?;
            (with_executable(&object, linking, &options.file, read)?, FileKind::Executable)
        }
        Emit::Obj => (emit(Artifact::Object)?, FileKind::Plain),
        Emit::Ir => (emit(Artifact::Ir)?, FileKind::Plain),
        Emit::Clif => (emit(Artifact::Clif)?, FileKind::Plain),
        Emit::Asm => (emit(Artifact::Asm)?, FileKind::Plain),
    };
    // This comes first, so that an output is never newer than the list of what it was made from.
    if let Some((depfile, path)) = options.depfile.as_ref().zip(path.as_ref()) {
        output::write_file(depfile, &depfile::rules(path, &loaded.sources)?, FileKind::Plain)?;
    }
    match &path {
        Some(path) => output::write_file(path, &bytes, kind)?,
        None => output::write_stdout(&bytes)?,
    }
    if matches!(options.emit, Emit::Exe) {
        show_diagnostics(python_notes(&loaded), &loaded.sources, options.message_format)?;
    }
    Ok(0)
}

fn python_notes(loaded: &Loaded) -> Diagnostics {
    let mut notes = Diagnostics::default();
    for import in loaded.program.python_imports() {
        let message = "the executable will need Python wherever it runs";
        let note = Diagnostic::note("needs-python", import, message);
        notes.report(note.label("this imports a Python module"));
    }
    notes
}

/// `output` is `None` for standard output.
fn check_destinations(options: &BuildOptions, output: Option<&Path>) -> Result<(), Failure> {
    let absolute = |path| std::path::absolute(path).ok();
    let is_json = options.message_format == MessageFormat::Json;
    let depfile = options.depfile.as_deref();
    let complaint = match (output, depfile) {
        (None, Some(_)) => "`--depfile` needs an output file to name; add `-o`",
        (None, None) if is_json => {
            "`--message-format json` and this `--emit` both use standard output; add `-o`"
        }
        _ if is_json && output.into_iter().chain(depfile).any(platform::names_standard_output) => {
            "`--message-format json` uses standard output; name a file to write to"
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

/// Links `object` into a temporary executable, which is there only while `take` runs. It has the
/// name of its `source`, since a system names a process after its file.
pub fn with_executable<T>(
    object: &[u8],
    linking: Linking,
    source: &Path,
    take: impl FnOnce(&Path) -> Result<T, Failure>,
) -> Result<T, Failure> {
    platform::uninterrupted(|| {
        let folder = tempfile::Builder::new().prefix("vertigo-").tempdir().map_err(|error| {
            Failure::cannot("make a temporary folder in", &std::env::temp_dir(), &error)
        })?;
        let path = folder.path().join(source.file_name().unwrap_or("program".as_ref()));
        link(object, &path, linking).map_err(|error| Failure::Trouble(error.to_string()))?;
        take(&path)
    })
}
