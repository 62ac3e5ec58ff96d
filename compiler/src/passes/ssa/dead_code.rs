//! Removes the instructions and parameters that nothing needs, by marking from those that have an
//! effect. A value that only feeds itself round a loop goes too.
//!
//! ```text
//! block1(v0, v1):                     block1(v0):
//!     v2 = int.add v1, 1      =>          print(v0)
//!     print(v0)                           jump block1(v0)
//!     jump block1(v0, v2)
//! ```
//!
//! Until there is machine code, the marking crosses calls, and so removes arguments and results.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashSet;

use super::simplify_cfg::retain_params;
use crate::analysis::cfg::Cfg;
use crate::analysis::definitions::Definitions;
use crate::ir::ssa::{Exit, Function, Inst, Operand, Program, Value};
use crate::ir::{FunctionId, Op, Transfer};
use crate::passes::Setting;

pub fn run(program: &mut Program) {
    let mut marks: Vec<_> = program.functions.values().map(|it| Marks::new(it, false)).collect();
    let results = mark_across_calls(program, &mut marks);
    let is_live_param = |id: FunctionId, function: &Function| -> Vec<_> {
        function.params.iter().map(|&it| marks[id.as_u32() as usize].live.contains(it)).collect()
    };
    let params: Vec<_> = program.functions.iter().map(|(id, it)| is_live_param(id, it)).collect();
    for ((id, function), marks) in program.functions.iter_mut().zip(&marks) {
        let is_returned = |callee, index| results.contains(&(callee, index));
        function.params.retain(|&param| marks.live.contains(param));
        function.results = kept(&function.results, |index| is_returned(id, index));
        for block in function.blocks.values_mut() {
            if block.exit.transfer == Transfer::Return {
                block.exit.args = kept(&block.exit.args, |index| is_returned(id, index));
            }
            for inst in &mut block.insts {
                if let Op::Call(callee) = inst.op {
                    inst.args = kept(&inst.args, |index| params[callee.as_u32() as usize][index]);
                    inst.results = kept(&inst.results, |index| is_returned(callee, index));
                }
            }
        }
        marks.sweep(function);
    }
}

/// Leaves the function's signature, and those of its callees, as they are.
pub fn within(function: &mut Function, _: &Setting) {
    let mut marks = Marks::new(function, true);
    while marks.next_crossing(function).is_some() {}
    marks.sweep(function);
}

fn kept<T: Copy, C: FromIterator<T>>(items: &[T], keep: impl Fn(usize) -> bool) -> C {
    items.iter().enumerate().filter(|&(index, _)| keep(index)).map(|(_, &item)| item).collect()
}

/// Gives the results that some caller needs.
fn mark_across_calls(program: &Program, marks: &mut [Marks]) -> FxHashSet<(FunctionId, usize)> {
    let mut calls = SecondaryMap::<FunctionId, Vec<(FunctionId, &Inst)>>::new();
    let mut returns = SecondaryMap::<FunctionId, Vec<&Exit>>::new();
    for (id, function) in &program.functions {
        for inst in function.insts() {
            if let Op::Call(callee) = inst.op {
                calls[callee].push((id, inst));
            }
        }
        let exits = function.blocks.values().map(|block| &block.exit);
        returns[id] = exits.filter(|exit| exit.transfer == Transfer::Return).collect();
    }
    let (mut results, mut pending) =
        (FxHashSet::default(), Vec::from_iter(program.functions.keys()));
    while let Some(id) = pending.pop() {
        while let Some(crossing) = marks[id.as_u32() as usize].next_crossing(&program.functions[id])
        {
            let mut mark = |id: FunctionId, operand| {
                marks[id.as_u32() as usize].mark(operand);
                pending.push(id);
            };
            match crossing {
                Crossing::Param(index) => {
                    calls[id].iter().for_each(|&(caller, call)| mark(caller, call.args[index]));
                }
                Crossing::Result(callee, index) if results.insert((callee, index)) => {
                    returns[callee].iter().for_each(|exit| mark(callee, exit.args[index]));
                }
                Crossing::Result(..) => {}
            }
        }
    }
    results
}

/// A value that is needed, and comes from another function.
enum Crossing {
    Param(usize),
    Result(FunctionId, usize),
}

struct Marks {
    cfg: Cfg,
    definitions: Definitions,
    live: EntitySet<Value>,
    /// The live values whose own needs have not been marked yet.
    pending: Vec<Value>,
}

impl Marks {
    fn new(function: &Function, keeps_signatures: bool) -> Self {
        let (cfg, definitions) = (Cfg::new(function), Definitions::new(function));
        let mut marks = Self { cfg, definitions, live: EntitySet::new(), pending: Vec::new() };
        for block in function.blocks.values() {
            let is_root = |inst: &&Inst| match inst.op {
                Op::Call(_) => keeps_signatures,
                op => !op.is_removable(),
            };
            let exit_is_root = match block.exit.transfer {
                Transfer::Jump => false,
                Transfer::Return => keeps_signatures,
                _ => true,
            };
            let args = block.insts.iter().filter(is_root).flat_map(|inst| &inst.args);
            args.chain(block.exit.args.iter().filter(|_| exit_is_root))
                .for_each(|&it| marks.mark(it));
        }
        marks
    }

    fn mark(&mut self, operand: Operand) {
        self.pending.extend(operand.var().filter(|&value| self.live.insert(value)));
    }

    /// Marks on, until it meets a value from another function or has finished.
    fn next_crossing(&mut self, function: &Function) -> Option<Crossing> {
        while let Some(value) = self.pending.pop() {
            let position = |values: &[Value]| values.iter().position(|&it| it == value);
            let block = self.definitions.block(value);
            match self.definitions.inst(function, value.into()) {
                Some(Inst { op: Op::Call(callee), results, .. }) => {
                    return Some(Crossing::Result(*callee, position(results)?));
                }
                Some(inst) => inst.uses().for_each(|it| self.mark(it.into())),
                None => match position(function.params_of(block)) {
                    Some(index) if block == Function::ENTRY => return Some(Crossing::Param(index)),
                    Some(index) => {
                        for from in self.cfg.predecessors[block].clone() {
                            self.mark(function.blocks[from].exit.args[index]);
                        }
                    }
                    None => unreachable!("{value} is not defined"),
                },
            }
        }
        None
    }

    fn sweep(&self, function: &mut Function) {
        let is_live = |value| self.live.contains(value);
        for &id in &self.cfg.order {
            retain_params(function, &self.cfg, id, is_live);
            function.blocks[id].insts.retain(|inst| match inst.op {
                Op::Assume => inst.uses().any(is_live),
                op => !op.is_removable() || inst.results.iter().any(|&it| is_live(it)),
            });
        }
    }
}
