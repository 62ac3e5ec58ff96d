//! The rewrites between lowering and code generation, in the order in which they run.

mod machine;
mod renumber;
mod specialise;
mod ssa;
#[cfg(test)]
mod tests;
mod variables;

use cranelift_entity::PrimaryMap;

use self::machine::{
    duplicate_tails, expand, fold_addresses, group_stores, hoist, hoist_constants, layout,
    merge_regions, pair_moves, rare_calls, reduce_strength, rotate_loops, selects, sink, switches,
    thread_jumps, update_in_place, version_loops,
};
use self::ssa::{build_ssa, dead_code, fold, number_values, ownership, simplify_cfg};
use self::variables::{
    cleanup, expand_stacks, inline, keep_objects, mark_lines, peel, pin_globals, select_stacks,
    split, stack_values, trim_stacks,
};
use crate::analysis::facts::Facts;
use crate::analysis::verify::verify;
use crate::ir::{self, Constants, Goals, Role, Stack, StackId, Variable, any};
use crate::parallel;

/// Sees the program after each pass.
pub trait Observer {
    fn is_watching(&self) -> bool {
        true
    }

    fn after<V: Variable>(&mut self, pass: &'static str, program: &any::Program<V>);
}

impl Observer for () {
    fn is_watching(&self) -> bool {
        false
    }

    fn after<V: Variable>(&mut self, _: &'static str, _: &any::Program<V>) {}
}

/// Runs the passes in turn on a program, which must be in the phase that they need.
macro_rules! run {
    ($observer:ident, $program:ident in $phase:ident: $($pass:ident $(($extra:expr))?),*) => {{$(
        debug_assert_eq!($program.phase, ir::Phase::$phase, "before {}", stringify!($pass));
        $pass::run(&mut $program $(, $extra)?);
        report($observer, stringify!($pass), &$program);
    )*}};
}

fn report<V: Variable>(
    observer: &mut impl Observer,
    pass: &'static str,
    program: &any::Program<V>,
) {
    if cfg!(debug_assertions)
        && let Err(problem) = verify(program)
    {
        panic!("invalid IR after {pass}: {problem}");
    }
    observer.after(pass, program);
}

/// Gives what the code generator takes.
pub fn run(program: ir::Program, observer: &mut impl Observer) -> ir::ssa::Program {
    report(observer, "lower", &program);
    let Goals { optimises, for_debugger, .. } = program.goals;
    let mut program = build_ssa::run(restructure(program, observer));
    report(observer, "build_ssa", &program);
    if optimises {
        // Folding needs constants in place, and makes operations cheaper that can then be numbered.
        run!(observer, program in Ssa: number_values, fold, number_values, simplify_cfg, dead_code);
    }
    // Counting comes before specialising, so that fast and general code agree on who owns what.
    run!(observer, program in Ssa: simplify_cfg);
    let facts = Facts::new(&program);
    run!(observer, program in Ssa: ownership(&facts));
    run!(observer, program in Counted: specialise(&facts));
    if optimises {
        tune(&mut program, observer);
    }
    if optimises && for_debugger {
        run!(observer, program in Machine: merge_regions);
    }
    program
}

fn restructure(mut program: ir::Program, observer: &mut impl Observer) -> ir::Program {
    let Goals { optimises, for_debugger, .. } = program.goals;
    if for_debugger {
        run!(observer, program in Stacks: mark_lines);
    }
    run!(observer, program in Stacks: cleanup);
    // A debugger is to see each call. Peeling comes first, since inlining hides the base cases.
    if optimises && !for_debugger {
        run!(observer, program in Stacks: peel, cleanup, inline, cleanup);
    }
    // After inlining, most code runs with one stack, and so is not copied.
    if optimises {
        run!(observer, program in Stacks: select_stacks, cleanup);
    }
    // Nothing may grow a function much after splitting.
    run!(observer, program in Stacks: keep_objects, split);
    // Items can be held only once it is known which stack each operation is on.
    if optimises {
        run!(observer, program in Stacks: stack_values, cleanup);
    }
    // Only the pops that are left take items from memory.
    run!(observer, program in Stacks: trim_stacks);
    // The depths of stacks become globals, which must be there when globals are weighed.
    run!(observer, program in Stacks: expand_stacks);
    run!(observer, program in Expanded: pin_globals);
    program
}

/// What a pass over one function may know of the rest of the program.
pub struct Setting<'a> {
    constants: &'a Constants,
    stacks: &'a PrimaryMap<StackId, Stack>,
    goals: Goals,
}

type Pass = (&'static str, fn(&mut ir::ssa::Function, &Setting));

macro_rules! passes {
    ($($module:ident::$function:ident,)*) => {
        &[$((stringify!($module), $module::$function)),*]
    };
}

/// The passes over each function of fast code.
const TUNING: &[Pass] = passes![
    // Each guard that folding removes takes a way out with it, and lets more paths be threaded.
    number_values::within,
    fold::within,
    simplify_cfg::within,
    dead_code::within,
    thread_jumps::run,
    // Only the guards that are left are worth a test before the loop, which is then folded too.
    version_loops::run,
    number_values::within,
    fold::within,
    // Likewise, only the tests of kinds that are left after that are worth another copy.
    duplicate_tails::run,
    simplify_cfg::within,
    dead_code::within,
    // A division must leave hot code while it is one instruction, and its pieces be numbered after.
    sink::run,
    expand::run,
    number_values::within,
    fold_addresses::run,
    dead_code::within,
    // These need arms and chains with nothing in them that is not needed there.
    sink::run,
    switches::run,
    selects::run,
    // An address is seen to be linear once its base has been hoisted, and before rotation renames
    // the loop's counters.
    hoist::run,
    reduce_strength::run,
    rotate_loops::run,
    number_values::within,
    dead_code::within,
    sink::run,
    simplify_cfg::within,
    // The rest is for the register allocator and the processor. Numbering values would undo it.
    group_stores::run,
    pair_moves::run,
    update_in_place::run,
    hoist_constants::run,
    rare_calls::run,
    layout::run,
];

fn tune(program: &mut ir::ssa::Program, observer: &mut impl Observer) {
    // Unless something looks on, a function goes through them all while it is in the cache.
    let is_watched = observer.is_watching() || cfg!(debug_assertions);
    for passes in TUNING.chunks(if is_watched { 1 } else { TUNING.len() }) {
        let size = program.size();
        let setting = Setting {
            constants: &program.constants,
            stacks: &program.stacks,
            goals: program.goals,
        };
        let fast = program.functions.values_mut().filter(|it| it.role != Role::General);
        parallel::map(fast, size, |(): &mut (), it| {
            passes.iter().for_each(|(_, run)| run(it, &setting));
        });
        report(observer, passes[passes.len() - 1].0, program);
    }
}
