//! A hash table that keeps its keys in the order in which they came, as CPython's `dict` does.
//!
//! The entries lie in that order, and an index finds them by a seeded hash. So nothing that a program
//! can see depends on the seed. Removing an entry leaves a gap, until gaps are the greater part.

use alloc::vec::Vec;
use core::cell::Cell;
use core::hash::{Hash, Hasher};

use foldhash::SharedSeed;
use foldhash::fast::FoldHasher;
use hashbrown::HashTable;

use crate::compare::equal_natively;
use crate::memory::exhausted;
use crate::number::float;
use crate::{Value, platform};

/// A table is not worth making smaller than this.
const LEAST_CAPACITY: usize = 14;

pub struct Table {
    /// A gap has None as its key.
    entries: Vec<Entry>,
    /// The position of each entry. It is rebuilt before it would have to grow.
    index: HashTable<u32>,
    /// The position that was found last. A program often sets the key that it has just read.
    latest: Cell<usize>,
    hashing: Hashing,
}

#[derive(Default)]
struct Entry {
    key: Value,
    value: Value,
}

impl Default for Table {
    fn default() -> Self {
        let (entries, index, latest) = Default::default();
        Self { entries, index, latest, hashing: Hashing::seeded(platform::entropy()) }
    }
}

/// A key is a string, or a number other than NaN.
impl Table {
    pub(super) fn size(&self) -> usize {
        self.index.len()
    }

    /// The oldest first.
    pub(super) fn keys(&self) -> impl Iterator<Item = &Value> {
        self.entries.iter().map(|entry| &entry.key).filter(|key| !matches!(key, Value::None))
    }

    #[inline(always)]
    pub(super) fn get(&self, key: &Value) -> Option<&Value> {
        let position = self.find(key, self.hashing.of(key))?;
        self.latest.set(position);
        Some(&self.entries[position].value)
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, key: &Value, value: Value) {
        match self.entries.get_mut(self.latest.get()) {
            Some(entry) if are_same(&entry.key, key) => entry.value = value,
            _ => self.find_and_insert(key, value),
        }
    }

    #[inline(never)]
    fn find_and_insert(&mut self, key: &Value, value: Value) {
        let hash = self.hashing.of(key);
        if let Some(position) = self.find(key, hash) {
            self.entries[position].value = value;
            return;
        }
        if self.index.len() == self.index.capacity() {
            self.rebuild();
        }
        self.entries.push(Entry { key: key.clone(), value });
        self.add_to_index(hash, self.entries.len() - 1);
    }

    pub(super) fn remove(&mut self, key: &Value) {
        let is_wanted = |&position: &u32| are_same(&self.entries[position as usize].key, key);
        let Ok(found) = self.index.find_entry(self.hashing.of(key), is_wanted) else { return };
        self.entries[found.remove().0 as usize] = Entry::default();
        if self.entries.len() > 2 * self.size() + LEAST_CAPACITY {
            self.rebuild();
        }
    }

    /// Keeps the room if it was well used, since it is then likely to be needed again.
    pub(super) fn clear(&mut self) {
        if self.index.capacity() > 4 * self.size() + LEAST_CAPACITY {
            (self.index, self.entries) = Default::default();
        }
        self.index.clear();
        self.entries.clear();
    }

    #[inline(always)]
    fn find(&self, key: &Value, hash: u64) -> Option<usize> {
        let is_wanted = |&position: &u32| are_same(&self.entries[position as usize].key, key);
        self.index.find(hash, is_wanted).map(|&position| position as usize)
    }

    #[inline(always)]
    fn add_to_index(&mut self, hash: u64, position: usize) {
        let position = u32::try_from(position).unwrap_or_else(|_| exhausted());
        let hash_at = |&position: &u32| self.hashing.of(&self.entries[position as usize].key);
        self.index.insert_unique(hash, position, hash_at);
    }

