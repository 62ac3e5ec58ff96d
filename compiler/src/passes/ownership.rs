//! Makes reference counting explicit.
//!
//! A variable owns one reference exactly while it is live. Its last use takes that reference over
//! if it can, which lets the runtime extend a string or an integer in place. Wherever else it
//! dies, it is dropped. A function only borrows the globals that it never writes.

use crate::analysis::liveness::{Liveness, VarSet};
use crate::ir::{BlockId, Exit, Function, FunctionId, Inst, Op, Operand, Program, Repr, Site, Var};

pub fn run(program: &mut Program) {
    let liveness = Liveness::new(program);
    for &id in &liveness.calls.order {
        let mut function = std::mem::take(&mut program.functions[id]);
        let owner = Owner { program, liveness: &liveness, id };
        for block in function.blocks.keys() {
            owner.instructions(&mut function, block);
            owner.exit(&mut function, block);
        }
        let at_entry = liveness.live_in(id, Function::ENTRY);
        let unused = function.params.iter().filter(|&&it| !liveness.slots.is_in(at_entry, it));
        let drops = owner.drops(&function, unused.copied(), Site::default());
        function.blocks[Function::ENTRY].insts.splice(..0, drops);
        program.functions[id] = function;
    }
}

struct Owner<'a> {
    program: &'a Program,
    liveness: &'a Liveness,
    id: FunctionId,
}

impl Owner<'_> {
    fn owns(&self, function: &Function, var: Var) -> bool {
        let written = &self.liveness.interfaces[self.id].written;
        self.program.repr(function, var) == Repr::Value
            && (matches!(var, Var::Local(_)) || self.liveness.slots.is_in(written, var))
    }

    fn drops(&self, function: &Function, vars: impl Iterator<Item = Var>, site: Site) -> Vec<Inst> {
        let drop = |var| Inst::new(Op::Drop { rare: false }, &[Operand::Move(var)], &[], site);
        vars.filter(|&var| self.owns(function, var)).map(drop).collect()
    }

    fn instructions(&self, function: &mut Function, block: BlockId) {
        let mut live = self.liveness.live_before(self.id, &function.blocks[block].exit);
        let mut reversed = Vec::new();
        for inst in std::mem::take(&mut function.blocks[block].insts).into_iter().rev() {
            let (args, results) = (inst.args.clone(), inst.results.clone());
            reversed.extend(self.instruction(function, inst, &live).into_iter().rev());
            self.liveness.slots.step_back(&mut live, &args, &results);
        }
        reversed.reverse();
        function.blocks[block].insts = reversed;
    }

    /// The instruction with its moves marked, among the drops that go with it.
    fn instruction(
        &self,
        function: &mut Function,
        mut inst: Inst,
        live_after: &VarSet,
    ) -> Vec<Inst> {
        let slots = &self.liveness.slots;
        let (site, result) = (inst.site, inst.results.first().copied());
        let read: Vec<_> = inst.args.iter().filter_map(|arg| arg.var()).collect();
        let mut unmoved = Vec::new();
        for arg in inst.args.iter_mut().filter(|_| !inst.op.is_machine()) {
            let Some(var) = arg.var().filter(|&var| self.owns(function, var)) else { continue };
            if Some(var) != result && slots.is_in(live_after, var) {
                continue;
            }
            if inst.op.accepts_moves() && read.iter().filter(|&&other| other == var).count() == 1 {
                *arg = Operand::Move(var);
            } else if !unmoved.contains(&var) {
                unmoved.push(var);
            }
        }

        // A pinned global never dies, so it still owns the value that is about to be replaced.
        let replaced = result.filter(|&var| slots.of(var).is_none() && !read.contains(&var));
        let mut insts = self.drops(function, replaced.into_iter(), site);
        let delayed = result.filter(|var| unmoved.contains(var)).map(|var| {
            inst.results[0] = function.add_local(Repr::Value);
            Inst::copy(var, Operand::Move(inst.results[0]), site)
        });
        insts.push(inst);
        insts.extend(self.drops(function, unmoved.into_iter(), site));
        insts.extend(delayed);
        let unread = result.filter(|&var| !slots.is_in(live_after, var));
        insts.extend(self.drops(function, unread.into_iter(), site));
        insts
    }

    fn exit(&self, function: &mut Function, block: BlockId) {
        let mut exit = function.blocks[block].exit.clone();
        let owned = if exit.accepts_moves() {
            self.hand_over(function, &mut exit)
        } else {
            self.liveness.live_before(self.id, &exit)
        };
        function.blocks[block].exit.args = exit.args;
        for (index, &target) in exit.targets.iter().enumerate() {
            let dying = owned.difference(self.liveness.live_in(self.id, target));
            let drops =
                self.drops(function, dying.map(|it| self.liveness.slots.var(it)), exit.site);
            function.insert_on_edge(block, index, drops);
        }
    }

    /// Marks the moves of a call or a return, and gives the variables that own a value after it.
    fn hand_over(&self, function: &Function, exit: &mut Exit) -> VarSet {
        let slots = &self.liveness.slots;
        let args = std::mem::take(&mut exit.args);
        let mut needed = self.liveness.live_before(self.id, exit);
        let mut owned = needed.clone();
        exit.args = args;
        for arg in exit.args.iter_mut().rev() {
            if let Some(var) =
                arg.var().filter(|&it| self.owns(function, it) && !slots.is_in(&needed, it))
            {
                *arg = Operand::Move(var);
                needed.extend(slots.of(var));
            }
        }
        if let Some(callee) = exit.callee() {
            owned.difference_with(&self.liveness.interfaces[callee].written);
            owned.union_with(&self.liveness.interfaces[callee].outputs);
            owned.extend(exit.results.iter().filter_map(|&var| slots.of(var)));
        }
        owned
    }
}
