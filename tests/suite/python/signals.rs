//! Signals and threads, while Python runs and while the program does.

use std::io::{Read, Write};
use std::process::{Child, Stdio};
use std::thread;
use std::time::Duration;

use libc::{SIGINT, SIGTERM};

use super::ending::{assert_nothing_lost, holders};
use super::{PY, run, sandbox};
use crate::support::{Mode, Outcome, PYTHON_LIBRARY, Sandbox, needs, send_signal};

/// Tells the test to go on.
const READY: &str = "PY \"import os; os.write(2, b'!')\"";

const SPIN: &str = "POINT a\nJUMP a";

/// The program has passed [`READY`]. Its input stays open and empty.
fn start(sandbox: &Sandbox, mode: Mode) -> Child {
    let mut command = sandbox.vertigo(mode.words());
    let mut child = command.arg("main.vtgo").stdin(Stdio::piped()).spawn().unwrap();
    child.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    child
}

fn signalled(sandbox: &Sandbox, mode: Mode, signal: &str) -> Outcome {
    let mut child = start(sandbox, mode);
    let _input = child.stdin.take();
    thread::sleep(Duration::from_millis(100));
    send_signal(signal, child.id());
    Outcome::of_child(child)
}

#[track_caller]
fn assert_ends(sandbox: &Sandbox, signal: &str, status: i32, stdout: &str) {
    for mode in Mode::ALL {
        let expected = Outcome { status, stdout: stdout.into(), stderr: String::new() };
        assert_eq!(signalled(sandbox, mode, signal), expected, "{mode:?}");
    }
}

#[test]
fn modules_see_the_default_handlers_of_python() {
    needs!(PYTHON_LIBRARY);
    let module = "from signal import *\n\
                  print(getsignal(SIGINT) is default_int_handler, getsignal(SIGTERM) is SIG_DFL)";
    let sandbox = sandbox("IMPORT m", module);
    assert_eq!(sandbox.run_in_every_mode(&["main.vtgo"]).success(), "True True\n");
    let ignoring = sandbox.shell("trap '' INT TERM; \"$0\" interpret main.vtgo");
    assert_eq!(ignoring.success(), "False False\n");
}

#[test]
fn a_handler_that_is_put_back_acts_as_before() {
    needs!(PYTHON_LIBRARY);
    for (name, number) in [("INT", SIGINT), ("TERM", SIGTERM)] {
        let module = format!(
            "{PY}from signal import *\nsignal(SIG{name}, signal(SIG{name}, print))\nprint('kept')"
        );
        let sandbox = sandbox(&format!("IMPORT m\n{READY}\n{SPIN}"), &module);
        assert_ends(&sandbox, name, -number, "kept\n");
    }
}

#[test]
fn a_signals_handler_runs_while_the_program_waits() {
    needs!(PYTHON_LIBRARY);
    let module = format!("{PY}import signal, sys\nsignal.signal(15, lambda *_: sys.exit(7))");
    for wait in ["IN", "WAIT 100000", "PY \"input()\""] {
        assert_ends(&sandbox(&format!("IMPORT m\n{READY}\n{wait}"), &module), "TERM", 7, "");
    }
}

#[test]
fn a_wait_goes_on_after_a_signals_handler() {
    needs!(PYTHON_LIBRARY);
    let module = "import signal, time\nsignal.signal(signal.SIGALRM, lambda *_: print('rang'))\n\
                  start = time.monotonic()\nsignal.setitimer(signal.ITIMER_REAL, 0.05)\n\
                  idt[2] = lambda: print(time.monotonic() - start >= 0.3)";
    assert_eq!(run("IMPORT m\nWAIT 30\nINT 2", module).success(), "rang\nTrue\n");
}

