//! What a region's fast code should prepare for. Nothing here can make it wrong, only slow.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use vertigo_runtime::abi::Routine;

use super::dispatch::wants_numbers;
use super::regions::Region;
use crate::analysis::facts::{Fact, Facts, State};
use crate::analysis::loops::{LoopId, Loops};
use crate::budgets;
use crate::ir::{Block, Kinds, Op, Operand, Var};

#[derive(Default)]
struct Usage {
    weight: u64,
    live_steps: usize,
    /// The kinds that it is expected to have anywhere in the region.
    expected: Kinds,
    /// Whether it comes from the program's input and is combined with floats.
    meets_floats: bool,
    /// The loops that name it, each with whether it must be a number there.
    loops: BTreeMap<LoopId, bool>,
    resident: bool,
}

pub struct Guesses {
    usage: BTreeMap<Var, Usage>,
    /// The divisors of the region's remainders. A division by one of them is likely to be exact.
    moduli: FxHashSet<Operand>,
}

impl Guesses {
    pub fn new(region: &Region, facts: &Facts, state: &mut State) -> Self {
        let mut guesses = Self { usage: BTreeMap::new(), moduli: FxHashSet::default() };
        for &step in &region.steps {
            if facts.enter(state, region.id, step) {
                let around: Vec<_> = region.loops.around(step).collect();
                guesses.observe(region, &region.general.blocks[step], &around, facts, state);
            }
        }
        let liveness = &facts.liveness;
        for (&var, usage) in &mut guesses.usage {
            let is_live =
                |&&step: &&_| liveness.slots.is_in(liveness.live_in(region.id, step), var);
            usage.live_steps =
                region.steps.iter().filter(is_live).take(budgets::SHORT_LIFE.get() + 1).count();
            usage.resident = true;
        }
        let mut long_lived: Vec<_> = guesses
            .usage
            .values_mut()
            .filter(|it| it.live_steps > budgets::SHORT_LIFE.get())
            .collect();
        long_lived.sort_by_key(|usage| Reverse(usage.weight));
        let kept = (budgets::RESIDENT_STEPS.get() / region.steps.len())
            .min(budgets::MOST_RESIDENT.get())
            .max(budgets::LEAST_RESIDENT.get());
        long_lived.into_iter().skip(kept).for_each(|usage| usage.resident = false);
        guesses
    }

    fn observe(
        &mut self,
        region: &Region,
        step: &Block,
        around: &[LoopId],
        facts: &Facts,
        state: &State,
    ) {
        let numeric = wants_numbers(step);
        let has_floats =
            numeric && step.operands().any(|&arg| state.fact(arg).expected() == Kinds::FLOAT);
        let mut note = |var: Var, fact: Fact, is_operand: bool| {
            let usage = self.usage.entry(var).or_default();
            usage.weight += Loops::weight(around.len() as u32);
            usage.expected |= fact.expected();
            usage.meets_floats |= (region.expects_floats || is_operand && has_floats)
                && (fact.kinds - fact.likely).contains(Kinds::FLOAT);
            around
                .iter()
                .for_each(|&id| *usage.loops.entry(id).or_default() |= is_operand && numeric);
        };
        step.operands()
            .filter_map(|arg| arg.var())
            .for_each(|var| note(var, state.fact(var), true));
        step.exit.results.iter().for_each(|&var| note(var, Fact::IMPOSSIBLE, false));
        for inst in &step.insts {
            inst.results.iter().for_each(|&var| note(var, facts.result(state, inst), false));
        }
        let remainders = step.insts.iter().filter(|inst| inst.op == Op::Runtime(Routine::Modulo));
        self.moduli.extend(remainders.map(|inst| inst.args[1].unmoved()));
    }

    /// The kinds to prepare for in a variable of which `fact` is known.
    pub fn expected(&self, var: Var, fact: Fact) -> Kinds {
        let meets_floats = self.usage.get(&var).is_some_and(|usage| usage.meets_floats);
        fact.expected() | (fact.kinds & Kinds::FLOAT).when(meets_floats)
    }

    /// Whether knowing the variable's kind is worth another version of a step.
    pub fn varies(&self, var: Var) -> bool {
        self.usage.get(&var).is_some_and(|it| it.meets_floats || it.expected.iter().count() > 1)
    }

    /// Whether the variable may stay away from home between steps.
    pub fn is_resident(&self, var: Var) -> bool {
        self.usage.get(&var).is_none_or(|usage| usage.resident)
    }

    pub fn is_named_in(&self, id: LoopId, var: Var) -> bool {
        self.usage.get(&var).is_some_and(|usage| usage.loops.contains_key(&id))
    }

    /// The resident variables that a loop names, each with whether it must be a number there.
    pub fn named_in(&self, id: LoopId) -> impl Iterator<Item = (Var, bool)> {
        let resident = self.usage.iter().filter(|(_, usage)| usage.resident);
        resident.filter_map(move |(&var, usage)| Some((var, *usage.loops.get(&id)?)))
    }

    pub fn divides_exactly(&self, divisor: Operand) -> bool {
        self.moduli.contains(&divisor.unmoved())
    }
}
