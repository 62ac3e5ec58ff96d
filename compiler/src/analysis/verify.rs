//! Checks the invariants that passes rely on:
//!
//! - Every variable, block and function that is named exists.
//! - Nothing jumps to a function's first block, and nothing calls the program's first function.
//! - Each instruction and exit has as many operands, results and targets as its operation takes.
//! - A machine number is never read from, or written to, a variable of the other machine type.
//! - Calls and returns agree with the function's signature, and a switch's cases are distinct.
//! - A value is moved only into an operation that accepts moves.
//! - A local is written on every path before it is read.

use rustc_hash::FxHashSet;
use vertigo_runtime::abi::Type;

use super::local_ranges::LocalRanges;
use crate::ir::{
    Condition, Const, Exit, FloatOp, Function, Inst, ItemOp, Names, Op, Operand, Program, Repr,
    StackOp, Transfer, Var,
};

/// Describes the first broken invariant.
pub fn verify(program: &Program) -> Result<(), String> {
    for function in program.functions.values() {
        Verifier { program, function }
            .function()
            .map_err(|problem| format!("in function {}: {problem}", function.name))?;
    }
    Ok(())
}

fn require(holds: bool, problem: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(problem.to_owned()) }
}

struct Verifier<'a> {
    program: &'a Program,
    function: &'a Function,
}

impl Verifier<'_> {
    fn function(&self) -> Result<(), String> {
        let names = Names { program: self.program, function: self.function };
        for (id, block) in &self.function.blocks {
            let exists = |var| match var {
                Var::Global(global) => self.program.globals.is_valid(global),
                Var::Local(local) => self.function.locals.is_valid(local),
            };
            require(block.vars().all(exists), &format!("{id} names an unknown variable"))?;
            for inst in &block.insts {
                self.inst(inst).map_err(|problem| format!("{id}: {inst:?}: {problem}"))?;
            }
            self.exit(&block.exit)
                .map_err(|problem| format!("{id}: {:?}: {problem}", block.exit))?;
        }
        let ranges = LocalRanges::new(self.function);
        let unset = ranges.live_in(Function::ENTRY).iter().map(|&local| Var::Local(local));
        match unset.into_iter().find(|var| !self.function.params.contains(var)) {
            Some(var) => Err(format!("{} may be read before it is written", names.var(var))),
            None => Ok(()),
        }
    }

    fn inst(&self, inst: &Inst) -> Result<(), String> {
        let (mut params, results) = signature(inst.op);
        if let Op::Check(condition, _) = inst.op {
            params.truncate(inst.args.len().max(condition.arity()));
        }
        self.operands(&inst.args, &params, inst.op.accepts_moves())?;
        self.results(&inst.results, &results)
    }

    fn exit(&self, exit: &Exit) -> Result<(), String> {
        let (params, results, targets) = match &exit.transfer {
            Transfer::Jump => (vec![], vec![], 1),
            Transfer::Branch(condition) => (condition_params(*condition), vec![], 2),
            Transfer::Switch(cases) => {
                let distinct = cases.iter().collect::<FxHashSet<_>>().len() == cases.len();
                require(distinct, "a case is repeated")?;
                (vec![Repr::Int], vec![], cases.len() + 1)
            }
            Transfer::Call(id) => {
                let callee = self.program.functions.get(*id).filter(|_| *id != Program::ENTRY);
                let callee = callee.ok_or("the callee cannot be called")?;
                let params = callee.params.iter().map(|&var| self.program.repr(callee, var));
                (params.collect(), callee.results.clone(), 1)
            }
            Transfer::Return => (self.function.results.clone(), vec![], 0),
            Transfer::Unreachable => (vec![], vec![], 0),
        };
        require(exit.targets.len() == targets, "wrong number of targets")?;
        let valid = |&target| target != Function::ENTRY && self.function.blocks.is_valid(target);
        require(exit.targets.iter().all(valid), "a target cannot be jumped to")?;
        self.operands(&exit.args, &params, exit.accepts_moves())?;
        self.results(&exit.results, &results)
    }

    fn operands(&self, args: &[Operand], params: &[Repr], moves: bool) -> Result<(), String> {
        require(args.len() == params.len(), "wrong number of operands")?;
        for (&arg, &param) in args.iter().zip(params) {
            require(moves || !matches!(arg, Operand::Move(_)), "an operand cannot be moved")?;
            let fits = match arg {
                Operand::Var(var) | Operand::Move(var) => self.converts(var, param),
                Operand::Const(
                    Const::Int(_) | Const::Stack(_) | Const::Address(_) | Const::Blob,
                ) => param != Repr::Float,
                Operand::Const(Const::Float(_)) => param != Repr::Int,
                Operand::Const(_) => param == Repr::Value,
            };
            require(fits, "an operand has the wrong type")?;
        }
        Ok(())
    }

    fn results(&self, vars: &[Var], results: &[Repr]) -> Result<(), String> {
        require(vars.len() == results.len(), "wrong number of results")?;
        let fit = vars.iter().zip(results).all(|(&var, &repr)| self.converts(var, repr));
        require(fit, "a result has the wrong type")
    }

    /// Whether boxing or unboxing, if either, bridges the variable and the type.
    fn converts(&self, var: Var, repr: Repr) -> bool {
        let own = self.program.repr(self.function, var);
        own == repr || own == Repr::Value || repr == Repr::Value
    }
}

