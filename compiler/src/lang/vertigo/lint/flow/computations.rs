//! The instructions that work on values: the kinds that each takes, and what it gives.

use vertigo_runtime::Value;
use vertigo_runtime::compare::compare_loosely;

use super::fact::{Fact, Kinds};
use super::finding::Problem;
use super::instructions::Step;
use super::operands::Argument;
use crate::analysis::range::Range;
use crate::lang::vertigo::program::{Instruction, Logic};

impl<'p> Step<'_, 'p> {
    pub(super) fn compute(&mut self, arguments: &[Argument<'p>]) {
        match (&self.statement.instruction, arguments) {
            (&Instruction::Math(operator, to, ..), &[left, right]) => {
                self.require_all(arguments, Kinds::NUMBER, "a number");
                self.store(to, self.unless_failed(left.fact.apply(operator, right.fact)));
            }
            (&Instruction::Logic(logic, to, _), _) => {
                self.store(to, Fact::of_truth(truth(logic, arguments)));
            }
            (&Instruction::Concat(id, ..), &[left, right]) => {
                self.write(id, left.fact.concat(right.fact));
            }
            (&Instruction::Length(id, _), &[string]) => {
                self.require(string, Kinds::TEXT, "a string");
                let length =
                    string.fact.literal.and_then(|it| vertigo_runtime::strings::length(it).ok());
                self.write(id, Fact::integer(length.map_or(Range::NATURAL, Range::exactly)));
            }
            (Instruction::Compare(..), &[left, right]) => {
                self.require_all(arguments, Kinds::NUMBER | Kinds::TEXT, "a number or a string");
                if !self.are_comparable(left.fact, right.fact) {
                    self.fail(Problem::Incomparable(left.fact.kinds, right.fact.kinds));
                }
                self.state.compare(left.fact.orders(right.fact));
            }
            (Instruction::CompareStrings(..), &[left, right]) => {
                self.require_all(arguments, Kinds::TEXT, "a string");
                self.state.compare(left.fact.orders(right.fact));
            }
            _ => {}
        }
    }

    fn require_all(&mut self, arguments: &[Argument<'p>], kinds: Kinds, wanted: &'static str) {
        arguments.iter().for_each(|&argument| self.require(argument, kinds, wanted));
    }

    fn are_comparable(&self, left: Fact, right: Fact) -> bool {
        let both = |kinds| left.may_be(kinds) && right.may_be(kinds);
        let may_spell_number = |fact: Fact| {
            fact.literal.is_none_or(|literal| compare_loosely(literal, &Value::Int(0)).is_ok())
        };
        both(Kinds::NUMBER)
            || both(Kinds::TEXT)
            || self.program.dialect.compares_numeric_strings
                && may_spell_number(left)
                && may_spell_number(right)
    }
}

fn truth(logic: Logic, arguments: &[Argument]) -> Option<bool> {
    let truths = || arguments.iter().map(|argument| argument.fact.truth());
    let any_is = |truth| match truths().any(|it| it == Some(truth)) {
        true => Some(true),
        false => truths().all(|it| it.is_some()).then_some(false),
    };
    match logic {
        Logic::Or => any_is(true),
        Logic::And => any_is(false).map(|it| !it),
        Logic::Not => any_is(false),
        Logic::Equal => arguments[0].fact.equals(arguments[1].fact),
        Logic::NotEqual => arguments[0].fact.equals(arguments[1].fact).map(|it| !it),
    }
}
