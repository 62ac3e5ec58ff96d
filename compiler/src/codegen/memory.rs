//! Constants, addresses, loads and stores.

use cranelift_codegen::ir::types::{F64, I8, I8X16, I16, I32, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData};

use super::data::Data;
use super::function::Translator;
use super::symbols::Symbol;
use crate::ir::ssa::Operand;
use crate::ir::{Const, Width};

impl Translator<'_> {
    pub fn word(&mut self, operand: Operand) -> clif::Value {
        match operand {
            Operand::Const(Const::Int(int)) => self.constant(int),
            Operand::Const(Const::Float(bits)) => self.builder.ins().f64const(f64::from_bits(bits)),
            Operand::Const(_) => {
                let (start, offset) = self.place(operand);
                self.builder.ins().iadd_imm_s(start, offset)
            }
            Operand::Var(value) | Operand::Move(value) => {
                self.values[value].expect("a value is defined before it is used")
            }
        }
    }

    pub fn constant(&mut self, int: impl Into<i64>) -> clif::Value {
        self.builder.ins().iconst(I64, int.into())
    }

    pub fn address_of(&mut self, symbol: Symbol) -> clif::Value {
        *self.addresses.entry(symbol).or_insert_with(|| {
            let data =
                *self.data.entry(symbol).or_insert_with(|| symbol.import_data(&mut self.builder));
            self.builder.ins().symbol_value(I64, data)
        })
    }

    /// An address, as a word and a constant to add to it.
    fn place(&mut self, address: Operand) -> (clif::Value, i64) {
        let data = &self.unit.data;
        let (symbol, offset) = match address {
            Operand::Const(Const::Address(global)) => (Symbol::Variables, data.globals[global]),
            Operand::Const(Const::Stack(stack)) => (Symbol::Data, Data::stack(stack)),
            Operand::Const(Const::TextAddress(text)) => (Symbol::Data, data.texts[text]),
            Operand::Const(Const::Fault(fault)) => (Symbol::Data, data.faults[fault]),
            Operand::Const(Const::Characters) => (Symbol::Data, data.characters),
            Operand::Const(Const::Blob) => (Symbol::Data, data.blob),
            _ => return (self.word(address), 0),
        };
        (self.address_of(symbol), offset as i64)
    }

    fn element(&mut self, width: Width, args: &[Operand]) -> (clif::Value, i32) {
        let (mut address, offset) = self.place(args[0]);
        if args[1].as_int() != Some(0) {
            let mut index = self.word(args[1]);
            if width.bytes() > 1 {
                index = self.builder.ins().ishl_imm_u(index, i64::from(width.bytes().ilog2()));
            }
            address = self.builder.ins().iadd(address, index);
        }
        (address, (offset + args[2].as_int().expect("an offset is a constant")) as i32)
    }

    pub fn load(&mut self, width: Width, args: &[Operand]) -> clif::Value {
        let ((address, offset), ins) = (self.element(width, args), self.builder.ins());
        match width {
            Width::Byte => ins.uload8(I64, flags(), address, offset),
            Width::Half => ins.uload32(flags(), address, offset),
            Width::Word => ins.load(I64, flags(), address, offset),
            Width::Float => ins.load(F64, flags(), address, offset),
        }
    }

    pub fn store(&mut self, width: Width, args: &[Operand]) {
        let ((address, offset), word) = (self.element(width, args), self.word(args[3]));
        // Unlike `istore8`, a store of a narrowed constant takes no register.
        let word = match width {
            Width::Byte => self.builder.ins().ireduce(I8, word),
            Width::Half => self.builder.ins().ireduce(I32, word),
            Width::Word | Width::Float => word,
        };
        self.builder.ins().store(flags(), word, address, offset);
    }

    pub fn move_pair(&mut self, width: Width, args: &[Operand]) {
        let pair = match width {
            Width::Byte => I16,
            Width::Half => I64,
            Width::Word | Width::Float => I8X16,
        };
        let (address, offset) = self.element(width, &args[3..]);
        let both = self.builder.ins().load(pair, flags(), address, offset);
        let (address, offset) = self.element(width, args);
        self.builder.ins().store(flags(), both, address, offset);
    }
}

/// A word of a string need not be aligned.
fn flags() -> MemFlagsData {
    MemFlagsData::new().with_notrap()
}
