//! Appends instructions to a function.

use super::{
    Block, BlockId, Condition, Exit, Function, FunctionId, Inst, Op, Operand, Repr, Site, Transfer,
    Var,
};

pub struct Builder<'a> {
    pub function: &'a mut Function,
    /// The block that instructions go to.
    pub block: BlockId,
    /// The site that they get.
    pub site: Site,
}

impl<'a> Builder<'a> {
    pub fn new(function: &'a mut Function, block: BlockId) -> Self {
        Self { function, block, site: Site::default() }
    }

    /// Adds a block that is as cold as the current one.
    pub fn new_block(&mut self) -> BlockId {
        let cold = self.function.blocks[self.block].cold;
        self.function.blocks.push(Block { cold, ..Block::default() })
    }

    pub fn push(&mut self, inst: Inst) {
        self.function.blocks[self.block].insts.push(inst);
    }

    pub fn emit(&mut self, op: impl Into<Op>, args: &[Operand], results: &[Var]) {
        self.push(Inst::new(op, args, results, self.site));
    }

    /// Emits an instruction whose result goes to a new local.
    pub fn compute(&mut self, repr: Repr, op: impl Into<Op>, args: &[Operand]) -> Operand {
        let result = self.function.add_local(repr);
        self.emit(op, args, &[result]);
        result.into()
    }

    pub fn copy(&mut self, to: Var, from: impl Into<Operand>) {
        self.push(Inst::copy(to, from, self.site));
    }

    pub fn finish(&mut self, transfer: Transfer, args: &[Operand], targets: &[BlockId]) {
        self.function.blocks[self.block].exit = Exit::new(transfer, args, targets, self.site);
    }

    pub fn jump(&mut self, target: BlockId) {
        self.finish(Transfer::Jump, &[], &[target]);
    }

    /// Jumps to `target` and goes on there.
    pub fn fall_into(&mut self, target: BlockId) {
        self.jump(target);
        self.block = target;
    }

    /// Goes to `target` if the condition's truth is `when`, and otherwise on in a new block.
    pub fn leave_if(&mut self, when: bool, test: Condition, args: &[Operand], target: BlockId) {
        let next = self.new_block();
        let targets = if when { [target, next] } else { [next, target] };
        self.finish(Transfer::Branch(test), args, &targets);
        self.block = next;
    }

    /// Calls a function, and goes on in a new block.
    pub fn call(&mut self, callee: FunctionId, args: &[Operand], results: &[Var]) {
        let next = self.new_block();
        self.finish(Transfer::Call(callee), args, &[next]);
        self.function.blocks[self.block].exit.results = results.into();
        self.block = next;
    }
}
