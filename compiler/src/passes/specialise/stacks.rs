//! Operations on the storage of stacks.

use vertigo_runtime::abi::Routine;
use vertigo_runtime::layout::stack;

use super::conversions::EQUAL;
use super::held::Held;
use super::lowering::Lowering;
use super::memory::{Address, Place, in_descriptor, uniformity};
use crate::analysis::facts::Fact;
use crate::analysis::shapes::Shape;
use crate::ir::ssa::{Inst, Operand};
use crate::ir::{Condition, IntOp, ItemOp, Kinds, Orders, Reason, Repr, Stack, Width};

const IS_NOT_ZERO: Condition = Condition::Int(Orders::UNEQUAL);
/// Up to this constant index, raising an item is straight code.
const MOST_UNROLLED: i64 = 12;
/// Up to this index, moving items one by one is faster than a call.
const MOST_LOOPED: i64 = 24;

/// One of a stack's two arrays: the width of its elements, and the descriptor's field for it.
type Array = (Width, usize);
const PAYLOADS: Array = (Width::Word, stack::PAYLOADS);
const TAGS: Array = (Width::Byte, stack::TAGS);

impl<'a> Lowering<'a> {
    /// What is known of a stack that is a constant.
    fn stack(&self, word: Operand) -> Option<&'a Stack> {
        Some(&self.source.context.program.stacks[word.as_stack()?])
    }

    fn items(&self, word: Operand) -> Fact {
        let facts = self.source.context.facts;
        let kinds = self.stack(word).and_then(|stack| stack.proved_kind).unwrap_or(Kinds::all());
        facts.of_cell(facts.items(word.as_stack())).narrowed(kinds)
    }

    pub fn item_op(&mut self, op: ItemOp, inst: &Inst) {
        let stack = self.int(inst.args[0]);
        if matches!(op, ItemOp::LoadDepth | ItemOp::Refresh) {
            let depth = self.read(Width::Word, in_descriptor(stack, stack::DEPTH));
            return self.introduce(inst.results[0], Held::int(depth));
        }
        let position = self.int(inst.args[1]);
        let place =
            Place::Item { stack, position, kinds: Shape::certain(self.items(stack).kinds).kinds };
        match op {
            ItemOp::Load | ItemOp::Take => {
                self.define_from(inst.results[0], place, op == ItemOp::Load);
            }
            ItemOp::Store => {
                let item = self.storable(inst.args[2]);
                self.store(place, item);
            }
            ItemOp::Reserve => self.reserve(stack, position),
            _ => self.write(Width::Word, in_descriptor(stack, stack::DEPTH), position),
        }
    }

    fn reserve(&mut self, stack: Operand, position: Operand) {
        let capacity = self.read(Width::Word, in_descriptor(stack, stack::CAPACITY));
        let has_room = (Condition::Int(Orders::LESS), &[position, capacity][..]);
        self.unless(has_room, Reason::Capacity, |this| {
            _ = this.invoke(Routine::GrowStack, &[stack]);
        });
    }

    pub fn create_stack(&mut self, inst: &Inst) {
        let stack = self.int(inst.args[0]);
        let order = self.read(Width::Word, in_descriptor(stack, stack::CREATION_ORDER));
        let create = |this: &mut Self| _ = this.invoke(Routine::CreateStack, &[stack]);
        self.unless((IS_NOT_ZERO, &[order, 0.into()]), Reason::Rule, create);
    }

    pub fn clear_stack(&mut self, inst: &Inst) {
        let words @ [stack, depth] = [0, 1].map(|index| self.int(inst.args[index]));
        let clear = |this: &mut Self| _ = this.invoke(Routine::ClearStack, &words);
        let usual = self.stack(stack).and_then(|stack| stack.usual_kind);
        match stack.as_stack() {
            _ if self.items(stack).counted().is_empty() || depth.as_int() == Some(0) => {}
            Some(id) if usual.is_some_and(|kind| !kind.intersects(Kinds::COUNTED)) => {
                let uniform = self.read(Width::Word, uniformity(id));
                self.unless((IS_NOT_ZERO, &[uniform, 0.into()]), Reason::Kind, clear);
            }
            _ => clear(self),
        }
    }

    /// The test is that of [`stack::is_wasteful`].
    pub fn trim_stack(&mut self, inst: &Inst) {
        let words @ [stack, depth] = [0, 1].map(|index| self.int(inst.args[index]));
        let [capacity, abandoned] = [stack::CAPACITY, stack::ABANDONED]
            .map(|field| self.read(Width::Word, in_descriptor(stack, field)));
        let room = self.apply(IntOp::Add, capacity, abandoned);
        let slack = self.apply(IntOp::Multiply, depth, (stack::SLACK as i64).into());
        let most = self.apply(IntOp::Add, slack, (stack::KEPT_ROOM as i64).into());
        self.unless((Condition::Int(Orders::AT_MOST), &[room, most]), Reason::Waste, |this| {
            _ = this.invoke(Routine::TrimStack, &words);
        });
    }

    /// Moves the item that has so many above it to the top.
    pub fn raise_item(&mut self, inst: &Inst) {
        let words @ [stack, depth, above] = [0, 1, 2].map(|index| self.int(inst.args[index]));
        let (by_call, done) = (self.code.new_cold_block(), self.code.new_block());
        let known = self.stack(stack);
        if let Some(id) =
            stack.as_stack().filter(|_| known.is_some_and(|it| it.usual_kind.is_some()))
        {
            let uniform = self.read(Width::Word, uniformity(id));
            self.code.guard((IS_NOT_ZERO, true), &[uniform, 0.into()], by_call, Reason::Kind);
        }
        let has_one_kind = known.is_some_and(|it| it.proved_kind.or(it.usual_kind).is_some());
        let arrays = if has_one_kind { &[PAYLOADS][..] } else { &[PAYLOADS, TAGS] };
        let top = self.code.int(IntOp::Subtract, &[depth, 1.into()]);
        if let Some(above @ ..=MOST_UNROLLED) = above.as_int() {
            arrays.iter().for_each(|&array| self.rotate(stack, array, top, above));
        } else {
            let (position, inner) =
                (self.code.int(IntOp::Subtract, &[top, above]), self.code.new_block());
            self.code.leave_if(false, EQUAL, &[position, 0.into()], inner);
            self.raise_bottom(stack, arrays, depth);
            self.code.jump(done);
            self.code.block = inner;
            let is_near = (Condition::Int(Orders::AT_MOST), true);
            self.code.guard(is_near, &[above, MOST_LOOPED.into()], by_call, Reason::Rule);
            self.shift_down(stack, arrays, position, top);
        }
        self.code.jump(done);
        self.code.block = by_call;
        self.invoke(Routine::RaiseItem, &words);
        self.code.fall_into(done);
    }

    /// The address of the element that is `past` the position.
    fn element(&mut self, stack: Operand, array: Array, position: Operand, past: i64) -> Address {
        let ([base, index, _], memory) = match array {
            PAYLOADS => self.in_payloads(stack, position),
            _ => self.in_tags(stack, position),
        };
        ([base, index, (past * array.0.bytes()).into()], memory)
    }

    fn get(&mut self, stack: Operand, array: Array, position: Operand, past: i64) -> Operand {
        let address = self.element(stack, array, position, past);
        self.read(array.0, address)
    }

    fn set(
        &mut self,
        stack: Operand,
        array: Array,
        (position, past): (Operand, i64),
        word: Operand,
    ) {
        let address = self.element(stack, array, position, past);
        self.write(array.0, address, word);
    }

    fn rotate(&mut self, stack: Operand, array: Array, top: Operand, above: i64) {
        let raised = self.get(stack, array, top, -above);
        for past in 1 - above..=0 {
            let element = self.get(stack, array, top, past);
            self.set(stack, array, (top, past - 1), element);
        }
        self.set(stack, array, (top, 0), raised);
    }

    fn shift_down(&mut self, stack: Operand, arrays: &[Array], position: Operand, top: Operand) {
        let raised: Vec<_> =
            arrays.iter().map(|&array| self.get(stack, array, position, 0)).collect();
        let (header, finished) = (self.code.new_block(), self.code.new_block());
        self.code.jump_with(header, &[position]);
        self.code.block = header;
        let gap = self.code.add_param(header, Repr::Int);
        self.code.leave_if(false, Condition::Int(Orders::LESS), &[gap, top], finished);
        for &array in arrays {
            let element = self.get(stack, array, gap, 1);
            self.set(stack, array, (gap, 0), element);
        }
        let next = self.code.int(IntOp::Add, &[gap, 1.into()]);
        self.code.jump_with(header, &[next]);
        self.code.block = finished;
        arrays.iter().zip(raised).for_each(|(&array, word)| self.set(stack, array, (top, 0), word));
    }

    /// Copies the bottom item to above the top, and moves the whole stack up by one position. That
    /// lets a stack serve as a queue.
    fn raise_bottom(&mut self, stack: Operand, arrays: &[Array], depth: Operand) {
        self.reserve(stack, depth);
        for &array in arrays {
            let element = self.get(stack, array, 0.into(), 0);
            self.set(stack, array, (depth, 0), element);
        }
        let moves = [PAYLOADS, TAGS].map(|(width, field)| (field, width.bytes()));
        for (field, change) in
            moves.into_iter().chain([(stack::CAPACITY, -1), (stack::ABANDONED, 1)])
        {
            let old = self.read(Width::Word, in_descriptor(stack, field));
            let new = self.code.int(IntOp::Add, &[old, change.into()]);
            self.write(Width::Word, in_descriptor(stack, field), new);
        }
    }
}
