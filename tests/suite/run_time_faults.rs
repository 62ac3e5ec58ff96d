//! How a running program behaves when the world around it fails.
//!
//! A test that uses `ulimit -v` is for Linux alone, since macOS refuses that limit.

use std::io::{Read, Write};
use std::process::{Child, Stdio};

use crate::support::{HELLO, Mode, Outcome, Sandbox, send_signal};

const PRINTS_FOREVER: &str = "POINT again\nCONCAT ODA \"more\" \"\"\nJUMP again";

fn in_shell(source: &str, script: &str) -> [Outcome; 3] {
    Sandbox::with_main(source).shell_in_every_mode("main.vtgo", script)
}

fn start(sandbox: &Sandbox, mode: Mode) -> Child {
    sandbox.vertigo(mode.words()).arg("main.vtgo").stdin(Stdio::piped()).spawn().unwrap()
}

/// Waits until the program has printed `text`.
#[track_caller]
fn expect_output(child: &mut Child, text: &str) {
    let mut bytes = vec![0; text.len()];
    child.stdout.as_mut().unwrap().read_exact(&mut bytes).unwrap();
    assert_eq!(bytes, text.as_bytes());
}

#[test]
#[cfg(target_os = "linux")]
fn runaway_recursion_keeps_earlier_output_under_a_memory_cap() {
    let source = format!("{HELLO}CALL down\nSUB down\nCALL down\nENDSUB");
    for outcome in in_shell(&source, "ulimit -v 400000 && PROGRAM") {
        outcome.assert_fails(1, "at line 4; STOP.\n RecursionError: ");
        assert_eq!(outcome.stdout, "hello\n");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn exhausted_memory_keeps_earlier_output() {
    for hoarding in ["PUSH 1", "CONCAT IDA IDA IDA"] {
        let source = format!("{HELLO}NEW s\ns\nPOINT again\n{hoarding}\nJUMP again");
        for outcome in in_shell(&source, "ulimit -v 200000 && PROGRAM") {
            outcome.assert_fails(1, "at line 5; STOP.\n MemoryError: ");
            assert_eq!(outcome.stdout, "hello\n");
        }
    }
}

#[test]
fn an_integer_over_the_limit_fails_only_when_it_is_reached() {
    let source = format!("{HELLO}MATH POW ODA 7 99999999999");
    let outcome = Sandbox::with_main(source).run_in_every_mode(&["main.vtgo"]);
    outcome.assert_fails(1, "at line 2; STOP.\n MemoryError: ");
    assert_eq!(outcome.stdout, "hello\n");
}

#[test]
#[cfg(target_os = "linux")]
fn hello_world_runs_in_64_megabytes() {
    let [optimised, unoptimised, _] = in_shell(HELLO, "ulimit -v 64000 && PROGRAM");
    assert_eq!([optimised.success(), unoptimised.success()], ["hello\n"; 2]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_os_error() {
    for source in [HELLO, PRINTS_FOREVER] {
        for outcome in in_shell(source, "PROGRAM >/dev/full") {
            outcome.assert_fails(1, "STOP.\n OSError: ");
        }
    }
}

#[test]
fn a_closed_stream_is_an_os_error_however_the_program_is_run() {
    // The dump log's temporary file is opened while the stream's number is free.
    let logs = format!("MATH ADD LTM 9000 0\nLOOP\nENDLOOP\n{HELLO}DUMP LOGS");
    for (source, closing) in [(HELLO, ">&-"), (&logs, ">&-"), ("IN", "<&-")] {
        let sandbox = Sandbox::with_main(source);
        let run = sandbox.shell(&format!("\"$0\" run main.vtgo {closing}"));
        run.assert_fails(1, "STOP.\n OSError: ");
        for outcome in sandbox.shell_in_every_mode("main.vtgo", &format!("PROGRAM {closing}")) {
            assert_eq!(outcome, run);
        }
    }
}

#[test]
fn a_closed_stream_that_is_not_used_does_no_harm() {
    for outcome in in_shell("IMPORT amath", "PROGRAM <&- >&- 2>&-") {
        assert_eq!(outcome.success(), "");
    }
}

#[test]
fn a_closed_pipe_ends_the_program_silently() {
    for outcome in in_shell(PRINTS_FOREVER, "PROGRAM | head -n 1") {
        assert_eq!(outcome.success(), "more\n");
    }
}

#[test]
fn a_prompt_comes_before_the_answer_is_read() {
    let sandbox = Sandbox::with_main("IN \"> \"\nMATH MUL ODA IDA 2");
    for mode in Mode::ALL {
        let mut child = start(&sandbox, mode);
        expect_output(&mut child, "> ");
        child.stdin.as_mut().unwrap().write_all(b"21\n").unwrap();
        assert_eq!(Outcome::of_child(child).success(), "42\n");
    }
}

#[test]
fn ctrl_c_in_a_tight_loop_flushes_and_ends_by_the_signal() {
    for mode in Mode::ALL {
        // The dump file shows that the output is in the buffer, without flushing it.
        let sandbox = Sandbox::with_main(format!("{HELLO}DUMP LOGS\nPOINT spin\nJUMP spin"));
        let mut child = start(&sandbox, mode);
        while !sandbox.files().iter().any(|name| name.ends_with(".vtd")) {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::yield_now();
        }
        send_signal("INT", child.id());
        let Outcome { status, stdout, stderr } = Outcome::of_child(child);
        assert_eq!((status, &*stdout, &*stderr), (-libc::SIGINT, "hello\n", ""), "{mode:?}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_log_larger_than_memory_is_kept_whole() {
    let long_line = format!("CMP \"{}\" \"\"", "x".repeat(1000));
    let source = format!("MATH ADD LTM 80000 0\nLOOP\n{long_line}\nENDLOOP\nDUMP LOGS");
    let sandbox = Sandbox::with_main(source);
    sandbox.run(&["build", "main.vtgo"]).success();
    let lines = sandbox.shell("ulimit -v 64000 && ./main && wc -l <$(ls dump-*)").success();
    assert_eq!(lines.trim(), "160003");
}

#[test]
#[cfg(target_os = "linux")]
fn under_run_the_process_has_the_programs_name() {
    let sandbox = Sandbox::new().with("tools/ask.vtgo", "IN \"ready\"");
    let mut child = sandbox.vertigo(&["tools/ask.vtgo"]).stdin(Stdio::piped()).spawn().unwrap();
    expect_output(&mut child, "ready");
    let name = std::fs::read_to_string(format!("/proc/{}/comm", child.id())).unwrap();
    assert_eq!(name, "ask.vtgo\n");
    Outcome::of_child(child).assert_fails(1, "EOFError");
}

/// The pipe is full when the signal comes, so the program is in the middle of a flush.
#[test]
fn a_request_to_stop_cuts_no_value_short() {
    for (body, line) in [
        ("MATH ADD ODA 1234567 0", "1234567".to_owned()),
        ("MATH ADD ODA 0.125 0", "0.125".to_owned()),
        ("DUMP @", format!("{:?}", [100; 30_000])),
    ] {
        let sandbox = Sandbox::with_main(format!(
            "IMPORT array\nNEW s\ns\nARRAY FILL s 30000 100\nCONCAT ODA \"\" \"\"\n\
             MATH ADD LTM 100000000 0\nLOOP\n{body}\nENDLOOP"
        ));
        for mode in Mode::ALL {
            let mut child = start(&sandbox, mode);
            expect_output(&mut child, "\n");
            std::thread::sleep(std::time::Duration::from_millis(50));
            send_signal("INT", child.id());
            let Outcome { status, stdout, .. } = Outcome::of_child(child);
            assert_eq!(status, -libc::SIGINT);
            assert!(stdout.lines().all(|it| it == line), "{body} in {mode:?}");
        }
    }
}
