//! How the routines of the built-in modules move values into stacks and tables, and out of them.

use smallvec::{SmallVec, smallvec};
use vertigo_runtime::modules::{Access, Operation, Role};

use super::{Cell, Facts};
use crate::ir::ssa::{Inst, Operand};
use crate::ir::{Const, Kinds, Op};

#[derive(Clone, Copy)]
pub enum Origin {
    Operand(Operand),
    Cell(Cell),
    /// New values of these kinds.
    Made(Kinds),
}

/// Values go from an origin to a cell or, with none, to the instruction's result.
pub type Flow = (Origin, Option<Cell>);

impl Facts {
    pub fn flows(&self, inst: &Inst) -> SmallVec<[Flow; 2]> {
        let Op::Runtime(routine) = inst.op else { return smallvec![] };
        let Some(operation) = routine.operation() else { return smallvec![] };
        let operand = |index: usize| Origin::Operand(inst.args[index]);
        let items = |index: usize| self.items(inst.args[index].as_stack());
        let table = |index: usize| match inst.args[index] {
            Operand::Const(Const::Address(table)) => [Cell::Keys(table), Cell::Values(table)],
            _ => unreachable!("a table is named by a constant"),
        };
        match operation {
            Operation::ArrayFill => smallvec![(operand(2), Some(items(0)))],
            Operation::ArrayCopy => smallvec![(Origin::Cell(items(1)), Some(items(0)))],
            Operation::TextSplit | Operation::TextSplitAt | Operation::IoLoad => {
                smallvec![(Origin::Made(Kinds::TEXT), Some(items(0)))]
            }
            Operation::TableSet => {
                smallvec![(operand(1), Some(table(0)[0])), (operand(2), Some(table(0)[1]))]
            }
            Operation::TableGet => smallvec![(Origin::Cell(table(0)[1]), None)],
            Operation::TableGetOr => {
                smallvec![(Origin::Cell(table(0)[1]), None), (operand(2), None)]
            }
            Operation::TableKeys => smallvec![(Origin::Cell(table(1)[0]), Some(items(0)))],
            // Any other may put anything in what it fills.
            _ => {
                let parameters = operation.row().parameters.iter().enumerate();
                let filled = parameters.flat_map(|(index, parameter)| match parameter.role {
                    Role::Stack(Access::Fills) => vec![items(index)],
                    Role::Table(Access::Fills) => table(index).into(),
                    _ => Vec::new(),
                });
                filled.map(|cell| (Origin::Made(Kinds::all()), Some(cell))).collect()
            }
        }
    }
}
