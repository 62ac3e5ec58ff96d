//! What may be written at a place in a line.

use super::Reading;
use crate::lang::Choice;
use crate::lang::index::NameKind;
use crate::lang::vertigo::LANGUAGE;
use crate::lang::vertigo::instructions::{Form, module_of_instruction};
use crate::lang::vertigo::slots::{Slot, slot};
use crate::lang::vertigo::syntax::{Role, Token, TokenKind, string_contents};
use crate::lang::{allow, warnings};
use crate::source::{Sources, Span};

pub fn at(reading: &Reading, cursor: Span, sources: &Sources) -> Option<(Span, Vec<Choice>)> {
    let line = sources.line_span(sources.location(cursor));
    let tokens = &reading.listing.tokens[cursor.file];
    let before = |place: Span| tokens.partition_point(|token| token.span.start() < place);
    let on_line = &tokens[before(line.start())..before(cursor)];
    let phrase = on_line.rsplit(|token| token.kind == TokenKind::Colon).next()?;
    let (earlier, typed) = match phrase.split_last() {
        Some((last, earlier)) if last.span.covers(cursor) => (earlier, last.span.through(cursor)),
        _ => (phrase, cursor),
    };
    match phrase.last() {
        Some(&Token { kind: TokenKind::Comment, span }) => {
            let name = allow::name_being_typed(span.through(cursor), sources)?;
            let names = warnings::ALL
                .iter()
                .filter(|it| it.can_be_allowed)
                .map(|it| Choice::Word(it.name.to_owned()));
            return Some((name, names.collect()));
        }
        Some(&Token { kind: TokenKind::Shebang, .. }) => return None,
        _ if sources.text(typed).starts_with('"') => return None,
        _ => {}
    }
    let words = Vec::from_iter(earlier.iter().map(|token| sources.text(token.span)));
    let Some((head, operands)) = words.split_first() else {
        return Some((typed, vec![Choice::Instructions, Choice::Names(NameKind::Stack, "")]));
    };
    let role = Form::named(head).map(Role::Instruction);
    let role = role.or(module_of_instruction(head).map(Role::Module)).unwrap_or(Role::Unknown);
    let slot = slot(role, operands.first().unwrap_or(&""), operands.len())?;
    let is_after_open_string =
        operands.last().is_some_and(|it| it.starts_with('"') && string_contents(it).is_none());
    (!is_after_open_string).then(|| (typed, for_slot(slot, role)))
}

fn for_slot(slot: Slot, role: Role) -> Vec<Choice> {
    let words = |words: &[&str]| Vec::from_iter(words.iter().map(|&it| Choice::Word(it.into())));
    let registers = [Choice::Names(NameKind::Register, ""), Choice::BuiltInRegisters];
    match slot {
        // To create one again is the way to empty it.
        Slot::Declares(kind @ (NameKind::Stack | NameKind::Table)) => vec![Choice::Names(kind, "")],
        Slot::Declares(_) => Vec::new(),
        Slot::Names(NameKind::Register) => registers.into(),
        Slot::Names(kind) => vec![Choice::Names(kind, "")],
        Slot::Destination => registers.into_iter().chain(words(&["&"])).collect(),
        Slot::Value => (registers.into_iter())
            .chain([Choice::Names(NameKind::Immutable, "+"), Choice::Names(NameKind::Stack, "$")])
            .chain(words(&["@", "TRUE", "FALSE", "NONE"]))
            .collect(),
        Slot::Operation => Vec::from_iter(role.mnemonic().map(Choice::Operations)),
        Slot::Library => vec![Choice::Files(LANGUAGE.extension)],
        Slot::Module => vec![Choice::BuiltInModules, Choice::Files("py")],
        Slot::OneOf(choices) => words(choices),
    }
}
