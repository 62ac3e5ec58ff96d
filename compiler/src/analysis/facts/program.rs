//! Finds the facts of a whole program. Functions meet in *cells*: the parameters and results of
//! each function, the contents of each stack and table, and each global that lives in memory. A function is
//! solved again when a cell that it reads has grown.

use std::collections::BTreeSet;

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use super::function::{Outside, solve};
use super::{Fact, FunctionFacts, Origin, Scope};
use crate::analysis::cfg::Cfg;
use crate::analysis::dominators::Dominators;
use crate::budgets;
use crate::ir::ssa::{Inst, Operand, Program};
use crate::ir::{Const, FunctionId, GlobalId, GlobalOp, ItemOp, Op, Repr, StackId};

/// A callee is solved as soon as it is met, unless that many are being solved already.
const DEEPEST_CALLS: usize = 40;

pub struct Facts {
    pub functions: SecondaryMap<FunctionId, FunctionFacts>,
    /// `None` if nothing has been inferred.
    cells: Option<FxHashMap<Cell, Contents>>,
    merges_stacks: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cell {
    Param(FunctionId, usize),
    Result(FunctionId, usize),
    /// `None` stands for every stack, in a program that chooses them at run time.
    Items(Option<StackId>),
    /// A table is known by the global that points at it.
    Keys(GlobalId),
    Values(GlobalId),
    Global(GlobalId),
}

#[derive(Default)]
struct Contents {
    fact: Fact,
    growths: usize,
    readers: BTreeSet<FunctionId>,
}

impl Facts {
    /// Without optimisation, they are only what the types say.
    pub fn new(program: &Program) -> Self {
        let merges_stacks = program.has_dynamic_stacks();
        if !program.goals.optimises {
            let mut functions = SecondaryMap::new();
            for (id, function) in &program.functions {
                functions[id] = FunctionFacts::from_types(function);
            }
            return Self { functions, cells: None, merges_stacks };
        }
        let facts = Self { functions: SecondaryMap::new(), cells: None, merges_stacks };
        let graphs = program.functions.values().map(Cfg::new).map(|it| (Dominators::new(&it), it));
        let graphs = &graphs.collect();
        let (cells, stale, called, active) = Default::default();
        let mut solver = Solver { program, graphs, facts, cells, stale, called, active, round: 0 };
        solver.solve();
        Self { cells: Some(solver.cells), ..solver.facts }
    }

    /// The cell that holds a stack's items.
    pub fn items(&self, stack: Option<StackId>) -> Cell {
        Cell::Items(stack.filter(|_| !self.merges_stacks))
    }

    pub fn of_cell(&self, cell: Cell) -> Fact {
        let Some(cells) = &self.cells else { return Fact::any(Repr::Value) };
        cells.get(&cell).map_or(Fact::IMPOSSIBLE, |contents| contents.fact)
    }
}

struct Solver<'a> {
    program: &'a Program,
    graphs: &'a PrimaryMap<FunctionId, (Dominators, Cfg)>,
    facts: Facts,
    cells: FxHashMap<Cell, Contents>,
    /// The functions that must be solved again.
    stale: BTreeSet<FunctionId>,
    called: EntitySet<FunctionId>,
    /// Those that are being solved, the innermost last.
    active: Vec<FunctionId>,
    round: usize,
}

