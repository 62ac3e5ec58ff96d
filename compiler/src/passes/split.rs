//! Cuts a huge function into *parts*, since several later steps cost more than linear time in a
//! function's size.
//!
//! The function becomes a loop that calls one part after another. A part is told where to start,
//! and returns where to go on. The locals that are live at those places travel with it.

use std::collections::BTreeSet;

use cranelift_entity::{EntityRef, SecondaryMap};

use super::cleanup;
use crate::analysis::cfg::Cfg;
use crate::analysis::local_ranges::LocalRanges;
use crate::analysis::loops::Loops;
use crate::budgets;
use crate::ir::{
    Block, BlockId, Builder, Const, Exit, Function, FunctionId, LocalId, Operand, Program, Repr,
    Transfer, Var,
};

pub fn run(program: &mut Program) {
    for id in program.functions.keys() {
        if program.functions[id].size() > budgets::WHOLE_FUNCTION.get() {
            let whole = std::mem::take(&mut program.functions[id]);
            program.functions[id] = split(program, whole);
        }
    }
}

#[derive(Default)]
struct Part {
    blocks: Vec<BlockId>,
    /// Its blocks that are entered from outside it.
    entries: BTreeSet<BlockId>,
    /// The blocks outside it that it leads to.
    exits: BTreeSet<BlockId>,
}

fn split(program: &mut Program, mut whole: Function) -> Function {
    shorten_blocks(&mut whole);
    let (parts, returns) = partition(&whole);
    let ranges = LocalRanges::new(&whole);
    let live_at = |blocks: &BTreeSet<BlockId>| -> Vec<Var> {
        let live: BTreeSet<_> = blocks.iter().flat_map(|&block| ranges.live_in(block)).collect();
        live.into_iter().map(|&local| Var::Local(local)).collect()
    };
    let place = whole.add_local(Repr::Int);

    let mut driver = whole.outline();
    let mut code = Builder::new(&mut driver, Function::ENTRY);
    let dispatch = code.new_block();
    let (mut cases, mut targets, mut travelling) = (Vec::new(), Vec::new(), BTreeSet::new());
    for (index, part) in parts.iter().enumerate() {
        let [params, results] =
            [&part.entries, &part.exits].map(|it| [vec![place], live_at(it)].concat());
        let name = format!("{}.part{index}", whole.name);
        let callee = program.functions.push(extract(&mut whole, part, name, &params, &results));
        let call = call_then(&mut code, callee, &params, &results, dispatch);
        cases.extend(part.entries.iter().map(|&entry| number(entry)));
        targets.extend(part.entries.iter().map(|_| call));
        travelling.extend(params.into_iter().chain(results));
    }
    for block in returns {
        cases.push(number(block));
        targets.push(code.function.blocks.push(std::mem::take(&mut whole.blocks[block])));
    }
    cases.pop();
    code.block = dispatch;
    code.finish(Transfer::Switch(cases), &[place.into()], &targets);

    code.block = Function::ENTRY;
    for var in travelling.into_iter().filter(|var| !whole.params.contains(var)) {
        code.copy(var, Const::zero(program.repr(&whole, var)));
    }
    code.copy(place, number(Function::ENTRY));
    code.jump(dispatch);
    cleanup::tidy(&mut driver);
    driver
}

fn number(block: BlockId) -> i64 {
    block.as_u32().into()
}

fn call_then(
    code: &mut Builder,
    callee: FunctionId,
    args: &[Var],
    results: &[Var],
    next: BlockId,
) -> BlockId {
    let block = code.new_block();
    code.block = block;
    code.call(callee, &args.iter().map(|&var| var.into()).collect::<Vec<_>>(), results);
    code.jump(next);
    block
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
            let tail = function.blocks.push(Block { insts, exit, cold: false });
            function.blocks[id].exit = Exit::jump(tail, site);
        }
    }
}

/// Groups the blocks into parts, keeping whole every loop that fits in one. The blocks that return
/// are in no part.
fn partition(function: &Function) -> (Vec<Part>, Vec<BlockId>) {
    let cfg = Cfg::new(function);
    let loops = Loops::new(function, &cfg);
    let (mut parts, mut returns, mut filled) =
        (Vec::<Part>::new(), Vec::new(), budgets::PART.get());
    let mut part_of = SecondaryMap::<BlockId, Option<usize>>::new();
    for &block in &cfg.order {
        if function.blocks[block].exit.transfer == Transfer::Return {
            returns.push(block);
            continue;
        }
        let around = loops.around(block).map(|id| &loops.all[id]);
        let whole_loop = around
            .take_while(|it| it.size + budgets::PART.get() <= budgets::WHOLE_FUNCTION.get())
            .last();
        let part = whole_loop.and_then(|it| part_of[it.header]).unwrap_or_else(|| {
            if filled >= budgets::PART.get() {
                parts.push(Part::default());
                filled = 0;
            }
            filled += whole_loop.map_or(function.blocks[block].size(), |it| it.size);
            parts.len() - 1
        });
        part_of[block] = Some(part);
        parts[part].blocks.push(block);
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
    part: &Part,
    name: String,
    params: &[Var],
    results: &[Var],
) -> Function {
    let mut function = Function {
        name,
        is_part: true,
        is_cold: whole.is_cold,
        ..Function::new(&whole.source_name)
    };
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
        Var::Local(local) => function.locals[local].repr,
        Var::Global(_) => unreachable!("only locals travel between parts"),
    };
    function.results = results.iter().map(repr).collect();
    let unset: Vec<_> =
        results.iter().filter(|it| !params.contains(it)).map(|it| (*it, repr(it))).collect();
    let mut code = Builder::new(&mut function, Function::ENTRY);
    unset.into_iter().for_each(|(var, repr)| code.copy(var, Const::zero(repr)));
    let cases =
        part.entries.iter().map(|&entry| number(entry)).take(part.entries.len() - 1).collect();
    let targets: Vec<_> = part.entries.iter().map(|entry| moved[entry]).collect();
    code.finish(Transfer::Switch(cases), &[params[0].into()], &targets);
    for &exit in &part.exits {
        code.block = code.new_block();
        code.copy(results[0], number(exit));
        code.finish(
            Transfer::Return,
            &results.iter().map(|&var| var.into()).collect::<Vec<Operand>>(),
            &[],
        );
    }
    function.params = params;
    function
}
