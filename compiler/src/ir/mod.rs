//! The intermediate representation that every front end lowers to.
//!
//! A program is a set of functions, each a graph of blocks. Instructions read and write
//! *variables*, which may be assigned many times: *globals*, which all functions share, and
//! *locals*. A variable holds a machine integer, a machine float or a dynamic value, and is boxed
//! or unboxed as the instruction that uses it needs. Cranelift turns the variables into SSA form.

mod builder;
mod display;
mod entities;
mod instruction;
mod kinds;
mod operand;
mod sites;
mod verify;

use cranelift_entity::PrimaryMap;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use vertigo_runtime::ErrorClass;

pub use self::builder::Builder;
pub use self::display::Listing;
pub use self::entities::{BlockId, FaultId, FunctionId, GlobalId, LocalId, Site, StackId, TextId};
pub use self::instruction::{
    Condition, Exit, FloatOp, Inst, IntOp, ItemOp, Op, Operands, Orders, StackOp, Transfer, Width,
};
pub use self::kinds::Kinds;
pub use self::operand::{Const, Operand, Repr, Var};
pub use self::sites::Sites;
pub use self::verify::verify;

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
    /// The one kind of all its items, if they are proved to be all integers or all floats.
    pub uniform: Option<Kinds>,
}

/// A run-time error that generated code raises. The runtime fills the holes in its template.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fault {
    pub class: ErrorClass,
    pub template: String,
}

/// The strings and faults that instructions refer to, each stored once.
#[derive(Clone, Debug, Default)]
pub struct Constants {
    texts: IndexSet<String, FxBuildHasher>,
    faults: IndexSet<Fault, FxBuildHasher>,
    /// Bytes that the executable carries for the runtime.
    pub blob: Option<&'static [u8]>,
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

#[derive(Clone, Debug, Default)]
pub struct Function {
    pub name: String,
    /// The name of what it was lowered from, which its copies and parts keep.
    pub source_name: String,
    pub params: Vec<Var>,
    pub results: Vec<Repr>,
    pub locals: PrimaryMap<LocalId, Local>,
    /// The first block is where the function starts. Nothing jumps to it.
    pub blocks: PrimaryMap<BlockId, Block>,
    /// Whether it has fast code, which is worth the time to compile well.
    pub is_hot: bool,
    /// Whether it seldom runs, so that it is worth neither inlining nor fast code.
    pub is_cold: bool,
    /// Whether it is a piece of another function, so that calling it does not count as a call.
    pub is_part: bool,
}

impl Function {
    pub const ENTRY: BlockId = BlockId::FIRST;

    pub fn new(name: impl Into<String>) -> Self {
        let name = name.into();
        let mut function = Self { source_name: name.clone(), name, ..Self::default() };
        function.blocks.push(Block::default());
        function
    }

    /// An empty function with the same name, signature and locals.
    pub fn outline(&self) -> Self {
        let Self { name, params, results, locals, .. } = self;
        Self {
            source_name: self.source_name.clone(),
            params: params.clone(),
            results: results.clone(),
            locals: locals.clone(),
            is_cold: self.is_cold,
            ..Self::new(name)
        }
    }

    pub fn add_local(&mut self, repr: Repr) -> Var {
        Var::Local(self.locals.push(Local { repr, in_frame: false }))
    }

    pub fn size(&self) -> usize {
        self.blocks.values().map(Block::size).sum()
    }

    pub fn insts(&self) -> impl Iterator<Item = &Inst> {
        self.blocks.values().flat_map(|block| &block.insts)
    }

    /// Each block that ends in a call, with its callee.
    pub fn calls(&self) -> impl Iterator<Item = (BlockId, FunctionId)> {
        self.blocks.iter().filter_map(|(id, block)| Some((id, block.exit.callee()?)))
    }

    /// Makes `insts` run on the way from `block` to its target of that index.
    pub fn insert_on_edge(&mut self, block: BlockId, target: usize, insts: Vec<Inst>) {
        if insts.is_empty() {
            return;
        }
        let source = &mut self.blocks[block];
        if source.exit.transfer == Transfer::Jump {
            source.insts.extend(insts);
            return;
        }
        let (exit, cold) = (Exit::jump(source.exit.targets[target], source.exit.site), source.cold);
        self.blocks[block].exit.targets[target] = self.blocks.push(Block { insts, exit, cold });
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Local {
    pub repr: Repr,
    /// Whether it lives in the function's stack frame instead of a machine register.
    pub in_frame: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub insts: Vec<Inst>,
    pub exit: Exit,
    /// Whether it seldom runs, so that it is best placed out of the way.
    pub cold: bool,
}

impl Block {
    pub fn size(&self) -> usize {
        self.insts.len() + 1
    }

    pub fn operands(&self) -> impl Iterator<Item = &Operand> {
        self.insts.iter().flat_map(|inst| &inst.args).chain(&self.exit.args)
    }

    pub fn results(&self) -> impl Iterator<Item = Var> {
        self.insts.iter().flat_map(|inst| &inst.results).chain(&self.exit.results).copied()
    }

    /// Every variable that it reads or writes, with repeats.
    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.operands().filter_map(|operand| operand.var()).chain(self.results())
    }

    pub fn rename_vars(&mut self, mut rename: impl FnMut(Var) -> Var) {
        let insts = self.insts.iter_mut().map(|inst| (&mut inst.args, &mut inst.results));
        for (args, results) in insts.chain([(&mut self.exit.args, &mut self.exit.results)]) {
            for arg in args {
                if let Operand::Var(var) | Operand::Move(var) = arg {
                    *var = rename(*var);
                }
            }
            for result in results {
                *result = rename(*result);
            }
        }
    }
}
