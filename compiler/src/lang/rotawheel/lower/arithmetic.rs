//! `ADD`, `SUB`, `MUL` and `DIV`.

use vertigo_runtime::abi::Routine;

use super::Lowering;
use crate::ir::{IntOp, Kinds, Operand, Repr, Var};
use crate::lang::rotawheel::faults;
use crate::lang::rotawheel::program::{Operator, Terms};
use crate::lang::shared::emit::{Emit, Test};

/// A fold from the left that is under way.
#[derive(Clone, Copy)]
struct Fold {
    operator: Operator,
    is_real: bool,
    total: Var,
    /// Whether a divisor was zero, which is an error only if every term proves to be an integer.
    met_zero: Var,
}

impl Lowering<'_> {
    pub(super) fn arithmetic(&mut self, operator: Operator, terms: Terms) {
        let is_real = matches!((operator, terms), (Operator::Divide, Terms::Wheel))
            && self.program.dialect.divides_reals;
        let total = self.code.function.add_local(if is_real { Repr::Value } else { Repr::Int });
        let fold = Fold { operator, is_real, total, met_zero: self.variable(0) };
        let mut taken = None;
        match terms {
            Terms::CellAnd(operand) => {
                let cell = self.integer_cell();
                self.begin(fold, cell);
                self.include(fold, operand.into());
            }
            Terms::Arguments(count) => taken = Some(self.fold_arguments(fold, count)),
            Terms::Wheel => self.fold_wheel(fold),
        }
        if operator == Operator::Divide {
            self.require(Test::equal(fold.met_zero, 0), faults::division_by_zero(), None);
        }
        self.replace_cell(total.into());
        if let Some(count) = taken {
            self.remove_arguments(count);
        }
    }

    /// Gives how many it has used.
    fn fold_arguments(&mut self, fold: Fold, count: Option<i64>) -> Operand {
        let (start, count, others) = match count {
            Some(count) => (self.next_arguments(count), count.into(), (count - 1).into()),
            None => {
                let (start, count) = self.all_arguments();
                (start, count, self.int(IntOp::Subtract, count, 1))
            }
        };
        let (first, second) = (self.integer_argument(start), self.int(IntOp::Add, start, 1));
        self.begin(fold, first);
        self.repeat(others, |this, index| {
            let position = this.int(IntOp::Add, second, index);
            let term = this.integer_argument(position);
            this.include(fold, term);
        });
        count
    }

    fn fold_wheel(&mut self, fold: Fold) {
        self.require(self.wheel.has_cell(), faults::nothing_to_fold(fold.operator), None);
        self.begin(fold, 0.into());
        let has_begun = self.variable(0);
        self.repeat(self.wheel.size, |this, index| {
            let term = this.load(index);
            this.when(Test::is(term, Kinds::INT), |this| {
                let is_first = Test::equal(has_begun, 0);
                this.choose(
                    is_first,
                    |this| this.begin(fold, term),
                    |this| this.include(fold, term),
                );
                this.code.copy(has_begun, 1);
            });
        });
        self.require(Test::unequal(has_begun, 0), faults::no_integer_on_wheel(), None);
    }

    fn begin(&mut self, fold: Fold, term: Operand) {
        if fold.is_real {
            self.code.emit(Routine::Multiply, &[term, 1.0.into()], &[fold.total]);
        } else {
            self.code.copy(fold.total, term);
        }
    }

    fn include(&mut self, fold: Fold, term: Operand) {
        match fold.operator {
            Operator::Add => self.update(fold.total, IntOp::Add, term),
            Operator::Subtract => self.update(fold.total, IntOp::Subtract, term),
            Operator::Multiply => self.update(fold.total, IntOp::Multiply, term),
            Operator::Divide => self.choose(
                Test::unequal(term, 0),
                |this| this.divide(fold, term),
                |this| this.code.copy(fold.met_zero, 1),
            ),
        }
    }

    fn divide(&mut self, fold: Fold, divisor: Operand) {
        if fold.is_real {
            self.code.emit(Routine::Divide, &[fold.total.into(), divisor], &[fold.total]);
        } else {
            self.divide_wrapping(fold.total, divisor);
        }
    }
}
