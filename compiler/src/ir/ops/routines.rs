//! What the optimiser knows about the runtime's routines. Their signatures are in the runtime's
//! own table. What the operations of the built-in modules take and give is in theirs. Any other
//! routine with no row here is taken to do anything and give anything.

use vertigo_runtime::abi::Routine;
use vertigo_runtime::modules::{Access, Operation, Role};

use super::{Effect, FloatOp, IntOp, Memory};
use crate::ir::Kinds;

pub struct Row {
    pub effect: Effect,
    /// The kinds of each operand for which it can succeed.
    accepts: [Kinds; 3],
    /// The kinds of its result, if it has one. `analysis/facts` narrows some by their operands.
    pub gives: Kinds,
    pub class: Class,
}

impl Row {
    pub fn accepts(&self, operand: usize) -> Kinds {
        self.accepts.get(operand).copied().unwrap_or(ANY)
    }
}

/// What fast code does in place of a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// The first operation on two integers, unless it overflows, and otherwise the second.
    Ring(IntOp, FloatOp),
    Divide,
    Modulo,
    Power,
    Abs,
    Sqrt,
    /// Rounds so, and gives an integer.
    Round(FloatOp),
    /// Calls the C library's function of the same name.
    Library,
    /// Gives the order of two numbers or two strings.
    Compare,
    Equal,
    Truth,
    Index,
    Length,
    Bitwise(IntOp),
    ShiftLeft,
    ShiftRight,
    /// Rounded down.
    Quotient,
    IntegerRoot,
    RandomInteger,
    Position,
    CodeAt,
    /// Of a string of one character.
    Code,
    ValidCode,
    Character,
    TableAccess,
    /// Reads something that was typed, which is a number if it looks like one. It stays a call.
    Input,
    Call,
}

const ANY: Kinds = Kinds::all();
const WHOLE: Kinds = Kinds::INT.union(Kinds::BIG);
const REAL: Kinds = WHOLE.union(Kinds::FLOAT);
const ORDERED: Kinds = Kinds::NUMBER.union(Kinds::TEXT);

pub fn row(routine: Routine) -> Row {
    use Effect::{Any, Fails, Guarded, Pure};
    use Routine as R;
    if let Some(operation) = routine.operation() {
        return of_operation(operation);
    }
    let [int, float, text, number] = [Kinds::INT, Kinds::FLOAT, Kinds::TEXT, Kinds::NUMBER];
    let (effect, accepts, gives, class) = match routine {
        R::Add => (Fails, number, REAL, Class::Ring(IntOp::Add, FloatOp::Add)),
        R::Subtract => (Fails, number, REAL, Class::Ring(IntOp::Subtract, FloatOp::Subtract)),
        R::Multiply => (Fails, number, REAL, Class::Ring(IntOp::Multiply, FloatOp::Multiply)),
        R::Divide => (Fails, number, float, Class::Divide),
        R::Modulo => (Fails, number, REAL, Class::Modulo),
        R::Power => (Fails, number, REAL | Kinds::COMPLEX, Class::Power),

        R::Compare | R::CompareLoosely => (Fails, ORDERED, int, Class::Compare),
        R::CompareStrings => (Fails, text, int, Class::Compare),
        R::Equal => (Pure, ANY, int, Class::Equal),
        R::Truth => (Pure, ANY, int, Class::Truth),
        R::Index => (Fails, Kinds::INTEGER, int, Class::Index),
        R::Length => (Fails, text, int, Class::Length),
        R::Size => (Fails, ORDERED, int, Class::Length),
        R::Position => (Fails, Kinds::INTEGER, int, Class::Position),
        R::CodeAt => (Fails, text, int, Class::CodeAt),
        R::ValidCode => (Fails, Kinds::INTEGER, int, Class::ValidCode),
        R::Character => (Guarded, int, text, Class::Character),

        R::Concat | R::SliceString | R::JoinStack | R::ReadLine => (Any, ANY, text, Class::Call),
        R::ReadNumber => (Any, ANY, REAL | text, Class::Input),
        R::ReadAnswer => (Any, ANY, int | text, Class::Input),
        R::Argument => (Any, ANY, REAL | text | Kinds::NONE, Class::Input),
        R::BigConstant => (Any, ANY, Kinds::BIG, Class::Call),
        _ => (Any, ANY, ANY, Class::Call),
    };
    let second = if routine == R::CodeAt { Kinds::INTEGER } else { accepts };
    Row { effect, accepts: [accepts, second, accepts], gives, class }
}

fn of_operation(operation: Operation) -> Row {
    use Operation as O;
    let class = match operation {
        O::Sin | O::Cos | O::Tan | O::Asin | O::Acos | O::Atan | O::Atan2 => Class::Library,
        O::Log | O::Log10 | O::Exp => Class::Library,
        O::Sqrt => Class::Sqrt,
        O::Abs => Class::Abs,
        O::Floor => Class::Round(FloatOp::Floor),
        O::Ceil => Class::Round(FloatOp::Ceil),
        O::Round => Class::Round(FloatOp::Nearest),
        O::IntegerAnd => Class::Bitwise(IntOp::And),
        O::IntegerOr => Class::Bitwise(IntOp::Or),
        O::IntegerXor => Class::Bitwise(IntOp::Xor),
        O::IntegerShl => Class::ShiftLeft,
        O::IntegerShr => Class::ShiftRight,
        O::IntegerDiv => Class::Quotient,
        O::IntegerSqrt => Class::IntegerRoot,
        O::RandomInt => Class::RandomInteger,
        O::TextCode => Class::Code,
        O::TableSet | O::TableGet | O::TableGetOr | O::TableHas => Class::TableAccess,
        O::TextNumber => Class::Input,
        _ => Class::Call,
    };
    let row = operation.row();
    let accepts = std::array::from_fn(|index| match row.parameters.get(index).map(|it| it.role) {
        Some(Role::Value { kinds, .. }) => Kinds::from_bits_truncate(kinds),
        _ => ANY,
    });
    // Showing a Python object runs its code.
    let may_run_python =
        accepts.iter().take(row.parameters.len()).any(|it| it.contains(Kinds::OBJECT));
    let effect = if row.is_function() && !may_run_python { Effect::Fails } else { Effect::Any };
    Row { effect, accepts, gives: Kinds::from_bits_truncate(row.gives), class }
}

/// The name of the C function that [`Op::Library`](super::Op::Library) calls.
pub fn library_name(routine: Routine) -> &'static str {
    if routine == Routine::Power { "pow" } else { routine.name() }
}

pub fn may_write(routine: Routine, memory: Memory) -> bool {
    match (routine, memory) {
        (Routine::AskPython, _) | (_, Memory::Counts | Memory::Heap) => true,
        (_, Memory::Global(_)) => false,
        _ if routine.operation().is_some_and(changes_a_stack) => true,
        (_, Memory::Uniformity(_)) => false,
        (Routine::GrowStack | Routine::CreateStack, Memory::Descriptor(_)) => true,
        // Items keep their values, but not their addresses.
        (Routine::GrowStack | Routine::TrimStack | Routine::RaiseItem | Routine::LowerItems, _) => {
            true
        }
        _ => false,
    }
}

fn changes_a_stack(operation: Operation) -> bool {
    let mut roles = operation.row().parameters.iter().map(|it| it.role);
    roles.any(|role| matches!(role, Role::Stack(access) if access != Access::Reads))
}
