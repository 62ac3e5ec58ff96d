//! Atoms, their references, and which of them are needed.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::rule::Rule;

/// The size of an address.
pub const WORD: u32 = 8;

#[derive(Default)]
pub struct Graph<'a> {
    pub atoms: Vec<Atom<'a>>,
    /// The symbols that other objects may use. As in an archive, the first definition counts.
    pub exports: BTreeMap<&'a str, Place>,
    /// The stored form of each of the first atoms, which stays empty until it is reached.
    pub encoded: Vec<Option<&'a [u8]>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct AtomId(pub u32);

#[derive(Clone, Serialize, Deserialize)]
pub struct Atom<'a> {
    #[serde(borrow)]
    pub role: Role<'a>,
    pub alignment: u32,
    pub size: u32,
    /// Its first bytes. The rest are zeros.
    pub bytes: &'a [u8],
    #[serde(borrow)]
    pub references: Vec<Reference<'a>>,
    #[serde(borrow)]
    pub labels: Vec<Label<'a>>,
    /// Atoms that nothing refers to, and that are kept if this one is: its records for unwinding.
    pub companions: Vec<AtomId>,
}

/// What an atom is for. Those of one role make up one section.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Role<'a> {
    Code,
    Constants,
    /// Constants that hold addresses, and so are written once, by the loader.
    Pointers,
    /// The slots that the loader fills with addresses in the system's libraries.
    Imports,
    Data,
    Zeros,
    Unwinding,
    /// Part of the section of this name, which is not loaded.
    Debug(&'a str),
}

/// A field in an atom that depends on where its target ends up.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Reference<'a> {
    pub offset: u32,
    pub rule: Rule,
    #[serde(borrow)]
    pub target: Target<'a>,
    pub addend: i64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Target<'a> {
    Place(Place),
    /// A symbol of another object, or of the system.
    Name(&'a str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Place {
    pub atom: AtomId,
    pub offset: u32,
}

/// A name for debuggers and profilers.
#[derive(Clone, Serialize, Deserialize)]
pub struct Label<'a> {
    #[serde(borrow)]
    pub name: Cow<'a, str>,
    pub offset: u32,
    pub size: u32,
}

impl AtomId {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn at(self, offset: u32) -> Place {
        Place { atom: self, offset }
    }
}

impl<'a> Atom<'a> {
    pub fn zeros(role: Role<'a>, alignment: u32, size: u32) -> Self {
        let (references, labels, companions) = Default::default();
        Self { role, alignment, size, bytes: &[], references, labels, companions }
    }

    /// What to call it in an error.
    pub fn name(&self) -> String {
        self.labels.first().map_or_else(|| format!("{:?}", self.role), |it| it.name.to_string())
    }
}

impl<'a> Graph<'a> {
    pub fn add(&mut self, atom: Atom<'a>) -> AtomId {
        self.atoms.push(atom);
        AtomId(self.atoms.len() as u32 - 1)
    }

    pub fn ids(&self) -> impl Iterator<Item = AtomId> + use<> {
        (0..self.atoms.len() as u32).map(AtomId)
    }

    pub fn definition_of(&self, name: &str) -> Result<Place> {
        self.exports.get(name).copied().ok_or_else(|| Error::Undefined(name.to_owned()))
    }

    /// `None` if it is not in the graph.
    pub fn place_of(&self, target: Target) -> Option<Place> {
        match target {
            Target::Place(place) => Some(place),
            Target::Name(name) => self.exports.get(name).copied(),
        }
    }

    /// The atoms that the roots need, in the order in which they were added.
    pub fn reachable_from(
        &mut self,
        roots: impl IntoIterator<Item = AtomId>,
    ) -> Result<Vec<AtomId>> {
        let mut is_reached = vec![false; self.atoms.len()];
        let mut pending = Vec::from_iter(roots);
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut is_reached[id.index()], true) {
                if let Some(bytes) = self.encoded.get_mut(id.index()).and_then(Option::take) {
                    self[id] = postcard::from_bytes(bytes)?;
                }
                let places = self[id].references.iter().filter_map(|it| self.place_of(it.target));
                pending.extend(places.map(|place| place.atom));
                pending.extend(&self[id].companions);
            }
        }
        Ok(self.ids().filter(|id| is_reached[id.index()]).collect())
    }
}

impl<'a> Index<AtomId> for Graph<'a> {
    type Output = Atom<'a>;

    fn index(&self, id: AtomId) -> &Atom<'a> {
        &self.atoms[id.index()]
    }
}

impl IndexMut<AtomId> for Graph<'_> {
    fn index_mut(&mut self, id: AtomId) -> &mut Self::Output {
        &mut self.atoms[id.index()]
    }
}
