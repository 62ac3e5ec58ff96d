//! Loop rotation: a loop that starts by testing whether to end gets a copy of that test at its
//! bottom, and so takes one branch a pass in place of two.
//!
//! ```text
//! block1(v0):                                 if int v9 < v1: block2(v9), block3
//!     if int v0 < v1: block2, block3  =>      block2(v0):
//! block2:                                         ...
//!     ...                                         if int v2 < v1: block2(v2), block3
//!     jump block1(v2)
//! ```

use super::nest::Nest;
use super::thread_jumps::copy_target;
use crate::ir::ssa::Function;
use crate::passes::Setting;
use crate::passes::ssa::{repair, simplify_cfg};

/// The size of the largest header that is copied, with its test.
const MOST_COPIED: usize = 5;

pub fn run(function: &mut Function, _: &Setting) {
    let Some(nest) = Nest::new(function) else { return };
    let mut latches_to_extend = Vec::new();
    for (id, it) in nest.loops.all.iter().filter(|(_, it)| it.is_innermost) {
        let (header, mut latches) = (&function.blocks[it.header], nest.latches(id));
        let is_end = |&to: &_| !nest.loops.contains(id, to) && !function.blocks[to].cold;
        let (Some(latch), None) = (latches.next(), latches.next()) else { continue };
        let tests_last = nest.end_of_pass(function, latch) != latch;
        if header.exit.condition().is_some()
            && header.exit.targets.iter().any(is_end)
            && header.size() <= MOST_COPIED
            && nest.preheader(id).is_some()
            && !(header.spare || tests_last)
        {
            latches_to_extend.push(latch);
        }
    }
    if !latches_to_extend.is_empty() {
        latches_to_extend.into_iter().for_each(|latch| copy_target(function, latch));
        repair::run(function);
        simplify_cfg::tidy(function);
    }
}
