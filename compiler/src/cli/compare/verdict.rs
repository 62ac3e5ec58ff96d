//! The report on two runs.

use super::outcome::{Outcome, RunError};
use crate::diagnostic::counted;
use crate::platform;

/// How many bytes of a line are shown on each side of the first that differs.
const CONTEXT: usize = 40;

/// How much is shown of what a failed run wrote last, in lines and in characters of each.
const LAST_LINES: usize = 5;
const LINE_WIDTH: usize = 300;

pub fn first_difference(left: &Outcome, right: &Outcome) -> Option<String> {
    let mut report = if left.stdout != right.stdout {
        let at = left.stdout.iter().zip(&right.stdout).take_while(|(a, b)| a == b).count();
        let line = left.stdout[..at].iter().filter(|&&byte| byte == b'\n').count() + 1;
        let rows = rows([left, right], |outcome| stdout_near(&outcome.stdout, at));
        let mut report = format!("The output differs on line {line}.\n{rows}");
        if (left.status, &left.error) != (right.status, &right.error) {
            report += &format!("So does the ending.\n{}", self::rows([left, right], ending));
        }
        report
    } else if left.status != right.status {
        format!("The status differs.\n{}", rows([left, right], ending))
    } else if left.error != right.error {
        format!("The error differs.\n{}", rows([left, right], ending))
    } else {
        return None;
    };
    report.extend([left, right].into_iter().filter_map(reason_for_failure));
    Some(report)
}

/// What a run that failed has said. A command that could not start the program says why only here.
fn reason_for_failure(outcome: &Outcome) -> Option<String> {
    let Outcome { name, status, stdout, stderr, error, .. } = outcome;
    if status.success() {
        return None;
    } else if let Some(RunError { class, message, .. }) = error {
        return Some(format!("The error of {name} is:\n  {class}: {message}\n"));
    }
    let (stream, text) = match stderr.trim() {
        "" => ("output", String::from_utf8_lossy(stdout)),
        text => ("standard error", text.into()),
    };
    let mut lines = Vec::from_iter(text.trim_end().lines().rev().take(LAST_LINES));
    lines.reverse();
    let shown = |line: &&str| format!("  {}\n", String::from_iter(line.chars().take(LINE_WIDTH)));
    let lines = Some(String::from_iter(lines.iter().map(shown))).filter(|it| !it.is_empty())?;
    Some(format!("The {stream} of {name} ends with:\n{lines}"))
}

pub fn agreement(compiled: &Outcome, other: &Outcome) -> String {
    let size = counted(compiled.stdout.len(), "byte");
    let times = rows([compiled, other], |it| format!("{:.4} s", it.time.as_secs_f64()));
    let speed_up = other.time.div_duration_f64(compiled.time);
    format!(
        "Both print the same {size} and end with {}.\n{times}Speed-up: {speed_up:.1}x\n",
        ending(compiled)
    )
}

fn rows(outcomes: [&Outcome; 2], cell: impl Fn(&Outcome) -> String) -> String {
    let width = outcomes.iter().map(|it| it.name.chars().count()).max().unwrap_or(0);
    outcomes.map(|it| format!("  {:width$}  {}\n", it.name, cell(it))).concat()
}

fn ending(outcome: &Outcome) -> String {
    let status = match outcome.status.code() {
        // Windows ends a process that has crashed with such a code, which is known in hexadecimal.
        Some(code @ ..0) => format!("status {code:#X}"),
        Some(code) => format!("status {code}"),
        None => format!("signal {}", platform::ending_signal(outcome.status).unwrap_or_default()),
    };
    match &outcome.error {
        Some(error) => format!("{status} ({} at line {})", error.class, error.line),
        None => status,
    }
}

/// The part of a line around the byte `at`, quoted so that white space can be seen.
fn stdout_near(stdout: &[u8], at: usize) -> String {
    let is_newline = |&byte: &u8| byte == b'\n';
    let line_start = stdout[..at].iter().rposition(is_newline).map_or(0, |newline| newline + 1);
    let line_end = stdout[at..].iter().position(is_newline).map_or(stdout.len(), |it| at + it + 1);
    if line_start == line_end {
        return "no more output".to_owned();
    }
    let (start, end) = (line_start.max(at.saturating_sub(CONTEXT)), line_end.min(at + CONTEXT));
    let cut = |is_cut| if is_cut { "..." } else { "" };
    let text = String::from_utf8_lossy(&stdout[start..end]);
    format!("{}{text:?}{}", cut(start > line_start), cut(end < line_end))
}
