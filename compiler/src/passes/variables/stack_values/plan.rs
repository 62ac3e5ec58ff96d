//! Decides how many items are held where, by a descent from the most that could be.

use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;

use super::{Count, Held, StackSet, add_stacks, members, tracked};
use crate::analysis::call_graph::CallGraph;
use crate::analysis::cfg::Cfg;
use crate::analysis::loops::Loops;
use crate::budgets;
use crate::ir::{BlockId, Function, FunctionId, Program, StackOp, Transfer};

/// How many items are held at the start of each block and across each call.
#[derive(Default)]
pub struct Plan {
    /// The stacks that each function works on, itself or through its callees.
    pub touched: SecondaryMap<FunctionId, StackSet>,
    /// Those of them whose memory it uses.
    pub in_memory: SecondaryMap<FunctionId, StackSet>,
    /// At each loop's header, the stacks that the loop pushes on and never reads. Holding their
    /// items would only make each pass store those of the pass before.
    only_pushed: SecondaryMap<FunctionId, SecondaryMap<BlockId, StackSet>>,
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
            plan.only_pushed[id] = only_pushed(&program.functions[id]);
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
            let Some(mut count) = self.entries[id][block].map(Count::new) else { continue };
            let contents = &program.functions[id].blocks[block];
            for inst in &contents.insts {
                tracked(inst).into_iter().for_each(|(op, stack)| _ = count.pass(op, stack, inst));
            }
            let mut held = count.held;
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
                let mut held = held;
                members(self.only_pushed[id][target]).for_each(|stack| held[stack] = 0);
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

fn only_pushed(function: &Function) -> SecondaryMap<BlockId, StackSet> {
    let loops = Loops::new(function, &Cfg::new(function));
    // The stacks that each loop pushes on, and those that it may read.
    let mut uses = SecondaryMap::<_, [StackSet; 2]>::new();
    for (block, contents) in &function.blocks {
        let Some(id) = loops.innermost[block] else { continue };
        uses[id][1] |= if contents.exit.callee().is_some() { StackSet::MAX } else { 0 };
        for (op, stack) in
            contents.insts.iter().filter_map(tracked).filter(|it| it.0 != StackOp::Depth)
        {
            uses[id][usize::from(op != StackOp::Push)] |= 1 << stack;
        }
    }
    let mut only_pushed = SecondaryMap::new();
    for (id, it) in &loops.all {
        let [pushed, read] = uses[id];
        only_pushed[it.header] = pushed & !read;
        if let Some(parent) = it.parent {
            uses[parent] = [uses[parent][0] | pushed, uses[parent][1] | read];
        }
    }
    only_pushed
}

/// Lowers each number to the offered one. Says whether that changed anything.
fn lower(known: &mut Option<Held>, offered: Held) -> bool {
    let least = known.map_or(offered, |held| std::array::from_fn(|it| held[it].min(offered[it])));
    known.replace(least) != Some(least)
}
