//! The live atoms gathered into sections. A format gives each section an address, and can then
//! have its bytes with every reference filled in.

use std::collections::BTreeMap;

use crate::arch::Architecture;
use crate::error::{Error, Result, small};
use crate::graph::{Atom, AtomId, Graph, Place, Reference, Role, Target};
use crate::route::Import;
use crate::rule::{Field, Rule};

pub struct Image<'a> {
    pub entry: Place,
    pub imports: Vec<Import>,
    /// The address at which the executable starts, if the loader does not move it.
    pub base: u64,
    architecture: &'static Architecture,
    graph: Graph<'a>,
    sections: BTreeMap<Role<'a>, Section>,
    /// Each live atom's address. Until its section is placed, that is its offset there.
    addresses: Vec<u64>,
}

#[derive(Default)]
pub struct Section {
    pub size: u32,
    pub alignment: u32,
    atoms: Vec<AtomId>,
}

/// A word that holds an address in the executable.
pub struct Pointer {
    pub address: u64,
    pub value: u64,
}

impl<'a> Image<'a> {
    /// The references of the `live` atoms must have been routed.
    pub fn new(
        architecture: &'static Architecture,
        graph: Graph<'a>,
        live: &[AtomId],
        entry: Place,
        imports: Vec<Import>,
    ) -> Result<Self> {
        let mut sections = BTreeMap::<_, Section>::new();
        let mut addresses = vec![0; graph.atoms.len()];
        for &id in live {
            let Atom { role, alignment, size, .. } = graph[id];
            let section = sections.entry(role).or_default();
            let offset = u64::from(section.size).next_multiple_of(alignment.into());
            section.size = small(offset + u64::from(size))?;
            section.alignment = section.alignment.max(alignment);
            section.atoms.push(id);
            addresses[id.index()] = offset;
        }
        small(sections.values().map(|it| u64::from(it.size)).sum::<u64>())?;
        Ok(Self { entry, imports, base: 0, architecture, graph, sections, addresses })
    }

    pub fn roles(&self) -> impl Iterator<Item = Role<'a>> {
        self.sections.keys().copied()
    }

    pub fn section(&self, role: Role<'a>) -> Option<&Section> {
        self.sections.get(&role)
    }

    /// Gives a section its address, once. One that is never placed starts at 0.
    pub fn place(&mut self, role: Role<'a>, address: u64) {
        for id in self.sections.get(&role).into_iter().flat_map(|it| &it.atoms) {
            self.addresses[id.index()] += address;
        }
    }

    pub fn address_of(&self, place: Place) -> u64 {
        self.addresses[place.atom.index()] + u64::from(place.offset)
    }

    /// The address that a reference stands for, with its addend.
    pub fn destination(&self, reference: &Reference) -> u64 {
        let Target::Place(place) = reference.target else { unreachable!("it has been routed") };
        self.address_of(place).wrapping_add_signed(reference.addend)
    }

    /// The atoms of a section, in order, with their addresses.
    pub fn atoms(&self, role: Role<'a>) -> impl Iterator<Item = (u64, &Atom<'a>)> {
        let ids = self.sections.get(&role).into_iter().flat_map(|it| &it.atoms);
        ids.map(|&id| (self.addresses[id.index()], &self.graph[id]))
    }

    /// The words that the loader must change if it moves the executable.
    pub fn pointers(&self) -> impl Iterator<Item = Pointer> {
        let atoms = [Role::Pointers, Role::Data].into_iter().flat_map(|role| self.atoms(role));
        atoms.flat_map(move |(start, atom)| {
            let pointers = atom.references.iter().filter(|it| it.rule == Rule::POINTER);
            pointers.map(move |it| Pointer {
                address: start + u64::from(it.offset),
                value: self.destination(it),
            })
        })
    }

    /// A section's finished bytes. Every section must have been placed.
    pub fn contents(&self, role: Role<'a>) -> Result<Vec<u8>> {
        let filler = if role == Role::Code { self.architecture.trap } else { 0 };
        let mut contents = Vec::with_capacity(self.section(role).map_or(0, |it| it.size as usize));
        let start = self.atoms(role).next().map_or(0, |(address, _)| address);
        for (address, atom) in self.atoms(role) {
            let offset = (address - start) as usize;
            contents.resize(offset, filler);
            contents.extend_from_slice(atom.bytes);
            contents.resize(offset + atom.size as usize, 0);
            for reference in &atom.references {
                let field = &mut contents[offset + reference.offset as usize..];
                self.fill(field, address + u64::from(reference.offset), reference)
                    .ok_or_else(|| Error::OutOfRange { within: atom.name() })?;
            }
        }
        Ok(contents)
    }

    /// `None` if the value does not fit.
    fn fill(&self, bytes: &mut [u8], address: u64, reference: &Reference) -> Option<()> {
        let Rule { formula, field, .. } = reference.rule;
        let value =
            formula.value(self.destination(reference) as i64, address as i64, self.base as i64);
        match field {
            Field::Word => *bytes.first_chunk_mut()? = value.to_le_bytes(),
            Field::Signed32 => *bytes.first_chunk_mut()? = i32::try_from(value).ok()?.to_le_bytes(),
            Field::Unsigned32 => {
                *bytes.first_chunk_mut()? = u32::try_from(value).ok()?.to_le_bytes();
            }
            Field::Instruction(kind) => {
                let bytes = bytes.first_chunk_mut()?;
                let instruction = u32::from_le_bytes(*bytes);
                *bytes =
                    (self.architecture.patch)(kind, instruction, address, value)?.to_le_bytes();
            }
        }
        Some(())
    }
}
