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

/// What ends the line of an error report that names the place.
const STOP: &str = "; STOP.\n";

/// An error report. Two are equal whatever their messages, which implementations word as they like.
pub struct RunError {
    pub class: String,
    pub line: u32,
    pub message: String,
}

impl PartialEq for RunError {
    fn eq(&self, other: &Self) -> bool {
        (&self.class, self.line) == (&other.class, other.line)
    }
}

impl RunError {
    /// Reads `File FILE at line LINE; STOP.` and, on the next line, ` CLASS: message`.
    fn parse(report: &str) -> Option<Self> {
        let (place, rest) = report.split_once(STOP)?;
        let line = place.rsplit_once(" at line ")?.1.parse().ok()?;
        let (class, message) = rest.split_once(':')?;
        let message = message.lines().next().unwrap_or_default().trim().to_owned();
        Some(Self { class: class.trim().to_owned(), line, message })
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
        let last = |text: &[u8], part: &str| {
            text.windows(part.len()).rposition(|it| it == part.as_bytes())
        };
        let Some(stop) = last(&self.stdout, STOP) else { return };
        // The report may name a library, or spell the program's path in another way.
        let opening = format!("File {} at line ", file.display());
        let line = last(&self.stdout[..stop], "\n").map_or(0, |newline| newline + 1);
        let place = &self.stdout[line..stop];
        let start = last(place, &opening).or_else(|| last(place, "File ")).map(|it| line + it);
        if let Some(start) = start
            && let Some(error) = RunError::parse(&String::from_utf8_lossy(&self.stdout[start..]))
        {
            self.error = Some(error);
            self.stdout.truncate(start);
        }
    }
}
