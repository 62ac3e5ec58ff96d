//! Makes the stack of every stack operation a constant, by cloning code for each stack that it can
//! run with.
//!
//! ```text
//! %.stack = $a                    =>      %.stack = $a
//! stack.require_selected %.stack          stack.push $a, 1
//! stack.push %.stack, 1
//! ```
//!
//! An *instance* is such a copy of a function. If the copies would be too many, the program is
//! left as it is.

mod needs;

use std::hash::Hash;

use cranelift_entity::EntityRef;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use self::needs::Needs;
use crate::budgets;
use crate::ir::{
    Block, BlockId, Builder, Condition, Const, Exit, Function, FunctionId, Inst, Op, Operand,
    Orders, Program, StackOp, Transfer, Var,
};

type OrderedSet<T> = IndexSet<T, FxBuildHasher>;

/// The selector's value, or `None` where nothing depends on it.
type Selection = Option<Const>;

const NO_STACK: Const = Const::Int(0);

pub fn run(program: &mut Program) {
    let Some(selector) = program.selector.map(Var::Global) else { return };
    let mut search = Search::new(program, selector);
    if search.explore() {
        program.functions = (0..search.keys.len()).map(|instance| search.build(instance)).collect();
    }
}

#[derive(Default)]
struct Instance {
    /// Its blocks: each an original and the selection with which it starts.
    blocks: OrderedSet<(BlockId, Selection)>,
    returns_with: OrderedSet<Selection>,
    /// The instances that call it, and the original blocks where they go on.
    continuations: Vec<(usize, BlockId)>,
}

struct Search<'a> {
    program: &'a Program,
    selector: Var,
    needs: Needs,
    /// Each instance's function and first selection.
    keys: OrderedSet<(FunctionId, Selection)>,
    instances: Vec<Instance>,
    pending: Vec<(usize, BlockId, Selection)>,
}

impl<'a> Search<'a> {
    fn new(program: &'a Program, selector: Var) -> Self {
        let (needs, keys) = (Needs::new(program, selector), OrderedSet::default());
        Self { program, selector, needs, keys, instances: Vec::new(), pending: Vec::new() }
    }

    /// Finds every instance and its blocks. Says whether they are few enough.
    fn explore(&mut self) -> bool {
        let mut room = (self.program.size() * 5 / 4 + budgets::STACK_COPIES.get()) as isize;
        self.instance(Program::ENTRY, Some(NO_STACK));
        while let Some((instance, block, selection)) = self.pending.pop() {
            let function = self.keys[instance].0;
            let block = &self.program.functions[function].blocks[block];
            room -= block.size() as isize;
            if room < 0 {
                return false;
            }
            let Some(selection) = self.resolve(block, selection, |_| ()) else { continue };
            if let Some(callee) = block.exit.callee() {
                let callee_instance = self.instance(callee, selection);
                if self.needs.involved[callee] {
                    self.instances[callee_instance]
                        .continuations
                        .push((instance, block.exit.targets[0]));
                    for returned in self.instances[callee_instance].returns_with.clone() {
                        self.reach(instance, block.exit.targets[0], returned);
                    }
                    continue;
                }
            } else if block.exit.transfer == Transfer::Return {
                let returned = selection.filter(|_| self.needs.after_return.contains(function));
                if self.instances[instance].returns_with.insert(returned) {
                    for (caller, target) in self.instances[instance].continuations.clone() {
                        self.reach(caller, target, returned);
                    }
                }
            }
            block.exit.targets.iter().for_each(|&target| self.reach(instance, target, selection));
        }
        true
    }

    fn instance(&mut self, function: FunctionId, selection: Selection) -> usize {
        let key = (function, self.needs.at(function, Function::ENTRY, selection));
        let (instance, is_new) = self.keys.insert_full(key);
        if is_new {
            self.instances.push(Instance::default());
            self.reach(instance, Function::ENTRY, selection);
        }
        instance
    }

