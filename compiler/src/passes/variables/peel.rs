//! Moves the base cases of a recursive function into its callers, which is partial inlining.
//!
//! ```text
//! function f(n)                           function f(n)
//!     if n < 2: return n          =>          if n - 1 < 2: v1 = n - 1
//!     v1 = call f(n - 1)                      else: v1 = call f(n - 1)
//! ```
//!
//! About half the calls of a branching recursion return at once, and cost little but the call. The
//! *head* of a function is the part that can reach a return without passing a block, the *cut*,
//! beyond which all its calls lie. Each caller gets a copy of the head, and the function itself
//! then starts at the cut.

use cranelift_entity::EntityRef;

use super::cleanup;
use super::splice::splice;
use crate::analysis::call_graph::CallGraph;
use crate::analysis::cfg::Cfg;
use crate::analysis::liveness::Liveness;
use crate::budgets;
use crate::ir::{
    Block, BlockId, Builder, Exit, Function, FunctionId, Operand, Program, Transfer, Var,
};

pub fn run(program: &mut Program) {
    let calls = CallGraph::new(program);
    let mut room = budgets::PEELING_GROWTH.get();
    for &id in calls.order.iter().filter(|&&id| calls.closes_cycle(id)) {
        let Some((cut, size)) = best_cut(&program.functions[id]) else { continue };
        let Some(left) = room.checked_sub(size * calls.callers[id].len()) else { continue };
        room = left;
        let head = behead(&mut program.functions[id], id, cut);
        let (rest_call, _) = head.calls().next().expect("the head leads to the cut");
        for &(caller, block) in &calls.callers[id] {
            let caller = &mut program.functions[caller];
            let (site, first_block) = (caller.blocks[block].exit.site, caller.blocks.len());
            splice(caller, block, &head, &mut program.sites);
            caller.blocks[BlockId::new(first_block + rest_call.index())].exit.site = site;
        }
    }
}

/// The cut that leaves the largest head, and that head's size.
fn best_cut(function: &Function) -> Option<(BlockId, usize)> {
    let cuts = Cfg::new(function).order.into_iter().skip(1).take(budgets::PEELING_CUTS.get());
    cuts.filter_map(|cut| Some((cut, head_size(function, cut)?))).max_by_key(|&(_, size)| size)
}

/// `None` unless the head is small, makes no call, and can both return and reach the cut.
fn head_size(function: &Function, cut: BlockId) -> Option<usize> {
    let (mut head, mut size, mut returns) = (vec![Function::ENTRY], 0, false);
    let mut visited = 0;
    while let Some(&id) = head.get(visited) {
        visited += 1;
        let block = &function.blocks[id];
        if id == cut {
            continue;
        }
        size += block.size();
        returns |= block.exit.transfer == Transfer::Return;
        if size > budgets::PEELED_HEAD.get() || block.exit.callee().is_some() {
            return None;
        }
        for target in &block.exit.targets {
            if !head.contains(target) {
                head.push(*target);
            }
        }
    }
    (returns && head.contains(&cut)).then_some(size)
}

/// Makes the function start at the cut. Gives its head, which calls it there.
fn behead(function: &mut Function, id: FunctionId, cut: BlockId) -> Function {
    let liveness = Liveness::new(function, &Cfg::new(function));
    let live: Vec<_> = liveness.live_in(cut).iter().map(|&local| Var::Local(local)).collect();
    let mut head = function.clone();
    head.blocks[cut] = Block::default();
    let results: Vec<_> = function.results.iter().map(|&repr| head.add_local(repr)).collect();
    let operands = |vars: &[Var]| vars.iter().map(|&var| Operand::from(var)).collect::<Vec<_>>();
    let mut code = Builder::new(&mut head, cut);
    code.call(id, &operands(&live), &results);
    code.finish(Transfer::Return, &operands(&results), &[]);
    cleanup::tidy(&mut head);

    let start = &mut function.blocks[Function::ENTRY];
    *start = Block { exit: Exit::jump(cut, start.exit.site), ..Block::default() };
    function.params = live;
    head
}
