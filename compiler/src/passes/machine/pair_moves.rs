//! Moves neighbouring items from one stack to another two at a time. This is the simplest case of
//! superword-level parallelism (Larsen and Amarasinghe, 2000).
//!
//! ```text
//! v4 = load.word payloads$s[v0, v1 -8]
//! v5 = load.word payloads$s[v0, v1 -16]     =>    move_pair.word v2, v3, 0, v0, v1, -16
//! store.word payloads$t[v2, v3], v5
//! store.word payloads$t[v2, v3 +8], v4
//! ```
//!
//! A wide load waits a long time for two narrow stores just before it. So this is done only in
//! innermost loops that do not write the stack that they read.

use cranelift_entity::SecondaryMap;

use super::nest::Nest;
use crate::ir::ssa::{Block, Function, Inst, Value};
use crate::ir::{Effect, Memory, Op};
use crate::passes::Setting;

pub fn run(function: &mut Function, _: &Setting) {
    let has_neighbours = |it: &Block| it.insts.windows(2).any(|it| are_neighbours(&it[0], &it[1]));
    if !function.blocks.values().any(has_neighbours) {
        return;
    }
    let Some(nest) = Nest::new(function) else { return };
    let mut uses = SecondaryMap::<Value, u32>::new();
    let operands = function.blocks.values().flat_map(Block::operands);
    operands.filter_map(|it| it.var()).for_each(|value| uses[value] += 1);
    for (id, _) in nest.loops.all.iter().filter(|(_, it)| it.is_innermost) {
        let blocks = nest.own_hot_blocks(function, id);
        let insts = blocks.iter().flat_map(|&block| &function.blocks[block].insts);
        let writers: Vec<_> = insts.map(|inst| inst.op).filter(|op| !op.is_removable()).collect();
        // A call may also move the stack's arrays.
        if writers.iter().any(|op| op.effect() == Effect::Any) {
            continue;
        }
        let is_stable = |memory| writers.iter().all(|op| !op.may_write(memory));
        for block in blocks {
            while pair_first(&mut function.blocks[block].insts, &uses, is_stable).is_some() {}
        }
    }
}

fn pair_first(
    insts: &mut Vec<Inst>,
    uses: &SecondaryMap<Value, u32>,
    is_stable: impl Fn(Memory) -> bool,
) -> Option<()> {
    // The position of the load that is only for this store.
    let source = |store: &Inst| {
        let Op::Store(width, _) = store.op else { return None };
        let value = store.args[3].var().filter(|&it| uses[it] == 1)?;
        let at = insts.iter().position(|inst| inst.results[..] == [value])?;
        matches!(insts[at].op, Op::Load(it, memory) if it == width && is_stable(memory))
            .then_some(at)
    };
    let (at, [low, high]) = (1..insts.len()).find_map(|at| {
        let stores = Some([&insts[at - 1], &insts[at]]).filter(|[a, b]| are_neighbours(a, b))?;
        let loads = [source(stores[0])?, source(stores[1])?];
        are_neighbours(&insts[loads[0]], &insts[loads[1]]).then_some((at, loads))
    })?;
    let Op::Store(width, _) = insts[at].op else { return None };
    let addresses = [&insts[at - 1].args[..3], &insts[low].args].concat();
    insts[at] = Inst::new(Op::MovePair(width), &addresses, &[], insts[at].site);
    for position in [at - 1, low.max(high), low.min(high)] {
        insts.remove(position);
    }
    Some(())
}

/// Whether two loads, or two stores, are of one element of a stack and the next.
fn are_neighbours(low: &Inst, high: &Inst) -> bool {
    let (Op::Load(width, memory) | Op::Store(width, memory)) = low.op else { return false };
    matches!(memory, Memory::Payloads(_) | Memory::Tags(_))
        && (low.op, &low.args[..2]) == (high.op, &high.args[..high.args.len().min(2)])
        && low.args[2].as_int().map(|offset| offset + width.bytes()) == high.args[2].as_int()
}
