//! Which language a file is in.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use super::{LANGUAGES, Language};

/// Systems read no more of a `#!` line than this.
const SCRIPT_LINE_BYTES: u64 = 256;

impl Language {
    /// For a file that is said to be a program.
    pub fn of_file(path: &Path) -> Option<&'static Self> {
        match path.extension() {
            Some(extension) => {
                LANGUAGES.iter().find(|language| extension.eq_ignore_ascii_case(language.extension))
            }
            None => LANGUAGES.first(),
        }
    }

    /// For a file that has been found in a folder, and may be anything.
    pub fn of_source(path: &Path) -> Option<&'static Self> {
        Self::of_file(path).filter(|_| match path.extension() {
            // A pipe would be waited on, but a broken link deserves its error.
            Some(_) => path.is_file() && !is_python_wheel(path) || !path.exists(),
            None => path.is_file() && is_script(path),
        })
    }
}

/// Python's packages share Rotawheel's extension. They are zip archives.
fn is_python_wheel(path: &Path) -> bool {
    let mut start = [0; 4];
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case("whl"))
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && matches!(&start, b"PK\x03\x04" | b"PK\x05\x06")
}

/// Whether its `#!` line names this compiler.
fn is_script(path: &Path) -> bool {
    let first_line = |file: File| BufReader::new(file.take(SCRIPT_LINE_BYTES)).lines().next()?.ok();
    let line = File::open(path).ok().and_then(first_line).unwrap_or_default();
    line.starts_with("#!")
        && line.split_whitespace().any(|word| Path::new(word).ends_with("vertigo"))
}
