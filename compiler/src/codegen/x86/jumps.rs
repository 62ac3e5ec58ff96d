//! Shortens a function's jumps, keeps each within one 32-byte window, and keeps each short loop
//! within one cache line.
//!
//! Cranelift gives every jump four bytes of distance, and puts it wherever it falls. Intel's
//! processors from Skylake to Comet Lake do not cache a window's decoded instructions if a jump
//! crosses or touches its end, which can halve the speed of a loop.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::pieces::{DISTANCE_BYTES, Kind, Piece, pieces};
use crate::codegen::CACHE_LINE;
use crate::codegen::code::MachineCode;

const WINDOW: u32 = 32;
const LINE: u32 = CACHE_LINE as u32;
/// The greatest alignment that a constant needs.
const DATA_ALIGNMENT: u32 = 16;
const SHORT_JUMP_BYTES: u32 = 2;

/// One instruction that does nothing, for each length from 1.
const NOPS: [&[u8]; 9] = [
    &[0x90],
    &[0x66, 0x90],
    &[0x0f, 0x1f, 0],
    &[0x0f, 0x1f, 0x40, 0],
    &[0x0f, 0x1f, 0x44, 0, 0],
    &[0x66, 0x0f, 0x1f, 0x44, 0, 0],
    &[0x0f, 0x1f, 0x80, 0, 0, 0, 0],
    &[0x0f, 0x1f, 0x84, 0, 0, 0, 0, 0],
    &[0x66, 0x0f, 0x1f, 0x84, 0, 0, 0, 0, 0],
];

/// The code must be aligned to a cache line, and have no unwinding tables.
pub fn place_jumps(code: &mut MachineCode) {
    let mut plan = Plan::new(pieces(code));
    plan.place();
    while plan.lengthen_jumps() {
        plan.place();
    }
    code.bytes = plan.assemble(&code.bytes);
    code.move_offsets(|start| plan.start(start), |end| plan.end(end));
}

struct Plan {
    pieces: Vec<Piece>,
    /// The new length and offset of each piece.
    lengths: Vec<u32>,
    offsets: Vec<u32>,
    /// For each piece that starts a loop which fits in a cache line, the loop's length.
    short_loops: FxHashMap<usize, u32>,
}

impl Plan {
    /// Every jump starts out short and can only grow, so planning ends.
    fn new(pieces: Vec<Piece>) -> Self {
        let length = |piece: &Piece| match piece.kind {
            Kind::Jump { .. } => SHORT_JUMP_BYTES,
            _ => piece.bytes.len() as u32,
        };
        let (lengths, offsets, short_loops) =
            (pieces.iter().map(length).collect(), Vec::new(), FxHashMap::default());
        Self { pieces, lengths, offsets, short_loops }
    }

    fn find_short_loops(&mut self) {
        self.short_loops.clear();
        for (last, piece) in self.pieces.iter().enumerate() {
            if let Kind::Jump { target, .. } = piece.kind
                && piece.bytes.start.checked_sub(target).is_some_and(|span| span < 2 * LINE)
            {
                let first = self.pieces.partition_point(|piece| piece.bytes.end <= target);
                let length = self.lengths[first..=last].iter().sum();
                self.short_loops.extend((length < LINE).then_some((first, length)));
            }
        }
    }

    fn place(&mut self) {
        self.find_short_loops();
        self.offsets.clear();
        let mut offset = 0;
        for (index, length) in self.lengths.iter().enumerate() {
            let room = LINE - offset % LINE;
            if self.short_loops.get(&index).is_some_and(|&length| length >= room) {
                offset += room;
            }
            offset += self.padding(index, offset);
            self.offsets.push(offset);
            offset += length;
        }
    }

    fn padding(&self, index: usize, offset: u32) -> u32 {
        let piece = &self.pieces[index];
        let branch_bytes = match (piece.kind, self.pieces.get(index + 1).map(|next| next.kind)) {
            (Kind::Data, _) => return piece.bytes.start.wrapping_sub(offset) % DATA_ALIGNMENT,
            (Kind::Fusing, Some(Kind::Jump { condition: Some(_), .. })) => {
                self.lengths[index] + self.lengths[index + 1]
            }
            (Kind::Jump { .. } | Kind::OtherBranch, _) => self.lengths[index],
            _ => return 0,
        };
        let room = WINDOW - offset % WINDOW;
        if branch_bytes < room { 0 } else { room }
    }

    /// Says whether any short jump fell short of its target.
    fn lengthen_jumps(&mut self) -> bool {
        let mut has_grown = false;
        for (index, piece) in self.pieces.iter().enumerate() {
            if let Kind::Jump { target, condition } = piece.kind
                && self.lengths[index] == SHORT_JUMP_BYTES
                && i8::try_from(self.distance(self.range(index).end, target)).is_err()
            {
                self.lengths[index] = 1 + u32::from(condition.is_some()) + DISTANCE_BYTES;
                has_grown = true;
            }
        }
        has_grown
    }

    fn assemble(&self, old: &[u8]) -> Vec<u8> {
        let mut new = Vec::with_capacity(old.len());
        for (index, piece) in self.pieces.iter().enumerate() {
            let Range { start, end } = self.range(index);
            while new.len() < start as usize {
                new.extend(NOPS[(start as usize - new.len()).min(NOPS.len()) - 1]);
            }
            let bytes = &old[piece.bytes.start as usize..piece.bytes.end as usize];
            let distance = |from, target| self.distance(from, target).to_le_bytes();
            match piece.kind {
                Kind::Jump { target, condition } if end - start == SHORT_JUMP_BYTES => {
                    new.extend([condition.map_or(0xeb, |it| 0x70 | it), distance(end, target)[0]]);
                }
                Kind::Jump { target, condition } => {
                    new.extend(condition.map_or(vec![0xe9], |it| vec![0x0f, 0x80 | it]));
                    new.extend(distance(end, target));
                }
                Kind::Reference { target, field } => {
                    new.extend(&bytes[..field as usize]);
                    new.extend(distance(end, target));
                    new.extend(&bytes[(field + DISTANCE_BYTES) as usize..]);
                }
                Kind::TableEntry { table, target } => {
                    new.extend(distance(self.start(table), target));
                }
                Kind::OtherBranch | Kind::Fusing | Kind::Plain | Kind::Data => new.extend(bytes),
            }
        }
        new
    }

    fn range(&self, index: usize) -> Range<u32> {
        self.offsets[index]..self.offsets[index] + self.lengths[index]
    }

    /// From a new offset to where an old one has gone.
    fn distance(&self, from: u32, target: u32) -> i32 {
        self.start(target).wrapping_sub(from) as i32
    }

    /// The new offset of the byte at an old one.
    fn start(&self, old: u32) -> u32 {
        let index = self.pieces.partition_point(|piece| piece.bytes.end <= old);
        self.offsets[index] + (old - self.pieces[index].bytes.start)
    }

    /// The new end of what ended at an old offset, before any padding.
    fn end(&self, old: u32) -> u32 {
        let index = self.pieces.partition_point(|piece| piece.bytes.end < old);
        self.range(index).end - (self.pieces[index].bytes.end - old)
    }
}
