//! What generated code refers to. Functions are compiled apart from the object file, so each
//! symbol is encoded in a Cranelift name, and declared when its relocation is written.

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self as clif, AbiParam, Signature, UserExternalName};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::FunctionBuilder;
use vertigo_runtime::abi::Routine;

use super::Unit;
use crate::ir::ssa::Program;
use crate::ir::{FunctionId, Op, Repr, routines};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    Function(FunctionId),
    /// What has a value from the start.
    Data,
    /// What starts as zeros.
    Variables,
    Routine(Routine),
    /// Calls the routine with arguments from memory and keeps every register, so that a rare call
    /// puts no constraint on the registers of the loop around it.
    Shim(Routine),
    /// The C library's function for the routine.
    Library(Routine),
    /// The runtime's entry point.
    Start,
    /// The C library's entry point.
    Main,
}

impl Symbol {
    fn encode(self) -> UserExternalName {
        let (namespace, index) = match self {
            Self::Function(id) => (0, id.as_u32()),
            Self::Data => (1, 0),
            Self::Variables => (1, 1),
            Self::Routine(routine) => (2, routine as u32),
            Self::Shim(routine) => (3, routine as u32),
            Self::Library(routine) => (4, routine as u32),
            Self::Start => (5, 0),
            Self::Main => (6, 0),
        };
        UserExternalName { namespace, index }
    }

    pub fn decode(&UserExternalName { namespace, index }: &UserExternalName) -> Self {
        match namespace {
            0 => Self::Function(FunctionId::from_u32(index)),
            1 if index == 0 => Self::Data,
            1 => Self::Variables,
            2 => Self::Routine(Routine::ALL[index as usize]),
            3 => Self::Shim(Routine::ALL[index as usize]),
            4 => Self::Library(Routine::ALL[index as usize]),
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
            Self::Library(routine) => routines::library_name(routine).to_owned(),
            Self::Variables => "program.variables".to_owned(),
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
                let row = Op::Invoke { routine, rarely: false }.row();
                let site = routine.signature().takes_site.then_some(Repr::Int);
                let params = row.params.into_iter().chain(site).collect();
                (unit.backend.routine_convention(), params, row.results.into_vec())
            }
            Self::Library(routine) => {
                (c, Op::Library(routine).row().params.into_vec(), vec![Repr::Float])
            }
            Self::Start => (c, vec![Repr::Int; 3], vec![]),
            Self::Main => (c, vec![Repr::Int; 2], vec![]),
            Self::Data | Self::Variables => unreachable!("data cannot be called"),
        };
        let words = |reprs: Vec<Repr>| reprs.into_iter().map(type_of).map(AbiParam::new).collect();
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

    pub fn import_data(self, builder: &mut FunctionBuilder) -> clif::GlobalValue {
        let name =
            clif::ExternalName::user(builder.func.declare_imported_user_function(self.encode()));
        builder.create_global_value(clif::GlobalValueData::Symbol {
            name,
            offset: 0.into(),
            colocated: true,
            tls: false,
        })
    }
}

pub fn type_of(repr: Repr) -> clif::Type {
    if repr == Repr::Float { F64 } else { I64 }
}
