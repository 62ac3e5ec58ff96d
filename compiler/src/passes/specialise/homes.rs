//! The memory in which general code keeps values, and through which it meets fast code.
//!
//! A home is a global, which keeps frames small. Code that calls a function which may lead back to
//! it therefore holds its live values itself during the call.

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use super::Context;
use super::memory::Place;
use crate::analysis::facts::Fact;
use crate::analysis::shapes::Shape;
use crate::ir::ssa::Value;
use crate::ir::{FunctionId, Global, GlobalId, Repr};

pub struct Homes {
    globals: PrimaryMap<GlobalId, Global>,
    made: FxHashMap<(FunctionId, Resident), GlobalId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Resident {
    Value(Value),
    Result(usize),
}

impl Homes {
    pub fn new(globals: PrimaryMap<GlobalId, Global>) -> Self {
        Self { globals, made: FxHashMap::default() }
    }

    pub fn into_globals(self) -> PrimaryMap<GlobalId, Global> {
        self.globals
    }

    pub fn of_value(&mut self, context: &Context, id: FunctionId, value: Value) -> Place {
        self.home(context, id, Resident::Value(value), context.facts.functions[id].of(value))
    }

    pub fn of_result(&mut self, context: &Context, id: FunctionId, index: usize) -> Place {
        self.home(context, id, Resident::Result(index), context.result_fact(id, index))
    }

    /// A global of the program's own, which holds values of which `fact` is known.
    pub fn of_global(&self, global: GlobalId, fact: Fact) -> Place {
        let repr = self.globals[global].repr;
        let kinds = Shape::certain(fact.kinds).kinds & Fact::kinds_of(repr);
        Place::Global { global, kinds, has_tag: repr == Repr::Value }
    }

    /// A new word of memory, which starts as 0.
    pub fn add_word(&mut self, name: String) -> GlobalId {
        self.globals.push(Global::new(name, Repr::Int))
    }

    fn home(&mut self, context: &Context, id: FunctionId, resident: Resident, fact: Fact) -> Place {
        let kinds = Shape::certain(fact.kinds).kinds;
        let has_tag = kinds.single_tag().is_none();
        let global = *self.made.entry((id, resident)).or_insert_with(|| {
            let function = &context.program.functions[id].name;
            let name = match resident {
                Resident::Value(value) => format!("{function}.{value}"),
                Resident::Result(index) => format!("{function}.result{index}"),
            };
            self.globals.push(Global::new(name, if has_tag { Repr::Value } else { Repr::Int }))
        });
        Place::Global { global, kinds, has_tag }
    }
}
