//! Functions and their blocks.

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use super::any::{Exit, Inst, Operand};
use super::{BlockId, FunctionId, LocalId, Op, Repr, Transfer, Variable};

#[derive(Clone, Debug)]
pub struct Function<V> {
    pub name: String,
    /// The name of what it was lowered from, which its copies and parts keep.
    pub source_name: String,
    pub params: Vec<V>,
    pub results: Vec<Repr>,
    pub locals: PrimaryMap<LocalId, Repr>,
    /// The first block is where the function starts. Nothing jumps to it.
    pub blocks: PrimaryMap<BlockId, Block<V>>,
    pub role: Role,
    /// Whether it seldom runs, so that it is worth neither inlining nor fast code.
    pub is_cold: bool,
    /// Whether it is a piece of another function, so that calling it does not count as a call.
    pub is_part: bool,
}

/// Which version of a function this is. `passes/specialise` makes them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    /// The only one so far.
    #[default]
    Original,
    /// Keeps every value in memory, and calls the runtime for each operation.
    General,
    /// Fast code for all of the function whose general code is `of`.
    Whole { of: FunctionId },
    /// Fast code for one loop of it. A *spare* one runs only after other fast code has given up.
    Loop { of: FunctionId, is_spare: bool },
}

impl<V> Default for Function<V> {
    fn default() -> Self {
        let (name, source_name, params, results, locals, blocks, role) = Default::default();
        let (is_cold, is_part) = (false, false);
        Self { name, source_name, params, results, locals, blocks, role, is_cold, is_part }
    }
}

impl<V: Variable> Function<V> {
    pub const ENTRY: BlockId = BlockId::FIRST;

    pub fn new(name: impl Into<String>) -> Self {
        let name = name.into();
        let mut function = Self { source_name: name.clone(), name, ..Self::default() };
        function.blocks.push(Block::default());
        function
    }

    /// An empty function with the same name, signature and locals.
    pub fn outline(&self) -> Self {
        let (params, results) = (self.params.clone(), self.results.clone());
        Self { params, results, locals: self.locals.clone(), ..self.namesake() }
    }

    /// An empty function of any form, which stands for the same piece of the source.
    pub fn namesake<W: Variable>(&self) -> Function<W> {
        let Self { is_cold, is_part, .. } = *self;
        let source_name = self.source_name.clone();
        Function { source_name, is_cold, is_part, ..Function::new(&self.name) }
    }

    pub fn add_local(&mut self, repr: Repr) -> V {
        self.locals.push(repr).into()
    }

    /// What is defined as the block starts. For the first block, that is the function's parameters.
    pub fn params_of(&self, block: BlockId) -> &[V] {
        if block == Self::ENTRY { &self.params } else { &self.blocks[block].params }
    }

    pub fn size(&self) -> usize {
        self.blocks.values().map(Block::size).sum()
    }

    pub fn insts(&self) -> impl Iterator<Item = &Inst<V>> {
        self.blocks.values().flat_map(|block| &block.insts)
    }

    /// The block and the callee of each call.
    pub fn calls(&self) -> impl Iterator<Item = (BlockId, FunctionId)> {
        self.blocks.iter().flat_map(|(id, block)| {
            let within = block.insts.iter().filter_map(|inst| match inst.op {
                Op::Call(callee) => Some(callee),
                _ => None,
            });
            within.chain(block.exit.callee()).map(move |callee| (id, callee))
        })
    }

    /// Adds a copy of each block, and gives the copy for each. The copies lead to one another where
    /// the blocks do, and define the same variables.
    pub fn copy_blocks(&mut self, blocks: &[BlockId]) -> FxHashMap<BlockId, BlockId> {
        let copy = |&id: &BlockId| (id, self.blocks.push(self.blocks[id].clone()));
        let copies: FxHashMap<_, _> = blocks.iter().map(copy).collect();
        for &copy in copies.values() {
            for target in &mut self.blocks[copy].exit.targets {
                *target = *copies.get(target).unwrap_or(target);
            }
        }
        copies
    }

    /// Puts an empty block on the way from `block` to its target of that index.
    pub fn split_edge(&mut self, block: BlockId, target: usize) -> BlockId {
        let source = &self.blocks[block];
        debug_assert!(source.exit.transfer != Transfer::Jump, "a jump has a block to itself");
        let destination = source.exit.targets[target];
        let cold = source.cold || self.blocks[destination].cold;
        let exit = Exit::jump(destination, source.exit.site);
        let edge = self.blocks.push(Block { exit, cold, spare: source.spare, ..Block::default() });
        self.blocks[block].exit.targets[target] = edge;
        edge
    }
}

#[derive(Clone, Debug)]
pub struct Block<V> {
    /// Only in SSA form. Each jump to the block gives their values.
    pub params: Vec<V>,
    pub insts: Vec<Inst<V>>,
    pub exit: Exit<V>,
    /// Whether it seldom runs, so that it is best placed out of the way.
    pub cold: bool,
    /// Whether it is in the copy of a loop that runs when a test before the loop fails.
    pub spare: bool,
}

impl<V> Default for Block<V> {
    fn default() -> Self {
        let (params, insts, exit) = Default::default();
        Self { params, insts, exit, cold: false, spare: false }
    }
}

impl<V: Variable> Block<V> {
    /// How many instructions it has, with its exit. Guards make no code, and do not count.
    pub fn size(&self) -> usize {
        self.insts.iter().filter(|inst| inst.op != Op::Guard).count() + 1
    }

    pub fn operands(&self) -> impl Iterator<Item = &Operand<V>> {
        self.insts.iter().flat_map(|inst| &inst.args).chain(&self.exit.args)
    }

    pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Operand<V>> {
        self.insts.iter_mut().flat_map(|inst| &mut inst.args).chain(&mut self.exit.args)
    }

    /// What it writes, its parameters included.
    pub fn results(&self) -> impl Iterator<Item = V> {
        let computed = self.insts.iter().flat_map(|inst| &inst.results).chain(&self.exit.results);
        self.params.iter().chain(computed).copied()
    }

    /// Every variable that it reads or writes, with repeats.
    pub fn vars(&self) -> impl Iterator<Item = V> {
        let passed = self.exit.args.iter().filter_map(|arg| arg.var());
        self.insts.iter().flat_map(Inst::uses).chain(passed).chain(self.results())
    }

    pub fn rename_vars(&mut self, mut rename: impl FnMut(V) -> V) {
        self.params.iter_mut().for_each(|param| *param = rename(*param));
        let insts = self.insts.iter_mut().map(|inst| (&mut inst.args, &mut inst.results));
        for (args, results) in insts.chain([(&mut self.exit.args, &mut self.exit.results)]) {
            for arg in args {
                if let Operand::Var(var) | Operand::Move(var) = arg {
                    *var = rename(*var);
                }
            }
            results.iter_mut().for_each(|result| *result = rename(*result));
        }
        for guard in self.insts.iter_mut().flat_map(|inst| &mut inst.guard) {
            *guard = rename(*guard);
        }
    }
}
