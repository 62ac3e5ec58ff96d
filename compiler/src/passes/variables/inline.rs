//! Replaces calls with the bodies of their callees.
//!
//! ```text
//! call pause(), then block1       =>      wait(1)
//!                                         jump block1
//! ```
//!
//! Inlining goes from the top down and always copies a callee as it was lowered, so the work is
//! proportional to the code produced. Calls in the deepest loops go first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use cranelift_entity::{EntityRef, EntitySet, PrimaryMap, SecondaryMap};

use super::splice::splice;
use crate::analysis::call_graph::CallGraph;
use crate::analysis::cfg::Cfg;
use crate::analysis::loops::Loops;
use crate::budgets;
use crate::ir::{BlockId, Function, FunctionId, Inst, Op, Program, Sites};

/// How deep the copies of a recursive function in itself may nest.
const DEEPEST_UNROLLING: u32 = 2;

pub fn run(program: &mut Program) {
    let calls = CallGraph::new(program);
    let mut shares_globals = EntitySet::new();
    let shares = |inst: &Inst| matches!(inst.op, Op::Global(..));
    let sharing = program.functions.iter().filter(|(_, it)| it.insts().any(shares));
    shares_globals.extend(sharing.map(|(id, _)| id));
    let mut inliner = Inliner {
        shares_globals,
        sizes: program.functions.values().map(Function::size).collect(),
        originals: program.functions.clone(),
        repetitions: calls.loop_depths(program),
        calls,
        copied: EntitySet::new(),
        growth: 0,
    };
    let mut pending = vec![Program::ENTRY];
    let mut seen = EntitySet::new();
    while let Some(id) = pending.pop() {
        let function = &mut program.functions[id];
        inliner.inline_into(id, function, &mut program.sites);
        pending.extend(function.calls().map(|(_, callee)| callee).filter(|&it| seen.insert(it)));
    }
}

/// A call, ordered so that the most rewarding is the greatest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// How many copies of the caller itself it is inside.
    unrolling: Reverse<u32>,
    loop_depth: u32,
    size: Reverse<usize>,
    block: Reverse<BlockId>,
    callee: FunctionId,
}

struct Inliner {
    originals: PrimaryMap<FunctionId, Function>,
    sizes: PrimaryMap<FunctionId, usize>,
    calls: CallGraph,
    /// How many loops are around each function's calls.
    repetitions: SecondaryMap<FunctionId, u32>,
    /// The functions that hide every global from the optimiser, and so gain nothing from context.
    shares_globals: EntitySet<FunctionId>,
    copied: EntitySet<FunctionId>,
    growth: usize,
}

impl Inliner {
    fn inline_into(&mut self, id: FunctionId, function: &mut Function, sites: &mut Sites) {
        let mut size = self.sizes[id];
        let mut candidates: BinaryHeap<_> =
            self.candidates(id, 0, self.repetitions[id], 0).collect();
        while let Some(call) = candidates.pop() {
            let Reverse(callee_size) = call.size;
            // The only copy of a function takes the place of the original.
            let free =
                self.calls.callers[call.callee].len() == 1 && !self.copied.contains(call.callee);
            let worthwhile = if self.shares_globals.contains(call.callee)
                || self.originals[call.callee].is_cold
            {
                false
            } else if self.calls.closes_cycle(call.callee) {
                call.callee == id
                    && call.unrolling.0 < DEEPEST_UNROLLING
                    && size + callee_size <= budgets::UNROLLED_FUNCTION.get()
            } else {
                free || callee_size
                    <= if call.loop_depth > 0 {
                        budgets::HOT_CALLEE.get()
                    } else {
                        budgets::SMALL_CALLEE.get()
                    }
            };
            let growth = self.growth + if free { 0 } else { callee_size };
            // However large that makes the caller, `split` cuts it into fewer pieces than it has calls.
            let fits = size + callee_size <= budgets::INLINING_CALLER.get()
                || free && callee_size <= budgets::SMALL_CALLEE.get();
            if worthwhile && fits && growth <= budgets::INLINING_GROWTH.get() {
                (size, self.growth) = (size + callee_size, growth);
                self.copied.insert(call.callee);
                let first_block = function.blocks.len();
                splice(function, call.block.0, &self.originals[call.callee], sites);
                let unrolling = call.unrolling.0 + u32::from(call.callee == id);
                candidates.extend(self.candidates(
                    call.callee,
                    first_block,
                    call.loop_depth,
                    unrolling,
                ));
            }
        }
    }

    /// The calls in a copy of `source` whose blocks start at `first_block`.
    fn candidates(
        &self,
        source: FunctionId,
        first_block: usize,
        loop_depth: u32,
        unrolling: u32,
    ) -> impl Iterator<Item = Candidate> {
        let source = &self.originals[source];
        let loops = Loops::new(source, &Cfg::new(source));
        source.calls().map(move |(block, callee)| Candidate {
            unrolling: Reverse(unrolling),
            loop_depth: loop_depth + loops.depth(block),
            size: Reverse(self.sizes[callee]),
            block: Reverse(BlockId::new(first_block + block.index())),
            callee,
        })
    }
}
