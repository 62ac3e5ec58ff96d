//! Turns a chain of tests of one integer against constants into a switch.
//!
//! ```text
//!     if int v0 == 1: block5, block1
//! block1:                             =>      switch v0 in [1, 2, ...]: block5, block6, ...
//!     if int v0 == 2: block6, ...
//! ```

use cranelift_entity::EntitySet;
use indexmap::IndexMap;

use crate::analysis::cfg::Cfg;
use crate::budgets;
use crate::ir::ssa::{Exit, Function, Operand};
use crate::ir::{BlockId, Condition, Orders, Transfer};
use crate::passes::Setting;
use crate::passes::ssa::simplify_cfg;

pub fn run(function: &mut Function, _: &Setting) {
    let mut links = EntitySet::new();
    for block in Cfg::new(function).order {
        if !links.contains(block) {
            links.extend(convert_chain(function, block).unwrap_or_default());
        }
    }
    if !links.is_empty() {
        simplify_cfg::tidy(function);
    }
}

/// A branch on whether an integer equals a constant.
struct Test {
    subject: Operand,
    case: i64,
    if_equal: BlockId,
    otherwise: BlockId,
}

fn as_test(exit: &Exit) -> Option<Test> {
    let equal = match exit.condition()? {
        Condition::Int(Orders::EQUAL) => 0,
        Condition::Int(Orders::UNEQUAL) => 1,
        _ => return None,
    };
    let (subject, case) = (exit.args[0], exit.args[1].as_int()?);
    Some(Test { subject, case, if_equal: exit.targets[equal], otherwise: exit.targets[1 - equal] })
}

/// Gives the blocks of the later tests. Those that other paths join stay as they are.
fn convert_chain(function: &mut Function, start: BlockId) -> Option<Vec<BlockId>> {
    let first = as_test(&function.blocks[start].exit)?;
    let (subject, mut otherwise) = (first.subject, first.otherwise);
    let mut cases = IndexMap::from([(first.case, first.if_equal)]);
    let mut links = Vec::new();
    while let Some(link) = past_empty_jump(function, otherwise)
        && let Some(test) = as_test(&function.blocks[link].exit)
        && test.subject == subject
        && !cases.contains_key(&test.case)
    {
        cases.insert(test.case, test.if_equal);
        links.push(link);
        otherwise = test.otherwise;
    }
    if cases.len() <= budgets::BRANCH_CHAIN.get() {
        return None;
    }
    let targets: Vec<_> = cases.values().copied().chain([otherwise]).collect();
    let exit = &mut function.blocks[start].exit;
    *exit =
        Exit::new(Transfer::Switch(cases.into_keys().collect()), &[subject], &targets, exit.site);
    Some(links)
}

/// The block whose exit is taken next, if nothing is computed or defined on the way to that.
fn past_empty_jump(function: &Function, id: BlockId) -> Option<BlockId> {
    let is_empty = |&id: &BlockId| {
        function.blocks[id].params.is_empty() && function.blocks[id].insts.is_empty()
    };
    let next = function.blocks[id].exit.destination().unwrap_or(id);
    [id, next].iter().all(is_empty).then_some(next)
}
