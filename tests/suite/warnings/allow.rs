//! `allow:` comments.

use super::{found_in, objects};
use crate::support::Sandbox;

/// A program for each warning, with ` / ` between its lines, and the line that gets the warning.
const VERTIGO: [(&str, &str, usize); 21] = [
    ("no-stack", "DUMP / PUSH 1", 2),
    ("short-stack", "NEW s / s / DROP", 3),
    ("before-declaration", "MATH ADD n 1 1 / REG n", 1),
    ("wrong-type", "DUMP / WAIT NONE", 2),
    ("unset-register", "REG n / CONCAT ODA n 1", 2),
    ("no-loop-limit", "; dialect: manual / LOOP / ENDLOOP", 2),
    (
        "late-loop",
        "MATH ADD LTM 9 0 / LOOP / CMP CLI LIN0 / JUMPEQ out / ENDLOOP / POINT out / \
         MATH ADD LTM 3 0 / LOOP / ENDLOOP",
        8,
    ),
    ("no-comparison", "JUMPEQ a / POINT a", 1),
    ("never-printed", "SET intpr 1 / MATH ADD ODA 1 2", 1),
    ("second-im", "IM size 1 / IM size 2", 2),
    ("mistyped-instruction", "IMPORT idle / PUHS 1", 2),
    ("unknown-warning", "DUMP / DUMP ; allow: unused-variable", 2),
    ("unreachable-code", "INT 0 / DUMP", 2),
    ("unused-label", "POINT top / DUMP", 1),
    ("unused-register", "REG spare / DUMP", 1),
    ("unused-subroutine", "DUMP / SUB f / ENDSUB", 2),
    ("assumed-dialect", "DUMP / CONCAT ODA 1 \"\\n\"", 2),
    ("letter-case", "NEW s / NEW S", 2),
    ("guessed-encoding", "DUMP / CONCAT ODA \"é\" 1", 2),
    ("differs-from-python", "; dialect: upstream / NEW s / s / PUSH 1 / RM", 5),
    ("left-out", "DUMP / IMPORT native", 2),
];
const VORTEX: [(&str, &str, usize); 3] = [
    ("second-label", "a: / a: / RET", 2),
    ("instruction-as-label", "PUSH 0 / JNZ a: / RET", 2),
    ("ignored-operand", "PUSH 0 / POP 1", 2),
];

/// Saves the program in Windows-1252, with a comment at the end of each line that `has_it`.
fn with_comment(
    file: &str,
    program: &str,
    comment: &str,
    has_it: impl Fn(usize) -> bool,
) -> Sandbox {
    let line = |(number, text)| format!("{text}{}\n", if has_it(number) { comment } else { "" });
    let text: String = (1..).zip(program.split(" / ")).map(line).collect();
    let sandbox = Sandbox::new().with(file, Vec::from_iter(text.chars().map(|it| it as u8)));
    sandbox.with("idle.py", "").with("native.py", "import fast").with("fast.so", "")
}

fn found(program: &str) -> Vec<String> {
    found_in(&Sandbox::with_main(program), "main.vtgo")
}

#[test]
fn each_warning_is_silenced_on_its_own_line_and_only_there() {
    let (vertigo, vortex) =
        (VERTIGO.map(|it| ("main.vtgo", it)), VORTEX.map(|it| ("main.vvm", it)));
    for (file, (name, program, line)) in vertigo.into_iter().chain(vortex) {
        let (comment, warning) = (format!(" ; allow: {name}"), [format!("{name} at {line}")]);
        let elsewhere = with_comment(file, program, &comment, |it| it != line);
        assert_eq!(found_in(&elsewhere, file), warning);
        let another = with_comment(file, program, " ; allow: left-to-program", |it| it == line);
        assert_eq!(found_in(&another, file), warning);
        let allowed = with_comment(file, program, &comment, |it| it == line);
        assert_eq!(allowed.run(&["check", "--deny-warnings", file]).success(), "", "{name}");
    }
}

