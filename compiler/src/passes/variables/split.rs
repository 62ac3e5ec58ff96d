//! Cuts a huge function into *parts*, since several later steps cost more than linear time in a
//! function's size.
//!
//! The function becomes a *driver* that calls its parts. A part is told at which block to start,
//! and returns the *place* of the block at which to go on. The upper bits of a place name a part:
//!
//! ```text
//! block1:
//!     v0 = call main.part0(v0), then block2
//! block2:
//!     v1 = int.shift_right v0, 24
//!     switch v1 in [1]: block3, block4
//! ```
//!
//! The locals that are live at those blocks become globals. In a function that may call itself they
//! cannot, and travel as arguments and results.

use std::collections::BTreeSet;

use cranelift_entity::{EntityRef, SecondaryMap};

use super::cleanup;
use crate::analysis::cfg::Cfg;
use crate::analysis::liveness::Liveness;
use crate::analysis::loops::{LoopId, Loops};
use crate::budgets;
use crate::ir::{
    Block, BlockId, Builder, Const, Exit, Function, IntOp, LocalId, Operand, Program, Repr,
    Transfer, Var,
};

pub fn run(program: &mut Program) {
    for id in program.functions.keys() {
        if program.functions[id].size() > budgets::WHOLE_FUNCTION.get() {
            let whole = std::mem::take(&mut program.functions[id]);
            let may_recurse = program.call_limit.is_some() && id != Program::ENTRY;
            program.functions[id] = split(program, whole, may_recurse);
        }
    }
}

#[derive(Default)]
struct Part {
    blocks: Vec<BlockId>,
    /// Those that are in a loop of its own.
    looping: Vec<BlockId>,
    /// Its blocks that are entered from outside it.
    entries: BTreeSet<BlockId>,
    /// The blocks outside it that it leads to.
    exits: BTreeSet<BlockId>,
}

fn split(program: &mut Program, mut whole: Function, may_recurse: bool) -> Function {
    shorten_blocks(&mut whole);
    let (parts, returns) = partition(&whole);
    if !may_recurse {
        make_global(program, &mut whole, &parts);
    }
    let liveness = Liveness::new(&whole, &Cfg::new(&whole));
    let place = whole.add_local(Repr::Int);

    let mut driver = whole.outline();
    let mut code = Builder::new(&mut driver, Function::ENTRY);
    let places = Places::new(&parts, &returns);
    // The driver's block for each part, and then for each block that returns.
    let mut stops: Vec<_> = parts.iter().map(|_| code.new_block()).collect();
    for block in returns {
        stops.push(code.function.blocks.push(std::mem::take(&mut whole.blocks[block])));
    }
    let (dispatcher, mut dispatched) = (code.new_block(), BTreeSet::new());
    let mut travelling = BTreeSet::new();
    for (index, part) in parts.iter().enumerate() {
        let [entries, exits] = [&part.entries, &part.exits].map(|it| Vec::from_iter(it.clone()));
        let [params, results] = [&entries, &exits].map(|blocks| {
            let live = liveness.live_in_any(blocks).into_iter().map(Var::Local);
            Vec::from_iter([place].into_iter().chain(live))
        });
        let name = format!("{}.part{index}", whole.name);
        let callee =
            program.functions.push(extract(&mut whole, (part, &places), name, &params, &results));
        code.block = stops[index];
        code.call(callee, &params.iter().map(|&var| var.into()).collect::<Vec<_>>(), &results);
        let next: BTreeSet<_> = exits.iter().map(|&exit| places.stop(exit)).collect();
        if next.len() <= budgets::PART_SUCCESSORS.get() {
            go_to_stop(&mut code, place, &next, &stops);
        } else {
            // Parts that all lead to one another share one switch, or the driver would be huge too.
            code.jump(dispatcher);
            dispatched.extend(next);
        }
        travelling.extend(params.into_iter().chain(results));
    }
    code.block = dispatcher;
    go_to_stop(&mut code, place, &dispatched, &stops);

    code.block = Function::ENTRY;
    for var in travelling.into_iter().filter(|var| !whole.params.contains(var)) {
        code.copy(var, Const::zero(program.repr(&whole, var)));
    }
    code.copy(place, places.of(Function::ENTRY));
    code.jump(stops[places.stop(Function::ENTRY)]);
    cleanup::tidy(&mut driver);
    driver
}

