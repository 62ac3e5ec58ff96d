//! Operations on machine integers and floats.

use super::Effect::{self, Guarded, Pure};
use super::operations;
use crate::ir::Const;

/// Each row is `Name: effect, how it folds;`.
macro_rules! int_ops {
    ($($(#[$doc:meta])* $name:ident: $effect:expr, |$x:ident, $y:ident| $fold:expr;)*) => {
        /// Arithmetic on two 64-bit integers, which wraps.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum IntOp {
            $($(#[$doc])* $name,)*
        }

        impl IntOp {
            #[cfg(test)]
            pub const ALL: &[Self] = &[$(Self::$name),*];

            pub fn effect(self) -> Effect {
                match self {
                    $(Self::$name => $effect,)*
                }
            }

            /// The result for these operands, unless the operation does not allow them.
            pub fn apply(self, x: i64, y: i64) -> Option<i64> {
                Some(match (self, x, y) {
                    $((Self::$name, $x, $y) => $fold,)*
                })
            }
        }
    };
}

int_ops! {
    Add: Pure, |x, y| x.wrapping_add(y);
    Subtract: Pure, |x, y| x.wrapping_sub(y);
    Multiply: Pure, |x, y| x.wrapping_mul(y);
    /// The upper half of the unsigned 128-bit product.
    MultiplyHigh: Pure, |x, y| ((u128::from(x as u64) * u128::from(y as u64)) >> 64) as i64;
    SignedMultiplyHigh: Pure, |x, y| ((i128::from(x) * i128::from(y)) >> 64) as i64;
    /// Unsigned, by a divisor that is not zero, as is the next.
    Quotient: Guarded, |x, y| (x as u64).checked_div(y as u64)? as i64;
    Remainder: Guarded, |x, y| (x as u64).checked_rem(y as u64)? as i64;
    /// The same for operands below 2^32, as is the next.
    NarrowQuotient: Guarded, |x, y| (x as u32).checked_div(y as u32)?.into();
    NarrowRemainder: Guarded, |x, y| (x as u32).checked_rem(y as u32)?.into();
    /// Toward zero. The divisor is not zero, and the quotient fits.
    SignedQuotient: Guarded, |x, y| x.checked_div(y)?;
    /// With the sign of the dividend. The divisor is not zero.
    SignedRemainder: Guarded, |x, y| (y != 0).then(|| x.wrapping_rem(y))?;
    /// Rounded down. The divisor is positive.
    FloorQuotient: Guarded, |x, y| (y > 0).then(|| x.div_euclid(y))?;
    /// With the sign of the divisor, which is not zero.
    FloorRemainder: Guarded, |x, y| {
        let (x, y) = (i128::from(x), i128::from(y));
        ((x.checked_rem(y)? + y) % y) as i64
    };
    And: Pure, |x, y| x & y;
    Or: Pure, |x, y| x | y;
    Xor: Pure, |x, y| x ^ y;
    /// By the count modulo 64, as are the next two.
    ShiftLeft: Pure, |x, y| x.wrapping_shl(y as u32);
    /// Keeps the sign.
    ShiftRight: Pure, |x, y| x.wrapping_shr(y as u32);
    UnsignedShiftRight: Pure, |x, y| (x as u64).wrapping_shr(y as u32) as i64;
    /// The low bits, read as signed. Their number is a constant, which must be 32.
    SignExtend: Pure, |x, y| (y == 32).then_some(i64::from(x as i32))?;
}

impl IntOp {
    pub fn is_division(self) -> bool {
        self.effect() == Guarded
    }

    pub fn commutes(self) -> bool {
        use IntOp::{Add, And, Multiply, MultiplyHigh, Or, SignedMultiplyHigh, Xor};
        matches!(self, Add | Multiply | MultiplyHigh | SignedMultiplyHigh | And | Or | Xor)
    }

    /// The true result of a sum, a difference or a product.
    pub fn apply_exactly(self, x: i64, y: i64) -> Option<i128> {
        let (x, y) = (i128::from(x), i128::from(y));
        match self {
            Self::Add => Some(x + y),
            Self::Subtract => Some(x - y),
            Self::Multiply => Some(x * y),
            _ => None,
        }
    }
}

operations! {
    /// IEEE arithmetic, none of which fails.
    FloatOp {
        Add(Float, Float) -> (Float): Pure;
        Subtract(Float, Float) -> (Float): Pure;
        Multiply(Float, Float) -> (Float): Pure;
        Divide(Float, Float) -> (Float): Pure;
        /// With the sign of the divisor, which is not zero.
        Modulo(Float, Float) -> (Float): Guarded;
        /// The quotient of two integers, rounded once. The divisor is not zero.
        Ratio(Int, Int) -> (Float): Guarded;
        /// The first if it is less than the second, and otherwise the second. Likewise the next.
        Lesser(Float, Float) -> (Float): Pure;
        Greater(Float, Float) -> (Float): Pure;
        Abs(Float) -> (Float): Pure;
        Sqrt(Float) -> (Float): Pure;
        Floor(Float) -> (Float): Pure;
        Ceil(Float) -> (Float): Pure;
        /// Ties go to the even neighbour.
        Nearest(Float) -> (Float): Pure;
    }
}

impl FloatOp {
    /// The result for these operands, if every target is sure to agree on it.
    pub fn apply(self, x: f64, y: f64) -> Option<f64> {
        let result = match self {
            Self::Add => x + y,
            Self::Subtract => x - y,
            Self::Multiply => x * y,
            Self::Divide => x / y,
            Self::Abs => x.abs(),
            Self::Sqrt => x.sqrt(),
            Self::Floor => x.floor(),
            Self::Ceil => x.ceil(),
            Self::Nearest => x.round_ties_even(),
            Self::Modulo | Self::Ratio | Self::Lesser | Self::Greater => return None,
        };
        (!result.is_nan()).then_some(result)
    }
}

operations! {
    /// Operations on one machine number, which give another.
    Conversion {
        /// To the nearest float.
        IntToFloat(Int) -> (Float): Pure;
        /// Toward zero, or else to the nearest end of the integers.
        FloatToInt(Float) -> (Int): Pure;
        FloatToBits(Float) -> (Int): Pure;
        BitsToFloat(Int) -> (Float): Pure;
        LeadingZeros(Int) -> (Int): Pure;
        ReverseBytes(Int) -> (Int): Pure;
    }
}

impl Conversion {
    pub fn apply(self, operand: Const) -> Option<Const> {
        Some(match (self, operand) {
            (Self::IntToFloat, Const::Int(int)) => Const::Float((int as f64).to_bits()),
            (Self::FloatToInt, Const::Float(bits)) => Const::Int(f64::from_bits(bits) as i64),
            (Self::FloatToBits, Const::Float(bits)) => Const::Int(bits as i64),
            (Self::BitsToFloat, Const::Int(int)) => Const::Float(int as u64),
            (Self::LeadingZeros, Const::Int(int)) => Const::Int(int.leading_zeros().into()),
            (Self::ReverseBytes, Const::Int(int)) => Const::Int(int.swap_bytes()),
            _ => return None,
        })
    }
}
