//! Appends instructions to a function.

use super::any::{Block, Exit, Function, Inst, Operand};
use super::{BlockId, Condition, FunctionId, Op, Reason, Repr, Site, Transfer, Variable};

pub struct Builder<'a, V> {
    pub function: &'a mut Function<V>,
    /// The block that instructions go to.
    pub block: BlockId,
    /// The site that they get.
    pub site: Site,
}

impl<'a, V: Variable> Builder<'a, V> {
    pub fn new(function: &'a mut Function<V>, block: BlockId) -> Self {
        Self { function, block, site: Site::default() }
    }

    /// Adds a block that is as cold as the current one.
    pub fn new_block(&mut self) -> BlockId {
        let Block { cold, spare, .. } = self.function.blocks[self.block];
        self.function.blocks.push(Block { cold, spare, ..Block::default() })
    }

    pub fn new_cold_block(&mut self) -> BlockId {
        let block = self.new_block();
        self.function.blocks[block].cold = true;
        block
    }

    pub fn add_param(&mut self, block: BlockId, repr: Repr) -> Operand<V> {
        let param = self.function.add_local(repr);
        self.function.blocks[block].params.push(param);
        Operand::Var(param)
    }

    pub fn push(&mut self, inst: Inst<V>) {
        self.function.blocks[self.block].insts.push(inst);
    }

    pub fn emit(&mut self, op: impl Into<Op>, args: &[Operand<V>], results: &[V]) {
        self.push(Inst::new(op, args, results, self.site));
    }

    /// Emits an instruction whose result goes to a new local.
    pub fn compute(&mut self, repr: Repr, op: impl Into<Op>, args: &[Operand<V>]) -> Operand<V> {
        let result = self.function.add_local(repr);
        self.emit(op, args, &[result]);
        Operand::Var(result)
    }

    pub fn int(&mut self, op: impl Into<Op>, args: &[Operand<V>]) -> Operand<V> {
        self.compute(Repr::Int, op, args)
    }

    pub fn float(&mut self, op: impl Into<Op>, args: &[Operand<V>]) -> Operand<V> {
        self.compute(Repr::Float, op, args)
    }

    /// Like `int`, for a load or a division that the tests on the way to here make safe.
    pub fn guarded_int(&mut self, op: impl Into<Op>, args: &[Operand<V>]) -> Operand<V> {
        let guard = self.compute(Repr::Guard, Op::Guard, &[]).var();
        let result = self.function.add_local(Repr::Int);
        self.push(Inst { guard, ..Inst::new(op, args, &[result], self.site) });
        Operand::Var(result)
    }

    pub fn copy(&mut self, to: V, from: impl Into<Operand<V>>) {
        self.push(Inst::copy(to, from, self.site));
    }

    pub fn finish(&mut self, transfer: Transfer, args: &[Operand<V>], targets: &[BlockId]) {
        self.function.blocks[self.block].exit = Exit::new(transfer, args, targets, self.site);
    }

    pub fn jump(&mut self, target: BlockId) {
        self.jump_with(target, &[]);
    }

    pub fn jump_with(&mut self, target: BlockId, args: &[Operand<V>]) {
        self.finish(Transfer::Jump, args, &[target]);
    }

    /// Jumps to `target` and goes on there.
    pub fn fall_into(&mut self, target: BlockId) {
        self.jump(target);
        self.block = target;
    }

    /// Goes to `target` if the condition's truth is `when`, and otherwise on in a new block.
    pub fn leave_if(&mut self, when: bool, test: Condition, args: &[Operand<V>], target: BlockId) {
        let next = self.new_block();
        let targets = if when { [target, next] } else { [next, target] };
        self.finish(Transfer::Branch(test), args, &targets);
        self.block = next;
    }

    /// Goes on where the condition has this truth, and otherwise to `failure`.
    pub fn guard(
        &mut self,
        (test, truth): (Condition, bool),
        args: &[Operand<V>],
        failure: BlockId,
        reason: Reason,
    ) {
        let block = self.block;
        self.leave_if(!truth, test, args, failure);
        self.function.blocks[block].exit.reason = Some(reason);
    }

    /// Calls a function, and goes on in a new block.
    pub fn call(&mut self, callee: FunctionId, args: &[Operand<V>], results: &[V]) {
        let next = self.new_block();
        self.finish(Transfer::Call(callee), args, &[next]);
        self.function.blocks[self.block].exit.results = results.into();
        self.block = next;
    }
}
