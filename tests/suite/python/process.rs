//! Python's part in a program's streams, errors and end.

use super::{PY, run, sandbox};
use crate::support::{HELLO, Mode, PYTHON_LIBRARY, Sandbox, needs};

#[test]
fn input_and_output_stay_in_order_on_pipes() {
    needs!(PYTHON_LIBRARY);
    let program = "IMPORT m\nPY \"print(input('1? '))\"\nIN \"2? \"\nCONCAT ODA IDA \"!\"\n\
                   PY \"import sys; sys.stdout.buffer.write(b'3: '); print(sys.stdin.read())\"";
    let sandbox = sandbox(program, PY);
    for mode in Mode::ALL {
        let words = mode.words().join(" ");
        let script =
            format!("printf 'caf\\303\\251\\r\\nb\\nc\\nd' | \"$0\" {words} main.vtgo | cat");
        assert_eq!(sandbox.shell(&script).success(), "1? café\n2? b!\n3: c\nd\n");
    }
}

#[test]
fn a_child_process_prints_after_what_came_before() {
    needs!(PYTHON_LIBRARY);
    let module =
        "import os, subprocess\nos.system('echo 1')\nprint(2)\nsubprocess.run(['echo', '3'])";
    assert_eq!(run(&format!("{HELLO}IMPORT m"), module).success(), "hello\n1\n2\n3\n");
}

#[test]
fn a_chained_traceback_has_only_the_modules_frames() {
    needs!(PYTHON_LIBRARY);
    let outcome = run("IMPORT m", "try: stacks['none']\nexcept KeyError: raise OSError('so')");
    outcome.assert_fails(1, "KeyError: 'none'\n\nDuring handling of the above exception");
    assert_eq!(outcome.stderr.matches("  File ").count(), 2, "{outcome:?}");
}

#[test]
fn a_closed_pipe_ends_a_printing_handler_silently() {
    needs!(PYTHON_LIBRARY);
    let sandbox = sandbox("IMPORT m", "while True: print('more')");
    assert_eq!(sandbox.shell("\"$0\" run main.vtgo | head -n 1").success(), "more\n");
}

#[test]
fn an_executable_shows_a_traceback_with_its_module_gone() {
    needs!(PYTHON_LIBRARY);
    let module = "class Refusal(Exception): pass\ndef refuse():\n    raise Refusal('not today')\n\
                  idt[2] = refuse";
    let sandbox = sandbox("IMPORT m\nINT 2", module);
    sandbox.run(&["build", "main.vtgo"]).success();
    let outcome = sandbox.shell("rm m.py && ./main");
    assert_eq!(outcome.status, 1);
    assert_eq!(
        outcome.stderr,
        "File main.vtgo at line 2; STOP.\n Refusal: not today\nTraceback (most recent call last):\n  \
         File \"m.py\", line 3, in refuse\n    raise Refusal('not today')\nvertigo_m.Refusal: not today\n"
    );
    assert_eq!(sandbox.files(), ["main", "main.vtgo"]);
}

#[test]
fn a_module_that_is_not_python_fails_when_it_is_imported() {
    needs!(PYTHON_LIBRARY);
    let outcome = run(&format!("{HELLO}IMPORT m"), "x = 1\ndef (");
    outcome.assert_fails(1, "at line 2; STOP.\n ImportError: m.py failed to load: SyntaxError");
    assert!(outcome.stderr.contains("File \"m.py\", line 2"), "{outcome:?}");
    assert_eq!(outcome.stdout, "hello\n");
}

#[test]
fn a_module_runs_each_time_its_line_is_reached() {
    needs!(PYTHON_LIBRARY);
    let program = "MATH ADD LTM 2 0\nLOOP\nIMPORT m\nENDLOOP";
    assert_eq!(run(program, "print(registers['CLI'])").success(), "1\n2\n");
}

