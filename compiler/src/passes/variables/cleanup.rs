//! Removes what cannot be reached, skips blocks that only jump, and joins blocks that always run
//! one after the other.

use cranelift_entity::SecondaryMap;

use crate::analysis::cfg::Cfg;
use crate::ir::{BlockId, Function, Program, Transfer};
use crate::passes::renumber;

pub fn run(program: &mut Program) {
    program.functions.values_mut().for_each(tidy);
    renumber::functions(program);
}

pub(super) fn tidy(function: &mut Function) {
    skip_empty_blocks(function);
    join_sequences(function);
    renumber::blocks(function, &Cfg::new(function));
    renumber::locals(function);
}

fn skip_empty_blocks(function: &mut Function) {
    let mut shortcuts = SecondaryMap::<BlockId, Option<BlockId>>::new();
    for id in function.blocks.keys() {
        for index in 0..function.blocks[id].exit.targets.len() {
            let target = function.blocks[id].exit.targets[index];
            function.blocks[id].exit.targets[index] = destination(function, &mut shortcuts, target);
        }
        let exit = &mut function.blocks[id].exit;
        if exit.condition().is_some() && exit.targets[0] == exit.targets[1] {
            exit.settle_on(0);
        }
    }
}

/// The first block from `start` on that does more than jump.
fn destination(
    function: &Function,
    shortcuts: &mut SecondaryMap<BlockId, Option<BlockId>>,
    start: BlockId,
) -> BlockId {
    let mut path = Vec::new();
    let mut id = start;
    while shortcuts[id].is_none() {
        // Until the walk ends each block leads to itself, which stops it in an empty loop.
        shortcuts[id] = Some(id);
        let block = &function.blocks[id];
        if block.insts.is_empty() && block.exit.transfer == Transfer::Jump {
            path.push(id);
            id = block.exit.targets[0];
        }
    }
    let end = shortcuts[id].unwrap_or(id);
    path.into_iter().for_each(|step| shortcuts[step] = Some(end));
    end
}

fn join_sequences(function: &mut Function) {
    let cfg = Cfg::new(function);
    for &id in &cfg.order {
        while function.blocks[id].exit.transfer == Transfer::Jump {
            let next = function.blocks[id].exit.targets[0];
            if cfg.predecessors[next].len() != 1 {
                break;
            }
            let next = std::mem::take(&mut function.blocks[next]);
            function.blocks[id].insts.extend(next.insts);
            function.blocks[id].exit = next.exit;
        }
    }
}
