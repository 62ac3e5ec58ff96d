//! Makes a Python object live exactly as long as a register holds it.
//!
//! Any other value is released at its last use, but an object's finaliser would show that. So each
//! global that Python shares gets a *keeper*: a word of memory with a reference of its own to the
//! global's object, if it has one.
//!
//! ```text
//! %x = stack.pop $s       =>      %x = stack.pop $s
//!                                 keep_object(&%x.keeper, %x)
//! ```
//!
//! The other passes need know nothing of this. [`stack_values`](super::stack_values) does as much
//! for the items that it takes out of memory.

use rustc_hash::FxHashMap;
use vertigo_runtime::abi::Routine;

use crate::ir::{Const, GlobalOp, Inst, Op, Operand, Program, Repr, Var};

pub fn run(program: &mut Program) {
    let shared = program.globals.iter().filter(|(_, it)| it.is_shared && it.repr == Repr::Value);
    let names: Vec<_> = shared.map(|(id, it)| (id, format!("{}.keeper", it.name))).collect();
    if names.is_empty() {
        return;
    }
    let keepers: FxHashMap<Var, Operand> =
        names.into_iter().map(|(id, name)| (Var::Global(id), program.add_slot(name))).collect();
    for block in program.functions.values_mut().flat_map(|function| function.blocks.values_mut()) {
        for inst in std::mem::take(&mut block.insts) {
            let change = match inst.op {
                // While Python runs, the global's own memory holds the object.
                Op::Global(GlobalOp::Put, global) => {
                    Some((Var::Global(global), Const::None.into()))
                }
                _ => inst.results.first().map(|&written| (written, written.into())),
            };
            let keep = change.and_then(|(global, value)| {
                Some(Inst::new(
                    Routine::KeepObject,
                    &[*keepers.get(&global)?, value],
                    &[],
                    inst.site,
                ))
            });
            block.insts.extend([inst].into_iter().chain(keep));
        }
    }
}
