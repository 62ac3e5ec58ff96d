//! Measuring and comparing strings without a call.

use vertigo_runtime::abi::Routine;
use vertigo_runtime::layout::{self, LONG_KEY};

use super::context::Shape;
use super::emitter::Emitter;
use crate::ir::{Condition, Const, Inst, IntOp, Kinds, Op, Operand, Orders};

impl Emitter<'_, '_> {
    pub fn text_length(&mut self, text: Operand, inst: &Inst) {
        let value = self.operand(text);
        if !self.state.fact(text).is(Kinds::TEXT) {
            self.guard(Condition::Is(Kinds::TEXT), &[value]);
        }
        let length = self.int(Op::TextLength, &[value]);
        self.drop_moved(&inst.args);
        self.finish(Shape::Int, length);
    }

    /// Whether the routine is likely to be comparing two strings.
    pub fn compares_texts(&self, routine: Routine, args: &[Operand]) -> bool {
        let expected = [0, 1].map(|index| self.expected(args[index]));
        (routine == Routine::CompareStrings || expected.contains(&Kinds::TEXT))
            && args.iter().all(|&arg| self.may_be_text(arg))
    }

    /// Settles `Equal` of a string and what is none. Says whether that has ended the path.
    pub fn tell_text_from_others(&mut self, inst: &Inst) -> bool {
        let is_text = [0, 1].map(|index| self.state.fact(inst.args[index]).is(Kinds::TEXT));
        let other = inst.args[usize::from(is_text[0])];
        // A foreign object decides for itself what it equals.
        if is_text[0] == is_text[1] || self.state.fact(other).kinds.contains(Kinds::OBJECT) {
            return false;
        }
        let text_path = self.may_be_text(other).then(|| {
            let value = self.operand(other.unmoved());
            self.fork(Condition::Is(!Kinds::TEXT), &[value])
        });
        self.drop_moved(&inst.args);
        self.finish(Shape::Int, 0.into());
        text_path.map(|path| self.follow(path)).is_none()
    }

    pub fn text_equality(&mut self, inst: &Inst) {
        let by_keys = |this: &mut Self, keys: [Operand; 2]| {
            let truth = this.int(Op::Test(Condition::Int(Orders::EQUAL)), &keys);
            this.drop_moved(&inst.args);
            this.finish(Shape::Int, truth);
        };
        self.with_keys(&inst.args, by_keys, |this| this.unchanged(inst));
    }

    /// Runs `by_keys` where the operands are strings that their keys can order, and `general`
    /// elsewhere.
    pub fn with_keys(
        &mut self,
        args: &[Operand],
        by_keys: impl Fn(&mut Self, [Operand; 2]),
        general: impl Fn(&mut Self),
    ) {
        let mut others = Vec::new();
        let values = [0, 1].map(|index| self.operand(args[index].unmoved()));
        for (&arg, &value) in args.iter().zip(&values) {
            if !self.state.fact(arg).is(Kinds::TEXT) {
                others.push(self.fork(Condition::Is(Kinds::TEXT), &[value]));
            }
        }
        let keys = values.map(|value| match value {
            Operand::Const(Const::Text(text)) => {
                layout::text_key(self.program.constants.text(text)).into()
            }
            _ => self.int(Op::TextKey, &[value]),
        });
        if !keys.iter().any(|key| key.as_int().is_some_and(|key| key & LONG_KEY == 0)) {
            let same = self.int(Op::Test(Condition::Int(Orders::EQUAL)), &keys);
            let long = self.int(IntOp::And, &[keys[0], LONG_KEY.into()]);
            let tied = self.int(IntOp::Multiply, &[same, long]);
            others.push(self.fork(Condition::Int(Orders::EQUAL), &[tied, 0.into()]));
        }
        by_keys(self, keys);
        if let Some(path) = self.merge(others) {
            self.follow(path);
            self.code.function.blocks[self.code.block].cold = true;
            general(self);
        }
    }

    fn may_be_text(&self, operand: Operand) -> bool {
        operand.var().is_none_or(|var| self.shape(var) == Shape::Boxed)
            && self.state.fact(operand).kinds.contains(Kinds::TEXT)
    }

    /// Gives up the references that the routine would have taken over.
    fn drop_moved(&mut self, args: &[Operand]) {
        for &arg in args {
            if matches!(arg, Operand::Move(var) if self.shape(var) == Shape::Boxed)
                && !self.state.fact(arg).counted().is_empty()
            {
                let value = self.operand(arg);
                self.code.emit(Op::Drop { rare: false }, &[value], &[]);
            }
        }
    }
}
