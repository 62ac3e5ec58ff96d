//! Chooses the globals that stay in memory. `build_ssa` turns the others into values, which cross
//! calls as arguments and results.
//!
//! Values are faster, but many of them at once cost build time and make calls slow. So wherever
//! there would be too many, those that loops use least are *pinned*.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;

use crate::analysis::call_graph::CallGraph;
use crate::analysis::cfg::Cfg;
use crate::analysis::interfaces::{Interface, interfaces};
use crate::analysis::loops::Loops;
use crate::budgets;
use crate::ir::{Block, GlobalId, Op, Program, Var};

pub fn run(program: &mut Program) {
    let calls = CallGraph::new(program);
    let weights = weigh(program, &calls);
    let keep_heaviest = |program: &mut Program, most: usize, globals: &[GlobalId]| {
        let mut free: Vec<_> =
            globals.iter().filter(|&&it| !program.globals[it].is_pinned).collect();
        free.sort_by_key(|&&global| Reverse(weights[global]));
        free.into_iter().skip(most).for_each(|&global| program.globals[global].is_pinned = true);
    };

    // Liveness costs the number of blocks times the number of globals.
    let blocks: usize = program.functions.values().map(|function| function.blocks.len()).sum();
    let analysed = budgets::ANALYSIS_EFFORT.get() / blocks.max(250);
    let all: Vec<_> = program.globals.keys().collect();
    keep_heaviest(program, analysed.max(budgets::FUNCTION_GLOBALS.get()), &all);

    let interfaces = interfaces(program, &calls);
    for &id in &calls.order {
        let Interface { inputs, outputs } = &interfaces[id];
        for passed in [inputs, outputs].into_iter().filter(|_| id != Program::ENTRY) {
            keep_heaviest(program, budgets::PASSED_GLOBALS.get(), passed);
        }
        let function = &program.functions[id];
        let callees: BTreeSet<_> = function.calls().map(|(_, callee)| callee).collect();
        let passed =
            callees.iter().flat_map(|&it| [&interfaces[it].inputs, &interfaces[it].outputs]);
        let named = function.blocks.values().flat_map(Block::vars).filter_map(Var::as_global);
        let present: BTreeSet<_> = named.chain(passed.flatten().copied()).collect();
        keep_heaviest(program, budgets::FUNCTION_GLOBALS.get(), &Vec::from_iter(present));
    }
}

/// A guess at how often each global is used.
fn weigh(program: &Program, calls: &CallGraph) -> SecondaryMap<GlobalId, u64> {
    let repetitions = calls.loop_depths(program);
    let mut weights = SecondaryMap::<GlobalId, u64>::new();
    for (id, function) in &program.functions {
        // Handing a global to the runtime is no reason to have it in a register.
        if function.insts().any(|inst| matches!(inst.op, Op::Global(..))) {
            continue;
        }
        let loops = Loops::new(function, &Cfg::new(function));
        for (block, contents) in &function.blocks {
            for global in contents.vars().filter_map(Var::as_global) {
                weights[global] += Loops::weight(repetitions[id] + loops.depth(block));
            }
        }
    }
    weights
}
