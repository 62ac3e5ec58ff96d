//! Finds one function's facts, by sweeping over it until those that loops carry have settled.
//!
//! A carried fact that keeps growing is *widened*, so that few sweeps are needed. One last sweep
//! then *narrows* it to what the loop really passes back (Cousot and Cousot, 1977).

use cranelift_entity::SecondaryMap;

use super::{Fact, FunctionFacts, Scope};
use crate::analysis::cfg::Cfg;
use crate::analysis::dominators::Dominators;
use crate::budgets;
use crate::ir::ssa::{Function, Inst, Operand, Value};
use crate::ir::{BlockId, Constants, Transfer};

/// What lies beyond a function. By default it may be anything.
pub trait Outside {
    fn param(&self, _index: usize) -> Option<Fact> {
        None
    }

    /// Sees an instruction with the facts of its operands, and gives those of its results.
    fn meet(&mut self, _inst: &Inst, _scope: &Scope) -> Option<Vec<Fact>> {
        None
    }

    fn returns(&mut self, _results: &[Operand], _scope: &Scope) {}
}

impl Outside for () {}

impl FunctionFacts {
    /// Assumes nothing about the rest of the program.
    pub fn new(function: &Function, cfg: &Cfg, tree: &Dominators, constants: &Constants) -> Self {
        solve(function, (cfg, tree), constants, &mut ())
    }
}

pub fn solve(
    function: &Function,
    (cfg, tree): (&Cfg, &Dominators),
    constants: &Constants,
    outside: &mut impl Outside,
) -> FunctionFacts {
    let scope = Scope::new(FunctionFacts::default(), cfg, tree);
    let (entering, returning, carried) = Default::default();
    let mut solver = Solver { function, cfg, tree, constants, scope, entering, returning, carried };
    let headers = cfg.order.iter().copied().filter(|&block| cfg.is_header(block));
    let params: Vec<_> = headers.clone().flat_map(|it| function.params_of(it)).copied().collect();
    for sweep in 0.. {
        let reached_more = solver.sweep(outside);
        if !solver.grow(&params, sweep) && !reached_more {
            break;
        }
        // In a chain of loops that is entered at its end, each sweep would reach only one more.
        if sweep == budgets::LAST_SWEEP.get() {
            solver.scope.facts.reached.extend(headers.clone());
            params.iter().for_each(|&it| solver.carried[it] = Fact::any(function.locals[it]));
        }
    }
    if params.iter().any(|&it| solver.carried[it].range != solver.returning[it].range) {
        solver.carried = solver.returning.clone();
        solver.sweep(outside);
    }
    solver.scope.facts
}

struct Solver<'a> {
    function: &'a Function,
    cfg: &'a Cfg,
    tree: &'a Dominators,
    constants: &'a Constants,
    scope: Scope<'a>,
    /// What this sweep has passed to each parameter, going forward and going back.
    entering: SecondaryMap<Value, Fact>,
    returning: SecondaryMap<Value, Fact>,
    /// What it assumes to be passed back.
    carried: SecondaryMap<Value, Fact>,
}

impl Solver<'_> {
    /// Says whether a block that has been skipped turns out to be reached.
    fn sweep(&mut self, outside: &mut impl Outside) -> bool {
        self.entering.clear();
        self.returning.clear();
        for (index, &param) in self.function.params.iter().enumerate() {
            self.entering[param] = self.typed(param, outside.param(index));
        }
        let mut reached_more = false;
        for &block in &self.tree.preorder {
            if self.scope.enter(self.function, block) && self.visit(block, outside) {
                reached_more |= self.leave(block, outside);
            }
        }
        self.scope.unwind(1);
        reached_more
    }

    /// Says whether the block's exit can be reached.
    fn visit(&mut self, block: BlockId, outside: &mut impl Outside) -> bool {
        for &param in self.function.params_of(block) {
            self.scope.define(param, self.entering[param].union(self.carried[param]));
        }
        self.function.blocks[block].insts.iter().all(|inst| {
            let foreign = outside.meet(inst, &self.scope);
            for (index, &result) in inst.results.iter().enumerate() {
                let fact = foreign.as_ref().map(|facts| facts[index]);
                let fact = fact.or_else(|| self.scope.evaluate(inst, self.constants));
                self.scope.define(result, self.typed(result, fact));
            }
            self.scope.pass(inst)
        })
    }

    fn leave(&mut self, block: BlockId, outside: &mut impl Outside) -> bool {
        let exit = &self.function.blocks[block].exit;
        self.scope.leave(block);
        if exit.transfer == Transfer::Return {
            outside.returns(&exit.args, &self.scope);
        }
        let Some(target) = exit.destination() else { return false };
        let retreats = self.cfg.retreats(block, target);
        for (&param, &arg) in self.function.blocks[target].params.iter().zip(&exit.args) {
            let fact = self.typed(param, Some(self.scope.fact(arg)));
            let facts = if retreats { &mut self.returning } else { &mut self.entering };
            facts[param] = facts[param].union(fact);
        }
        self.scope.facts.reached.insert(target) && retreats
    }

    fn typed(&self, value: Value, fact: Option<Fact>) -> Fact {
        let repr = self.function.locals[value];
        fact.map_or_else(|| Fact::any(repr), |it| it.narrowed(Fact::kinds_of(repr)))
    }

    /// Adds what loops have passed back to what they are assumed to. Says whether any was new.
    fn grow(&mut self, params: &[Value], sweep: usize) -> bool {
        let mut has_grown = false;
        for &param in params {
            let (assumed, returned) = (self.scope.fact(param), self.returning[param]);
            let (union, has_run) = (assumed.union(returned), !returned.is_impossible());
            if union == assumed {
                // A later sweep may find less entering, which must not undo this.
                self.carried[param] = self.carried[param].union(returned);
                continue;
            }
            has_grown |= has_run;
            self.carried[param] = if sweep >= budgets::SWEEPS.get() {
                Fact::any(self.function.locals[param])
            } else if sweep >= budgets::EXACT_GROWTHS.get() {
                assumed.widened(returned)
            } else {
                union
            };
        }
        has_grown
    }
}
