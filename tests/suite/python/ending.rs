//! What modules have written survives the end of the program, whoever holds it.

use std::fs;

use super::{PY, sandbox};
use crate::support::{Mode, Outcome, PYTHON_LIBRARY, Sandbox, needs};

/// Leaves an unflushed file with each kind of holder.
const HOLDERS: &str = include_str!("checks/holders.py");

const FILES: [&str; 12] = [
    "global",
    "handler",
    "interrupt",
    "register",
    "added-register",
    "immutable",
    "setting",
    "stack",
    "added-stack",
    "helper",
    "finaliser",
    "c",
];

pub fn holders(ending: &str) -> Sandbox {
    sandbox(&format!("REG r\nNEW s\nIMPORT m\n{ending}"), &format!("{PY}{HOLDERS}"))
        .with("helper.py", "")
}

/// Removes the files too, so that the next run must write its own.
#[track_caller]
pub fn assert_nothing_lost(sandbox: &Sandbox, context: &str) {
    for name in FILES {
        assert_eq!(sandbox.read(name), "kept", "{name}, {context}");
        fs::remove_file(sandbox.path(name)).unwrap();
    }
    assert_eq!(sandbox.shell("gzip -d -c packed.gz && rm packed.gz").success(), "kept");
}

#[test]
fn every_holders_file_is_written_however_the_program_ends() {
    needs!(PYTHON_LIBRARY);
    for (ending, status) in [
        ("", 0),
        ("INT 0", 0),
        ("DROP", 1),
        ("PY \"1 / 0\"", 1),
        ("PY \"sys.exit(3)\"", 3),
        ("CALL f\nSUB f\nCALL f\nENDSUB", 1),
    ] {
        let sandbox = holders(ending);
        for mode in Mode::ALL {
            let outcome = Outcome::of(sandbox.vertigo(mode.words()).arg("main.vtgo"));
            assert_eq!(outcome.status, status, "{outcome:?}");
            assert!(!outcome.stderr.contains("Exception ignored"), "{outcome:?}");
            assert_nothing_lost(&sandbox, &format!("{ending:?} in {mode:?}"));
        }
    }
}

#[test]
fn a_file_that_only_a_failing_function_holds_is_written() {
    needs!(PYTHON_LIBRARY);
    for ending in ["1 / 0", "raise SystemExit(1)"] {
        let module = format!("def f():\n log = open('log', 'a')\n log.write('.')\n {ending}\n");
        for (program, call) in [("IMPORT m", "f()"), ("IMPORT m\nINT 2", "idt[2] = f")] {
            let sandbox = sandbox(program, &format!("{module}{call}"));
            assert_eq!(sandbox.run_in_every_mode(&["main.vtgo"]).status, 1);
            assert_eq!(sandbox.read("log"), "...");
        }
    }
}

#[test]
fn nothing_is_lost_when_the_reader_leaves_or_memory_runs_out() {
    needs!(PYTHON_LIBRARY);
    for (ending, script, complaint) in [
        ("POINT a\nCONCAT ODA \"x\" 1\nJUMP a", "PROGRAM | head -n 1", ""),
        ("PY \"while True: print(1)\"", "PROGRAM | head -n 1", ""),
        (
            "CONCAT IDA \"x\" 1\nPOINT a\nCONCAT IDA IDA IDA\nJUMP a",
            "ulimit -v 500000; PROGRAM",
            "MemoryError",
        ),
    ] {
        let sandbox = holders(ending);
        sandbox.run(&["build", "main.vtgo"]).success();
        for program in ["./main", "\"$0\" interpret main.vtgo"] {
            let Outcome { stderr, .. } = sandbox.shell(&script.replace("PROGRAM", program));
            assert!(stderr.contains(complaint), "{stderr}");
            assert_eq!(stderr.is_empty(), complaint.is_empty(), "{stderr}");
            assert_nothing_lost(&sandbox, ending);
        }
    }
}

#[test]
fn a_c_librarys_destructors_run() {
    needs!(PYTHON_LIBRARY, "cc");
    let library = "#include <unistd.h>\n\
                   __attribute__((destructor)) static void bye(void) { write(1, \"bye\", 3); }";
    let sandbox = sandbox("IMPORT m", "import ctypes\nctypes.CDLL('./bye.so')\nprint('hello')")
        .with("bye.c", library);
    sandbox.shell("cc -w -shared -fPIC -o bye.so bye.c").success();
    assert_eq!(sandbox.run_in_every_mode(&["main.vtgo"]).success(), "hello\nbye");
}