    /// Closes the gaps, and makes room for as many keys again. Going through the entries in their
    /// order is much faster than the index's own way of growing.
    #[cold]
    fn rebuild(&mut self) {
        self.entries.retain(|entry| !matches!(entry.key, Value::None));
        self.index = HashTable::new();
        self.index = HashTable::with_capacity((2 * self.entries.len()).max(LEAST_CAPACITY));
        for position in 0..self.entries.len() {
            self.add_to_index(self.hashing.of(&self.entries[position].key), position);
        }
    }
}

#[inline(always)]
fn are_same(stored: &Value, key: &Value) -> bool {
    match (stored, key) {
        (Value::Int(stored), Value::Int(key)) => stored == key,
        (Value::Text(stored), Value::Text(key)) => stored == key,
        _ => equal_natively(stored, key),
    }
}

struct Hashing {
    own_seed: u64,
    shared_seed: SharedSeed,
}

impl Hashing {
    fn seeded(seed: u64) -> Self {
        Self { own_seed: seed, shared_seed: SharedSeed::from_u64(seed) }
    }

    #[inline(always)]
    fn of(&self, key: &Value) -> u64 {
        match key {
            Value::Int(integer) => self.hash(integer),
            Value::Text(text) => {
                text.short_key().map_or_else(|| self.hash(text.as_bytes()), |it| self.hash(it))
            }
            _ => self.of_other_number(key),
        }
    }

    /// Equal numbers have the same hash, whatever their kinds.
    #[inline(never)]
    fn of_other_number(&self, key: &Value) -> u64 {
        match *key {
            Value::Bool(truth) => self.hash(i64::from(truth)),
            Value::Big(ref big) => self.hash(big.as_ibig()),
            Value::Float(float)
                if float.abs() < float::INT_BOUND && float as i64 as f64 == float =>
            {
                self.hash(float as i64)
            }
            Value::Float(float) if float.is_finite() && float.abs() >= float::INT_BOUND => {
                self.of(&float::truncate(float).into())
            }
            Value::Float(float) => self.hash(float.to_bits()),
            _ => 0,
        }
    }

    #[inline(always)]
    fn hash(&self, content: impl Hash) -> u64 {
        let mut hasher = FoldHasher::with_seed(self.own_seed, &self.shared_seed);
        content.hash(&mut hasher);
        hasher.finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::value;

    fn seeded(seed: u64) -> Table {
        Table { hashing: Hashing::seeded(seed), ..Table::default() }
    }

    #[test]
    fn whatever_the_seed_it_behaves_as_a_list_of_pairs_and_stays_small() {
        for seed in 0..4 {
            let (mut table, mut pairs) = (seeded(seed), Vec::<(Value, Value)>::new());
            for round in 0..6000_i64 {
                let number = round * round % 211;
                let key = if number % 2 == 0 {
                    number.into()
                } else {
                    value(&format!("key {number:07}"))
                };
                let position = pairs.iter().position(|pair| pair.0 == key);
                assert_eq!(table.get(&key), position.map(|it| &pairs[it].1));
                if round % 7 < 3 {
                    table.remove(&key);
                    pairs.retain(|pair| pair.0 != key);
                } else {
                    table.insert(&key, round.into());
                    match position {
                        Some(position) => pairs[position].1 = round.into(),
                        None => pairs.push((key, round.into())),
                    }
                }
                assert!(table.keys().eq(pairs.iter().map(|pair| &pair.0)));
                assert!(table.entries.len() <= 2 * pairs.len() + LEAST_CAPACITY);
            }
        }
    }

    #[test]
    fn equal_numbers_are_one_key() {
        for words in [
            ["1", "1.0"],
            ["True", "1"],
            ["0", "-0.0"],
            ["1e19", "10000000000000000000"],
            ["-9223372036854775808", "-9223372036854775808.0"],
            ["inf", "inf"],
        ] {
            let (mut table, [first, second]) = (Table::default(), words.map(value));
            table.insert(&first, 7.into());
            assert_eq!(table.get(&second), Some(&7.into()), "{words:?}");
        }
    }

    #[test]
    fn each_table_has_a_seed_of_its_own() {
        for key in ["1", "short", "a rather longer key", "1.5", "1e30"].map(value) {
            assert_ne!(Table::default().hashing.of(&key), Table::default().hashing.of(&key));
        }
    }
}
