//! `vertigo fmt`, of files, folders and standard input.

use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;

use super::arguments::{FormatOptions, MessageFormat, ReadingOptions};
use super::failure::{Failure, show};
use super::folders::files_of;
use super::load::{dialect, known_language, language_of, unreadable};
use super::output::{rewrite_file, write_stdout};
use crate::diagnostic::{Diagnostics, render};
use crate::lang::{LANGUAGES, Language, Scrutiny};
use crate::limits;
use crate::links::identity;
use crate::source::rewrite::rewrite;
use crate::source::{Contents, Disk, Files, LoadError, Unsaved};
use crate::workspace::{Readers, Root, Settings, Workspace};

const STANDARD_INPUT: &str = "-";
/// Standard input is read as a file of this name in the working directory.
const STANDARD_INPUT_NAME: &str = "<stdin>";

/// Formats every file that it can, and gives the worst status.
pub fn format(options: &FormatOptions) -> Result<u8, Failure> {
    let ReadingOptions { dialect: name, library_dirs } = &options.reading;
    name.iter().try_for_each(|name| dialect(&LANGUAGES[0], name).map(drop))?;
    let settings = Settings { dialect: name.clone(), library_dirs: library_dirs.clone() };

    let (mut paths, mut status) = (IndexMap::new(), 0);
    let mut report = |outcome: Result<u8, Failure>| {
        status = status.max(outcome.unwrap_or_else(|it| it.report(MessageFormat::Human)));
    };
    let (dashes, named): (Vec<_>, Vec<_>) =
        options.paths.iter().partition(|path| path.as_os_str() == STANDARD_INPUT);
    for found in named.iter().flat_map(|path| files_of(path, "Vertigo file", |it| it.has_layout)) {
        match found {
            Ok(path) => _ = paths.entry(identity(&path)).or_insert(path),
            Err(failure) => report(Err(failure)),
        }
    }
    let paths = Vec::from_iter(paths.into_values());
    let mut workspace = Workspace::new(Arc::new(Disk), settings.clone(), Scrutiny::Errors);
    let readers =
        workspace.readers(paths.iter().filter_map(|path| root_of(path)).collect(), Vec::new());
    let mut formatter = Formatter { workspace, readers, only_checks: options.check };
    for path in &paths {
        report(formatter.file(path));
    }
    if !dashes.is_empty() {
        report(formatter.standard_input(settings));
    }
    Ok(status)
}

/// Any other path is reported when its turn comes.
fn root_of(path: &Path) -> Option<Root> {
    let language = language_of(path).filter(|it| it.has_layout && path.is_file())?;
    Some(Root { path: path.to_owned(), language })
}

struct Formatter {
    workspace: Workspace,
    readers: Readers,
    only_checks: bool,
}

impl Formatter {
    fn file(&mut self, path: &Path) -> Result<u8, Failure> {
        if path.exists() && !path.is_file() {
            return Err(left_alone(path, "it is not a regular file"));
        }
        let old = Disk.read(path, limits::SOURCE_BYTES);
        let old = old.map_err(|error| unreadable(path, &LoadError::Unreadable(error)))?;
        let language = known_language(path)?;
        if !language.has_layout {
            return Err(left_alone(path, &format!("there is no formatter for {}", language.name)));
        }
        let new = self.formatted(path, language, old.bytes())?;
        if self.only_checks {
            return compare(path, old.bytes(), &new);
        } else if new != old.bytes() {
            rewrite_file(path, &new)?;
        }
        Ok(0)
    }

    fn standard_input(&mut self, settings: Settings) -> Result<u8, Failure> {
        let (path, mut old) = (Path::new(STANDARD_INPUT_NAME), Vec::new());
        let read = io::stdin().take(limits::SOURCE_BYTES as u64 + 1).read_to_end(&mut old);
        read.map_err(|error| Failure::cannot("read", path, &error))?;
        let mut files = Unsaved::default();
        files.set(path, Contents::Bytes(old.as_slice().into()));
        self.workspace = Workspace::new(Arc::new(files), settings, Scrutiny::Errors);
        let new = self.formatted(path, &LANGUAGES[0], &old)?;
        if self.only_checks { compare(path, &old, &new) } else { write_stdout(&new).map(|()| 0) }
    }

    fn formatted(
        &mut self,
        path: &Path,
        language: &'static Language,
        old: &[u8],
    ) -> Result<Vec<u8>, Failure> {
        let root = Root { path: path.to_owned(), language };
        let formatting = self.workspace.format(&root, &self.readers);
        let formatting = formatting.map_err(|error| unreadable(path, &error))?;
        let sources = &formatting.analysis.sources;
        let mut errors = Diagnostics::default();
        formatting.obstacles().into_iter().for_each(|error| errors.report(error.clone()));
        if errors.has_errors() {
            show(&render(errors, sources));
            return Err(left_alone(path, "it has a syntax error"));
        }
        let too_large = || left_alone(path, "it is over a limit, or would be once laid out");
        let changes = formatting.changes.ok_or_else(too_large)?;
        rewrite(old, sources.file_text(formatting.file), changes).map_err(|it| left_alone(path, it))
    }
}

/// Names the file if it would change.
fn compare(path: &Path, old: &[u8], new: &[u8]) -> Result<u8, Failure> {
    if old == new {
        return Ok(0);
    }
    write_stdout(format!("{}\n", path.display()).as_bytes()).map(|()| 1)
}

fn left_alone(path: &Path, reason: &str) -> Failure {
    Failure::Trouble(format!("`{}` is not formatted, since {reason}", path.display()))
}
