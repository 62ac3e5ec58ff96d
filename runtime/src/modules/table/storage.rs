//! A hash table that keeps its keys in the order in which they came, as CPython's `dict` does.
//!
//! The entries lie in that order, and an index finds them by a seeded hash. So nothing that a program
//! can see depends on the seed. Removing an entry leaves a gap, until gaps are the greater part.

use alloc::vec::Vec;
use core::cell::Cell;
use core::mem;

use super::digest::{Digest, Hashing};
use super::index::Index;
use crate::compare::equal_natively;
use crate::{Value, platform};

/// So few gaps are not worth closing.
const FEW_GAPS: usize = 16;
/// Emptying an index with this much room costs less than making another.
const CHEAPLY_CLEARED: usize = 256;
/// An emptied table keeps room for no more entries than this, which is about 4 MB.
const MOST_KEPT: usize = 1 << 16;
/// The index of so many entries stays in the cache, where to search it costs less than to guess wrong.
const MOST_CACHED: usize = 1 << 15;

pub struct Table {
    entries: Vec<Entry>,
    /// The key of each entry, which most searches do not need. A gap has None.
    keys: Vec<Value>,
    gaps: usize,
    /// It has the position of every entry but the gaps.
    index: Index,
    /// The position that was found last. A program often sets the key that it has just read.
    latest: Cell<usize>,
    hashing: Hashing,
}

struct Entry {
    digest: Digest,
    value: Value,
}

impl Default for Table {
    fn default() -> Self {
        let (entries, keys, gaps, latest) = Default::default();
        let (index, hashing) = (Index::with_room_for(0), Hashing::seeded(platform::entropy()));
        Self { entries, keys, gaps, index, latest, hashing }
    }
}

/// A key is a string, or a number other than NaN.
impl Table {
    pub(super) fn size(&self) -> usize {
        self.entries.len() - self.gaps
    }

    /// The oldest first. They are the very values that were set, never copies: where every key is a
    /// literal, compiled code does not count its references to them.
    pub(super) fn keys(&self) -> impl Iterator<Item = &Value> {
        self.keys.iter().filter(|key| !matches!(key, Value::None))
    }

    #[inline(always)]
    pub(crate) fn get(&self, key: &Value) -> Option<&Value> {
        let (digest, next) = (self.hashing.digest(key), self.latest.get() + 1);
        // A walk over the table's keys meets them in order, and so needs no index.
        let is_next = self.entries.len() > MOST_CACHED && self.is_at(next, key, digest);
        let position = if is_next { next } else { self.find(key, digest)? };
        self.latest.set(position);
        Some(&self.entries[position].value)
    }

    /// The key's value. A key that is missing is added, with the value None.
    #[inline(always)]
    pub(crate) fn entry(&mut self, key: &Value) -> &mut Value {
        let (digest, latest) = (self.hashing.digest(key), self.latest.get());
        let position =
            if self.is_at(latest, key, digest) { latest } else { self.find_or_add(key, digest) };
        &mut self.entries[position].value
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, key: &Value, value: Value) {
        mem::replace(self.entry(key), value).release();
    }

    #[inline(never)]
    fn find_or_add(&mut self, key: &Value, digest: Digest) -> usize {
        if let Some(position) = self.find(key, digest) {
            return position;
        }
        if self.entries.len() == self.index.room() {
            self.rebuild();
        }
        self.index.add(self.hashing.hash(digest), self.entries.len());
        self.keys.push(key.clone());
        self.entries.push(Entry { digest, value: Value::None });
        self.entries.len() - 1
    }

    pub(super) fn remove(&mut self, key: &Value) {
        let Some(position) = self.find(key, self.hashing.digest(key)) else { return };
        self.index.remove(position, |it| self.hashing.hash(self.entries[it].digest));
        self.entries[position] = Entry { digest: Digest::OF_NO_KEY, value: Value::None };
        self.keys[position] = Value::None;
        self.gaps += 1;
        if self.gaps > self.size() + FEW_GAPS {
            self.rebuild();
        }
    }

