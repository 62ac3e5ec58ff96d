//! Has each load and division of fast code name the guard that it relies on.
//!
//! ```text
//!     if int v0 == 5: block1, ...                 if int v0 == 5: block1, ...
//! block1:                                 =>  block1:
//!     v2 = load.word heap[v1 +8]                  v3 = guard
//!                                                 v2 = load.word heap[v1 +8] after v3
//! ```
//!
//! Nothing has moved yet, so each is still below all the tests that make it safe, the source's own
//! among them. From here on, the verifier refuses a pass that moves one above its guard.

use crate::ir::ssa::{Function, Inst};
use crate::ir::{Op, Repr};

pub fn name_all(function: &mut Function) {
    for block in function.blocks.values_mut() {
        let Some(first) = block.insts.iter().position(Inst::needs_guard) else { continue };
        let guard = function.locals.push(Repr::Guard);
        for inst in block.insts.iter_mut().filter(|inst| inst.needs_guard()) {
            inst.guard = Some(guard);
        }
        block.insts.insert(first, Inst::new(Op::Guard, &[], &[guard], block.insts[first].site));
    }
}
