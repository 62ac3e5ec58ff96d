//! Gives hot code a fast version that works on unboxed integers and floats.
//!
//! A *region* is a loop, or the whole of a function that is called over and over. Its *general*
//! code stays as it is and keeps every variable in memory, its *home*. Its *fast* code is made by
//! basic block versioning (Chevalier-Boisvert and Feeley, 2015): each *step*, which is one
//! instruction or one exit, is copied for each *context* that reaches it, and a context says which
//! variables are unboxed. A kind is therefore tested once, not at each use.
//!
//! Fast code covers only what is likely. When a *guard* fails, as at an overflow, it writes its
//! variables home and *resumes* the same step in general code, which tries the fast code again at
//! the next loop header. Inner loops are regions of their own as well, so one big integer in an
//! outer loop does not slow an inner one.
//!
//! Numbers from the program's input are guessed to be integers. A small innermost loop that finds
//! otherwise on its way in goes to a *second choice* of fast code, which expects floats as well.

mod arithmetic;
mod context;
mod dispatch;
mod emitter;
mod explore;
mod functions;
mod guesses;
mod idioms;
mod integers;
mod powers;
mod regions;
mod steps;
mod texts;

use cranelift_entity::{EntityRef, SecondaryMap};

use self::explore::Entrance;
use self::regions::Region;
use crate::analysis::cfg::Cfg;
use crate::analysis::facts::{Facts, State};
use crate::analysis::liveness::{Liveness, VarSet};
use crate::analysis::loops::Loops;
use crate::budgets;
use crate::ir::{BlockId, Exit, Function, FunctionId, LocalId, Program, Site, Var};

pub fn run(program: &mut Program) {
    let chosen = regions::choose(program);
    if chosen.is_empty() {
        return;
    }
    let facts = Facts::new(program);
    let mut state = State::new(program, &facts.liveness);
    let (mut room, mut spare_steps) =
        (budgets::FAST_CODE.get(), budgets::SECOND_CHOICE_STEPS.get());
    for (id, headers) in chosen {
        let mut function = std::mem::take(&mut program.functions[id]);
        let general = function.clone();
        let cfg = Cfg::new(&general);
        let loops = Loops::new(&general, &cfg);
        let mut build = |region: &Region| {
            explore::build(program, &facts, &mut state, region, &mut function, &mut room)
        };
        let regions = headers.into_iter().map(|it| Region::new(id, &general, &cfg, &loops, it));
        let built: Vec<_> = regions.filter_map(|it| Some((build(&it)?, it))).collect();
        let (mut entrances, mut second_choices) = (Vec::new(), Vec::new());
        for (entrance, mut region) in built {
            if !entrance.refusals.is_empty()
                && region.is_innermost_loop()
                && let Some(left) = spare_steps.checked_sub(region.steps.len())
            {
                (spare_steps, region.expects_floats) = (left, true);
                second_choices.extend(build(&region).map(|it| (entrance.refusals.clone(), it)));
            }
            entrances.push(entrance);
        }
        for (refusals, second) in second_choices {
            refusals.iter().for_each(|&it| function.blocks[it].exit.targets[0] = second.block);
            entrances.push(second);
        }
        connect(&mut function, general.blocks.len(), &entrances);
        let at_calls = live_at_calls(&facts.liveness, id, &general);
        let outlasts_a_call = |local| facts.liveness.slots.is_in(&at_calls, Var::Local(local));
        give_homes(program, &mut function, &entrances, outlasts_a_call);
        function.is_hot = !entrances.is_empty();
        program.functions[id] = function;
    }
}

/// Leads whatever goes to a region's header through its first entrance, except for resuming there.
fn connect(function: &mut Function, general_blocks: usize, entrances: &[Entrance]) {
    let mut detours = SecondaryMap::<BlockId, Option<BlockId>>::new();
    for entrance in entrances {
        detours[entrance.header].get_or_insert(entrance.block);
        entrance.region.iter().for_each(|&block| function.blocks[block].cold = true);
    }
    let leaving = entrances.iter().flat_map(|entrance| entrance.exits.iter().copied());
    for block in (0..general_blocks).map(BlockId::new).chain(leaving) {
        for target in &mut function.blocks[block].exit.targets {
            *target = detours[*target].unwrap_or(*target);
        }
    }
    if let Some(entrance) = detours[Function::ENTRY] {
        let start = &mut function.blocks[Function::ENTRY];
        (start.exit, start.cold) = (Exit::jump(entrance, Site::default()), false);
    }
}

/// The variables that are live as some call is made. That is not the start of its block, which may
/// be outside every region, and so still hold the instructions that define them.
fn live_at_calls(liveness: &Liveness, id: FunctionId, function: &Function) -> VarSet {
    let mut live = VarSet::new();
    for (block, _) in function.calls() {
        live.union_with(&liveness.live_before(id, &function.blocks[block].exit));
    }
    live
}

/// Moves the locals that fast code shares with general code into memory. Only those that outlast a
/// call need to be in the frame, which keeps deep recursion small.
fn give_homes(
    program: &mut Program,
    function: &mut Function,
    entrances: &[Entrance],
    outlasts_a_call: impl Fn(LocalId) -> bool,
) {
    let mut homes = SecondaryMap::<LocalId, Option<Var>>::new();
    for &local in entrances.iter().flat_map(|entrance| &entrance.shared_locals) {
        if outlasts_a_call(local) {
            function.locals[local].in_frame = true;
        } else if homes[local].is_none() {
            let name = format!("{}.{local}", function.name);
            homes[local] = Some(program.add_global(name, function.locals[local].repr));
        }
    }
    let home = |var| match var {
        Var::Local(local) => homes[local].unwrap_or(var),
        Var::Global(_) => var,
    };
    function.params.iter_mut().for_each(|param| *param = home(*param));
    function.blocks.values_mut().for_each(|block| block.rename_vars(home));
}
