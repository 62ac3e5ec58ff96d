//! Gathers every declared name before any use is resolved, since a use may come first.

use cranelift_entity::EntityRef;

use super::Checker;
use super::forms::is_reserved;
use super::names::{InnerLoop, Label, is_digits};
use super::outline::{Nesting, Outline};
use crate::diagnostic::{Diagnostic, ErrorClass, quoted};
use crate::lang::vertigo::instructions::Opcode;
use crate::lang::vertigo::program::SubroutineId;
use crate::lang::vertigo::syntax::Line;
use crate::source::Span;

/// The characters that start the operands that are neither names nor literals.
const SIGILS: [char; 5] = ['@', '&', '#', '$', '+'];

impl<'s> Checker<'s> {
    pub(super) fn declare_stacks(&mut self, lines: &[Line]) {
        for word in lines.iter().filter_map(|line| declared_by(line, Opcode::New)) {
            self.names.declare_stack(self.text(word));
        }
    }

    pub(super) fn declare_storage(&mut self, lines: &[Line]) {
        for line in lines {
            self.declare_table(line);
            if let Some(word) = declared_by(line, Opcode::Reg) {
                self.names.declare_register(self.text(word));
            } else if let Some(word) = declared_by(line, Opcode::Im) {
                // `IM +x` is refused, but says clearly enough what `+x` is.
                self.names.declare_immutable(self.text(word).trim_start_matches('+'));
            } else if let Some(word) = declared_by(line, Opcode::New) {
                // A mistyped `NEW` has only now been recognised.
                self.names.declare_stack(self.text(word));
            }
        }
    }

    pub(super) fn declare_subroutines_and_labels(&mut self, outlines: &[Outline<'_>]) {
        let mut labels = Vec::new();
        for (body, outline) in outlines.iter().enumerate() {
            if let Some(name) = outline.name() {
                self.declare_subroutine(name, SubroutineId::new(body - 1));
            }
            labels.extend(labels_of(body, outline));
        }
        // The main program's lines surround the subroutines', and the later label is the fault.
        labels.sort_by_key(|label| label.name);
        for label in labels {
            let first = self.names.declare_label(self.text(label.name), label);
            self.check_unique("label", label.name, first.name);
            if self.imports_python {
                let name = self.names.registers.key(self.text(label.name)).into_owned();
                self.python.labels.push((name, self.sources.location(label.name)));
            }
        }
    }

    fn declare_subroutine(&mut self, word: Span, id: SubroutineId) {
        if let Some(name) = self.name(word, "a subroutine") {
            let (_, first) = self.names.subroutines.declare(name, || (id, word));
            self.check_unique("subroutine", word, first);
        }
    }

    fn check_unique(&mut self, kind: &str, word: Span, first: Span) {
        if word == first {
            return;
        }
        let name = self.text(word);
        let help = format!("names ignore letter case in the `{}` dialect", self.dialect.name);
        let message = format!("the {kind} {} is defined twice", quoted(name));
        let error = Diagnostic::error(ErrorClass::Name, word, message)
            .label("defined again here")
            .related(first, "first defined here")
            .or_help((name != self.text(first)).then_some(help));
        self.diagnostics.report(error);
    }

    pub(super) fn is_name(&self, text: &str) -> bool {
        !text.is_empty() && !text.starts_with(SIGILS) && self.literal(text).is_none()
    }

    /// The text of a word that must be the name of `kind`.
    pub(super) fn name(&mut self, word: Span, kind: &str) -> Option<&'s str> {
        let text = self.text(word);
        if self.is_name(text) {
            return Some(text);
        }
        let help = match text.starts_with(SIGILS) {
            true => "a name does not start with `@`, `&`, `#`, `$` or `+`",
            false => "a name is not a number, a string, `TRUE`, `FALSE` or `NONE`",
        };
        let message = format!("{} cannot be the name of {kind}", quoted(text));
        self.refuse(Diagnostic::error(ErrorClass::Syntax, word, message).help(help))
    }

    pub(super) fn label_name(&mut self, word: Span) -> Option<&'s str> {
        let text = self.text(word);
        if is_digits(text) { Some(text) } else { self.name(word, "a label") }
    }

    pub(super) fn stack_name(&mut self, word: Span) -> Option<&'s str> {
        let name = self.name(word, "a stack")?;
        if is_reserved(name) {
            let message = format!("`{name}` is an instruction, and cannot be the name of a stack");
            let help = format!("`{}`, in lower case, can", name.to_ascii_lowercase());
            return self.refuse(Diagnostic::error(ErrorClass::Syntax, word, message).help(help));
        }
        Some(name)
    }
}

/// The name that a line declares, even if the rest of the line is wrong.
fn declared_by(line: &Line, opcode: Opcode) -> Option<Span> {
    line.operands().first().copied().filter(|_| line.opcode() == Some(opcode))
}

fn labels_of(body: usize, outline: &Outline<'_>) -> Vec<Label> {
    let mut nesting = Nesting::default();
    let mut labels = Vec::new();
    for (position, line) in outline.lines.iter().enumerate() {
        nesting.advance(position, &outline.loops);
        let Some(name) = declared_by(line, Opcode::Point) else { continue };
        let around = nesting.innermost().map(|id| &outline.loops[id]);
        let inner_loop = around.filter(|around| !around.outermost).map(|around| InnerLoop {
            keyword: outline.lines[around.start].head(),
            start: around.start,
            end: around.end,
        });
        labels.push(Label { name, line: line.location.line, body, position, inner_loop });
    }
    labels
}
