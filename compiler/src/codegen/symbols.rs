//! What generated code refers to. Functions are compiled apart from the object file, so each
//! symbol is encoded in a Cranelift name, and declared when its relocation is written.

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self as clif, AbiParam, InstBuilder, Signature, UserExternalName};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::FunctionBuilder;
use vertigo_runtime::abi::{Routine, Type};

use super::Unit;
use crate::ir::{FloatOp, FunctionId, Program, Repr};

/// The functions of the C library that generated code calls, and how many operands they take.
const LIBM: [(FloatOp, &str, usize); 11] = [
    (FloatOp::Sin, "sin", 1),
    (FloatOp::Cos, "cos", 1),
    (FloatOp::Tan, "tan", 1),
    (FloatOp::Asin, "asin", 1),
    (FloatOp::Acos, "acos", 1),
    (FloatOp::Atan, "atan", 1),
    (FloatOp::Atan2, "atan2", 2),
    (FloatOp::Log, "log", 1),
    (FloatOp::Log10, "log10", 1),
    (FloatOp::Exp, "exp", 1),
    (FloatOp::Pow, "pow", 2),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    Function(FunctionId),
    Data,
    Routine(Routine),
    /// Calls the routine with arguments from memory and keeps every register, so that a rare call
    /// puts no constraint on the registers of the loop around it.
    Shim(Routine),
    /// An index into [`LIBM`].
    Libm(usize),
    /// The runtime's entry point.
    Start,
    /// The C library's entry point.
    Main,
}

impl Symbol {
    pub fn libm(op: FloatOp) -> Option<Self> {
        LIBM.iter().position(|row| row.0 == op).map(Self::Libm)
    }

    fn encode(self) -> UserExternalName {
        let (namespace, index) = match self {
            Self::Function(id) => (0, id.as_u32()),
            Self::Data => (1, 0),
            Self::Routine(routine) => (2, routine as u32),
            Self::Shim(routine) => (3, routine as u32),
            Self::Libm(index) => (4, index as u32),
            Self::Start => (5, 0),
            Self::Main => (6, 0),
        };
        UserExternalName { namespace, index }
    }

    pub fn decode(&UserExternalName { namespace, index }: &UserExternalName) -> Self {
        match namespace {
            0 => Self::Function(FunctionId::from_u32(index)),
            1 => Self::Data,
            2 => Self::Routine(Routine::ALL[index as usize]),
            3 => Self::Shim(Routine::ALL[index as usize]),
            4 => Self::Libm(index as usize),
            5 => Self::Start,
            _ => Self::Main,
        }
    }

    /// Its name in the object file. The program's own names have a `.`, which no C name has.
    pub fn name(self, program: &Program) -> String {
        match self {
            Self::Function(id) => format!("{}.{id}", program.functions[id].name.replace('\0', "")),
            Self::Data => "program.data".to_owned(),
            Self::Routine(routine) => routine.symbol().to_owned(),
            Self::Shim(routine) => format!("{}.shim", routine.symbol()),
            Self::Libm(index) => LIBM[index].1.to_owned(),
            Self::Start => vertigo_runtime::abi::START_SYMBOL.to_owned(),
            Self::Main => "main".to_owned(),
        }
    }

    pub fn signature(self, unit: &Unit) -> Signature {
        let c = unit.backend.c_convention();
        let (convention, params, results): (_, Vec<_>, Vec<_>) = match self {
            Self::Function(id) => {
                let function = &unit.program.functions[id];
                let params = function.params.iter().map(|&var| unit.program.repr(function, var));
                // This convention returns several values in registers.
                let convention = if id == Program::ENTRY { c } else { CallConv::Tail };
                (convention, params.collect(), function.results.clone())
            }
            Self::Shim(_) => (CallConv::PreserveAll, vec![], vec![]),
            Self::Routine(routine) => {
                let signature = routine.signature();
                let site = signature.takes_site.then_some(Repr::Int);
                let params = site
                    .into_iter()
                    .chain(signature.params.iter().map(|&it| repr_of(it)))
                    .collect();
                (
                    unit.backend.routine_convention(),
                    params,
                    signature.result.map(repr_of).into_iter().collect(),
                )
            }
            Self::Libm(index) => (c, vec![Repr::Float; LIBM[index].2], vec![Repr::Float]),
            Self::Start => (c, vec![Repr::Int; 3], vec![]),
            Self::Main => (c, vec![Repr::Int; 2], vec![]),
            Self::Data => unreachable!("data cannot be called"),
        };
        let words = |reprs: Vec<Repr>| {
            reprs.into_iter().flat_map(types_of).map(|&it| AbiParam::new(it)).collect()
        };
        Signature { params: words(params), returns: words(results), call_conv: convention }
    }

    /// Everything is linked into one executable, so every symbol is within reach of a direct call.
    pub fn import(self, unit: &Unit, builder: &mut FunctionBuilder) -> clif::FuncRef {
        let signature = builder.import_signature(self.signature(unit));
        let name =
            clif::ExternalName::user(builder.func.declare_imported_user_function(self.encode()));
        builder.import_function(clif::ExtFuncData {
            name,
            signature,
            colocated: true,
            patchable: false,
        })
    }
}

/// The start of the program's data, for use with [`data_address`].
pub fn import_data(builder: &mut FunctionBuilder) -> clif::GlobalValue {
    let name = clif::ExternalName::user(
        builder.func.declare_imported_user_function(Symbol::Data.encode()),
    );
    builder.create_global_value(clif::GlobalValueData::Symbol {
        name,
        offset: 0.into(),
        colocated: true,
        tls: false,
    })
}

pub fn data_address(
    builder: &mut FunctionBuilder,
    data: clif::GlobalValue,
    offset: usize,
) -> clif::Value {
    let start = builder.ins().symbol_value(I64, data);
    if offset == 0 { start } else { builder.ins().iadd_imm_s(start, offset as i64) }
}

pub fn repr_of(passed: Type) -> Repr {
    match passed {
        Type::Value => Repr::Value,
        Type::Int => Repr::Int,
    }
}

/// The machine words of a variable.
pub fn types_of(repr: Repr) -> &'static [clif::Type] {
    match repr {
        Repr::Int => &[I64],
        Repr::Float => &[F64],
        Repr::Value => &[I64, I64],
    }
}
