//! The routines that govern the lives of Python objects. Fast code calls them only if it meets one.

use vertigo_runtime::abi::Routine;

use super::cases::Bail;
use super::conversions::EQUAL;
use super::lowering::Lowering;
use super::memory::field;
use crate::ir::ssa::Inst;
use crate::ir::{Kinds, Reason, Width};

impl Lowering<'_> {
    /// Lowers `KeepObject`, `PinObject` or `UnpinObject`, whose last operand is the value.
    pub fn object_routine(&mut self, routine: Routine, inst: &Inst) {
        let (by_call, done) = (self.code.new_cold_block(), self.code.new_block());
        let value = self.held(inst.args[inst.args.len() - 1]);
        if value.kinds().contains(Kinds::OBJECT) {
            let (is_plain, words) = self.is_of(value, !Kinds::OBJECT);
            self.guard(is_plain, &words, Bail::To(by_call), Reason::Object);
        }
        if routine == Routine::KeepObject {
            let kept = self.read(Width::Word, field(inst.args[0], 0));
            self.guard(EQUAL, &[kept, 0.into()], Bail::To(by_call), Reason::Object);
        }
        self.release_moved(&inst.args);
        self.code.jump(done);
        self.code.block = by_call;
        self.call_routine(routine, inst);
        self.code.fall_into(done);
    }
}