impl Solver<'_> {
    fn solve(&mut self) {
        for (id, global) in self.program.globals.iter() {
            let zero = Fact::constant(Const::zero(global.repr));
            let first = if global.is_shared { Fact::any(global.repr) } else { zero };
            if global.is_pinned || global.is_shared {
                self.write(Cell::Global(id), first);
            }
        }
        self.stale.insert(Program::ENTRY);
        // Arguments flow down a chain of calls and results up, so the rounds alternate.
        while !self.stale.is_empty() {
            let mut next = self.neighbour(None);
            while let Some(id) = next {
                self.solve_function(id);
                next = self.neighbour(Some(id));
            }
            self.round += 1;
        }
    }

    /// The next stale function in this round's direction.
    fn neighbour(&self, of: Option<FunctionId>) -> Option<FunctionId> {
        use std::ops::Bound::{Excluded, Unbounded};
        let bound = of.map_or(Unbounded, Excluded);
        match self.round % 2 {
            0 => self.stale.range((bound, Unbounded)).next().copied(),
            _ => self.stale.range((Unbounded, bound)).next_back().copied(),
        }
    }

    fn solve_function(&mut self, id: FunctionId) {
        let (program, (tree, cfg)) = (self.program, &self.graphs[id]);
        self.stale.remove(&id);
        self.active.push(id);
        let facts = solve(&program.functions[id], (cfg, tree), &program.constants, self);
        self.facts.functions[id] = facts;
        self.active.pop();
    }

    fn current(&self) -> FunctionId {
        *self.active.last().expect("a function is being solved")
    }

    fn read(&mut self, cell: Cell) -> Fact {
        let reader = self.current();
        let contents = self.cells.entry(cell).or_default();
        contents.readers.insert(reader);
        contents.fact
    }

    /// Says whether the cell has grown.
    fn write(&mut self, cell: Cell, fact: Fact) -> bool {
        let contents = self.cells.entry(cell).or_default();
        let union = contents.fact.union(fact);
        if union == contents.fact {
            return false;
        }
        contents.fact = if self.round >= budgets::SWEEPS.get() {
            Fact::any(Repr::Value)
        } else if contents.growths > budgets::EXACT_GROWTHS.get() {
            contents.fact.widened(fact)
        } else {
            union
        };
        contents.growths += 1;
        // Each of them will read it again.
        self.stale.extend(std::mem::take(&mut contents.readers));
        true
    }

    fn follow_flows(&mut self, inst: &Inst, scope: &Scope) -> Option<Vec<Fact>> {
        let mut result = None;
        for (origin, cell) in self.facts.flows(inst) {
            let fact = match origin {
                Origin::Operand(operand) => scope.fact(operand),
                Origin::Cell(cell) => self.read(cell),
                Origin::Made(kinds) => Fact::of(kinds),
            };
            match cell {
                Some(cell) => _ = self.write(cell, fact),
                None => result = Some(result.unwrap_or(Fact::IMPOSSIBLE).union(fact)),
            }
        }
        result.map(|fact| vec![fact])
    }

    fn call(&mut self, callee: FunctionId, inst: &Inst, scope: &Scope) -> Vec<Fact> {
        let mut is_new = self.called.insert(callee);
        for (index, &arg) in inst.args.iter().enumerate() {
            is_new |= self.write(Cell::Param(callee, index), scope.fact(arg));
        }
        if is_new {
            self.stale.insert(callee);
        }
        let can_solve = self.active.len() < DEEPEST_CALLS && !self.active.contains(&callee);
        if can_solve && is_new {
            self.solve_function(callee);
        }
        (0..inst.results.len()).map(|index| self.read(Cell::Result(callee, index))).collect()
    }
}

impl Outside for Solver<'_> {
    fn param(&self, index: usize) -> Option<Fact> {
        let contents = self.cells.get(&Cell::Param(self.current(), index));
        Some(contents.map_or(Fact::IMPOSSIBLE, |it| it.fact))
    }

    fn meet(&mut self, inst: &Inst, scope: &Scope) -> Option<Vec<Fact>> {
        let items = self.facts.items(inst.stack());
        let (cell, stored) = match inst.op {
            Op::Call(callee) => return Some(self.call(callee, inst, scope)),
            Op::Item(ItemOp::Load | ItemOp::Take) => return Some(vec![self.read(items)]),
            Op::Global(GlobalOp::Load | GlobalOp::Take, global) => {
                return Some(vec![self.read(Cell::Global(global))]);
            }
            Op::Global(_, global) => (Cell::Global(global), scope.fact(inst.args[0])),
            Op::Item(ItemOp::Store) => (items, scope.fact(inst.args[2])),
            Op::Item(ItemOp::Refresh) => (items, Fact::any(Repr::Value)),
            _ => return self.follow_flows(inst, scope),
        };
        self.write(cell, stored);
        None
    }

    fn returns(&mut self, results: &[Operand], scope: &Scope) {
        for (index, &result) in results.iter().enumerate() {
            self.write(Cell::Result(self.current(), index), scope.fact(result));
        }
    }
}
