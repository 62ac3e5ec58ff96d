//! Where each SSA value is defined.

use cranelift_entity::SecondaryMap;

use crate::ir::BlockId;
use crate::ir::ssa::{Function, Inst, Operand, Value};

pub struct Definitions {
    /// The block, and the index of the instruction unless the value is a parameter.
    places: SecondaryMap<Value, (BlockId, Option<u32>)>,
}

impl Definitions {
    pub fn new(function: &Function) -> Self {
        let mut places = SecondaryMap::with_capacity(function.locals.len());
        for (id, block) in &function.blocks {
            function.params_of(id).iter().for_each(|&param| places[param] = (id, None));
            for (index, inst) in (0..).zip(&block.insts) {
                inst.results.iter().for_each(|&result| places[result] = (id, Some(index)));
            }
        }
        Self { places }
    }

    pub fn block(&self, value: Value) -> BlockId {
        self.places[value].0
    }

    /// The instruction that gives the operand, unless that is a constant or a parameter.
    pub fn inst<'a>(&self, function: &'a Function, operand: Operand) -> Option<&'a Inst> {
        let (block, index) = self.places[operand.var()?];
        Some(&function.blocks[block].insts[index? as usize])
    }
}
