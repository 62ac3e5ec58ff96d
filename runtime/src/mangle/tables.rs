//! Tables and matchers: picking an entry at random, and matching the longest.

use alloc::vec::Vec;

use super::{Attempt, Constants, Failure, Machine, case};

/// One part of a pattern.
#[derive(Clone, Copy, Debug)]
pub enum Element {
    Text(usize),
    Code(i64),
    Any,
    Table(usize),
}

#[derive(Clone, Default)]
pub struct Table {
    /// Each with the sum of the weights up to and including its own. A matcher has none.
    entries: Vec<(Entry, u64)>,
    /// A trie of the entries. The first node, if there is one, is the first child of its root.
    nodes: Vec<Node>,
}

#[derive(Clone, Copy)]
enum Entry {
    Literal(usize),
    Character(char),
}

#[derive(Clone)]
struct Node {
    character: char,
    ends_entry: bool,
    child: Option<u32>,
    sibling: Option<u32>,
}

impl Table {
    pub fn of(entries: &[(usize, u64)], texts: &[Vec<char>]) -> Self {
        let mut table = Self::default();
        for &(text, weight) in entries {
            table.add(Entry::Literal(text), weight);
            table.recognise(&texts[text]);
        }
        table
    }

    pub fn clear(&mut self) {
        self.entries.clear();
        self.nodes.clear();
    }

    fn total(&self) -> u64 {
        self.entries.last().map_or(0, |&(_, sum)| sum)
    }

    fn add(&mut self, entry: Entry, weight: u64) {
        self.entries.push((entry, self.total() + weight));
    }

    fn first(&self) -> Option<u32> {
        (!self.nodes.is_empty()).then_some(0)
    }

    /// The node for a character among `first` and its siblings, or else the last of them.
    fn find(&self, first: Option<u32>, character: char) -> Result<usize, Option<usize>> {
        let (mut next, mut last) = (first, None);
        while let Some(index) = next.map(|it| it as usize) {
            if self.nodes[index].character == character {
                return Ok(index);
            }
            (next, last) = (self.nodes[index].sibling, Some(index));
        }
        Err(last)
    }

    fn recognise(&mut self, entry: &[char]) {
        let mut parent: Option<usize> = None;
        for &character in entry {
            let first = parent.map_or(self.first(), |parent| self.nodes[parent].child);
            parent = Some(self.find(first, character).unwrap_or_else(|last| {
                let new = self.nodes.len();
                self.nodes.push(Node { character, ends_entry: false, child: None, sibling: None });
                match (last, parent) {
                    (Some(last), _) => self.nodes[last].sibling = Some(new as u32),
                    (None, Some(parent)) => self.nodes[parent].child = Some(new as u32),
                    (None, None) => {}
                }
                new
            }));
        }
        if let Some(last) = parent {
            self.nodes[last].ends_entry = true;
        }
    }

    /// The length of the longest entry that `text` starts with.
    fn longest(&self, text: &[char]) -> Option<usize> {
        let (mut first, mut longest) = (self.first(), None);
        for (length, &character) in (1..).zip(text) {
            let Ok(index) = self.find(first, character) else { break };
            first = self.nodes[index].child;
            longest = if self.nodes[index].ends_entry { Some(length) } else { longest };
        }
        longest
    }
}

impl Machine {
    /// Makes each character of a string an entry.
    pub fn load_table(&mut self, table: usize, text: usize) {
        let table = &mut self.tables[table];
        table.clear();
        for &character in &self.texts[text] {
            table.add(Entry::Character(character), Constants::UNIT_WEIGHT);
            table.recognise(&[character]);
        }
    }

    pub fn add_to_matcher(&mut self, matcher: usize, text: usize) {
        self.tables[matcher].recognise(&self.texts[text]);
        self.needs_reset = true;
    }

    /// The number of a string that holds a random entry, until the next instruction.
    pub fn pick(&mut self, table: usize) -> Attempt<usize> {
        let table = &self.tables[table];
        let draw = self.random.below(table.total());
        let chosen = table.entries.get(table.entries.partition_point(|&(_, sum)| sum <= draw));
        Ok(match chosen.ok_or(Failure::NoWeight)?.0 {
            Entry::Literal(text) => text,
            Entry::Character(character) => self.text_of_character(character),
        })
    }

    /// The position after an element, if it is there in the subject at this position.
    #[inline]
    pub fn step_over(&self, element: Element, subject: usize, position: i64) -> Option<i64> {
        let rest = self.texts[subject].get(usize::try_from(position).ok()?..)?;
        let length = match element {
            Element::Text(text) => {
                let text = &self.texts[text];
                rest.starts_with(text).then_some(text.len())?
            }
            Element::Code(code) => (*rest.first()? == case::of_code(code)?).then_some(1)?,
            Element::Any => rest.first().map(|_| 1)?,
            Element::Table(table) => self.tables[table].longest(rest)?,
        };
        Some(position + length as i64)
    }
}
