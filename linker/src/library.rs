//! The runtime as a stored graph, with all done that does not depend on the program.

use std::collections::{BTreeMap, BTreeSet};

use object::read::archive::{ArchiveFile, ArchiveOffset};
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::graph::{Atom, AtomId, Graph, Place, Role, Target};
use crate::{Machine, read};

/// Each atom is encoded apart, since a program needs few and decoding all would be most of its link.
#[derive(Serialize, Deserialize)]
struct Stored<'a> {
    #[serde(borrow)]
    atoms: Vec<&'a [u8]>,
    #[serde(borrow)]
    exports: BTreeMap<&'a str, Place>,
}

pub fn prepare(
    machine: &Machine,
    runtime: &[u8],
    archive: &[u8],
    supplied: &[&str],
) -> Result<Vec<u8>> {
    let mut graph = Graph::default();
    read::add_object(machine.format, runtime, &mut graph)?;
    let interface = graph.exports.clone();
    let roots = || interface.values().map(|place| place.atom);
    let is_elsewhere = |name: &str| machine.system.find(name).is_some() || supplied.contains(&name);

    let members = ArchiveFile::parse(archive)?;
    let mut index = index_of(&members)?;
    loop {
        // An archive may have its own `sqrt` or `memcpy`, but the system's is the one to use.
        graph.exports.retain(|name, _| interface.contains_key(name) || !is_elsewhere(name));
        let live = graph.reachable_from(roots())?;
        let missing = undefined_names(&graph, &live).into_iter().find(|it| !is_elsewhere(it));
        let Some(name) = missing else {
            return store(compacted(&graph, &live, &interface));
        };
        let member = index.remove(name.as_bytes()).ok_or_else(|| Error::Undefined(name.into()))?;
        read::add_object(machine.format, members.member(member)?.data(archive)?, &mut graph)?;
    }
}

pub fn open(library: &[u8]) -> Result<Graph<'_>> {
    let Stored { atoms, exports } = postcard::from_bytes(library)?;
    let empty = vec![Atom::zeros(Role::Zeros, 1, 0); atoms.len()];
    Ok(Graph { atoms: empty, exports, encoded: atoms.into_iter().map(Some).collect() })
}

fn store(graph: Graph) -> Result<Vec<u8>> {
    let atoms = graph.atoms.iter().map(|atom| Ok(postcard::to_allocvec(atom)?));
    let atoms = atoms.collect::<Result<Vec<_>>>()?;
    let atoms = atoms.iter().map(Vec::as_slice).collect();
    Ok(postcard::to_allocvec(&Stored { atoms, exports: graph.exports })?)
}

/// The first member that defines each symbol.
fn index_of<'a>(archive: &ArchiveFile<'a>) -> Result<BTreeMap<&'a [u8], ArchiveOffset>> {
    let mut index = BTreeMap::new();
    for symbol in archive.symbols()?.into_iter().flatten() {
        let symbol = symbol?;
        index.entry(symbol.name()).or_insert(symbol.offset());
    }
    Ok(index)
}

fn undefined_names<'a>(graph: &Graph<'a>, live: &[AtomId]) -> BTreeSet<&'a str> {
    let references = live.iter().flat_map(|&id| &graph[id].references);
    references
        .filter_map(|reference| match reference.target {
            Target::Name(name) if !graph.exports.contains_key(name) => Some(name),
            _ => None,
        })
        .collect()
}

/// Only the live atoms, with their names resolved and their labels made readable.
fn compacted<'a>(
    graph: &Graph<'a>,
    live: &[AtomId],
    interface: &BTreeMap<&'a str, Place>,
) -> Graph<'a> {
    let renumbered = |id| AtomId(live.binary_search(&id).expect("a live atom needs it") as u32);
    let atoms = live.iter().map(|&id| {
        let mut atom = graph[id].clone();
        for reference in &mut atom.references {
            if let Some(place) = graph.place_of(reference.target) {
                reference.target = Target::Place(renumbered(place.atom).at(place.offset));
            }
        }
        atom.companions.iter_mut().for_each(|it| *it = renumbered(*it));
        for label in &mut atom.labels {
            label.name = format!("{:#}", rustc_demangle::demangle(&label.name)).into();
        }
        atom
    });
    let exports = interface.iter().map(|(&name, it)| (name, renumbered(it.atom).at(it.offset)));
    Graph { atoms: atoms.collect(), exports: exports.collect(), encoded: Vec::new() }
}
