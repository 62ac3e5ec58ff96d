//! Finds out which numbers a step's operands are, with a path for each likely case.

use smallvec::SmallVec;
use vertigo_runtime::abi::Routine;

use super::context::{Shape, WHOLE_LIMIT};
use super::emitter::{Emitter, Path};
use super::functions::float_function;
use crate::analysis::facts::Range;
use crate::ir::{Block, Condition, Const, Kinds, Op, Operand, Transfer};

/// An unboxed operand.
#[derive(Clone, Copy)]
pub enum Number {
    Int(Operand, Range),
    Float(Operand),
    Whole(Operand),
}

/// The range of a [`Number::Whole`].
pub const WHOLE: Range = Range::new(0, WHOLE_LIMIT - 1);

pub type Numbers = SmallVec<[Number; 2]>;

/// Whether the routine has a fast form for numbers.
pub fn has_numeric_form(routine: Routine) -> bool {
    matches!(routine, Routine::Equal | Routine::Truth) || needs_numbers(routine)
}

fn needs_numbers(routine: Routine) -> bool {
    float_function(routine).is_some()
        || matches!(
            routine,
            Routine::Add
                | Routine::Subtract
                | Routine::Multiply
                | Routine::Divide
                | Routine::Modulo
                | Routine::Abs
                | Routine::Floor
                | Routine::Ceil
                | Routine::Round
                | Routine::Index
                | Routine::Compare
                | Routine::CompareLoosely
        )
}

/// Whether the step's operands can be taken to be numbers, if numbers are likely.
pub fn wants_numbers(step: &Block) -> bool {
    let condition = match (step.insts.first().map(|inst| inst.op), &step.exit.transfer) {
        (Some(Op::Runtime(routine)), _) => return needs_numbers(routine),
        (Some(Op::Check(condition, _)), _) | (None, &Transfer::Branch(condition)) => condition,
        _ => return false,
    };
    match condition {
        Condition::Values(routine, _) => needs_numbers(routine),
        condition => condition == Condition::Is(Kinds::NUMBER),
    }
}

impl Emitter<'_, '_> {
    /// Runs `fast` on each path where the operands are numbers, and `general` on each where one is
    /// something else that is likely and `accepted`. Anything unlikely resumes in general code.
    pub fn dispatch(
        &mut self,
        args: &[Operand],
        accepted: Kinds,
        fast: impl Fn(&mut Self, &[Number]),
        general: impl Fn(&mut Self),
    ) {
        if !args
            .iter()
            .all(|&arg| self.expected(arg).intersects(Kinds::INT | Kinds::FLOAT | Kinds::BOOL))
        {
            return general(self);
        }
        let (mut cases, mut others) = (vec![(self.path(), Numbers::new())], Vec::new());
        for &arg in args {
            for (path, numbers) in std::mem::take(&mut cases) {
                self.follow(path);
                let found = self.split(arg, accepted, &mut others);
                cases.extend(
                    found
                        .into_iter()
                        .map(|(path, number)| (path, [&numbers[..], &[number]].concat().into())),
                );
            }
        }
        for (path, numbers) in cases {
            self.follow(path);
            fast(self, &numbers);
        }
        for path in others {
            self.follow(path);
            general(self);
        }
    }

    pub fn expected(&self, operand: Operand) -> Kinds {
        match operand.var().map(|var| (var, self.shape(var))) {
            Some((var, Shape::Boxed)) => self.guesses.expected(var, self.state.fact(var)),
            Some((_, Shape::Int)) => Kinds::INT,
            Some((_, Shape::Float | Shape::Whole)) => Kinds::FLOAT,
            None => self.state.fact(operand).kinds,
        }
    }

    /// Tests one operand for each kind of number that is expected of it.
    fn split(
        &mut self,
        operand: Operand,
        accepted: Kinds,
        others: &mut Vec<Path>,
    ) -> Vec<(Path, Number)> {
        let Some(var) = operand.var().filter(|&var| self.shape(var) == Shape::Boxed) else {
            let number = self.known_number(operand);
            return vec![(self.path(), number)];
        };
        let (expected, mut untested) = (self.expected(operand), self.state.fact(var).kinds);
        // A boolean counts as its payload, as an integer does, so one test serves for both.
        let integers = expected & (Kinds::INT | Kinds::BOOL);
        let mut kinds = [integers, expected & Kinds::FLOAT];
        // Where only numbers meet, a float tends to take over, since it absorbs integers.
        let by_default = if expected.intersects(Kinds::TEXT) { Kinds::INT } else { Kinds::FLOAT };
        kinds.sort_by_key(|kind| !kind.intersects(self.prefers.unwrap_or(by_default)));
        let mut found = Vec::new();
        for kind in kinds.into_iter().filter(|kind| !kind.is_empty()) {
            untested -= kind;
            let value = self.operand(var.into());
            let rest = (!untested.is_empty()).then(|| self.fork(Condition::Is(kind), &[value]));
            if !found.is_empty() {
                self.prefers = Some(kind);
            }
            let number = if kind.contains(Kinds::BOOL) {
                // It stays boxed, since it must still print as a boolean.
                let range =
                    if kind == Kinds::BOOL { Range::new(0, 1) } else { self.range(operand) };
                Number::Int(self.int(Op::Copy, &[value.moved()]), range)
            } else {
                self.unboxed(var, Shape::for_kinds(kind));
                self.known_number(operand)
            };
            found.push((self.path(), number));
            let Some(rest) = rest else { return found };
            self.follow(rest);
        }
        if (expected & untested & accepted).is_empty() {
            self.abandon(self.path());
        } else {
            others.push(self.path());
        }
        found
    }

    fn range(&self, operand: Operand) -> Range {
        Some(self.state.fact(operand).range).filter(|it| !it.is_empty()).unwrap_or(Range::ALL)
    }

    /// The number that a constant or an unboxed variable is.
    pub fn known_number(&mut self, operand: Operand) -> Number {
        let range = self.range(operand);
        match operand {
            Operand::Const(Const::Bool(truth)) => Number::Int(i64::from(truth).into(), range),
            Operand::Const(Const::Float(_)) => Number::Float(operand),
            Operand::Const(_) => Number::Int(operand, range),
            Operand::Var(var) | Operand::Move(var) => match self.shape(var) {
                Shape::Float => Number::Float(self.unboxed(var, Shape::Float)),
                Shape::Whole => Number::Whole(self.unboxed(var, Shape::Whole)),
                Shape::Int | Shape::Boxed => Number::Int(self.unboxed(var, Shape::Int), range),
            },
        }
    }
}
