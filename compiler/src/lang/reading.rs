//! What a checker has understood of a program's text, whether or not the program has errors.

use super::index::{Index, Mark, Meaning, NameKind};
use crate::source::rewrite::LineChange;
use crate::source::{FileId, Location, Sources, Span};

pub trait Reading {
    fn comments(&self) -> Vec<Span>;

    fn index(&self, sources: &Sources) -> Index;

    /// The part of a word that ends at the cursor, and what may be written there.
    fn choices(&self, _cursor: Span, _: &Sources) -> Option<(Span, Vec<Choice>)> {
        None
    }

    /// What is known of the current stack after each line, in order.
    fn stack_hints(&self) -> Vec<(Location, String)> {
        Vec::new()
    }

    /// The words of a file that mean the same in capitals, and should be written so.
    fn mnemonics(&self, _: FileId, _: &Sources) -> Vec<Span> {
        Vec::new()
    }

    /// The lines of a file that its standard layout changes, with `capitals` in upper case.
    /// `None` if it has no such layout, or if that would be over the limit on size.
    fn lay_out(&self, _: FileId, _capitals: &[Span], _: &Sources) -> Option<Vec<LineChange>> {
        None
    }
}

/// What may be written at some place.
pub enum Choice {
    /// The last word of the name of each topic that is an instruction.
    Instructions,
    /// The same, of the operations of this instruction.
    Operations(&'static str),
    BuiltInRegisters,
    BuiltInModules,
    /// Each declared name of a kind, after a prefix.
    Names(NameKind, &'static str),
    Word(String),
    /// The files that have this extension and can be found from here, without it.
    Files(&'static str),
}

/// The meanings of a program's words, in any order. For a simple language this is the whole reading.
#[derive(Default)]
pub struct Marks(Vec<Mark>);

impl Marks {
    pub fn add(&mut self, span: Span, meaning: Meaning) {
        self.0.extend((!span.range().is_empty()).then_some(Mark { span, meaning }));
    }

    pub fn index_with(&self, ignores_case: bool, sources: &Sources) -> Index {
        Index::new(self.0.clone(), ignores_case, sources)
    }
}

impl Reading for Marks {
    fn comments(&self) -> Vec<Span> {
        self.0.iter().filter(|it| it.meaning == Meaning::Comment).map(|it| it.span).collect()
    }

    fn index(&self, sources: &Sources) -> Index {
        self.index_with(false, sources)
    }
}
