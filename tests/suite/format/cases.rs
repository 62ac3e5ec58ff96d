//! Every Vertigo conformance case must still pass once it and its libraries are formatted.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use super::scramble::{Scrambler, assert_same_lines};
use crate::cases::Case;
use crate::support::{Outcome, Sandbox, in_repository, programs_in};

const FOLDERS: [&str; 3] = [
    "tests/conformance/vertigo",
    "tests/conformance/vertigo-modules",
    "tests/conformance/vertigo-python",
];

/// Texts by their paths within a folder.
type Files = BTreeMap<String, String>;

#[test]
fn cases_keep_their_meaning() {
    for folder in FOLDERS {
        format_and_run(folder, &sources_in(&in_repository(folder)));
    }
}

#[test]
fn scrambled_cases_keep_their_meaning() {
    for folder in FOLDERS {
        let mut files = sources_in(&in_repository(folder));
        let libraries = Files::from_iter(files.clone().into_iter().filter(|it| it.0.contains('/')));
        for (seed, (_, text)) in (0..).zip(files.iter_mut().filter(|it| is_vertigo(it.0))) {
            let program = libraries.values().chain([&*text]).map(String::as_str);
            *text = Scrambler::new(seed, program).file(text);
        }
        let changed = format_and_run(folder, &files);
        let cases = programs_in(folder).len();
        assert!(changed * 4 > cases * 3, "only {changed} files changed, with {cases} cases");
    }
}

/// Formats these stand-ins for the folder's files, runs each case, and counts the files that changed.
fn format_and_run(folder: &str, files: &Files) -> usize {
    let sandbox = files.iter().fold(Sandbox::new(), |it, (name, text)| it.with(name, text));
    let names = || files.keys().filter(|name| is_vertigo(name));
    let first = Outcome::of(sandbox.vertigo(&["fmt"]).args(names()));
    let second = Outcome::of(sandbox.vertigo(&["fmt", "--check"]).args(names()));
    assert_eq!(second.stdout, "", "a second run would change these");

    let mut changed = 0;
    for name in names() {
        let (old, new) = (&files[name], sandbox.read(name));
        let is_refused = first.stderr.contains(&format!("`{name}` is not formatted"));
        if is_refused {
            assert_eq!(&new, old, "{name}");
            assert!(
                old.contains("refused: SyntaxError") || name == "libs/malformed.vtgo",
                "{name}"
            );
        }
        assert_same_lines(name, old, &new);
        changed += usize::from(&new != old);
    }
    for path in programs_in(folder) {
        let (case, elsewhere) = (Case::read(&path), Sandbox::new());
        let formatted = sandbox.path(path.file_name().unwrap().to_str().unwrap());
        let mut command = elsewhere.vertigo(&["interpret"]);
        command.arg(&formatted).args(&case.arguments);
        let failure = case.failure(&Outcome::with_input(&mut command, &case.input));
        assert_eq!(failure, None, "{path:?}:\n{}", fs::read_to_string(formatted).unwrap());
    }
    changed
}

fn is_vertigo(name: &str) -> bool {
    name.ends_with(".vtgo")
}

/// The programs, libraries and modules at any depth.
fn sources_in(folder: &Path) -> Files {
    let mut files = Files::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_name().unwrap().to_str().unwrap();
        if path.is_dir() {
            let inner = sources_in(&path).into_iter();
            files.extend(inner.map(|(inner, text)| (format!("{name}/{inner}"), text)));
        } else if [".vtgo", ".lib", ".py"].iter().any(|it| name.ends_with(it)) {
            files.insert(name.to_owned(), fs::read_to_string(&path).unwrap());
        }
    }
    files
}
