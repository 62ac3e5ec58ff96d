//! Leads every reference straight to a place in the executable, adding the atoms that this takes.
//!
//! A *slot* is a word that holds an address. The loader fills those of the system's symbols before
//! the program starts. A *stub* jumps through a slot, so that a direct call can reach the system.

use std::collections::{BTreeMap, BTreeSet};
use std::mem;

use crate::Machine;
use crate::arch::Architecture;
use crate::error::{Error, Result};
use crate::graph::{Atom, AtomId, Graph, Label, Place, Reference, Role, Target, WORD};
use crate::rule::{Formula, Route, Rule};
use crate::system::{Kind, SystemSymbol};

pub struct Import {
    pub symbol: SystemSymbol,
    pub slot: Place,
}

/// Gives the imports, in the order of their libraries. The new atoms are added to `live`.
pub fn route(machine: &Machine, graph: &mut Graph, live: &mut Vec<AtomId>) -> Result<Vec<Import>> {
    let first_new = graph.atoms.len();
    let imports = add_import_slots(machine, graph, live)?;
    let mut router = Router {
        architecture: machine.architecture,
        imports: imports.iter().map(|import| (import.symbol.name, import)).collect(),
        slots: BTreeMap::new(),
        stubs: BTreeMap::new(),
    };
    for &id in &*live {
        let mut references = mem::take(&mut graph[id].references);
        for reference in &mut references {
            let place = router.destination(graph, reference);
            let place = place.filter(|_| can_be_loaded_anywhere(graph[id].role, reference.rule));
            let place =
                place.ok_or_else(|| Error::NotPositionIndependent { within: graph[id].name() })?;
            (reference.target, reference.rule.route) = (Target::Place(place), Route::Direct);
        }
        graph[id].references = references;
    }
    live.extend(graph.ids().skip(first_new));
    Ok(imports)
}

fn can_be_loaded_anywhere(role: Role, rule: Rule) -> bool {
    match role {
        Role::Debug(_) => true,
        Role::Pointers | Role::Data if rule == Rule::POINTER => true,
        _ => rule.formula != Formula::Absolute,
    }
}

/// One atom holds them all. An empty word ends each library's, as some loaders require.
fn add_import_slots(machine: &Machine, graph: &mut Graph, live: &[AtomId]) -> Result<Vec<Import>> {
    let mut names = BTreeSet::new();
    for reference in live.iter().flat_map(|&id| &graph[id].references) {
        if let Target::Name(name) = reference.target
            && !graph.exports.contains_key(name)
        {
            names.insert(name);
        }
    }
    let find = |name| machine.system.find(name).ok_or_else(|| Error::Undefined(name.to_owned()));
    let mut symbols = names.into_iter().map(find).collect::<Result<Vec<_>>>()?;
    symbols.sort_by_key(|symbol| (symbol.library, symbol.version));

    let table = graph.add(Atom::zeros(Role::Imports, WORD, 0));
    let mut imports = Vec::new();
    for library in symbols.chunk_by(|left, right| left.library == right.library) {
        for &symbol in library {
            imports.push(Import { symbol, slot: table.at(graph[table].size) });
            graph[table].size += WORD;
        }
        graph[table].size += WORD;
    }
    Ok(imports)
}

struct Router<'r> {
    architecture: &'static Architecture,
    imports: BTreeMap<&'static str, &'r Import>,
    /// The slot that holds each place of the executable's own.
    slots: BTreeMap<Place, AtomId>,
    /// The stub that jumps through each slot.
    stubs: BTreeMap<Place, AtomId>,
}

impl Router<'_> {
    /// `None` for a direct reference to the system's data, which is out of reach.
    fn destination(&mut self, graph: &mut Graph, reference: &Reference) -> Option<Place> {
        let atom = match (graph.place_of(reference.target), reference.rule.route) {
            (Some(place), Route::Direct) => return Some(place),
            (Some(place), Route::Slot) => {
                *self.slots.entry(place).or_insert_with(|| graph.add(slot_holding(place)))
            }
            (None, route) => {
                let Target::Name(name) = reference.target else { unreachable!("it has no place") };
                let import = self.imports[name];
                match (route, import.symbol.kind) {
                    (Route::Slot, _) => return Some(import.slot),
                    (Route::Direct, Kind::Data) => return None,
                    (Route::Direct, Kind::Function) => *self
                        .stubs
                        .entry(import.slot)
                        .or_insert_with(|| graph.add(stub_for(self.architecture, import))),
                }
            }
        };
        Some(atom.at(0))
    }
}

fn slot_holding<'a>(place: Place) -> Atom<'a> {
    let target = Target::Place(place);
    let references = vec![Reference { offset: 0, rule: Rule::POINTER, target, addend: 0 }];
    Atom { references, ..Atom::zeros(Role::Pointers, WORD, WORD) }
}

fn stub_for<'a>(architecture: &Architecture, import: &Import) -> Atom<'a> {
    let (bytes, target) = (architecture.stub, Target::Place(import.slot));
    let size = bytes.len() as u32;
    let references = architecture.stub_references.iter();
    Atom {
        bytes,
        references: references
            .map(|&(offset, rule, addend)| Reference { offset, rule, target, addend })
            .collect(),
        labels: vec![Label { name: format!("{}@plt", import.symbol.name).into(), offset: 0, size }],
        ..Atom::zeros(Role::Code, size.next_power_of_two(), size)
    }
}
