//! The kinds and ranges of values, by abstract interpretation of the whole program.
//!
//! Variables have a [`Fact`] at each point. A function has one set of facts for all its callers,
//! and a stack one fact for all its items. Stack operations must have been expanded.

mod fact;
mod range;
mod routines;
mod solver;
mod state;

use cranelift_entity::{EntityRef, SecondaryMap};

pub use self::fact::Fact;
pub use self::range::Range;
pub use self::state::{State, decide_order};
use super::liveness::Liveness;
use crate::ir::{BlockId, FunctionId, Inst, Program, StackId};

pub struct Facts {
    pub liveness: Liveness,
    solution: Solution,
}

impl Facts {
    pub fn new(program: &Program) -> Self {
        let liveness = Liveness::new(program);
        Self { solution: solver::solve(program, &liveness), liveness }
    }

    /// Sets `state` to the start of a block. Says whether the block can be reached.
    pub fn enter(&self, state: &mut State, function: FunctionId, block: BlockId) -> bool {
        self.solution.load(&self.liveness, state, function, block)
    }

    /// Moves `state` past an instruction. Says whether the instruction can finish.
    pub fn step(&self, state: &mut State, inst: &Inst) -> bool {
        self.solution.step(state, inst)
    }

    /// The fact of an instruction's first result, from the state before it.
    pub fn result(&self, state: &State, inst: &Inst) -> Fact {
        state.result(inst, self.solution.items(inst.stack()))
    }

    pub fn items(&self, stack: StackId) -> Fact {
        self.solution.items(Some(stack))
    }
}

impl<'a> State<'a> {
    /// A state with room for the variables of any function.
    pub fn new(program: &Program, liveness: &'a Liveness) -> Self {
        let slots = &liveness.slots;
        let count = program.functions.values().map(|function| slots.count(function)).max();
        Self { slots, facts: vec![Fact::UNKNOWN; count.unwrap_or(0)] }
    }
}

/// The facts where several paths meet.
#[derive(Clone, Default)]
struct Snapshot {
    /// `None` until some path arrives.
    facts: Option<Vec<Fact>>,
    growths: u32,
}

struct Solution {
    /// The facts of the variables that are live into each block, in the order of their slots.
    entries: SecondaryMap<FunctionId, SecondaryMap<BlockId, Snapshot>>,
    /// The fact of each stack's items, or one for all if stacks are chosen at run time.
    items: Vec<Snapshot>,
}

impl Solution {
    fn empty(program: &Program) -> Self {
        let stacks = if program.has_dynamic_stacks() { 1 } else { program.stacks.len().max(1) };
        Self { entries: SecondaryMap::new(), items: vec![Snapshot::default(); stacks] }
    }

    fn item_index(&self, stack: Option<StackId>) -> usize {
        stack.filter(|_| self.items.len() > 1).map_or(0, StackId::index)
    }

    fn items(&self, stack: Option<StackId>) -> Fact {
        self.items[self.item_index(stack)].facts.as_ref().map_or(Fact::IMPOSSIBLE, |it| it[0])
    }

    fn step(&self, state: &mut State, inst: &Inst) -> bool {
        state.step(inst, self.items(inst.stack()))
    }

    fn load(&self, liveness: &Liveness, state: &mut State, id: FunctionId, block: BlockId) -> bool {
        let Some(facts) = &self.entries[id][block].facts else { return false };
        for (slot, &fact) in liveness.live_in(id, block).ones().zip(facts) {
            state.facts[slot] = fact;
        }
        true
    }
}
