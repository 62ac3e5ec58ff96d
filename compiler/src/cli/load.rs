//! What every command starts with: reading and checking a program.

use std::path::{Path, PathBuf};

use super::arguments::{MessageFormat, SourceOptions};
use super::failure::{Failure, show};
use super::output::write_stdout;
use crate::diagnostic::{Diagnostic, Diagnostics, render, to_json};
use crate::lang::{CheckedProgram, LANGUAGES, Language, Options, Scrutiny};
use crate::source::{LoadError, Sources};

pub struct Loaded {
    pub program: Box<dyn CheckedProgram>,
    pub sources: Sources,
}

/// For a command that runs the program, and so shares standard error with it. Shows the errors, and
/// only those warnings that put the program's meaning in doubt, unless all are denied.
pub fn load(file: &Path, options: &SourceOptions) -> Result<Loaded, Failure> {
    let scrutiny = if options.deny_warnings { Scrutiny::Mistakes } else { Scrutiny::Meaning };
    read(file, options, scrutiny, MessageFormat::Human)
}

/// Shows all the program's errors and warnings.
pub fn review(
    file: &Path,
    options: &SourceOptions,
    format: MessageFormat,
) -> Result<Loaded, Failure> {
    read(file, options, Scrutiny::Mistakes, format)
}

fn read(
    file: &Path,
    options: &SourceOptions,
    scrutiny: Scrutiny,
    format: MessageFormat,
) -> Result<Loaded, Failure> {
    let mut sources = Sources::default();
    let main = sources.load(file).map_err(|error| unreadable(file, &error))?;
    let language = Language::of_file(file).ok_or_else(|| unknown_extension(file))?;
    let reading = Options {
        dialect: options.dialect.as_deref().map(|name| dialect(language, name)).transpose()?,
        library_dirs: options.library_dirs.clone(),
    };
    let mut diagnostics = Diagnostics::default();
    let program = (language.check)(main, &reading, &mut sources, &mut diagnostics);
    for span in sources.files().filter_map(|file| sources.guessed_character(file)) {
        let message = "this file is not UTF-8, and is read as Windows-1252";
        let warning = Diagnostic::warning("guessed-encoding", span, message);
        diagnostics.report(warning.label("this may be wrong").help("save the file as UTF-8"));
    }
    if let Some(program) = &program {
        program.lint(scrutiny, &sources, &mut diagnostics);
    }
    if options.deny_warnings {
        diagnostics.deny_warnings();
    }
    let program = program.filter(|_| !diagnostics.has_errors());
    match format {
        MessageFormat::Human => show(&render(diagnostics, &sources)),
        MessageFormat::Json => write_stdout(to_json(diagnostics, &sources).as_bytes())?,
    }
    Ok(Loaded { program: program.ok_or(Failure::Refused)?, sources })
}

/// The program that `stem` would name if it had a language's extension.
pub fn program_with_stem(stem: &Path) -> Option<PathBuf> {
    LANGUAGES.iter().map(|it| stem.with_added_extension(it.extension)).find(|it| it.is_file())
}

fn unreadable(file: &Path, error: &LoadError) -> Failure {
    let meant = program_with_stem(file).map(|it| format!("; did you mean `{}`?", it.display()));
    Failure::Trouble(format!(
        "cannot read `{}`: {error}{}",
        file.display(),
        meant.unwrap_or_default()
    ))
}

fn dialect(language: &Language, name: &str) -> Result<&'static str, Failure> {
    let Language { name: language, dialects, .. } = language;
    dialects.iter().copied().find(|dialect| dialect.eq_ignore_ascii_case(name)).ok_or_else(|| {
        let known = dialects.join(", ");
        Failure::Usage(format!("{language} has no dialect `{name}`; its dialects are {known}"))
    })
}

fn unknown_extension(file: &Path) -> Failure {
    let known: Vec<_> = LANGUAGES.iter().map(|it| format!("`.{}`", it.extension)).collect();
    let (file, known) = (file.display(), known.join(" or "));
    Failure::Usage(format!("cannot tell the language of `{file}`; its extension should be {known}"))
}