fn condition_params(condition: Condition) -> Vec<Repr> {
    let repr = match condition {
        Condition::Int(_) | Condition::Below | Condition::Outcome(_) => Repr::Int,
        Condition::Float(_) => Repr::Float,
        Condition::Values(..) | Condition::Is(_) => Repr::Value,
    };
    vec![repr; condition.arity()]
}

/// The types of an operation's operands and results.
fn signature(op: Op) -> (Vec<Repr>, Vec<Repr>) {
    use Repr::{Float, Int, Value};
    let (params, results): (&[Repr], &[Repr]) = match op {
        Op::Runtime(routine) => {
            let repr = |it: &Type| if *it == Type::Value { Value } else { Int };
            let signature = routine.signature();
            let results = signature.result.iter().map(repr).collect();
            return (signature.params.iter().map(repr).collect(), results);
        }
        Op::Test(condition) => return (condition_params(condition), vec![Int]),
        Op::Check(condition, _) => {
            return ([condition_params(condition), vec![Value, Int, Int]].concat(), vec![]);
        }
        Op::Copy | Op::Share => (&[Value], &[Value]),
        Op::Select => (&[Int, Value, Value], &[Value]),
        Op::Line => (&[], &[]),
        Op::Drop { .. } => (&[Value], &[]),
        Op::Int(_) | Op::Load(_) => (&[Int, Int], &[Int]),
        Op::Checked(_) => (&[Int, Int], &[Int, Int]),
        Op::Float(
            FloatOp::Add
            | FloatOp::Subtract
            | FloatOp::Multiply
            | FloatOp::Divide
            | FloatOp::Modulo
            | FloatOp::Atan2
            | FloatOp::Pow,
        ) => (&[Float, Float], &[Float]),
        Op::Float(_) => (&[Float], &[Float]),
        Op::TextLength | Op::TextKey => (&[Value], &[Int]),
        Op::IntToFloat => (&[Int], &[Float]),
        Op::FloatToInt => (&[Float], &[Int]),
        Op::Stack(
            StackOp::RequireSelected(_)
            | StackOp::Clear
            | StackOp::Print
            | StackOp::Publish
            | StackOp::Refresh,
        ) => (&[Int], &[]),
        Op::Stack(StackOp::RequireItem(_)) | Op::Item(ItemOp::Raise) => (&[Int, Int, Int], &[]),
        Op::Item(ItemOp::Store) => (&[Int, Int, Value], &[]),
        Op::Stack(StackOp::Push) => (&[Int, Value], &[]),
        Op::Stack(StackOp::Pop) => (&[Int], &[Value]),
        Op::Stack(StackOp::Peek) | Op::Item(ItemOp::Load | ItemOp::Take) => (&[Int, Int], &[Value]),
        Op::Stack(StackOp::Raise) | Op::Item(ItemOp::Reserve | ItemOp::StoreDepth) => {
            (&[Int, Int], &[])
        }
        Op::Stack(StackOp::Depth) | Op::Item(ItemOp::LoadDepth | ItemOp::Refresh) => {
            (&[Int], &[Int])
        }
        Op::Stack(StackOp::Join) => (&[Int, Value], &[Value]),
    };
    (params.to_vec(), results.to_vec())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::{Builder, IntOp};

    fn problem(write: impl FnOnce(&mut Builder)) -> String {
        let (mut program, mut function) = (Program::default(), Function::new("main"));
        write(&mut Builder::new(&mut function, Function::ENTRY));
        program.functions.push(function);
        verify(&program).err().unwrap_or_default()
    }

    #[test]
    fn each_kind_of_fault_is_found() {
        let sum = |args: &[Operand]| problem(|code| _ = code.compute(Repr::Int, IntOp::Add, args));
        assert_eq!(sum(&[1.into(), 2.into()]), "");
        assert!(sum(&[1.into()]).ends_with("wrong number of operands"));
        assert!(sum(&[1.into(), 2.0.into()]).ends_with("an operand has the wrong type"));
        assert!(problem(|code| code.jump(Function::ENTRY)).ends_with("cannot be jumped to"));
        assert!(problem(|code| code.call(Program::ENTRY, &[], &[])).ends_with("cannot be called"));
        let unset = problem(|code| {
            let local = code.function.add_local(Repr::Int);
            code.copy(local, local);
        });
        assert!(unset.ends_with("v0 may be read before it is written"));
    }
}
