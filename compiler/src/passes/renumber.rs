//! Drops unused blocks, locals and functions, and numbers the rest without gaps.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use crate::analysis::call_graph::CallGraph;
use crate::analysis::cfg::Cfg;
use crate::ir::any::{Function, Program};
use crate::ir::{BlockId, FunctionId, LocalId, Op, Transfer, Variable};

/// In the order of `cfg`.
pub fn blocks<V: Variable>(function: &mut Function<V>, cfg: &Cfg) {
    let blocks = cfg.order.iter().map(|&id| {
        let mut block = std::mem::take(&mut function.blocks[id]);
        block.exit.targets.iter_mut().for_each(|it| *it = BlockId::from_u32(cfg.rank[*it]));
        block
    });
    function.blocks = blocks.collect();
}

/// In order of appearance.
pub fn locals<V: Variable>(function: &mut Function<V>) {
    let old = std::mem::take(&mut function.locals);
    let mut renamed = SecondaryMap::<LocalId, Option<LocalId>>::with_capacity(old.len());
    let mut rename = |var: V| match var.into().as_local() {
        Some(local) => {
            V::from(*renamed[local].get_or_insert_with(|| function.locals.push(old[local])))
        }
        None => var,
    };
    function.params.iter_mut().for_each(|param| *param = rename(*param));
    function.blocks.values_mut().for_each(|block| block.rename_vars(&mut rename));
}

/// Keeps their order. It must not run once functions have roles that name one another.
pub fn functions<V: Variable>(program: &mut Program<V>) {
    let mut called = CallGraph::new(program).order;
    called.sort_unstable();
    let mut renamed = SecondaryMap::<FunctionId, FunctionId>::new();
    let mut kept = PrimaryMap::<FunctionId, Function<V>>::new();
    for id in called {
        renamed[id] = kept.push(std::mem::take(&mut program.functions[id]));
    }
    for block in kept.values_mut().flat_map(|function| function.blocks.values_mut()) {
        if let Transfer::Call(callee) = &mut block.exit.transfer {
            *callee = renamed[*callee];
        }
        for inst in &mut block.insts {
            if let Op::Call(callee) = &mut inst.op {
                *callee = renamed[*callee];
            }
        }
    }
    program.functions = kept;
}
