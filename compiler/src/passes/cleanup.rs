//! Removes what cannot be reached, joins blocks that always run in sequence, and renumbers blocks
//! in reverse postorder and locals in order of appearance.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use crate::analysis::call_graph::CallGraph;
use crate::analysis::cfg::Cfg;
use crate::ir::{BlockId, Exit, Function, FunctionId, LocalId, Op, Program, Transfer, Var};

pub fn run(program: &mut Program) {
    program.functions.values_mut().for_each(tidy);
    remove_uncalled_functions(program);
}

pub(super) fn tidy(function: &mut Function) {
    skip_empty_blocks(function);
    join_sequences(function);
    renumber_blocks(function, &Cfg::new(function));
    renumber_locals(function);
}

fn skip_empty_blocks(function: &mut Function) {
    let mut shortcuts = SecondaryMap::<BlockId, Option<BlockId>>::new();
    for id in function.blocks.keys() {
        for index in 0..function.blocks[id].exit.targets.len() {
            let target = function.blocks[id].exit.targets[index];
            function.blocks[id].exit.targets[index] = destination(function, &mut shortcuts, target);
        }
        let exit = &mut function.blocks[id].exit;
        if let Transfer::Branch(condition) = exit.transfer
            && exit.targets[0] == exit.targets[1]
            && Op::Test(condition).is_pure()
        {
            *exit = Exit::jump(exit.targets[0], exit.site);
        }
    }
}

/// The first block from `start` on that does more than jump.
fn destination(
    function: &Function,
    shortcuts: &mut SecondaryMap<BlockId, Option<BlockId>>,
    start: BlockId,
) -> BlockId {
    let mut path = Vec::new();
    let mut id = start;
    while shortcuts[id].is_none() {
        // Until the walk ends each block leads to itself, which stops it in an empty loop.
        shortcuts[id] = Some(id);
        let block = &function.blocks[id];
        if block.insts.is_empty() && block.exit.transfer == Transfer::Jump {
            path.push(id);
            id = block.exit.targets[0];
        }
    }
    let end = shortcuts[id].unwrap_or(id);
    path.into_iter().for_each(|step| shortcuts[step] = Some(end));
    end
}

fn join_sequences(function: &mut Function) {
    let cfg = Cfg::new(function);
    for &id in &cfg.order {
        while function.blocks[id].exit.transfer == Transfer::Jump {
            let next = function.blocks[id].exit.targets[0];
            if cfg.predecessors[next].len() != 1 {
                break;
            }
            let next = std::mem::take(&mut function.blocks[next]);
            function.blocks[id].insts.extend(next.insts);
            function.blocks[id].exit = next.exit;
        }
    }
}

pub(super) fn renumber_blocks(function: &mut Function, cfg: &Cfg) {
    let blocks = cfg.order.iter().map(|&id| {
        let mut block = std::mem::take(&mut function.blocks[id]);
        block.exit.targets.iter_mut().for_each(|it| *it = BlockId::from_u32(cfg.rank[*it]));
        block
    });
    function.blocks = blocks.collect();
}

fn renumber_locals(function: &mut Function) {
    let old = std::mem::take(&mut function.locals);
    let mut renamed = SecondaryMap::<LocalId, Option<LocalId>>::new();
    let mut rename = |var| match var {
        Var::Local(local) => {
            Var::Local(*renamed[local].get_or_insert_with(|| function.locals.push(old[local])))
        }
        Var::Global(_) => var,
    };
    function.params.iter_mut().for_each(|param| *param = rename(*param));
    function.blocks.values_mut().for_each(|block| block.rename_vars(&mut rename));
}

fn remove_uncalled_functions(program: &mut Program) {
    let mut called = CallGraph::new(program).order;
    called.sort_unstable();
    let mut renamed = SecondaryMap::<FunctionId, FunctionId>::new();
    let mut kept = PrimaryMap::new();
    for id in called {
        renamed[id] = kept.push(std::mem::take(&mut program.functions[id]));
    }
    for block in kept.values_mut().flat_map(|function| function.blocks.values_mut()) {
        if let Transfer::Call(callee) = &mut block.exit.transfer {
            *callee = renamed[*callee];
        }
    }
    program.functions = kept;
}
