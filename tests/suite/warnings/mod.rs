//! Which commands show warnings, in what form, and that good programs get none.

mod allow;
mod each;
mod mistyped;

use serde_json::{Value, json};

use crate::support::{HELLO, Outcome, Sandbox, programs_in};

const UNUSED: &str = "REG spare\nCONCAT ODA \"hel\" \"lo\"\n";

fn objects(outcome: &Outcome) -> Vec<Value> {
    assert_eq!(outcome.stderr, "");
    outcome.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// What `check` says of a file, each as "CODE at LINE".
fn found_in(sandbox: &Sandbox, file: &str) -> Vec<String> {
    let outcome = sandbox.run(&["check", "--message-format=json", file]);
    let summary = |it: &Value| format!("{} at {}", it["code"].as_str().unwrap(), it["line"]);
    objects(&outcome).iter().map(summary).collect()
}

#[test]
fn examples_and_benchmarks_have_none() {
    for folder in ["examples", "examples/libs", "benches/programs", "benches/programs/libs"] {
        let sandbox = Sandbox::new();
        assert_eq!(
            Outcome::of(sandbox.vertigo(&["check"]).args(programs_in(folder))).success(),
            ""
        );
    }
}

/// Each in the snapshot is a case's very subject, such as a line that a jump must skip.
#[test]
fn cases_that_end_well_have_only_those_that_they_ask_for() {
    let cases = ["tests/conformance/vertigo", "tests/conformance/vertigo-python"].map(programs_in);
    let ends_well = |case: &&std::path::PathBuf| {
        let source = std::fs::read_to_string(case).unwrap();
        !source.contains("; error: ") && !source.contains("; refused: ")
    };
    let sandbox = Sandbox::new();
    let mut check = sandbox.vertigo(&["check", "--message-format", "json"]);
    let outcome = Outcome::of(check.args(cases.iter().flatten().filter(ends_well)));
    let summary = |it: &Value| {
        let file = it["file"].as_str().unwrap().rsplit('/').next().unwrap();
        format!("{file}:{} {}\n", it["line"], it["code"].as_str().unwrap())
    };
    let list: String = objects(&outcome).iter().map(summary).collect();
    insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!(list) });
}

#[test]
fn build_warns_and_builds_and_running_is_quiet() {
    let sandbox = Sandbox::with_main(UNUSED);
    sandbox.run(&["build", "main.vtgo"]).assert_fails(0, "warning[unused-register]");
    assert_eq!(Outcome::of(&mut sandbox.command(sandbox.path("main"))).success(), "hello\n");
    assert_eq!(sandbox.run_in_every_mode(&["main.vtgo"]).success(), "hello\n");
}

#[test]
fn no_command_assumes_a_dialect_silently() {
    for (program, heading) in [
        ("CONCAT ODA 1 \"\\n\"", "warning[assumed-dialect]"),
        ("LOOP\nINT 0\nENDLOOP", "warning[assumed-dialect]"),
        ("NEW s\ns\nPUSH 1\nPUSH 2\nPUSH @1", "warning[assumed-dialect]"),
        ("NEW s\ns\nPUSH 1\nPUSH 2\nMATH ADD @ @1 1", "warning[assumed-dialect]"),
        ("NEW s\nNEW S", "warning[letter-case]"),
        ("IM G 9.81\nIMPORT amath", "warning[letter-case]"),
    ] {
        let sandbox = Sandbox::with_main(program);
        for command in ["check", "build", "run", "interpret", "compare"] {
            let outcome = sandbox.run(&[command, "main.vtgo"]);
            outcome.assert_fails(0, heading);
            outcome.assert_fails(0, "`--dialect upstream`");
        }
        for dialect in ["--dialect=upstream", "--dialect=manual"] {
            assert_eq!(sandbox.run(&["interpret", dialect, "main.vtgo"]).stderr, "");
        }
    }
}

#[test]
fn a_loop_that_has_lost_its_limit_is_not_skipped_silently() {
    let sandbox = Sandbox::with_main("MATH ADD LTM 2 0\nLOOP\nENDLOOP\nLOOP\nDUMP\nENDLOOP");
    sandbox.run(&["interpret", "main.vtgo"]).assert_fails(0, "warning[no-loop-limit]");
    assert_eq!(sandbox.run(&["interpret", "--dialect=manual", "main.vtgo"]).success(), "");
}

