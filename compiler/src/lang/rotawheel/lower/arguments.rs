//! The arguments, which are a run of a stack's items, oldest first.

use vertigo_runtime::abi::Routine;

use super::Lowering;
use crate::ir::{self, IntOp, ItemOp, Kinds, Operand, Repr, Var};
use crate::lang::rotawheel::faults;
use crate::lang::rotawheel::program::Dialect;
use crate::lang::shared::emit::{Emit, Test};

/// A queue moves back to the bottom once this many items have left it, and more than remain.
const LEAST_GAP: i64 = 512;

#[derive(Clone, Copy)]
pub struct Arguments {
    pub items: Operand,
    /// Where a queue starts. A stack starts at 0.
    front: Option<Var>,
    end: Var,
}

impl Arguments {
    pub fn new(dialect: Dialect, output: &mut ir::Program) -> Self {
        let items = output.stacks.push(ir::Stack::new("arguments"));
        let front =
            dialect.arguments_queue.then(|| output.add_global("arguments.front", Repr::Int));
        Self { items: items.into(), front, end: output.add_global("arguments.end", Repr::Int) }
    }
}

impl Lowering<'_> {
    pub(super) fn add_argument(&mut self) {
        let (cell, Arguments { items, end, .. }) = (self.cell(), self.arguments);
        self.code.emit(ItemOp::Reserve, &[items, end.into()], &[]);
        self.code.emit(ItemOp::Store, &[items, end.into(), cell], &[]);
        self.update(end, IntOp::Add, 1);
    }

    fn argument_count(&mut self) -> Operand {
        let Arguments { front, end, .. } = self.arguments;
        self.int(IntOp::Subtract, end, front.map_or(0.into(), Operand::from))
    }

    fn require_arguments(&mut self, count: i64) -> Operand {
        let present = self.argument_count();
        self.require(
            Test::at_least(present, count),
            faults::too_few_arguments(count),
            Some(present),
        );
        present
    }

    /// The position of the oldest of the arguments that would be taken next.
    pub(super) fn next_arguments(&mut self, count: i64) -> Operand {
        self.require_arguments(count);
        let Arguments { front, end, .. } = self.arguments;
        front.map_or_else(|| self.int(IntOp::Subtract, end, count), Operand::from)
    }

    /// The position of the oldest argument, and how many there are, which is at least one.
    pub(super) fn all_arguments(&mut self) -> (Operand, Operand) {
        (self.arguments.front.map_or(0.into(), Operand::from), self.require_arguments(1))
    }

    pub(super) fn argument(&mut self, position: Operand) -> Operand {
        self.code.compute(Repr::Value, ItemOp::Load, &[self.arguments.items, position])
    }

    pub(super) fn integer_argument(&mut self, position: Operand) -> Operand {
        let value = self.argument(position);
        self.require(Test::is(value, Kinds::INT), faults::argument_not_an_integer(), Some(value));
        value
    }

    pub(super) fn take_integer(&mut self) -> Operand {
        let position = self.next_arguments(1);
        let integer = self.integer_argument(position);
        self.remove_arguments(1.into());
        integer
    }

    /// They must be integers, or have been moved elsewhere.
    pub(super) fn remove_arguments(&mut self, count: Operand) {
        let Arguments { items, front, end } = self.arguments;
        let Some(front) = front else { return self.update(end, IntOp::Subtract, count) };
        self.update(front, IntOp::Add, count);
        self.when(Test::at_least(front, LEAST_GAP), |this| {
            let left = this.argument_count();
            this.when(Test::less(left, front), |this| {
                this.code.emit(Routine::LowerItems, &[items, front.into(), end.into()], &[]);
                this.code.copy(end, left);
                this.code.copy(front, 0);
            });
        });
    }

    pub(super) fn view_arguments(&mut self) {
        let Arguments { items, front, end } = self.arguments;
        let start = front.map_or(0.into(), Operand::from);
        self.code.emit(Routine::PrintArguments, &[items, start, end.into()], &[]);
    }
}
