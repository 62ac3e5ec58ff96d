//! Counts, widths and indexes that are far too large.

use super::{agreed, sandbox};

const START: &str = "IMPORT text / IMPORT array / IMPORT integer / NEW s / s / PUSH 1";

/// Runs the line with each number as `LIN0`. The caps stop a program that tries to do the work.
#[track_caller]
fn assert_each_fails(line: &str, numbers: &[&str], class: &str) {
    let runs = format!("for n in {}; do PROGRAM $n; done", numbers.join(" "));
    let script = format!("ulimit -v 4000000; ulimit -t 20; {runs}");
    let outcome = agreed(&sandbox(&format!("{START} / {line}")), &script);
    let failures = outcome.stderr.matches(&format!("at line 7; STOP.\n {class}: ")).count();
    assert_eq!((failures, outcome.status), (numbers.len(), 1), "{line}: {outcome:?}");
}

#[test]
fn a_huge_count_or_width_is_a_memory_error() {
    let numbers =
        ["1000000000000", "4611686018427387904", "9223372036854775807", "18446744073709551617"];
    for line in [
        "ARRAY FILL s LIN0 0",
        "TEXT REPEAT ODA \"ab\" LIN0",
        "TEXT PAD ODA 1 LIN0",
        "TEXT PAD ODA 1 -9223372036854775808 \"é\"",
        "INTEGER SHL ODA 1 LIN0",
    ] {
        assert_each_fails(line, &numbers, "MemoryError");
    }
}

#[test]
fn an_index_past_64_bits_does_not_wrap_around() {
    let numbers = ["18446744073709551616", "18446744073709551615", "-18446744073709551616"];
    for line in ["ARRAY GET ODA s LIN0", "ARRAY SET s LIN0 2", "TEXT AT ODA \"abc\" LIN0"] {
        assert_each_fails(line, &numbers, "IndexError");
    }
}

#[test]
fn a_huge_number_that_asks_for_little_is_no_error() {
    let lines = "TEXT REPEAT & \"\" LIN0 / TEXT SLICE & \"abc\" 1 LIN0 / TEXT FIND & \"abc\" \"\" LIN0 / \
                 INTEGER SHL & 0 LIN0 / INTEGER SHR & -5 LIN0 / DUMP @";
    let outcome = agreed(&sandbox(&format!("{START} / {lines}")), "PROGRAM 18446744073709551616");
    assert_eq!(outcome.success(), "[1, '', 'bc', -1, 0, -1]\n");
}

#[test]
fn a_message_gives_a_huge_index_as_it_is() {
    let index = "99999999999999999999";
    for line in ["PICK LIN0", "PPICK LIN0", "ARRAY GET ODA s LIN0", "TEXT AT ODA \"abc\" LIN0"] {
        let outcome = agreed(&sandbox(&format!("{START} / {line}")), &format!("PROGRAM {index}"));
        outcome.assert_fails(1, &format!("at index {index}: "));
    }
}

/// Each stack takes 18 MB or more, so the five fit under the cap only one at a time.
#[test]
#[cfg(target_os = "linux")]
fn an_emptied_stack_gives_its_memory_back() {
    let drain = "POINT again# / DROP / CMP $s# 0 / JUMPGT again#";
    for emptying in ["NEW s#", "CLEAR", "ARRAY FILL s# 1 0", "ARRAY COPY s# s", drain] {
        let phase = format!(" / NEW s# / s# / ARRAY FILL s# LIN0 # / {emptying}");
        let phases = String::from_iter((0..5).map(|it| phase.replace('#', &it.to_string())));
        let sandbox = sandbox(&format!("{START}{phases} / MATH ADD ODA LIN0 0"));
        assert_eq!(agreed(&sandbox, "ulimit -d 80000; PROGRAM 2000000").success(), "2000000\n");
    }
}
