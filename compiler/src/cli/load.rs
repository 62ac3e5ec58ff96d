//! What every command starts with: reading and checking a program.

use std::path::Path;

use super::arguments::SourceOptions;
use super::failure::{Failure, show};
use crate::diagnostic::{Diagnostic, Diagnostics, render};
use crate::lang::{CheckedProgram, LANGUAGES, Language, Options};
use crate::source::Sources;

pub struct Loaded {
    pub program: Box<dyn CheckedProgram>,
    pub sources: Sources,
}

/// Shows the program's errors and warnings.
pub fn load(file: &Path, options: &SourceOptions) -> Result<Loaded, Failure> {
    let mut sources = Sources::default();
    let main = sources
        .load(file)
        .map_err(|error| Failure::Trouble(format!("cannot read `{}`: {error}", file.display())))?;
    let language = Language::of_file(file).ok_or_else(|| unknown_extension(file))?;
    let options = Options {
        dialect: options.dialect.as_deref().map(|name| dialect(language, name)).transpose()?,
        library_dirs: options.library_dirs.clone(),
    };
    let mut diagnostics = Diagnostics::default();
    let program = (language.check)(main, &options, &mut sources, &mut diagnostics);
    for span in sources.files().filter_map(|file| sources.guessed_character(file)) {
        let warning =
            Diagnostic::warning(span, "this file is not UTF-8, and is read as Windows-1252");
        diagnostics.report(warning.label("this may be wrong").help("save the file as UTF-8"));
    }
    show(&render(diagnostics, &sources));
    Ok(Loaded { program: program.ok_or(Failure::Refused)?, sources })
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
