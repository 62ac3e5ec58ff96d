//! `CALL` and `RET`.

use vertigo_runtime::CALL_DEPTH_LIMIT;

use super::wheel::Wheel;
use super::{Lowering, Place};
use crate::ir::{IntOp, ItemOp, Operand, Repr, Site, StackOp, Var};
use crate::lang::rotawheel::faults;
use crate::lang::rotawheel::program::{Instruction, Position};
use crate::lang::shared::emit::{Emit, Test};

impl Lowering<'_> {
    /// What a frame holds, under the number of its call.
    fn saved(&self) -> Vec<Var> {
        let Wheel { size, cursor, flag, direction, .. } = self.wheel;
        [size, cursor, flag].into_iter().chain(direction).collect()
    }

    fn frames_depth(&mut self) -> Operand {
        self.compute(StackOp::Depth, &[self.frames.into()])
    }

    pub(super) fn call(&mut self, definition: usize, count: i64) {
        let start = self.next_arguments(count);
        let (saved, depth) = (self.saved(), self.frames_depth());
        let limit = CALL_DEPTH_LIMIT * (saved.len() + 1);
        self.check(Test::less(depth, limit as i64), faults::recursion(), None);
        let number = self.calls.partition_point(|&it| it < self.at.index as usize) as i64;
        for item in saved.into_iter().map(Operand::from).chain([number.into()]) {
            self.code.emit(StackOp::Push, &[self.frames.into(), item], &[]);
        }

        let Wheel { base, size, cursor, flag, .. } = self.wheel;
        self.update(base, IntOp::Add, size);
        [size, cursor, flag].into_iter().for_each(|var| self.code.copy(var, 0));
        self.face_forward();
        self.repeat(count, |this, index| {
            let args = [this.arguments.items, this.int(IntOp::Add, start, index)];
            let argument = this.code.compute(Repr::Value, ItemOp::Take, &args);
            this.add_cell(argument);
        });
        self.remove_arguments(count.into());
        self.go_to(self.at.after(definition));
    }

    pub(super) fn return_or_end(&mut self) {
        let [end, back] = [Place::End, Place::Return { direction: self.at.direction }]
            .map(|place| self.places.block(place, &mut self.code));
        let depth = self.frames_depth();
        self.leave_if(Test::equal(depth, 0), end);
        self.code.jump(back);
    }

    pub(super) fn return_to_caller(&mut self, direction: isize) {
        self.code.site = Site::from_u32(self.program.returns[0] as u32);
        let Wheel { base, size, cursor, .. } = self.wheel;
        let result = self.program.dialect.returns_value.then(|| {
            let (result, exists) = (self.code.function.add_local(Repr::Value), self.variable(size));
            self.code.copy(result, 0);
            self.when(self.wheel.has_cell(), |this| {
                let cell = this.load(cursor);
                this.code.copy(result, cell);
            });
            (Operand::from(result), exists)
        });
        self.repeat(size, |this, index| _ = this.vacate(index));

        let number = self.compute(StackOp::Pop, &[self.frames.into()]);
        for var in self.saved().into_iter().rev() {
            self.code.emit(StackOp::Pop, &[self.frames.into()], &[var]);
        }
        self.update(base, IntOp::Subtract, size);
        if let Some((result, exists)) = result {
            self.when(Test::less(0, exists), |this| {
                let has_cell = this.wheel.has_cell();
                this.choose(has_cell, |it| it.overwrite_cell(result), |it| it.add_cell(result));
            });
        }

        let at = Position { index: 0, direction };
        let calls = self.calls.clone().into_iter();
        let targets: Vec<_> =
            calls.map(|call| self.block(self.program.resumption(at, call))).collect();
        self.switch(number, &targets);
    }
}

/// The index of every `CALL`, in order. A frame names its call by a position in this list.
pub fn find_calls(instructions: &[Instruction]) -> Vec<usize> {
    (0..instructions.len())
        .filter(|&it| matches!(instructions[it], Instruction::Call(..)))
        .collect()
}
