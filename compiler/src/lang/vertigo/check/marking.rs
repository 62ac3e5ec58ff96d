//! Marks what each word means, once every name is declared. Lines with errors are marked too.

use cranelift_entity::EntityRef;

use super::Checker;
use super::imports::{Imported, definer_of};
use super::names::is_digits;
use crate::lang::index::{Meaning, NameKind};
use crate::lang::reading::Marks;
use crate::lang::vertigo::instructions::REGISTERS;
use crate::lang::vertigo::program::RegisterId;
use crate::lang::vertigo::slots::{Slot, operation_named, slot};
use crate::lang::vertigo::syntax::{Line, Listing, Role, TokenKind};
use crate::source::Span;

impl Checker<'_> {
    pub(super) fn mark(&self, listing: &Listing) -> Marks {
        let mut marks = Marks::default();
        for token in listing.tokens.values().flatten() {
            if matches!(token.kind, TokenKind::Comment | TokenKind::Shebang) {
                marks.add(token.span, Meaning::Comment);
            }
        }
        for &(word, library) in &listing.libraries {
            marks.add(word, Meaning::File(library));
        }
        for line in &listing.lines {
            self.mark_line(line, &mut marks);
        }
        marks
    }

    fn mark_line(&self, line: &Line, marks: &mut Marks) {
        let (head, operands) = (line.head(), line.operands());
        let is_stack = || self.is_lone_library || self.names.stacks.get(self.text(head)).is_some();
        match line.role {
            _ if let Some(name) = line.mnemonic(self.sources) => {
                marks.add(head, Meaning::Instruction(name));
            }
            Role::Selection => marks.add(head, Meaning::Use(NameKind::Stack)),
            Role::Unknown if operands.is_empty() && is_stack() => {
                self.mark_name(head, Meaning::Use(NameKind::Stack), marks);
            }
            Role::Unknown if !line.faulty => marks.add(head, Meaning::AddedInstruction),
            _ => {}
        }
        let first = operands.first().map_or("", |&word| self.text(word));
        for (index, &word) in operands.iter().enumerate() {
            let slot = slot(line.role, first, index);
            let is_word_of = |words: &[&str]| words.iter().any(|it| it.eq_ignore_ascii_case(first));
            match slot {
                Some(Slot::Declares(kind)) => {
                    self.mark_name(word, Meaning::Declaration(kind), marks);
                }
                Some(Slot::Names(kind)) => self.mark_name(word, Meaning::Use(kind), marks),
                Some(Slot::Destination) if self.is_name(self.text(word)) => {
                    self.mark_name(word, Meaning::Use(NameKind::Register), marks);
                }
                Some(Slot::Operation) => {
                    let found = line.role.mnemonic().zip(operation_named(line.role, first));
                    if let Some((instruction, name)) = found {
                        marks.add(word, Meaning::Operation { instruction, name });
                    }
                }
                Some(Slot::Library) => {}
                Some(Slot::Module) => self.mark_module(word, marks),
                Some(Slot::OneOf(words)) if is_word_of(words) => marks.add(word, Meaning::Constant),
                Some(Slot::OneOf(_)) => {}
                Some(Slot::Destination | Slot::Value) | None => {
                    let is_certain = slot.is_some() && line.role.mnemonic().is_some();
                    self.mark_value(word, is_certain, marks);
                }
            }
        }
    }

    fn mark_module(&self, word: Span, marks: &mut Marks) {
        match self.imported.get(&word) {
            Some(Imported::BuiltIn(module)) => {
                marks.add(word, Meaning::Module(module.instruction()));
            }
            Some(&Imported::Python { file, .. }) => marks.add(word, Meaning::File(file)),
            None => {}
        }
    }

    /// `meaning` is a declaration or a use. The word may prove to be built in, or no name at all.
    fn mark_name(&self, word: Span, meaning: Meaning, marks: &mut Marks) {
        let (Meaning::Declaration(kind) | Meaning::Use(kind)) = meaning else { return };
        let name = self.text(word);
        let meaning = match kind {
            NameKind::Label if is_digits(name) => meaning,
            _ if !self.is_name(name) => return,
            NameKind::Register if let Some(topic) = self.built_in_register(name) => {
                Meaning::BuiltInRegister(Some(topic))
            }
            NameKind::Stack if self.dialect.built_in_stack == Some(name) => Meaning::Constant,
            NameKind::Immutable if self.is_constant(name) => Meaning::Constant,
            _ => meaning,
        };
        marks.add(word, meaning);
    }

    /// Unless it `is_certain` to be evaluated, a bare word is marked only if it is a declared name.
    fn mark_value(&self, word: Span, is_certain: bool, marks: &mut Marks) {
        let text = self.text(word);
        match text.as_bytes()[0] {
            b'"' => marks.add(word, Meaning::Text),
            b'#' | b'@' | b'&' => marks.add(word, Meaning::Sigil),
            b'+' | b'$' => self.mark_prefixed_name(word, marks),
            _ if self.literal(text).is_some() => {
                let is_word = text.starts_with(char::is_alphabetic);
                marks.add(word, if is_word { Meaning::Constant } else { Meaning::Number });
            }
            _ => {
                let kind =
                    self.names.kind_of_operand(word.file, text).or_else(|| match is_certain {
                        true => {
                            (!self.dialect.bare_words_are_strings).then_some(NameKind::Register)
                        }
                        false => self.names.kind_of_container(text),
                    });
                match kind {
                    Some(kind) => self.mark_name(word, Meaning::Use(kind), marks),
                    None if is_certain => marks.add(word, Meaning::Text),
                    None => {}
                }
            }
        }
    }

    fn mark_prefixed_name(&self, word: Span, marks: &mut Marks) {
        let (sigil, name) = word.split_at(1);
        marks.add(sigil, Meaning::Sigil);
        if self.text(sigil) == "+" {
            return self.mark_name(name, Meaning::Use(NameKind::Immutable), marks);
        }
        let is_register = self.names.is_register(self.text(name));
        if !is_register || self.names.stacks.get(self.text(name)).is_some() {
            self.mark_name(name, Meaning::Use(NameKind::Stack), marks);
        }
        if is_register {
            self.mark_name(name, Meaning::Use(NameKind::Register), marks);
        }
    }

    /// The name of its row in [`REGISTERS`].
    fn built_in_register(&self, name: &str) -> Option<&'static str> {
        let row = match self.names.registers.get(name) {
            _ if self.names.argument_index(name).is_some() => REGISTERS.last(),
            id => REGISTERS.get(id.filter(|&id| id <= RegisterId::LTM)?.index()),
        };
        row.map(|it| it.name)
    }

    /// Whether a built-in module defines this immutable.
    fn is_constant(&self, name: &str) -> bool {
        let key = self.names.immutables.key(name);
        let module = definer_of(name).filter(|it| self.built_in_imports.contains(it));
        module.is_some_and(|it| it.constants().any(|(constant, _)| constant == key))
    }
}
