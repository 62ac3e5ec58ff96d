//! Where variables are kept, and boxing and unboxing.

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{
    self as clif, AliasRegionData, InstBuilder, MemFlagsData, StackSlotData, StackSlotKind,
};
use cranelift_frontend::Variable;
use smallvec::{SmallVec, smallvec};
use vertigo_runtime::layout::tag;

use super::data::{Data, WORD, size_of_repr};
use super::function::Translator;
use super::symbols::{data_address, types_of};
use crate::ir::{Const, LocalId, Operand, Repr, Var};

/// A value in machine registers, which knows its representation.
#[derive(Clone, Copy)]
pub enum Datum {
    Int(clif::Value),
    Float(clif::Value),
    Boxed { tag: clif::Value, payload: clif::Value },
}

impl Datum {
    pub fn words(self) -> SmallVec<[clif::Value; 2]> {
        match self {
            Self::Int(word) | Self::Float(word) => smallvec![word],
            Self::Boxed { tag, payload } => smallvec![tag, payload],
        }
    }

    fn new(repr: Repr, words: &[clif::Value]) -> Self {
        match repr {
            Repr::Int => Self::Int(words[0]),
            Repr::Float => Self::Float(words[0]),
            Repr::Value => Self::Boxed { tag: words[0], payload: words[1] },
        }
    }

    pub fn from_words(reprs: impl Iterator<Item = Repr>, mut words: &[clif::Value]) -> Vec<Self> {
        let next = |repr| {
            let (own, rest) = words.split_at(types_of(repr).len());
            words = rest;
            Self::new(repr, own)
        };
        reprs.map(next).collect()
    }
}

#[derive(Clone)]
pub enum Storage {
    /// One for each word.
    Registers(SmallVec<[Variable; 2]>),
    Frame(clif::StackSlot),
    Static(usize),
}

/// Kinds of memory that never overlap, so that Cranelift can keep a load across a store.
#[derive(Clone, Copy, Debug)]
pub enum Memory {
    Variables,
    Descriptors,
    Payloads,
    Tags,
    Heap,
}

impl Memory {
    pub fn is_accessed_by(self, dfg: &clif::DataFlowGraph, inst: clif::Inst) -> bool {
        let region = dfg.insts[inst].alias_region(dfg);
        region.is_some_and(|region| dfg.alias_regions[region].user_id == self as u32)
    }
}

