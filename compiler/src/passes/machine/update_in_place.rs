//! Lets a loop change what it carries in place. If the old value outlived the new one's definition,
//! each would need a register, and every pass would end with a move and a jump.
//!
//! - A counter's step moves down to just before the first use of its result.
//! - The way out for an overflow undoes the sum, so that it need not keep the old value.
//!
//! ```text
//! v2, v3 = checked.add v0, v1             block2 cold:
//! if int v3 == 0: block1, block2    =>        v4 = int.subtract v2, v1
//! block2 cold:                                store.word [&%main.v7], v4
//!     store.word [&%main.v7], v0
//! ```

use super::nest::Nest;
use crate::analysis::liveness::Liveness;
use crate::analysis::loops::LoopId;
use crate::ir::ssa::{Function, Inst, Value};
use crate::ir::{BlockId, IntOp, Op};
use crate::passes::Setting;
use crate::passes::ssa::repair;

pub fn run(function: &mut Function, _: &Setting) {
    let Some(nest) = Nest::new(function) else { return };
    let innermost = || nest.loops.all.iter().filter(|(_, it)| it.is_innermost);
    let liveness = Liveness::new(function, &nest.cfg);
    for (id, it) in innermost() {
        let carried = function.blocks[it.header].params.clone();
        for block in nest.own_hot_blocks(function, id) {
            undo_sum(function, &liveness, block, &carried);
        }
    }
    // The ways out now read the sums.
    let liveness = Liveness::new(function, &nest.cfg);
    innermost().for_each(|(id, _)| delay_steps(function, &nest, &liveness, id));
    repair::run(function);
}

fn undo_sum(
    function: &mut Function,
    liveness: &Liveness,
    id: BlockId,
    carried: &[Value],
) -> Option<()> {
    let block = &function.blocks[id];
    block.exit.condition()?;
    let way = block.exit.targets.iter().position(|&it| function.blocks[it].cold)?;
    let (failure, onward, sum) =
        (block.exit.targets[way], block.exit.targets[1 - way], block.insts.last()?);
    let (Op::Int(op) | Op::Checked(op)) = sum.op else { return None };
    let (inverse, orders) = match op {
        IntOp::Add => (IntOp::Subtract, &[[0, 1], [1, 0]][..]),
        IntOp::Subtract => (IntOp::Add, &[[0, 1]][..]),
        _ => return None,
    };
    let (old, term) = orders.iter().find_map(|&[old, term]| {
        let (old, term) = (sum.args[old].var()?, sum.args[term]);
        let only_failure_needs_it =
            liveness.is_live_in(failure, old) && !liveness.is_live_in(onward, old);
        (carried.contains(&old) && only_failure_needs_it && term != old.into())
            .then_some((old, term))
    })?;
    let undo = Inst::new(inverse, &[sum.results[0].into(), term], &[old], sum.site);
    function.blocks[failure].insts.insert(0, undo);
    Some(())
}

/// Cranelift looks through a sum when it selects an address or another sum, and so would keep the
/// old value after all. It does not look through a difference.
fn opaque(step: Inst) -> Inst {
    let negated = step.args[1].as_int().map_or(0, i64::wrapping_neg);
    Inst::new(IntOp::Subtract, &[step.args[0], negated.into()], &step.results, step.site)
}

/// Follows the straight run of blocks that every pass goes through.
fn delay_steps(function: &mut Function, nest: &Nest, liveness: &Liveness, id: LoopId) {
    let (mut latches, header) = (nest.latches(id), nest.loops.all[id].header);
    let (Some(latch), None) = (latches.next(), latches.next()) else { return };
    let (carried, next_values) =
        (function.blocks[header].params.clone(), function.blocks[latch].exit.args.clone());
    let is_step = |inst: &Inst| {
        let mut pairs = carried.iter().zip(&next_values);
        inst.op == Op::Int(IntOp::Add)
            && inst.args[1].as_int().is_some()
            && pairs.any(|(&old, &new)| inst.args[0] == old.into() && new == inst.results[0].into())
    };
    let last = nest.end_of_pass(function, latch);
    let mut delayed = Vec::<Inst>::new();
    for &block in nest.members[id].iter().filter(|&&it| nest.tree.dominates(it, last)) {
        let mut insts = Vec::new();
        for inst in std::mem::take(&mut function.blocks[block].insts) {
            insts
                .extend(delayed.extract_if(.., |step| inst.uses().any(|it| it == step.results[0])));
            if is_step(&inst) { delayed.push(opaque(inst)) } else { insts.push(inst) }
        }
        let exit = function.blocks[block].exit.clone();
        let is_onward =
            |target| nest.tree.dominates(target, last) && nest.cfg.predecessors[target].len() == 1;
        let ways_out: Vec<_> = exit.targets.iter().copied().filter(|&it| !is_onward(it)).collect();
        let goes_straight =
            block != last && ways_out.iter().all(|&it| !nest.loops.contains(id, it));
        insts.extend(
            delayed.extract_if(.., |step| {
                !goes_straight || exit.args.contains(&step.results[0].into())
            }),
        );
        function.blocks[block].insts = insts;
        for way_out in ways_out {
            let needed =
                delayed.iter().filter(|step| liveness.is_live_in(way_out, step.results[0]));
            function.blocks[way_out].insts.splice(..0, needed.cloned());
        }
    }
}
