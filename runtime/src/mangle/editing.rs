//! Changing strings. An operation that fails changes nothing.

use core::iter;
use core::ops::Range;

use super::{Attempt, Failure, Machine, case, text};

/// The most characters that a string may grow to.
pub const LONGEST: usize = 1_000_000;

/// An operation on one string, with two integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u64)]
pub enum Edit {
    /// A gap, and the number of a string.
    Insert,
    /// An index, and the number of a string.
    Replace,
    /// An index, and a count.
    Duplicate,
    /// An index, and nothing.
    DeleteOne,
    /// A range, as for the next two.
    Delete,
    Reverse,
    Shuffle,
    /// Two indices, as for the next.
    Swap,
    Move,
    /// A distance and nothing, as for the next.
    RotateLeft,
    RotateRight,
}

impl Machine {
    #[inline]
    pub fn edit(&mut self, edit: Edit, target: usize, first: i64, second: i64) -> Attempt<()> {
        let string = &mut self.texts[target];
        let length = string.len();
        match edit {
            Edit::Insert => self.splice(target, range(first, 0, length)?, second as usize)?,
            Edit::Replace => {
                let index = index(first, length)?;
                self.splice(target, index..index + 1, second as usize)?;
            }
            Edit::DeleteOne => _ = string.remove(index(first, length)?),
            Edit::Delete => _ = string.drain(range(first, second, length)?),
            _ => self.rearrange(edit, target, first, second)?,
        }
        self.note_change(target);
        Ok(())
    }

    /// The rarer edits, kept apart so that the others need no large stack frame.
    #[inline(never)]
    fn rearrange(&mut self, edit: Edit, target: usize, first: i64, second: i64) -> Attempt<()> {
        let string = &mut self.texts[target];
        let length = string.len();
        match edit {
            Edit::Duplicate => {
                let (index, count) = (index(first, length)?, count(second)?);
                require_room(length + count)?;
                string.splice(index..index, iter::repeat_n(string[index], count));
            }
            Edit::Reverse => string[range(first, second, length)?].reverse(),
            Edit::Shuffle => self.random.shuffle(&mut string[range(first, second, length)?]),
            Edit::Swap => string.swap(index(first, length)?, index(second, length)?),
            Edit::Move => match (index(first, length)?, index(second, length)?) {
                (from, to) if from < to => string[from..=to].rotate_left(1),
                (from, to) => string[to..=from].rotate_right(1),
            },
            Edit::RotateLeft => string.rotate_left(turn(first, length)),
            Edit::RotateRight => string.rotate_right(turn(first, length)),
            Edit::Insert | Edit::Replace | Edit::DeleteOne | Edit::Delete => {}
        }
        Ok(())
    }

    #[inline]
    fn splice(&mut self, target: usize, replaced: Range<usize>, piece: usize) -> Attempt<()> {
        require_room(self.texts[target].len() - replaced.len() + self.texts[piece].len())?;
        match (replaced.len(), &self.texts[piece][..]) {
            (0, &[only]) => self.texts[target].insert(replaced.start, only),
            (1, &[only]) => self.texts[target][replaced.start] = only,
            _ => self.splice_generally(target, replaced, piece),
        }
        Ok(())
    }

    #[inline(never)]
    fn splice_generally(&mut self, target: usize, replaced: Range<usize>, piece: usize) {
        let size = self.texts[piece].len();
        match self.texts.get_disjoint_mut([target, piece]) {
            Ok([string, piece]) => string.extend_from_slice(piece),
            Err(_) => self.texts[target].extend_from_within(..),
        }
        let string = &mut self.texts[target];
        string[replaced.end..].rotate_right(size);
        string.drain(replaced);
    }

    /// Replaces `target` with a range of `source`.
    #[inline]
    pub fn copy(&mut self, source: usize, start: i64, count: i64, target: usize) -> Attempt<()> {
        let range = range(start, count, self.texts[source].len())?;
        if let Ok([string, source]) = self.texts.get_disjoint_mut([target, source]) {
            string.clear();
            string.extend_from_slice(&source[range]);
        } else {
            self.texts[target].truncate(range.end);
            self.texts[target].drain(..range.start);
        }
        self.note_change(target);
        Ok(())
    }

    pub fn character_at(&self, text: usize, position: i64) -> Attempt<char> {
        let string = &self.texts[text];
        Ok(string[index(position, string.len())?])
    }

    /// The number of a string that holds the character with this code, until the next instruction.
    pub fn text_of_code(&mut self, code: i64) -> Attempt<usize> {
        Ok(self.text_of_character(case::of_code(code).ok_or(Failure::NoCharacter(code))?))
    }

    pub(super) fn text_of_character(&mut self, character: char) -> usize {
        let string = &mut self.texts[text::CHARACTER];
        string.clear();
        string.push(character);
        text::CHARACTER
    }
}

fn require_room(length: usize) -> Attempt<()> {
    if length > LONGEST { Err(Failure::TooLong) } else { Ok(()) }
}

fn below(position: i64, bound: usize, length: usize) -> Attempt<usize> {
    let valid = usize::try_from(position).ok().filter(|&it| it < bound);
    valid.ok_or(Failure::OutOfBounds { position, length })
}

fn index(position: i64, length: usize) -> Attempt<usize> {
    below(position, length, length)
}

fn count(count: i64) -> Attempt<usize> {
    count.try_into().map_err(|_| Failure::NegativeCount(count))
}

/// One that runs past the end is cut short.
fn range(start: i64, size: i64, length: usize) -> Attempt<Range<usize>> {
    let start = below(start, length + 1, length)?;
    Ok(start..length.min(start + count(size)?))
}

fn turn(distance: i64, length: usize) -> usize {
    distance.checked_rem_euclid(length as i64).unwrap_or(0) as usize
}
