//! Forwards copies, constants and comparisons along paths that do not merge.
//!
//! An operation on constants is worked out by the runtime's own arithmetic. A branch on the stored
//! outcome of a comparison becomes that comparison, so the outcome is seldom needed.

use cranelift_entity::SecondaryMap;
use vertigo_runtime::Value;
use vertigo_runtime::abi::Routine;
use vertigo_runtime::arithmetic::Operator;

use crate::analysis::cfg::Cfg;
use crate::budgets;
use crate::ir::{
    BlockId, Condition, Const, Constants, Exit, Inst, Kinds, Op, Operand, Program, Transfer, Var,
};

/// The greatest exponent that is worked out, so that no huge integer is ever built.
const GREATEST_EXPONENT: i64 = 64;
/// The most bytes of a string that is made from two literals.
const LONGEST_TEXT: usize = 256;

pub fn run(program: &mut Program) {
    for function in program.functions.values_mut() {
        let cfg = Cfg::new(function);
        let mut inherited = SecondaryMap::<BlockId, Known>::new();
        for &id in &cfg.order {
            let mut known = std::mem::take(&mut inherited[id]);
            let block = &mut function.blocks[id];
            for inst in &mut block.insts {
                known.substitute(&mut inst.args);
                simplify(inst, &mut program.constants);
                known.learn(inst);
            }
            known.substitute(&mut block.exit.args);
            known.fuse_comparison(&mut block.exit);
            if block.exit.callee().is_none() {
                let alone =
                    block.exit.targets.iter().filter(|&&it| cfg.predecessors[it].len() == 1);
                alone.for_each(|&target| inherited[target] = known.clone());
            }
        }
    }
}

/// The latest copies and comparisons whose operands and result have not changed since.
#[derive(Clone, Default)]
struct Known(Vec<Definition>);

#[derive(Clone, Copy)]
struct Definition {
    var: Var,
    /// The routine that compared the operands, or `None` for a copy of the first.
    comparison: Option<Routine>,
    args: [Operand; 2],
}

impl Known {
    fn definition(&self, operand: Operand) -> Option<Definition> {
        self.0.iter().find(|it| operand.var() == Some(it.var)).copied()
    }

    fn substitute(&self, args: &mut [Operand]) {
        for arg in args {
            if let Some(Definition { comparison: None, args: [source, _], .. }) =
                self.definition(*arg)
            {
                *arg = source;
            }
        }
    }

    fn learn(&mut self, inst: &Inst) {
        for &var in &inst.results {
            self.0.retain(|it| it.var != var && !it.args.contains(&var.into()));
        }
        let (comparison, args) = match inst.op {
            Op::Copy => (None, [inst.args[0]; 2]),
            Op::Runtime(routine) if Condition::compares_with(routine) => {
                (Some(routine), [inst.args[0], inst.args[1]])
            }
            _ => return,
        };
        if !args.contains(&inst.results[0].into()) {
            self.0.drain(..self.0.len().saturating_sub(budgets::REMEMBERED_DEFINITIONS.get()));
            self.0.push(Definition { var: inst.results[0], comparison, args });
        }
    }

    fn fuse_comparison(&self, exit: &mut Exit) {
        if let Transfer::Branch(Condition::Outcome(orders)) = exit.transfer
            && let Some(Definition { comparison: Some(routine), args, .. }) =
                self.definition(exit.args[0])
        {
            exit.transfer = Transfer::Branch(Condition::Values(routine, orders));
            exit.args = args.into();
        }
    }
}

fn simplify(inst: &mut Inst, constants: &mut Constants) {
    let Op::Runtime(routine) = inst.op else { return };
    match (routine, &inst.args[..]) {
        (
            Routine::Equal,
            &[value, Operand::Const(Const::None)] | &[Operand::Const(Const::None), value],
        ) => {
            *inst =
                Inst::new(Op::Test(Condition::Is(Kinds::NONE)), &[value], &inst.results, inst.site);
        }
        (Routine::Length, &[Operand::Const(Const::Text(text))]) => {
            let length = constants.text(text).chars().count() as i64;
            *inst = Inst::copy(inst.results[0], length, inst.site);
        }
        (
            Routine::Concat,
            &[Operand::Const(Const::Text(left)), Operand::Const(Const::Text(right))],
        ) => {
            let parts = [left, right].map(|it| constants.text(it));
            if parts[0].len() + parts[1].len() <= LONGEST_TEXT {
                *inst = Inst::copy(inst.results[0], constants.add_text(parts.concat()), inst.site);
            }
        }
        (_, &[Operand::Const(left), Operand::Const(right)]) => {
            if let Some(result) = evaluate(routine, left, right) {
                *inst = Inst::copy(inst.results[0], result, inst.site);
            }
        }
        _ => {}
    }
}

/// The result of arithmetic on constants, unless it fails or is no machine number.
fn evaluate(routine: Routine, left: Const, right: Const) -> Option<Const> {
    let operator = match routine {
        Routine::Add => Operator::Add,
        Routine::Subtract => Operator::Subtract,
        Routine::Multiply => Operator::Multiply,
        Routine::Divide => Operator::Divide,
        Routine::Modulo => Operator::Modulo,
        // A power of floats depends on the C library of the machine that runs the program.
        Routine::Power => match (left, right) {
            (Const::Int(_), Const::Int(0..=GREATEST_EXPONENT)) => Operator::Power,
            _ => return None,
        },
        _ => return None,
    };
    let number = |constant| match constant {
        Const::Int(int) => Some(Value::Int(int)),
        Const::Float(bits) => Some(Value::Float(f64::from_bits(bits))),
        _ => None,
    };
    match operator.apply(number(left)?, &number(right)?) {
        Ok(Value::Int(int)) => Some(Const::Int(int)),
        Ok(Value::Float(float)) => Some(Const::Float(float.to_bits())),
        _ => None,
    }
}
