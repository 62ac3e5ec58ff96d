//! The kinds and ranges of SSA values, by abstract interpretation.
//!
//! Each value has one [`Fact`], which holds where it is defined. A [`Scope`] walks down the
//! dominator tree, and adds what the branches and checks on the way have shown.
//!
//! A function has one set of facts for all its callers. So has a global that lives in memory for
//! all its values, and a stack or a table for all that it holds.

mod containers;
mod fact;
mod function;
mod program;
mod relations;
mod scope;
#[cfg(test)]
mod tests;
mod transfer;

use cranelift_entity::{EntitySet, SecondaryMap};

pub use self::containers::Origin;
pub use self::fact::Fact;
pub use self::program::{Cell, Facts};
pub use self::scope::Scope;
use crate::ir::BlockId;
use crate::ir::ssa::{Function, Operand, Value};

/// The facts of one function.
#[derive(Clone, Default)]
pub struct FunctionFacts {
    values: SecondaryMap<Value, Fact>,
    /// The blocks that some path may lead to.
    reached: EntitySet<BlockId>,
}

impl FunctionFacts {
    /// Only what the types say.
    pub fn from_types(function: &Function) -> Self {
        let mut facts = Self::default();
        function.locals.iter().for_each(|(value, &repr)| facts.values[value] = Fact::any(repr));
        facts.reached.extend(function.blocks.keys());
        facts
    }

    pub fn of(&self, operand: impl Into<Operand>) -> Fact {
        match operand.into() {
            Operand::Const(constant) => Fact::constant(constant),
            Operand::Var(value) | Operand::Move(value) => self.values[value],
        }
    }
}
