//! Tidies the graph of blocks. It skips blocks that only jump, removes parameters that always get
//! the same value, joins blocks that always run one after the other, and drops the unreachable.
//!
//! ```text
//!     jump block1(v0)
//! block1(v1):                 =>      v2 = int.add v0, 1
//!     v2 = int.add v1, 1
//! ```
//!
//! Afterwards blocks are numbered in reverse postorder, and values in order of appearance.

use cranelift_entity::SecondaryMap;

use super::substitution::Substitution;
use crate::analysis::cfg::Cfg;
use crate::ir::ssa::{Function, Operand, Program, Value};
use crate::ir::{BlockId, Transfer};
use crate::passes::{Setting, renumber};

pub fn run(program: &mut Program) {
    program.functions.values_mut().for_each(tidy);
    renumber::functions(program);
}

pub fn within(function: &mut Function, _: &Setting) {
    tidy(function);
}

pub fn tidy(function: &mut Function) {
    loop {
        let removed_branch = skip_empty_blocks(function, &Cfg::new(function));
        let cfg = Cfg::new(function);
        remove_redundant_params(function, &cfg);
        join_sequences(function, &cfg);
        if !removed_branch {
            break;
        }
    }
    split_edges(function);
    let cfg = Cfg::new(function);
    for &id in &cfg.order[1..] {
        let mut entries = cfg.predecessors[id].iter().filter(|&&from| !cfg.retreats(from, id));
        function.blocks[id].cold |= entries.all(|&from| function.blocks[from].cold);
    }
    renumber::blocks(function, &cfg);
    renumber::locals(function);
}

/// Gives a block of its own to each edge from a branch or a switch to where paths meet.
pub fn split_edges(function: &mut Function) {
    let mut edges = SecondaryMap::<BlockId, u32>::with_capacity(function.blocks.len());
    function.blocks.values().flat_map(|it| &it.exit.targets).for_each(|&it| edges[it] += 1);
    for id in function.blocks.keys() {
        for way in 0..function.blocks[id].exit.targets.len() {
            let exit = &function.blocks[id].exit;
            if exit.transfer != Transfer::Jump && edges[exit.targets[way]] > 1 {
                function.split_edge(id, way);
            }
        }
    }
}

/// Says whether that has made some branch pointless, and so removed it.
fn skip_empty_blocks(function: &mut Function, cfg: &Cfg) -> bool {
    let can_be_skipped = keeps_its_params(function, cfg);
    let only_jumps = |function: &Function, id: BlockId| {
        function.blocks[id].insts.is_empty() && function.blocks[id].exit.transfer == Transfer::Jump
    };
    let mut removed_branch = false;
    for &id in cfg.order.iter().rev() {
        let exit = &function.blocks[id].exit;
        if exit.condition().is_some() && exit.targets.iter().all(|&it| only_jumps(function, it)) {
            let [one, other] = [0, 1].map(|way| &function.blocks[exit.targets[way]].exit);
            if (&one.targets, &one.args) == (&other.targets, &other.args) {
                function.blocks[id].exit.settle_on(0);
                removed_branch = true;
            }
        }
        let exit = &function.blocks[id].exit;
        if let Some(next) = exit.destination()
            && can_be_skipped[next]
            && only_jumps(function, next)
        {
            let (params, mut onward) =
                (&function.blocks[next].params, function.blocks[next].exit.clone());
            for arg in &mut onward.args {
                if let Some(index) = params.iter().position(|&param| arg.var() == Some(param)) {
                    *arg = exit.args[index];
                }
            }
            function.blocks[id].exit = onward;
        }
    }
    removed_branch
}

/// For each block that heads no loop, whether no other block reads its parameters.
fn keeps_its_params(function: &Function, cfg: &Cfg) -> SecondaryMap<BlockId, bool> {
    let mut keeps = SecondaryMap::with_capacity(function.blocks.len());
    let mut owners = SecondaryMap::<Value, Option<BlockId>>::with_capacity(function.locals.len());
    for &id in &cfg.order {
        let block = &function.blocks[id];
        keeps[id] = !cfg.is_header(id);
        let foreign = block.operands().filter_map(|operand| owners[operand.var()?]);
        foreign.for_each(|owner| keeps[owner] = false);
        block.params.iter().for_each(|&param| owners[param] = Some(id));
    }
    keeps
}

fn remove_redundant_params(function: &mut Function, cfg: &Cfg) {
    let mut substitution = Substitution::default();
    let mut found_any = false;
    while find_redundant_params(function, cfg, &mut substitution) {
        found_any = true;
    }
    for &id in cfg.order.iter().filter(|_| found_any) {
        retain_params(function, cfg, id, |param| !substitution.replaces(param));
        substitution.apply(function.blocks[id].operands_mut());
    }
}

/// Finds those that get one operand, besides themselves. Says whether there were any.
fn find_redundant_params(function: &Function, cfg: &Cfg, substitution: &mut Substitution) -> bool {
    let mut found = false;
    for &id in &cfg.order {
        for (index, &param) in function.blocks[id].params.iter().enumerate() {
            let edges = cfg.predecessors[id].iter().map(|&from| &function.blocks[from].exit);
            let args = edges.map(|exit| substitution.resolve(exit.args[index]));
            let mut others = args.filter(|&arg| arg != Operand::Var(param));
            if !substitution.replaces(param)
                && let Some(first) = others.next()
                && others.all(|arg| arg == first)
            {
                substitution.replace(param, first);
                found = true;
            }
        }
    }
    found
}

/// Removes a block's other parameters, and the operands that jumps give them.
pub fn retain_params(
    function: &mut Function,
    cfg: &Cfg,
    id: BlockId,
    keep: impl Fn(Value) -> bool,
) {
    if function.blocks[id].params.iter().all(|&param| keep(param)) {
        return;
    }
    let kept: Vec<_> = function.blocks[id].params.iter().map(|&param| keep(param)).collect();
    function.blocks[id].params.retain(|&param| keep(param));
    for &from in &cfg.predecessors[id] {
        let mut kept = kept.iter();
        function.blocks[from].exit.args.retain(|_| kept.next() == Some(&true));
    }
}

fn join_sequences(function: &mut Function, cfg: &Cfg) {
    for &id in &cfg.order {
        while let Some(next) = function.blocks[id].exit.destination()
            && cfg.predecessors[next].len() == 1
        {
            let next = std::mem::take(&mut function.blocks[next]);
            function.blocks[id].insts.extend(next.insts);
            function.blocks[id].exit = next.exit;
        }
    }
    // A jump from a block that is never reached would seem to make its target a meeting point.
    for (id, block) in &mut function.blocks {
        if !cfg.reaches(id) {
            *block = Default::default();
        }
    }
}
