//! Accesses to a stack's storage: an array of payloads beside an array of one-byte tags.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder};
use vertigo_runtime::abi::Routine;
use vertigo_runtime::layout::stack;

use super::data::WORD;
use super::function::Translator;
use super::symbols::Symbol;
use super::values::{Datum, Memory};
use crate::ir::{Inst, ItemOp, Kinds};

impl Translator<'_> {
    pub fn item_op(&mut self, op: ItemOp, inst: &Inst) -> Option<Datum> {
        let descriptor = self.int(inst.args[0]);
        if matches!(op, ItemOp::LoadDepth | ItemOp::Refresh) {
            return Some(Datum::Int(self.load(Memory::Descriptors, descriptor, stack::DEPTH)));
        }
        let position = self.int(inst.args[1]);
        let uniform = inst.stack().and_then(|id| self.unit.program.stacks[id].uniform);
        match op {
            ItemOp::Load | ItemOp::Take => {
                let item = self.load_item(descriptor, position, uniform);
                if op == ItemOp::Load {
                    self.retain(item);
                }
                return Some(item);
            }
            ItemOp::Store => {
                let item = self.read_owned(inst.args[2]);
                self.store_item(descriptor, position, item, uniform);
            }
            ItemOp::Raise => {
                let index = inst.args[2].as_int().expect("the index is a constant");
                self.raise(descriptor, position, index as i32, uniform.is_none());
            }
            ItemOp::Reserve => self.reserve(descriptor, position),
            ItemOp::StoreDepth | ItemOp::LoadDepth | ItemOp::Refresh => {
                self.store(Memory::Descriptors, position, descriptor, stack::DEPTH);
            }
        }
        None
    }

    fn reserve(&mut self, descriptor: clif::Value, position: clif::Value) {
        let capacity = self.load(Memory::Descriptors, descriptor, stack::CAPACITY);
        let is_full = self.builder.ins().icmp(IntCC::Equal, position, capacity);
        self.when(is_full, true, |this| {
            let words = [this.site_index(), descriptor];
            if this.is_hot {
                this.call_rarely(Routine::GrowStack, &words);
            } else {
                this.call(Symbol::Routine(Routine::GrowStack), &words);
            }
        });
    }

    fn raise(&mut self, descriptor: clif::Value, depth: clif::Value, index: i32, has_tags: bool) {
        let payloads = self.payload_address(descriptor, depth);
        self.rotate(Memory::Payloads, I64, payloads, index);
        if has_tags {
            let tags = self.tag_address(descriptor, depth);
            self.rotate(Memory::Tags, I8, tags, index);
        }
    }

    /// Moves an element past the `count` that lie between it and the address `end`.
    fn rotate(&mut self, memory: Memory, element: clif::Type, end: clif::Value, count: i32) {
        let (flags, offset) =
            (self.flags(memory), |back: i32| -(back + 1) * element.bytes() as i32);
        let moved = self.builder.ins().load(element, flags, end, offset(count));
        for back in (0..count).rev() {
            let item = self.builder.ins().load(element, flags, end, offset(back));
            self.builder.ins().store(flags, item, end, offset(back + 1));
        }
        self.builder.ins().store(flags, moved, end, offset(0));
    }

    fn load_item(
        &mut self,
        descriptor: clif::Value,
        position: clif::Value,
        uniform: Option<Kinds>,
    ) -> Datum {
        let (address, flags) =
            (self.payload_address(descriptor, position), self.flags(Memory::Payloads));
        if uniform == Some(Kinds::FLOAT) {
            return Datum::Float(self.builder.ins().load(F64, flags, address, 0));
        }
        let payload = self.builder.ins().load(I64, flags, address, 0);
        if uniform == Some(Kinds::INT) {
            return Datum::Int(payload);
        }
        if let Some(tag) = uniform.and_then(Kinds::single_tag) {
            return Datum::Boxed { tag: self.constant(tag), payload };
        }
        let (address, flags) = (self.tag_address(descriptor, position), self.flags(Memory::Tags));
        Datum::Boxed { tag: self.builder.ins().uload8(I64, flags, address, 0), payload }
    }

    /// The runtime fills in the tags of a uniform stack as it grows.
    fn store_item(
        &mut self,
        descriptor: clif::Value,
        position: clif::Value,
        item: Datum,
        uniform: Option<Kinds>,
    ) {
        let [tag, payload] = self.stored_words(item);
        let address = self.payload_address(descriptor, position);
        self.store(Memory::Payloads, payload, address, 0);
        if uniform.is_none() {
            let (address, flags) =
                (self.tag_address(descriptor, position), self.flags(Memory::Tags));
            // Unlike `istore8`, this can take a constant without a register.
            let tag = self.builder.ins().ireduce(I8, tag);
            self.builder.ins().store(flags, tag, address, 0);
        }
    }

    fn payload_address(&mut self, descriptor: clif::Value, position: clif::Value) -> clif::Value {
        let payloads = self.load(Memory::Descriptors, descriptor, stack::PAYLOADS);
        let offset = self.builder.ins().ishl_imm_u(position, i64::from(WORD.ilog2()));
        self.builder.ins().iadd(payloads, offset)
    }

    fn tag_address(&mut self, descriptor: clif::Value, position: clif::Value) -> clif::Value {
        let tags = self.load(Memory::Descriptors, descriptor, stack::TAGS);
        self.builder.ins().iadd(tags, position)
    }
}
