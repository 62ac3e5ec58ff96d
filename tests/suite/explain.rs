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
        ("frobnicate", ""),
        ("12", ""),
        ("", ""),
    ] {
        let outcome = Sandbox::new().run(&["explain", name]);
        let expected = format!("error: there is no instruction or warning `{name}`{advice}\n");
        assert_eq!((outcome.status, outcome.stdout, outcome.stderr), (2, String::new(), expected));
    }
    Sandbox::new().run(&["explain"]).assert_fails(2, "<NAME>");
}
