//! Values at the edges of every representation, and facts that are true of them.

use fastrand::Rng;
use vertigo_runtime::arithmetic::Operator;
use vertigo_runtime::{Complex, Value, layout};

use crate::analysis::facts::Fact;
use crate::analysis::range::Range;
use crate::ir::Kinds;

/// Integers change their form near these powers of two, floats end at the last but one, and a
/// quotient by the last underflows.
const EDGE_BITS: [i64; 16] = [0, 1, 5, 6, 31, 32, 47, 48, 53, 62, 63, 64, 126, 127, 1024, 1100];

const FLOATS: [f64; 12] = [
    0.0,
    0.5,
    1.0,
    2.5,
    1e-7,
    5e-324,
    9007199254740992.0,
    9.3e18,
    1e40,
    f64::MAX,
    f64::INFINITY,
    f64::NAN,
];

pub fn any(rng: &mut Rng) -> Value {
    match rng.u8(..20) {
        0 => Value::None,
        1 => Value::Bool(rng.bool()),
        2 => Complex { real: -1.5, imaginary: 2.0 }.into(),
        3..6 => {
            Value::Float(FLOATS[rng.usize(..FLOATS.len())] * if rng.bool() { 1.0 } else { -1.0 })
        }
        6..9 => ["", "a", "12", "\u{10ffff}", "né là"][rng.usize(..5)].into(),
        _ => integer(rng),
    }
}

pub fn integer(rng: &mut Rng) -> Value {
    let apply = |operator: Operator, left, right| operator.apply(left, &Value::Int(right)).unwrap();
    let bits = if rng.u8(..4) == 0 { 0 } else { EDGE_BITS[rng.usize(..EDGE_BITS.len())] };
    let near = apply(Operator::Add, apply(Operator::Power, Value::Int(2), bits), rng.i64(-2..=2));
    apply(Operator::Multiply, near, if rng.u8(..3) == 0 { -1 } else { 1 })
}

pub fn word(rng: &mut Rng) -> i64 {
    std::iter::repeat_with(|| integer(rng)).find_map(|it| it.as_int()).unwrap()
}

pub fn kind(value: &Value) -> Kinds {
    Kinds::from_bits_truncate(1 << layout::tag_of(value))
}

/// An integer or a boolean, where the ends of a range stand for all that lies beyond them.
pub fn clamped(value: &Value) -> Option<i128> {
    match value {
        Value::Bool(truth) => Some((*truth).into()),
        Value::Int(int) => Some((*int).into()),
        Value::Big(big) => {
            let far = if big.is_negative() { -Range::FAR } else { Range::FAR };
            Some(i128::try_from(big.as_ibig()).map_or(far, |it| it.max(-Range::FAR)))
        }
        _ => None,
    }
}

pub fn fact_about(value: &Value, rng: &mut Rng) -> Fact {
    let others = [Kinds::empty(), Kinds::empty(), Kinds::INT | Kinds::BIG, Kinds::all()];
    let kinds = kind(value) | others[rng.usize(..others.len())];
    let some_integer = |rng: &mut Rng| clamped(&integer(rng)).map(Range::exactly).unwrap();
    let mut range = clamped(value).map_or_else(|| some_integer(rng), Range::exactly);
    for _ in 0..rng.u8(..3) {
        range = range.union(some_integer(rng));
    }
    Fact::of(kinds).with_range(range)
}
