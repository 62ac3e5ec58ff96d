//! How fast code should hold each value: representation selection, by a guess at its kinds.
//!
//! Facts alone seldom give a machine type, since any sum may overflow and any input may be a float.
//! So this guesses that neither happens unless the program shows otherwise. A guess decides only
//! what code is made. That code tests it, so a wrong one costs time and cannot change a result.

mod demand;
mod flows;
mod guess;

use cranelift_entity::{EntitySet, SecondaryMap};

use self::flows::Guesses;
use super::facts::{Cell, Fact, Facts};
use crate::ir::ssa::{Program, Value};
use crate::ir::{FunctionId, Kinds};

/// What is in the registers that hold a value, besides its tag.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Form {
    /// Its payload, as in memory.
    #[default]
    Payload,
    /// A float. If the tag says that it is an integer, it is one that a float holds exactly.
    Float,
    /// An integer that a float holds exactly. If the tag says that it is a float, it is a whole one,
    /// and not -0. A language whose division always gives a float does much integer work in those.
    Whole,
    /// An integer of up to 128 bits, as two words. Its tag is that of a small one.
    Wide,
    /// The low 64 bits of an integer of any size, of which no more are read.
    Low,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Shape {
    pub form: Form,
    pub kinds: Kinds,
}

impl Shape {
    pub const INT: Self = Self::boxed(Kinds::INT);
    pub const FLOAT: Self = Self { form: Form::Float, kinds: Kinds::FLOAT };
    pub const WIDE: Self = Self { form: Form::Wide, kinds: Kinds::INT.union(Kinds::BIG) };
    pub const LOW: Self = Self { form: Form::Low, ..Self::WIDE };
    pub const NUMBER: Self = Self { form: Form::Float, kinds: Kinds::INT.union(Kinds::FLOAT) };

    pub const fn boxed(kinds: Kinds) -> Self {
        Self { form: Form::Payload, kinds }
    }

    /// One that holds every value of these kinds, with no test.
    pub fn certain(kinds: Kinds) -> Self {
        match kinds {
            Kinds::FLOAT => Self::FLOAT,
            // Code that cannot be reached still needs some shape.
            _ if kinds.is_empty() => Self::boxed(Kinds::all()),
            _ => Self::boxed(kinds),
        }
    }

    /// The kinds whose tags it can have.
    pub fn tagged(self) -> Kinds {
        match self.form {
            Form::Wide | Form::Low => (self.kinds - Kinds::BIG) | Kinds::INT,
            _ => self.kinds,
        }
    }

    /// The kinds for which it holds a reference.
    pub fn counted(self) -> Kinds {
        (self.kinds & Kinds::COUNTED).when(self.form == Form::Payload)
    }

    /// Whether every value of which `fact` is known has this shape.
    pub fn is_certain(self, fact: Fact) -> bool {
        self == Self::certain(fact.kinds)
    }
}

/// What to expect of a program. Fast code is made for the first, and some of it for the others too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Outlook {
    /// Integers fit in a word, and a number that comes from outside is an integer.
    #[default]
    Usual,
    /// Integers need two words.
    Wide,
    /// A number that comes from outside may be a float.
    Floats,
}

#[derive(Default)]
pub struct Shapes {
    pub functions: SecondaryMap<FunctionId, FunctionShapes>,
    guesses: Guesses,
}

#[derive(Clone, Default)]
pub struct FunctionShapes {
    pub values: SecondaryMap<Value, Shape>,
    /// The values that may be integers or floats, and are only ever combined with floats.
    as_floats: EntitySet<Value>,
}

impl Shapes {
    pub fn new(program: &Program, facts: &Facts, outlook: Outlook) -> Self {
        let mut shapes = Self { guesses: Guesses::new(program, facts, outlook), ..Self::default() };
        for (id, function) in &program.functions {
            let (own, facts) = (&mut shapes.functions[id], &facts.functions[id]);
            for value in function.locals.keys() {
                own.values[value] = shapes.guesses.of_value(id, value).shape(facts.of(value));
            }
            demand::apply(function, facts, own);
        }
        shapes
    }

    pub fn of_cell(&self, cell: Cell, facts: &Facts) -> Shape {
        self.guesses.of_cell(cell).shape(facts.of_cell(cell))
    }
}

impl FunctionShapes {
    /// The shape for a loop to take a value in, which was computed before the loop.
    pub fn on_entry(&self, value: Value) -> Shape {
        match self.values[value] {
            Shape::LOW => Shape::WIDE,
            Shape::INT if self.as_floats.contains(value) => Shape::NUMBER,
            shape => shape,
        }
    }
}
