//! Checks the invariants that passes rely on. In every [`Phase`]:
//!
//! - Every variable, block and function that is named exists.
//! - Nothing jumps to a function's first block, and nothing calls the program's first function.
//! - Each operation belongs to the phase, and has the operands and results of its row.
//! - Calls, returns and jumps agree with what they lead to, and a switch's cases are distinct.
//! - A local is written on every path before it is read.
//!
//! From [`Phase::Ssa`] on:
//!
//! - Each value has one definition. With the rule above, that dominates its uses.
//! - A block that several edges lead to is reached only by jumps. So each edge of a branch has a
//!   block to itself, in which the branch's outcome is known.
//!
//! In [`Phase::Counted`] alone, a value may be moved, and only into an operation that accepts that.
//! In [`Phase::Machine`] there is no dynamic value, and no type stands for another. In its fast
//! code, each load and division that could crash names a guard, which dominates it.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashSet;

use super::cfg::Cfg;
use super::liveness::Liveness;
use crate::ir::any::{Exit, Function, Inst, Operand, Program};
use crate::ir::{
    BlockId, FunctionId, Kinds, Names, Op, Phase, Repr, Role, Transfer, Var, Variable,
};

type Verdict<T = ()> = Result<T, String>;

/// Describes the first broken invariant.
pub fn verify<V: Variable>(program: &Program<V>) -> Verdict {
    for function in program.functions.values() {
        Verifier { program, function }
            .function()
            .map_err(|problem| format!("in function {}: {problem}", function.name))?;
    }
    Ok(())
}

fn require(holds: bool, problem: &str) -> Verdict {
    if holds { Ok(()) } else { Err(problem.to_owned()) }
}

struct Verifier<'a, V> {
    program: &'a Program<V>,
    function: &'a Function<V>,
}

