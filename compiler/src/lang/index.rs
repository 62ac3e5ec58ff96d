//! What each word of a program is, with each name tied to its declarations.

use std::borrow::Cow;

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use crate::source::{FileId, Sources, Span};

/// A name space. Labels have one in each file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NameKind {
    Register,
    Stack,
    Table,
    Immutable,
    Subroutine,
    Label,
}

impl NameKind {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Register => "register",
            Self::Stack => "stack",
            Self::Table => "table",
            Self::Immutable => "immutable",
            Self::Subroutine => "subroutine",
            Self::Label => "label",
        }
    }
}

/// A string in a meaning is the name of a [`Topic`](super::Topic), or one word of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Meaning {
    Comment,
    Text,
    Number,
    /// A word that the language gives a fixed meaning, such as `TRUE`.
    Constant,
    /// An operand that is neither a name nor a literal, or the sign before a name.
    Sigil,
    Instruction(&'static str),
    Operation {
        instruction: &'static str,
        name: &'static str,
    },
    /// An instruction that only a module, at run time, can give a meaning.
    AddedInstruction,
    BuiltInRegister(Option<&'static str>),
    /// The name of the built-in module that has this instruction.
    Module(&'static str),
    /// The name of a library or a Python module.
    File(FileId),
    Declaration(NameKind),
    Use(NameKind),
}

#[derive(Clone, Copy, Debug)]
pub struct Mark {
    pub span: Span,
    pub meaning: Meaning,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SymbolId(u32);
entity_impl!(SymbolId, "symbol");

/// All the places, in order, where one name stands for one thing. It may have no declaration.
pub struct Symbol {
    pub kind: NameKind,
    pub declarations: Vec<Span>,
    pub uses: Vec<Span>,
}

impl Symbol {
    pub fn spans(&self) -> impl Iterator<Item = Span> {
        self.declarations.iter().chain(&self.uses).copied()
    }
}

pub struct Index {
    /// In order. A word that names two things has two marks, and no others overlap.
    pub marks: Vec<(Mark, Option<SymbolId>)>,
    /// In order of first mention.
    pub symbols: PrimaryMap<SymbolId, Symbol>,
    /// The first and the last word of each subroutine, by the span of its name.
    pub extents: FxHashMap<Span, (Span, Span)>,
}

impl Index {
    pub fn new(mut marks: Vec<Mark>, ignores_case: bool, sources: &Sources) -> Self {
        marks.sort_by_key(|mark| mark.span);
        let (mut symbols, mut ids) = (PrimaryMap::new(), FxHashMap::default());
        let mut symbol_of = |Mark { span, meaning }| {
            let (Meaning::Declaration(kind) | Meaning::Use(kind)) = meaning else { return None };
            let scope = (kind == NameKind::Label).then_some(span.file);
            let new = || symbols.push(Symbol { kind, declarations: Vec::new(), uses: Vec::new() });
            let key = name_key(sources.text(span), ignores_case);
            let id = *ids.entry((kind, scope, key)).or_insert_with(new);
            let Symbol { declarations, uses, .. } = &mut symbols[id];
            if meaning == Meaning::Use(kind) { uses } else { declarations }.push(span);
            Some(id)
        };
        let marks = marks.into_iter().map(|mark| (mark, symbol_of(mark))).collect();
        Self { marks, symbols, extents: FxHashMap::default() }
    }

    pub fn marks_in(&self, file: FileId) -> &[(Mark, Option<SymbolId>)] {
        let start = self.marks.partition_point(|(mark, _)| mark.span.file < file);
        let end = self.marks.partition_point(|(mark, _)| mark.span.file <= file);
        &self.marks[start..end]
    }

    /// The word that a cursor is in, or else the one that it is just after.
    pub fn at(&self, cursor: Span) -> Option<(Mark, Option<SymbolId>)> {
        let (marks, offset) = (self.marks_in(cursor.file), cursor.range().start);
        let started = &marks[..marks.partition_point(|(it, _)| it.span.range().start <= offset)];
        let span = started.last()?.0.span;
        let first = started.iter().rev().take_while(|(mark, _)| mark.span == span).last()?;
        (offset <= span.range().end).then_some(*first)
    }
}

/// The same for all spellings of a name.
pub fn name_key(name: &str, ignores_case: bool) -> Cow<'_, str> {
    let may_fold = |byte: u8| byte.is_ascii_uppercase() || !byte.is_ascii();
    match ignores_case && name.bytes().any(may_fold) {
        true => name.to_lowercase().into(),
        false => name.into(),
    }
}
