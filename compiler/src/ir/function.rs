//! Functions and their blocks.

use cranelift_entity::PrimaryMap;

use super::{BlockId, Exit, FunctionId, Inst, LocalId, Operand, Repr, Transfer, Var};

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
