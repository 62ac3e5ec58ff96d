//! Keeps the top items of stacks in variables.
//!
//! At each point a fixed number of each stack's top items are *held* in locals, and the rest are
//! in memory. A push adds a held item and a pop takes one. Where paths meet, the least number
//! wins, and the other paths *spill* their lowest held items. Held items cross calls as arguments
//! and results. A function that never touches a stack's memory lets its callers hold their deeper
//! items across the call, so recursion with a fixed stack effect needs no memory at all.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::analysis::call_graph::CallGraph;
use crate::ir::{
    BlockId, Builder, Exit, Function, FunctionId, Inst, IntOp, Op, Operand, Program, Repr, Site,
    StackId, StackOp, Transfer, Var,
};

/// How many items of one stack are held at most, and how many of them cross a call.
const MOST_HELD: usize = 32;
const MOST_PASSED: usize = 6;
/// Beyond this many stacks, the rest stay in memory.
const MOST_STACKS: usize = 32;
/// How often the plan is redone for newly found uses of memory, before all are assumed.
const MOST_ROUNDS: usize = 4;

/// How many items of each stack are held.
type Held = [u8; MOST_STACKS];
/// A bit for each stack.
type StackSet = u32;

pub fn run(program: &mut Program) {
    if program.stacks.is_empty() || program.has_dynamic_stacks() {
        return;
    }
    let calls = CallGraph::new(program);
    let mut plan = Plan::new(program, &calls);
    for round in 0.. {
        if round == MOST_ROUNDS {
            plan.in_memory = plan.touched.clone();
        }
        plan.settle(program, &calls);
        let (functions, mut in_memory) = rewrite_all(program, &calls, &plan);
        calls.propagate_to_callers(&mut in_memory, add_stacks);
        if calls.order.iter().all(|&id| in_memory[id] & !plan.in_memory[id] == 0) {
            program.functions = functions;
            return;
        }
        calls.order.iter().for_each(|&id| plan.in_memory[id] |= in_memory[id]);
    }
}

fn add_stacks(set: &mut StackSet, more: &StackSet) -> bool {
    std::mem::replace(set, *set | more) != *set
}

fn members(set: StackSet) -> impl Iterator<Item = usize> {
    (0..MOST_STACKS).filter(move |stack| set >> stack & 1 == 1)
}

/// The stack of an operation that this pass handles.
fn tracked(inst: &Inst) -> Option<(StackOp, usize)> {
    let Op::Stack(op) = inst.op else { return None };
    Some((op, inst.stack()?.as_u32() as usize)).filter(|&(_, stack)| stack < MOST_STACKS)
}

/// How many items are held after an operation.
fn held_after(op: StackOp, inst: &Inst, held: u8) -> u8 {
    match op {
        // Spilling all at once leaves nothing to shift down.
        StackOp::Push => held % MOST_HELD as u8 + 1,
        StackOp::Pop => held.saturating_sub(1),
        StackOp::Depth | StackOp::RequireSelected(_) => held,
        StackOp::Peek | StackOp::RequireItem(_) if inst.args[1].as_int().is_some() => held,
        _ => 0,
    }
}

/// How many items are held at the start of each block and across each call.
#[derive(Default)]
struct Plan {
    /// The stacks that each function works on, itself or through its callees.
    touched: SecondaryMap<FunctionId, StackSet>,
    /// Those of them whose memory it uses.
    in_memory: SecondaryMap<FunctionId, StackSet>,
    entries: SecondaryMap<FunctionId, SecondaryMap<BlockId, Option<Held>>>,
    returns: SecondaryMap<FunctionId, Option<Held>>,
}