/// Turns the locals that pass from part to part into globals, so that a part pays only for those
/// that it uses. They stay in memory unless it uses them in a loop.
fn make_global(program: &mut Program, whole: &mut Function, parts: &[Part]) {
    let liveness = Liveness::new(whole, &Cfg::new(whole));
    let crossings: Vec<_> = parts.iter().flat_map(|part| &part.exits).copied().collect();
    let mut globals = SecondaryMap::<LocalId, Option<Var>>::new();
    let looping = parts.iter().flat_map(|part| &part.looping);
    let hot: BTreeSet<_> = looping.flat_map(|&block| whole.blocks[block].vars()).collect();
    for local in liveness.live_in_any(&crossings) {
        if !whole.params.contains(&local.into()) {
            let name = format!("{}.{local}", whole.name);
            let global = program.add_global(name, whole.locals[local]);
            if let Var::Global(id) = global {
                program.globals[id].is_pinned = !hot.contains(&local.into());
            }
            globals[local] = Some(global);
        }
    }
    let rename = |var: Var| var.as_local().and_then(|local| globals[local]).unwrap_or(var);
    whole.blocks.values_mut().for_each(|block| block.rename_vars(rename));
}

/// The place of each block at which a part may start or stop. That is the index of the driver's
/// *stop* for the block, above the block's index among that stop's entries.
struct Places(SecondaryMap<BlockId, i64>);

impl Places {
    const ENTRY_BITS: i64 = 24;

    fn new(parts: &[Part], returns: &[BlockId]) -> Self {
        let mut places = SecondaryMap::new();
        let entries = parts.iter().map(|part| Vec::from_iter(part.entries.iter().copied()));
        for (stop, blocks) in (0..).zip(entries.chain(returns.iter().map(|&it| vec![it]))) {
            (stop << Self::ENTRY_BITS..)
                .zip(blocks)
                .for_each(|(place, block)| places[block] = place);
        }
        Self(places)
    }

    fn of(&self, block: BlockId) -> i64 {
        self.0[block]
    }

    fn stop(&self, block: BlockId) -> usize {
        (self.of(block) >> Self::ENTRY_BITS) as usize
    }
}

/// Goes to the stop that the place names, which is one of the `possible` ones.
fn go_to_stop(code: &mut Builder, place: Var, possible: &BTreeSet<usize>, stops: &[BlockId]) {
    let Some(others) = possible.len().checked_sub(1) else { return };
    let stop = code.int(IntOp::ShiftRight, &[place.into(), Places::ENTRY_BITS.into()]);
    let cases = possible.iter().take(others).map(|&it| it as i64).collect();
    let targets: Vec<_> = possible.iter().map(|&it| stops[it]).collect();
    code.finish(Transfer::Switch(cases), &[stop], &targets);
}

/// Also leaves each return in a block of its own, for the driver to take.
fn shorten_blocks(function: &mut Function) {
    for id in function.blocks.keys() {
        let mut keep_exit_apart = function.blocks[id].exit.transfer == Transfer::Return;
        while keep_exit_apart || function.blocks[id].insts.len() > budgets::BLOCK.get() {
            let block = &mut function.blocks[id];
            let moved = if std::mem::take(&mut keep_exit_apart) { 0 } else { budgets::BLOCK.get() };
            let insts = block.insts.split_off(block.insts.len() - moved);
            let (site, exit) = (block.exit.site, std::mem::take(&mut block.exit));
            let tail = function.blocks.push(Block { insts, exit, ..Block::default() });
            function.blocks[id].exit = Exit::jump(tail, site);
        }
    }
}

