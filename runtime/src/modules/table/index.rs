//! Finds the positions of a table's entries by their hashes, with linear probing.
//!
//! A slot is 32 bits, which hold both a position and a part of its hash. So a search of a large table
//! misses the cache once here, where a map with separate control bytes would twice.

use alloc::vec::Vec;

use crate::memory::exhausted;
use crate::platform;

const LEAST_SLOTS: usize = 128;
/// With most slots empty, a search seldom tries a second, and its branches can be predicted.
const SLOTS_FOR_EACH: usize = 4;
/// A larger index is mostly out of the cache, where its size costs more than a second try does. So it
/// is filled twice as far.
const MOST_SPARSE_SLOTS: usize = 1 << 19;

/// Its length is a power of two. In a slot, the bits below that hold the position plus 1, or else 0.
pub struct Index(Vec<u32>);

impl Index {
    pub fn with_room_for(entries: usize) -> Self {
        let mut slots = LEAST_SLOTS;
        while room_in(slots) < entries {
            slots *= 2;
        }
        if u32::try_from(slots - 1).is_err() {
            exhausted();
        }
        let mut empty = Vec::with_capacity(slots);
        platform::prefer_large_pages(empty.spare_capacity_mut());
        empty.resize(slots, 0);
        Self(empty)
    }

    /// How many positions it may be given.
    #[inline(always)]
    pub fn room(&self) -> usize {
        room_in(self.0.len())
    }

    pub fn clear(&mut self) {
        self.0.fill(0);
    }

    #[inline(always)]
    fn mask(&self) -> usize {
        self.0.len() - 1
    }

    /// The first slot to try for a hash, and the part of the hash that is kept.
    #[inline(always)]
    fn split(&self, hash: u64) -> (usize, u32) {
        (hash as usize & self.mask(), (hash >> 32) as u32 & !(self.mask() as u32))
    }

    #[inline(always)]
    pub fn find(&self, hash: u64, is_wanted: impl Fn(usize) -> bool) -> Option<usize> {
        let (mut at, part) = self.split(hash);
        while let slot @ 1.. = self.0[at] {
            // Only a slot with the same part leaves a number as small as a position.
            let position = ((slot ^ part) as usize).wrapping_sub(1);
            if position < self.mask() && is_wanted(position) {
                return Some(position);
            }
            at = (at + 1) & self.mask();
        }
        None
    }

    /// The position must be less than its room.
    #[inline(always)]
    pub fn add(&mut self, hash: u64, position: usize) {
        let (mut at, part) = self.split(hash);
        while self.0[at] != 0 {
            at = (at + 1) & self.mask();
        }
        self.0[at] = part | (position as u32 + 1);
    }

    /// Removes a position that it has, and leaves no trace that a search would have to step over.
    /// Each later slot of the run moves back into the hole, unless its search starts after that.
    pub fn remove(&mut self, position: usize, hash_at: impl Fn(usize) -> u64) {
        let mask = self.mask();
        let position_in = |slot: u32| (slot as usize & mask).wrapping_sub(1);
        let mut hole = hash_at(position) as usize & mask;
        while position_in(self.0[hole]) != position {
            hole = (hole + 1) & mask;
        }
        let mut at = (hole + 1) & mask;
        while let slot @ 1.. = self.0[at] {
            let distance_from = |start: usize| at.wrapping_sub(start) & mask;
            if distance_from(hash_at(position_in(slot)) as usize) >= distance_from(hole) {
                (self.0[hole], hole) = (slot, at);
            }
            at = (at + 1) & mask;
        }
        self.0[hole] = 0;
    }

    #[cfg(test)]
    pub fn used_slots(&self) -> usize {
        self.0.iter().filter(|&&slot| slot != 0).count()
    }
}

#[inline(always)]
fn room_in(slots: usize) -> usize {
    slots / SLOTS_FOR_EACH * if slots > MOST_SPARSE_SLOTS { 2 } else { 1 }
}
