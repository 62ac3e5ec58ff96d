//! Computes a value where it is needed, if that is only in cold code or after a loop.
//!
//! ```text
//! v2 = float.ratio v0, v1
//! if ...: block1, block2          =>      if ...: block1, block2
//! block2 cold:                            block2 cold:
//!     store.float [&%main.v9], v2             v2 = float.ratio v0, v1
//!                                             store.float [&%main.v9], v2
//! ```
//!
//! So what only general code would want, after a failed guard, costs fast code nothing.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use crate::analysis::cfg::Cfg;
use crate::analysis::loops::Loops;
use crate::ir::ssa::{Function, Inst, Value};
use crate::ir::{BlockId, Effect, Op};
use crate::passes::Setting;
use crate::passes::ssa::repair;

/// How many blocks may each get a copy of one instruction.
const MOST_COPIES: usize = 6;

type Blocks = SmallVec<[BlockId; 2]>;

pub fn run(function: &mut Function, _: &Setting) {
    let cfg = Cfg::new(function);
    let loops = Loops::new(function, &cfg);
    // Going backwards meets all of a value's uses before its definition.
    let mut users = SecondaryMap::<Value, Blocks>::with_capacity(function.locals.len());
    let mut has_copied = false;
    for &id in cfg.order.iter().rev() {
        let note = |users: &mut SecondaryMap<_, Blocks>, value: Value, block| {
            if !users[value].contains(&block) && users[value].len() <= MOST_COPIES {
                users[value].push(block);
            }
        };
        let exit_uses = function.blocks[id].exit.args.iter().filter_map(|arg| arg.var());
        exit_uses.for_each(|value| note(&mut users, value, id));
        let mut kept = Vec::new();
        while let Some(inst) = function.blocks[id].insts.pop() {
            let readers =
                inst.results.first().map(|&result| users[result].clone()).unwrap_or_default();
            if !can_move(&inst) || !is_better_in(&readers, id, function, &loops) {
                inst.uses().for_each(|value| note(&mut users, value, id));
                kept.push(inst);
                continue;
            }
            has_copied |= readers.len() > 1;
            for reader in readers {
                inst.uses().for_each(|value| note(&mut users, value, reader));
                function.blocks[reader].insts.insert(0, inst.clone());
            }
        }
        kept.reverse();
        function.blocks[id].insts = kept;
    }
    if has_copied {
        repair::run(function);
    }
}

fn can_move(inst: &Inst) -> bool {
    let has_no_effect = matches!(inst.op.effect(), Effect::Pure | Effect::Guarded);
    has_no_effect && inst.results.len() == 1 && !matches!(inst.op, Op::Library(_))
}

fn is_better_in(readers: &[BlockId], origin: BlockId, function: &Function, loops: &Loops) -> bool {
    let is_after_loop = |reader| {
        let around = loops.innermost[reader];
        around != loops.innermost[origin] && around.is_none_or(|id| loops.contains(id, origin))
    };
    let is_rarer = |&reader: &BlockId| function.blocks[reader].cold || is_after_loop(reader);
    !function.blocks[origin].cold && readers.len() <= MOST_COPIES && readers.iter().all(is_rarer)
}
