//! Jump threading. Where paths meet only to branch again, a path that knows the outcome gets its own
//! copy of the block, and so skips the test. That is how a value's kind, once found, stays known.
//!
//! ```text
//!     jump block2(2, v0)
//! block2(v1, v2):                 =>      jump block3
//!     if int v1 == 2: block3, ...
//! ```

use crate::analysis::cfg::Cfg;
use crate::analysis::dominators::Dominators;
use crate::analysis::facts::{FunctionFacts, Scope};
use crate::budgets;
use crate::ir::ssa::{Block, Builder, Function, Inst, Operand, Value};
use crate::ir::{BlockId, Condition, Constants, IntOp, Op};
use crate::passes::Setting;
use crate::passes::ssa::{number_values, repair, simplify_cfg};

pub fn run(function: &mut Function, setting: &Setting) {
    let mut room = function.size() / 2 + budgets::THREADED_CODE.get();
    // A copy leads to new meeting points, which the next round looks at.
    for _ in 0..budgets::THREADING_ROUNDS.get() {
        let threads = find(function, setting.constants, &mut room);
        if threads.is_empty() {
            break;
        }
        threads.iter().for_each(|thread| thread.lift_common_work(function));
        threads.into_iter().for_each(|thread| thread.apply(function));
        repair::run(function);
        number_values::within(function, setting);
        simplify_cfg::tidy(function);
    }
}

struct Thread {
    from: BlockId,
    /// The immediate dominator of the block that is copied.
    above: BlockId,
    /// Which way the branch will go, if that is known.
    way: Option<usize>,
}

fn find(function: &Function, constants: &Constants, room: &mut usize) -> Vec<Thread> {
    let cfg = Cfg::new(function);
    let is_fork = |id: BlockId| {
        let block = &function.blocks[id];
        let is_small = block.size() <= budgets::THREADED_BLOCK.get();
        let is_join = cfg.predecessors[id].len() > 1 && !cfg.is_header(id);
        is_join && is_small && !block.cold && block.exit.condition().is_some()
    };
    if !cfg.order.iter().any(|&id| is_fork(id)) {
        return Vec::new();
    }
    let tree = Dominators::new(&cfg);
    let mut scope = Scope::new(FunctionFacts::new(function, &cfg, &tree, constants), &cfg, &tree);
    let mut threads = Vec::new();
    for &from in &tree.preorder {
        let block = &function.blocks[from];
        if !scope.enter(function, from) || !block.insts.iter().all(|inst| scope.pass(inst)) {
            continue;
        }
        scope.leave(from);
        if let Some(fork) = block.exit.destination().filter(|&it| is_fork(it))
            && let Some(left) = room.checked_sub(function.blocks[fork].size())
            && let Some(way) = foresee(&scope, block, &function.blocks[fork])
        {
            *room = left;
            threads.push(Thread { from, above: tree.parent[fork], way });
        }
    }
    threads
}

/// `Some` if a copy of `fork` after `from` would have no branch, or a simpler one.
fn foresee(scope: &Scope, from: &Block, fork: &Block) -> Option<Option<usize>> {
    let condition = fork.exit.condition()?;
    let outside = |arg: &Operand| match fork.params.iter().position(|&it| arg.var() == Some(it)) {
        Some(index) => Some(from.exit.args[index]),
        None => fork.results().all(|it| arg.var() != Some(it)).then_some(*arg),
    };
    let args: Vec<_> = fork.exit.args.iter().map(outside).collect::<Option<_>>()?;
    if let Some(truth) = scope.decide(condition, &args) {
        return Some(Some(usize::from(!truth)));
    }
    let is_fresh = args[0] != fork.exit.args[0] && !from.cold;
    let fuses = match (condition, scope.definition(args[0])?.0) {
        (Condition::Outcome(_), Op::Order(_)) => true,
        (Condition::Int(_), Op::Test(_)) => args[1].as_int().is_some(),
        _ => false,
    };
    (is_fresh && fuses).then_some(None)
}

impl Thread {
    /// What every copy would compute alike is computed once above them, or it would have several
    /// names, and need a parameter wherever the paths meet again.
    fn lift_common_work(&self, function: &mut Function) {
        let fork = function.blocks[self.from].exit.targets[0];
        // Then whatever rules out an overflow in the fork does so above it too.
        let leads_to_fork = |&arm: &BlockId| function.blocks[arm].exit.destination() == Some(fork);
        if !function.blocks[self.above].exit.targets.iter().all(leads_to_fork) {
            return;
        }
        let own: Vec<_> = function.blocks[fork].results().collect();
        let is_common = |inst: &mut Inst| {
            let is_arithmetic =
                matches!(inst.op, Op::Int(IntOp::Add | IntOp::Subtract) | Op::Exact(_));
            is_arithmetic && inst.uses().all(|it| !own.contains(&it))
        };
        let common: Vec<_> = function.blocks[fork].insts.extract_if(.., is_common).collect();
        function.blocks[self.above].insts.extend(common);
    }

    fn apply(self, function: &mut Function) {
        copy_target(function, self.from);
        self.way.into_iter().for_each(|way| function.blocks[self.from].exit.settle_on(way));
    }
}

/// Replaces a block's jump with a copy of its target. SSA form must then be repaired.
pub fn copy_target(function: &mut Function, from: BlockId) {
    let jump = std::mem::take(&mut function.blocks[from].exit);
    let Block { params, insts, exit, .. } = function.blocks[jump.targets[0]].clone();
    let mut code = Builder { site: jump.site, ..Builder::new(function, from) };
    // One parameter may be passed to another, so all are read before any is written.
    let mut read = |(&param, &arg): (&Value, &Operand)| {
        code.compute(code.function.locals[param], Op::Copy, &[arg])
    };
    let args: Vec<_> = params.iter().zip(&jump.args).map(&mut read).collect();
    params.into_iter().zip(args).for_each(|(param, arg)| code.copy(param, arg));
    function.blocks[from].insts.extend(insts);
    function.blocks[from].exit = exit;
}
