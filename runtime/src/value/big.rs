//! Integers that do not fit in 64 bits.

use alloc::format;
use alloc::string::{String, ToString};

use dashu_int::ops::BitTest;
use dashu_int::{IBig, Sign};

use super::{Shared, Value};

/// An integer outside the range of `i64`, so that each integer has just one representation.
#[derive(Clone, Debug)]
#[repr(transparent)]
pub struct Big(Shared<IBig>);

impl Big {
    pub fn as_ibig(&self) -> &IBig {
        &self.0
    }

    pub fn is_negative(&self) -> bool {
        self.0.sign() == Sign::Negative
    }

    /// The number of bits in its magnitude.
    pub fn bit_len(&self) -> usize {
        self.0.bit_len()
    }

    /// A literal such as `-0x1f…`, which unlike a decimal one is written and read in linear time.
    pub fn to_hexadecimal(&self) -> String {
        // Using the library's other radixes would enlarge every program that prints a number.
        let sign = if self.is_negative() { "-" } else { "" };
        let words = self.0.as_sign_words().1.iter().rev();
        let digits: String = words.map(|word| format!("{word:016x}")).collect();
        format!("{sign}0x{}", digits.trim_start_matches('0'))
    }

    pub(crate) fn to_decimal(&self) -> String {
        self.as_ibig().to_string()
    }

    /// The digits' storage, if nothing else refers to it.
    pub(crate) fn try_unwrap(self) -> Result<IBig, Self> {
        self.0.try_unwrap().map_err(Self)
    }
}

impl From<IBig> for Value {
    fn from(integer: IBig) -> Self {
        match i64::try_from(&integer) {
            Ok(small) => Self::Int(small),
            Err(_) => Self::Big(Big(Shared::new(integer))),
        }
    }
}
