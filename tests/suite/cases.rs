//! What a conformance case expects. `tests/conformance/README.md` has the format.

use std::fs;
use std::path::Path;

use vertigo_runtime::modules::Module;

use crate::support::Outcome;

pub struct Case {
    pub arguments: Vec<String>,
    pub input: Vec<u8>,
    /// The variables to build and run it with.
    pub environment: Vec<(&'static str, String)>,
    pub may_need_python: bool,
    output: Vec<u8>,
    /// What the program itself writes to standard error.
    own_warnings: String,
    status: i32,
    /// Each of these must be in the first two lines of standard error.
    complaints: Vec<String>,
}

impl Case {
    pub fn read(path: &Path) -> Self {
        let source = fs::read_to_string(path).unwrap();
        let extension = path.extension().unwrap().display();
        let comments = || source.lines().filter_map(|line| line.strip_prefix([';', '#']));
        let directive = |name| comments().find_map(|it| it.strip_prefix(&format!(" {name}: ")));
        let beside = |extension| fs::read(path.with_extension(extension)).unwrap_or_default();
        let fault = |name| directive(name).map(|fault| fault.split_once(" at ").unwrap());

        let complaints = match (fault("error"), fault("refused")) {
            (Some((class, line)), _) => vec![format!(" at line {line}; STOP.\n {class}: ")],
            (_, Some((class, line))) => {
                vec![format!("error[{class}]"), format!(".{extension}:{line}:")]
            }
            // A Mangle program fails only after an error in its options or in a word.
            _ if extension.to_string() == "mangle" && directive("status").is_some() => {
                vec!["error: ".to_owned()]
            }
            (None, None) => Vec::new(),
        };
        let budgets = directive("budgets").map(|it| ("VERTIGO_BUDGETS", it.to_owned()));
        Self {
            arguments: shlex::split(directive("args").unwrap_or_default()).unwrap(),
            input: beside("in"),
            environment: budgets.into_iter().collect(),
            may_need_python: path.iter().any(|part| part == "vertigo-python")
                || fault("refused").is_none() && source.lines().any(imports_python),
            output: beside("out"),
            own_warnings: String::from_utf8(beside("err")).unwrap(),
            status: directive("status")
                .map_or(complaints.len().min(1) as i32, |it| it.parse().unwrap()),
            complaints,
        }
    }

    /// What happened, unless it is what the case expects.
    pub fn failure(&self, outcome: &Outcome) -> Option<String> {
        let Some(stderr) = outcome.stderr.strip_prefix(&self.own_warnings) else {
            return Some(format!("{outcome:?}"));
        };
        let heading: String = stderr.split_inclusive('\n').take(2).collect();
        let is_quiet = heading.is_empty() || heading.starts_with("warning");
        let passes = outcome.status == self.status
            && outcome.stdout.as_bytes() == self.output
            && is_quiet == self.complaints.is_empty()
            && self.complaints.iter().all(|complaint| heading.contains(complaint));
        (!passes).then(|| format!("{outcome:?}"))
    }
}

fn imports_python(line: &str) -> bool {
    let name = line.strip_prefix("IMPORT ").and_then(|rest| rest.split_whitespace().next());
    name.is_some_and(|name| Module::ALL.iter().all(|it| it.name() != name.trim_matches('"')))
}
