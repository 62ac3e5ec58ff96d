//! If-conversion: a branch between two short, harmless arms becomes a choice between their results,
//! which the processor cannot mispredict.
//!
//! ```text
//!     if int v0 < v1: block1, block2
//! block1:                                     v2 = select int v0 < v1: v1, v0
//!     jump block3(v1)                 =>      jump block3(v2)
//! block2:
//!     jump block3(v0)
//! ```

use crate::analysis::cfg::Cfg;
use crate::ir::ssa::{Block, Builder, Exit, Function, Inst, Operand, Operands};
use crate::ir::{BlockId, Condition, FloatOp, IntOp, Op, Orders, Repr};
use crate::passes::Setting;
use crate::passes::ssa::simplify_cfg;

/// How many instructions both arms may have together.
const MOST_WORK: usize = 4;
/// How many words may be chosen.
const MOST_CHOICES: usize = 4;
/// How deeply choices may nest.
const MOST_ROUNDS: usize = 3;

pub fn run(function: &mut Function, _: &Setting) {
    for _ in 0..MOST_ROUNDS {
        let order = Cfg::new(function).order;
        let forks: Vec<_> = order.into_iter().filter(|&block| is_choice(function, block)).collect();
        if forks.is_empty() {
            break;
        }
        forks.into_iter().for_each(|block| convert(Builder::new(function, block)));
        simplify_cfg::tidy(function);
    }
}

fn is_choice(function: &Function, id: BlockId) -> bool {
    let exit = &function.blocks[id].exit;
    if exit.condition().is_none() {
        return false;
    }
    let arms @ [first, second] = [0, 1].map(|way| &function.blocks[exit.targets[way]]);
    let Some(join) = first.exit.destination().filter(|&it| second.exit.destination() == Some(it))
    else {
        return false;
    };
    let pairs = first.exit.args.iter().zip(&second.exit.args).map(|(&one, &other)| [one, other]);
    let mut chosen =
        pairs.zip(&function.blocks[join].params).filter(|([one, other], _)| one != other);
    let can_choose =
        |(pair, &param)| function.locals[param] == Repr::Int || extremum(exit, pair).is_some();
    arms.iter().all(|arm| !arm.cold && arm.insts.iter().all(is_quick))
        && first.insts.len() + second.insts.len() <= MOST_WORK
        && chosen.clone().count() <= MOST_CHOICES
        && chosen.all(can_choose)
}

/// The operation that makes a branch's choice between two floats, if it has just compared them.
/// x86-64 has no other way to choose a float without a branch.
fn extremum(branch: &Exit, [if_so, if_not]: [Operand; 2]) -> Option<FloatOp> {
    let Condition::Float(orders) = branch.condition()? else { return None };
    let orders = match branch.args[..] {
        [left, right] if [left, right] == [if_so, if_not] => orders,
        [left, right] if [right, left] == [if_so, if_not] => orders.mirrored(),
        _ => return None,
    };
    match orders {
        Orders::LESS => Some(FloatOp::Lesser),
        Orders::GREATER => Some(FloatOp::Greater),
        _ => None,
    }
}

fn is_quick(inst: &Inst) -> bool {
    let is_simple = match inst.op {
        Op::Int(op) => !matches!(op, IntOp::MultiplyHigh | IntOp::SignedMultiplyHigh),
        op => matches!(op, Op::Select(_) | Op::Test(_)),
    };
    is_simple && inst.can_run_anywhere()
}

fn convert(mut code: Builder) {
    let exit = std::mem::take(&mut code.function.blocks[code.block].exit);
    let condition = exit.condition().expect("a choice starts with a branch");
    let [first, second]: [Block; 2] =
        [0, 1].map(|way| std::mem::take(&mut code.function.blocks[exit.targets[way]]));
    first.insts.into_iter().chain(second.insts).for_each(|inst| code.push(inst));
    code.site = exit.site;
    let (join, mut args) = (first.exit.targets[0], Operands::new());
    for (&one, &other) in first.exit.args.iter().zip(&second.exit.args) {
        args.push(match extremum(&exit, [one, other]) {
            _ if one == other => one,
            Some(op) => code.float(op, &[one, other]),
            None => code.int(Op::Select(condition), &[&exit.args[..], &[one, other]].concat()),
        });
    }
    code.jump_with(join, &args);
}
