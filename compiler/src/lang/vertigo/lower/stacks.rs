//! Instructions and operands that work on stacks.

use vertigo_runtime::abi::Routine;

use super::Lowering;
use super::declarations::Declared;
use super::state::stack_operand;
use crate::ir::{Operand, Repr, StackOp};
use crate::lang::vertigo::faults::{self, StackUse};
use crate::lang::vertigo::program::{self, RegisterId, StackId};

/// How many items lie above the one that is wanted.
#[derive(Clone, Copy)]
pub struct Index {
    word: Operand,
    /// As the program gave it, for a message. It may be too large for the word.
    given: Operand,
}

impl From<i64> for Index {
    fn from(constant: i64) -> Self {
        Self { word: constant.into(), given: constant.into() }
    }
}

/// Up to this index, `PPICK` is done by pops and pushes, which the passes can keep in variables.
const DEEPEST_SHUFFLE: i64 = 5;

impl Lowering<'_> {
    pub(super) fn create(&mut self, id: StackId) {
        self.code.emit(Routine::CreateStack, &[stack_operand(id)], &[]);
        self.code.emit(StackOp::Clear, &[stack_operand(id)], &[]);
        self.declare(Declared::Stack(id));
    }

    pub(super) fn select(&mut self, id: StackId) {
        let name = &self.program.stacks[id].name;
        self.require(Declared::Stack(id), || faults::selection_before_new(name));
        self.code.copy(self.state.current_stack, stack_operand(id));
    }

    /// The current stack, after checking that there is one.
    pub(super) fn selected(&mut self, wanted: StackUse) -> Operand {
        let (stack, fault) =
            (self.state.current_stack.into(), self.fault(faults::no_stack(wanted)));
        self.code.emit(StackOp::RequireSelected(fault), &[stack], &[]);
        stack
    }

    /// The current stack, after checking that it has an item at the index.
    fn reaching(&mut self, wanted: StackUse, index: Index) -> Operand {
        let (stack, fault) = (self.selected(wanted), self.fault(faults::too_few_items(wanted)));
        self.code.emit(
            StackOp::RequireItem(fault),
            &[stack, index.word, 0.into(), index.given],
            &[],
        );
        stack
    }

    pub(super) fn push(&mut self, value: Operand) {
        let stack = self.selected(StackUse::Push);
        self.code.emit(StackOp::Push, &[stack, value], &[]);
    }

    pub(super) fn pop_into(&mut self, id: RegisterId) {
        self.require_register(id);
        let stack = self.reaching(StackUse::Pop, 0.into());
        self.code.emit(StackOp::Pop, &[stack], &[self.state.registers[id]]);
        self.after_writing(id);
    }

    pub(super) fn peek(&mut self, wanted: StackUse, index: Index) -> Operand {
        let stack = self.reaching(wanted, index);
        self.code.compute(Repr::Value, StackOp::Peek, &[stack, index.word])
    }

    /// Pops `count` items and pushes those of them that `order` gives the indices of.
    pub(super) fn shuffle(
        &mut self,
        wanted: StackUse,
        count: i64,
        order: impl IntoIterator<Item = usize>,
    ) {
        let stack = self.reaching(wanted, (count - 1).into());
        let items: Vec<_> =
            (0..count).map(|_| self.code.compute(Repr::Value, StackOp::Pop, &[stack])).collect();
        order
            .into_iter()
            .for_each(|index| self.code.emit(StackOp::Push, &[stack, items[index]], &[]));
    }

    pub(super) fn pick(&mut self, wanted: StackUse, index: Index) {
        let item = self.peek(wanted, index);
        self.code.emit(StackOp::Push, &[self.state.current_stack.into(), item], &[]);
    }

    pub(super) fn raise(&mut self, index: Index) {
        match index.word.as_int() {
            Some(index @ 0..=DEEPEST_SHUFFLE) => {
                let raised = index as usize;
                self.shuffle(StackUse::Pick, index + 1, (0..raised).rev().chain([raised]));
            }
            _ => {
                let stack = self.reaching(StackUse::Pick, index);
                self.code.emit(StackOp::Raise, &[stack, index.word], &[]);
            }
        }
    }

    pub(super) fn read_index(&mut self, operand: &program::Operand) -> Index {
        let given = self.read(operand);
        match given.as_int() {
            Some(constant @ 0..) => constant.into(),
            _ => Index { word: self.measure(Routine::Index, &[given]), given },
        }
    }
}
