//! What Rotawheel's conformance cases leave out.

use std::io::{Read, Write};
use std::process::Stdio;

use super::{Samples, refusals};
use crate::support::{Mode, Outcome};

pub const SAMPLES: Samples = Samples {
    file: "main.whl",
    greets: "; dialect: upstream\nNEWV  7\nNEWV 2\nOUT \"hé; €\" ; greets\nDIV  0\nOUT\n",
    greeting: "hé; €\n3.5 \n",
    chatters: "OUT \"y\"\nJMP 1",
    hoards: "; grows\nNEWV 1\nJMP 1",
    instruction: "RET\n",
    arguments: &[],
};

refusals! {
    unknown_instructions: "newv 1\nMOVW 2\nloop:\nPUSH 1\n\"text\"";
    bad_operands: "NEWV\nNEWV 1 2\nOUT hello\nADD 0 %\nDEF f\nCMP 9223372036854775808\nCALL f, 1";
    habits_from_other_languages:
        "NEWV 1 # one\nNEWV 1, 2\nNEWV —1\nOUT \"say \\\"hi\\\"\"\nOUT 5\nJMP top\nINPUT\nHALT";
    bad_strings: "OUT \"open\nOUT “curly”\nERRH \"DIVISION_BY_ZERO\" 1\nERRH \"oops\"";
}

fn run(source: &str) -> Outcome {
    SAMPLES.sandbox(source).run_in_every_mode(&[SAMPLES.file])
}

#[test]
fn calls_nest_a_million_deep() {
    let count_down = "DEF down 1\nCMP\nJIZ -5\nSUB 1\nADDARG\nCALL down %\nADD 1\nRET";
    let source = format!("{count_down}\nNEWV 1000000\nADDARG\nCALL down %\nOUT");
    assert_eq!(run(&source).success(), "1000000 \n");
}

#[test]
fn runaway_recursion_is_an_error_that_no_handler_catches() {
    let outcome = run("OUT \"before\"\nDEF f 0\nCALL f\nERRH\nRET\nCALL f");
    outcome.assert_fails(1, "at line 3; STOP.\n RecursionError: ");
    assert_eq!(outcome.stdout, "before\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_queue_that_never_empties_keeps_its_order_in_constant_memory() {
    let source = "; dialect: upstream\nNEWV 0\nNEWV 0\nADDARG\nADDARG\n\
        ADD 1\nADDARG\nMOVVW 1\nADD 1 %\nMOVVW 1\nCMP 9999999\nJIZ 6\nARGVIEW";
    let sandbox = SAMPLES.sandbox(source);
    sandbox.run(&["build", SAMPLES.file]).success();
    assert_eq!(sandbox.shell("ulimit -v 64000 && ./main").success(), "9999999 10000000 \n\n");
}

#[test]
fn a_function_runs_in_the_direction_of_its_call() {
    let source = "JMP -7\nRET\nOUT \"above\"\nDEF f 0\nOUT \"below\"\nRET\nRET\nCALL f\nWHLDIRC -1";
    assert_eq!(run(source).success(), "below\nabove\n");
}

#[test]
fn the_drawings_show_everything_and_mark_the_cursor() {
    let drawn = run("DBGPRINTV\nNEWV 1\nNEWV \"two\"\nNEWV 3\nMOVVW 1\nDBGPRINTV\nDBGPRINTC");
    insta::assert_snapshot!(drawn.success());
}

#[test]
fn a_prompt_comes_before_the_answer_is_read() {
    let sandbox = SAMPLES.sandbox("NEWV 0\nINP \"?\"\nMUL 2\nOUT");
    for mode in Mode::ALL {
        let mut command = sandbox.vertigo(&SAMPLES.words(mode.words()));
        let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0; 2]).unwrap();
        child.stdin.as_mut().unwrap().write_all(b"\xef\xbb\xbf 21\r\n").unwrap();
        assert_eq!(Outcome::of_child(child).success(), "42 \n");
    }
}
