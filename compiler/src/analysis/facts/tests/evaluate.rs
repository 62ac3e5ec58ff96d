//! What instructions really give, by the runtime's own functions.

use vertigo_runtime::abi::Routine;
use vertigo_runtime::arithmetic::Operator;
use vertigo_runtime::compare::{self, order_bits};
use vertigo_runtime::modules::{Argument, Generator, Items, List, Operation};
use vertigo_runtime::{Result, Value, strings};

use super::values;
use crate::ir::routines::{self, Class};
use crate::ir::{Condition, Const, Op};

/// The routines whose results follow from their operands. The others have facts that their rows give.
pub fn routines() -> Vec<Routine> {
    let is_computed = |&routine: &Routine| match routine.operation() {
        Some(operation) => operation.row().is_function() || operation == Operation::RandomInt,
        None => !matches!(routines::row(routine).class, Class::Call | Class::Input),
    };
    Routine::ALL.iter().copied().filter(is_computed).collect()
}

/// `None` if it fails, or does not allow these operands.
pub fn instruction(op: Op, args: &[Value]) -> Option<Value> {
    let word = |index: usize| args[index].as_int();
    Some(match op {
        Op::Copy => args[0].clone(),
        Op::Runtime(it) if is_costly(it, args) => return None,
        Op::Runtime(it) => routine(it, args).ok()?,
        Op::Int(op) => op.apply(word(0)?, word(1)?)?.into(),
        Op::Exact(op) => i64::try_from(op.apply_exactly(word(0)?, word(1)?)?).ok()?.into(),
        Op::Order(_) => (order_bits(word(0)?.partial_cmp(&word(1)?)) as i64).into(),
        Op::Test(test) => i64::from(condition(test, args)?).into(),
        Op::Select(test) => args[test.arity() + usize::from(!condition(test, args)?)].clone(),
        _ => unreachable!("{op:?} is never chosen"),
    })
}

pub fn condition(condition: Condition, args: &[Value]) -> Option<bool> {
    let word = |index: usize| args[index].as_int().map(Const::Int);
    match condition {
        Condition::Is(kinds) => Some(kinds.contains(values::kind(&args[0]))),
        _ => condition.apply(word(0)?, word(condition.arity() - 1)?),
    }
}

/// Whether an operand says how large to make the result, and that is too large.
fn is_costly(routine: Routine, args: &[Value]) -> bool {
    use Routine as R;
    let size = match routine {
        R::Factorial => &args[0],
        R::Power | R::IntegerShl | R::TextRepeat | R::TextPad | R::TextPadWith | R::RoundTo => {
            &args[1]
        }
        // This one is a stack's depth.
        R::Position => return !matches!(args[1], Value::Int(0..100)),
        _ => &Value::None,
    };
    let is_huge = |value: &Value| match value {
        Value::Big(big) => big.bit_len() > 2500,
        Value::Text(text) => text.len() > 2500,
        _ => false,
    };
    args.iter().any(is_huge) || values::clamped(size).is_some_and(|it| it.abs() > 130)
}

fn routine(routine: Routine, args: &[Value]) -> Result<Value> {
    use Routine as R;
    let (first, last) = (&args[0], &args[args.len() - 1]);
    let order = |order| Value::Int(order_bits(order) as i64);
    let code = |character: Result<Value>| operation(Operation::TextCode, &[character?]);
    if let Some(operator) = Operator::ALL.into_iter().find(|&it| R::from(it) == routine) {
        return operator.apply(first.clone(), last);
    }
    match routine {
        R::Compare => compare::compare(first, last).map(order),
        R::CompareLoosely => compare::compare_loosely(first, last).map(order),
        R::CompareStrings => compare::compare_strings(first, last).map(order),
        R::Equal => Ok(Value::Int(compare::equal(first, last).into())),
        R::Truth => Ok(Value::Int(first.truth().into())),
        R::Index => first.to_index().map(Value::Int),
        R::Length => strings::length(first).map(Value::Int),
        R::Size => strings::size(first).map(Value::Int),
        R::Position => position(first, last.as_int().unwrap() as usize),
        R::CodeAt => code(operation(Operation::TextAt, args)),
        R::ValidCode => code(operation(Operation::TextChar, args)),
        R::Character => operation(Operation::TextChar, args),
        R::RandomInt => {
            let mut generator = Generator::default();
            Operation::RandomSeed
                .apply::<Items>(&mut [Argument::Generator(&mut generator), (&args[1]).into()])?;
            let mut arguments =
                [Argument::Generator(&mut generator), (&args[1]).into(), last.into()];
            Operation::RandomInt.apply::<Items>(&mut arguments)
        }
        _ => operation(routine.operation().expect("every other routine is a module's"), args),
    }
}

fn operation(operation: Operation, args: &[Value]) -> Result<Value> {
    operation.apply::<Items>(&mut Vec::from_iter(args.iter().map(Argument::from)))
}

/// The item at the index, in a stack whose items are their positions.
fn position(index: &Value, depth: usize) -> Result<Value> {
    let mut items = Items::default();
    items.refill((0..depth).map(|it| Value::Int(it as i64)));
    Operation::ArrayGet.apply(&mut [Argument::Stack(&mut items), index.into()])
}
