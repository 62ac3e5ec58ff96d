//! `MATH`, `OPS` and `AMATH`: an operation, a destination, then values.

use super::forms::miscount;
use super::{Checker, advice};
use crate::diagnostic::{Diagnostic, ErrorClass, Speller, quoted};
use crate::lang::vertigo::instructions::{
    AMATH_OPERATIONS, ANY, LOGIC_OPERATIONS, MATH_OPERATIONS, Operation,
};
use crate::lang::vertigo::program::{Destination, Instruction, Operand};
use crate::lang::vertigo::syntax::Line;

/// What other languages call the operations whose names are too far off for a near miss.
const SYNONYMS: [(&str, &str); 16] = [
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

    pub(super) fn amath(&mut self, line: &Line) -> Option<Instruction> {
        if !self.imports_amath {
            let message = "`AMATH` is not an instruction until `amath` is imported";
            let error = Diagnostic::error(ErrorClass::Syntax, line.head(), message);
            return self.refuse_undeclared(error.help("add `IMPORT amath` before it"));
        }
        let (function, destination, values) = self.calculation("AMATH", &AMATH_OPERATIONS, line)?;
        Some(Instruction::Amath(function, destination, values))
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
        let named = || operations.iter().filter(|it| it.name.eq_ignore_ascii_case(name));
        if let Some(operation) = named().find(|it| it.arity.contains(&values.len())) {
            return Some(operation.meaning);
        }
        let Some((first, last)) = named().next().zip(named().next_back()) else {
            return self.unknown_operation(mnemonic, operations, line);
        };
        let arity = *first.arity.start()..=*last.arity.end();
        let subject = format!("{mnemonic} {}", first.name);
        let required = " value".repeat(*arity.start());
        let optional = match *arity.end() {
            ANY => "...",
            most if most > *arity.start() => " [value]",
            _ => "",
        };
        let expected = format!("{subject} destination{required}{optional}");
        let help = advice::on_punctuation(&self.texts(values)).map(str::to_owned);
        self.refuse(miscount(&subject, &arity, line, values).expected(expected).or_help(help))
    }

    fn unknown_operation<T>(
        &mut self,
        mnemonic: &str,
        operations: &[Operation<T>],
        line: &Line,
    ) -> Option<T> {
        let word = self.text(line.words[1]);
        let mut names: Vec<&str> = operations.iter().map(|operation| operation.name).collect();
        names.sort_unstable();
        names.dedup();
        let synonym = SYNONYMS
            .iter()
            .find(|(other, name)| other.eq_ignore_ascii_case(word) && names.contains(name));
        let help = match synonym {
            Some((_, name)) => Some(Speller::offer(word, name)),
            None if ORDERINGS.iter().any(|it| it.eq_ignore_ascii_case(word)) => {
                Some("to test an order, use `CMP` and then `JUMPGT` or `JUMPLT`".to_owned())
            }
            // The nearest name would be the opposite.
            None if ["NAND", "NOR"].iter().any(|it| it.eq_ignore_ascii_case(word)) => {
                Some(format!("use `OPS {}`, and then `OPS NOT`", word[1..].to_uppercase()))
            }
            None => advice::on_operation(word)
                .or_else(|| self.speller.suggest(word, names.iter().copied())),
        };
        let message = format!("`{mnemonic}` has no operation {}", quoted(word));
        let error = Diagnostic::error(ErrorClass::Syntax, line.words[1], message);
        self.refuse(error.expected(format!("one of {}", names.join(", "))).or_help(help))
    }
}
