//! What one run of a program did.

use std::path::Path;
use std::process::{ExitStatus, Output};
use std::time::Duration;

pub struct Outcome {
    /// How the report refers to this run.
    pub name: String,
    pub stdout: Vec<u8>,
    pub stderr: String,
    pub status: ExitStatus,
    pub error: Option<RunError>,
    pub time: Duration,
}

/// The parts of an error report on which implementations must agree. Their messages may differ.
#[derive(Debug, PartialEq, Eq)]
pub struct RunError {
    pub class: String,
    pub line: u32,
}

impl RunError {
    /// Reads `File FILE at line LINE; STOP.` and, on the next line, ` CLASS: message`.
    fn parse(report: &str) -> Option<Self> {
        let (place, rest) = report.split_once("; STOP.\n")?;
        let line = place.rsplit_once(" at line ")?.1.parse().ok()?;
        Some(Self { class: rest.split_once(':')?.0.trim().to_owned(), line })
    }
}

impl Outcome {
    pub fn new(name: &str, Output { status, stdout, stderr }: Output, time: Duration) -> Self {
        let stderr = String::from_utf8_lossy(&stderr).replace("\r\n", "\n");
        let error = RunError::parse(&stderr);
        Self { name: name.to_owned(), stdout, stderr, status, error, time }
    }

    /// Undoes the text mode of Windows, which puts a CR before each LF.
    pub fn drop_carriage_returns(&mut self) {
        let lines = self.stdout.split_inclusive(|&byte| byte == b'\n');
        let parts = lines.flat_map(|line| match line.strip_suffix(b"\r\n") {
            Some(text) => [text, b"\n"],
            None => [line, b""],
        });
        self.stdout = parts.flatten().copied().collect();
    }

    /// The Python interpreter prints its error report on stdout, straight after the output.
    pub fn take_error_from_stdout(&mut self, file: &Path) {
        if self.status.success() || self.error.is_some() {
            return;
        }
        let opening = format!("File {} at line ", file.display());
        let start = self.stdout.windows(opening.len()).rposition(|it| it == opening.as_bytes());
        if let Some(start) = start
            && let Some(error) = RunError::parse(&String::from_utf8_lossy(&self.stdout[start..]))
        {
            self.error = Some(error);
            self.stdout.truncate(start);
        }
    }
}
