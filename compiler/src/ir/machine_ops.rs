//! Operations on machine integers and floats.

use vertigo_runtime::abi::Routine;

/// Arithmetic on 64-bit integers, which wraps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IntOp {
    Add,
    Subtract,
    Multiply,
    /// The upper half of the unsigned 128-bit product.
    MultiplyHigh,
    /// Unsigned, by a divisor that is not zero.
    Quotient,
    /// Unsigned, by a divisor that is not zero.
    Remainder,
    /// Toward zero. The divisor is not zero, and the quotient fits.
    SignedQuotient,
    /// By a positive divisor, with the sign of the dividend.
    SignedRemainder,
    And,
    Or,
    /// By the count modulo 64, as is the next.
    ShiftLeft,
    /// Keeps the sign.
    ShiftRight,
}

impl IntOp {
    /// The result for these operands, unless the operation does not allow them.
    pub fn apply(self, x: i64, y: i64) -> Option<i64> {
        Some(match self {
            Self::Add => x.wrapping_add(y),
            Self::Subtract => x.wrapping_sub(y),
            Self::Multiply => x.wrapping_mul(y),
            Self::MultiplyHigh => ((u128::from(x as u64) * u128::from(y as u64)) >> 64) as i64,
            Self::Quotient => (x as u64).checked_div(y as u64)? as i64,
            Self::Remainder => (x as u64).checked_rem(y as u64)? as i64,
            Self::SignedQuotient => x.checked_div(y)?,
            Self::SignedRemainder => x.checked_rem(y)?,
            Self::And => x & y,
            Self::Or => x | y,
            Self::ShiftLeft => x.wrapping_shl(y as u32),
            Self::ShiftRight => x.wrapping_shr(y as u32),
        })
    }

    /// The operation that gives the routine's result for integers, unless it overflows.
    pub fn like(routine: Routine) -> Option<Self> {
        match routine {
            Routine::Add => Some(Self::Add),
            Routine::Subtract => Some(Self::Subtract),
            Routine::Multiply => Some(Self::Multiply),
            _ => None,
        }
    }
}

/// IEEE arithmetic and the C library's functions, none of which fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FloatOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// With the sign of the divisor, which is not zero.
    Modulo,
    Abs,
    Sqrt,
    Floor,
    Ceil,
    /// Ties go to the even neighbour.
    Nearest,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Atan2,
    Log,
    Log10,
    Exp,
    Pow,
}
