//! A key as two words, so that hashing and comparing it seldom has to follow a pointer.

use core::hash::{Hash, Hasher};

use foldhash::SharedSeed;
use foldhash::quality::FoldHasher;

use crate::Value;
use crate::number::float;

/// Equal keys have the same digest, whatever their kinds. It holds all of a number of one word, and
/// of a string of up to 15 bytes. Of any other key it holds a hash.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Digest {
    /// The start of a string, or else one of the constants below, which are negative.
    head: i64,
    tail: u64,
}

const INTEGER: i64 = -1;
const FLOAT: i64 = -2;
const HASHED: i64 = -3;
const NO_KEY: i64 = -4;

impl Digest {
    pub const OF_NO_KEY: Self = Self { head: NO_KEY, tail: 0 };

    /// Whether no other key has it.
    #[inline(always)]
    pub fn is_whole(self) -> bool {
        self.head != HASHED
    }
}

pub struct Hashing {
    own_seed: u64,
    shared_seed: SharedSeed,
}

impl Hashing {
    pub fn seeded(seed: u64) -> Self {
        Self { own_seed: seed, shared_seed: SharedSeed::from_u64(seed) }
    }

    #[inline(always)]
    pub fn hash(&self, content: impl Hash) -> u64 {
        let mut hasher = FoldHasher::with_seed(self.own_seed, &self.shared_seed);
        content.hash(&mut hasher);
        hasher.finish()
    }

    /// The key is a string, or a number other than NaN.
    #[inline(always)]
    pub fn digest(&self, key: &Value) -> Digest {
        match *key {
            Value::Int(integer) => Digest { head: INTEGER, tail: integer as u64 },
            Value::Text(ref text) if let Some((head, tail)) = text.as_two_words() => {
                Digest { head, tail }
            }
            _ => self.rarer_digest(key),
        }
    }

    #[inline(never)]
    fn rarer_digest(&self, key: &Value) -> Digest {
        match *key {
            Value::Text(ref text) => Digest { head: HASHED, tail: self.hash(text.as_bytes()) },
            Value::Big(ref big) => Digest { head: HASHED, tail: self.hash(big.as_ibig()) },
            Value::Float(float)
                if float.abs() < float::INT_BOUND && float as i64 as f64 == float =>
            {
                self.digest(&Value::Int(float as i64))
            }
            Value::Float(float) if float.is_finite() && float.abs() >= float::INT_BOUND => {
                self.digest(&float::truncate(float).into())
            }
            Value::Float(float) => Digest { head: FLOAT, tail: float.to_bits() },
            _ => self.digest(&Value::Int(key.truth().into())),
        }
    }
}
