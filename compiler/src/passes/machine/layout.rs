//! Numbers the blocks in the order in which they should lie in memory: each loop in one piece, and
//! cold code last. Register allocation works along that order, so it gains as much as the jumps do.

use std::cmp::Reverse;

use crate::analysis::cfg::Cfg;
use crate::analysis::loops::Loops;
use crate::ir::ssa::Function;
use crate::passes::Setting;
use crate::passes::renumber;

pub fn run(function: &mut Function, _: &Setting) {
    let loops = Loops::new(function, &Cfg::new(function));
    let cfg = Cfg::preferring(function, |from, to| {
        let shared_loops =
            loops.around(from).find(|&id| loops.contains(id, to)).map(|id| loops.all[id].depth);
        (function.blocks[to].cold, Reverse(shared_loops), function.blocks[to].spare)
    });
    renumber::blocks(function, &cfg);
}
