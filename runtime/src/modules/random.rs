//! `random`: the Mersenne Twister, seeded and drawn from just as CPython's `random` does it.

use alloc::vec::Vec;

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use rand_mt::Mt;

use super::{List, Outcome, refuse};
use crate::number::integer::Whole;
use crate::{Value, describe, platform, seed};

/// It takes its first seed only when a number is wanted.
#[derive(Default)]
pub struct Generator(Option<Mt>);

impl Generator {
    #[inline]
    fn twister(&mut self) -> &mut Mt {
        if self.0.is_none() {
            self.seed_from_outside();
        }
        self.0.as_mut().expect("it has just been seeded")
    }

    #[cold]
    fn seed_from_outside(&mut self) {
        let given = seed::setting().and_then(|it| UBig::from_str_radix(&it.digits, 10).ok());
        self.reseed(&given.unwrap_or_else(|| platform::entropy().into()));
    }

    /// The key is the seed's 32-bit words, from the least, and has at least one.
    fn reseed(&mut self, seed: &UBig) {
        let halves = seed.as_words().iter().flat_map(|&word| [word as u32, (word >> 32) as u32]);
        let key = Vec::from_iter(halves.chain([0]).take(seed.bit_len().div_ceil(32).max(1)));
        self.0 = Some(Mt::new_with_key(key));
    }

    /// Up to 64 bits. Each draw gives 32, the lower ones first, and a last one gives its top bits.
    #[inline(always)]
    fn bits(&mut self, count: u32) -> u64 {
        let twister = self.twister();
        let first = u64::from(twister.next_u32());
        match count {
            ..=32 => first >> (32 - count),
            _ => first | u64::from(twister.next_u32()) >> (64 - count) << 32,
        }
    }

    /// Draws as many bits as the bound has, until they are less than it. The bound is not 0.
    #[inline(always)]
    pub(crate) fn below(&mut self, bound: u64) -> u64 {
        loop {
            let drawn = self.bits(bound.ilog2() + 1);
            if drawn < bound {
                return drawn;
            }
        }
    }

    fn below_big(&mut self, bound: &UBig) -> UBig {
        let bits = bound.bit_len();
        loop {
            let counts = (0..bits).step_by(64).map(|done| (bits - done).min(64) as u32);
            let drawn = UBig::from_words(&Vec::from_iter(counts.map(|count| self.bits(count))));
            if drawn < *bound {
                return drawn;
            }
        }
    }
}

pub fn seed(generator: &mut Generator, seed: Whole) -> Outcome<()> {
    generator.reseed(&(&*seed.to_ibig()).unsigned_abs());
    Ok(())
}

pub fn shuffle(generator: &mut Generator, stack: &mut impl List) -> Outcome<()> {
    for last in (1..stack.length()).rev() {
        stack.swap_items(last, generator.below(last as u64 + 1) as usize);
    }
    Ok(())
}

#[inline]
pub fn integer(generator: &mut Generator, low: Whole, high: Whole) -> Outcome {
    if let (Whole::Small(low), Whole::Small(high)) = (low, high)
        && let Some(width) = high.abs_diff(low).checked_add(1).filter(|_| low <= high)
    {
        return Ok(Value::Int(low.wrapping_add_unsigned(generator.below(width))));
    }
    any_integer(generator, low, high)
}

#[inline(never)]
fn any_integer(generator: &mut Generator, low: Whole, high: Whole) -> Outcome {
    let Ok(distance) = UBig::try_from(&*high.to_ibig() - &*low.to_ibig()) else {
        let [low, high] = [low, high].map(|it| describe(&it.into()));
        return refuse!(Value, "needs the lower bound first, but {low} is more than {high}");
    };
    Ok((IBig::from(generator.below_big(&(distance + UBig::ONE))) + &*low.to_ibig()).into())
}

#[inline]
pub fn float(generator: &mut Generator) -> Outcome<f64> {
    let significand = generator.bits(27) << 26 | generator.bits(26);
    Ok(significand as i64 as f64 / (1_u64 << f64::MANTISSA_DIGITS) as f64)
}
