//! Values that are to be replaced by other operands.

use cranelift_entity::SecondaryMap;

use crate::ir::ssa::{Operand, Value};

#[derive(Default)]
pub struct Substitution(SecondaryMap<Value, Option<Operand>>);

impl Substitution {
    pub fn replace(&mut self, value: Value, with: Operand) {
        self.0[value] = Some(with);
    }

    pub fn replaces(&self, value: Value) -> bool {
        self.0[value].is_some()
    }

    pub fn resolve(&self, mut operand: Operand) -> Operand {
        while let Some(next) = operand.var().and_then(|value| self.0[value]) {
            operand = next;
        }
        operand
    }

    pub fn apply<'a>(&self, operands: impl IntoIterator<Item = &'a mut Operand>) {
        operands.into_iter().for_each(|operand| *operand = self.resolve(*operand));
    }
}
