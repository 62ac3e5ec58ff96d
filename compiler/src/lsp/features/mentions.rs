//! Finds a name in every program that shares it.
//!
//! A name in a library belongs to each program that brings the library, and those may use it in
//! other libraries in turn. So the search spreads until it meets no new program.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::View;
use crate::lang::index::{Symbol, SymbolId, name_key};
use crate::lsp::places::{FileName, Place};
use crate::lsp::positions::Unit;
use crate::source::{Span, folders};
use crate::workspace::{Analysis, Root, Workspace, neighbours};

pub struct Mention {
    pub place: Place,
    /// Where it is in the file's text.
    pub bytes: Range<usize>,
    pub declares: bool,
}

pub struct Mentions<T> {
    /// What was noted of the name's symbol in each program that has it. One may have it as two.
    pub symbols: Vec<T>,
    /// In order of file and offset.
    pub mentions: Vec<Mention>,
}

impl<T> Mentions<T> {
    /// No analysis is kept, so `note` takes whatever else is wanted of each.
    pub fn of(view: &View, id: SymbolId, note: impl Fn(&Analysis, SymbolId) -> T) -> Self {
        let (own, unit) = (&*view.analysis, view.session.client.unit);
        let symbol = &own.index().symbols[id];
        let mut namesakes =
            Namesakes { symbols: Vec::new(), links: Vec::new(), words: BTreeMap::new() };
        if symbol.spans().any(|span| own.is_shared(span.file)) {
            let name = name_of(symbol, own);
            let mut workspace = view.session.scratch_workspace();
            workspace.visit(everything_around(view, &workspace), |analysis| {
                for (id, other) in &analysis.index().symbols {
                    if other.kind == symbol.kind && name_of(other, analysis) == name {
                        namesakes.add(analysis, id, note(analysis, id), unit);
                    }
                }
            });
        }
        // A library that was read alone gives way to the programs that bring it.
        let mut seeds = Vec::from_iter(symbol.spans().filter_map(|it| namesakes.owner(own, it)));
        if seeds.is_empty() {
            seeds.push(namesakes.add(own, id, note(own, id), unit));
        }
        namesakes.connected_to(seeds)
    }
}

/// In small letters, since it may be shared with a program that ignores letter case.
fn name_of(symbol: &Symbol, analysis: &Analysis) -> Option<String> {
    Some(name_key(analysis.sources.text(symbol.spans().next()?), true).into_owned())
}

/// The symbols of many programs that are spelled alike. Those that share a word are one name.
struct Namesakes<T> {
    symbols: Vec<T>,
    /// For each symbol, enough of those with which it shares a word to connect them all.
    links: Vec<FxHashSet<usize>>,
    /// Each word with its *owner*, the first symbol that had it. By file's identity and offset.
    words: BTreeMap<PathBuf, BTreeMap<usize, (usize, Mention)>>,
}

impl<T> Namesakes<T> {
    /// Gives the symbol's index.
    fn add(&mut self, analysis: &Analysis, id: SymbolId, note: T, unit: Unit) -> usize {
        let index = self.symbols.len();
        self.symbols.push(note);
        self.links.push(FxHashSet::default());
        let Symbol { declarations, uses, .. } = &analysis.index().symbols[id];
        for (spans, declares) in [(declarations, true), (uses, false)] {
            for in_file in spans.chunk_by(|one, other| one.file == other.file) {
                let file = FileName::of(analysis, in_file[0].file);
                let words = self.words.entry(file.identity.clone()).or_default();
                for &span in in_file {
                    let (owner, _) = words.entry(span.range().start).or_insert_with(|| {
                        let range = unit.range(span, &analysis.sources);
                        let place = Place { file: Rc::clone(&file), range };
                        (index, Mention { place, bytes: span.range(), declares })
                    });
                    if self.links[index].insert(*owner) {
                        self.links[*owner].insert(index);
                    }
                }
            }
        }
        index
    }

    fn owner(&self, analysis: &Analysis, word: Span) -> Option<usize> {
        Some(self.words.get(analysis.identity(word.file))?.get(&word.range().start)?.0)
    }

    fn connected_to(self, mut pending: Vec<usize>) -> Mentions<T> {
        let mut is_reached = vec![false; self.symbols.len()];
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut is_reached[index], true) {
                pending.extend(&self.links[index]);
            }
        }
        let symbols = self.symbols.into_iter().enumerate();
        let words = self.words.into_values().flat_map(BTreeMap::into_values);
        Mentions {
            symbols: symbols.filter(|(index, _)| is_reached[*index]).map(|it| it.1).collect(),
            mentions: words.filter(|(owner, _)| is_reached[*owner]).map(|it| it.1).collect(),
        }
    }
}

/// The open files, and the files that may bring a library: those in the workspace's folders, and
/// those near the files of this program.
fn everything_around(view: &View, workspace: &Workspace) -> Vec<Root> {
    let session = view.session;
    let in_folders = session.client.folders.iter().flat_map(|it| folders::walk(it).flatten());
    let near = neighbours(view.analysis.identities());
    let mut roots = session.documents.roots();
    roots.push(view.analysis.root.clone());
    roots.extend(workspace.possible_bringers(in_folders.chain(near)));
    roots
}
