//! A benchmark program, and what its header says.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

pub struct Program {
    pub name: String,
    pub path: PathBuf,
    /// The argument at which it is timed against its twins.
    pub size: String,
    /// The argument at which it is timed against interpreters.
    pub reduced: String,
    /// An argument at which any interpreter finishes at once.
    pub check: String,
    /// The stem of its twins' files.
    twins: String,
}

impl Program {
    /// The wanted programs, in order of name.
    pub fn find(wanted: impl Fn(&str) -> bool) -> Result<Vec<Self>> {
        let mut programs = Vec::new();
        for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs"))? {
            let entry = entry?;
            let file_name = entry.file_name();
            let name = file_name.to_str().and_then(|name| name.strip_suffix(".vtgo"));
            if let Some(name) = name.filter(|name| wanted(name)) {
                programs.push(Self::read(name, entry.path())?);
            }
        }
        ensure!(!programs.is_empty(), "no program has such a name");
        programs.sort_by(|left, right| left.name.cmp(&right.name));
        Ok(programs)
    }

    fn read(name: &str, path: PathBuf) -> Result<Self> {
        let source = fs::read_to_string(&path)?;
        let header = |key: &str| {
            let prefix = format!("; {key}: ");
            let value = source.lines().find_map(|line| line.strip_prefix(&prefix));
            value.map(str::to_owned).with_context(|| format!("{name} has no `; {key}:` line"))
        };
        Ok(Self {
            name: name.to_owned(),
            path,
            size: header("size")?,
            reduced: header("reduced")?,
            check: header("check")?,
            twins: header("twins").unwrap_or_else(|_| name.to_owned()),
        })
    }

    pub fn twin(&self, extension: &str) -> Option<PathBuf> {
        let path = self.path.with_file_name(&self.twins).with_extension(extension);
        path.exists().then_some(path)
    }
}
