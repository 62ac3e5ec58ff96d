//! Which variables may still be read, across the whole program.
//!
//! Each function gets an [`Interface`], which lets its callers treat globals as they treat
//! arguments and results. A pinned global is always live.

use std::collections::BTreeSet;

use cranelift_entity::{EntityRef, SecondaryMap};
use fixedbitset::FixedBitSet;

use super::call_graph::CallGraph;
use super::cfg::Cfg;
use crate::ir::{
    Block, BlockId, Exit, Function, FunctionId, GlobalId, LocalId, Operand, Program, Transfer, Var,
};

/// A set of variables, by their [`Slots`].
pub type VarSet = FixedBitSet;

/// Numbers a function's variables densely: the globals that are not pinned, then its locals.
pub struct Slots {
    globals: Vec<GlobalId>,
    of_global: SecondaryMap<GlobalId, Option<u32>>,
}

impl Slots {
    fn new(program: &Program) -> Self {
        let globals: Vec<_> =
            program.globals.keys().filter(|&it| !program.globals[it].pinned).collect();
        let mut of_global = SecondaryMap::new();
        for (slot, &global) in globals.iter().enumerate() {
            of_global[global] = Some(slot as u32);
        }
        Self { globals, of_global }
    }

    /// `None` for a pinned global.
    pub fn of(&self, var: Var) -> Option<usize> {
        match var {
            Var::Global(global) => self.of_global[global].map(|slot| slot as usize),
            Var::Local(local) => Some(self.globals.len() + local.index()),
        }
    }

    pub fn var(&self, slot: usize) -> Var {
        match self.globals.get(slot) {
            Some(&global) => Var::Global(global),
            None => Var::Local(LocalId::new(slot - self.globals.len())),
        }
    }

    pub fn count(&self, function: &Function) -> usize {
        self.globals.len() + function.locals.len()
    }

    /// Whether the variable is in the set. A pinned global is in every set.
    pub fn is_in(&self, set: &VarSet, var: Var) -> bool {
        self.of(var).is_none_or(|slot| set.contains(slot))
    }

    /// Turns the variables live after an instruction into those live before it.
    pub fn step_back(&self, live: &mut VarSet, args: &[Operand], results: &[Var]) {
        for slot in results.iter().filter_map(|&var| self.of(var)) {
            live.remove(slot);
        }
        live.extend(args.iter().filter_map(|arg| self.of(arg.var()?)));
    }
}

/// What a function does with globals, itself or through its callees.
#[derive(Clone, Default)]
pub struct Interface {
    /// Those that it may write. It owns their values while it runs, and borrows the others.
    pub written: VarSet,
    /// Those that are live when it starts.
    pub inputs: VarSet,
    /// Those that it may write and that are live after some call of it.
    pub outputs: VarSet,
}

pub struct Liveness {
    pub slots: Slots,
    pub calls: CallGraph,
    pub interfaces: SecondaryMap<FunctionId, Interface>,
    live_in: SecondaryMap<FunctionId, SecondaryMap<BlockId, VarSet>>,
}

impl Liveness {
    pub fn new(program: &Program) -> Self {
        let (slots, calls) = (Slots::new(program), CallGraph::new(program));
        let interfaces = written_globals(program, &slots, &calls);
        let mut liveness = Self { slots, calls, interfaces, live_in: SecondaryMap::new() };
        let order = liveness.calls.order.clone();
        let cfgs: Vec<_> = order.iter().map(|&id| Cfg::new(&program.functions[id])).collect();

        // Inputs flow to callers and outputs to callees, so the sweeps alternate in direction.
        let mut stale = vec![true; order.len()];
        let mut ranks: Vec<_> = (0..order.len()).collect();
        while stale.contains(&true) {
            for &rank in &ranks {
                if std::mem::take(&mut stale[rank]) {
                    let function = &program.functions[order[rank]];
                    liveness.solve(order[rank], function, &cfgs[rank]);
                    liveness.share(order[rank], function, &mut stale);
                }
            }
            ranks.reverse();
        }
        liveness
    }

    pub fn live_in(&self, function: FunctionId, block: BlockId) -> &VarSet {
        &self.live_in[function][block]
    }

    /// The variables that are live in some target of the exit, or after its return.
    pub fn live_after(&self, function: FunctionId, exit: &Exit) -> VarSet {
        let mut live = VarSet::with_capacity(self.live_in[function][Function::ENTRY].len());
        for &target in &exit.targets {
            live.union_with(&self.live_in[function][target]);
        }
        if exit.transfer == Transfer::Return {
            live.union_with(&self.interfaces[function].outputs);
        }
        live
    }

    /// The variables that are live just before the exit.
    pub fn live_before(&self, function: FunctionId, exit: &Exit) -> VarSet {
        let mut live = self.live_after(function, exit);
        if let Some(callee) = exit.callee() {
            live.difference_with(&self.interfaces[callee].written);
            live.union_with(&self.interfaces[callee].inputs);
        }
        self.slots.step_back(&mut live, &exit.args, &exit.results);
        live
    }

    fn solve(&mut self, id: FunctionId, function: &Function, cfg: &Cfg) {
        self.live_in[id][Function::ENTRY].grow(self.slots.count(function));
        let mut pending: BTreeSet<u32> = (0..cfg.order.len() as u32).collect();
        while let Some(rank) = pending.pop_last() {
            let block = cfg.order[rank as usize];
            let Block { insts, exit, .. } = &function.blocks[block];
            let mut live = self.live_before(id, exit);
            for inst in insts.iter().rev() {
                self.slots.step_back(&mut live, &inst.args, &inst.results);
            }
            if live != self.live_in[id][block] {
                self.live_in[id][block] = live;
                pending.extend(cfg.predecessors[block].iter().map(|&from| cfg.rank[from]));
            }
        }
    }

    /// Updates the interfaces from a solved function, and marks those whom that concerns.
    fn share(&mut self, id: FunctionId, function: &Function, stale: &mut [bool]) {
        let globals = self.slots.globals.len();
        let live = self.live_in[id][Function::ENTRY].ones().take_while(|&slot| slot < globals);
        if add_all(&mut self.interfaces[id].inputs, live) {
            for &(caller, _) in &self.calls.callers[id] {
                stale[self.calls.rank[caller] as usize] = true;
            }
        }
        for (block, callee) in function.calls() {
            let live = &self.live_in[id][function.blocks[block].exit.targets[0]];
            let Interface { written, outputs, .. } = &mut self.interfaces[callee];
            if add_all(outputs, written.intersection(live)) {
                stale[self.calls.rank[callee] as usize] = true;
            }
        }
    }
}

/// Says whether the set grew.
fn add_all(set: &mut VarSet, slots: impl Iterator<Item = usize>) -> bool {
    let before = set.count_ones(..);
    set.extend(slots);
    set.count_ones(..) != before
}

fn written_globals(
    program: &Program,
    slots: &Slots,
    calls: &CallGraph,
) -> SecondaryMap<FunctionId, Interface> {
    let mut interfaces = SecondaryMap::<_, Interface>::new();
    for &id in &calls.order {
        let results = program.functions[id].blocks.values().flat_map(Block::results);
        let globals = results.filter(|var| matches!(var, Var::Global(_)));
        interfaces[id].written = globals.filter_map(|var| slots.of(var)).collect();
    }
    calls.propagate_to_callers(&mut interfaces, |caller, callee| {
        add_all(&mut caller.written, callee.written.ones())
    });
    interfaces
}