impl<V: Variable> Verifier<'_, V> {
    fn function(&self) -> Verdict {
        let names = Names { program: self.program, function: self.function };
        for (id, block) in &self.function.blocks {
            let exists = |var: V| match var.into() {
                Var::Global(global) => self.program.globals.is_valid(global),
                Var::Local(local) => self.function.locals.is_valid(local),
            };
            if !block.vars().all(exists) {
                return Err(format!("{id} names an unknown variable"));
            }
            for inst in &block.insts {
                self.inst(inst).map_err(|problem| format!("{id}: {inst:?}: {problem}"))?;
            }
            let exit = &block.exit;
            self.exit(exit).map_err(|problem| format!("{id}: {exit:?}: {problem}"))?;
        }
        let cfg = Cfg::new(self.function);
        let liveness = Liveness::new(self.function, &cfg);
        let mut unset = liveness.live_in(Function::<V>::ENTRY).iter().map(|&it| V::from(it));
        if let Some(var) = unset.find(|var| !self.function.params.contains(var)) {
            let problem = match self.program.repr(self.function, var) {
                Repr::Guard => "is a guard, and what relies on it may run first",
                _ => "may be read before it is written",
            };
            return Err(format!("{} {problem}", names.var(var)));
        }
        if self.program.phase >= Phase::Ssa { self.ssa(&cfg) } else { Ok(()) }
    }

    fn ssa(&self, cfg: &Cfg) -> Verdict {
        let mut defined = EntitySet::new();
        let results = cfg.order.iter().flat_map(|&id| self.function.blocks[id].results());
        for var in self.function.params.iter().copied().chain(results) {
            let local = var.into().as_local().ok_or("a global is written")?;
            if !defined.insert(local) {
                return Err(format!("{local} has several definitions"));
            }
        }
        let jumps = |&from: &BlockId| self.function.blocks[from].exit.transfer == Transfer::Jump;
        let is_crowded = |edges: &[BlockId]| edges.len() > 1 && !edges.iter().all(jumps);
        match cfg.order.iter().find(|&&id| is_crowded(&cfg.predecessors[id])) {
            Some(id) => Err(format!("a branch leads straight to {id}, where paths meet")),
            None => Ok(()),
        }
    }

    fn inst(&self, inst: &Inst<V>) -> Verdict {
        let row = inst.op.row();
        let [first, last] = row.phases;
        require((first..=last).contains(&self.program.phase), "it does not belong to this phase")?;
        let (mut params, mut results) = (row.params.into_vec(), row.results.into_vec());
        match inst.op {
            Op::Check(condition, _) => params.truncate(inst.args.len().max(condition.arity())),
            Op::Call(callee) => (params, results) = self.signature(callee)?,
            Op::Copy => {
                params = self.reprs(&inst.results);
                results = params.clone();
            }
            _ => {}
        }
        self.operands(&inst.args, &params, inst.op.accepts_moves())?;
        self.guard(inst)?;
        self.results(&inst.results, &results)
    }

    /// No pass moves general code, so that names no guards.
    fn guard(&self, inst: &Inst<V>) -> Verdict {
        let is_fast = self.program.phase == Phase::Machine && self.function.role != Role::General;
        match inst.guard.map(|guard| self.program.repr(self.function, guard)) {
            Some(repr) => require(repr == Repr::Guard, "its guard is not one"),
            None => require(!(is_fast && inst.needs_guard()), "it could crash, and names no guard"),
        }
    }

    fn exit(&self, exit: &Exit<V>) -> Verdict {
        let valid = |&it: &BlockId| it != Function::<V>::ENTRY && self.function.blocks.is_valid(it);
        require(exit.targets.iter().all(valid), "a target cannot be jumped to")?;
        let awaited = exit.targets.iter().flat_map(|&it| &self.function.blocks[it].params);
        let awaited = self.reprs(&awaited.copied().collect::<Vec<_>>());
        require(awaited.is_empty() || exit.transfer == Transfer::Jump, "a target has parameters")?;
        let ((params, results), targets) = match &exit.transfer {
            Transfer::Jump => ((awaited, vec![]), 1),
            Transfer::Branch(condition) => ((condition.params().into(), vec![]), 2),
            Transfer::Switch(cases) => {
                let distinct = cases.iter().collect::<FxHashSet<_>>().len() == cases.len();
                require(distinct, "a case is repeated")?;
                ((vec![Repr::Int], vec![]), cases.len() + 1)
            }
            Transfer::Call(callee) => {
                require(self.program.phase < Phase::Ssa, "a call ends its block")?;
                (self.signature(*callee)?, 1)
            }
            Transfer::Return => ((self.function.results.clone(), vec![]), 0),
            Transfer::Unreachable => ((vec![], vec![]), 0),
        };
        require(exit.targets.len() == targets, "wrong number of targets")?;
        self.operands(&exit.args, &params, exit.accepts_moves())?;
        self.results(&exit.results, &results)
    }

    fn signature(&self, id: FunctionId) -> Verdict<(Vec<Repr>, Vec<Repr>)> {
        let callee = self.program.functions.get(id).filter(|_| id != Program::<V>::ENTRY);
        let callee = callee.ok_or("the callee cannot be called")?;
        let params = callee.params.iter().map(|&var| self.program.repr(callee, var));
        Ok((params.collect(), callee.results.clone()))
    }

    fn reprs(&self, vars: &[V]) -> Vec<Repr> {
        vars.iter().map(|&var| self.program.repr(self.function, var)).collect()
    }

    fn operands(&self, args: &[Operand<V>], params: &[Repr], accepts_moves: bool) -> Verdict {
        require(args.len() == params.len(), "wrong number of operands")?;
        let may_move = accepts_moves && self.program.phase == Phase::Counted;
        for (&arg, &param) in args.iter().zip(params) {
            require(may_move || !arg.is_moved(), "an operand cannot be moved")?;
            let repr = match arg {
                Operand::Var(var) | Operand::Move(var) => self.program.repr(self.function, var),
                Operand::Const(constant) => match constant.kind() {
                    Kinds::INT => Repr::Int,
                    Kinds::FLOAT if self.program.phase == Phase::Machine => Repr::Float,
                    _ => Repr::Value,
                },
            };
            require(repr != Repr::Guard, "a guard cannot be passed on")?;
            require(self.stands_for(repr, param), "an operand has the wrong type")?;
        }
        Ok(())
    }

    fn results(&self, vars: &[V], results: &[Repr]) -> Verdict {
        require(vars.len() == results.len(), "wrong number of results")?;
        let fit = self.reprs(vars).iter().zip(results).all(|(&own, &it)| self.stands_for(own, it));
        require(fit, "a result has the wrong type")
    }

    fn stands_for(&self, one: Repr, other: Repr) -> bool {
        match self.program.phase {
            Phase::Machine => one == other && one != Repr::Value,
            _ => one != Repr::Float && other != Repr::Float,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::ssa::{Builder, Function, Operand, Program};
    use crate::ir::{Condition, Const, IntOp, Memory, StackId, StackOp, TextId, Width};

    fn problem(write: impl FnOnce(&mut Builder)) -> String {
        let mut program = Program { phase: Phase::Machine, ..Program::default() };
        let mut function = Function::new("main");
        write(&mut Builder::new(&mut function, Function::ENTRY));
        program.functions.push(function);
        verify(&program).err().unwrap_or_default()
    }

    #[test]
    fn a_wrong_instruction_is_found() {
        let sum = |args: &[Operand]| problem(|code| _ = code.int(IntOp::Add, args));
        assert_eq!(sum(&[1.into(), 2.into()]), "");
        assert!(sum(&[1.into()]).ends_with("wrong number of operands"));
        assert!(sum(&[1.into(), 2.0.into()]).ends_with("an operand has the wrong type"));
        let depth = problem(|code| _ = code.int(StackOp::Depth, &[1.into()]));
        assert!(depth.ends_with("does not belong to this phase"));
        let call = problem(|code| code.emit(Op::Call(Program::ENTRY), &[], &[]));
        assert!(call.ends_with("cannot be called"));
    }

    #[test]
    fn only_what_cannot_crash_may_do_without_a_guard() {
        let is_refused = |op: Op, args: &[Operand]| {
            assert_eq!(problem(|code| _ = code.guarded_int(op, args)), "");
            problem(|code| _ = code.int(op, args)).ends_with("names no guard")
        };
        let load = |base: Const, index: i64, offset: i64| {
            let address = [base.into(), index.into(), offset.into()];
            is_refused(Op::Load(Width::Word, Memory::Heap), &address)
        };
        let (stack, text) =
            (Const::Stack(StackId::default()), Const::TextAddress(TextId::default()));
        assert!(!load(stack, 0, 8) && !load(text, 0, 8));
        assert!(load(Const::Int(1), 0, 8) && load(text, 9, 8) && load(text, 0, 4000));

        let division = |op: IntOp, divisor: i64| is_refused(op.into(), &[7.into(), divisor.into()]);
        assert!(!division(IntOp::Quotient, 3));
        assert!(division(IntOp::Quotient, 0) && division(IntOp::SignedQuotient, -1));
        assert!(division(IntOp::NarrowQuotient, 1 << 32));
    }

    #[test]
    fn a_load_that_has_moved_above_its_guard_is_found() {
        let hoisted = problem(|code| {
            let failure = code.new_block();
            code.leave_if(false, Condition::Below, &[1.into(), 2.into()], failure);
            code.guarded_int(Op::Load(Width::Word, Memory::Heap), &[1.into(), 0.into(), 8.into()]);
            let load = code.function.blocks[code.block].insts.pop();
            code.function.blocks[Function::ENTRY].insts.extend(load);
        });
        assert!(hoisted.ends_with("v0 is a guard, and what relies on it may run first"));
    }

    #[test]
    fn a_broken_rule_of_ssa_form_is_found() {
        let copies = |sources: &[Option<i64>]| {
            problem(|code| {
                let local = code.function.add_local(Repr::Int);
                sources
                    .iter()
                    .for_each(|it| code.copy(local, it.map_or(local.into(), Operand::from)));
            })
        };
        assert!(copies(&[None]).ends_with("v0 may be read before it is written"));
        assert!(copies(&[Some(1), Some(2)]).ends_with("v0 has several definitions"));
        assert!(problem(|code| code.jump(Function::ENTRY)).ends_with("cannot be jumped to"));
        let crowded = problem(|code| {
            let join = code.new_block();
            code.leave_if(true, Condition::Below, &[1.into(), 2.into()], join);
            code.jump(join);
        });
        assert!(crowded.ends_with("where paths meet"));
    }
}