#[test]
fn every_warning_of_the_reference_is_tried() {
    let (warnings, _notes) =
        include_str!("../../../docs/warnings.md").split_once("## Notes").unwrap();
    let names = warnings.lines().filter_map(|it| it.strip_prefix("### `")?.strip_suffix('`'));
    let tried = VERTIGO.iter().chain(&VORTEX).map(|it| it.0);
    assert_eq!(Vec::from_iter(names), Vec::from_iter(tried));
}

#[test]
fn the_comment_may_take_several_forms() {
    for comment in [
        ";allow:unused-register",
        ";; Allow:  UNUSED-REGISTER",
        "; for later ; allow: unused-register",
        "; allow: no-stack ,unused-register",
        "; allow: no-stack; allow: unused-register, since a module reads it",
        "; allow: unused-register (for later)",
    ] {
        assert_eq!(found(&format!("REG spare {comment}\r\n")), [""; 0], "{comment}");
    }
    for comment in ["; we allow: unused-register", "; allow unused-register", "; allow:"] {
        assert_eq!(found(&format!("REG spare {comment}")), ["unused-register at 1"], "{comment}");
    }
}

#[test]
fn a_string_is_no_comment() {
    assert_eq!(found("PUSH \"; allow: no-stack\""), ["no-stack at 1"]);
}

#[test]
fn silencing_one_warning_uncovers_another_on_its_line() {
    let program = |names| format!("INT 0\nREG spare ; allow: {names}");
    assert_eq!(found(&program("unreachable-code")), ["unused-register at 2"]);
    assert_eq!(found(&program("unreachable-code, unused-register")), [""; 0]);
}

#[test]
fn a_library_has_its_own_comments() {
    for library in ["SUB f\nPUSH 1 COMMENT\nENDSUB", "f:\nPUSH 1: COMMENT", "\nf: PUSH 1 COMMENT"] {
        let check = |in_main, in_library| {
            let sandbox = Sandbox::with_main(format!("BRING words\nCALL f {in_main}"))
                .with("words.vtgo", library.replace("COMMENT", in_library));
            found_in(&sandbox, "main.vtgo")
        };
        assert_eq!(check("; allow: no-stack", ""), ["no-stack at 2"]);
        assert_eq!(check("", "; allow: no-stack"), [""; 0]);
    }
}

#[test]
fn every_command_obeys() {
    let sandbox = Sandbox::with_main("CONCAT ODA 1 \"\\n\" ; allow: assumed-dialect");
    assert_eq!(sandbox.run(&["interpret", "main.vtgo"]).success(), "1\\n\n");
    assert_eq!(sandbox.run(&["run", "--deny-warnings", "main.vtgo"]).success(), "1\\n\n");
    let build = sandbox.run(&["build", "--deny-warnings", "--message-format=json", "main.vtgo"]);
    assert_eq!((build.status, objects(&build)), (0, Vec::new()));
}

#[test]
fn errors_and_notes_cannot_be_silenced() {
    assert_eq!(found("POP gone ; allow: NameError"), ["NameError at 1"]);
    assert_eq!(found("f: POP gone ; allow: left-to-program"), ["left-to-program at 1"]);
}

#[test]
fn a_name_that_looks_like_a_warnings_is_pointed_out() {
    let sandbox = Sandbox::with_main("REG spare ; allow: unused_register");
    assert_eq!(found_in(&sandbox, "main.vtgo"), ["unused-register at 1", "unknown-warning at 1"]);
    sandbox.run(&["check", "main.vtgo"]).assert_fails(0, "did you mean `unused-register`?");
    assert_eq!(sandbox.run(&["interpret", "main.vtgo"]).success(), "");
    assert_eq!(found("DUMP ; allow: dead-code"), ["unknown-warning at 1"]);

    for (file, text) in [("a.whl", "; allow: no-stak"), ("a.mangle", "# allow: no-stak")] {
        assert_eq!(found_in(&Sandbox::new().with(file, text), file), ["unknown-warning at 1"]);
    }
}

#[test]
fn prose_is_not_taken_for_a_name() {
    for prose in ["digits, letters", "-1 for none", "a-z, 0-9", "non-zero values", ", ,", "é"] {
        assert_eq!(found(&format!("DUMP ; allow: {prose}")), [""; 0], "{prose}");
    }
}
