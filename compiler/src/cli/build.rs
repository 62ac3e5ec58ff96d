//! `vertigo build`, and the steps that `run` and `compare` share with it.

use std::path::{Path, PathBuf};

use super::arguments::{BuildOptions, CodeOptions, Emit, MessageFormat};
use super::depfile::Depfile;
use super::failure::{Failure, warn};
use super::load::{Loaded, review, show_diagnostics};
use super::output;
use crate::compile::{self, Artifact, Settings};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::lang::warnings;
use crate::link::{Linking, link};
use crate::platform::{self, FileKind, Remains};
use crate::target::{Target, TargetError};
use crate::temporary;

pub fn build(options: &BuildOptions) -> Result<u8, Failure> {
    let target = chosen_target(options)?;
    let path = destination(options, target);
    check_destinations(options, path.as_deref())?;
    let loaded = review(&options.file, &options.source, options.message_format)?;
    for path in path.iter().chain(&options.depfile) {
        output::protect_sources(path, &loaded.sources)?;
    }
    if options.output.is_none() {
        path.as_deref().map_or(Ok(()), output::protect_text)?;
    }
    if options.is_static && !loaded.program.python_imports().is_empty() {
        let sentence = "`--static` cannot build a program that imports a Python module, since it \
                        loads Python as a shared library";
        return Err(Failure::Trouble(sentence.to_owned()));
    }
    let emit = |artifact| compile(&loaded, options.code.settings(target), artifact);
    let (bytes, kind) = match options.emit {
        Emit::Exe => {
            let linking = Linking { is_static: options.is_static, ..options.code.linking(target) };
            (link(&emit(Artifact::Object)?, linking).map_err(trouble)?, FileKind::Executable)
        }
        Emit::Obj => (emit(Artifact::Object)?, FileKind::Plain),
        Emit::Ir => match &options.after {
            Some(pass) => {
                (ir_after(pass, &loaded, options.code.settings(target))?, FileKind::Plain)
            }
            None => (emit(Artifact::Ir)?, FileKind::Plain),
        },
        Emit::Remarks => (emit(Artifact::Remarks)?, FileKind::Plain),
        Emit::Clif => (emit(Artifact::Clif)?, FileKind::Plain),
        Emit::Asm => (emit(Artifact::Asm)?, FileKind::Plain),
    };
    // This comes first, so that an output is never newer than the list of what it was made from.
    if let Some((depfile, path)) = options.depfile.as_ref().zip(path.as_ref()) {
        let Depfile { text, warnings } = Depfile::new(path, &loaded.sources)?;
        warnings.iter().try_for_each(|sentence| warn(sentence, options.message_format))?;
        output::write_file(depfile, &text, FileKind::Plain)?;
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

fn ir_after(pass: &str, loaded: &Loaded, settings: Settings) -> Result<Vec<u8>, Failure> {
    let listing = compile::ir_after(pass, loaded.program.lower(), &loaded.sources, settings);
    listing.map(String::into_bytes).map_err(|passes| {
        Failure::Usage(format!(
            "no pass `{pass}` runs in this build, which has: {}",
            passes.join(", ")
        ))
    })
}

fn python_notes(loaded: &Loaded) -> Diagnostics {
    let mut notes = Diagnostics::default();
    for import in loaded.program.python_imports() {
        let message = "the executable will need Python wherever it runs";
        let note = Diagnostic::note(warnings::NEEDS_PYTHON, import, message);
        notes.report(note.label("this imports a Python module"));
    }
    notes
}

/// `output` is `None` for standard output.
fn check_destinations(options: &BuildOptions, output: Option<&Path>) -> Result<(), Failure> {
    let is_json = options.message_format == MessageFormat::Json;
    let depfile = options.depfile.as_deref();
    let complaint = match (output, depfile) {
        _ if options.after.is_some() && !matches!(options.emit, Emit::Ir) => {
            "`--after` chooses what `--emit ir` shows; add that"
        }
        (None, Some(_)) => "`--depfile` needs an output file to name; add `-o`",
        (None, None) if is_json => {
            "`--message-format json` and this `--emit` both use standard output; add `-o`"
        }
        _ if is_json && output.into_iter().chain(depfile).any(platform::names_standard_output) => {
            "`--message-format json` uses standard output; name a file to write to"
        }
        (Some(output), Some(depfile)) if platform::is_same_name(output, depfile) => {
            "the depfile and the output are the same file"
        }
        _ => return Ok(()),
    };
    Err(Failure::Usage(complaint.to_owned()))
}

/// `None` for standard output, where text goes unless a file is named.
fn destination(options: &BuildOptions, target: &Target) -> Option<PathBuf> {
    let stem = || options.file.file_stem().map(PathBuf::from);
    match (options.emit, options.output.clone()) {
        (Emit::Exe, None) => Some(named_for(target, &stem()?)),
        // Devices and streams keep their names.
        (Emit::Exe, Some(path)) if path.extension().is_none() && is_ordinary(&path) => {
            Some(named_for(target, &path))
        }
        (Emit::Obj, None) => Some(stem()?.with_added_extension("o")),
        (_, path) => path,
    }
}

fn is_ordinary(path: &Path) -> bool {
    platform::open_stream(path).is_none() && path.metadata().map_or(true, |it| it.is_file())
}

fn named_for(target: &Target, stem: &Path) -> PathBuf {
    stem.with_added_extension(target.executable_extension().unwrap_or_default())
}

fn chosen_target(options: &BuildOptions) -> Result<&'static Target, Failure> {
    let named = options.target.as_deref().map_or(Ok(Target::host()), Target::named);
    let target = named.map_err(|error| match error {
        TargetError::Unknown(_) => Failure::Usage(error.to_string()),
        _ => trouble(error),
    })?;
    let has_this_cpu = target.triple().architecture == Target::host().triple().architecture;
    if options.code.settings(target).for_this_cpu && !has_this_cpu {
        let name = target.name;
        let sentence = format!("`--cpu native` means this processor, which cannot run `{name}`");
        return Err(Failure::Usage(sentence));
    }
    Ok(target)
}

pub fn compile(
    loaded: &Loaded,
    settings: Settings,
    artifact: Artifact,
) -> Result<Vec<u8>, Failure> {
    compile::compile(loaded.program.lower(), &loaded.sources, settings, artifact).map_err(trouble)
}

/// Makes an executable for this machine.
pub fn executable(loaded: &Loaded, options: &CodeOptions) -> Result<Vec<u8>, Failure> {
    let object = compile(loaded, options.settings(Target::host()), Artifact::Object)?;
    link(&object, options.linking(Target::host())).map_err(trouble)
}

/// Writes an executable in a temporary folder, for `start` to run. It has the name of its
/// `source`, since a system names a process after its file.
pub fn with_temporary<T>(
    executable: &[u8],
    source: &Path,
    start: impl FnOnce(&Path) -> Result<T, Failure>,
) -> Result<(T, Remains), Failure> {
    platform::uninterrupted(|| {
        let folder = temporary::folder_for_programs().map_err(|error| {
            Failure::cannot("make a temporary folder in", &temporary::root(), &error)
        })?;
        let name = source.file_name().unwrap_or("program".as_ref());
        let path = named_for(Target::host(), &folder.path().join(name));
        output::write_file(&path, executable, FileKind::Executable)?;
        Ok((start(&path)?, Remains::of(folder)))
    })
}

fn trouble(error: impl ToString) -> Failure {
    Failure::Trouble(error.to_string())
}
