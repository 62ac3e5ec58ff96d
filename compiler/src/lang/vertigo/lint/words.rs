//! The parts of a statement, and where each is in the text.

use smallvec::{SmallVec, smallvec};
use vertigo_runtime::Value;
use vertigo_runtime::modules::Operation;

use crate::lang::vertigo::program::{Destination, Instruction, Operand, RegisterId, Statement};
use crate::source::{Sources, Span};

#[derive(Default)]
struct Parts<'p> {
    destination: Option<Destination>,
    /// How many stacks and tables are named after that.
    names: usize,
    operands: SmallVec<[&'p Operand; 2]>,
    runs_python: bool,
}

impl<'p> Parts<'p> {
    /// There is no default, so that a new instruction cannot be overlooked.
    fn of(instruction: &'p Instruction) -> Self {
        let reads = |operands| Self { operands, ..Self::default() };
        let writes =
            |destination, operands| Self { destination: Some(destination), ..reads(operands) };
        match instruction {
            Instruction::Immutable(_, operand)
            | Instruction::Push(operand)
            | Instruction::Pick(operand)
            | Instruction::Raise(operand)
            | Instruction::Input(Some(operand))
            | Instruction::Interrupt(operand, None)
            | Instruction::SetInterruptPrinting(operand)
            | Instruction::Wait(operand) => reads(smallvec![operand]),
            Instruction::Compare(left, right) | Instruction::CompareStrings(left, right) => {
                reads(smallvec![left, right])
            }
            Instruction::Pop(id) => writes(Destination::Register(*id), smallvec![]),
            Instruction::Length(id, string) => {
                writes(Destination::Register(*id), smallvec![string])
            }
            Instruction::Concat(id, left, right) => {
                writes(Destination::Register(*id), smallvec![left, right])
            }
            Instruction::Math(_, destination, left, right) => {
                writes(*destination, smallvec![left, right])
            }
            Instruction::Logic(_, destination, operands) => {
                writes(*destination, operands.iter().collect())
            }
            Instruction::Operation(invocation) => Self {
                destination: invocation.destination,
                names: invocation.containers.len(),
                ..reads(invocation.operands.iter().collect())
            },
            Instruction::SetAdded { value: operand, .. }
            | Instruction::Interrupt(operand, Some(_)) => {
                Self { runs_python: true, ..reads(smallvec![operand]) }
            }
            Instruction::Import(_) | Instruction::Added { .. } => {
                Self { runs_python: true, ..Self::default() }
            }
            Instruction::Nothing
            | Instruction::Register(_)
            | Instruction::New(_)
            | Instruction::Select(_)
            | Instruction::Dup
            | Instruction::Drop
            | Instruction::Swap
            | Instruction::Rot
            | Instruction::ReverseRot
            | Instruction::Clear
            | Instruction::ImportBuiltIn(..)
            | Instruction::Jump(_)
            | Instruction::Loop(_)
            | Instruction::EndLoop(_)
            | Instruction::Call(_)
            | Instruction::Input(None)
            | Instruction::Step
            | Instruction::Dump(_)
            | Instruction::Faulty(_) => Self::default(),
        }
    }
}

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
        let operands = Parts::of(&self.instruction).operands;
        (self.words.len() - operands.len()..).zip(operands)
    }

    /// Whether the word of this index is where it writes.
    pub(super) fn is_destination(&self, word: usize) -> bool {
        let Parts { destination, names, operands, .. } = Parts::of(&self.instruction);
        destination.is_some() && word + 1 + names + operands.len() == self.words.len()
    }

    /// The register that it names as its destination.
    pub(super) fn written_register(&self) -> Option<RegisterId> {
        match Parts::of(&self.instruction).destination? {
            Destination::Register(id) => Some(id),
            Destination::Stack => None,
        }
    }

    pub(super) fn runs_python(&self) -> bool {
        Parts::of(&self.instruction).runs_python
    }

    pub(super) fn invokes(&self, operation: Operation) -> bool {
        matches!(&self.instruction, Instruction::Operation(it) if it.operation == operation)
    }

    pub(super) fn is_label(&self) -> bool {
        matches!(self.instruction, Instruction::Nothing)
            && self.words[0].eq_ignore_ascii_case("POINT")
    }

    /// The index of each word that reads an item of the stack, with the number after its `@`.
    /// A Python module's instruction has only words, so this goes by the text.
    pub(super) fn items(&self) -> impl Iterator<Item = (usize, u64)> {
        self.words.iter().enumerate().filter_map(|(word, text)| {
            let digits = text.strip_prefix('@').filter(|_| !self.is_destination(word))?;
            Some((word, if digits.is_empty() { 0 } else { digits.parse().ok()? }))
        })
    }

    /// Its operands that are labels, each of which has become the number of its line.
    pub(super) fn label_values(&self) -> impl Iterator<Item = i64> {
        self.operands().filter_map(|(word, operand)| {
            let (word, &Operand::Literal(Value::Int(line))) = (&self.words[word], operand) else {
                return None;
            };
            let is_truth = ["TRUE", "FALSE"].iter().any(|it| it.eq_ignore_ascii_case(word));
            (!is_truth && vertigo_runtime::parse_number(word).is_none()).then_some(line)
        })
    }

    /// The number of the interrupt that it raises, if that is written out as an integer.
    pub(super) fn interrupt_number(&self) -> Option<i64> {
        match self.instruction {
            Instruction::Interrupt(Operand::Literal(Value::Int(number)), _) => Some(number),
            _ => None,
        }
    }
}