#[test]
fn threads_run_while_the_program_waits() {
    needs!(PYTHON_LIBRARY);
    let module = "import os, threading, time\ndef later():\n time.sleep(0.1)\n print('thread')\n \
                  os.write(2, b'!')\nthreading.Thread(target=later).start()";
    let reading = sandbox("IMPORT m\nIN\nCONCAT ODA IDA \"\"", module);
    for mode in Mode::ALL {
        let mut child = start(&reading, mode);
        child.stdin.take().unwrap().write_all(b"typed\n").unwrap();
        assert_eq!(Outcome::of_child(child).success(), "thread\ntyped\n");
    }
    let outcome = run("IMPORT m\nWAIT 100\nCONCAT ODA \"waited\" \"\"", module);
    assert_eq!(outcome.stdout, "thread\nwaited\n");
}

#[test]
fn a_thread_that_awaits_input_holds_nothing_up() {
    needs!(PYTHON_LIBRARY);
    let module =
        format!("{PY}import threading\nthreading.Thread(target=input, daemon=True).start()");
    let sandbox = sandbox(&format!("IMPORT m\nWAIT 10\n{READY}"), &module);
    for mode in Mode::ALL {
        let mut child = start(&sandbox, mode);
        let _input = child.stdin.take();
        assert_eq!(Outcome::of_child(child).success(), "");
    }
}

#[test]
fn ctrl_c_runs_finally_blocks_and_then_ends_by_the_signal() {
    needs!(PYTHON_LIBRARY);
    for work in ["while True: pass", "time.sleep(1000)", "input()"] {
        let module = format!(
            "import atexit, os, time\natexit.register(print, 'bye')\ndef work():\n try:\n  \
             os.write(2, b'!')\n  {work}\n finally: print('finally')\nidt[2] = work"
        );
        assert_ends(&sandbox("IMPORT m\nINT 2", &module), "INT", -SIGINT, "finally\nbye\n");
    }
}

#[test]
fn a_module_can_catch_ctrl_c() {
    needs!(PYTHON_LIBRARY);
    let module = "import os, time\ntry:\n os.write(2, b'!')\n time.sleep(1000)\n\
                  except KeyboardInterrupt: print('caught')";
    let sandbox = sandbox("IMPORT m\nCONCAT ODA \"on\" \"\"", module);
    assert_ends(&sandbox, "INT", 0, "caught\non\n");
}

#[test]
fn ctrl_c_cuts_short_the_wait_for_a_thread_at_the_end() {
    needs!(PYTHON_LIBRARY);
    let module = "import os, threading, time\ndef linger():\n threading.main_thread().join()\n \
                  os.write(2, b'!')\n time.sleep(1000)\nthreading.Thread(target=linger).start()";
    let outcome = signalled(&sandbox("IMPORT m", module), Mode::Optimised, "INT");
    assert_eq!(outcome.status, -SIGINT, "{outcome:?}");
}

#[test]
fn ctrl_c_loses_no_file_whatever_the_program_is_doing() {
    needs!(PYTHON_LIBRARY);
    let allocating = "POINT a\nMATH POW IDA 7 5000\nJUMP a";
    for work in [SPIN, allocating, "POINT a\nHOLD\nJUMP a", "IN", "WAIT 100000"] {
        let sandbox = holders(&format!("{READY}\n{work}"));
        for mode in Mode::ALL {
            let Outcome { status, stderr, .. } = signalled(&sandbox, mode, "INT");
            assert_eq!((status, &*stderr), (-SIGINT, ""), "{work:?} in {mode:?}");
            assert_nothing_lost(&sandbox, &format!("{work:?} in {mode:?}"));
        }
    }
}

#[test]
fn ctrl_c_does_not_wait_for_ever_on_a_stalled_reader() {
    needs!(PYTHON_LIBRARY);
    for work in ["PY \"while True: print(1)\"", "POINT a\nCONCAT ODA \"x\" 1\nJUMP a"] {
        let sandbox = sandbox(&format!("IMPORT m\n{READY}\n{work}"), PY);
        let mut child = start(&sandbox, Mode::Optimised);
        let _unread = child.stdout.take();
        thread::sleep(Duration::from_millis(500));
        send_signal("INT", child.id());
        assert_eq!(Outcome::of_child(child).status, -SIGINT);
    }
}
