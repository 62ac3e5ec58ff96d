//! Finds a name in every program that shares it.
//!
//! A name in a library belongs to each program that brings the library, and those may use it in
//! other libraries in turn. So the search spreads until it meets no new program.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::rc::Rc;

use super::View;
use crate::lang::index::{Symbol, SymbolId};
use crate::source::{Span, folders};
use crate::workspace::{Analysis, neighbours};

pub struct Mention {
    pub analysis: Rc<Analysis>,
    pub span: Span,
    pub declares: bool,
}

#[derive(Default)]
pub struct Mentions {
    /// Each analysis that has the name, with its symbol there. One may have it as two.
    pub symbols: Vec<(Rc<Analysis>, SymbolId)>,
    /// By the identity of the file, and the offset in it.
    pub places: BTreeMap<(PathBuf, usize), Mention>,
}

impl Mentions {
    pub fn of(view: &View, id: SymbolId) -> Self {
        let (mut found, symbol) = (Self::default(), &view.analysis.index().symbols[id]);
        found.add(&view.analysis, id);
        if !symbol.spans().any(|span| view.analysis.is_shared(span.file)) {
            return found;
        }
        let everything = everything_around(view);
        let is_namesake = |other: &Symbol| other.kind == symbol.kind;
        let mut candidates = Vec::from_iter(everything.iter().flat_map(|analysis| {
            let symbols = analysis.index().symbols.iter();
            symbols.filter(|(_, other)| is_namesake(other)).map(move |(id, _)| (analysis, id))
        }));
        // A library that was read alone gives way to the programs that bring it.
        let mut known = std::mem::take(&mut found);
        loop {
            let overlapping = candidates.extract_if(.., |&mut (it, id)| known.overlaps(it, id));
            let reached = Vec::from_iter(overlapping);
            if reached.is_empty() {
                break;
            }
            for (analysis, id) in reached {
                found.add(analysis, id);
                known.add(analysis, id);
            }
        }
        if found.symbols.is_empty() { known } else { found }
    }

    fn add(&mut self, analysis: &Rc<Analysis>, id: SymbolId) {
        self.symbols.push((analysis.clone(), id));
        let Symbol { declarations, uses, .. } = &analysis.index().symbols[id];
        for (spans, declares) in [(declarations, true), (uses, false)] {
            let mention = |&span| {
                (place(analysis, span), Mention { analysis: analysis.clone(), span, declares })
            };
            self.places.extend(spans.iter().map(mention));
        }
    }

    fn overlaps(&self, analysis: &Analysis, id: SymbolId) -> bool {
        analysis.index().symbols[id]
            .spans()
            .any(|it| self.places.contains_key(&place(analysis, it)))
    }
}

fn place(analysis: &Analysis, span: Span) -> (PathBuf, usize) {
    (analysis.identity(span.file).to_owned(), span.range().start)
}

/// The open files, and the files that may bring a library: those in the workspace's folders, and
/// those near the files of this program.
fn everything_around(view: &View) -> Vec<Rc<Analysis>> {
    let session = view.session;
    let mut workspace = session.scratch_workspace();
    let in_folders = session.client.folders.iter().flat_map(|it| folders::walk(it).flatten());
    let near = view.analysis.identities().flat_map(|it| neighbours(it));
    let mut roots = session.open_roots();
    roots.push(view.analysis.root.clone());
    roots.extend(workspace.possible_bringers(in_folders.chain(near)));
    workspace.cover(roots)
}
