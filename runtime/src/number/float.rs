//! Floats taken apart and put together exactly, and Python's `%` on them.

use dashu_int::IBig;

/// 2^63: floats of a smaller magnitude truncate to an `i64` exactly.
pub const INT_BOUND: f64 = -(i64::MIN as f64);

const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;

/// The power of two of the last bit of a subnormal.
const LEAST_EXPONENT: i64 = -1074;

/// The magnitude of a finite float, as `significand * 2^exponent`.
pub fn decompose(float: f64) -> (u64, i64) {
    let bits = float.abs().to_bits();
    let fraction = bits & ((1 << FRACTION_BITS) - 1);
    match (bits >> FRACTION_BITS) as i64 {
        0 => (fraction, LEAST_EXPONENT),
        biased => (fraction | 1 << FRACTION_BITS, LEAST_EXPONENT + biased - 1),
    }
}

/// The float nearest to `significand * 2^exponent`, with ties to even and overflow to infinity.
///
/// A caller that has cut bits off keeps at least 55, and sets the lowest if any was not zero.
pub fn compose(significand: u128, exponent: i64) -> f64 {
    let Some(top_bit) = significand.checked_ilog2() else { return 0.0 };
    let top_exponent = exponent + i64::from(top_bit);
    if top_exponent >= i64::from(f64::MAX_EXP) {
        return f64::INFINITY;
    }
    let last_exponent = (top_exponent - i64::from(FRACTION_BITS)).max(LEAST_EXPONENT);
    let rounded = match last_exponent - exponent {
        excess @ ..=0 => significand << -excess,
        excess => shift_to_nearest(significand, excess as u64),
    };
    // The leading bit, and any carry out of the rounding, add to the exponent field.
    f64::from_bits((((last_exponent - LEAST_EXPONENT) as u64) << FRACTION_BITS) + rounded as u64)
}

/// `integer / 2^places` with ties to even, where `places` is at least 1.
pub fn shift_to_nearest(integer: u128, places: u64) -> u128 {
    if places > u64::from(u128::BITS) {
        return 0;
    }
    let halves = integer >> (places - 1);
    let beyond_half = halves << (places - 1) != integer;
    let kept = halves >> 1;
    kept + u128::from(halves & 1 == 1 && (beyond_half || kept & 1 == 1))
}

/// A finite float less its fraction.
pub fn truncate(float: f64) -> IBig {
    if float.abs() < INT_BOUND {
        return IBig::from(float as i64);
    }
    let (significand, exponent) = decompose(float);
    let magnitude = IBig::from(significand) << exponent as usize;
    if float < 0.0 { -magnitude } else { magnitude }
}

/// The remainder with the sign of `divisor`, which is not zero.
#[inline]
pub fn modulo(dividend: f64, divisor: f64) -> f64 {
    // Programs do integer work in floats, and `fmod` takes a step for each bit of the quotient.
    let remainder = match (as_whole(dividend), as_whole(divisor)) {
        (Some(dividend), Some(divisor)) if divisor != 0 => (dividend % divisor) as f64,
        _ => dividend % divisor,
    };
    if remainder == 0.0 {
        0.0_f64.copysign(divisor)
    } else if (remainder < 0.0) != (divisor < 0.0) {
        remainder + divisor
    } else {
        remainder
    }
}

#[inline]
fn as_whole(float: f64) -> Option<i64> {
    let whole = float as i64;
    (float.abs() < INT_BOUND && whole as f64 == float).then_some(whole)
}

#[cfg(test)]
mod tests {
    use super::*;
    #[test]
    fn composing_undoes_decomposing() {
        for float in [0.0, 5e-324, f64::MIN_POSITIVE, 0.1, f64::MAX] {
            let (significand, exponent) = decompose(float);
            assert_eq!(compose(significand.into(), exponent), float);
        }
    }

    #[test]
    fn composing_rounds_ties_to_even_at_both_ends_of_the_range() {
        assert_eq!(compose(1, -1075), 0.0);
        assert_eq!(compose(3, -1075), 1e-323);
        assert_eq!(compose(u128::MAX, -1202), 5e-324);
        assert_eq!(compose((1 << 55) - 3, 969), f64::MAX);
        assert_eq!(compose((1 << 54) - 1, 970), f64::INFINITY);
    }
}
