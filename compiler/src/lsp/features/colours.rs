//! Semantic tokens.

use lsp_types::{
    SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokens, SemanticTokensLegend,
    SemanticTokensParams, SemanticTokensRangeParams, SemanticTokensRangeResult,
    SemanticTokensResult,
};

use super::View;
use crate::lang::index::{Meaning, NameKind};
use crate::source::Span;

/// In the order of [`legend`].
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

/// A bit for each modifier, in the order of [`legend`].
const PLAIN: u32 = 0;
const DECLARATION: u32 = 1;
const READ_ONLY: u32 = 2;
const BUILT_IN: u32 = 4;

pub fn legend() -> SemanticTokensLegend {
    let types = [
        "comment",
        "string",
        "number",
        "keyword",
        "operator",
        "macro",
        "namespace",
        "enumMember",
        "variable",
        "type",
        "struct",
        "function",
        "label",
    ];
    let modifiers = ["declaration", "readonly", "defaultLibrary"];
    SemanticTokensLegend {
        token_types: types.map(SemanticTokenType::new).into(),
        token_modifiers: modifiers.map(SemanticTokenModifier::new).into(),
    }
}

pub fn all(view: &View, _: SemanticTokensParams) -> Option<SemanticTokensResult> {
    let whole = Span::new(view.file, 0..view.sources().file_text(view.file).len());
    Some(within(view, whole).into())
}

pub fn in_range(
    view: &View,
    params: SemanticTokensRangeParams,
) -> Option<SemanticTokensRangeResult> {
    Some(within(view, view.lines(params.range)).into())
}

/// Each token's place is counted from the one before, as the protocol gives it.
fn within(view: &View, lines: Span) -> SemanticTokens {
    let (sources, unit) = (view.sources(), view.session.client.unit);
    let marks = view.analysis.index().marks_in(view.file).iter().map(|(mark, _)| mark);
    let (mut data, mut previous_line, mut previous) = (Vec::new(), 1, None);
    for mark in marks.filter(|mark| lines.covers(mark.span)) {
        // A word that names two things takes the colour of the first.
        if previous == Some(mark.span) {
            continue;
        }
        let location = sources.location(mark.span);
        let on_same_line = previous.filter(|_| location.line == previous_line);
        let from = on_same_line.unwrap_or_else(|| sources.line_span(location));
        let (colour, modifiers) = colour_of(mark.meaning);
        data.push(SemanticToken {
            delta_line: location.line - previous_line,
            delta_start: unit.count(from.through(mark.span.start()), sources),
            length: unit.count(mark.span, sources),
            token_type: colour as u32,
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
