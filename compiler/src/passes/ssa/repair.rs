//! SSA construction, by iterated dominance frontiers and pruned by liveness (Cytron et al., 1991).
//!
//! ```text
//! v0 = 1                          v1 = 1
//! jump block1                     jump block1(v1)
//! block1:                 =>      block1(v2):
//!     v0 = int.add v0, v0             v3 = int.add v2, v2
//!     jump block1                     jump block1(v3)
//! ```
//!
//! It renames only the values that have several definitions. So a pass may copy blocks just as they
//! are, or define a value again, and then call it to be back in SSA form.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::simplify_cfg::split_edges;
use crate::analysis::cfg::Cfg;
use crate::analysis::dominators::{Dominators, Undo};
use crate::analysis::liveness::Liveness;
use crate::ir::ssa::{Function, Inst, Operand, Value};
use crate::ir::{BlockId, Op, Repr};
use crate::passes::renumber;

type Sites = SecondaryMap<Value, SmallVec<[BlockId; 2]>>;

pub fn run(function: &mut Function) {
    split_edges(function);
    renumber::blocks(function, &Cfg::new(function));
    let cfg = Cfg::new(function);
    let tree = Dominators::new(&cfg);
    let mut defined_in = Sites::with_capacity(function.locals.len());
    function.params.iter().for_each(|&param| defined_in[param].push(Function::ENTRY));
    for (id, block) in &function.blocks {
        block.results().for_each(|value| defined_in[value].push(id));
    }
    add_merges(function, (&cfg, &tree), &defined_in);
    rename(function, &tree, |value| defined_in[value].len() > 1);
}

/// Defines a live variable anew wherever two of its definitions meet.
fn add_merges(function: &mut Function, (cfg, tree): (&Cfg, &Dominators), defined_in: &Sites) {
    let liveness = Liveness::of_some(function, cfg, |value| defined_in[value].len() > 1);
    let frontiers = tree.frontiers(cfg);
    let mut last_merged = SecondaryMap::<BlockId, Option<Value>>::new();
    for (variable, blocks) in defined_in.iter().filter(|(_, blocks)| blocks.len() > 1) {
        let mut pending = blocks.to_vec();
        while let Some(block) = pending.pop() {
            for &join in &frontiers[block] {
                if last_merged[join] != Some(variable) && liveness.is_live_in(join, variable) {
                    last_merged[join] = Some(variable);
                    merge(function, cfg, join, variable);
                    pending.push(join);
                }
            }
        }
    }
}

fn merge(function: &mut Function, cfg: &Cfg, join: BlockId, variable: Value) {
    let block = &mut function.blocks[join];
    // A guard has nothing to pass on. One at the join stands for those on all the ways there.
    if function.locals[variable] == Repr::Guard {
        return block.insts.insert(0, Inst::new(Op::Guard, &[], &[variable], block.exit.site));
    }
    block.params.push(variable);
    for &from in &cfg.predecessors[join] {
        function.blocks[from].exit.args.push(variable.into());
    }
}

fn rename(function: &mut Function, tree: &Dominators, is_variable: impl Fn(Value) -> bool) {
    let Function { blocks, locals, .. } = function;
    let mut names = Names { latest: SecondaryMap::new(), undo: Undo::default() };
    for &id in &tree.preorder {
        names.enter(tree.depth[id]);
        let mut define = |names: &mut Names, values: &mut [Value]| {
            for value in values.iter_mut().filter(|value| is_variable(**value)) {
                names.define(value, locals.push(locals[*value]));
            }
        };
        let block = &mut blocks[id];
        define(&mut names, &mut block.params);
        for inst in &mut block.insts {
            names.read(&mut inst.args);
            inst.guard = inst.guard.map(|guard| names.of(guard));
            define(&mut names, &mut inst.results);
        }
        names.read(&mut block.exit.args);
    }
}

struct Names {
    /// A function's parameter keeps its own name until it is defined again.
    latest: SecondaryMap<Value, Option<Value>>,
    undo: Undo<(Value, Option<Value>)>,
}

impl Names {
    fn enter(&mut self, depth: u32) {
        self.undo.enter(depth).for_each(|(variable, name)| self.latest[variable] = name);
    }

    fn define(&mut self, variable: &mut Value, name: Value) {
        self.undo.log((*variable, self.latest[*variable].replace(name)));
        *variable = name;
    }

    fn of(&self, variable: Value) -> Value {
        self.latest[variable].unwrap_or(variable)
    }

    fn read(&self, args: &mut [Operand]) {
        for arg in args {
            if let Operand::Var(variable) = arg {
                *variable = self.of(*variable);
            }
        }
    }
}
