//! Puts a block's stores of tags after its stores of payloads. A processor merges stores to one cache
//! line only if they follow one another, so a run of pushes takes well under half the time.
//!
//! ```text
//! store.byte tags$s[v0, v2], v3               store.word payloads$s[v1, v2], v4
//! store.word payloads$s[v1, v2], v4     =>    store.word payloads$s[v1, v2 +8], v6
//! store.byte tags$s[v0, v2 +1], v5            store.byte tags$s[v0, v2], v3
//! store.word payloads$s[v1, v2 +8], v6        store.byte tags$s[v0, v2 +1], v5
//! ```

use crate::ir::ssa::{Block, Function};
use crate::ir::{Effect, Memory};
use crate::passes::Setting;

/// Each keeps its tag in a register for longer.
const MOST_DELAYED: usize = 4;

pub fn run(function: &mut Function, _: &Setting) {
    function.blocks.values_mut().for_each(group);
}

fn group(block: &mut Block) {
    let mut delayed = Vec::new();
    for inst in std::mem::take(&mut block.insts) {
        let effect = inst.op.effect();
        let must_follow = matches!(effect, Effect::Reads(Memory::Tags(_)) | Effect::Any);
        if must_follow || delayed.len() == MOST_DELAYED {
            block.insts.append(&mut delayed);
        }
        let is_tag = matches!(effect, Effect::Writes(Memory::Tags(_)));
        if is_tag { delayed.push(inst) } else { block.insts.push(inst) }
    }
    block.insts.append(&mut delayed);
}
