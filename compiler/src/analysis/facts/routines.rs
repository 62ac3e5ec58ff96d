//! What each runtime routine demands of its operands, and what it gives.

use vertigo_runtime::abi::{Routine, Type};
use vertigo_runtime::{CALL_DEPTH_LIMIT, MIN_CALL_DEPTH};

use super::{Fact, Range};
use crate::ir::Kinds;

const ANY_NUMBER: Kinds = Kinds::INT.union(Kinds::BIG).union(Kinds::FLOAT);

/// The kinds of value operand for which the routine can succeed, when its operands are of `kinds`.
pub fn accepted(routine: Routine, kinds: impl Iterator<Item = Kinds>) -> Kinds {
    match routine {
        Routine::Add | Routine::Subtract | Routine::Multiply => Kinds::NUMBER,
        Routine::Divide | Routine::Modulo | Routine::Power => Kinds::NUMBER,
        Routine::Compare => kinds.fold(Kinds::all(), |common, it| {
            common & (Kinds::NUMBER.when(it.intersects(Kinds::NUMBER)) | (it & Kinds::TEXT))
        }),
        Routine::CompareLoosely => Kinds::NUMBER | Kinds::TEXT,
        Routine::CompareStrings | Routine::Length => Kinds::TEXT,
        Routine::Index => Kinds::INTEGER,
        _ => Kinds::all(),
    }
}

/// The result of a routine that has one, for operands that it accepts.
pub fn result(routine: Routine, left: Fact, right: Fact) -> Fact {
    let input = |kinds| Fact::of(kinds).guessed(Kinds::INT);
    match routine {
        Routine::Add => arithmetic(left, right, left.range.plus(right.range)).stepped(left, right),
        Routine::Subtract => {
            arithmetic(left, right, left.range.minus(right.range)).stepped(left, right)
        }
        Routine::Multiply => arithmetic(left, right, left.range.times(right.range)),
        Routine::Modulo => remainder(left, right),
        Routine::Power => power(left, right),
        Routine::Abs => {
            let magnitude = Fact::of(Kinds::FLOAT.when(left.kinds.contains(Kinds::COMPLEX)));
            arithmetic(left, left, left.range.abs()).union(magnitude)
        }
        Routine::Floor | Routine::Ceil | Routine::Round => {
            Fact::integer(if left.is(Kinds::INTEGER) { left.range } else { Range::ALL })
        }
        Routine::RoundTo => arithmetic(left, left, Range::ALL),
        Routine::Gcd | Routine::Lcm | Routine::Factorial => Fact::integer(Range::NATURAL),
        Routine::Divide | Routine::Sqrt | Routine::Exp | Routine::Log | Routine::Log10 => float(),
        Routine::Sin | Routine::Cos | Routine::Tan => float(),
        Routine::Asin | Routine::Acos | Routine::Atan | Routine::Atan2 => float(),
        Routine::RealPart | Routine::ImagPart | Routine::Magnitude | Routine::Phase => float(),
        Routine::Complex | Routine::Conjugate => Fact::of(Kinds::COMPLEX),
        Routine::Compare | Routine::CompareLoosely | Routine::CompareStrings => {
            Fact::int(Range::new(0, 4))
        }
        Routine::Equal | Routine::Truth => Fact::int(Range::new(0, 1)),
        Routine::ObjectEqual | Routine::ObjectTruth => Fact::int(Range::new(0, 1)),
        Routine::Length | Routine::Size => Fact::int(Range::LENGTH),
        Routine::Index => Fact::int(Range::ALL).with_range(left.range.intersection(Range::NATURAL)),
        Routine::Concat | Routine::JoinStack | Routine::ReadLine => Fact::of(Kinds::TEXT),
        Routine::ReadNumber => input(ANY_NUMBER | Kinds::TEXT),
        Routine::ReadAnswer => input(Kinds::INT | Kinds::TEXT),
        Routine::Argument => input(ANY_NUMBER | Kinds::TEXT | Kinds::NONE),
        Routine::BigConstant => Fact::of(Kinds::BIG),
        Routine::CallLimit => Fact::int(Range::new(MIN_CALL_DEPTH as i64, CALL_DEPTH_LIMIT as i64)),
        _ if routine.signature().result == Some(Type::Int) => Fact::int(Range::ALL),
        _ => Fact::UNKNOWN,
    }
}

fn float() -> Fact {
    Fact::of(Kinds::FLOAT)
}

/// An integer in `range` from two integers, and a float if either operand is one.
fn arithmetic(left: Fact, right: Fact, range: Range) -> Fact {
    let integer = Fact::integer(range);
    let outcome = |left: Kinds, right: Kinds, integer: Kinds| {
        let both = |kinds| left.intersects(kinds) && right.intersects(kinds);
        integer.when(both(Kinds::INTEGER))
            | Kinds::FLOAT.when(both(Kinds::NUMBER) && (left | right).contains(Kinds::FLOAT))
    };
    let inherited = (left.likely | right.likely) & Kinds::BIG & integer.kinds;
    Fact::of(outcome(left.kinds, right.kinds, integer.kinds))
        .guessed(outcome(left.likely, right.likely, integer.likely | inherited))
        .with_range(range)
}

fn remainder(left: Fact, right: Fact) -> Fact {
    // The remainder is as small as the divisor, however big the dividend.
    let mut left = left;
    if left.likely.contains(Kinds::BIG) {
        left.likely = (left.likely - Kinds::BIG) | Kinds::INT;
    }
    arithmetic(left, right, left.range.modulo(right.range))
}

fn power(base: Fact, exponent: Fact) -> Fact {
    let range = match (base.range.single(), exponent.range.single()) {
        (Some(base @ 2..), Some(exponent @ 0..)) => {
            Range::exactly(base.saturating_pow(exponent.min(64) as u32))
        }
        _ if base.range.low >= 0 => Range::NATURAL,
        _ => Range::ALL,
    };
    let mut result = arithmetic(base, exponent, range);
    result.kinds |= Kinds::COMPLEX.when(exponent.kinds.contains(Kinds::FLOAT));
    result.kinds |= Kinds::FLOAT.when(exponent.range.low < 0);
    result.likely |= Kinds::FLOAT.when(!exponent.range.is_empty() && exponent.range.high < 0);
    result
}
