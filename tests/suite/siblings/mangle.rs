//! What Mangle's conformance cases leave out.

use std::io::{Read, Write};
use std::process::Stdio;

use super::{Samples, refusals};
use crate::support::{Mode, Outcome};

pub const SAMPLES: Samples = Samples {
    file: "main.mangle",
    greets: "start:  load w,  \"HÉ#€\" # greets\ninsert  w, 0, '¡'\n",
    greeting: "T ¡hé#€\n",
    chatters: "again: debug \"y\"\njmp again",
    hoards: "# grows\nagain: call again",
    instruction: "ret\n",
    arguments: &["--n", "1", "--stack-depth", "999999999999"],
};

refusals! {
    malformed_lines: "load w in\nload w,\nload w, \"open\nload i0, 'ab'\ndebug \"a\\n\"\n2nd: halt\n\
        inc i0 ; note\nload w, “curly”\nload i0, 1.5";
    malformed_maps: "load ta, {}\nload ta, {a 1}\nload ta, {a: 0.1234567}\nload ta, {a: 1\n\
        load ta, {a: 999999999999, b: 1}";
    wrong_instructions: "revrse w\nLOAD w, in\nmov i0, 1\nreverse w, 1\nload in, i10\neq s0, 'a'\njmp 3";
    unknown_operands: "inc i10\nload i0, w.size\nload W, in\nlog @words\nload w, hello\njmp unreported";
    habits_from_other_languages: "inc c // next\ni0 = 5\nload i0, —1\nload total, 0\nload i0, \"a\"\n\
        log w[0]\nlog len(w)\njmp end:\ncmp c, 1\ngoto end";
    a_label_defined_twice: "again: inc c\nagain: inc r";
    an_undefined_label: "finish: jmp_ok finsh";
}

/// The outcome on which all modes agree.
fn run(source: &str, options: &[&str], input: &[u8]) -> Outcome {
    let sandbox = SAMPLES.sandbox(source);
    let [optimised, unoptimised, interpreted] = Mode::ALL.map(|mode| {
        Outcome::with_input(sandbox.vertigo(mode.words()).arg(SAMPLES.file).args(options), input)
    });
    assert_eq!([&optimised, &unoptimised], [&interpreted; 2]);
    interpreted
}

#[test]
fn a_trace_has_a_row_for_each_instruction_that_runs() {
    let source = "load w, in\ncomment \"Why\"\ncall turn\neq w.len, 9\njmp_ok turn\ndelete w, 3\nhalt\n\
        turn: swap w, 0, w.li  # not shown\nlog w\nret";
    let outcome = run(source, &["--trace", "--explain", "--quiet"], "Héllo\nno\n".as_bytes());
    assert_eq!(outcome.status, 1);
    insta::assert_snapshot!(outcome.stdout + &outcome.stderr);
}

#[test]
fn help_and_usage_errors_run_no_word() {
    let source = "debug \"ran\"";
    assert!(run(source, &["--help"], b"a\n").success().starts_with("Usage: main [OPTION]..."));
    for (options, complaint) in [
        (&["--loud"][..], "unknown option `--loud`"),
        (&["-i10", "1"], "unknown option `-i10`"),
        (&["word"], "words go on standard input"),
        (&["--n"], "`--n` needs a value"),
        (&["--n", "-0"], "`--n` takes a whole number"),
        (&["-i0", "+1"], "`-i0` takes an integer"),
    ] {
        let outcome = run(source, options, b"a\n");
        outcome.assert_fails(2, complaint);
        assert_eq!(outcome.stdout, "");
    }
}

#[test]
fn a_word_is_answered_before_the_next_is_read() {
    let sandbox = SAMPLES.sandbox("load w, in\nreverse w");
    for mode in Mode::ALL {
        let mut command = sandbox.vertigo(mode.words());
        let mut child = command.arg(SAMPLES.file).stdin(Stdio::piped()).spawn().unwrap();
        child.stdin.as_mut().unwrap().write_all(b"Star\n").unwrap();
        let mut answer = [0; 7];
        child.stdout.as_mut().unwrap().read_exact(&mut answer).unwrap();
        assert_eq!((&answer, Outcome::of_child(child).success()), (b"T Rats\n", String::new()));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn input_larger_than_memory_is_streamed() {
    let sandbox =
        SAMPLES.sandbox("load w, in\nload m0, w\nload ta, w\nload s0, w\ncomment \"seen\"");
    sandbox.run(&["build", SAMPLES.file]).success();
    let script =
        "ulimit -v 32000 && yes Abcdefghijklmnopqrs | head -n 3000000 | ./main --explain | wc -l";
    assert_eq!(sandbox.shell(script).stdout.trim(), "6000000");
}

#[test]
fn an_unseeded_generator_differs_from_run_to_run() {
    let sandbox = SAMPLES.sandbox("log r\nlog r");
    let [first, second] = [(); 2].map(|()| sandbox.run(&SAMPLES.words(&[])).success());
    assert_ne!(first, second);
}
