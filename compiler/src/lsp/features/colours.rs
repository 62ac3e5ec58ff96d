//! Semantic tokens.

use indexmap::IndexSet;
use lsp_types::{
    Range, SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokens,
    SemanticTokensLegend,
};

use super::View;
use crate::lang::index::{Meaning, NameKind};
use crate::lsp::client::Client;
use crate::source::Span;

/// In the order of [`TYPES`].
#[derive(Clone, Copy)]
enum Colour {
    Comment,
    String,
    Number,
    Keyword,
    Operator,
    Macro,
    Namespace,
    EnumMember,
    Variable,
    Type,
    Struct,
    Function,
    Label,
}

/// For each colour, its type of token and then those that may stand in for it.
const TYPES: [&[&str]; 13] = [
    &["comment"],
    &["string"],
    &["number"],
    &["keyword"],
    &["operator"],
    &["macro", "keyword"],
    &["namespace", "type"],
    &["enumMember", "variable"],
    &["variable"],
    &["type", "variable"],
    &["struct", "type", "variable"],
    &["function"],
    &["label", "property", "function"],
];

const MODIFIERS: [&str; 3] = ["declaration", "readonly", "defaultLibrary"];

/// A bit for each of [`MODIFIERS`].
const PLAIN: u32 = 0;
const DECLARATION: u32 = 1;
const READ_ONLY: u32 = 2;
const BUILT_IN: u32 = 4;

/// The types and the modifiers that one client knows.
pub struct Palette {
    types: IndexSet<&'static str>,
    /// For each colour, its index in `types`.
    by_colour: [Option<usize>; TYPES.len()],
    /// Each with its bit here.
    modifiers: Vec<(u32, &'static str)>,
}

impl Palette {
    pub fn of(client: &Client) -> Self {
        let mut types = IndexSet::new();
        let by_colour = TYPES.map(|choices| {
            let known = choices.iter().find(|it| client.knows_token_type(it))?;
            Some(types.insert_full(*known).0)
        });
        let modifiers = [DECLARATION, READ_ONLY, BUILT_IN].into_iter().zip(MODIFIERS);
        let modifiers = modifiers.filter(|(_, name)| client.knows_token_modifier(name)).collect();
        Self { types, by_colour, modifiers }
    }

    pub fn legend(&self) -> SemanticTokensLegend {
        let modifier = |&(_, name): &(_, _)| SemanticTokenModifier::new(name);
        SemanticTokensLegend {
            token_types: self.types.iter().copied().map(SemanticTokenType::new).collect(),
            token_modifiers: self.modifiers.iter().map(modifier).collect(),
        }
    }

    /// The index of the type and the bits of the modifiers, in the legend.
    fn token(&self, meaning: Meaning) -> Option<(u32, u32)> {
        let (colour, modifiers) = colour_of(meaning);
        let known = self.modifiers.iter().enumerate().filter(|(_, (bit, _))| modifiers & bit != 0);
        Some((self.by_colour[colour as usize]? as u32, known.map(|(index, _)| 1 << index).sum()))
    }
}

pub fn all(view: &View) -> SemanticTokens {
    within(view, Span::new(view.file, 0..view.sources().file_text(view.file).len()))
}

pub fn in_range(view: &View, range: Range) -> SemanticTokens {
    within(view, view.lines(range))
}

/// Each token's place is counted from the one before, as the protocol gives it.
fn within(view: &View, lines: Span) -> SemanticTokens {
    let (sources, unit) = (view.sources(), view.session.client.unit);
    let palette = Palette::of(&view.session.client);
    let marks = view.analysis.index().marks_in(view.file).iter().map(|(mark, _)| mark);
    let (mut data, mut previous_line, mut previous) = (Vec::new(), 1, None);
    for mark in marks.filter(|mark| lines.covers(mark.span)) {
        // A word that names two things takes the colour of the first.
        if previous == Some(mark.span) {
            continue;
        }
        let Some((token_type, modifiers)) = palette.token(mark.meaning) else { continue };
        let location = sources.location(mark.span);
        let on_same_line = previous.filter(|_| location.line == previous_line);
        let from = on_same_line.unwrap_or_else(|| sources.line_span(location));
        data.push(SemanticToken {
            delta_line: location.line - previous_line,
            delta_start: unit.count(from.through(mark.span.start()), sources),
            length: unit.count(mark.span, sources),
            token_type,
            token_modifiers_bitset: modifiers,
        });
        (previous_line, previous) = (location.line, Some(mark.span));
    }
    SemanticTokens { result_id: None, data }
}

fn colour_of(meaning: Meaning) -> (Colour, u32) {
    let of_name = |kind, modifiers| match kind {
        NameKind::Register => (Colour::Variable, modifiers),
        NameKind::Immutable => (Colour::Variable, modifiers | READ_ONLY),
        NameKind::Stack => (Colour::Type, modifiers),
        NameKind::Table => (Colour::Struct, modifiers),
        NameKind::Subroutine => (Colour::Function, modifiers),
        NameKind::Label => (Colour::Label, modifiers),
    };
    match meaning {
        Meaning::Comment => (Colour::Comment, PLAIN),
        Meaning::Text => (Colour::String, PLAIN),
        Meaning::Number => (Colour::Number, PLAIN),
        Meaning::Constant => (Colour::EnumMember, BUILT_IN),
        Meaning::Sigil => (Colour::Operator, PLAIN),
        Meaning::Instruction(_) | Meaning::Operation { .. } => (Colour::Keyword, PLAIN),
        Meaning::AddedInstruction => (Colour::Macro, PLAIN),
        Meaning::BuiltInRegister(_) => (Colour::Variable, BUILT_IN),
        Meaning::Module(_) => (Colour::Namespace, BUILT_IN),
        Meaning::File(_) => (Colour::Namespace, PLAIN),
        Meaning::Declaration(kind) => of_name(kind, DECLARATION),
        Meaning::Use(kind) => of_name(kind, PLAIN),
    }
}
