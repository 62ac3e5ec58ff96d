//! Compares arithmetic, the modules, comparison, parsing and printing with the `python3` on `PATH`.
//!
//! `VERTIGO_CPYTHON_CASES` sets the number of cases, and `VERTIGO_CPYTHON_SEED` picks others.

#[allow(dead_code, reason = "the compiler's tests use the rest")]
#[path = "../../tests/suite/tools.rs"]
mod tools;

use std::cmp::Ordering;
use std::env;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use vertigo_runtime::arithmetic::Operator;
use vertigo_runtime::format::repr;
use vertigo_runtime::modules::{Argument, Operation};
use vertigo_runtime::{Complex, Result, Value, compare, parse_number};

const DEFAULT_CASES: usize = 60_000;
const SHOWN_DIFFERENCES: usize = 20;

#[test]
fn results_are_cpythons() {
    tools::needs!(tools::PYTHON);
    let cases = env::var("VERTIGO_CPYTHON_CASES").map_or(DEFAULT_CASES, |it| it.parse().unwrap());
    let seed = env::var("VERTIGO_CPYTHON_SEED").unwrap_or_else(|_| "1".into());
    let mut python = Command::new(tools::PYTHON)
        .args(["-X", "utf8", "-c", include_str!("cpython.py"), &cases.to_string(), &seed])
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();

    let mut compared = 0;
    let mut differences = Vec::new();
    for line in BufReader::new(python.stdout.take().unwrap()).lines() {
        differences.extend(difference(&line.unwrap()));
        compared += 1;
    }
    assert!(python.wait().unwrap().success());
    assert_eq!(compared, cases);
    let count = differences.len();
    differences.truncate(SHOWN_DIFFERENCES);
    assert!(count == 0, "{count} differences with seed {seed}:\n{}", differences.join("\n"));
}

/// A case is a line of the expected result, the operation and its operands, separated by tabs.
fn difference(case: &str) -> Option<String> {
    let mut fields = case.split('\t');
    let (expected, operation) = (fields.next().unwrap(), fields.next().unwrap());
    let operands: Vec<Value> = fields.map(decode).collect();
    let actual = match evaluate(operation, &operands) {
        Ok(value) => repr(&value),
        Err(error) => error.class().name().into(),
    };
    (actual != expected).then(|| {
        let operands: Vec<String> = operands.iter().map(repr).collect();
        format!("{operation} {}: {actual}, but CPython gives {expected}", operands.join(" "))
    })
}

fn evaluate(operation: &str, operands: &[Value]) -> Result<Value> {
    if let Some(operator) = Operator::ALL.iter().find(|it| format!("{it:?}") == operation) {
        let shared = operator.apply(operands[0].clone(), &operands[1]);
        assert_eq!(operator.apply(unshared(&operands[0]), &operands[1]), shared);
        return shared;
    }
    if let Some(operation) = Operation::ALL.iter().find(|it| format!("{it:?}") == operation) {
        return operation.apply::<vertigo_runtime::modules::Items>(&mut Vec::from_iter(
            operands.iter().map(Argument::from),
        ));
    }
    Ok(match (operation, operands) {
        ("Compare", [left, right]) => match compare::compare(left, right)? {
            Some(Ordering::Less) => Value::Int(-1),
            Some(Ordering::Equal) => Value::Int(0),
            Some(Ordering::Greater) => Value::Int(1),
            None => Value::None,
        },
        ("Equal", [left, right]) => Value::Bool(compare::equal(left, right)),
        ("Truth", [value]) => Value::Bool(value.truth()),
        ("Repr", [value]) => value.clone(),
        ("Parse", [Value::Text(word)]) => parse_number(word).unwrap_or_default(),
        _ => panic!("unknown operation {operation}"),
    })
}

/// A copy whose storage an operator may reuse.
fn unshared(value: &Value) -> Value {
    match value {
        Value::Big(big) => parse_number(&big.to_hexadecimal()).unwrap(),
        _ => value.clone(),
    }
}

fn decode(field: &str) -> Value {
    let float = |bits: &str| f64::from_bits(bits.parse().unwrap());
    match field.split(' ').collect::<Vec<_>>()[..] {
        ["none"] => Value::None,
        ["bool", word] => Value::Bool(word == "True"),
        ["int", hexadecimal] => parse_number(hexadecimal).unwrap(),
        ["float", bits] => Value::Float(float(bits)),
        ["complex", real, imaginary] => {
            Complex { real: float(real), imaginary: float(imaginary) }.into()
        }
        ["str", ref code_points @ ..] => {
            let characters = code_points.iter().map(|it| char::from_u32(it.parse().unwrap()));
            characters.collect::<Option<String>>().unwrap().as_str().into()
        }
        _ => panic!("unknown operand {field}"),
    }
}
