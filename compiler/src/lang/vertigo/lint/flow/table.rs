//! A row of facts that is cheap to copy and to merge, since copies share the parts that are alike.

use std::rc::Rc;

const CHUNK: usize = u32::BITS as usize;

pub trait Join: Copy + PartialEq {
    /// Covers everything.
    const UNKNOWN: Self;

    /// Makes this cover `other` too. With `widens`, it can grow only a few more times.
    fn join(&mut self, other: &Self, widens: bool);
}

/// What a merge changed.
#[derive(Clone, Copy, Default)]
pub struct Growth {
    pub anywhere: bool,
    /// In what the current subroutine may have written, which is all that its callers see.
    pub in_written: bool,
    /// How many cells were compared, as a measure of the work.
    pub cost: usize,
}

/// A cell beyond its end is always unknown.
#[derive(Clone)]
pub struct Table<T>(Vec<Chunk<T>>);

#[derive(Clone)]
struct Chunk<T> {
    cells: Rc<[T]>,
    /// A bit for each cell that may have been written since the current call began.
    written: u32,
}

impl<T: Join> Table<T> {
    pub fn new(cells: impl Iterator<Item = T>) -> Self {
        let cells: Vec<_> = cells.collect();
        Self(cells.chunks(CHUNK).map(|cells| Chunk { cells: cells.into(), written: 0 }).collect())
    }

    pub fn get(&self, index: usize) -> T {
        let cell = self.0.get(index / CHUNK).and_then(|chunk| chunk.cells.get(index % CHUNK));
        cell.copied().unwrap_or(T::UNKNOWN)
    }

    pub fn set(&mut self, index: usize, cell: T) {
        self.store(index, cell, true);
    }

    /// Notes that the cell is back to what it was when the current call began.
    pub fn restore(&mut self, index: usize, cell: T) {
        self.store(index, cell, false);
    }

    fn store(&mut self, index: usize, cell: T, is_written: bool) {
        let place = index % CHUNK;
        let Some(chunk) = self.0.get_mut(index / CHUNK) else { return };
        if chunk.cells.get(place).is_some_and(|old| *old != cell) {
            Rc::make_mut(&mut chunk.cells)[place] = cell;
        }
        chunk.written = chunk.written & !(1 << place) | u32::from(is_written) << place;
    }

    pub fn mark_all(&mut self, is_written: bool) {
        for chunk in &mut self.0 {
            chunk.written = if is_written { u32::MAX } else { 0 };
        }
    }

    /// Takes the cells that a callee may have written.
    pub fn take_written(&mut self, callee: &Self) {
        for (chunk, theirs) in self.0.iter_mut().zip(&callee.0) {
            chunk.written |= theirs.written;
            if theirs.written == u32::MAX {
                chunk.cells = theirs.cells.clone();
            } else if theirs.written != 0 {
                let cells = Rc::make_mut(&mut chunk.cells).iter_mut().zip(&*theirs.cells);
                for (_, (cell, their)) in cells.enumerate().filter(|it| theirs.is_written(it.0)) {
                    *cell = *their;
                }
            }
        }
    }

    pub fn join(&mut self, other: &Self, widens: bool, growth: &mut Growth) {
        for (chunk, theirs) in self.0.iter_mut().zip(&other.0) {
            growth.in_written |= theirs.written & !chunk.written != 0;
            chunk.written |= theirs.written;
            if Rc::ptr_eq(&chunk.cells, &theirs.cells) {
                continue;
            }
            growth.cost += theirs.cells.len();
            let (mut cells, mut is_theirs) = (chunk.cells.clone(), true);
            for (place, their) in theirs.cells.iter().enumerate() {
                let mut cell = cells[place];
                if cell == *their {
                    continue;
                }
                cell.join(their, widens);
                is_theirs &= cell == *their;
                if cell != cells[place] {
                    Rc::make_mut(&mut cells)[place] = cell;
                    growth.anywhere = true;
                    growth.in_written |= chunk.is_written(place);
                }
            }
            chunk.cells = if is_theirs { theirs.cells.clone() } else { cells };
        }
        growth.anywhere |= growth.in_written;
    }
}

impl<T> Chunk<T> {
    fn is_written(&self, place: usize) -> bool {
        self.written >> place & 1 == 1
    }
}
