//! Turns a chain of tests of one integer against constants into a switch.

use crate::analysis::cfg::Cfg;
use crate::ir::{BlockId, Condition, Exit, Function, Operand, Orders, Program, Transfer};

/// A shorter chain of branches is as quick as a jump through a table.
const FEWEST_CASES: usize = 5;

pub fn run(program: &mut Program) {
    for function in program.functions.values_mut() {
        let mut changed = false;
        let cfg = Cfg::new(function);
        for &block in &cfg.order {
            changed |= convert_chain(function, &cfg, block);
        }
        if changed {
            super::cleanup::tidy(function);
        }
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
    let equal = match exit.transfer {
        Transfer::Branch(Condition::Int(Orders::EQUAL)) => 0,
        Transfer::Branch(Condition::Int(Orders::UNEQUAL)) => 1,
        _ => return None,
    };
    let (subject, case) = (exit.args[0], exit.args[1].as_int()?);
    Some(Test { subject, case, if_equal: exit.targets[equal], otherwise: exit.targets[1 - equal] })
}

fn convert_chain(function: &mut Function, cfg: &Cfg, start: BlockId) -> bool {
    let Some(first) = as_test(&function.blocks[start].exit) else { return false };
    let (subject, mut otherwise) = (first.subject, first.otherwise);
    let mut cases = indexmap::IndexMap::from([(first.case, first.if_equal)]);
    let mut links = Vec::new();
    while cfg.predecessors[otherwise].len() == 1
        && function.blocks[otherwise].insts.is_empty()
        && let Some(test) =
            as_test(&function.blocks[otherwise].exit).filter(|it| it.subject == subject)
    {
        cases.entry(test.case).or_insert(test.if_equal);
        links.push(std::mem::replace(&mut otherwise, test.otherwise));
    }
    if cases.len() < FEWEST_CASES {
        return false;
    }
    links.into_iter().for_each(|link| function.blocks[link].exit = Exit::default());
    let targets: Vec<_> = cases.values().copied().chain([otherwise]).collect();
    let exit = &mut function.blocks[start].exit;
    *exit =
        Exit::new(Transfer::Switch(cases.into_keys().collect()), &[subject], &targets, exit.site);
    true
}
