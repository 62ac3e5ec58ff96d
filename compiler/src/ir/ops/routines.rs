//! What the optimiser knows about the runtime's routines. Their signatures are in the runtime's
//! own table, and a routine with no row here is taken to do anything and give anything.

use vertigo_runtime::abi::Routine;

use super::{Effect, FloatOp, IntOp, Memory};
use crate::ir::Kinds;

pub struct Row {
    pub effect: Effect,
    /// The kinds of dynamic operand for which it can succeed.
    pub accepts: Kinds,
    /// The kinds of its result, if it has one. `analysis/facts` narrows some by their operands.
    pub gives: Kinds,
    pub class: Class,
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
    /// Reads something that was typed, which is a number if it looks like one. It stays a call.
    Input,
    Call,
}

const ANY: Kinds = Kinds::all();
const WHOLE: Kinds = Kinds::INT.union(Kinds::BIG);
const REAL: Kinds = WHOLE.union(Kinds::FLOAT);
const ORDERED: Kinds = Kinds::NUMBER.union(Kinds::TEXT);

pub fn row(routine: Routine) -> Row {
    use Effect::{Any, Fails, Pure};
    use Routine as R;
    let [int, float, text, number] = [Kinds::INT, Kinds::FLOAT, Kinds::TEXT, Kinds::NUMBER];
    let (effect, accepts, gives, class) = match routine {
        R::Add => (Fails, number, REAL, Class::Ring(IntOp::Add, FloatOp::Add)),
        R::Subtract => (Fails, number, REAL, Class::Ring(IntOp::Subtract, FloatOp::Subtract)),
        R::Multiply => (Fails, number, REAL, Class::Ring(IntOp::Multiply, FloatOp::Multiply)),
        R::Divide => (Fails, number, float, Class::Divide),
        R::Modulo => (Fails, number, REAL, Class::Modulo),
        R::Power => (Fails, number, REAL | Kinds::COMPLEX, Class::Power),

        R::Sin | R::Cos | R::Tan | R::Asin | R::Acos => (Fails, number, float, Class::Library),
        R::Atan | R::Atan2 | R::Log | R::Log10 | R::Exp => (Fails, number, float, Class::Library),
        R::Sqrt => (Fails, number, float, Class::Sqrt),
        R::Abs => (Fails, number | Kinds::COMPLEX, REAL, Class::Abs),
        R::Floor => (Fails, number, WHOLE, Class::Round(FloatOp::Floor)),
        R::Ceil => (Fails, number, WHOLE, Class::Round(FloatOp::Ceil)),
        R::Round => (Fails, number, WHOLE, Class::Round(FloatOp::Nearest)),
        R::RoundTo => (Any, ANY, REAL, Class::Call),
        R::Gcd | R::Lcm | R::Factorial => (Any, ANY, WHOLE, Class::Call),
        R::RealPart | R::ImagPart | R::Magnitude | R::Phase => (Any, ANY, float, Class::Call),
        R::Complex | R::Conjugate => (Any, ANY, Kinds::COMPLEX, Class::Call),

        R::Compare | R::CompareLoosely => (Fails, ORDERED, int, Class::Compare),
        R::CompareStrings => (Fails, text, int, Class::Compare),
        R::Equal => (Pure, ANY, int, Class::Equal),
        R::Truth => (Pure, ANY, int, Class::Truth),
        R::Index => (Fails, Kinds::INTEGER, int, Class::Index),
        R::Length => (Fails, text, int, Class::Length),
        R::Size => (Fails, ORDERED, int, Class::Length),

        R::Concat | R::JoinStack | R::ReadLine => (Any, ANY, text, Class::Call),
        R::ReadNumber => (Any, ANY, REAL | text, Class::Input),
        R::ReadAnswer => (Any, ANY, int | text, Class::Input),
        R::Argument => (Any, ANY, REAL | text | Kinds::NONE, Class::Input),
        R::BigConstant => (Any, ANY, Kinds::BIG, Class::Call),
        _ => (Any, ANY, ANY, Class::Call),
    };
    Row { effect, accepts, gives, class }
}

/// The name of the C function that [`Op::Library`](super::Op::Library) calls.
pub fn library_name(routine: Routine) -> &'static str {
    if routine == Routine::Power { "pow" } else { routine.name() }
}

pub fn may_write(routine: Routine, memory: Memory) -> bool {
    match (routine, memory) {
        (Routine::AskPython, _) | (_, Memory::Counts | Memory::Heap) => true,
        (_, Memory::Global(_) | Memory::Uniformity(_)) => false,
        (Routine::GrowStack | Routine::CreateStack, Memory::Descriptor(_)) => true,
        // Items keep their values, but not their addresses.
        (Routine::GrowStack | Routine::RaiseItem | Routine::LowerItems, _) => true,
        _ => false,
    }
}
