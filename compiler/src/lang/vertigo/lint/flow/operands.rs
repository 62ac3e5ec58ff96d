//! Reading operands and writing destinations.

use cranelift_entity::EntityRef;

use super::fact::{Fact, Kinds};
use super::finding::Problem;
use super::instructions::Step;
use super::table::Join;
use crate::analysis::range::Range;
use crate::lang::vertigo::program::{Destination, Instruction, Operand, RegisterId, StackId};

/// An operand that has been evaluated.
#[derive(Clone, Copy)]
pub struct Argument<'p> {
    pub fact: Fact<'p>,
    word: usize,
    /// The register that it was read from.
    register: Option<RegisterId>,
}

impl<'p> Step<'_, 'p> {
    pub(super) fn evaluate(&mut self, word: usize, operand: &'p Operand) -> Argument<'p> {
        self.word = Some(word);
        let mut register = None;
        let fact = match *operand {
            Operand::Literal(ref value) => Fact::literal(value),
            Operand::Register(id) => {
                register = Some(id);
                self.read(id)
            }
            Operand::RegisterOrWord(_) => Fact::ANY,
            Operand::Immutable(id) => {
                if self.state.immutable(id).kinds == Kinds::ABSENT {
                    self.fail(Problem::BeforeDeclaration("IM"));
                    self.state.set_immutable(id, Fact::UNKNOWN);
                }
                self.state.immutable(id).value()
            }
            Operand::Item(above) => self.item(above),
            Operand::Size { stack, register } => Fact::integer(self.size(stack, register)),
            Operand::Joined => {
                self.require_items(0);
                Fact::of(Kinds::TEXT)
            }
        };
        self.word = None;
        Argument { fact, word, register }
    }

    fn read(&mut self, id: RegisterId) -> Fact<'p> {
        self.require_declared(id);
        // `OPS` is how a program asks whether a register has a value yet.
        let is_test = matches!(self.statement.instruction, Instruction::Logic(..));
        let fact = self.state.register(id);
        if fact.kinds - Kinds::ABSENT == Kinds::UNSET && !is_test {
            self.note(Problem::Unset(id));
        }
        fact.value()
    }

    fn size(&mut self, stack: Option<StackId>, register: Option<RegisterId>) -> Range {
        match (stack, register) {
            (Some(id), None) => {
                self.require_created(id);
                self.state.stacks.get(id.index()).depth.range.at_least(0)
            }
            (None, Some(id)) => {
                let argument =
                    Argument { fact: self.read(id), word: self.word.unwrap_or(0), register };
                self.require(argument, Kinds::NUMBER | Kinds::TEXT, "a string or a number");
                Range::NATURAL
            }
            (Some(id), _) if self.state.stacks.get(id.index()).depth.kinds == Kinds::INTEGER => {
                self.size(stack, None)
            }
            _ => Range::NATURAL,
        }
    }

    pub(super) fn require_declared(&mut self, id: RegisterId) {
        if self.state.register(id).kinds == Kinds::ABSENT {
            self.fail(Problem::RegisterBeforeDeclaration(id));
            self.state.set_register(id, Fact::ANY);
        }
    }

    /// Requires an operand to be of one of `kinds`, which `wanted` puts in words.
    pub(super) fn require(&mut self, argument: Argument<'p>, kinds: Kinds, wanted: &'static str) {
        let Argument { fact, word, register } = argument;
        if fact.may_be(kinds) {
            return;
        }
        let unset = register.filter(|&id| self.state.register(id).may_be(Kinds::UNSET));
        self.word = Some(word);
        self.fail(match unset {
            Some(id) if fact.kinds == Kinds::NONE => Problem::Unset(id),
            _ => Problem::WrongType { found: fact.kinds, wanted },
        });
        self.word = None;
        if let Some(id) = register {
            self.state.set_register(id, Fact::ANY);
        }
    }

    pub(super) fn store(&mut self, destination: Destination, fact: Fact<'p>) {
        match destination {
            Destination::Register(id) => self.write(id, fact),
            Destination::Stack => self.push(fact),
        }
    }

    pub(super) fn write(&mut self, id: RegisterId, fact: Fact<'p>) {
        self.require_declared(id);
        self.state.set_register(id, fact);
    }
}
