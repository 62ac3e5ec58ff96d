//! The instructions of the built-in modules, as their rows describe them.

use cranelift_entity::EntityRef;
use vertigo_runtime::modules::{Access, Role};

use super::fact::{Fact, Kinds};
use super::instructions::Step;
use super::operands::Argument;
use super::stacks::Stack;
use super::table::Join;
use crate::analysis::range::Range;
use crate::lang::vertigo::program::{Container, Invocation};

impl<'p> Step<'_, 'p> {
    pub(super) fn invoke(&mut self, invocation: &Invocation, arguments: &[Argument<'p>]) {
        let row = invocation.operation.row();
        let first_word = 2 + usize::from(row.has_result());
        for (word, (container, role)) in (first_word..).zip(invocation.containers_with_roles()) {
            let Container::Stack(id) = container else { continue };
            self.word = Some(word);
            self.require_created(id);
            self.word = None;
            if role != Role::Stack(Access::Reads) {
                let mut stack = Stack::UNKNOWN;
                stack.depth = Fact::integer(Range::NATURAL);
                self.state.stacks.set(id.index(), stack);
            }
        }
        let values = row.parameters.iter().filter_map(|parameter| match parameter.role {
            Role::Value { kinds, wanted } => Some((kinds_of(kinds), wanted)),
            _ => None,
        });
        for (&argument, (kinds, wanted)) in arguments.iter().zip(values) {
            self.require(argument, kinds, wanted);
        }
        if let Some(destination) = invocation.destination {
            self.store(destination, Fact::of(kinds_of(row.gives)));
        }
    }
}

fn kinds_of(tags: u8) -> Kinds {
    let kinds = Kinds::from_bits_truncate(tags.into());
    if kinds.intersects(Kinds::INTEGER) { kinds | Kinds::INTEGER } else { kinds }
}
