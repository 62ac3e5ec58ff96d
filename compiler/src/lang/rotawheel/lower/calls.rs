//! `CALL` and `RET`.

use vertigo_runtime::CALL_DEPTH_LIMIT;

use super::wheel::Wheel;
use super::{Lowering, Place};
use crate::ir::{self, IntOp, ItemOp, Operand, Repr, Site, Var};
use crate::lang::rotawheel::faults;
use crate::lang::rotawheel::program::{Instruction, Position, Program};
use crate::lang::shared::emit::{Emit, Test};

/// What each call that has not returned must restore, as a stack of integers.
pub struct Frames {
    words: Operand,
    depth: Var,
    /// The index of every `CALL`, in order. A frame names its call by a position in this list.
    calls: Vec<usize>,
}

impl Frames {
    pub fn new(program: &Program, output: &mut ir::Program) -> Self {
        let is_call = |&index: &usize| matches!(program.instructions[index], Instruction::Call(..));
        let words = ir::Stack::of_integers("frames");
        Self {
            words: output.stacks.push(words).into(),
            depth: output.add_global("frames.depth", Repr::Int),
            calls: (0..program.instructions.len()).filter(is_call).collect(),
        }
    }
}

impl Lowering<'_> {
    /// What a frame holds, under the number of its call.
    fn saved(&self) -> Vec<Var> {
        let Wheel { size, cursor, flag, direction, .. } = self.wheel;
        [size, cursor, flag].into_iter().chain(direction).collect()
    }

    fn push_word(&mut self, word: Operand) {
        let Frames { words, depth, .. } = self.frames;
        self.code.emit(ItemOp::Reserve, &[words, depth.into()], &[]);
        self.code.emit(ItemOp::Store, &[words, depth.into(), word], &[]);
        self.update(depth, IntOp::Add, 1);
    }

    fn pop_word(&mut self, to: Var) {
        let Frames { words, depth, .. } = self.frames;
        self.update(depth, IntOp::Subtract, 1);
        self.code.emit(ItemOp::Take, &[words, depth.into()], &[to]);
    }

    pub(super) fn call(&mut self, definition: usize, count: i64) {
        let (start, saved) = (self.next_arguments(count), self.saved());
        let limit = CALL_DEPTH_LIMIT * (saved.len() + 1);
        self.check(Test::less(self.frames.depth, limit as i64), faults::recursion(), None);
        let number = self.frames.calls.partition_point(|&it| it < self.at.index as usize) as i64;
        saved.into_iter().for_each(|var| self.push_word(var.into()));
        self.push_word(number.into());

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
        self.leave_if(Test::equal(self.frames.depth, 0), end);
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

        let number = self.code.function.add_local(Repr::Int);
        self.pop_word(number);
        self.saved().into_iter().rev().for_each(|var| self.pop_word(var));
        self.update(base, IntOp::Subtract, size);
        if let Some((result, exists)) = result {
            self.when(Test::less(0, exists), |this| {
                let has_cell = this.wheel.has_cell();
                this.choose(has_cell, |it| it.overwrite_cell(result), |it| it.add_cell(result));
            });
        }

        let at = Position { index: 0, direction };
        let calls = self.frames.calls.clone().into_iter();
        let targets: Vec<_> =
            calls.map(|call| self.block(self.program.resumption(at, call))).collect();
        self.switch(number.into(), &targets);
    }
}