/// Groups the blocks into parts. The blocks that return are in no part.
///
/// A loop that fits in a part is kept whole. So is the shell of one that is too large only for its
/// inner loops, or each level of a deep nest would add ways in and out of parts.
fn partition(function: &Function) -> (Vec<Part>, Vec<BlockId>) {
    let cfg = Cfg::new(function);
    let loops = Loops::new(function, &cfg);
    let fits = |size: usize| size + budgets::PART.get() <= budgets::WHOLE_FUNCTION.get();
    let mut shell_sizes = SecondaryMap::<LoopId, usize>::new();
    loops.all.iter().for_each(|(id, it)| shell_sizes[id] = it.size);
    for large in loops.all.values().filter(|it| !fits(it.size)) {
        large.parent.into_iter().for_each(|parent| shell_sizes[parent] -= large.size);
    }

    let (mut parts, mut returns, mut filled) =
        (Vec::<Part>::new(), Vec::new(), budgets::PART.get());
    let mut part_of = SecondaryMap::<BlockId, Option<usize>>::new();
    for &block in &cfg.order {
        if function.blocks[block].exit.transfer == Transfer::Return {
            returns.push(block);
            continue;
        }
        let whole = loops.around(block).take_while(|&id| fits(loops.all[id].size)).last();
        let shell = loops.around(block).find(|&id| !fits(loops.all[id].size));
        let group = shell.filter(|&id| fits(shell_sizes[id])).or(whole);
        let part = group.and_then(|id| part_of[loops.all[id].header]).unwrap_or_else(|| {
            if filled >= budgets::PART.get() {
                parts.push(Part::default());
                filled = 0;
            }
            filled += group.map_or(function.blocks[block].size(), |id| shell_sizes[id]);
            parts.len() - 1
        });
        part_of[block] = Some(part);
        parts[part].blocks.push(block);
        parts[part].looping.extend(whole.map(|_| block));
    }

    parts[0].entries.insert(Function::ENTRY);
    for &block in &cfg.order {
        let Some(part) = part_of[block] else { continue };
        for &target in
            function.blocks[block].exit.targets.iter().filter(|&&it| part_of[it] != Some(part))
        {
            parts[part].exits.insert(target);
            part_of[target].into_iter().for_each(|other| _ = parts[other].entries.insert(target));
        }
    }
    (parts, returns)
}

/// Moves a part's blocks into a function whose first parameter and result are places.
fn extract(
    whole: &mut Function,
    (part, places): (&Part, &Places),
    name: String,
    params: &[Var],
    results: &[Var],
) -> Function {
    let mut function = Function { name, is_part: true, ..whole.namesake() };
    let mut locals = rustc_hash::FxHashMap::<LocalId, LocalId>::default();
    let mut rename = |var| match var {
        Var::Local(local) => Var::Local(
            *locals.entry(local).or_insert_with(|| function.locals.push(whole.locals[local])),
        ),
        Var::Global(_) => var,
    };
    let [params, results] =
        [params, results].map(|vars| vars.iter().map(|&var| rename(var)).collect::<Vec<_>>());
    let originals = part.blocks.iter().chain(&part.exits);
    let moved: rustc_hash::FxHashMap<_, _> =
        originals.zip(1..).map(|(&old, new)| (old, BlockId::new(new))).collect();
    for &id in &part.blocks {
        let mut block = std::mem::take(&mut whole.blocks[id]);
        block.rename_vars(&mut rename);
        block.exit.targets.iter_mut().for_each(|target| *target = moved[target]);
        function.blocks.push(block);
    }

    let repr = |var: &Var| match *var {
        Var::Local(local) => function.locals[local],
        Var::Global(_) => unreachable!("only locals travel between parts"),
    };
    function.results = results.iter().map(repr).collect();
    let unset: Vec<_> =
        results.iter().filter(|it| !params.contains(it)).map(|it| (*it, repr(it))).collect();
    let mut code = Builder::new(&mut function, Function::ENTRY);
    unset.into_iter().for_each(|(var, repr)| code.copy(var, Const::zero(repr)));
    let cases =
        part.entries.iter().map(|&entry| places.of(entry)).take(part.entries.len() - 1).collect();
    let targets: Vec<_> = part.entries.iter().map(|entry| moved[entry]).collect();
    code.finish(Transfer::Switch(cases), &[params[0].into()], &targets);
    for &exit in &part.exits {
        code.block = code.new_block();
        code.copy(results[0], places.of(exit));
        code.finish(
            Transfer::Return,
            &results.iter().map(|&var| var.into()).collect::<Vec<Operand>>(),
            &[],
        );
    }
    function.params = params;
    function
}