    /// Keeps a moderate room that was well used, since it is then likely to be needed again.
    pub(super) fn clear(&mut self) {
        if self.index.room() > (4 * self.size() + CHEAPLY_CLEARED).min(MOST_KEPT) {
            (self.index, self.entries, self.keys) =
                (Index::with_room_for(0), Vec::new(), Vec::new());
        }
        self.index.clear();
        self.entries.drain(..).for_each(|entry| entry.value.release());
        self.keys.drain(..).for_each(Value::release);
        self.gaps = 0;
    }

    #[inline(always)]
    fn is_at(&self, position: usize, key: &Value, digest: Digest) -> bool {
        self.entries.get(position).is_some_and(|entry| entry.digest == digest)
            && (digest.is_whole() || self.has_key_at(position, key))
    }

    #[inline(never)]
    fn has_key_at(&self, position: usize, key: &Value) -> bool {
        equal_natively(&self.keys[position], key)
    }

    #[inline(always)]
    fn find(&self, key: &Value, digest: Digest) -> Option<usize> {
        self.index.find(self.hashing.hash(digest), |position| self.is_at(position, key, digest))
    }

    /// Closes the gaps, and makes room for at least half as many keys again.
    #[inline(never)]
    fn rebuild(&mut self) {
        if mem::take(&mut self.gaps) > 0 {
            self.entries.retain(|entry| entry.digest != Digest::OF_NO_KEY);
            self.keys.retain(|key| !matches!(key, Value::None));
        }
        // The old index goes first, so that the two never take memory together.
        self.index = Index::with_room_for(0);
        self.index = Index::with_room_for(self.entries.len() * 3 / 2 + 1);
        make_room(&mut self.entries, self.index.room());
        make_room(&mut self.keys, self.index.room());
        for (position, entry) in self.entries.iter().enumerate() {
            self.index.add(self.hashing.hash(entry.digest), position);
        }
    }
}

/// Large pages spare a large table most of its page faults, and its searches a miss in the TLB.
fn make_room<T>(items: &mut Vec<T>, room: usize) {
    items.shrink_to(room);
    items.reserve_exact(room - items.len());
    platform::prefer_large_pages(items.spare_capacity_mut());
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
                    value(&format!("k{number:00$}", number as usize % 23))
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
                assert!(table.entries.len() <= 2 * pairs.len() + FEW_GAPS);
                assert_eq!(table.index.used_slots(), pairs.len());
            }
        }
    }

    #[test]
    fn a_large_table_gives_its_memory_back_when_it_is_emptied() {
        const COUNT: i64 = 2 * MOST_KEPT as i64;
        let remove_all = |table: &mut Table| (0..COUNT).for_each(|it| table.remove(&it.into()));
        for empty in [Table::clear, remove_all] {
            let mut table = Table::default();
            (0..COUNT).for_each(|number| table.insert(&number.into(), Value::None));
            empty(&mut table);
            let rooms = [table.entries.capacity(), table.keys.capacity(), table.index.room()];
            assert!(table.size() == 0 && rooms.iter().all(|&room| room < 100), "{rooms:?}");
        }
    }

    #[test]
    fn a_walk_over_a_large_table_needs_no_index() {
        let (mut table, count) = (Table::default(), 2 * MOST_CACHED as i64);
        (0..count).for_each(|number| table.insert(&number.into(), (-number).into()));
        table.remove(&5.into());
        for number in [4, 5, 6, count - 1, count, 9] {
            let expected = (number != 5 && number < count).then(|| (-number).into());
            assert_eq!(table.get(&number.into()), expected.as_ref());
        }
        table.index.clear();
        assert!((10..count).all(|number| table.get(&number.into()) == Some(&(-number).into())));
    }

    #[test]
    fn a_key_is_the_very_string_that_was_set() {
        let address = |key: &Value| match key {
            Value::Text(text) => text.as_str().as_ptr(),
            _ => panic!("{key:?} is not a string"),
        };
        for key in ["short", "a rather longer key"].map(value) {
            let mut table = Table::default();
            table.insert(&key, 1.into());
            assert!(table.keys().map(address).eq([address(&key)]));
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
            let hashes =
                [(); 2].map(|()| Table::default().hashing).map(|it| it.hash(it.digest(&key)));
            assert_ne!(hashes[0], hashes[1]);
        }
    }
}
