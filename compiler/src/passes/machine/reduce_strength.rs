//! Strength reduction: an address that moves by the same amount in each pass of a loop gets a
//! counter of its own, in place of the arithmetic that gave it.
//!
//! ```text
//! block1(v0):                                 block1(v0, v5):
//!     v3 = int.multiply v0, v1        =>          v4 = load.word payloads$s[v5]
//!     v4 = load.word payloads$s[v2, v3]           v6 = int.add v5, v7
//! ```

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::motion::{Motion, Motions, Recipe};
use super::nest::Nest;
use crate::analysis::definitions::Definitions;
use crate::analysis::loops::LoopId;
use crate::ir::ssa::{Builder, Function, Inst, Operand, Operands};
use crate::ir::{BlockId, IntOp, Op, Repr};
use crate::passes::Setting;

/// Each takes a register, and perhaps another for its step.
const MOST_POINTERS: usize = 4;

/// A base, an index and the width of an element.
type Address = (Operand, Operand, i64);

pub fn run(function: &mut Function, _: &Setting) {
    let Some(nest) = Nest::new(function) else { return };
    let definitions = Definitions::new(function);
    for (id, it) in nest.loops.all.iter().filter(|(_, it)| it.is_innermost) {
        let header = &function.blocks[it.header];
        if let Some(preheader) = nest.preheader(id).filter(|_| !header.cold && !header.spare) {
            reduce(Builder::new(function, preheader), &nest, &definitions, id);
        }
    }
}

fn address_of(inst: &Inst) -> Option<Address> {
    match inst.op {
        Op::Load(width, _) | Op::Store(width, _) => {
            Some((inst.args[0], inst.args[1], width.bytes()))
        }
        _ => None,
    }
}

/// `code` appends to the loop's preheader.
fn reduce(mut code: Builder, nest: &Nest, definitions: &Definitions, id: LoopId) {
    let (blocks, latches) = (&nest.members[id], Vec::from_iter(nest.latches(id)));
    let motions = Motions::new(code.function, definitions, (blocks, &latches), |_| false);
    let is_worth_it = |&(base, index, _): &Address| {
        let is_linear = matches!(motions.of(index), Some(Motion::Linear(_)));
        is_linear && motions.of(base) == Some(Motion::Invariant) && cost(&motions, index, 2) >= 2
    };
    let runs_always = |&&block: &&BlockId| latches.iter().all(|&it| nest.tree.dominates(block, it));
    let insts =
        blocks.iter().filter(runs_always).flat_map(|&block| &code.function.blocks[block].insts);
    let mut pointers: IndexMap<_, _> =
        insts.filter_map(address_of).filter(is_worth_it).map(|it| (it, 0.into())).collect();
    pointers.truncate(MOST_POINTERS);

    let preheader = code.block;
    code.site = code.function.blocks[preheader].exit.site;
    for (&(base, index, width), pointer) in &mut pointers {
        code.block = preheader;
        let [first, second] = [0, 1]
            .map(|pass| value_in(&mut code, &motions, pass, index, &mut FxHashMap::default()));
        let slope = motions.of(index).and_then(Motion::slope).map(Operand::from);
        let slope = slope.unwrap_or_else(|| code.int(IntOp::Subtract, &[second, first]));
        let [offset, step] =
            [first, slope].map(|it| code.int(IntOp::Multiply, &[it, width.into()]));
        let base = value_in(&mut code, &motions, 0, base, &mut FxHashMap::default());
        let start = code.int(IntOp::Add, &[base, offset]);
        code.function.blocks[preheader].exit.args.push(start);
        *pointer = code.add_param(blocks[0], Repr::Int);
        for &latch in &latches {
            code.block = nest.end_of_pass(code.function, latch);
            let next = code.int(IntOp::Add, &[*pointer, step]);
            code.function.blocks[latch].exit.args.push(next);
        }
    }
    for &block in blocks {
        for inst in &mut code.function.blocks[block].insts {
            if let Some(&pointer) = address_of(inst).and_then(|it| pointers.get(&it)) {
                inst.args[..2].copy_from_slice(&[pointer, 0.into()]);
            }
        }
    }
}

/// How much arithmetic each pass does for the operand, looking no deeper than `depth`.
fn cost(motions: &Motions, operand: Operand, depth: u32) -> u32 {
    match motions.recipe(operand) {
        Some(Recipe::Computed(inst))
            if depth > 0 && motions.of(operand) != Some(Motion::Invariant) =>
        {
            let own = if inst.op == Op::Int(IntOp::Multiply) { 2 } else { 1 };
            own + inst.args.iter().map(|&arg| cost(motions, arg, depth - 1)).sum::<u32>()
        }
        _ => 0,
    }
}

/// Works out what the operand is in a pass. Wrapping does no harm, since the loop wraps alike.
fn value_in(
    code: &mut Builder,
    motions: &Motions,
    pass: i64,
    operand: Operand,
    known: &mut FxHashMap<Operand, Operand>,
) -> Operand {
    if let Some(&value) = known.get(&operand) {
        return value;
    }
    let value = match motions.recipe(operand) {
        None => operand,
        Some(&Recipe::Counter { index, step }) => {
            let start = code.function.blocks[code.block].exit.args[index];
            code.int(IntOp::Add, &[start, (step * pass).into()])
        }
        Some(Recipe::Computed(inst)) => {
            let args: Operands =
                inst.args.iter().map(|&it| value_in(code, motions, pass, it, known)).collect();
            code.compute(code.function.locals[inst.results[0]], inst.op, &args)
        }
    };
    known.insert(operand, value);
    value
}
