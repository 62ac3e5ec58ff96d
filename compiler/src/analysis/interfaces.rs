//! Which globals each function takes in and gives back, by liveness across the whole program.
//!
//! It covers the globals that are not pinned, in a program that is not yet in SSA form.

use std::collections::BTreeSet;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use fixedbitset::FixedBitSet;

use super::call_graph::CallGraph;
use super::cfg::Cfg;
use crate::ir::{Block, BlockId, Function, FunctionId, GlobalId, Operand, Program, Transfer, Var};

/// What a function does with globals, itself or through its callees.
#[derive(Clone, Default)]
pub struct Interface {
    /// Those that are live when it starts.
    pub inputs: Vec<GlobalId>,
    /// Those that it may write and that are live after some call of it.
    pub outputs: Vec<GlobalId>,
}

pub fn interfaces(program: &Program, calls: &CallGraph) -> SecondaryMap<FunctionId, Interface> {
    let globals: Vec<_> =
        program.globals.iter().filter(|(_, it)| !it.is_pinned).map(|(id, _)| id).collect();
    let mut solver = Solver::new(program, calls, &globals);
    solver.solve();
    let named = |set: &FixedBitSet| set.ones().map(|bit| globals[bit]).collect();
    let mut interfaces = SecondaryMap::new();
    for &id in &calls.order {
        let Sets { inputs, outputs, .. } = &solver.sets[id];
        interfaces[id] = Interface { inputs: named(inputs), outputs: named(outputs) };
    }
    interfaces
}

#[derive(Clone, Default)]
struct Sets {
    written: FixedBitSet,
    inputs: FixedBitSet,
    outputs: FixedBitSet,
}

struct Solver<'a> {
    program: &'a Program,
    calls: &'a CallGraph,
    /// Each global's place in a set.
    bits: SecondaryMap<GlobalId, Option<usize>>,
    sets: SecondaryMap<FunctionId, Sets>,
    live_in: SecondaryMap<FunctionId, SecondaryMap<BlockId, FixedBitSet>>,
}

impl<'a> Solver<'a> {
    fn new(program: &'a Program, calls: &'a CallGraph, globals: &[GlobalId]) -> Self {
        let (bits, sets, live_in) = Default::default();
        let mut solver = Self { program, calls, bits, sets, live_in };
        globals.iter().enumerate().for_each(|(bit, &global)| solver.bits[global] = Some(bit));
        for &id in &calls.order {
            let results = program.functions[id].blocks.values().flat_map(Block::results);
            solver.sets[id].written = results.filter_map(|var| solver.bit(var)).collect();
        }
        calls.propagate_to_callers(&mut solver.sets, |caller, callee| {
            add_all(&mut caller.written, callee.written.ones())
        });
        solver
    }

    fn bit(&self, var: Var) -> Option<usize> {
        self.bits[var.as_global()?]
    }

    /// Inputs flow to callers and outputs to callees, so the sweeps alternate in direction.
    fn solve(&mut self) {
        let cfgs: PrimaryMap<FunctionId, _> =
            self.program.functions.values().map(Cfg::new).collect();
        let (mut order, mut is_stale) =
            (self.calls.order.clone(), SecondaryMap::with_default(true));
        while order.iter().any(|&id| is_stale[id]) {
            for &id in &order {
                if std::mem::take(&mut is_stale[id]) {
                    self.solve_function(id, &cfgs[id]);
                    self.share(id, &mut is_stale);
                }
            }
            order.reverse();
        }
    }

    fn solve_function(&mut self, id: FunctionId, cfg: &Cfg) {
        let mut pending: BTreeSet<u32> = (0..cfg.order.len() as u32).collect();
        while let Some(rank) = pending.pop_last() {
            let block = cfg.order[rank as usize];
            let live = self.live_before(id, &self.program.functions[id].blocks[block]);
            if add_all(&mut self.live_in[id][block], live.ones()) {
                pending.extend(cfg.predecessors[block].iter().map(|&from| cfg.rank[from]));
            }
        }
    }

    fn live_before(&self, id: FunctionId, Block { insts, exit, .. }: &Block) -> FixedBitSet {
        let mut live = FixedBitSet::new();
        exit.targets.iter().for_each(|&target| live.union_with(&self.live_in[id][target]));
        if exit.transfer == Transfer::Return {
            live.union_with(&self.sets[id].outputs);
        }
        self.step_back(&mut live, &[], &exit.results);
        if let Some(callee) = exit.callee() {
            live.difference_with(&self.sets[callee].written);
            live.union_with(&self.sets[callee].inputs);
        }
        self.step_back(&mut live, &exit.args, &[]);
        insts.iter().rev().for_each(|inst| self.step_back(&mut live, &inst.args, &inst.results));
        live
    }

    fn step_back(&self, live: &mut FixedBitSet, args: &[Operand], results: &[Var]) {
        for bit in results.iter().filter_map(|&var| self.bit(var)) {
            if live.contains(bit) {
                live.remove(bit);
            }
        }
        live.extend(args.iter().filter_map(|arg| self.bit(arg.var()?)));
    }

    /// Updates the interfaces from a solved function, and marks those whom that concerns.
    fn share(&mut self, id: FunctionId, is_stale: &mut SecondaryMap<FunctionId, bool>) {
        if add_all(&mut self.sets[id].inputs, self.live_in[id][Function::ENTRY].ones()) {
            self.calls.callers[id].iter().for_each(|&(caller, _)| is_stale[caller] = true);
        }
        let function = &self.program.functions[id];
        for (block, callee) in function.calls() {
            let live = &self.live_in[id][function.blocks[block].exit.targets[0]];
            let Sets { written, outputs, .. } = &mut self.sets[callee];
            is_stale[callee] |= add_all(outputs, written.intersection(live));
        }
    }
}

/// Says whether the set grew.
fn add_all(set: &mut FixedBitSet, bits: impl Iterator<Item = usize>) -> bool {
    let before = set.count_ones(..);
    set.extend(bits);
    set.count_ones(..) != before
}
