//! Chooses the regions, and cuts their blocks into steps.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use crate::analysis::call_graph::CallGraph;
use crate::analysis::cfg::Cfg;
use crate::analysis::loops::Loops;
use crate::budgets;
use crate::ir::{Block, BlockId, Exit, Function, FunctionId, Program, Transfer};

/// A program gives up one step of its regions for every so many instructions of its own.
const INSTRUCTIONS_PER_STEP: usize = 2;
/// However large it is, it keeps some for its hottest loops.
const MOST_FIFTEENTHS_GIVEN_UP: usize = 13;

pub struct Region<'a> {
    pub id: FunctionId,
    pub general: &'a Function,
    pub cfg: &'a Cfg,
    pub loops: &'a Loops,
    pub header: BlockId,
    /// In reverse postorder.
    pub steps: Vec<BlockId>,
    /// Whether its fast code is to expect floats wherever the program's input can bring them.
    pub expects_floats: bool,
    members: FxHashSet<BlockId>,
}

impl<'a> Region<'a> {
    pub fn new(
        id: FunctionId,
        general: &'a Function,
        cfg: &'a Cfg,
        loops: &'a Loops,
        header: BlockId,
    ) -> Self {
        let steps: Vec<_> = blocks_under(cfg, loops, header).collect();
        let members = steps.iter().copied().collect();
        Self { id, general, cfg, loops, header, steps, expects_floats: false, members }
    }

    pub fn is_innermost_loop(&self) -> bool {
        self.loops.headed_by(self.header).is_some()
            && self.steps.iter().filter(|&&step| self.loops.headed_by(step).is_some()).count() == 1
    }

    pub fn contains(&self, block: BlockId) -> bool {
        self.members.contains(&block)
    }
}

/// The blocks of the loop with this header, or all blocks for the function's first.
fn blocks_under(cfg: &Cfg, loops: &Loops, header: BlockId) -> impl Iterator<Item = BlockId> {
    let headed = loops.headed_by(header);
    cfg.order
        .iter()
        .copied()
        .filter(move |&block| headed.is_none_or(|id| loops.contains(id, block)))
}

struct Candidate {
    function: FunctionId,
    header: BlockId,
    size: usize,
    /// How many loops are around its most deeply nested block.
    heat: u32,
    /// Whether it lies in no other candidate.
    outermost: bool,
}

/// The headers of each function's regions, the most rewarding first.
pub fn choose(program: &mut Program) -> IndexMap<FunctionId, Vec<BlockId>> {
    let repetitions = CallGraph::new(program).loop_depths(program);
    let mut candidates = Vec::new();
    for (id, function) in program.functions.iter().filter(|(_, it)| !it.is_cold) {
        add_candidates(&mut candidates, id, function, repetitions[id]);
    }
    candidates.sort_by_key(|it| (!it.outermost, Reverse(it.heat), it.size));

    let most = budgets::REGION_STEPS.get();
    let given_up =
        (program.size() / INSTRUCTIONS_PER_STEP).min(most * MOST_FIFTEENTHS_GIVEN_UP / 15);
    let mut room = most - given_up;
    let mut chosen = IndexMap::<_, Vec<_>>::new();
    for candidate in candidates {
        if let Some(left) = room.checked_sub(candidate.size) {
            room = left;
            chosen.entry(candidate.function).or_default().push(candidate.header);
        }
    }
    for (&id, headers) in &chosen {
        let function = &mut program.functions[id];
        let cfg = Cfg::new(function);
        let loops = Loops::new(function, &cfg);
        let blocks: BTreeSet<_> =
            headers.iter().flat_map(|&it| blocks_under(&cfg, &loops, it)).collect();
        blocks.into_iter().for_each(|block| cut_into_steps(function, block));
    }
    chosen
}

fn add_candidates(
    candidates: &mut Vec<Candidate>,
    id: FunctionId,
    function: &Function,
    repetitions: u32,
) {
    let loops = Loops::new(function, &Cfg::new(function));
    let mut deepest = SecondaryMap::<_, u32>::new();
    for (loop_id, it) in &loops.all {
        deepest[loop_id] = deepest[loop_id].max(it.depth);
        if let Some(parent) = it.parent {
            deepest[parent] = deepest[parent].max(deepest[loop_id]);
        }
        candidates.push(Candidate {
            function: id,
            header: it.header,
            size: it.size,
            heat: repetitions + deepest[loop_id],
            outermost: it.parent.is_none() && repetitions == 0,
        });
    }
    if repetitions > 0 {
        let heat = repetitions + deepest.values().max().unwrap_or(&0);
        candidates.push(Candidate {
            function: id,
            header: Function::ENTRY,
            size: function.size(),
            heat,
            outermost: true,
        });
    }
}

/// Leaves the block's first instruction in it. The function's first block keeps none, so that no
/// step has to be resumed there.
fn cut_into_steps(function: &mut Function, id: BlockId) {
    let Block { mut insts, exit, .. } = std::mem::take(&mut function.blocks[id]);
    let last = if exit.transfer == Transfer::Jump { insts.pop() } else { None };
    let mut step = Block { insts: last.into_iter().collect(), exit, cold: false };
    let earlier = insts.into_iter().rev().map(Some).chain((id == Function::ENTRY).then_some(None));
    for inst in earlier {
        let site = step.exit.site;
        let exit = Exit::jump(function.blocks.push(step), site);
        step = Block { insts: inst.into_iter().collect(), exit, cold: false };
    }
    function.blocks[id] = step;
}
