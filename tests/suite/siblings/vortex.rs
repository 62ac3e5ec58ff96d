//! What Vortex's conformance cases leave out.

use super::{Samples, refusals};
use crate::support::Outcome;

pub const SAMPLES: Samples = Samples {
    file: "main.vvm",
    greets: "; dialect: upstream\nMEMWRITE  0 104 233 ; hé\nPUSH 0\nJIZ  fin\nRET\nfin:\nPRINT 0 2\n",
    greeting: "héFinal stack: [0]\n",
    chatters: "MEMWRITE 0 121 10\nPRINT 0 2\nPUSH 0\nJIZ 1",
    hoards: "; dialect: upstream\nPUSH 1\nJNZ 0",
    instruction: "DUP\n",
    arguments: &[],
};

refusals! {
    unknown_instructions: "PSUH 1\nJMP end\nloop: DUP\n# note\nMUL\n\x1b[1mPOP";
    bad_operands: "PUSH\nPUSH 1 2\nPUSH 1.5\nADDS 2147483648\nPRINT 0, 5\nMEMWRITE 0\nPUSH −1";
    habits_from_other_languages: "PUSH 1 # one\nPUSH 'a'\nPRINT \"hi\"\nPUSH —1\nINC\nCMP\nCALL f";
    unknown_labels: "; dialect: upstraem\nagain:\nJNZ Again\nJIZ -1\nJIZ nowhere";
}

fn run(source: &str) -> Outcome {
    SAMPLES.sandbox(source).run_in_every_mode(&[SAMPLES.file])
}

#[test]
fn likely_mistakes_are_warned_of() {
    let outcome =
        SAMPLES.sandbox("a:\nADD 8\nJNZ a:\nadd:\nmy label:\na:\n").run(&["check", SAMPLES.file]);
    outcome.assert_fails(0, "so it is a label and not a `JNZ`");
    assert_eq!(outcome.stderr.matches("warning[").count(), 3);
    outcome.assert_fails(0, "`ADDS value` works with a constant");
    outcome.assert_fails(0, "the label `a` is defined again");
}

#[test]
fn the_option_overrides_the_comment() {
    let outcome = SAMPLES.sandbox(SAMPLES.greets).run(&["--dialect", "manual", SAMPLES.file]);
    assert_eq!(outcome.success(), "héFinal stack: []\n");
}

#[test]
fn a_label_of_digits_hides_that_number() {
    assert_eq!(run("PUSH 0\nJIZ 2\nPUSH 1\n2:\nPUSH 2").success(), "Final stack: [2]\n");
}

#[test]
fn a_store_below_memory_fails_only_with_a_value_to_store() {
    assert_eq!(run("MEMWRITES -1 2").success(), "Final stack: []\n");
    run("PUSH 1\nMEMWRITES -1 2").assert_fails(1, "at line 2; STOP.\n BAD_ADDRESS: ");
    run("MEMWRITES 5 -1").assert_fails(1, "at line 1; STOP.\n BAD_ADDRESS: ");
}
