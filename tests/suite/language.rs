//! Rules of the language that the conformance cases leave out.

use crate::support::{Mode, Outcome, Sandbox};

#[test]
fn the_dialect_option_wins_over_the_text() {
    let sandbox = Sandbox::with_main("; dialect: v1\nCONCAT ODA TRUE \"\\n\"");
    let output =
        |dialect| sandbox.run_in_every_mode(&["--dialect", dialect, "main.vtgo"]).success();
    assert_eq!(output("v1"), "");
    assert_eq!(output("manual"), "1\\n\n");
    assert_eq!(output("UPSTREAM"), "1\n");
}

#[test]
fn a_step_in_a_library_does_not_choose_v1() {
    let sandbox = Sandbox::with_main("BRING old").with("old.vtgo", "SUB show\nSTEP\nENDSUB");
    sandbox.run(&["check", "main.vtgo"]).assert_fails(1, "no `STEP` in the `manual` dialect");
}

#[test]
fn a_register_hides_a_label_even_before_its_reg() {
    let sandbox = Sandbox::with_main("POINT x\nCONCAT ODA x \"\"\nREG x");
    let outcome = sandbox.run_in_every_mode(&["main.vtgo"]);
    outcome.assert_fails(1, "line 2; STOP.\n NameError: register 'x' is used before its REG");
}

#[test]
fn checks_are_made_in_order() {
    let faults = [
        ("PICK 1.5", "TypeError"),
        ("PICK 0", "LookupError"),
        ("MATH DIV & 1 0", "ZeroDivisionError"),
        ("MATH ADD late \"a\" 1\nREG late", "ArithmeticError"),
        ("MATH ADD ODA @ late\nREG late", "LookupError"),
        ("AMATH SIN ODA @\nIMPORT amath", "NameError"),
        ("CONCAT ODA # 1", "LookupError"),
        ("CONCAT ODA $late 1\nNEW late", "NameError"),
        ("DUMP @", "LookupError"),
        ("SWAP", "LookupError"),
        ("INT \"0\"", "LookupError"),
    ];
    for (source, class) in faults {
        let outcome = Sandbox::with_main(source).run_in_every_mode(&["main.vtgo"]);
        outcome.assert_fails(1, &format!("File main.vtgo at line 1; STOP.\n {class}: "));
    }
}

#[test]
fn an_interrupt_is_any_number_equal_to_it() {
    let source = "SET intpr 1\nCONCAT ODA 4 2\nINT 1.0\nINT -0.0\nDUMP";
    assert_eq!(Sandbox::with_main(source).run_in_every_mode(&["main.vtgo"]).success(), "42\n");
}

#[test]
fn a_dump_file_lists_what_has_finished() {
    let source = "NEW Work\nwork\nIM k \"a b\"\nim k 2\nCALL f\nJUMP end\nPOINT end\nDUMP LOGS\n\
                  SUB f\n  PUSH +k ; why\nENDSUB";
    let expected = [
        "===main.vtgo LOG DUMP===",
        "1 [] NEW ARGS ['Work']",
        "2 [] work ARGS []",
        "3 [] IM ARGS ['k', '\"a b\"']",
        "Immutable +k already defined, skipping",
        "4 [] im ARGS ['k', '2']",
        "10 [] PUSH ARGS ['+k']",
        "5 [] CALL ARGS ['f']",
        "6 [] JUMP ARGS ['end']",
    ];
    for mode in Mode::ALL {
        let [log] = dump_files(source, mode).try_into().unwrap();
        assert_eq!(log.lines().map(without_seconds).collect::<Vec<_>>(), expected, "{mode:?}");
    }
}

#[test]
fn a_dump_file_never_replaces_another() {
    for mode in Mode::ALL {
        let logs = dump_files("DUMP LOGS\nDUMP LOGS\nDUMP LOGS", mode);
        let mut lengths: Vec<_> = logs.iter().map(|log| log.lines().count()).collect();
        lengths.sort_unstable();
        assert_eq!(lengths, [1, 2, 3], "{mode:?}");
    }
}

fn dump_files(source: &str, mode: Mode) -> Vec<String> {
    let sandbox = Sandbox::with_main(source);
    assert_eq!(Outcome::of(sandbox.vertigo(mode.words()).arg("main.vtgo")).success(), "");
    let is_dump = |name: &String| name.starts_with("dump-") && name.ends_with(".vtd");
    sandbox.files().into_iter().filter(is_dump).map(|name| sandbox.read(&name)).collect()
}

fn without_seconds(line: &str) -> String {
    let Some((number, rest)) = line.split_once(" [") else { return line.to_owned() };
    let (seconds, instruction) = rest.split_once(']').unwrap();
    assert_eq!(format!("{:.4}", seconds.parse::<f64>().unwrap()), seconds);
    format!("{number} []{instruction}")
}