impl Plan {
    fn new(program: &Program, calls: &CallGraph) -> Self {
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
    fn settle(&mut self, program: &Program, calls: &CallGraph) {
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
        members(self.touched[function])
            .for_each(|it| crossing[it] = held[it].min(MOST_PASSED as u8));
        crossing
    }

    fn passed(&self, callee: FunctionId) -> Held {
        self.entries[callee][Function::ENTRY].unwrap_or_default()
    }

    /// How many items stay with the caller during a call.
    fn kept(&self, callee: FunctionId, held: Held) -> Held {
        let (passed, returned) = (self.passed(callee), self.returns[callee].unwrap_or_default());
        std::array::from_fn(|stack| match self.in_memory[callee] >> stack & 1 {
            0 => (held[stack] - passed[stack]).min(MOST_HELD as u8 - returned[stack]),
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

/// The functions as the plan makes them, and the stacks whose memory each then uses.
fn rewrite_all(
    program: &Program,
    calls: &CallGraph,
    plan: &Plan,
) -> (PrimaryMap<FunctionId, Function>, SecondaryMap<FunctionId, StackSet>) {
    let (mut functions, mut in_memory) = (program.functions.clone(), SecondaryMap::new());
    for &id in &calls.order {
        let code = Builder::new(&mut functions[id], Function::ENTRY);
        let (holders, pushes, held) = Default::default();
        let mut rewriter = Rewriter { plan, id, code, holders, pushes, held, in_memory: 0 };
        rewriter.function();
        in_memory[id] = rewriter.in_memory;
    }
    (functions, in_memory)
}

struct Rewriter<'a> {
    plan: &'a Plan,
    id: FunctionId,
    code: Builder<'a>,
    /// The local for each stack and position, where the lowest held item has position 0.
    holders: FxHashMap<(usize, u8), Var>,
    /// The latest push on each stack, which takes the blame if a spill runs out of memory.
    pushes: FxHashMap<usize, Site>,
    held: Held,
    in_memory: StackSet,
}

impl Rewriter<'_> {
    fn function(&mut self) {
        let params = self.top_holders(self.plan.passed(self.id), self.plan.passed(self.id));
        self.code.function.params.extend(params);
        let returned: u8 = self.plan.returns[self.id].unwrap_or_default().iter().sum();
        self.code.function.results.extend((0..returned).map(|_| Repr::Value));

        for block in self.code.function.blocks.keys() {
            let original = std::mem::take(&mut self.code.function.blocks[block]);
            let Some(held) = self.plan.entries[self.id][block] else { continue };
            (self.code.block, self.held) = (block, held);
            for inst in original.insts {
                self.code.site = inst.site;
                match tracked(&inst) {
                    Some((op, stack)) => self.operation(op, stack, inst),
                    None => self.code.push(inst),
                }
            }
            self.exit(original.exit);
        }
    }

    fn operation(&mut self, op: StackOp, stack: usize, mut inst: Inst) {
        let (held, after) = (self.held[stack], held_after(op, &inst, self.held[stack]));
        let index = inst.args.get(1).and_then(|index| index.as_int());
        match (op, index) {
            (StackOp::Push, _) => {
                self.pushes.insert(stack, inst.site);
                self.spill(stack, after - 1);
                let holder = self.holder(stack, after - 1);
                self.code.copy(holder, inst.args[1]);
            }
            (StackOp::Pop, _) if held > 0 => {
                let holder = self.holder(stack, after);
                self.code.copy(inst.results[0], holder);
            }
            (StackOp::RequireItem(_), Some(index)) if index < held.into() => {}
            (StackOp::Peek, Some(index)) if index < held.into() => {
                let holder = self.holder(stack, held - 1 - index as u8);
                self.code.copy(inst.results[0], holder);
            }
            (StackOp::RequireItem(_), Some(_)) => {
                inst.args[2] = i64::from(held).into();
                self.in_memory(stack, inst);
            }
            (StackOp::Peek, Some(index)) => {
                inst.args[1] = (index - i64::from(held)).into();
                self.in_memory(stack, inst);
            }
            (StackOp::Depth, _) if held > 0 => {
                let depth = inst.results[0];
                self.in_memory(stack, inst);
                self.code.emit(IntOp::Add, &[depth.into(), i64::from(held).into()], &[depth]);
            }
            (StackOp::Clear, _) => self.in_memory(stack, inst),
            _ => {
                self.spill(stack, after);
                self.in_memory(stack, inst);
            }
        }
        self.held[stack] = after;
    }

    fn exit(&mut self, mut exit: Exit) {
        self.code.site = exit.site;
        if let Some(callee) = exit.callee() {
            let (passed, kept) = (self.plan.passed(callee), self.plan.kept(callee, self.held));
            self.spill_all(std::array::from_fn(|stack| kept[stack] + passed[stack]));
            exit.args.extend(self.top_holders(self.held, passed).into_iter().map(Operand::from));
            let returned = self.plan.returns[callee].unwrap_or_default();
            self.held = std::array::from_fn(|stack| kept[stack] + returned[stack]);
            exit.results.extend(self.top_holders(self.held, returned));
        } else if exit.transfer == Transfer::Return {
            let returned = self.plan.returns[self.id].unwrap_or_default();
            self.spill_all(returned);
            exit.args.extend(self.top_holders(returned, returned).into_iter().map(Operand::from));
        }

        let (block, held) = (self.code.block, self.held);
        let mut edges = BTreeMap::new();
        for target in &mut exit.targets {
            let Some(wanted) = self.plan.entries[self.id][*target].filter(|&it| it != held) else {
                continue;
            };
            *target = *edges.entry(*target).or_insert_with(|| {
                let edge = self.code.new_block();
                (self.code.block, self.held) = (edge, held);
                self.spill_all(wanted);
                self.code.jump(*target);
                edge
            });
        }
        self.code.function.blocks[block].exit = exit;
    }

    fn holder(&mut self, stack: usize, position: u8) -> Var {
        *self
            .holders
            .entry((stack, position))
            .or_insert_with(|| self.code.function.add_local(Repr::Value))
    }

    /// The holders of the top `counts` items of every stack.
    fn top_holders(&mut self, held: Held, counts: Held) -> Vec<Var> {
        let positions =
            |stack: usize| (held[stack] - counts[stack]..held[stack]).map(move |it| (stack, it));
        (0..MOST_STACKS)
            .flat_map(positions)
            .map(|(stack, position)| self.holder(stack, position))
            .collect()
    }

    fn in_memory(&mut self, stack: usize, inst: Inst) {
        self.in_memory |= 1 << stack;
        self.code.push(inst);
    }

    fn spill_all(&mut self, wanted: Held) {
        (0..MOST_STACKS).for_each(|stack| self.spill(stack, wanted[stack]));
    }

    /// Moves held items to memory until no more than `wanted` are left.
    fn spill(&mut self, stack: usize, wanted: u8) {
        let surplus = self.held[stack].saturating_sub(wanted);
        for position in (0..self.held[stack]).filter(|_| surplus > 0) {
            let holder = self.holder(stack, position);
            if position < surplus {
                let args = [StackId::from_u32(stack as u32).into(), holder.into()];
                let site = self.pushes.get(&stack).copied().unwrap_or(self.code.site);
                self.in_memory(stack, Inst::new(StackOp::Push, &args, &[], site));
            } else {
                let lower = self.holder(stack, position - surplus);
                self.code.copy(lower, holder);
            }
        }
        self.held[stack] -= surplus;
    }
}
