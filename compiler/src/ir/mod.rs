//! The intermediate representation that every front end lowers to.
//!
//! A program is a set of functions, each a graph of blocks. Instructions read and write
//! *variables*, which may be assigned many times: *globals*, which all functions share, and
//! *locals*. A variable holds a machine integer, a machine float or a dynamic value, and is boxed
//! or unboxed as the instruction that uses it needs. Cranelift turns the variables into SSA form.

mod builder;
mod condition;
mod display;
mod entities;
mod exit;
mod function;
mod instruction;
mod kinds;
mod machine_ops;
mod operand;
mod sites;
mod stack_ops;

use cranelift_entity::PrimaryMap;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use vertigo_runtime::ErrorClass;

pub use self::builder::Builder;
pub use self::condition::{Condition, Orders};
pub use self::display::{Listing, Names};
pub use self::entities::{BlockId, FaultId, FunctionId, GlobalId, LocalId, Site, StackId, TextId};
pub use self::exit::{Exit, Transfer};
pub use self::function::{Block, Function};
pub use self::instruction::{Inst, Op, Operands, Width};
pub use self::kinds::Kinds;
pub use self::machine_ops::{FloatOp, IntOp};
pub use self::operand::{Const, Operand, Repr, Var};
pub use self::sites::Sites;
pub use self::stack_ops::{ItemOp, StackOp};

#[derive(Clone, Debug, Default)]
pub struct Program {
    /// The first function is where the program starts. It never returns, and nothing calls it.
    pub functions: PrimaryMap<FunctionId, Function>,
    pub globals: PrimaryMap<GlobalId, Global>,
    pub stacks: PrimaryMap<StackId, Stack>,
    /// The global that holds the current stack, or 0. Every stack operand that is not a constant
    /// is this variable.
    pub selector: Option<GlobalId>,
    pub sites: Sites,
    /// How deep calls may nest, in a program that recurses.
    pub call_limit: Option<u64>,
    pub constants: Constants,
    /// Whether the target's `pow` is known to be within 0.52 units in the last place.
    pub has_accurate_pow: bool,
}

impl Program {
    pub const ENTRY: FunctionId = FunctionId::FIRST;

    /// Adds a global, which starts as None or 0.
    pub fn add_global(&mut self, name: impl Into<String>, repr: Repr) -> Var {
        Var::Global(self.globals.push(Global { name: name.into(), repr, pinned: false }))
    }

    pub fn repr(&self, function: &Function, var: Var) -> Repr {
        match var {
            Var::Global(global) => self.globals[global].repr,
            Var::Local(local) => function.locals[local].repr,
        }
    }

    pub fn size(&self) -> usize {
        self.functions.values().map(Function::size).sum()
    }

    /// Whether some instruction works on a stack that is known only at run time.
    pub fn has_dynamic_stacks(&self) -> bool {
        self.functions
            .values()
            .flat_map(Function::insts)
            .any(|it| it.op.names_stack() && it.args[0].var().is_some())
    }
}

#[derive(Clone, Debug)]
pub struct Global {
    pub name: String,
    pub repr: Repr,
    /// Whether the analyses leave it out, and take it to be always live and of any kind.
    pub pinned: bool,
}

#[derive(Clone, Debug)]
pub struct Stack {
    pub name: String,
    /// The one kind of all its items, if that is proved and they need no counting. Never None.
    pub uniform: Option<Kinds>,
}

/// A run-time error that generated code raises. The runtime fills the holes in its template.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fault {
    pub class: ErrorClass,
    pub template: String,
}

impl Fault {
    pub fn new(class: ErrorClass, template: impl Into<String>) -> Self {
        Self { class, template: template.into() }
    }
}

/// The strings and faults that instructions refer to, each stored once.
#[derive(Clone, Debug, Default)]
pub struct Constants {
    texts: IndexSet<String, FxBuildHasher>,
    faults: IndexSet<Fault, FxBuildHasher>,
    /// Whether the executable is to carry the Python bridge, as [`Const::Blob`].
    pub has_bridge: bool,
}

impl Constants {
    pub fn add_text(&mut self, text: impl Into<String>) -> Const {
        Const::Text(self.intern(text))
    }

    pub fn intern(&mut self, text: impl Into<String>) -> TextId {
        TextId::from_u32(self.texts.insert_full(text.into()).0 as u32)
    }

    pub fn add_fault(&mut self, fault: Fault) -> FaultId {
        FaultId::from_u32(self.faults.insert_full(fault).0 as u32)
    }

    /// In the order of their indices.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.texts.iter().map(String::as_str)
    }

    pub fn faults(&self) -> impl Iterator<Item = &Fault> {
        self.faults.iter()
    }

    pub fn text(&self, text: TextId) -> &str {
        &self.texts[text.as_u32() as usize]
    }

    pub fn fault(&self, fault: FaultId) -> &Fault {
        &self.faults[fault.as_u32() as usize]
    }
}
