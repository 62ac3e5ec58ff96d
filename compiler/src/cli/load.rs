//! What every command starts with: reading and checking a program.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::arguments::{MessageFormat, SourceOptions};
use super::failure::{Failure, show};
use super::output::write_stdout;
use crate::diagnostic::{Diagnostics, render, to_json};
use crate::lang::{Checked, CheckedProgram, LANGUAGES, Language, Options, Scrutiny};
use crate::links;
use crate::source::{FileId, LoadError, Sources, search};

pub struct Loaded {
    pub program: Rc<dyn CheckedProgram>,
    pub sources: Sources,
}

/// For a command that runs the program, and so shares standard error with it. Shows the errors, and
/// only those warnings that put the program's meaning in doubt, unless all are denied.
pub fn load(file: &Path, options: &SourceOptions) -> Result<Loaded, Failure> {
    let scrutiny = if options.deny_warnings { Scrutiny::Mistakes } else { Scrutiny::Meaning };
    MainFile::read(file)?.into_program(options, scrutiny, MessageFormat::Human)
}

/// Shows all the program's errors and warnings.
pub fn review(
    file: &Path,
    options: &SourceOptions,
    format: MessageFormat,
) -> Result<Loaded, Failure> {
    MainFile::read(file)?.into_program(options, Scrutiny::Mistakes, format)
}

/// A file that the command line names, and later the files that it names in turn.
pub struct MainFile {
    id: FileId,
    language: &'static Language,
    pub sources: Sources,
}

impl MainFile {
    pub fn read(file: &Path) -> Result<Self, Failure> {
        let mut sources = Sources::default();
        let id = sources.load(file).map_err(|error| unreadable(file, &error))?;
        let language = known_language(file)?;
        Ok(Self { id, language, sources })
    }

    pub fn is_library(&self) -> bool {
        (self.language.is_library)(self.id, &self.sources)
    }

    /// Shows all the errors and warnings of a program or a library, and fails if there are errors.
    pub fn check(&mut self, options: &SourceOptions, format: MessageFormat) -> Result<(), Failure> {
        let reading = Options { is_lone_library: self.is_library(), ..self.reading(options)? };
        self.examine(&reading, Scrutiny::Mistakes, options.deny_warnings, format).map(drop)
    }

    fn into_program(
        mut self,
        options: &SourceOptions,
        scrutiny: Scrutiny,
        format: MessageFormat,
    ) -> Result<Loaded, Failure> {
        let program =
            self.examine(&self.reading(options)?, scrutiny, options.deny_warnings, format)?;
        Ok(Loaded { program: program.ok_or(Failure::Refused)?, sources: self.sources })
    }

    fn reading(&self, options: &SourceOptions) -> Result<Options, Failure> {
        let options = &options.reading;
        Ok(Options {
            dialect: options.dialect.as_deref().map(|it| dialect(self.language, it)).transpose()?,
            library_dirs: search::library_dirs(&options.library_dirs),
            is_lone_library: false,
        })
    }

    fn examine(
        &mut self,
        reading: &Options,
        scrutiny: Scrutiny,
        denies_warnings: bool,
        format: MessageFormat,
    ) -> Result<Option<Rc<dyn CheckedProgram>>, Failure> {
        let sources = &mut self.sources;
        let mut diagnostics = Diagnostics::default();
        let Checked { program, .. } =
            self.language.examine(self.id, reading, scrutiny, sources, &mut diagnostics);
        if denies_warnings {
            diagnostics.deny_warnings();
        }
        let is_refused = diagnostics.has_errors();
        show_diagnostics(diagnostics, sources, format)?;
        if is_refused { Err(Failure::Refused) } else { Ok(program) }
    }
}

pub fn show_diagnostics(
    diagnostics: Diagnostics,
    sources: &Sources,
    format: MessageFormat,
) -> Result<(), Failure> {
    match format {
        MessageFormat::Human => show(&render(diagnostics, sources)),
        MessageFormat::Json => write_stdout(to_json(diagnostics, sources).as_bytes())?,
    }
    Ok(())
}

/// A link with no extension, as on the `PATH`, is in the language of what it points to.
pub fn language_of(file: &Path) -> Option<&'static Language> {
    let named = links::chain(file).find(|step| step.extension().is_some());
    named.and_then(|it| Language::of_file(&it)).or_else(|| Language::of_file(file))
}

pub fn known_language(file: &Path) -> Result<&'static Language, Failure> {
    language_of(file).ok_or_else(|| unknown_extension(file))
}

/// The program that `stem` would name if it had a language's extension.
pub fn program_with_stem(stem: &Path) -> Option<PathBuf> {
    LANGUAGES.iter().map(|it| stem.with_added_extension(it.extension)).find(|it| it.is_file())
}

pub fn unreadable(file: &Path, error: &LoadError) -> Failure {
    let meant = program_with_stem(file).map(|it| format!("; did you mean `{}`?", it.display()));
    Failure::Trouble(format!(
        "cannot read `{}`: {error}{}",
        file.display(),
        meant.unwrap_or_default()
    ))
}

pub fn dialect(language: &Language, name: &str) -> Result<&'static str, Failure> {
    language.dialect(name).ok_or_else(|| {
        let (language, known) = (language.name, language.dialects.join(", "));
        Failure::Usage(format!("{language} has no dialect `{name}`; its dialects are {known}"))
    })
}

fn unknown_extension(file: &Path) -> Failure {
    let known: Vec<_> = LANGUAGES.iter().map(|it| format!("`.{}`", it.extension)).collect();
    let (file, known) = (file.display(), known.join(" or "));
    Failure::Usage(format!("cannot tell the language of `{file}`; its extension should be {known}"))
}
