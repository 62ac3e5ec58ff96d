//! The calls that a run-time error lists, which inlining must not change.

use crate::support::{PYTHON_LIBRARY, Sandbox, needs};

fn calls_of(sandbox: &Sandbox) -> Vec<String> {
    let outcome = sandbox.run_in_every_mode(&["main.vtgo", "0"]);
    assert_eq!(outcome.status, 1);
    outcome.stderr.lines().skip(2).map(|line| line.trim().to_owned()).collect()
}

#[test]
fn calls_are_listed_across_libraries_with_the_latest_first() {
    let main =
        "BRING lib\nSUB outer\nCALL divide\nENDSUB\nMATH ADD LTM 3 0\nLOOP\nCALL outer\nENDLOOP";
    let sandbox =
        Sandbox::with_main(main).with("lib.vtgo", "SUB divide\nMATH DIV ODA CLI LIN0\nENDSUB");
    let expected = ["in `divide`, called from main.vtgo:3", "in `outer`, called from main.vtgo:7"];
    assert_eq!(calls_of(&sandbox), expected);
}

#[test]
fn a_call_that_has_returned_is_not_listed() {
    let sandbox = Sandbox::with_main("SUB idle\nENDSUB\nCALL idle\nMATH DIV ODA 1 LIN0");
    assert_eq!(calls_of(&sandbox), [""; 0]);
}

#[test]
fn endless_recursion_is_folded() {
    let sandbox = Sandbox::with_main("SUB a\nCALL b\nENDSUB\nSUB b\nCALL a\nENDSUB\nCALL a");
    let expected = [
        "in `b`, called from main.vtgo:2",
        "in `a`, called from main.vtgo:5",
        "... those 2 calls repeat 524286 more times",
        "in `b`, called from main.vtgo:2",
        "in `a`, called from main.vtgo:7",
    ];
    assert_eq!(calls_of(&sandbox), expected);
}

#[test]
fn a_failing_base_case_lists_every_level() {
    let source = "SUB down\nMATH MINUS LTM LTM 1\nMATH DIV IDA 1 LTM\nCMP LTM -5\nJUMPLT end\n\
                  CALL down\nPOINT end\nENDSUB\nMATH ADD LTM LIN0 11\nCALL down";
    let expected = [
        "in `down`, called from main.vtgo:6",
        "... that call repeats 9 more times",
        "in `down`, called from main.vtgo:10",
    ];
    assert_eq!(calls_of(&Sandbox::with_main(source)), expected);
}

#[test]
fn importing_python_changes_no_list() {
    needs!(PYTHON_LIBRARY);
    let source = "IMPORT m\nSUB f\nMATH DIV ODA 1 LIN0\nFAIL\nENDSUB\nCALL f";
    let sandbox = Sandbox::with_main(source).with("m.py", "instruction_handlers['FAIL'] = int");
    assert_eq!(calls_of(&sandbox), ["in `f`, called from main.vtgo:6"]);
    for level in ["-O0", "-O2"] {
        let stderr = sandbox.run(&["run", level, "main.vtgo", "1"]).stderr;
        assert_eq!(stderr.matches("in `f`, called from main.vtgo:6").count(), 1, "{stderr}");
    }
}