    fn reach(&mut self, instance: usize, block: BlockId, selection: Selection) {
        let selection = self.needs.at(self.keys[instance].0, block, selection);
        if self.instances[instance].blocks.insert((block, selection)) {
            self.pending.push((instance, block, selection));
        }
    }

    /// Hands `emit` the block's instructions with the selector replaced. Gives the selection at the
    /// end, unless the block fails for want of one.
    fn resolve(
        &self,
        block: &Block,
        start: Selection,
        mut emit: impl FnMut(Inst),
    ) -> Option<Selection> {
        let mut selection = start;
        for inst in &block.insts {
            let mut inst = inst.clone();
            if let Some(stack) = selection {
                let reads = inst.args.iter_mut().filter(|arg| arg.var() == Some(self.selector));
                reads.for_each(|arg| *arg = stack.into());
            }
            match (inst.op, inst.args.first()) {
                (Op::Stack(StackOp::RequireSelected(_)), Some(&Operand::Const(stack))) => {
                    if stack == NO_STACK {
                        emit(inst);
                        return None;
                    }
                    continue;
                }
                (Op::Copy, Some(&Operand::Const(stack))) if inst.results[0] == self.selector => {
                    selection = Some(stack);
                }
                _ => {}
            }
            emit(inst);
        }
        Some(selection)
    }

    fn build(&self, instance: usize) -> Function {
        let (id, first_selection) = self.keys[instance];
        let original = &self.program.functions[id];
        let name = match first_selection {
            Some(Const::Stack(stack)) => {
                format!("{}.{}", original.name, self.program.stacks[stack].name)
            }
            _ => original.name.clone(),
        };
        let blocks = &self.instances[instance].blocks;
        let copy_of = |block, selection| -> BlockId {
            index_of(blocks, (block, self.needs.at(id, block, selection)))
        };
        let empty = blocks.iter().map(|_| Block::default()).collect();
        let mut function = Function { name, blocks: empty, ..original.outline() };

        for (index, &(block, selection)) in blocks.iter().enumerate() {
            let mut code = Builder::new(&mut function, BlockId::new(index));
            let Block { exit, .. } = &original.blocks[block];
            code.site = exit.site;
            let end = self.resolve(&original.blocks[block], selection, |inst| code.push(inst));
            let Some(selection) = end else { continue };
            let Some(callee) = exit.callee() else {
                let targets =
                    exit.targets.iter().map(|&target| copy_of(target, selection)).collect();
                function.blocks[BlockId::new(index)].exit = Exit { targets, ..exit.clone() };
                continue;
            };
            let key = (callee, self.needs.at(callee, Function::ENTRY, selection));
            let callee_instance: FunctionId = index_of(&self.keys, key);
            code.call(callee_instance, &exit.args, &exit.results);
            if self.needs.involved[callee] {
                let returned = self.instances[callee_instance.index()].returns_with.iter();
                let ways = returned.map(|&it| {
                    (self.needs.at(id, exit.targets[0], it), copy_of(exit.targets[0], it))
                });
                self.branch_on_selection(&mut code, ways.collect());
            } else {
                code.jump(copy_of(exit.targets[0], selection));
            }
        }
        function
    }

    /// Goes the way of whichever stack a callee has left selected.
    fn branch_on_selection(&self, code: &mut Builder, mut ways: OrderedSet<(Selection, BlockId)>) {
        let Some((_, last)) = ways.pop() else { return };
        for (stack, target) in ways.into_iter().filter_map(|(stack, target)| Some((stack?, target)))
        {
            let args = [self.selector.into(), stack.into()];
            code.leave_if(true, Condition::Int(Orders::EQUAL), &args, target);
        }
        code.jump(last);
    }
}

fn index_of<T: Hash + Eq, E: EntityRef>(set: &OrderedSet<T>, member: T) -> E {
    E::new(set.get_index_of(&member).expect("the search has found whatever can be reached"))
}
