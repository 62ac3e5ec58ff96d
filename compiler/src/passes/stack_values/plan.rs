//! Decides how many items are held where, by a descent from the most that could be.

use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;

use super::{Held, StackSet, add_stacks, held_after, members, tracked};
use crate::analysis::call_graph::CallGraph;
use crate::budgets;
use crate::ir::{BlockId, Function, FunctionId, Program, Transfer};

/// How many items are held at the start of each block and across each call.
#[derive(Default)]
pub struct Plan {
    /// The stacks that each function works on, itself or through its callees.
    pub touched: SecondaryMap<FunctionId, StackSet>,
    /// Those of them whose memory it uses.
    pub in_memory: SecondaryMap<FunctionId, StackSet>,
    pub entries: SecondaryMap<FunctionId, SecondaryMap<BlockId, Option<Held>>>,
    pub returns: SecondaryMap<FunctionId, Option<Held>>,
}

impl Plan {
    pub fn new(program: &Program, calls: &CallGraph) -> Self {
        let mut plan = Self::default();
        for &id in &calls.order {
            let insts = program.functions[id].insts();
            plan.touched[id] =
                insts.filter_map(tracked).fold(0, |set, (_, stack)| set | 1 << stack);
        }
        calls.propagate_to_callers(&mut plan.touched, add_stacks);
        plan
    }

    /// Finds the greatest numbers that every path can supply.
    pub fn settle(&mut self, program: &Program, calls: &CallGraph) {
        (self.entries, self.returns) = Default::default();
        self.entries[Program::ENTRY][Function::ENTRY] = Some(Held::default());
        let mut pending = BTreeSet::from([(calls.rank[Program::ENTRY], Function::ENTRY)]);
        while let Some((rank, block)) = pending.pop_first() {
            let id = calls.order[rank as usize];
            let Some(mut held) = self.entries[id][block] else { continue };
            let contents = &program.functions[id].blocks[block];
            for inst in &contents.insts {
                if let Some((op, stack)) = tracked(inst) {
                    held[stack] = held_after(op, inst, held[stack]);
                }
            }
            if let Some(callee) = contents.exit.callee() {
                let offered = self.crossing(callee, held);
                if lower(&mut self.entries[callee][Function::ENTRY], offered) {
                    pending.insert((calls.rank[callee], Function::ENTRY));
                    pending
                        .extend(calls.callers[callee].iter().map(|&(id, at)| (calls.rank[id], at)));
                }
                let Some(after) = self.after_call(callee, held) else { continue };
                held = after;
            } else if contents.exit.transfer == Transfer::Return {
                let offered = self.crossing(id, held);
                if lower(&mut self.returns[id], offered) {
                    pending.extend(calls.callers[id].iter().map(|&(id, at)| (calls.rank[id], at)));
                }
            }
            for &target in &contents.exit.targets {
                if lower(&mut self.entries[id][target], held) {
                    pending.insert((rank, target));
                }
            }
        }
    }

    /// As many of the held items as can enter or leave the function.
    fn crossing(&self, function: FunctionId, held: Held) -> Held {
        let mut crossing = Held::default();
        let most = budgets::PASSED_ITEMS.get().min(budgets::HELD_ITEMS.get()) as u8;
        members(self.touched[function]).for_each(|it| crossing[it] = held[it].min(most));
        crossing
    }

    pub fn passed(&self, callee: FunctionId) -> Held {
        self.entries[callee][Function::ENTRY].unwrap_or_default()
    }

    /// How many items stay with the caller during a call.
    pub fn kept(&self, callee: FunctionId, held: Held) -> Held {
        let (passed, returned) = (self.passed(callee), self.returns[callee].unwrap_or_default());
        std::array::from_fn(|stack| match self.in_memory[callee] >> stack & 1 {
            0 => {
                (held[stack] - passed[stack]).min(budgets::HELD_ITEMS.get() as u8 - returned[stack])
            }
            _ => 0,
        })
    }

    fn after_call(&self, callee: FunctionId, held: Held) -> Option<Held> {
        let (kept, returned) = (self.kept(callee, held), self.returns[callee]?);
        Some(std::array::from_fn(|stack| kept[stack] + returned[stack]))
    }
}

/// Lowers each number to the offered one. Says whether that changed anything.
fn lower(known: &mut Option<Held>, offered: Held) -> bool {
    let least = known.map_or(offered, |held| std::array::from_fn(|it| held[it].min(offered[it])));
    known.replace(least) != Some(least)
}
