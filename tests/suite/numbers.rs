//! Numbers in compiled programs against CPython's, with operands that the compiler can fold and
//! with operands that a loop takes from a stack. The runtime's own test makes the cases.

use std::collections::BTreeMap;
use std::env;

use crate::support::{Outcome, PYTHON, Sandbox, in_repository, needs};

const DEFAULT_CASES: &str = "3500";
const START: &str = "IMPORT amath\nIMPORT integer\nIMPORT text\nREG t\n";
/// Each error in a batch starts the program again, so its time grows with the square of this.
const BATCH: usize = 400;

struct Case {
    /// Each a literal, or two for a complex number.
    operands: Vec<String>,
    /// A printed value, or the class of an error.
    expected: String,
}

impl Case {
    fn fails(&self) -> bool {
        self.expected.ends_with("Error")
    }
}

#[test]
fn folded_results_are_cpythons() {
    needs!(PYTHON);
    let (mut source, mut expected) = (START.to_owned(), String::new());
    for (operation, mut cases) in cases_by_operation() {
        cases.retain(|case| case.operands.iter().all(|operand| !operand.contains(' ')));
        for case in cases.iter().filter(|case| !case.fails()) {
            source += &statements(&operation, &case.operands.join(" "), source.len());
            expected += &format!("{}\n", case.expected);
        }
        let is_arithmetic = statements(&operation, "", 0).starts_with("MATH");
        for case in cases.iter().filter(|case| is_arithmetic && case.fails()).take(2) {
            let program = Sandbox::with_main(statements(&operation, &case.operands.join(" "), 0));
            program.run(&["main.vtgo"]).assert_fails(1, &format!(" {}: ", case.expected));
        }
    }
    let outcome = Sandbox::with_main(source).run(&["main.vtgo"]);
    assert_eq!(outcome.stdout.lines().count(), expected.lines().count(), "{}", outcome.stderr);
    outcome
        .stdout
        .lines()
        .zip(expected.lines())
        .for_each(|(ours, theirs)| assert_eq!(ours, theirs));
}

#[test]
fn results_in_a_loop_are_cpythons() {
    needs!(PYTHON);
    for (operation, cases) in cases_by_operation() {
        cases.chunks(BATCH).for_each(|batch| assert_loop_agrees(&operation, batch));
    }
}

/// An error ends the program, so it is run again with the number of cases to skip.
fn assert_loop_agrees(operation: &str, cases: &[Case]) {
    let arity = cases[0].operands.len();
    let mut source = format!("{START}NEW s\ns\n");
    for operand in cases.iter().rev().flat_map(|case| &case.operands) {
        let push = if operand.contains(' ') { "AMATH COMPLEX &" } else { "PUSH" };
        source += &format!("{push} {operand}\n");
    }
    let body = statements(operation, &["@2", "@1", "@0"][3 - arity..].join(" "), 0);
    let (count, drops) = (cases.len(), "DROP\n".repeat(arity));
    source += &format!(
        "MATH ADD LTM {count} 0\nLOOP\nCMP LIN0 CLI\nJUMPGT skip\n{body}POINT skip\n{drops}ENDLOOP"
    );
    let sandbox = Sandbox::with_main(source);
    assert_eq!(sandbox.run(&["build", "main.vtgo"]).status, 0);

    let mut first = 1;
    for run in cases.split_inclusive(Case::fails) {
        let outcome = Outcome::of(sandbox.command(sandbox.path("main")).arg(first.to_string()));
        let class = outcome.stderr.split_once("STOP.\n ").and_then(|it| it.1.split(':').next());
        let mut results = outcome.stdout.lines().chain(class);
        for Case { operands, expected } in run {
            assert_eq!(results.next(), Some(&expected[..]), "{operation} {operands:?}");
        }
        first += run.len();
    }
}

/// Lines that print the operation's result. `id` keeps their labels apart from others.
fn statements(operation: &str, operands: &str, id: usize) -> String {
    let math = |name| format!("MATH {name} ODA {operands}\n");
    match operation {
        "Add" => math("ADD"),
        "Subtract" => math("MINUS"),
        "Multiply" => math("MUL"),
        "Divide" => math("DIV"),
        "Modulo" => math("MOD"),
        "Power" => math("POW"),
        "Equal" => format!("OPS EQUAL ODA {operands}\n"),
        "Truth" => format!("OPS OR ODA {operands} 0\n"),
        "Repr" => format!("CONCAT ODA {operands} \"\"\n"),
        "RoundTo" => format!("AMATH ROUND ODA {operands}\n"),
        "Compare" => format!(
            "CMP {operands}\nMATH ADD t -1 0\nJUMPLT end{id}\nMATH ADD t 0 0\nJUMPEQ end{id}\n\
             MATH ADD t 1 0\nPOINT end{id}\nMATH ADD ODA t 0\n"
        ),
        "TextFixed" => format!("TEXT FIXED ODA {operands}\n"),
        _ if let Some(name) = operation.strip_prefix("Integer") => {
            format!("INTEGER {name} ODA {operands}\n")
        }
        function => format!("AMATH {function} ODA {operands}\n"),
    }
}

/// The cases whose operands a program can spell.
fn cases_by_operation() -> BTreeMap<String, Vec<Case>> {
    let setting = |name, default: &str| env::var(name).unwrap_or_else(|_| default.to_owned());
    let sandbox = Sandbox::new();
    let mut python = sandbox.command(PYTHON);
    python.args(["-X", "utf8"]).arg(in_repository("runtime/tests/cpython.py"));
    python.args([
        setting("VERTIGO_CPYTHON_CASES", DEFAULT_CASES),
        setting("VERTIGO_CPYTHON_SEED", "3"),
    ]);
    let listing = String::from_utf8(python.output().unwrap().stdout);

    let mut cases = BTreeMap::<_, Vec<_>>::new();
    for line in listing.unwrap().split_terminator(if cfg!(windows) { "\r\n" } else { "\n" }) {
        let mut fields = line.split('\t');
        let expected =
            fields.next().unwrap().replace("True", "1").replace("False", "0").replace('\'', "");
        let operation = fields.next().unwrap().to_owned();
        if let Some(operands) = fields.map(spelling).collect() {
            cases.entry(operation).or_default().push(Case { operands, expected });
        }
    }
    assert!(cases.len() > 30, "only {:?} have cases", cases.keys());
    cases
}

fn spelling(field: &str) -> Option<String> {
    let float = |bits: &str| {
        let float = Some(f64::from_bits(bits.parse().unwrap())).filter(|it| !it.is_nan())?;
        Some(format!("{float:?}").replace("inf", "1e999"))
    };
    match field.split(' ').collect::<Vec<_>>()[..] {
        ["int", hexadecimal] => Some(hexadecimal.to_owned()),
        ["float", bits] => float(bits),
        ["complex", real, imaginary] => Some(format!("{} {}", float(real)?, float(imaginary)?)),
        _ => None,
    }
}