#[test]
fn a_call_above_its_subroutine_differs_from_python() {
    let complaints = |program| {
        Sandbox::with_main(program).run(&["check", "--dialect=upstream", "main.vtgo"]).stderr
    };
    assert!(complaints("CALL f\nSUB f\nDUMP\nENDSUB").contains("a call above its subroutine"));
    assert_eq!(complaints("SUB f\nDUMP\nENDSUB\nCALL f"), "");
}

#[test]
fn denied_warnings_refuse_the_program() {
    let sandbox = Sandbox::with_main(UNUSED).with("good.vtgo", HELLO).with("odd.vvm", "pop 1");
    for command in ["check", "build", "run", "interpret", "compare"] {
        let outcome = sandbox.run(&[command, "--deny-warnings", "main.vtgo"]);
        outcome.assert_fails(1, "error[unused-register]");
        assert_eq!(outcome.stdout, "");
    }
    assert_eq!(sandbox.files(), ["good.vtgo", "main.vtgo", "odd.vvm"]);
    assert_eq!(sandbox.run(&["--deny-warnings", "good.vtgo"]).success(), "hello\n");
    sandbox.run(&["check", "--deny-warnings", "odd.vvm"]).assert_fails(1, "error[ignored-operand]");
}

#[test]
fn json_has_every_part_of_a_diagnostic() {
    let sandbox = Sandbox::with_main("; dialect: manual\nNEW é\n\tNEW É");
    let rendered = sandbox.run(&["check", "main.vtgo"]).stderr;
    let expected = json!({
        "severity": "warning", "code": "letter-case", "message": "`É` and `é` are the same stack",
        "file": "main.vtgo", "line": 3, "column": 6, "end_column": 7,
        "label": "names ignore letter case in the `manual` dialect",
        "related": {
            "file": "main.vtgo", "line": 2, "column": 5, "end_column": 6,
            "label": "first declared here",
        },
        "expected": null, "help": "rename one, or spell them alike",
        "rendered": rendered.trim_end(),
    });
    for command in ["check", "build"] {
        let outcome = sandbox.run(&[command, "--message-format", "json", "main.vtgo"]);
        assert_eq!((outcome.status, objects(&outcome)), (0, vec![expected.clone()]));
    }
}

#[test]
fn json_covers_errors_in_every_language() {
    let files = ["a.vtgo", "b.vvm", "c.whl", "d.mangle"];
    let sandbox = files.iter().fold(Sandbox::new(), |it, name| it.with(name, "\nNONSENSE 1"));
    let outcome =
        Outcome::of(sandbox.vertigo(&["check", "--message-format=json", "gone.vtgo"]).args(files));
    let objects = objects(&outcome);
    assert_eq!((outcome.status, objects.len()), (1, files.len() + 1));
    assert!(objects.iter().all(|object| object["severity"] == "error"));
    assert_eq!(objects[0]["message"], "cannot read `gone.vtgo`: no such file or directory");
    for (object, file) in objects[1..].iter().zip(files) {
        assert_eq!((&object["file"], &object["line"]), (&json!(file), &json!(2)));
    }
}

#[test]
fn a_mistake_at_the_end_of_a_huge_program_is_found() {
    let step = |n| {
        format!("REG r{n}\nMATH ADD r{n} LIN0 1\nCMP r{n} 0\nJUMPEQ l{n}\nCALL f\nPOINT l{n}\n")
    };
    let steps: String = (0..5000).map(step).collect();
    let source = format!("NEW s\ns\nSUB f\nPUSH 1\nDROP\nENDSUB\n{steps}DROP");
    let outcome = Sandbox::with_main(source).run(&["check", "--message-format=json", "main.vtgo"]);
    let found: Vec<_> =
        objects(&outcome).iter().map(|it| json!([it["code"], it["line"]])).collect();
    assert_eq!(found, [json!(["short-stack", 30007])]);
}
