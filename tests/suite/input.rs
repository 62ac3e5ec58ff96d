//! Input and arguments as people save and type them, and `VERTIGO_SEED`.

use crate::support::{Outcome, Sandbox};

const ECHO_WORD: &str = "load w, in\n";
const REVERSE_WORD: &str = "load w, in\nreverse w\n";

/// Each prints its first two lines of input. The last field is what it prints for `é€` and `41`.
const READERS: [(&str, &str, &str); 3] = [
    ("main.vtgo", "IN\nCONCAT ODA IDA $IDA\nIN\nMATH ADD ODA IDA 1\n", "é€2\n42\n"),
    ("main.whl", "NEWV 0\nINP\nOUT\nINP\nADD 1\nOUT\n", "é€ \n42 \n"),
    ("main.mangle", ECHO_WORD, "T é€\nT 41\n"),
];

/// The outcome on which all modes agree, of a script in which `PROGRAM` runs `file`.
#[track_caller]
fn agreed(sandbox: &Sandbox, file: &str, script: &str) -> Outcome {
    let [optimised, unoptimised, interpreted] = sandbox.shell_in_every_mode(file, script);
    assert_eq!([&optimised, &unoptimised], [&interpreted; 2]);
    interpreted
}

#[track_caller]
fn mangle(source: &str, input: &[u8], options: &str) -> Outcome {
    let sandbox = Sandbox::new().with("main.mangle", source).with("words", input);
    agreed(&sandbox, "main.mangle", &format!("PROGRAM {options} <words"))
}

#[test]
fn every_way_of_saving_reads_as_the_clean_one_in_any_locale() {
    let mut inputs: Vec<Vec<u8>> = vec!["\u{feff}é€\r\n\u{feff}41".into()];
    for ending in ["\n", "\r\n", "\r"] {
        let text = format!("é€{ending}41{ending}");
        let marked = format!("\u{feff}{text}");
        inputs.push(marked.encode_utf16().flat_map(u16::to_le_bytes).collect());
        inputs.push(marked.encode_utf16().flat_map(u16::to_be_bytes).collect());
        inputs.extend([text.into(), marked.into()]);
    }
    for (file, source, output) in READERS {
        let mut sandbox = Sandbox::new().with(file, source);
        for (index, input) in inputs.iter().enumerate() {
            sandbox = sandbox.with(&format!("inputs/{index}"), input);
        }
        let outcome = agreed(&sandbox, file, "for it in inputs/*; do LC_ALL=C PROGRAM <$it; done");
        assert_eq!(outcome.success(), output.repeat(inputs.len()), "{file}");
    }
}

#[test]
fn windows_1252_is_read_in_every_language() {
    for (file, source, output) in READERS {
        let sandbox = Sandbox::new().with(file, source).with("input", b"\xe9\x80\r\n41\r\n");
        let outcome = agreed(&sandbox, file, "PROGRAM <input");
        outcome.assert_fails(0, "line 1 of the input is not UTF-8");
        assert_eq!(outcome.stdout, output);
    }
}

#[test]
fn only_the_first_guess_gets_a_warning() {
    let Outcome { status, stdout, stderr } = mangle(ECHO_WORD, b"\xc3\xa9\n\xd1u\n\xfeorn\n", "");
    assert_eq!((status, &*stdout), (0, "T é\nT Ñu\nT þorn\n"));
    assert_eq!(stderr, "warning: line 2 of the input is not UTF-8, and is read as Windows-1252\n");
}

#[test]
fn an_argument_may_be_windows_1252() {
    let arguments = r#"-s0 "$(printf 'caf\351')""#;
    let sandbox = Sandbox::with_main("CONCAT ODA LIN1 $LIN1");
    let vertigo = agreed(&sandbox, "main.vtgo", &format!("PROGRAM {arguments}"));
    let mangle = mangle("load w, s0", b"\n", arguments);
    for (outcome, output) in [(vertigo, "café4\n"), (mangle, "T café\n")] {
        outcome.assert_fails(0, "warning: argument 2 is not UTF-8, and is read as Windows-1252\n");
        assert_eq!(outcome.stdout, output);
    }
}

#[test]
fn a_lone_cr_is_text_among_lfs() {
    assert_eq!(mangle(REVERSE_WORD, b"a\rb\ncd\n", "").success(), "T b\ra\nT dc\n");
}

#[test]
fn a_word_is_trimmed_and_its_accents_are_joined() {
    let words = "cafe\u{301}\n\u{a0}N\u{303}u\u{308}\u{304}\u{3000}\nq\u{301}\n";
    let reversed = mangle(REVERSE_WORD, words.as_bytes(), "").success();
    assert_eq!(reversed, "T éfac\nT Ǖñ\nT \u{301}q\n");
    let capitals = mangle(ECHO_WORD, "I\u{307}E\u{301}a\n".as_bytes(), "");
    assert_eq!(capitals.success(), "T İÉa\n");
    let from_option = mangle("load w, s0\nreverse w", b"\n", "-s0 ' ne\u{301}\u{a0}'");
    assert_eq!(from_option.success(), "T én\n");
}

#[test]
fn a_mark_that_the_program_holds_stays_apart() {
    let source = format!("load s0, \"\u{301}\"\n{REVERSE_WORD}");
    let outcome = mangle(&source, "e\u{301}n\u{303}\n".as_bytes(), "");
    assert_eq!(outcome.success(), "T ñ\u{301}e\n");
}

#[test]
fn a_seed_in_the_environment_makes_a_run_repeatable() {
    let source = "load w, \"abcdefghijklmnopqrstuvwxyz\"\nshuffle w";
    let sandbox = Sandbox::new().with("main.mangle", source);
    let script = "for it in 7 -7; do VERTIGO_SEED=$it PROGRAM --n 2; done";
    let words = agreed(&sandbox, "main.mangle", script).success();
    assert_eq!(std::collections::HashSet::<_>::from_iter(words.lines()).len(), 4, "{words}");

    let [first, second] = [(); 2].map(|()| sandbox.shell("VERTIGO_SEED=seven ./fast --n 1"));
    first.assert_fails(0, "warning: VERTIGO_SEED is not an integer");
    assert_ne!(first.stdout, second.stdout);
}