#[test]
fn python_is_shut_down_however_the_program_ends() {
    needs!(PYTHON_LIBRARY);
    let module = format!(
        "{PY}import atexit, sys\natexit.register(print, 'bye')\n\
         log = open('log', 'a')\nlog.write('.')"
    );
    for (ending, status) in [("", 0), ("DROP", 1), ("PY \"1 / 0\"", 1), ("PY \"sys.exit(3)\"", 3)] {
        let sandbox = sandbox(&format!("IMPORT m\n{ending}"), &module);
        let outcome = sandbox.run_in_every_mode(&["main.vtgo"]);
        assert_eq!((outcome.status, &*outcome.stdout), (status, "bye\n"), "{outcome:?}");
        assert_eq!(sandbox.read("log"), "...");
    }
    run("IMPORT m", "raise SystemExit('a reason')").assert_fails(1, "a reason\n");
}

#[test]
fn building_and_checking_neither_run_nor_replace_a_module() {
    needs!(PYTHON_LIBRARY);
    let sandbox = sandbox("IMPORT m", "open('ran', 'w')");
    sandbox.run(&["check", "main.vtgo"]).success();
    sandbox.run(&["build", "main.vtgo"]).success();
    sandbox.run(&["build", "main.vtgo", "-o", "m.py"]).assert_fails(1, "would replace a source");
    assert_eq!(sandbox.files(), ["m.py", "main", "main.vtgo"]);
}

#[test]
fn only_a_program_that_imports_a_python_file_carries_the_bridge() {
    needs!(PYTHON_LIBRARY);
    let carries_bridge = |sandbox: Sandbox| {
        sandbox.run(&["build", "main.vtgo"]).success();
        sandbox.shell("grep -q -e Py_InitializeEx -e dlopen main").status == 0
    };
    assert!(carries_bridge(sandbox("IMPORT m", "")));
    assert!(!carries_bridge(sandbox("IMPORT amath\nOPS EQUAL ODA LIN0 +pi\nDUMP", "")));
}

#[test]
fn the_files_that_a_module_imports_from_beside_it_are_built_in() {
    needs!(PYTHON_LIBRARY);
    let module = "import math, helper\nfrom kit import tool\nprint(helper.N + tool.N + math.isqrt(16))\n\
                  idt[2] = helper.fail";
    let sandbox = Sandbox::with_main("IMPORT m\nINT 2")
        .with("libs/m.py", module)
        .with("libs/math.py", "raise SystemExit('the standard module comes first')")
        .with("libs/helper.py", "N = 100\ndef fail():\n    raise KeyError(N)")
        .with("libs/deeper.py", "N = 20")
        .with("libs/unused.py", "'never built in'")
        .with("libs/kit/__init__.py", "")
        .with("libs/kit/tool.py", "from .parts import N")
        .with("libs/kit/parts/__init__.py", "from deeper import N");
    let outcome = sandbox.run_in_every_mode(&["main.vtgo"]);
    assert_eq!(outcome.stdout, "124\n");
    outcome.assert_fails(1, "helper.py\", line 3, in fail\n    raise KeyError(N)");

    sandbox.run(&["build", "main.vtgo"]).success();
    assert_eq!(sandbox.shell("rm -r libs && ./main"), outcome);
    assert_eq!(sandbox.shell("grep -q 'never built in' main").status, 1);
}

#[test]
fn a_seed_in_the_environment_seeds_the_random_module() {
    needs!(PYTHON_LIBRARY);
    let draw = "import random\nprint(random.random())";
    let sandbox =
        sandbox("IMPORT m", draw).with("seeded.py", draw.replace('\n', "\nrandom.seed(7)\n"));
    let expected = sandbox.shell("${VERTIGO_PYTHON:-python3} seeded.py").success();
    for outcome in sandbox.shell_in_every_mode("main.vtgo", "VERTIGO_SEED=7 PROGRAM") {
        assert_eq!(outcome.success(), expected);
    }
    assert_ne!(sandbox.shell("./fast").success(), sandbox.shell("./fast").success());
}
