//! What can be said of a pattern's characters at compile time.
//!
//! A *filter* is a test that the character at a fixed offset must pass for the pattern to match.
//! Most patterns are decided by their filters alone, and the rest are seldom tried in vain.

use std::collections::BTreeSet;

use crate::ir::Operand;

/// Characters further into a pattern than this get no filter.
const FURTHEST: usize = 8;
/// How many [`Window`]s a filter may take.
const MOST_WINDOWS: usize = 4;
/// How many characters all the entries of a [`Filter::Spelling`] may have.
const MOST_SPELLED: usize = 16;
/// For guessing what share of strings a filter passes, and the share that is few enough.
const TYPICAL_ALPHABET: f64 = 26.0;
const RARE: f64 = 0.005;

/// What is known of the entries of an element.
#[derive(Clone)]
pub struct Outline {
    /// The characters that they have at each offset, as far as the shortest goes.
    columns: Vec<Characters>,
    /// Whether they all end where the columns do.
    has_one_width: bool,
    /// Whether every string that fits the columns is an entry.
    is_exact: bool,
    /// The entries themselves, if they are few and of one width, and the columns are not exact.
    spellings: Option<Vec<Vec<char>>>,
}

impl Outline {
    pub fn of<'a>(entries: impl Iterator<Item = &'a str>) -> Self {
        let entries: BTreeSet<Vec<_>> =
            entries.filter(|it| !it.is_empty()).map(|it| it.chars().collect()).collect();
        let width = entries.iter().map(Vec::len).min().unwrap_or(0).min(FURTHEST);
        let column = |offset: usize| Characters::of(entries.iter().map(|it| it[offset]).collect());
        let columns: Vec<_> = (0..width).map(column).collect();
        let has_one_width = width > 0 && entries.iter().all(|it| it.len() == width);
        let fitting = columns.iter().fold(1usize, |count, it| count.saturating_mul(it.count));
        let is_exact = has_one_width && fitting == entries.len();
        let is_spelled = has_one_width && !is_exact && entries.len() * width <= MOST_SPELLED;
        let spellings = is_spelled.then(|| entries.into_iter().collect());
        Self { columns, has_one_width, is_exact, spellings }
    }
}

#[derive(Clone)]
pub struct Characters {
    pub count: usize,
    pub windows: Vec<Window>,
}

/// Those of the 64 characters from `first` on whose bits are set.
#[derive(Clone, Copy)]
pub struct Window {
    pub first: i64,
    pub bits: u64,
}

impl Characters {
    /// A bit for each member, at its code modulo 64.
    pub fn sieve(&self) -> u64 {
        self.windows.iter().fold(0, |bits, it| bits | it.bits.rotate_left(it.first as u32 % 64))
    }

    fn of(members: BTreeSet<char>) -> Self {
        let mut windows = Vec::<Window>::new();
        for code in members.iter().map(|&it| i64::from(u32::from(it))) {
            match windows.last_mut().filter(|window| code - window.first < 64) {
                Some(window) => window.bits |= 1 << (code - window.first),
                None => windows.push(Window { first: code, bits: 1 }),
            }
        }
        Self { count: members.len(), windows }
    }
}

pub enum Filter {
    OneOf(Characters),
    /// The character is the one with this code, or its small letter.
    Like(Operand),
    /// The characters from here on are one of these strings.
    Spelling(Vec<Vec<char>>),
}

/// The filters of a pattern, gathered from the left.
pub struct Filters {
    /// Each with its offset.
    pub all: Vec<(usize, Filter)>,
    /// How many characters the pattern is known to need.
    pub width: usize,
    /// Whether the next element is known to start at `width`.
    is_aligned: bool,
    /// Whether passing them all, within the subject, is a match of that width.
    pub are_exact: bool,
}

impl Filters {
    pub fn new() -> Self {
        Self { all: Vec::new(), width: 0, is_aligned: true, are_exact: true }
    }

    pub fn add_outline(&mut self, outline: Option<&Outline>) {
        let start = self.width;
        for column in outline.iter().flat_map(|it| &it.columns) {
            let is_small = column.windows.len() <= MOST_WINDOWS;
            self.add_character(is_small.then(|| Filter::OneOf(column.clone())));
            self.are_exact &= is_small;
        }
        self.is_aligned &= outline.is_some_and(|it| it.has_one_width);
        match outline.and_then(|it| it.spellings.clone()).filter(|_| self.is_aligned) {
            Some(spellings) => self.all.push((start, Filter::Spelling(spellings))),
            None => self.are_exact &= outline.is_some_and(|it| it.is_exact),
        }
    }

    /// With no filter, any character will do.
    pub fn add_character(&mut self, filter: Option<Filter>) {
        self.is_aligned &= self.width < FURTHEST;
        self.are_exact &= self.is_aligned && !matches!(filter, Some(Filter::Like(_)));
        if self.is_aligned {
            self.all.extend(filter.map(|filter| (self.width, filter)));
            self.width += 1;
        }
    }

    /// Enough filters to let few strings through, taking first those that pass the fewest.
    pub fn strictest(&self) -> impl Iterator<Item = &(usize, Filter)> {
        let passing = |filter: &Filter| match filter {
            Filter::OneOf(characters) => characters.count as f64 / TYPICAL_ALPHABET,
            Filter::Like(_) => 1.0 / TYPICAL_ALPHABET,
            Filter::Spelling(_) => 1.0,
        };
        let mut sorted: Vec<_> = self.all.iter().collect();
        sorted.sort_by(|left, right| passing(&left.1).total_cmp(&passing(&right.1)));
        let mut share = 1.0;
        sorted.into_iter().take_while(move |(_, filter)| {
            let is_needed = share > RARE;
            share *= passing(filter);
            is_needed
        })
    }
}
