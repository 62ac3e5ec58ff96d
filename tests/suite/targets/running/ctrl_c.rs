//! Ctrl-C, which Wine makes from SIGINT.

use std::io::Read;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

use super::foreign::{ENDED_BY_CTRL_C, Foreign, expect_output};
use crate::support::{HELLO, Outcome, Sandbox, send_signal};

const SPIN: &str = "POINT a\nJUMP a";

/// `INT 2` tells the test to go on. The input becomes a pipe of Windows' own, since Wine cannot say
/// whether one of Linux's is empty.
const PREPARE: &str = "import atexit, os, time\nidt[2] = lambda: os.write(2, b'!')\n\
                       atexit.register(print, 'bye')\nos.dup2(os.pipe()[0], 0)\n";

/// Its input stays open and empty.
fn start(mut command: Command) -> Child {
    command.stdin(Stdio::piped()).spawn().unwrap()
}

fn interrupt(mut child: Child) -> Outcome {
    let _input = child.stdin.take();
    // The outcome is the same either way, but this lets the program get to what is being tried.
    thread::sleep(Duration::from_millis(100));
    send_signal("INT", child.id());
    Outcome::of_child(child)
}

/// Interrupts it once it has written to standard error.
fn interrupt_when_ready(command: Command) -> Outcome {
    let mut child = start(command);
    let mut sign = [0];
    child.stderr.as_mut().unwrap().read_exact(&mut sign).unwrap();
    let outcome = interrupt(child);
    assert_eq!(sign, *b"!", "{outcome:?}");
    outcome
}

fn ending(status: i32, stdout: &str) -> Outcome {
    Outcome { status, stdout: stdout.into(), stderr: String::new() }
}

#[test]
fn what_was_printed_is_written_whatever_the_program_is_doing() {
    for foreign in Foreign::all() {
        for work in [SPIN, "IN", "WAIT 100000"] {
            // The dump file shows that the output is in the buffer, without flushing it.
            let sandbox = Sandbox::with_main(format!("{HELLO}DUMP LOGS\n{work}"));
            let mut child = start(foreign.built(&sandbox));
            while !sandbox.files().iter().any(|name| name.ends_with(".vtd")) {
                assert_eq!(child.try_wait().unwrap(), None);
                thread::sleep(Duration::from_millis(5));
            }
            let expected = ending(foreign.status_for(libc::SIGINT), "hello\n");
            assert_eq!(interrupt(child), expected, "{work:?} on {}", foreign.triple);
        }
    }
}

#[test]
fn a_program_that_is_printing_writes_each_line_once() {
    let sandbox = Sandbox::with_main("MATH ADD LTM 1e18 0\nLOOP\nMATH ADD ODA CLI 0\nENDLOOP");
    for foreign in Foreign::all() {
        let mut child = start(foreign.built(&sandbox));
        expect_output(&mut child, "1\n");
        let Outcome { status, stdout, stderr } = interrupt(child);
        assert_eq!((status, &*stderr), (foreign.status_for(libc::SIGINT), ""));
        let (whole_lines, _) = stdout.rsplit_once('\n').unwrap();
        assert!(whole_lines.lines().zip(2..).all(|(line, number)| line.parse() == Ok(number)));
    }
}

#[test]
fn a_stalled_reader_is_not_waited_for() {
    let sandbox = Sandbox::with_main(format!("POINT again\n{HELLO}JUMP again"));
    for foreign in Foreign::all() {
        let mut child = start(foreign.built(&sandbox));
        expect_output(&mut child, "hello\n");
        let _unread = child.stdout.take();
        assert_eq!(interrupt(child), ending(foreign.status_for(libc::SIGINT), ""));
    }
}

#[test]
fn python_is_shut_down_whatever_the_program_is_doing() {
    let Some(wine) = Foreign::windows_with_python() else { return };
    let module = format!("{PREPARE}log = open('log', 'w')\nlog.write('kept')\nidt[3] = int");
    let allocating = "POINT a\nMATH POW IDA 7 5000\nJUMP a";
    let on_a_fiber = "CALL f\nSUB f\nCMP 0 LIN0\nJUMPEQ a\nCALL f\nPOINT a\nJUMP a\nENDSUB";
    for work in [SPIN, allocating, on_a_fiber, "POINT a\nINT 3\nJUMP a", "IN", "WAIT 100000"] {
        let source = format!("{HELLO}IMPORT m\nINT 2\n{work}");
        let sandbox = Sandbox::with_main(source).with("m.py", &module);
        let mut run = wine.built(&sandbox);
        run.arg("0");
        assert_eq!(interrupt_when_ready(run), ending(ENDED_BY_CTRL_C, "hello\nbye\n"), "{work:?}");
        assert_eq!(sandbox.read("log"), "kept", "{work:?}");
    }
}

#[test]
fn python_runs_its_finally_blocks() {
    let Some(wine) = Foreign::windows_with_python() else { return };
    for work in ["while True: pass", "time.sleep(1000)", "input()"] {
        let module = format!("{PREPARE}try:\n idt[2]()\n {work}\nfinally: print('finally')");
        let sandbox = Sandbox::with_main("IMPORT m").with("m.py", module);
        let outcome = interrupt_when_ready(wine.built(&sandbox));
        assert_eq!(outcome, ending(ENDED_BY_CTRL_C, "finally\nbye\n"), "{work}");
    }
}

#[test]
fn a_module_can_catch_or_handle_it() {
    let Some(wine) = Foreign::windows_with_python() else { return };
    let catch = "try:\n idt[2]()\n time.sleep(1000)\nexcept KeyboardInterrupt: print('caught')";
    let handle = "import signal, sys\nsignal.signal(signal.SIGINT, lambda *_: sys.exit(7))";
    for (module, rest, expected) in [
        (catch, "WAIT 5\nCONCAT ODA \"on\" \"\"", ending(0, "caught\non\nbye\n")),
        (handle, "INT 2\nIN", ending(7, "bye\n")),
    ] {
        let sandbox = Sandbox::with_main(format!("IMPORT m\n{rest}"))
            .with("m.py", [PREPARE, module].concat());
        assert_eq!(interrupt_when_ready(wine.built(&sandbox)), expected);
    }
}
