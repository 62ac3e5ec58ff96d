//! `MATH` and `OPS`: an operation, a destination, then values.

use super::forms::miscount;
use super::{Checker, advice};
use crate::diagnostic::{Diagnostic, ErrorClass, Help, quoted};
use crate::lang::vertigo::instructions::{LOGIC_OPERATIONS, MATH_OPERATIONS, Operation};
use crate::lang::vertigo::program::{Destination, Instruction, Operand};
use crate::lang::vertigo::syntax::Line;

/// What other languages call the operations whose names are too far off for a near miss.
const SYNONYMS: [(&str, &str); 30] = [
    ("SUB", "MINUS"),
    ("SUBTRACT", "MINUS"),
    ("-", "MINUS"),
    ("PLUS", "ADD"),
    ("+", "ADD"),
    ("TIMES", "MUL"),
    ("MULTIPLY", "MUL"),
    ("*", "MUL"),
    ("DIVIDE", "DIV"),
    ("/", "DIV"),
    ("%", "MOD"),
    ("POWER", "POW"),
    ("EQ", "EQUAL"),
    ("NE", "NEQUAL"),
    ("NEQ", "NEQUAL"),
    ("LN", "LOG"),
    ("SUBSTR", "SLICE"),
    ("SUBSTRING", "SLICE"),
    ("INDEX", "FIND"),
    ("STRIP", "TRIM"),
    ("ORD", "CODE"),
    ("PUT", "SET"),
    ("REMOVE", "DELETE"),
    ("CONTAINS", "HAS"),
    ("CONTAINS", "FIND"),
    ("LEN", "SIZE"),
    ("LENGTH", "SIZE"),
    ("EXISTS", "HAS"),
    ("RANDINT", "INT"),
    ("PRINT", "WRITE"),
];

const ORDERINGS: [&str; 10] = ["GT", "LT", "GE", "LE", "GREATER", "LESS", ">", "<", ">=", "<="];

impl Checker<'_> {
    pub(super) fn math(&mut self, line: &Line) -> Option<Instruction> {
        let (operator, destination, values) = self.calculation("MATH", &MATH_OPERATIONS, line)?;
        let [left, right] = values.try_into().ok()?;
        Some(Instruction::Math(operator, destination, left, right))
    }

    pub(super) fn logic(&mut self, line: &Line) -> Option<Instruction> {
        let (logic, destination, values) = self.calculation("OPS", &LOGIC_OPERATIONS, line)?;
        Some(Instruction::Logic(logic, destination, values))
    }

    fn calculation<T: Copy>(
        &mut self,
        mnemonic: &str,
        operations: &[Operation<T>],
        line: &Line,
    ) -> Option<(T, Destination, Vec<Operand>)> {
        let meaning = self.operation(mnemonic, operations, line);
        // The words of a comment or a broken string would each be an unknown register too.
        if meaning.is_none() && advice::on_punctuation(&self.texts(&line.words[3..])).is_some() {
            return None;
        }
        let destination = self.destination(line.words[2]);
        let values = self.operands(&line.words[3..]);
        Some((meaning?, destination?, values?))
    }

    fn operation<T: Copy>(
        &mut self,
        mnemonic: &str,
        operations: &[Operation<T>],
        line: &Line,
    ) -> Option<T> {
        let (name, values) = (self.text(line.words[1]), &line.words[3..]);
        let Some(operation) = operations.iter().find(|it| it.name.eq_ignore_ascii_case(name))
        else {
            return self.unknown_operation(
                mnemonic,
                operations.iter().map(|it| it.name).collect(),
                line,
            );
        };
        let arity = &operation.arity;
        if arity.contains(&values.len()) {
            return Some(operation.meaning);
        }
        let subject = format!("{mnemonic} {}", operation.name);
        let expected = format!("{subject} destination {}", operation.values());
        let help = advice::on_punctuation(&self.texts(values)).map(str::to_owned);
        self.refuse(miscount(&subject, arity, line, values).expected(expected).or_help(help))
    }

    pub(super) fn unknown_operation<T>(
        &mut self,
        mnemonic: &str,
        names: Vec<&str>,
        line: &Line,
    ) -> Option<T> {
        let word = self.text(line.words[1]);
        let synonym = SYNONYMS
            .iter()
            .find(|(other, name)| other.eq_ignore_ascii_case(word) && names.contains(name));
        let help = match synonym {
            Some((_, name)) => Some(Help::did_you_mean(word, name)),
            None if ORDERINGS.iter().any(|it| it.eq_ignore_ascii_case(word)) => {
                Some("to test an order, use `CMP` and then `JUMPGT` or `JUMPLT`".into())
            }
            // The nearest name would be the opposite.
            None if ["NAND", "NOR"].iter().any(|it| it.eq_ignore_ascii_case(word)) => {
                Some(format!("use `OPS {}`, and then `OPS NOT`", word[1..].to_uppercase()).into())
            }
            None => advice::on_operation(mnemonic, word)
                .map(Help::from)
                .or_else(|| self.speller.suggest(word, names.iter().copied())),
        };
        let message = format!("`{mnemonic}` has no operation {}", quoted(word));
        let error = Diagnostic::error(ErrorClass::Syntax, line.words[1], message);
        self.refuse(error.expected(one_of(names)).or_help(help))
    }
}

pub fn one_of(mut names: Vec<&str>) -> String {
    names.sort_unstable();
    names.dedup();
    format!("one of {}", names.join(", "))
}
