//! What fast code knows about each variable at one point.

use crate::ir::{Kinds, Repr, Var};

/// The form in which fast code has a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Boxed,
    Int,
    Float,
    /// A float that is a whole number from 0 up to [`WHOLE_LIMIT`], held as an integer. A language
    /// whose division always gives a float does much integer work in floats.
    Whole,
}

/// Every whole number up to here is exact as a float.
pub const WHOLE_LIMIT: i64 = 1 << 53;

impl Shape {
    pub fn of(repr: Repr) -> Self {
        match repr {
            Repr::Int => Self::Int,
            Repr::Float => Self::Float,
            Repr::Value => Self::Boxed,
        }
    }

    pub fn repr(self) -> Repr {
        match self {
            Self::Boxed => Repr::Value,
            Self::Int | Self::Whole => Repr::Int,
            Self::Float => Repr::Float,
        }
    }

    /// The shape of a value that is of these kinds.
    pub fn for_kinds(kinds: Kinds) -> Self {
        Repr::unboxed(kinds).map_or(Self::Boxed, Self::of)
    }

    /// The kind of an unboxed value.
    pub fn kind(self) -> Kinds {
        match self {
            Self::Boxed => Kinds::all(),
            Self::Int => Kinds::INT,
            Self::Float | Self::Whole => Kinds::FLOAT,
        }
    }

    /// The shape that both can be turned into without a test.
    fn common(self, other: Self) -> Self {
        match (self, other) {
            _ if self == other => self,
            (Self::Whole, Self::Float) | (Self::Float, Self::Whole) => Self::Float,
            _ => Self::Boxed,
        }
    }
}

/// Where a variable's value is: at home, in a local of the fast code, or in both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Home,
    Local,
    Both,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Holding {
    pub shape: Shape,
    pub place: Place,
}

impl Holding {
    /// How general code holds everything.
    pub const GENERAL: Self = Self { shape: Shape::Boxed, place: Place::Home };

    pub fn local(shape: Shape) -> Self {
        Self { shape, place: Place::Local }
    }

    /// What is left after letting go of a local that home agrees with.
    pub fn at_home(self) -> Self {
        Self {
            shape: if self.shape == Shape::Whole { Shape::Float } else { self.shape },
            place: Place::Home,
        }
    }

    fn common(self, other: Self, in_loop: bool) -> Self {
        let shape = self.shape.common(other.shape);
        let place = match (self.place, other.place) {
            // Outside loops, a value is stored once at most, but might be loaded for nothing.
            (Place::Home, _) | (_, Place::Home) if !in_loop => Place::Home,
            (Place::Local, _) | (_, Place::Local) => Place::Local,
            (Place::Both, Place::Both) if shape != Shape::Boxed => Place::Both,
            _ => Place::Home,
        };
        Self { shape, place }
    }
}

/// The variables that are not held as general code holds them, in order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Context(Vec<(Var, Holding)>);

impl Context {
    pub fn get(&self, var: Var) -> Holding {
        self.search(var).map_or(Holding::GENERAL, |index| self.0[index].1)
    }

    pub fn set(&mut self, var: Var, holding: Holding) {
        match (self.search(var), holding == Holding::GENERAL) {
            (Ok(index), true) => _ = self.0.remove(index),
            (Ok(index), false) => self.0[index].1 = holding,
            (Err(index), false) => self.0.insert(index, (var, holding)),
            (Err(_), true) => {}
        }
    }

    pub fn vars(&self) -> Vec<Var> {
        self.0.iter().map(|&(var, _)| var).collect()
    }

    pub fn retain(&mut self, keep: impl Fn(Var) -> bool) {
        self.0.retain(|&(var, _)| keep(var));
    }

    /// Each variable of either context with how both hold it. Those in both come twice.
    pub fn beside<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (Var, Holding, Holding)> {
        let own = self.0.iter().map(|&(var, holding)| (var, holding, other.get(var)));
        own.chain(other.0.iter().map(|&(var, holding)| (var, self.get(var), holding)))
    }

    /// The context that both can be turned into without a test.
    pub fn common(&self, other: &Self, in_loop: bool) -> Self {
        let mut common = Self::default();
        self.beside(other)
            .for_each(|(var, own, others)| common.set(var, own.common(others, in_loop)));
        common
    }

    fn search(&self, var: Var) -> Result<usize, usize> {
        self.0.binary_search_by_key(&var, |&(known, _)| known)
    }
}
