//! Gives each source line an instruction of its own, at which a debugger can stop however little
//! else of the line is left.

use cranelift_entity::EntitySet;

use crate::analysis::cfg::Cfg;
use crate::ir::{Inst, Op, Program, Site};

pub fn run(program: &mut Program) {
    let mut marked = EntitySet::new();
    // The code that sets the program up belongs to no line.
    marked.insert(Site::default());
    for function in program.functions.values_mut() {
        for id in Cfg::new(function).order {
            let block = &mut function.blocks[id];
            let mut mark = |site| marked.insert(site).then(|| Inst::new(Op::Line, &[], &[], site));
            for inst in std::mem::take(&mut block.insts) {
                block.insts.extend(mark(inst.site));
                block.insts.push(inst);
            }
            block.insts.extend(mark(block.exit.site));
        }
    }
}
