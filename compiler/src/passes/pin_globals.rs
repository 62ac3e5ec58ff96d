//! Leaves the least used globals of a huge program out of the analyses, whose cost is the number
//! of blocks times the number of variables.

use std::cmp::Reverse;

use cranelift_entity::SecondaryMap;

use crate::analysis::call_graph::CallGraph;
use crate::analysis::cfg::Cfg;
use crate::analysis::loops::Loops;
use crate::budgets;
use crate::ir::{GlobalId, Program, Var};

pub fn run(program: &mut Program) {
    let blocks: usize = program.functions.values().map(|function| function.blocks.len()).sum();
    let analysed =
        budgets::ANALYSED_GLOBALS.get().max(budgets::ANALYSIS_EFFORT.get() / blocks.max(250));
    if program.globals.len() <= analysed {
        return;
    }
    let repetitions = CallGraph::new(program).loop_depths(program);
    let mut weights = SecondaryMap::<GlobalId, u64>::new();
    for (id, function) in &program.functions {
        let loops = Loops::new(function, &Cfg::new(function));
        for (block, contents) in &function.blocks {
            for var in contents.vars() {
                if let Var::Global(global) = var {
                    weights[global] += Loops::weight(repetitions[id] + loops.depth(block));
                }
            }
        }
    }
    let mut globals: Vec<_> = program.globals.keys().collect();
    globals.sort_by_key(|&global| Reverse(weights[global]));
    globals[analysed..].iter().for_each(|&global| program.globals[global].pinned = true);
}
