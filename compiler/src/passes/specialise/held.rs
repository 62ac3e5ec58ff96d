//! A dynamic value as machine operands.

use smallvec::SmallVec;
use vertigo_runtime::layout::tag;

use crate::analysis::shapes::{Form, Shape};
use crate::ir::ssa::Operand;
use crate::ir::{Const, Kinds, Repr};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Held {
    pub shape: Shape,
    /// A constant if the shape has one tag.
    pub tag: Operand,
    pub word: Operand,
    /// The upper word of a wide integer, and otherwise 0.
    pub high: Operand,
}

impl Held {
    pub fn new(shape: Shape, tag: Operand, word: Operand) -> Self {
        let tag = shape.tagged().single_tag().map_or(tag, Operand::from);
        Self { shape, tag, word, high: 0.into() }
    }

    pub fn int(word: Operand) -> Self {
        Self::new(Shape::INT, 0.into(), word)
    }

    pub fn float(word: Operand) -> Self {
        Self::new(Shape::FLOAT, 0.into(), word)
    }

    pub fn wide(low: Operand, high: Operand) -> Self {
        Self { high, ..Self::new(Shape::WIDE, 0.into(), low) }
    }

    pub fn constant(constant: Const) -> Self {
        let word = match constant {
            Const::None => Const::Int(0),
            Const::Bool(truth) => Const::Int(truth.into()),
            Const::Text(text) => Const::TextAddress(text),
            _ => constant,
        };
        Self::new(Shape::certain(constant.kind()), 0.into(), word.into())
    }

    /// Stands for a value in code that is never reached.
    pub fn placeholder(shape: Shape) -> Self {
        let word = if shape.form == Form::Float { 0.0.into() } else { 0.into() };
        Self::new(shape, i64::from(tag::NONE).into(), word)
    }

    /// Takes the words of [`types_of`] from `next`.
    pub fn from_words(shape: Shape, next: impl FnMut(Repr) -> Operand) -> Self {
        let mut words = types_of(shape).into_iter().map(next);
        let mut next =
            |is_there: bool| is_there.then(|| words.next()).flatten().unwrap_or(0.into());
        let (tag, word, high) = (next(has_tag(shape)), next(true), next(shape.form == Form::Wide));
        Self { high, ..Self::new(shape, tag, word) }
    }

    pub fn words(self) -> impl Iterator<Item = Operand> {
        let tag = has_tag(self.shape).then_some(self.tag);
        tag.into_iter().chain([self.word]).chain((self.form() == Form::Wide).then_some(self.high))
    }

    pub fn form(self) -> Form {
        self.shape.form
    }

    pub fn kinds(self) -> Kinds {
        self.shape.kinds
    }

    /// Whether it can have no other kinds than these.
    pub fn is(self, kinds: Kinds) -> bool {
        kinds.contains(self.shape.kinds)
    }

    /// Whether its words are not all of it, or more than a payload holds.
    pub fn is_large(self) -> bool {
        matches!(self.form(), Form::Wide | Form::Low)
    }

    /// The same value, once it is known to be of these kinds.
    pub fn narrowed(self, kinds: Kinds) -> Self {
        let shape = Shape { kinds: self.shape.kinds & kinds, ..self.shape };
        Self { high: self.high, ..Self::new(shape, self.tag, self.word) }
    }
}

fn has_tag(shape: Shape) -> bool {
    shape.tagged().single_tag().is_none()
}

/// The machine words in which a value of the shape crosses a jump or a call.
pub fn types_of(shape: Shape) -> SmallVec<[Repr; 3]> {
    let word = if shape.form == Form::Float { Repr::Float } else { Repr::Int };
    let (tag, high) = (has_tag(shape), shape.form == Form::Wide);
    [tag.then_some(Repr::Int), Some(word), high.then_some(Repr::Int)]
        .into_iter()
        .flatten()
        .collect()
}
