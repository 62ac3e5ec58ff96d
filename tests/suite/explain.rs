//! `vertigo explain`. A unit test beside the command looks up every row of the tables.

use crate::support::Sandbox;

fn explain(words: &[&str]) -> String {
    Sandbox::new().run(&[&["explain"], words].concat()).success()
}

/// The lines that name a language, each of which ends the usage of one meaning.
fn meanings(name: &str) -> Vec<String> {
    let text = explain(&[name]);
    let headings = text.lines().filter(|line| line.ends_with(')') && !line.starts_with(' '));
    headings.map(|line| line.replace("    ", " ")).collect()
}

#[test]
fn an_instruction_has_its_usage_and_its_summary() {
    let expected = "PUSH value    (Vertigo)\n    Puts the value on top of the current stack.\n";
    assert!(explain(&["pUsH"]).starts_with(expected));
}

#[test]
fn an_operation_may_be_one_word_or_two() {
    let expected = explain(&["TEXT", "TRIM"]);
    assert!(expected.starts_with("TEXT TRIM destination string"));
    assert_eq!(explain(&[" text  trim"]), expected);
    assert!(explain(&["trim"]).starts_with(&expected));
}

#[test]
fn instructions_come_before_operations_and_vertigo_before_the_others() {
    assert_eq!(
        meanings("set"),
        [
            "SET intpr value (Vertigo)",
            "ARRAY SET stack index value (Vertigo)",
            "TABLE SET table key value (Vertigo)"
        ]
    );
    assert_eq!(meanings("add")[..2], ["MATH ADD destination left right (Vertigo)", "ADD (Vortex)"]);
}

#[test]
fn any_argument_register_is_known() {
    assert_eq!(meanings("lin12"), ["LIN0 (Vertigo)"]);
}

#[test]
fn a_warning_says_how_to_silence_it_and_a_note_does_not() {
    let warning = explain(&["Unused-Register"]);
    assert!(warning.starts_with("unused-register\n    Nothing reads or writes a register.\n"));
    assert!(warning.ends_with("end the line with `; allow: unused-register`.\n"));
    assert!(!explain(&["needs-python"]).contains("allow:"));
}

#[test]
fn an_unknown_name_gets_the_nearest_one_if_any_is_near() {
    for (name, advice) in [
        ("concta", "; did you mean `CONCAT`?"),
        ("text trm", "; did you mean `TEXT TRIM`?"),
        ("unused_register", "; did you mean `unused-register`?"),
        ("typeerorr", "; did you mean `TypeError`?"),
        ("frobnicate", ""),
        ("12", ""),
        ("", ""),
    ] {
        let outcome = Sandbox::new().run(&["explain", name]);
        let expected =
            format!("error: there is no instruction, error or warning `{name}`{advice}\n");
        assert_eq!((outcome.status, outcome.stdout, outcome.stderr), (2, String::new(), expected));
    }
    Sandbox::new().run(&["explain"]).assert_fails(2, "<NAME>");
}

#[test]
fn an_error_is_known_as_a_message_writes_it() {
    for name in ["TypeError", "typeerror:", "error[TypeError]"] {
        assert!(explain(&[name]).starts_with("TypeError    (Vertigo)\n    An operand is"));
    }
    assert_eq!(meanings("empty_vwheel_error"), ["EMPTY_VWHEEL_ERROR (Rotawheel)"]);
}

#[test]
fn a_word_from_another_language_leads_to_vertigos_way_here_and_in_an_error() {
    for (word, line, way) in [
        ("print", "print(\"a\")", "`ODA`"),
        ("System.out.println", "System.out.println(a)", "`ODA`"),
        ("if", "if a == 1:", "`CMP`"),
        ("else if", "DUMP\nDUMP\nelse:", "`CMP`"),
        ("return", "return 1", "`ENDSUB`"),
        ("while", "while True:", "`LOOP`"),
        ("for", "for(i=0", "`LOOP`"),
        ("def", "def f():", "`SUB name`"),
        ("input()", "input", "`IN`"),
        ("var", "int a = 1", "`REG name`"),
        ("len", "len(a)", "`STRLEN`"),
        ("array append", "IMPORT array\nNEW s\nARRAY APPEND s 1", "`PUSH`"),
    ] {
        let text = explain(&[word]);
        assert!(text.starts_with("Vertigo has no instruction") && text.contains(way), "{text}");
        Sandbox::with_main(line).run(&["check", "main.vtgo"]).assert_fails(1, way);
    }
}

#[test]
fn an_operation_is_suggested_from_another_module_only_if_it_does_the_same() {
    let help = |line: &str| {
        let source = format!("IMPORT array\nIMPORT text\nIMPORT integer\nNEW s\n{line}");
        Sandbox::with_main(source).run(&["check", "main.vtgo"]).stderr
    };
    for line in ["ARRAY SIZE & s", "ARRAY FIND & s 1", "TEXT REVERSE & 1", "MATH INT & 1 2"] {
        assert!(!help(line).contains("did you mean"), "{}", help(line));
    }
    assert!(help("INTEGER MOD & 1 2").contains("did you mean `MATH MOD`?"));
}
