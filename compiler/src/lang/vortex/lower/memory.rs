//! The instructions on memory.
//!
//! Every address is a constant, so a cell is a global of its own, unless an instruction treats it
//! as part of a run. Those cells are the items of a stack that never changes its size.

use vertigo_runtime::abi::Routine;

use super::Lowering;
use crate::ir::{self, IntOp, ItemOp, Operand, Repr, StackId, StackOp, Var};
use crate::lang::shared::emit::{Emit, Test};
use crate::lang::vortex::faults;
use crate::lang::vortex::program::{CELLS, Cells, Instruction, Program};

/// The most values that are stored one by one.
const MOST_UNROLLED: i64 = 16;

pub struct Memory {
    array: StackId,
    in_array: Vec<bool>,
    globals: Vec<Option<Var>>,
}

impl Memory {
    pub fn new(program: &Program, depths: &[Option<i64>], output: &mut ir::Program) -> Self {
        let mut in_array = vec![false; CELLS as usize];
        for (instruction, &depth) in program.instructions.iter().zip(depths) {
            let run = match (instruction, depth) {
                (&Instruction::Print(cells), Some(_)) => cells,
                (&Instruction::Store(cells), Some(depth)) if !is_unrolled(cells, depth) => cells,
                _ => continue,
            };
            if is_in_memory(run) {
                in_array[run.address as usize..run.end() as usize].fill(true);
            }
        }
        let array = output.stacks.push(super::stack_of_integers("cells"));
        Self { array, in_array, globals: vec![None; CELLS as usize] }
    }
}

fn is_in_memory(cells: Cells) -> bool {
    cells.address >= 0 && cells.count >= 0 && cells.end() <= CELLS
}

fn is_unrolled(cells: Cells, least_depth: i64) -> bool {
    cells.count <= least_depth.clamp(1, MOST_UNROLLED)
}

impl Lowering<'_> {
    pub(super) fn clear_memory(&mut self) {
        let array = self.memory.array.into();
        let size = self.memory.in_array.iter().rposition(|&it| it).map_or(0, |last| last + 1);
        self.repeat(size as i64, |this, address| {
            this.code.emit(ItemOp::Reserve, &[array, address], &[]);
            this.code.emit(ItemOp::Store, &[array, address, 0.into()], &[]);
        });
    }

    pub(super) fn read(&mut self, address: i64) {
        if address < 0 {
            self.check(Test::never(), faults::negative_address(address), None);
        } else if address < CELLS {
            let value = match self.global(address) {
                Some(global) => global.into(),
                None => self.compute(ItemOp::Load, &[self.memory.array.into(), address.into()]),
            };
            self.push(value);
        }
    }

    pub(super) fn write(&mut self, address: i64, value: Operand) {
        if !(0..CELLS).contains(&address) {
            return;
        }
        let array = self.memory.array.into();
        match self.global(address) {
            Some(global) => self.code.copy(global, value),
            None => self.code.emit(ItemOp::Store, &[array, address.into(), value], &[]),
        }
    }

    /// Unless the count is below 1, the stack has a value.
    pub(super) fn store(&mut self, cells: Cells, least_depth: i64) {
        if !(0..=CELLS).contains(&cells.end()) {
            return;
        }
        if cells.count < 0 {
            self.check(Test::never(), faults::negative_count(cells.count), None);
        } else if cells.address < 0 {
            self.check(Test::never(), faults::negative_address(cells.address), None);
        } else if is_unrolled(cells, least_depth) {
            for address in (cells.address..cells.end()).rev() {
                let value = self.pop();
                self.write(address, value);
            }
        } else {
            let depth = self.compute(StackOp::Depth, &[self.stack.into()]);
            let count = self.variable(depth);
            self.when(Test::less(cells.count, count), |this| this.code.copy(count, cells.count));
            let last = self.int(IntOp::Add, count, cells.address - 1);
            self.repeat(count, |this, index| {
                let (address, value) = (this.int(IntOp::Subtract, last, index), this.pop());
                this.code.emit(ItemOp::Store, &[this.memory.array.into(), address, value], &[]);
            });
        }
    }

    pub(super) fn print(&mut self, cells: Cells) {
        if is_in_memory(cells) && cells.count > 0 {
            let args = [self.memory.array.into(), cells.address.into(), cells.end().into()];
            self.code.emit(Routine::PrintLowBytes, &args, &[]);
        }
    }

    fn global(&mut self, address: i64) -> Option<Var> {
        let add = || self.output.add_global(format!("cell{address}"), Repr::Int);
        let Memory { in_array, globals, .. } = &mut self.memory;
        (!in_array[address as usize]).then(|| *globals[address as usize].get_or_insert_with(add))
    }
}
