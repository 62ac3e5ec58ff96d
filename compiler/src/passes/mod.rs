//! The rewrites between lowering and code generation, as flat lists.

mod cleanup;
mod dead_code;
mod elide_counts;
mod expand_stacks;
mod fold;
mod inline;
mod layout;
mod mark_lines;
mod ownership;
mod peel;
mod pin_globals;
mod propagate;
mod select_stacks;
mod selects;
mod splice;
mod split;
mod stack_values;
mod switches;
#[cfg(test)]
mod tests;
mod unbox_signatures;
mod version;

use crate::analysis::verify::verify;
use crate::ir::Program;

#[derive(Clone, Copy)]
pub struct Pass {
    name: &'static str,
    run: fn(&mut Program),
}

macro_rules! passes {
    ($($name:ident),* $(,)?) => {
        &[$(Pass { name: stringify!($name), run: $name::run }),*]
    };
}

/// What code generation cannot do without.
pub const REQUIRED: &[Pass] = passes![cleanup, split, expand_stacks, pin_globals, ownership];

/// What comes first in a build for a debugger.
pub const DEBUGGING: &[Pass] = passes![mark_lines];

/// What comes first in an optimised build, unless a debugger is to see each call.
pub const INLINING: &[Pass] = passes![cleanup, peel, cleanup, inline];

pub const OPTIMISING: &[Pass] = passes![
    cleanup,
    select_stacks,
    cleanup,
    split,
    stack_values,
    expand_stacks,
    pin_globals,
    propagate,
    dead_code,
    fold,
    cleanup,
    propagate,
    dead_code,
    unbox_signatures,
    ownership,
    elide_counts,
    cleanup,
    version,
    cleanup,
    switches,
    selects,
    layout,
];

pub fn run(program: &mut Program, passes: &[Pass]) {
    verify_after("lowering", program);
    for pass in passes {
        (pass.run)(program);
        verify_after(pass.name, program);
    }
}

fn verify_after(step: &str, program: &Program) {
    if cfg!(debug_assertions)
        && let Err(problem) = verify(program)
    {
        panic!("invalid IR after {step}: {problem}");
    }
}
