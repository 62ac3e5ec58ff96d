//! Replaces a branch between two short, harmless arms with a choice between their results, which
//! the processor cannot mispredict.

use indexmap::IndexMap;

use super::cleanup;
use crate::analysis::cfg::Cfg;
use crate::analysis::local_ranges::LocalRanges;
use crate::ir::{
    BlockId, Builder, Condition, Function, Inst, IntOp, Op, Operand, Program, Repr, Transfer, Var,
};

/// How many instructions other than copies both arms may have together.
const MOST_WORK: usize = 4;
/// How many machine words may be chosen.
const MOST_WORDS: usize = 4;

pub fn run(program: &mut Program) {
    for id in program.functions.keys() {
        if !program.functions[id].is_hot {
            continue;
        }
        let mut function = std::mem::take(&mut program.functions[id]);
        let (cfg, ranges) = (Cfg::new(&function), LocalRanges::new(&function));
        // An inner choice goes first, since that may leave its block fit to be an arm.
        for &block in cfg.order.iter().rev() {
            if let Some(choice) = Choice::at(program, &function, &cfg, &ranges, block) {
                choice.emit(Builder::new(&mut function, block));
            }
        }
        cleanup::tidy(&mut function);
        program.functions[id] = function;
    }
}

struct Choice {
    condition: Condition,
    arms: [Vec<Inst>; 2],
    /// Where both arms lead.
    join: BlockId,
    /// The variables that an arm writes and that are live there.
    chosen: Vec<Var>,
}

impl Choice {
    fn at(
        program: &Program,
        function: &Function,
        cfg: &Cfg,
        ranges: &LocalRanges,
        block: BlockId,
    ) -> Option<Self> {
        let contents = &function.blocks[block];
        let Transfer::Branch(condition @ (Condition::Int(_) | Condition::Float(_))) =
            contents.exit.transfer
        else {
            return None;
        };
        let [(first, join), (second, other_join)] = [0, 1].map(|index| {
            let id = contents.exit.targets[index];
            let arm = &function.blocks[id];
            let is_arm = cfg.predecessors[id].len() == 1
                && arm.exit.transfer == Transfer::Jump
                && !arm.cold
                && arm.insts.iter().all(|inst| is_harmless(program, function, inst));
            if is_arm { (&arm.insts[..], arm.exit.targets[0]) } else { (&[][..], id) }
        });
        let insts = || first.iter().chain(second);
        let live = ranges.live_in(join).iter().map(|&local| Var::Local(local));
        let chosen: Vec<_> = live.filter(|&var| insts().any(|it| it.results[0] == var)).collect();
        let words = |&var: &Var| 1 + usize::from(program.repr(function, var) == Repr::Value);
        let is_cheap = insts().filter(|inst| inst.op != Op::Copy).count() <= MOST_WORK
            && chosen.iter().map(words).sum::<usize>() <= MOST_WORDS;
        (join == other_join && is_cheap && !contents.cold).then(|| Self {
            condition,
            arms: [first.into(), second.into()],
            join,
            chosen,
        })
    }

    fn emit(self, mut code: Builder) {
        let exit = std::mem::take(&mut code.function.blocks[code.block].exit);
        code.site = exit.site;
        let holds = code.compute(Repr::Int, Op::Test(self.condition), &exit.args);
        let results = self.arms.map(|arm| emit_apart(&mut code, arm));
        for var in self.chosen {
            let [first, second] =
                [0, 1].map(|it| Operand::Move(*results[it].get(&var).unwrap_or(&var)));
            code.emit(Op::Select, &[holds, first, second], &[var]);
        }
        code.jump(self.join);
    }
}

/// Whether it is quick, cannot fail, and writes only a local that is held in integer registers.
fn is_harmless(program: &Program, function: &Function, inst: &Inst) -> bool {
    let is_quick = match (inst.op, inst.args.first()) {
        // It would count a reference.
        (Op::Copy, Some(&Operand::Var(var))) => program.repr(function, var) != Repr::Value,
        (Op::Copy | Op::Select | Op::Test(Condition::Int(_) | Condition::Float(_)), _) => true,
        (Op::Int(op), _) => {
            matches!(op, IntOp::Add | IntOp::Subtract | IntOp::And | IntOp::Or | IntOp::ShiftRight)
        }
        _ => false,
    };
    is_quick
        && matches!(inst.results[0], Var::Local(local)
            if function.locals[local].repr != Repr::Float && !function.locals[local].in_frame)
}

/// Emits an arm so that it writes only new locals. Gives the one that stands for each variable.
fn emit_apart(code: &mut Builder, arm: Vec<Inst>) -> IndexMap<Var, Var> {
    let mut stand_ins = IndexMap::new();
    for mut inst in arm {
        for arg in &mut inst.args {
            if let Operand::Var(var) | Operand::Move(var) = arg {
                *var = *stand_ins.get(var).unwrap_or(var);
            }
        }
        let Var::Local(local) = inst.results[0] else { unreachable!("an arm writes only locals") };
        let stand_in = code.function.add_local(code.function.locals[local].repr);
        stand_ins.insert(std::mem::replace(&mut inst.results[0], stand_in), stand_in);
        code.push(inst);
    }
    stand_ins
}
