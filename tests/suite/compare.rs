//! `vertigo compare`, against the interpreter and against scripts that stand in for another one.

use crate::support::{HELLO, Outcome, PYTHON_LIBRARY, Sandbox, needs};

const FAILS_ON_LINE_2: &str = "CONCAT ODA 1 2\nMATH DIV ODA 1 0";

fn against_script(source: &str, script: &str) -> Outcome {
    let sandbox = Sandbox::with_main(source).with("the other", script);
    sandbox.run(&["compare", "--against", "sh 'the other'", "main.vtgo"])
}

#[track_caller]
fn assert_differs(outcome: Outcome, report: &str) {
    assert_eq!((outcome.status, outcome.stdout.as_str()), (1, report));
}

#[test]
fn both_sides_get_the_input_the_arguments_and_the_options() {
    let sandbox = Sandbox::with_main("BRING sum\nCALL sum").with(
        "-far/sum.vtgo",
        "SUB sum\nMATH ADD LTM 30000 0\nLOOP\nIN \"\"\nMATH ADD LIN0 LIN0 IDA\nENDLOOP\n\
         MATH ADD ODA LIN0 0\nENDSUB",
    );
    let mut command =
        sandbox.vertigo(&["compare", "--dialect=upstream", "-L=-far", "main.vtgo", "-1"]);
    let report = Outcome::with_input(&mut command, "1000\n".repeat(30_000).as_bytes()).success();
    assert!(report.starts_with("Both print the same 8 bytes and end with status 0.\n"), "{report}");
    assert!(report.contains("\n  interpreted  ") && report.contains("\nSpeed-up: "), "{report}");
    assert_eq!(sandbox.files(), ["-far", "main.vtgo"]);
}

#[test]
fn endless_input_holds_nothing_up() {
    let sandbox = Sandbox::with_main("IN\nCONCAT ODA IDA IDA");
    let report = sandbox.shell("yes | \"$0\" compare main.vtgo").success();
    assert!(report.starts_with("Both print the same 3 bytes"), "{report}");
}

#[test]
fn an_error_on_the_other_sides_stdout_is_an_error() {
    let script =
        "printf '12\\nFile %s at line 2; STOP.\\n ZeroDivisionError: no\\n' \"$1\"; exit 1";
    let report = against_script(FAILS_ON_LINE_2, script).success();
    assert!(
        report.contains("3 bytes and end with status 1 (ZeroDivisionError at line 2)"),
        "{report}"
    );
}

#[test]
fn the_first_line_that_differs_is_shown() {
    assert_differs(
        against_script(&HELLO.repeat(3), "echo hello; echo 'hello '; echo bye"),
        "The output differs on line 2.\n  compiled        \"hello\\n\"\n  sh 'the other'  \"hello \\n\"\n",
    );
    assert_differs(
        against_script(HELLO, ""),
        "The output differs on line 1.\n  compiled        \"hello\\n\"\n  sh 'the other'  no more output\n",
    );
}

#[test]
fn a_different_status_is_shown_with_the_complaint() {
    assert_differs(
        against_script(HELLO, "echo hello; echo broken >&2; exit 3"),
        "The status differs.\n  compiled        status 0\n  sh 'the other'  status 3\n\
         The standard error of sh 'the other' ends with:\n  broken\n",
    );
}

#[test]
fn a_different_error_is_shown() {
    let script = "printf '12\\nFile %s at line 2; STOP.\\n TypeError: no\\n' \"$1\"; exit 1";
    assert_differs(
        against_script(FAILS_ON_LINE_2, script),
        "The error differs.\n  compiled        status 1 (ZeroDivisionError at line 2)\n  \
         sh 'the other'  status 1 (TypeError at line 2)\n\
         The error of compiled is:\n  ZeroDivisionError: cannot divide the integer 1 by the integer 0\n\
         The error of sh 'the other' is:\n  TypeError: no\n",
    );
}

#[test]
fn the_reason_for_a_failure_is_shown_wherever_it_was_written() {
    for script in [
        "printf 'File elsewhere.vtgo at line 1; STOP.\\n ImportError: no amath.py\\n'; exit 1",
        "echo Traceback; echo 'no amath.py'; exit 1",
        "echo 'no amath.py' >&2; echo 'giving up' >&2; exit 1",
    ] {
        let report = against_script(HELLO, script).stdout;
        assert!(report.contains("no amath.py"), "{report}");
    }
}

