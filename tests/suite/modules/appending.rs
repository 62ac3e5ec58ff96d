//! `IO APPEND` fits the file that it adds to, and shares it with other writers.

use std::fs;

use super::{agreed, agreed_with_twins, sandbox};

const APPEND: &str = "IMPORT io / IO APPEND LIN0 LIN1";

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

/// Each case is a file, a line, and the bytes that adding the line should add.
#[track_caller]
fn assert_adds(cases: &[(&[u8], &str, &[u8])]) {
    let (mut sandbox, mut script) = (sandbox(APPEND), String::new());
    for (index, &(old, line, added)) in cases.iter().enumerate() {
        sandbox = sandbox.with(&format!("old{index}"), old);
        sandbox = sandbox.with(&format!("new{index}"), [old, added].concat());
        script += &format!("cp old{index} file; PROGRAM file '{line}'; cmp file new{index}\n");
    }
    assert_eq!(agreed_with_twins(&sandbox, &script), "");
}

#[test]
fn a_line_gets_the_files_ending_and_the_last_line_gets_one_too() {
    assert_adds(&[
        (b"", "x", b"x\n"),
        (b"\xef\xbb\xbf", "x", b"x\n"),
        (b"a", "x", b"\nx\n"),
        (b"a\n", "", b"\n"),
        (b"a\r\n", "x\ny", b"x\r\ny\r\n"),
        (b"a\r\nb", "x", b"\r\nx\r\n"),
        (b"a\rb", "x", b"\rx\r"),
        // Another LF would make this one line.
        (b"a\rb\rc\n", "x", b"x\r"),
        // This CR is text, and stays so.
        (b"a\nb\r", "x", b"\r\nx\n"),
    ]);
}

#[test]
fn a_line_gets_the_files_encoding() {
    let (little, big) = (|it| utf16(it, u16::to_le_bytes), |it| utf16(it, u16::to_be_bytes));
    assert_adds(&[
        (&little("\u{feff}"), "é", &little("é\n")),
        (&little("\u{feff}a\r\nb"), "😀", &little("\r\n😀\r\n")),
        (&big("\u{feff}a\r"), "é", &big("é\r")),
        (&[b"ab\n", &big("\u{feff}c\n")[..]].concat(), "é", &big("é\n")),
        (b"caf\xe9\n", "€", b"\x80\n"),
        // Windows-1252 lacks the first, and its bytes for the second would be read as UTF-8.
        (b"caf\xe9\n", "λ", "λ\n".as_bytes()),
        (b"caf\xe9\n", "Ã©", "Ã©\n".as_bytes()),
    ]);
}

#[test]
fn the_middle_of_a_large_file_counts_where_its_ends_leave_a_doubt() {
    let padding = "line\n".repeat(3000).into_bytes();
    let wide = utf16(&format!("\u{feff}{}", "line\n".repeat(3000)), u16::to_le_bytes);
    let legacy = [&padding[..], b"caf\xe9\n", &padding].concat();
    let progress = [&padding[..], &b"1%\r".repeat(2000), b"done\n"].concat();
    let sandbox = sandbox(APPEND).with("a", legacy).with("b", [padding, wide].concat());
    let script =
        "for it in a b c; do cp $it file; PROGRAM file é; tail -c 4 file | od -An -tx1; done";
    let output = agreed(&sandbox.with("c", progress), script).success();
    assert_eq!(output, " 65 0a e9 0a\n e9 00 0a 00\n 0a c3 a9 0a\n");
}

#[test]
fn a_file_that_ends_in_half_a_character_is_left_alone() {
    let sandbox = sandbox(APPEND).with("file", b"\xff\xfea\0b");
    agreed(&sandbox, "PROGRAM file x").assert_fails(1, "it ends in half a UTF-16 character");
    assert_eq!(fs::read(sandbox.path("file")).unwrap(), b"\xff\xfea\0b");
}

#[test]
fn writers_at_the_same_time_lose_no_line_and_add_none() {
    let sandbox =
        sandbox("IMPORT io / MATH ADD LTM 300 0 / LOOP / IO APPEND \"log\" LIN0 / ENDLOOP");
    let script = "printf old >log; long=$(printf x%5000s)
        for it in a b c; do PROGRAM $it\"$long\" & done
        for it in 1 2 3 4 5 6 7 8; do (ulimit -f 1; PROGRAM \"$long\" 2>/dev/null); done
        wait; cut -c 1-3 log | sort | uniq -c | tr -d ' '";
    assert_eq!(agreed(&sandbox, script).success(), "300ax\n300bx\n300cx\n1old\n");
}

#[test]
fn a_line_that_can_never_fit_makes_no_file() {
    let script = "(ulimit -f 1; PROGRAM log \"$(printf x%5000s)\"); test ! -e log";
    agreed(&sandbox(APPEND), script).assert_fails(0, "File too large");
}