impl Translator<'_> {
    pub fn flags(&mut self, memory: Memory) -> MemFlagsData {
        let description =
            ["variables", "descriptors", "payloads", "tags", "heap"][memory as usize].into();
        let region = self
            .builder
            .func
            .dfg
            .alias_regions
            .insert(AliasRegionData { user_id: memory as u32, description });
        MemFlagsData::trusted().with_alias_region(Some(region))
    }

    pub fn load(&mut self, memory: Memory, address: clif::Value, offset: usize) -> clif::Value {
        let flags = self.flags(memory);
        self.builder.ins().load(I64, flags, address, offset as i32)
    }

    pub fn store(
        &mut self,
        memory: Memory,
        word: clif::Value,
        address: clif::Value,
        offset: usize,
    ) {
        let flags = self.flags(memory);
        self.builder.ins().store(flags, word, address, offset as i32);
    }

    pub fn constant(&mut self, int: impl Into<i64>) -> clif::Value {
        self.builder.ins().iconst(I64, int.into())
    }

    pub fn address(&mut self, offset: usize) -> clif::Value {
        data_address(&mut self.builder, self.data, offset)
    }

    /// Reads an operand without counting a reference.
    pub fn read(&mut self, operand: Operand) -> Datum {
        let var = match operand {
            Operand::Var(var) | Operand::Move(var) => var,
            Operand::Const(constant) => return self.materialise(constant),
        };
        let repr = self.unit.program.repr(self.function, var);
        let words: SmallVec<[_; 2]> = match self.storage(var) {
            Storage::Registers(variables) => {
                variables.iter().map(|&it| self.builder.use_var(it)).collect()
            }
            storage => {
                let ((address, offset), flags) =
                    (self.location(&storage), self.flags(Memory::Variables));
                let fields = types_of(repr).iter().zip((offset..).step_by(WORD));
                fields
                    .map(|(&word, at)| self.builder.ins().load(word, flags, address, at as i32))
                    .collect()
            }
        };
        Datum::new(repr, &words)
    }

    pub fn write(&mut self, var: Var, datum: Datum) {
        let repr = self.unit.program.repr(self.function, var);
        match self.storage(var) {
            Storage::Registers(variables) => {
                let words = self.convert(datum, repr).words();
                variables
                    .into_iter()
                    .zip(words)
                    .for_each(|(it, word)| self.builder.def_var(it, word));
            }
            storage => {
                let words = if repr == Repr::Value {
                    self.stored_words(datum).into()
                } else {
                    self.convert(datum, repr).words()
                };
                let (address, offset) = self.location(&storage);
                for (word, at) in words.into_iter().zip((offset..).step_by(WORD)) {
                    self.store(Memory::Variables, word, address, at);
                }
            }
        }
    }

    pub fn int(&mut self, operand: Operand) -> clif::Value {
        let datum = self.read(operand);
        self.convert(datum, Repr::Int).words()[0]
    }

    pub fn float(&mut self, operand: Operand) -> clif::Value {
        let datum = self.read(operand);
        self.convert(datum, Repr::Float).words()[0]
    }

    /// The tag and the payload.
    pub fn boxed(&mut self, operand: Operand) -> [clif::Value; 2] {
        let datum = self.read(operand);
        let words = self.convert(datum, Repr::Value).words();
        [words[0], words[1]]
    }

    /// The tag and the payload, leaving a float as it is, since memory takes either type.
    pub fn stored_words(&mut self, datum: Datum) -> [clif::Value; 2] {
        match datum {
            Datum::Int(int) => [self.constant(tag::INT), int],
            Datum::Float(float) => [self.constant(tag::FLOAT), float],
            Datum::Boxed { tag, payload } => [tag, payload],
        }
    }

    /// Boxes or unboxes. Unboxing trusts that the kind is right.
    pub fn convert(&mut self, datum: Datum, repr: Repr) -> Datum {
        match (datum, repr) {
            (Datum::Boxed { payload, .. }, Repr::Int) => Datum::Int(payload),
            (Datum::Boxed { payload, .. }, Repr::Float) => Datum::Float(self.bitcast(F64, payload)),
            (Datum::Int(payload), Repr::Value) => {
                Datum::Boxed { tag: self.constant(tag::INT), payload }
            }
            (Datum::Float(float), Repr::Value) => {
                Datum::Boxed { tag: self.constant(tag::FLOAT), payload: self.bitcast(I64, float) }
            }
            _ => datum,
        }
    }

    pub fn bitcast(&mut self, to: clif::Type, word: clif::Value) -> clif::Value {
        self.builder.ins().bitcast(to, MemFlagsData::new(), word)
    }

    fn materialise(&mut self, constant: Const) -> Datum {
        let (tag, payload) = match constant {
            Const::Int(int) => return Datum::Int(self.constant(int)),
            Const::Float(bits) => {
                return Datum::Float(self.builder.ins().f64const(f64::from_bits(bits)));
            }
            Const::Stack(stack) => return Datum::Int(self.address(Data::stack(stack))),
            Const::Blob => return Datum::Int(self.address(self.unit.data.blob)),
            Const::Address(global) => {
                return Datum::Int(self.address(self.unit.data.globals[global]));
            }
            Const::None => (tag::NONE, self.constant(0)),
            Const::Bool(truth) => (tag::BOOL, self.constant(truth)),
            Const::Text(text) => (tag::TEXT, self.address(self.unit.data.texts[text])),
        };
        Datum::Boxed { tag: self.constant(tag), payload }
    }

    fn storage(&mut self, var: Var) -> Storage {
        match var {
            Var::Global(global) => Storage::Static(self.unit.data.globals[global]),
            Var::Local(local) => self.locals[local].clone().unwrap_or_else(|| self.allocate(local)),
        }
    }

    fn allocate(&mut self, id: LocalId) -> Storage {
        let local = self.function.locals[id];
        let storage = if local.in_frame {
            let slot = StackSlotData::new(
                StackSlotKind::ExplicitSlot,
                size_of_repr(local.repr) as u32,
                WORD.ilog2() as u8,
            );
            Storage::Frame(self.builder.create_sized_stack_slot(slot))
        } else {
            Storage::Registers(
                types_of(local.repr).iter().map(|&word| self.builder.declare_var(word)).collect(),
            )
        };
        self.locals[id].insert(storage).clone()
    }

    fn location(&mut self, storage: &Storage) -> (clif::Value, usize) {
        match *storage {
            Storage::Frame(slot) => (self.builder.ins().stack_addr(I64, slot, 0), 0),
            Storage::Static(offset) => (self.address(0), offset),
            Storage::Registers(_) => unreachable!("a register has no address"),
        }
    }
}