#[test]
fn a_command_that_cannot_run_is_named() {
    let sandbox = Sandbox::with_main(HELLO);
    let compare = |command| sandbox.run(&["compare", "--against", command, "main.vtgo"]);
    compare("./absent -x").assert_says("cannot run `./absent`: no such file or directory");
    compare("'open").assert_fails(2, "`--against` needs a command");
}

#[test]
fn a_source_that_can_be_read_only_once_is_refused() {
    let outcome = Sandbox::new().shell("echo 'MATH ADD ODA 1 1' | \"$0\" compare /dev/stdin");
    outcome.assert_says("cannot read `/dev/stdin` twice; save it as a file");
}

#[test]
fn both_runs_get_one_seed() {
    needs!(PYTHON_LIBRARY);
    let sandbox = Sandbox::with_main("IMPORT letters")
        .with("letters.py", "print(set('abcdefghijkl'))")
        .with("p.mangle", "load w, \"abcdefghijkl\"\nshuffle w");
    sandbox.run(&["compare", "p.mangle", "--n", "3"]).success();
    sandbox.run(&["compare", "main.vtgo"]).success();
    let against = "--against 'sh -c \"echo $VERTIGO_SEED\"'";
    let given = sandbox.shell(&format!("VERTIGO_SEED=-7 \"$0\" compare {against} p.mangle"));
    assert!(given.stdout.contains("\"-7\\n\""), "{given:?}");
}

#[test]
fn upstream_is_suggested_when_another_interpreter_differs_on_the_default_dialect() {
    let sandbox =
        Sandbox::with_main(HELLO).with("p.whl", "OUT \"a\"").with("p.vvm", "").with("p.mangle", "");
    let suggests = |words: &[&str]| {
        let outcome = Outcome::of(sandbox.vertigo(&["compare", "--against=echo"]).args(words));
        assert_eq!(outcome.status, 1, "{outcome:?}");
        outcome.stderr.contains("`--dialect upstream`")
    };
    for file in ["main.vtgo", "p.whl", "p.vvm"] {
        assert!(suggests(&[file]) && !suggests(&["--dialect=upstream", file]), "{file}");
    }
    assert!(!suggests(&["p.mangle"]));
}

/// Runs its arguments on a terminal, and answers once they have written a line of standard error
/// and a second has passed. Prints that line, their output, and how long they took in all.
#[cfg(all(target_os = "linux", not(feature = "portable-unix")))]
const SLOW_TYPIST: &str = "
import os, pty, subprocess, sys, time
keyboard, terminal = pty.openpty()
started = time.monotonic()
child = subprocess.Popen(sys.argv[1:], stdin=terminal, stderr=subprocess.PIPE)
note = child.stderr.readline()
os.write(1, note)
if note:
    time.sleep(1)
    os.write(keyboard, b'41\\n')
status = child.wait()
print(time.monotonic() - started)
sys.exit(status)";

#[test]
#[cfg(all(target_os = "linux", not(feature = "portable-unix")))]
fn a_wait_on_a_terminal_is_announced_and_left_out_of_the_times() {
    needs!(PYTHON_LIBRARY);
    let compare = |source| {
        let sandbox = Sandbox::with_main(source).with("idle.py", "");
        let words = ["-c", SLOW_TYPIST, crate::support::VERTIGO, "compare", "main.vtgo"];
        Outcome::of(sandbox.command("python3").args(words)).success()
    };
    for source in ["IN\nMATH ADD ODA IDA 1", "IMPORT idle\nIN\nMATH ADD ODA IDA 1"] {
        let report = compare(source);
        assert!(report.starts_with("note: waiting for the program's input"), "{report}");
        let seconds: Vec<f64> = report
            .split_whitespace()
            .filter(|it| it.trim_end_matches('.').contains('.'))
            .flat_map(str::parse)
            .collect();
        // However slow the machine is, the two runs and the wait do not overlap.
        let [compiled, interpreted, in_all] = seconds[..] else { panic!("{report}") };
        assert!(compiled + interpreted + 1.0 <= in_all, "{report}");
    }
    let report = compare("WAIT 10");
    assert!(report.starts_with("Both print the same"), "{report}");
}
