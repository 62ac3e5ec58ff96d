//! Comparisons of numbers, and the test of an index.

use super::arithmetic::is_integral;
use super::cases::Bail;
use super::conversions::EQUAL;
use super::held::Held;
use super::lowering::Lowering;
use crate::analysis::range::Range;
use crate::analysis::shapes::Form;
use crate::ir::routines::Class;
use crate::ir::ssa::{Inst, Operand};
use crate::ir::{Condition, Kinds, Op, Orders, Reason, Repr};

impl Lowering<'_> {
    pub fn compare(&mut self, class: Class, left: Held, right: Held) {
        if is_integral(left) && is_integral(right) {
            self.finish_comparison(class, Repr::Int, [left.word, right.word]);
        } else if left.form() != Form::Float && right.form() != Form::Float {
            self.with_comparable_words(left, right, |this, words| {
                this.finish_comparison(class, Repr::Int, words);
            });
        } else {
            let floats = [left, right].map(|number| self.exact_float(number));
            self.finish_comparison(class, Repr::Float, floats);
        }
    }

    /// Ends the current case with what a routine of the class gives for the order of two words.
    pub fn finish_comparison(&mut self, class: Class, repr: Repr, words: [Operand; 2]) {
        let mut result = self.code.int(Op::Order(repr), &words);
        if class != Class::Compare {
            result = self.code.int(Op::Test(Condition::Outcome(Orders::EQUAL)), &[result]);
        }
        if class == Class::Truth {
            result = self.code.int(Op::Test(EQUAL), &[result, 0.into()]);
        }
        self.finish(Held::int(result));
    }

    pub fn index(&mut self, inst: &Inst, number: Held) {
        let index = self.restrict(number, Kinds::INT, Bail::Deoptimise).word;
        match self.bound_of(inst) {
            Some(bound) => {
                self.guard(Condition::Below, &[index, bound], Bail::Deoptimise, Reason::Index);
            }
            None => self.confine(index, Range::NATURAL, Bail::Deoptimise, Reason::Index),
        }
        self.finish(Held::int(index));
    }

    /// The word that the block goes on to check an index against, if that is already known. One
    /// unsigned comparison then covers both ends.
    fn bound_of(&mut self, index: &Inst) -> Option<Operand> {
        let rest = &self.source.function.blocks[self.point.block].insts[self.point.index..];
        let check = rest.iter().find(|inst| inst.uses().any(|value| value == index.results[0]))?;
        let (Op::Check(Condition::Int(Orders::LESS), _), &[subject, bound, ..]) =
            (check.op, &check.args[..])
        else {
            return None;
        };
        let is_known = bound.var().is_none_or(|value| self.held.contains_key(&value));
        let is_natural = self.source.facts.of(bound).range.low >= 0;
        (subject == index.results[0].into() && is_known && is_natural).then(|| self.int(bound))
    }
}
