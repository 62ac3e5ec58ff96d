//! What a run of a program did, and how that differs from what another did.

use std::fmt::{self, Display, Formatter};
use std::time::Duration;

use crate::generate::{EXIT_STATUS, WARNING_PREFIX};

#[derive(Clone, PartialEq)]
pub struct RunTimeError {
    pub class: String,
    pub file: String,
    pub line: u32,
    /// The rest of the report: the message, and then the calls that led to the error.
    details: String,
}

impl RunTimeError {
    fn parse(stderr: &str) -> Option<Self> {
        // The interpreter may print warnings first.
        let (before, after) = stderr.split_once("; STOP.\n ")?;
        let (file, line) = before.rsplit_once("File ")?.1.split_once(" at line ")?;
        let (class, details) = after.split_once(':')?;
        // The interpreter lists no calls under Python's own traceback.
        let is_call = |line: &&str| line.starts_with("  in `") || line.starts_with("  ... ");
        let has_traceback = details.contains("\nTraceback ");
        let details = details.lines().filter(|line| !(has_traceback && is_call(line)));
        Some(Self {
            class: class.to_owned(),
            file: file.to_owned(),
            line: line.parse().ok()?,
            details: Vec::from_iter(details).join("\n"),
        })
    }
}

#[derive(Clone)]
pub struct Outcome {
    /// The exit status, or the negated number of the signal that ended the process.
    pub status: i32,
    pub stdout: String,
    pub error: Option<RunTimeError>,
    stderr: String,
    /// What each `DUMP LOGS` wrote, without the times.
    pub logs: Vec<String>,
    pub processor_time: Duration,
}

impl Outcome {
    pub fn new(status: i32, stdout: String, stderr: String) -> Self {
        let (error, (logs, processor_time)) = (RunTimeError::parse(&stderr), Default::default());
        Self { status, stdout, error, stderr, logs, processor_time }
    }

    pub fn ran_out_of_memory(&self) -> bool {
        self.error.as_ref().is_some_and(|error| error.class == "MemoryError")
    }

    /// Whether it ran out of time, space or depth, which each mode does at a different point.
    pub fn exhausted_a_limit(&self) -> bool {
        let class = self.error.as_ref().map(|error| error.class.as_str());
        matches!(-self.status, libc::SIGKILL | libc::SIGXCPU | libc::SIGXFSZ)
            || matches!(class, Some("MemoryError" | "RecursionError" | "OSError"))
    }

    /// Whether the program was accepted, and came to an end that the language defines.
    pub fn is_orderly(&self) -> bool {
        let refused = self.stderr.lines().any(|line| line.starts_with("error"));
        matches!(self.status, 0 | 1 | EXIT_STATUS) && !refused && !self.exhausted_a_limit()
    }

    /// What the program itself wrote to standard error.
    fn own_warnings(&self) -> Vec<&str> {
        self.stderr.lines().filter(|line| line.starts_with(WARNING_PREFIX)).collect()
    }

    /// A twin words its errors in its own way, and gives a traceback in place of the calls.
    pub fn without_details(mut self) -> Self {
        self.error.iter_mut().for_each(|error| error.details.clear());
        self
    }

    pub fn difference_from(&self, expected: &Self) -> Option<String> {
        if (self.status, &self.error) != (expected.status, &expected.error) {
            return Some(format!("it ends with {self}\nand should end with {expected}"));
        }
        let [warned, wanted] = [self, expected].map(Self::own_warnings);
        if warned != wanted {
            return Some(format!("it warns {warned:?} and should warn {wanted:?}"));
        }
        first_difference("the output", &self.stdout, &expected.stdout)
            .or_else(|| first_difference("the logs", &self.logs.concat(), &expected.logs.concat()))
    }
}

fn first_difference(name: &str, actual: &str, expected: &str) -> Option<String> {
    if actual == expected {
        return None;
    }
    let pairs = actual.split('\n').zip(expected.split('\n'));
    let index = pairs.take_while(|(actual, expected)| actual == expected).count();
    let [actual, expected] = [actual, expected].map(|it| it.split('\n').nth(index));
    Some(format!("line {} of {name} is {actual:?} and should be {expected:?}", index + 1))
}

impl Display for Outcome {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "status {} and {:?}", self.status, self.stderr)
    }
}
