//! What a refused program is told. Each snapshot holds the source and its messages together.
//!
//! `INSTA_UPDATE=always cargo test diagnostics` rewrites them.

use crate::support::{Outcome, Sandbox};

/// Checks the first of `files`.
pub fn report(files: &[(&str, &str)]) -> String {
    let sandbox = files.iter().fold(Sandbox::new(), |it, (name, text)| it.with(name, text));
    let outcome = sandbox.run(&["check", files[0].0]);
    assert_eq!((outcome.status, outcome.stdout.as_str()), (1, ""));
    let sources: String =
        files.iter().map(|(name, text)| format!("--- {name}\n{text}\n")).collect();
    format!("{sources}--- messages\n{}", outcome.stderr)
}

/// A test for each program, given as its main file and then any other files by name.
macro_rules! snapshots {
    ($($test:ident: $main:expr $(, $name:literal => $text:expr)*;)*) => {$(
        #[test]
        fn $test() {
            let report = report(&[("main.vtgo", $main) $(, ($name, $text))*]);
            insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!(report) });
        }
    )*};
}

snapshots! {
    several_faults_come_in_source_order:
        "CALL missing\nSUB twice\n  PSUH 1\nENDSUB\nJUMP nowhere\nMATH ADD a b 1\nENDLOOP";
    mistyped_names:
        "NEW main\nmian\nREG total\nIM limit 3\nPOINT again\nSUB report\nENDSUB\n\
         POP totl\nPUSH +limt\nPUSH $mani\nJUMP agian\nCALL reprot\nDUMP LOG";
    wrong_letter_case:
        "; dialect: upstream\nNEW main\nMain\nREG total\nPOP Total\nPOP oda\nPOP lin0";
    names_of_the_wrong_kind:
        "NEW items\nIM size 1\nPOINT top\nSUB work\nENDSUB\n\
         PUSH size\nPUSH items\nCALL top\nJUMP work\nSET ODA 1";
    operations:
        "MATH SUB ODA 3 1\nMATH MULT ODA 3 1\nMATH SQRT ODA 3 1\nOPS EQ ODA 1 1\nOPS XOR ODA 1 1";
    operand_counts:
        "PUSH\nPUSH 1 2 3\nPOP\nLOOP 5\nENDLOOP\nIN \"a\" \"b\"\nOPS NOT ODA 1 0\nOPS AND ODA 1\n\
         IMPORT amath\nAMATH ATAN2 ODA 1";
    bad_operands:
        "PUSH &\nPUSH @top\nPUSH +5\nPUSH $\nPUSH #1\nPUSH 1,5\nPICK -1";
    bad_destinations:
        "IM k 1\nCONCAT & 1 2\nMATH ADD 3 1 2\nPOP +k";
    bad_declarations:
        "REG 5\nREG none\nIM +k 1\nPUSH +k\nNEW DUP\nPOINT \"a\"\nSUB @\nENDSUB";
    habits_from_other_languages:
        "# a comment\nstart:\nPRINT 1\nADD ODA 1 2\nSUB ODA 1 2\nPUSH 'a b'\nRET";
    statements_of_other_languages:
        "REG n\nSUB show\nENDSUB\nn = 5\nshow\nODA \"hi\"\n\"hi\"\nprint(n)\nPUSH(n)\nIF n\nWHILE n\n\
         GOTO top\nINC n\nINPUT n\n/* note */\nCALL show()\nJUMP 3";
    operands_of_other_languages:
        "REG n 5\nIM k = 5\nMATH ADD n 1\nCONCAT ODA \"a\"\nCONCAT ODA \"a\", \"b\"\nIN \"n?\" n\n\
         JUMPEQ n 1 top\nPUSH n+1\nPUSH -n\nPUSH null\nOPS NOT n n // note\nSUB f:\nENDSUB\nCALL f";
    operations_of_another_instruction:
        "MATH SQRT ODA 2\nMATH AND ODA 1 1\nOPS ADD ODA 1 1\nOPS GT ODA 2 1\nSQRT ODA 2";
    a_mistyped_stack_is_no_foreign_word:
        "NEW inputs\ninput";
    false_minus_signs:
        "PUSH –5\nPUSH −0.5\nPUSH 1e‑5";
    escaped_quotes:
        "PUSH \"say \\\"hi\\\"\"\nOPS OR ODA \"a \\\"b\\\" c\"\nPUSH \"5\\\" disk\"";
    a_library_for_a_module_and_the_reverse:
        "BRING amath\nBRING turtle\nIMPORT shapes.vtgo", "turtle.py" => "";
    quotes:
        "PUSH \"open\nPUSH “curly ones”\nPUSH \"half”\nPUSH 1\u{7}\n\u{1b}[1mDUP";
    second_definitions:
        "SUB work\n  POINT again\nENDSUB\nPOINT Again\nSUB work\nENDSUB";
    unpaired_words:
        "ENDSUB\nENDLOOP\nSUB open\n  LOOP";
    a_forgotten_endsub_is_one_fault:
        "POINT top\nSUB first\nSUB second\nENDSUB\nSUB third\nENDSUB\nJUMP top";
    a_mistyped_keyword_still_does_its_work:
        "RGE n\nPOP n\nLOOP\n  PIONT here\n  JUMP here\nENDLOP";
    forbidden_jumps:
        "POINT out\nSUB work\n  JUMP out\n  JUMP in\n  LOOP\n    POINT in\n  ENDLOOP\nENDSUB";
    words_of_another_dialect:
        "; dialect: upstrem\nSTEP\nPUSH @0";
    amath_without_its_import:
        "AMATH SQRT ODA 2\nPUSH +pi";
    a_missing_module:
        "IMPORT math\nAMATH SQRT ODA 2";
    a_python_module_excuses_only_what_it_could_add:
        "IMPORT turtle\nFORWARD distance\nPUSH\nCALL home", "libs/turtle.py" => "raise SystemExit";
    a_missing_library_hides_its_subroutines:
        "BRING shapes\nCALL square";
    faults_in_a_library:
        "SUB square\nENDSUB\nBRING shapes",
        "shapes.vtgo" => "PUSH 1\nPUSH 2\nSUB square\n  DUPP\nENDSUB\ncube:\n  DUP";
    a_long_line_is_shown_in_part:
        &format!("OPS AND ODA {}missing {}", "\"é\" ".repeat(50), "1 ".repeat(50));
}

#[test]
fn a_flood_of_errors_is_counted_and_cut_short() {
    let source: String = (0..30_000).map(|n| format!("REG r{n}\nPOP q{n}\n")).collect();
    let outcome = Sandbox::with_main(source).run(&["check", "main.vtgo"]);
    assert_eq!(outcome.stderr.matches(" --> ").count(), 50);
    let ending = "main.vtgo:2000:5: error[NameError]: unknown register `q999`\n\
                  error: found 30000 errors; the last 29000 are not shown\n";
    assert!(outcome.stderr.ends_with(ending), "{}", outcome.stderr);
}

#[test]
fn colour_is_off_on_a_pipe_and_under_no_color() {
    let sandbox = Sandbox::with_main("PSUH 1");
    let is_coloured = |variables: &[&str]| {
        let mut command = sandbox.vertigo(&["check", "main.vtgo"]);
        command.env_remove("NO_COLOR").envs(variables.iter().map(|name| (name, "1")));
        Outcome::of(&mut command).stderr.contains('\x1b')
    };
    assert!(!is_coloured(&[]));
    assert!(is_coloured(&["CLICOLOR_FORCE"]));
    assert!(!is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
}
