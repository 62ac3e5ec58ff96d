//! Which functions call which, and how often each is likely to run.

use cranelift_entity::SecondaryMap;

use super::cfg::Cfg;
use super::loops::Loops;
use super::order::DepthFirst;
use crate::ir::any::Program;
use crate::ir::{BlockId, FunctionId, Variable};

pub struct CallGraph {
    /// The functions that the program can reach, each after its callees, except in recursion.
    pub order: Vec<FunctionId>,
    /// Each function's index in `order`.
    pub rank: SecondaryMap<FunctionId, u32>,
    /// The blocks that call each function.
    pub callers: SecondaryMap<FunctionId, Vec<(FunctionId, BlockId)>>,
}

impl CallGraph {
    pub fn new<V: Variable>(program: &Program<V>) -> Self {
        let callees = |id: FunctionId| program.functions[id].calls().map(|(_, callee)| callee);
        let order = DepthFirst::new(Program::<V>::ENTRY, callees).postorder;
        let mut rank = SecondaryMap::new();
        let mut callers = SecondaryMap::<_, Vec<_>>::new();
        for (index, &id) in order.iter().enumerate() {
            rank[id] = index as u32;
            for (block, callee) in program.functions[id].calls() {
                callers[callee].push((id, block));
            }
        }
        Self { order, rank, callers }
    }

    /// Whether the function is where a cycle of calls closes. Every cycle has such a function.
    pub fn closes_cycle(&self, id: FunctionId) -> bool {
        self.callers[id].iter().any(|&(caller, _)| self.rank[caller] <= self.rank[id])
    }

    /// For each function, the first of those that it can both call and be called by, itself
    /// included. These are the graph's strongly connected components, by Kosaraju's method.
    pub fn cycles(&self) -> SecondaryMap<FunctionId, Option<FunctionId>> {
        let mut cycles = SecondaryMap::<_, Option<_>>::new();
        for &first in self.order.iter().rev() {
            let mut pending = vec![first];
            while let Some(id) = pending.pop() {
                if cycles[id].is_none() {
                    cycles[id] = Some(first);
                    pending.extend(self.callers[id].iter().map(|&(caller, _)| caller));
                }
            }
        }
        cycles
    }

    /// For each function, how many loops its calls are in at most, counting recursion as a loop.
    pub fn loop_depths<V: Variable>(&self, program: &Program<V>) -> SecondaryMap<FunctionId, u32> {
        let mut depths = SecondaryMap::<_, u32>::new();
        for &id in self.order.iter().rev() {
            depths[id] += u32::from(self.closes_cycle(id));
            let function = &program.functions[id];
            let loops = Loops::new(function, &Cfg::new(function));
            for (block, callee) in function.calls().filter(|it| self.rank[it.1] < self.rank[id]) {
                depths[callee] = depths[callee].max(depths[id] + loops.depth(block));
            }
        }
        depths
    }

    /// Gives each function the `merge` of its own summary and those of all that it may call.
    /// `merge` says whether it changed its first argument.
    pub fn propagate_to_callers<T: Clone + Default>(
        &self,
        summaries: &mut SecondaryMap<FunctionId, T>,
        merge: impl Fn(&mut T, &T) -> bool,
    ) {
        let mut pending: std::collections::BTreeSet<usize> = (0..self.order.len()).collect();
        while let Some(rank) = pending.pop_first() {
            let callee = self.order[rank];
            let summary = summaries[callee].clone();
            for &(caller, _) in &self.callers[callee] {
                if merge(&mut summaries[caller], &summary) {
                    pending.insert(self.rank[caller] as usize);
                }
            }
        }
    }
}
