//! The parts of a statement, and where each is in the text.

use smallvec::{SmallVec, smallvec};
use vertigo_runtime::Value;

use crate::lang::vertigo::program::{Destination, Instruction, Operand, RegisterId, Statement};
use crate::source::{Sources, Span};

impl Statement {
    /// Where the word of this index is. The instruction's own is 0.
    pub(super) fn word_span(&self, index: usize, sources: &Sources) -> Span {
        let text = sources.text(self.span);
        let after = |from: usize, word: &String| {
            from + text[from..].find(word.as_str()).unwrap_or(0) + word.len()
        };
        let end = self.span.range().start + self.words[..=index].iter().fold(0, after);
        Span::new(self.span.file, end - self.words[index].len()..end)
    }

    /// What it evaluates, each with the index of its word. They are always the last words.
    pub(super) fn operands(&self) -> impl Iterator<Item = (usize, &Operand)> {
        let operands: SmallVec<[_; 2]> = match &self.instruction {
            Instruction::Immutable(_, operand)
            | Instruction::Push(operand)
            | Instruction::Pick(operand)
            | Instruction::Raise(operand)
            | Instruction::SetAdded { value: operand, .. }
            | Instruction::Length(_, operand)
            | Instruction::Input(Some(operand))
            | Instruction::Interrupt(operand, _)
            | Instruction::SetInterruptPrinting(operand)
            | Instruction::Wait(operand) => smallvec![operand],
            Instruction::Math(_, _, left, right)
            | Instruction::Concat(_, left, right)
            | Instruction::Compare(left, right)
            | Instruction::CompareStrings(left, right) => smallvec![left, right],
            Instruction::Logic(_, _, operands) | Instruction::Amath(_, _, operands) => {
                operands.iter().collect()
            }
            _ => SmallVec::new(),
        };
        (self.words.len() - operands.len()..).zip(operands)
    }

    pub(super) fn is_destination(&self, word: usize) -> bool {
        let calculates = matches!(
            self.instruction,
            Instruction::Math(..) | Instruction::Logic(..) | Instruction::Amath(..)
        );
        calculates && word == 2
    }

    /// The register that it names as its destination.
    pub(super) fn written_register(&self) -> Option<RegisterId> {
        match self.instruction {
            Instruction::Pop(id)
            | Instruction::Concat(id, ..)
            | Instruction::Length(id, _)
            | Instruction::Math(_, Destination::Register(id), ..)
            | Instruction::Logic(_, Destination::Register(id), _)
            | Instruction::Amath(_, Destination::Register(id), _) => Some(id),
            _ => None,
        }
    }

    pub(super) fn runs_python(&self) -> bool {
        matches!(
            self.instruction,
            Instruction::Import(_)
                | Instruction::Added { .. }
                | Instruction::SetAdded { .. }
                | Instruction::Interrupt(_, Some(_))
        )
    }

    pub(super) fn is_label(&self) -> bool {
        matches!(self.instruction, Instruction::Nothing)
            && self.words[0].eq_ignore_ascii_case("POINT")
    }

    /// The number of the interrupt that it raises, if that is written out as an integer.
    pub(super) fn interrupt_number(&self) -> Option<i64> {
        match self.instruction {
            Instruction::Interrupt(Operand::Literal(Value::Int(number)), _) => Some(number),
            _ => None,
        }
    }
}
