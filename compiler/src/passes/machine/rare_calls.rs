//! Makes the calls in cold code keep every register. Otherwise the register allocator would keep the
//! hot code's values in memory for their sake.
//!
//! Such a call costs more, and some cold code does run often, as when a string is freed. So a loop
//! that makes ordinary calls anyway is left as it is.

use cranelift_entity::SecondaryMap;
use vertigo_runtime::abi::Routine;

use crate::analysis::cfg::Cfg;
use crate::analysis::loops::Loops;
use crate::ir::ssa::{Builder, Function, Inst, Operands};
use crate::ir::{Conversion, Op};
use crate::passes::Setting;

pub fn run(function: &mut Function, _: &Setting) {
    let loops = Loops::new(function, &Cfg::new(function));
    let mut makes_calls = SecondaryMap::<_, bool>::new();
    for (id, block) in function.blocks.iter().filter(|(_, block)| !block.cold) {
        if let Some(around) = loops.innermost[id] {
            makes_calls[around] |= block.insts.iter().any(|inst| inst.op.clobbers_registers());
        }
    }
    for id in function.blocks.keys() {
        if function.blocks[id].cold && !loops.innermost[id].is_some_and(|it| makes_calls[it]) {
            let insts = std::mem::take(&mut function.blocks[id].insts);
            let mut code = Builder::new(function, id);
            insts.into_iter().for_each(|inst| emit_rarely(&mut code, inst));
        }
    }
}

fn emit_rarely(code: &mut Builder, inst: Inst) {
    code.site = inst.site;
    match inst.op {
        Op::Invoke { routine, .. } => {
            code.push(Inst { op: Op::Invoke { routine, rarely: true }, ..inst });
        }
        Op::Library(Routine::Power) => {
            let words: Operands =
                inst.args.iter().map(|&it| code.int(Conversion::FloatToBits, &[it])).collect();
            let bits = code.int(Op::Invoke { routine: Routine::FloatPower, rarely: true }, &words);
            code.emit(Conversion::BitsToFloat, &[bits], &inst.results);
        }
        _ => code.push(inst),
    }
}
