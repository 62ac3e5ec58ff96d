//! Finds the least facts that hold throughout a program, with one work list of blocks.

use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;

use super::{Fact, Snapshot, Solution, State};
use crate::analysis::cfg::Cfg;
use crate::analysis::liveness::Liveness;
use crate::budgets;
use crate::ir::{
    BlockId, Const, Exit, Function, FunctionId, ItemOp, Kinds, Op, Program, Transfer, Var,
};

pub(super) fn solve(program: &Program, liveness: &Liveness) -> Solution {
    let mut solver = Solver::new(program, liveness);
    let mut state = State::new(program, liveness);
    for (global, definition) in &program.globals {
        state.set(Var::Global(global), Fact::constant(Const::zero(definition.repr)));
    }
    solver.flow(&state, Program::ENTRY, Function::ENTRY, false);
    // Callees go first, so that a call's continuation seldom runs before its callee has settled.
    while let Some((function, block)) = solver.pending.pop_first() {
        let function = function as usize;
        let block = solver.cfgs[function].order[block as usize];
        solver.visit(&mut state, liveness.calls.order[function], block);
    }
    solver.solution
}

struct Solver<'a> {
    program: &'a Program,
    liveness: &'a Liveness,
    /// By the function's rank.
    cfgs: Vec<Cfg>,
    /// The ranks of functions and blocks.
    pending: BTreeSet<(u32, u32)>,
    solution: Solution,
    /// The facts of each function's outputs and then its results.
    returns: SecondaryMap<FunctionId, Snapshot>,
    /// The blocks that read each entry of `solution.items`.
    item_readers: Vec<Vec<(FunctionId, BlockId)>>,
}

impl<'a> Solver<'a> {
    fn new(program: &'a Program, liveness: &'a Liveness) -> Self {
        let order = &liveness.calls.order;
        let solution = Solution::empty(program);
        let mut item_readers = vec![Vec::new(); solution.items.len()];
        for &id in order {
            for (block, contents) in &program.functions[id].blocks {
                for inst in &contents.insts {
                    if matches!(inst.op, Op::Item(ItemOp::Load | ItemOp::Take)) {
                        item_readers[solution.item_index(inst.stack())].push((id, block));
                    }
                }
            }
        }
        let cfgs = order.iter().map(|&id| Cfg::new(&program.functions[id])).collect();
        let (pending, returns) = (BTreeSet::new(), SecondaryMap::new());
        Self { program, liveness, cfgs, pending, solution, returns, item_readers }
    }

    fn cfg(&self, function: FunctionId) -> &Cfg {
        &self.cfgs[self.liveness.calls.rank[function] as usize]
    }

    /// Queues a block, unless nothing reaches it yet.
    fn enqueue(&mut self, (function, block): (FunctionId, BlockId)) {
        if self.solution.entries[function][block].facts.is_some() {
            let rank = self.cfg(function).rank[block];
            self.pending.insert((self.liveness.calls.rank[function], rank));
        }
    }

    fn visit(&mut self, state: &mut State, function: FunctionId, block: BlockId) {
        self.solution.load(self.liveness, state, function, block);
        let contents = &self.program.functions[function].blocks[block];
        for inst in &contents.insts {
            let stored = match inst.op {
                Op::Item(ItemOp::Store) => Some(state.fact(inst.args[2])),
                Op::Item(ItemOp::Refresh) => Some(Fact::foreign(Kinds::empty())),
                _ => None,
            };
            if let Some(item) = stored {
                let index = self.solution.item_index(inst.stack());
                if self.solution.items[index].absorb([item].into_iter(), true) {
                    self.item_readers[index].clone().into_iter().for_each(|it| self.enqueue(it));
                }
            }
            if !self.solution.step(state, inst) {
                return;
            }
        }
        self.leave(state, function, block, &contents.exit);
    }

    fn leave(&mut self, state: &mut State, function: FunctionId, block: BlockId, exit: &Exit) {
        match exit.transfer {
            Transfer::Call(callee) if !self.call(state, callee, exit) => return,
            Transfer::Return => {
                let outputs = self.liveness.interfaces[function].outputs.ones();
                let results = exit.args.iter().map(|&arg| state.fact(arg));
                let facts = outputs.map(|slot| state.facts[slot]).chain(results);
                if self.returns[function].absorb(facts, true) {
                    self.liveness.calls.callers[function].iter().for_each(|&it| self.enqueue(it));
                }
            }
            _ => {}
        }
        for (index, &target) in exit.targets.iter().enumerate() {
            let widen = self.cfg(function).retreats(block, target);
            let Transfer::Branch(condition) = exit.transfer else {
                // A switch may have long runs of cases with one target.
                if index == 0 || target != exit.targets[index - 1] {
                    self.flow(state, function, target, widen);
                }
                continue;
            };
            let before =
                [0, condition.arity() - 1].map(|it| (exit.args[it], state.fact(exit.args[it])));
            if state.assume(condition, &exit.args, index == 0) {
                self.flow(state, function, target, widen);
            }
            for (arg, fact) in before {
                arg.var().into_iter().for_each(|var| state.set(var, fact));
            }
        }
    }

    /// Turns the state before a call into that after it. Says whether the callee can return.
    fn call(&mut self, state: &mut State, callee: FunctionId, exit: &Exit) -> bool {
        // The callee's parameters share their slots with the caller's locals.
        let params = &self.program.functions[callee].params;
        let args: Vec<_> = exit.args.iter().map(|&arg| state.fact(arg)).collect();
        let shadowed: Vec<_> = params.iter().map(|&param| state.fact(param)).collect();
        params.iter().zip(args).for_each(|(&param, fact)| state.set(param, fact));
        self.flow(state, callee, Function::ENTRY, true);
        params.iter().zip(shadowed).for_each(|(&param, fact)| state.set(param, fact));

        let Some(returned) = &self.returns[callee].facts else { return false };
        let outputs = self.liveness.interfaces[callee].outputs.ones();
        let written = outputs.map(|slot| self.liveness.slots.var(slot)).chain(exit.results.clone());
        written.zip(returned).for_each(|(var, &fact)| state.set(var, fact));
        true
    }

    fn flow(&mut self, state: &State, function: FunctionId, block: BlockId, widen: bool) {
        let facts = self.liveness.live_in(function, block).ones().map(|slot| state.facts[slot]);
        if self.solution.entries[function][block].absorb(facts, widen) {
            self.enqueue((function, block));
        }
    }
}

impl Snapshot {
    /// Adds the facts of another path. Says whether that changed anything.
    fn absorb(&mut self, incoming: impl Iterator<Item = Fact>, in_cycle: bool) -> bool {
        let Some(facts) = &mut self.facts else {
            self.facts = Some(incoming.collect());
            return true;
        };
        let widen = in_cycle && self.growths as usize >= budgets::EXACT_GROWTHS.get();
        let mut changed = false;
        for (fact, other) in facts.iter_mut().zip(incoming).filter(|(fact, other)| *fact != other) {
            let joined = if widen { fact.widened(other) } else { fact.union(other) };
            changed |= joined != *fact;
            *fact = joined;
        }
        self.growths += u32::from(changed && in_cycle);
        changed
    }
}
