//! Whole programs, and the phases that they go through.

use cranelift_entity::PrimaryMap;

use super::any::{Function, Operand};
use super::{Const, Constants, FunctionId, GlobalId, Kinds, Repr, Sites, StackId, Var, Variable};

/// How far a program has been lowered. `analysis/verify.rs` lists what holds in each phase.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    /// As front ends write it: variables, and operations on whole stacks.
    #[default]
    Stacks,
    /// A stack is a depth and an array of items.
    Expanded,
    /// In SSA form, as are the later phases.
    Ssa,
    /// References are counted, by moves and drops.
    Counted,
    /// No dynamic value is left: there are only machine integers, floats and memory.
    Machine,
}

#[derive(Clone, Debug)]
pub struct Program<V> {
    pub phase: Phase,
    /// The first function is where the program starts. It never returns, and nothing calls it.
    pub functions: PrimaryMap<FunctionId, Function<V>>,
    pub globals: PrimaryMap<GlobalId, Global>,
    pub stacks: PrimaryMap<StackId, Stack>,
    /// The global that holds the current stack, or 0. Every stack operand that is not a constant
    /// has come from it.
    pub selector: Option<GlobalId>,
    pub sites: Sites,
    /// How deep calls may nest, in a program that recurses.
    pub call_limit: Option<u64>,
    pub constants: Constants,
    pub goals: Goals,
}

/// What the passes need to know about the build and the target.
#[derive(Clone, Copy, Debug, Default)]
pub struct Goals {
    pub optimises: bool,
    pub for_debugger: bool,
    /// Whether the target's `pow` is known to be within 0.52 units in the last place.
    pub has_accurate_pow: bool,
    /// Whether some of the target's processors divide much faster in 32 bits than in 64.
    pub divides_narrowly: bool,
}

impl<V> Default for Program<V> {
    fn default() -> Self {
        let (phase, functions, globals, stacks, selector) = Default::default();
        let (sites, call_limit, constants, goals) = Default::default();
        Self { phase, functions, globals, stacks, selector, sites, call_limit, constants, goals }
    }
}

impl<V: Variable> Program<V> {
    pub const ENTRY: FunctionId = FunctionId::FIRST;

    /// Adds a global, which starts as None or 0.
    pub fn add_global(&mut self, name: impl Into<String>, repr: Repr) -> Var {
        Var::Global(self.globals.push(Global::new(name, repr)))
    }

    /// Adds a word that starts as 0 and that only the runtime uses, and gives its address.
    pub fn add_slot(&mut self, name: impl Into<String>) -> Operand<V> {
        Const::Address(self.globals.push(Global::new(name, Repr::Int))).into()
    }

    pub fn repr(&self, function: &Function<V>, var: V) -> Repr {
        match var.into() {
            Var::Global(global) => self.globals[global].repr,
            Var::Local(local) => function.locals[local],
        }
    }

    pub fn size(&self) -> usize {
        self.functions.values().map(Function::size).sum()
    }

    /// Whether some instruction works on a stack that is known only at run time.
    pub fn has_dynamic_stacks(&self) -> bool {
        let mut insts = self.functions.values().flat_map(Function::insts);
        insts.any(|inst| inst.op.names_stack() && inst.stack().is_none())
    }

    /// The same program with functions of another form.
    pub fn with_functions<W>(self, functions: PrimaryMap<FunctionId, Function<W>>) -> Program<W> {
        let Self { phase, globals, stacks, selector, sites, call_limit, constants, goals, .. } =
            self;
        Program { phase, functions, globals, stacks, selector, sites, call_limit, constants, goals }
    }
}

#[derive(Clone, Debug)]
pub struct Global {
    pub name: String,
    pub repr: Repr,
    /// Whether it stays in memory. The others become SSA values, arguments and results.
    pub is_pinned: bool,
    /// Whether the runtime knows its address, and may replace it with any value.
    pub is_shared: bool,
}

impl Global {
    pub fn new(name: impl Into<String>, repr: Repr) -> Self {
        Self { name: name.into(), repr, is_pinned: false, is_shared: false }
    }
}

#[derive(Clone, Debug)]
pub struct Stack {
    pub name: String,
    /// The one kind that all its items are proved to have. Its tags are then never read or written.
    pub proved_kind: Option<Kinds>,
    /// The one kind that they are expected to have. The stack records whether that is still so.
    pub usual_kind: Option<Kinds>,
}

impl Stack {
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), proved_kind: None, usual_kind: None }
    }

    pub fn of_integers(name: impl Into<String>) -> Self {
        Self { proved_kind: Some(Kinds::INT), ..Self::new(name) }
    }
}
