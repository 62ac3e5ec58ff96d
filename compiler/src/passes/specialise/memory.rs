//! Loading and storing dynamic values.

use vertigo_runtime::layout::stack;

use super::cases::Bail;
use super::conversions::EQUAL;
use super::held::Held;
use super::lowering::Lowering;
use super::references::Gift;
use crate::analysis::facts::Cell;
use crate::analysis::shapes::{Form, Shape};
use crate::ir::ssa::{Inst, Operand, Value};
use crate::ir::{Const, GlobalId, GlobalOp, Kinds, Memory, Op, Reason, Repr, StackId, Width};

const WORD: i64 = 8;

/// Memory that holds a dynamic value of these kinds.
#[derive(Clone, Copy)]
pub enum Place {
    /// With no tag, it is one word.
    Global { global: GlobalId, kinds: Kinds, has_tag: bool },
    /// The stack and the position are words.
    Item { stack: Operand, position: Operand, kinds: Kinds },
    /// The value of a table's entry.
    Entry { address: Operand, kinds: Kinds },
}

impl Place {
    pub fn kinds(self) -> Kinds {
        let (Self::Global { kinds, .. } | Self::Item { kinds, .. } | Self::Entry { kinds, .. }) =
            self;
        kinds
    }
}

/// The operands of a load, and what it reads.
pub type Address = ([Operand; 3], Memory);

