//! Makes reference counting explicit, as Perceus does (Reinking et al., 2021).
//!
//! A value owns one reference exactly while it is live. Its last use takes that reference over if
//! it can, which lets the runtime extend a string or an integer in place. Wherever else it dies, it
//! is dropped. An operation that keeps an operand which is not moved counts a new reference itself.
//!
//! ```text
//! v1 = concat(v0, "a")                v1 = concat(move v0, "a")
//! if v1 is none: block1, ...  =>      if v1 is none: block1, ...
//! block1:                             block1:
//!                                         drop move v1
//! ```
//!
//! A value that the facts show never to have a count is left alone.

use rustc_hash::FxHashSet;

use crate::analysis::cfg::Cfg;
use crate::analysis::facts::{Facts, FunctionFacts};
use crate::analysis::liveness::Liveness;
use crate::ir::ssa::{Block, Function, Inst, Operand, Program, Value};
use crate::ir::{Op, Phase, Site};

pub fn run(program: &mut Program, facts: &Facts) {
    for (id, function) in &mut program.functions {
        count_references(function, &facts.functions[id]);
    }
    program.phase = Phase::Counted;
}

fn count_references(function: &mut Function, facts: &FunctionFacts) {
    let cfg = Cfg::new(function);
    let is_counted = |value: Value| !facts.of(value).counted().is_empty();
    let liveness = Liveness::of_some(function, &cfg, is_counted);
    for &id in &cfg.order {
        let params = function.params_of(id).to_vec();
        let from_branch = match cfg.predecessors[id][..] {
            [from] if function.blocks[from].exit.destination().is_none() => {
                let exit = &function.blocks[from].exit;
                let mut owned = liveness.live_in_any(&exit.targets);
                let tested = exit.args.iter().filter_map(|arg| arg.var());
                owned.extend(tested);
                owned.sort();
                owned.dedup();
                owned
            }
            _ => Vec::new(),
        };
        let block = &mut function.blocks[id];
        let live = liveness.live_in_any(&block.exit.targets).into_iter().collect();
        let mut walk = Walk { is_counted: &is_counted, live, reversed: Vec::new() };
        let site = walk.block(block);
        walk.drop_dead(params.into_iter().chain(from_branch), site);
        walk.reversed.reverse();
        block.insts = walk.reversed;
    }
}

/// Goes backwards through one block.
struct Walk<'a, F> {
    is_counted: &'a F,
    live: FxHashSet<Value>,
    reversed: Vec<Inst>,
}

impl<F: Fn(Value) -> bool> Walk<'_, F> {
    /// Gives the site at which the block starts.
    fn block(&mut self, block: &mut Block) -> Site {
        let accepts_moves = block.exit.accepts_moves();
        self.use_all(&mut block.exit.args, accepts_moves);
        let mut site = block.exit.site;
        while let Some(mut inst) = block.insts.pop() {
            site = inst.site;
            self.drop_dead(inst.results.iter().copied(), site);
            // A routine may change a moved operand while it still reads the other.
            let is_repeated = matches!(inst.op, Op::Runtime(_))
                && inst
                    .uses()
                    .enumerate()
                    .any(|(at, it)| inst.uses().take(at).any(|other| other == it));
            let accepts_moves = inst.op.accepts_moves() && !is_repeated;
            if !accepts_moves {
                self.drop_dead(inst.uses(), site);
            }
            self.use_all(&mut inst.args, accepts_moves);
            self.reversed.push(inst);
        }
        site
    }

    fn use_all(&mut self, args: &mut [Operand], accepts_moves: bool) {
        for arg in args.iter_mut().rev() {
            if let Some(value) = arg.var().filter(|&value| (self.is_counted)(value))
                && self.live.insert(value)
                && accepts_moves
            {
                *arg = Operand::Move(value);
            }
        }
    }

    fn drop_dead(&mut self, values: impl Iterator<Item = Value>, site: Site) {
        for value in values.filter(|&value| (self.is_counted)(value) && self.live.insert(value)) {
            self.reversed.push(Inst::new(Op::Drop, &[Operand::Move(value)], &[], site));
        }
    }
}
