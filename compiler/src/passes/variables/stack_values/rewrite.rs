//! Rewrites stack operations, calls and returns to follow a plan.

use std::collections::BTreeMap;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;
use vertigo_runtime::abi::Routine;

use super::plan::Plan;
use super::{Count, Held, MOST_STACKS, StackSet, tracked};
use crate::analysis::call_graph::CallGraph;
use crate::ir::{
    Builder, Condition, Exit, Function, FunctionId, Inst, IntOp, Operand, Orders, Program, Reason,
    Repr, Site, StackId, StackOp, Transfer, Var,
};

/// The functions as the plan makes them, and the stacks whose memory each then uses.
pub fn rewrite_all(
    program: &Program,
    calls: &CallGraph,
    plan: &Plan,
) -> (PrimaryMap<FunctionId, Function>, SecondaryMap<FunctionId, StackSet>) {
    let (mut functions, mut in_memory) = (program.functions.clone(), SecondaryMap::new());
    for &id in &calls.order {
        let code = Builder::new(&mut functions[id], Function::ENTRY);
        let (holders, pushes, held) = Default::default();
        let has_objects = program.constants.has_bridge;
        let mut rewriter =
            Rewriter { plan, id, code, holders, pushes, held, in_memory: 0, has_objects };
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
    /// Whether an item may be a Python object.
    has_objects: bool,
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
            let mut count = Count::new(held);
            for inst in original.insts {
                self.code.site = inst.site;
                match tracked(&inst) {
                    Some((op, stack)) => {
                        self.operation(op, stack, count.pass(op, stack, &inst), inst);
                    }
                    None => self.code.push(inst),
                }
            }
            self.exit(original.exit);
        }
    }

    /// `after` is how many items are held afterwards.
    fn operation(&mut self, op: StackOp, stack: usize, after: u8, mut inst: Inst) {
        let held = self.held[stack];
        let index = inst.args.get(1).and_then(|index| index.as_int());
        match (op, index) {
            (StackOp::Push, _) => {
                self.pushes.insert(stack, inst.site);
                self.spill(stack, after - 1);
                let holder = self.holder(stack, after - 1);
                self.code.copy(holder, inst.args[1]);
                self.for_object(Routine::PinObject, holder);
            }
            (StackOp::Pop, _) if held > 0 => {
                let holder = self.holder(stack, after);
                self.for_object(Routine::UnpinObject, holder);
                self.code.copy(inst.results[0], holder);
            }
            (StackOp::RequireItem(_), Some(index)) if index < held.into() => {}
            (StackOp::Peek, Some(index)) if index < held.into() => {
                let holder = self.holder(stack, held - 1 - index as u8);
                self.code.copy(inst.results[0], holder);
            }
            (StackOp::RequireItem(_), _) if after == held => {
                inst.args[2] = i64::from(held).into();
                self.in_memory(stack, inst);
            }
            (StackOp::Peek, Some(index)) => {
                inst.args[1] = (index - i64::from(held)).into();
                self.in_memory(stack, inst);
            }
            (StackOp::Peek, None) if after > 0 => self.peek_anywhere(stack, inst),
            (StackOp::Depth, _) if held > 0 => {
                let depth = inst.results[0];
                self.in_memory(stack, inst);
                self.code.emit(IntOp::Add, &[depth.into(), i64::from(held).into()], &[depth]);
            }
            (StackOp::Clear, _) => {
                self.in_memory(stack, inst);
                for position in 0..held {
                    let holder = self.holder(stack, position);
                    self.for_object(Routine::UnpinObject, holder);
                }
            }
            _ => {
                self.spill(stack, after);
                self.in_memory(stack, inst);
            }
        }
        self.held[stack] = after;
    }

    /// Reads an item that is seldom one of those held.
    fn peek_anywhere(&mut self, stack: usize, mut peek: Inst) {
        let (held, index) = (self.held[stack], peek.args[1]);
        let (among_held, done) = (self.code.new_cold_block(), self.code.new_block());
        let is_deeper = (Condition::Int(Orders::AT_LEAST), true);
        self.code.guard(is_deeper, &[index, i64::from(held).into()], among_held, Reason::Index);
        peek.args[1] = self.code.int(IntOp::Subtract, &[index, i64::from(held).into()]);
        self.in_memory(stack, peek.clone());
        self.code.jump(done);
        self.code.block = among_held;
        for above in 0..held {
            let holder = self.holder(stack, held - 1 - above);
            self.code.copy(peek.results[0], holder);
            if above + 1 < held {
                self.code.leave_if(
                    true,
                    Condition::Int(Orders::EQUAL),
                    &[index, i64::from(above).into()],
                    done,
                );
            }
        }
        self.code.fall_into(done);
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

    /// A Python object must live while it is on a stack, even if nothing reads it again. So it is
    /// *pinned* for as long as it is held.
    fn for_object(&mut self, routine: Routine, holder: Var) {
        if self.has_objects {
            self.code.emit(routine, &[holder.into()], &[]);
        }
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
                self.for_object(Routine::UnpinObject, holder);
            } else {
                let lower = self.holder(stack, position - surplus);
                self.code.copy(lower, holder);
            }
        }
        self.held[stack] -= surplus;
    }
}
