//! What a path means to `IO`: an argument as it was typed, or an open descriptor.

use std::io::Write;
use std::net::Shutdown;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;

use super::files::LOAD;
use super::{agreed, agreed_with_twins, sandbox};
use crate::support::{Mode, Outcome};

#[test]
fn an_argument_names_the_file_as_it_was_typed() {
    let program = "IMPORT io / NEW s / s / IO EXISTS & LIN0 / IO SAVE s LIN0 / \
                   IO APPEND LIN0 LIN0 / IO LOAD s LIN0 / IO EXISTS & LIN0 / DUMP @";
    let script = "rm -rf in; mkdir in
        for it in 2024.10 007 TRUE '\"a\"'; do PROGRAM $it; mv $it in; done; ls in | wc -l";
    assert_eq!(
        agreed_with_twins(&sandbox(program), script),
        "['0', '2024.1', 1]\n['0', '7', 1]\n['0', '1', 1]\n['0', 'a', 1]\n4\n"
    );
}

#[test]
fn a_register_that_is_written_gives_its_printed_form() {
    let written = sandbox(&format!("MATH ADD LIN0 LIN0 0 / {LOAD}")).with("7", "seven");
    assert_eq!(agreed(&written.with("007", "typed"), "PROGRAM 007").success(), "['seven']\n");
    let by_python = sandbox(&format!("IMPORT m / {LOAD}")).with("m.py", "registers['LIN0'] = 8");
    assert_eq!(agreed(&by_python.with("8", "eight"), "PROGRAM 007").success(), "['eight']\n");
}

#[test]
fn a_name_need_not_be_utf8() {
    let program = "IMPORT io / NEW s / s / REG name / PUSH \"soup\" / IO SAVE s LIN0 / \
                   IO LINE name / IO APPEND name \"fish\" / IO LOAD s LIN0 / DUMP @";
    let script =
        "it=$(printf 'men\\374'); echo $it | PROGRAM $it 2>/dev/null; rm $it; ! ls | grep men";
    assert_eq!(agreed(&sandbox(program), script).success(), "['soup', 'fish']\n");
}

#[test]
fn loading_standard_input_gives_the_lines_that_are_left() {
    let sandbox = sandbox(&format!("IMPORT io / IO LINE ODA / {LOAD} / IO LINE & / DUMP @"));
    let script = "ln -sf /dev/stdin link; printf 'a\\nb\\nc\\n' >lines
        cat lines | PROGRAM /dev/stdin; PROGRAM /proc/self/fd/0 <lines; PROGRAM link <lines";
    assert_eq!(agreed_with_twins(&sandbox, script), "a\n['b', 'c']\n['b', 'c', None]\n".repeat(3));
    let copy = "cat lines | PROGRAM /dev/fd/3 3<&0";
    assert_eq!(agreed(&sandbox, copy).success(), "a\n['b', 'c']\n['b', 'c', None]\n");
}

#[test]
fn a_descriptor_is_read_from_where_it_stands() {
    let sandbox = sandbox(LOAD).with("lines", "a\nb\n");
    let script = "{ read first <&3; PROGRAM /dev/fd/3; PROGRAM /dev/fd/3; } 3<lines";
    assert_eq!(agreed_with_twins(&sandbox, script), "['b']\n[]\n");
    agreed(&sandbox, "PROGRAM /dev/fd/9").assert_fails(1, " FileNotFoundError: ");
}

#[test]
fn a_descriptor_is_written_and_its_file_is_not_replaced() {
    let program = "IMPORT io / NEW s / s / PUSH 1 / IO SAVE s LIN0 / IO APPEND LIN0 2";
    let script = "ln -sf /dev/fd/3 link; for it in /dev/fd/3 /proc/thread-self/fd/3 link; do
        { echo 0 >&3; PROGRAM $it; echo 3 >&3; } 3>log; cat log; done";
    assert_eq!(agreed_with_twins(&sandbox(program), script), "0\n1\n2\n3\n".repeat(3));
}

/// Linux cannot open a socket again by its name.
#[test]
fn a_descriptor_may_be_a_socket() {
    let sandbox = sandbox(LOAD);
    for mode in Mode::ALL {
        let (mut near, far) = UnixStream::pair().unwrap();
        near.write_all(b"a\n").and_then(|()| near.shutdown(Shutdown::Write)).unwrap();
        let mut command = sandbox.vertigo(mode.words());
        command.args(["main.vtgo", "/dev/stdin"]).stdin(OwnedFd::from(far));
        assert_eq!(Outcome::of(&mut command).success(), "['a']\n");
    }
}
