//! Tail duplication (Hwu et al., "The superblock", 1993). Where a loop has rare arms for other
//! kinds, they go on in a copy of the rest of its body. The usual path then meets no other until the
//! next pass, so a kind that it has tested once stays known.
//!
//! ```text
//!     if int v0 == 3: block3, block2              if int v0 == 3: block3, block2
//! block2 cold:                                block2 cold:
//!     jump block3                     =>          jump block4
//! block3:                                     block3:
//!     if int v0 == 3: ...                         ...
//!                                             block4 cold:
//!                                                 if int v0 == 3: ...
//! ```

use super::nest::Nest;
use crate::budgets;
use crate::ir::ssa::Function;
use crate::ir::{BlockId, Reason};
use crate::passes::Setting;
use crate::passes::ssa::{fold, number_values, repair, simplify_cfg};

/// With fewer tests of kinds than this, there is little for the first to settle.
const FEWEST_TESTS: usize = 3;

pub fn run(function: &mut Function, setting: &Setting) {
    if kind_tests(function, function.blocks.keys(), |_| true) < FEWEST_TESTS {
        return;
    }
    let Some(nest) = Nest::new(function) else { return };
    let mut has_copied = false;
    for (id, it) in &nest.loops.all {
        let (header, members) = (&function.blocks[it.header], &nest.members[id]);
        if it.is_innermost
            && it.size <= budgets::DUPLICATED_LOOP.get()
            && !(header.cold || header.spare)
            && kind_tests(function, members.iter().copied(), |arm| nest.loops.contains(id, arm))
                >= FEWEST_TESTS
        {
            duplicate(function, &members[1..]);
            has_copied = true;
        }
    }
    if has_copied {
        repair::run(function);
        simplify_cfg::tidy(function);
        fold::within(function, setting);
        number_values::within(function, setting);
    }
}

/// How many of the blocks test a kind on the usual path, and have a rare arm that `rejoins` it.
fn kind_tests(
    function: &Function,
    blocks: impl Iterator<Item = BlockId>,
    rejoins: impl Fn(BlockId) -> bool,
) -> usize {
    let tests = blocks.map(|id| &function.blocks[id]);
    let tests = tests.filter(|it| !it.cold && it.exit.reason == Some(Reason::Kind));
    tests
        .filter(|it| it.exit.targets.iter().any(|&to| function.blocks[to].cold && rejoins(to)))
        .count()
}

fn duplicate(function: &mut Function, tail: &[BlockId]) {
    let copies = function.copy_blocks(tail);
    for id in tail {
        function.blocks[copies[id]].cold = true;
        if function.blocks[*id].cold
            && let Some(join) = function.blocks[*id].exit.destination()
            && let Some(&copy) = copies.get(&join).filter(|_| !function.blocks[join].cold)
        {
            function.blocks[*id].exit.targets[0] = copy;
        }
    }
}
