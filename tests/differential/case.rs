//! A program with its arguments and input, and the files that hold it.

use std::fs;
use std::ops::Range;
use std::path::Path;

use crate::outcome::Outcome;

#[derive(Clone)]
pub struct Line {
    pub text: String,
    /// Whether it goes in the library and not in the main file.
    pub in_library: bool,
}

#[derive(Clone, Default)]
pub struct Case {
    pub name: String,
    pub extension: &'static str,
    pub dialect: &'static str,
    pub lines: Vec<Line>,
    /// Runs of lines that belong together, such as a loop, and are worth removing as one.
    pub statements: Vec<Range<usize>>,
    /// Whether it imports `handlers.py`.
    pub uses_python: bool,
    pub arguments: Vec<String>,
    pub input: String,
    /// How the optimiser's budgets are scaled down, as `VERTIGO_BUDGETS` has it.
    pub budgets: Option<String>,
    /// Whether it is built with `-g`, which changes what the optimiser does.
    pub for_debugger: bool,
}

pub struct File {
    pub name: String,
    pub contents: String,
}

impl File {
    pub fn write_in(&self, folder: &Path) {
        let path = folder.join(&self.name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, &self.contents).unwrap();
    }
}

impl Case {
    fn comment(&self) -> char {
        if self.extension == "mangle" { '#' } else { ';' }
    }

    /// The main file, then the library and the Python module if there are any.
    pub fn sources(&self) -> Vec<File> {
        let text = |in_library| -> String {
            let lines = self.lines.iter().filter(|line| line.in_library == in_library);
            lines.map(|line| format!("{}\n", line.text)).collect()
        };
        let (name, library) = (&self.name, text(true));
        let arguments = shlex::try_join(self.arguments.iter().map(String::as_str)).unwrap();
        let header =
            format!("{0} dialect: {1}\n{0} args: {arguments}\n", self.comment(), self.dialect);
        let bring =
            if library.is_empty() { String::new() } else { format!("BRING {name}-words\n") };

        let contents = header + &bring + &text(false);
        let mut files = vec![File { name: format!("{name}.{}", self.extension), contents }];
        if !library.is_empty() {
            files.push(File { name: format!("libs/{name}-words.vtgo"), contents: library });
        }
        if self.uses_python {
            let contents = include_str!("handlers.py").to_owned();
            files.push(File { name: "handlers.py".to_owned(), contents });
        }
        files
    }

    /// The files of a conformance case that expects this outcome.
    pub fn conformance_files(&self, expected: &Outcome) -> Vec<File> {
        let mut files = self.sources();
        // These go last so that they move no line.
        if let Some(budgets) = &self.budgets {
            files[0].contents += &format!("{} budgets: {budgets}\n", self.comment());
        }
        if self.for_debugger {
            files[0].contents += &format!("{} It failed with `-g`.\n", self.comment());
        }
        files[0].contents += &match (&expected.error, expected.status) {
            (Some(error), _) => format!("; error: {} at {}\n", error.class, error.line),
            (None, 0) => String::new(),
            (None, status) => format!("{} status: {status}\n", self.comment()),
        };
        for (extension, contents) in [("in", &self.input), ("out", &expected.stdout)] {
            if !contents.is_empty() {
                let name = format!("{}.{extension}", self.name);
                files.push(File { name, contents: contents.clone() });
            }
        }
        files
    }

    pub fn without(&self, removed: &Range<usize>) -> Self {
        let mut case = self.clone();
        case.lines.drain(removed.clone());
        let moved =
            |index: usize| index - (index.clamp(removed.start, removed.end) - removed.start);
        for statement in &mut case.statements {
            *statement = moved(statement.start)..moved(statement.end);
        }
        case.statements.retain(|statement| statement.len() > 1);
        case
    }
}