impl Lowering<'_> {
    pub fn home(&mut self, value: Value) -> Place {
        self.homes.of_value(self.source.context, self.source.id, value)
    }

    pub fn read(&mut self, width: Width, (words, memory): Address) -> Operand {
        self.code.compute(width.repr(), Op::Load(width, memory), &words)
    }

    pub fn write(&mut self, width: Width, ([base, index, offset], memory): Address, word: Operand) {
        self.code.emit(Op::Store(width, memory), &[base, index, offset, word], &[]);
    }

    pub fn load_word(&mut self, global: GlobalId) -> Operand {
        self.read(Width::Word, in_global(global, 0))
    }

    pub fn store_word(&mut self, global: GlobalId, word: Operand) {
        self.write(Width::Word, in_global(global, 0), word);
    }

    fn tag_address(&mut self, place: Place) -> (Width, Address) {
        match place {
            Place::Global { global, .. } => (Width::Word, in_global(global, 0)),
            Place::Entry { address, .. } => (Width::Word, field(address, 0)),
            Place::Item { stack, position, .. } => (Width::Byte, self.in_tags(stack, position)),
        }
    }

    fn payload_address(&mut self, place: Place) -> Address {
        match place {
            Place::Global { global, has_tag, .. } => in_global(global, WORD * i64::from(has_tag)),
            Place::Entry { address, .. } => field(address, WORD as usize),
            Place::Item { stack, position, .. } => self.in_payloads(stack, position),
        }
    }

    pub fn in_tags(&mut self, stack: Operand, position: Operand) -> Address {
        let tags = self.read(Width::Word, in_descriptor(stack, stack::TAGS));
        ([tags, position, 0.into()], Memory::Tags(stack.as_stack()))
    }

    pub fn in_payloads(&mut self, stack: Operand, position: Operand) -> Address {
        let payloads = self.read(Width::Word, in_descriptor(stack, stack::PAYLOADS));
        ([payloads, position, 0.into()], Memory::Payloads(stack.as_stack()))
    }

    /// Reads a value without counting a reference.
    pub fn load(&mut self, place: Place) -> Held {
        self.load_expecting(place, Shape::boxed(Kinds::all()))
    }

    /// The same, but deoptimises unless it has one of the shape's kinds. Testing that first lets a
    /// float go straight to a float's register.
    pub fn load_expecting(&mut self, place: Place, expected: Shape) -> Held {
        let mut held = Held::placeholder(Shape::boxed(place.kinds()));
        if place.kinds().single_tag().is_none() {
            let (width, address) = self.tag_address(place);
            held.tag = self.read(width, address);
        }
        let held = self.restrict(held, expected.kinds, Bail::Deoptimise);
        let (shape, address) = (Shape::certain(held.kinds()), self.payload_address(place));
        Held::new(shape, held.tag, self.read(width_of(shape), address))
    }

    /// Takes over the references that the places hold, unless some value has the wrong shape.
    pub fn take_all(&mut self, places: &[Place], shapes: &[Shape]) -> Vec<Held> {
        let take = |(&place, &shape)| Gift::owned(self.load_expecting(place, shape));
        let gifts: Vec<_> = places.iter().zip(shapes).map(take).collect();
        self.give(&gifts, shapes)
    }

    /// Writes a payload or a float to a vacant place, which takes over its reference.
    pub fn store(&mut self, place: Place, held: Held) {
        let has_tag = match place {
            Place::Global { has_tag, .. } => has_tag,
            Place::Entry { .. } => true,
            Place::Item { stack, .. } => {
                stack.as_stack().is_none_or(|id| self.track_kind(id, held))
            }
        };
        if has_tag {
            let (width, address) = self.tag_address(place);
            self.write(width, address, held.tag);
        }
        let address = self.payload_address(place);
        self.write(width_of(held.shape), address, held.word);
    }

    /// Notes if an item is not of its stack's usual kind. Says whether its tag must be stored.
    fn track_kind(&mut self, id: StackId, item: Held) -> bool {
        let stack = &self.source.context.program.stacks[id];
        if let Some(usual) = stack.usual_kind.filter(|&kind| !item.is(kind)) {
            let is_usual = [item.tag, usual.single_tag().unwrap_or(0).into()];
            self.unless((EQUAL, &is_usual), Reason::Kind, |it| {
                it.write(Width::Word, uniformity(id), 0.into());
            });
        }
        stack.proved_kind.is_none()
    }

    /// The operand as memory holds it, with a reference of its own.
    pub fn storable(&mut self, operand: Operand) -> Held {
        let shape = Shape::certain(self.held(operand).kinds());
        self.hand_over(&[operand], &[shape])[0]
    }

    /// Defines a value as what a place holds, which `keeps` its own reference or gives it up.
    pub fn define_from(&mut self, result: Value, place: Place, keeps: bool) {
        let (shape, fact) = (self.shape(result), self.source.facts.of(result));
        let held = match self.source.function.locals[result] {
            Repr::Int => {
                let address = self.payload_address(place);
                Held::int(self.read(Width::Word, address))
            }
            _ if !self.is_fast() => self.load(place),
            _ => self.load_expecting(place, shape),
        };
        let held = if self.is_fast() { held } else { held.narrowed(shape.kinds) };
        let gift = Gift { held, shared: fact.counted().when(keeps) };
        let held = self.give(&[gift], &[if self.is_fast() { shape } else { held.shape }])[0];
        self.introduce(result, held);
    }

    pub fn global_op(&mut self, op: GlobalOp, global: GlobalId, inst: &Inst) {
        let fact = self.source.context.facts.of_cell(Cell::Global(global));
        let place = self.homes.of_global(global, fact);
        if let Some(&result) = inst.results.first() {
            return self.define_from(result, place, op == GlobalOp::Load);
        }
        let new = self.storable(inst.args[0]);
        let counted = (fact.counted() & place.kinds()).when(op == GlobalOp::Store);
        let old = (!counted.is_empty()).then(|| self.load(place));
        self.store(place, new);
        old.into_iter().for_each(|old| self.release(old, counted));
    }
}

fn width_of(shape: Shape) -> Width {
    if shape.form == Form::Float { Width::Float } else { Width::Word }
}

fn in_global(global: GlobalId, offset: i64) -> Address {
    ([Const::Address(global).into(), 0.into(), offset.into()], Memory::Global(global))
}

/// In something that the runtime has allocated.
pub fn field(block: Operand, offset: usize) -> Address {
    ([block, 0.into(), (offset as i64).into()], Memory::Heap)
}

pub fn in_descriptor(stack: Operand, field: usize) -> Address {
    ([stack, 0.into(), (field as i64).into()], Memory::Descriptor(stack.as_stack()))
}

/// The word that holds the tag of all the stack's items, or 0 if they may differ.
pub fn uniformity(id: StackId) -> Address {
    ([id.into(), 0.into(), (stack::UNIFORM_TAG as i64).into()], Memory::Uniformity(id))
}
