//! Spreads guesses over the whole program, along a graph of how values flow.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use vertigo_runtime::abi::Routine;

use super::Outlook;
use super::guess::{self, Guess};
use crate::analysis::cfg::Cfg;
use crate::analysis::dominators::Dominators;
use crate::analysis::facts::{Cell, Fact, Facts, Origin, Scope};
use crate::ir::routines::{self, Class};
use crate::ir::ssa::{Function, Inst, Operand, Program, Value};
use crate::ir::{FunctionId, GlobalOp, IntOp, ItemOp, Kinds, Op, Repr, Transfer};

/// The graph has a node for each value, each cell and each constant.
#[derive(Default)]
pub struct Guesses {
    first_nodes: SecondaryMap<FunctionId, usize>,
    cells: FxHashMap<Cell, usize>,
    guesses: Vec<Guess>,
}

impl Guesses {
    pub fn new(program: &Program, facts: &Facts, outlook: Outlook) -> Self {
        let mut graph = Graph { facts, outlook, nodes: Vec::new(), numbering: Self::default() };
        for (id, function) in &program.functions {
            graph.numbering.first_nodes[id] = graph.nodes.len();
            let values = function.locals.keys();
            graph.nodes.extend(values.map(|value| Node::new(facts.functions[id].of(value))));
        }
        for (id, global) in program.globals.iter().filter(|(_, it)| it.is_pinned) {
            let node = graph.cell(Cell::Global(id));
            graph.nodes[node].guess =
                if global.repr == Repr::Int { Guess::INT } else { Guess::NONE };
        }
        program.functions.iter().for_each(|(id, function)| graph.add_function(id, function));
        graph.guess_inputs();
        if outlook == Outlook::Floats && program.constants.has_bridge {
            // A Python module may have put anything anywhere.
            let in_memory = graph.nodes.iter_mut().filter(|node| node.rule == Rule::Stored);
            in_memory.for_each(|node| node.guess |= Guess::foreign(outlook).within(node.fact));
        }
        graph.mark_sources(|it| &mut it.is_used_as_index, |it| it == Rule::Copy || it.is_ring());
        graph.mark_sources(|it| &mut it.is_used_as_float, |it| it == Rule::Copy || it.is_ring());
        graph.spread();
        Self { guesses: graph.nodes.iter().map(|it| it.guess).collect(), ..graph.numbering }
    }

    pub fn of_value(&self, function: FunctionId, value: Value) -> Guess {
        self.guesses[self.first_nodes[function] + value.index()]
    }

    pub fn of_cell(&self, cell: Cell) -> Guess {
        self.cells.get(&cell).map_or(Guess::empty(), |&node| self.guesses[node])
    }
}

struct Node {
    fact: Fact,
    guess: Guess,
    rule: Rule,
    /// The nodes that it is worked out from, and those that are worked out from it.
    sources: SmallVec<[u32; 2]>,
    readers: SmallVec<[u32; 2]>,
    is_used_as_number: bool,
    is_used_as_index: bool,
    is_used_as_float: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Rule {
    /// It is one of its sources.
    Copy,
    /// The same, by way of memory.
    Stored,
    Input,
    Routine {
        routine: Routine,
        is_exact: bool,
    },
}

impl Rule {
    fn is_ring(self) -> bool {
        matches!(self.class(), Some(Class::Ring(..)))
    }

    fn class(self) -> Option<Class> {
        match self {
            Self::Routine { routine, .. } => Some(routines::row(routine).class),
            _ => None,
        }
    }
}

impl Node {
    fn new(fact: Fact) -> Self {
        let (guess, sources, readers, is_used_as_number, is_used_as_index, is_used_as_float) =
            Default::default();
        Self {
            fact,
            guess,
            rule: Rule::Copy,
            sources,
            readers,
            is_used_as_number,
            is_used_as_index,
            is_used_as_float,
        }
    }
}

struct Graph<'a> {
    facts: &'a Facts,
    outlook: Outlook,
    nodes: Vec<Node>,
    numbering: Guesses,
}

impl Graph<'_> {
    fn cell(&mut self, cell: Cell) -> usize {
        *self.numbering.cells.entry(cell).or_insert_with(|| {
            let is_memory = !matches!(cell, Cell::Param(..) | Cell::Result(..));
            let rule = if is_memory { Rule::Stored } else { Rule::Copy };
            self.nodes.push(Node { rule, ..Node::new(self.facts.of_cell(cell)) });
            self.nodes.len() - 1
        })
    }

    fn node(&mut self, function: FunctionId, operand: impl Into<Operand>) -> usize {
        match operand.into() {
            Operand::Var(value) | Operand::Move(value) => {
                self.numbering.first_nodes[function] + value.index()
            }
            Operand::Const(constant) => self.fixed_node(Fact::constant(constant)),
        }
    }

    fn fixed_node(&mut self, fact: Fact) -> usize {
        self.nodes.push(Node { guess: Guess::of(fact.kinds), ..Node::new(fact) });
        self.nodes.len() - 1
    }

    fn link(&mut self, source: usize, reader: usize) {
        self.nodes[source].readers.push(reader as u32);
        self.nodes[reader].sources.push(source as u32);
    }

    fn write(&mut self, id: FunctionId, operand: Operand, cell: Cell) {
        let (source, reader) = (self.node(id, operand), self.cell(cell));
        self.link(source, reader);
    }

    fn read(&mut self, id: FunctionId, cell: Cell, value: Value) {
        let (source, reader) = (self.cell(cell), self.node(id, value));
        self.link(source, reader);
    }

    fn add_function(&mut self, id: FunctionId, function: &Function) {
        let exact = exact_quotients(function, self.facts, id);
        for (index, &param) in function.params.iter().enumerate() {
            self.read(id, Cell::Param(id, index), param);
        }
        for block in function.blocks.values() {
            block.insts.iter().for_each(|inst| self.add_inst(id, inst, &exact));
            for (index, &arg) in block.exit.args.iter().enumerate() {
                if let Some(target) = block.exit.destination() {
                    let param = function.blocks[target].params[index];
                    let (source, reader) = (self.node(id, arg), self.node(id, param));
                    self.link(source, reader);
                } else if block.exit.transfer == Transfer::Return {
                    self.write(id, arg, Cell::Result(id, index));
                }
            }
        }
    }

    fn add_inst(&mut self, id: FunctionId, inst: &Inst, exact: &EntitySet<Value>) {
        let (items, flows) = (self.facts.items(inst.stack()), self.facts.flows(inst));
        match (inst.op, inst.results.first().copied()) {
            _ if !flows.is_empty() => {
                flows.into_iter().for_each(|flow| self.add_flow(id, inst, flow));
            }
            (Op::Call(callee), _) => {
                for (index, &arg) in inst.args.iter().enumerate() {
                    self.write(id, arg, Cell::Param(callee, index));
                }
                for (index, &result) in inst.results.iter().enumerate() {
                    self.read(id, Cell::Result(callee, index), result);
                }
            }
            (Op::Item(ItemOp::Store), _) => self.write(id, inst.args[2], items),
            (Op::Item(ItemOp::Load | ItemOp::Take), Some(item)) => self.read(id, items, item),
            (Op::Global(GlobalOp::Store | GlobalOp::Put, global), _) => {
                self.write(id, inst.args[0], Cell::Global(global));
            }
            (Op::Global(_, global), Some(value)) => self.read(id, Cell::Global(global), value),
            (Op::Copy, Some(copy)) => {
                let (source, reader) = (self.node(id, inst.args[0]), self.node(id, copy));
                self.link(source, reader);
            }
            (Op::Runtime(routine), Some(result)) => {
                self.add_routine(id, routine, inst, exact.contains(result));
            }
            (_, Some(result)) => {
                let node = self.node(id, result);
                self.nodes[node].guess = Guess::INT;
            }
            (_, None) => {}
        }
    }

    fn add_flow(&mut self, id: FunctionId, inst: &Inst, (origin, cell): (Origin, Option<Cell>)) {
        let source = match origin {
            Origin::Operand(operand) => self.node(id, operand),
            Origin::Cell(cell) => self.cell(cell),
            Origin::Made(kinds) => self.fixed_node(Fact::of(kinds)),
        };
        let reader = match cell {
            Some(cell) => self.cell(cell),
            None => self.node(id, inst.results[0]),
        };
        self.link(source, reader);
    }

    fn add_routine(&mut self, id: FunctionId, routine: Routine, inst: &Inst, is_exact: bool) {
        let (row, result) = (routines::row(routine), self.node(id, inst.results[0]));
        if row.class == Class::Input {
            self.nodes[result].rule = Rule::Input;
            return;
        }
        self.nodes[result].rule = Rule::Routine { routine, is_exact };
        let may_be_text =
            |&arg: &Operand| self.facts.functions[id].of(arg).kinds.contains(Kinds::TEXT);
        let compares_numbers = row.class == Class::Compare && !inst.args.iter().all(may_be_text);
        let is_float = |&arg: &Operand| self.facts.functions[id].of(arg).is(Kinds::FLOAT);
        let needs_floats = matches!(row.class, Class::Sqrt | Class::Library)
            || matches!(row.class, Class::Ring(..) | Class::Divide)
                && inst.args.iter().any(is_float);
        for (index, &arg) in inst.args.iter().enumerate() {
            let (source, needs_number) =
                (self.node(id, arg), !row.accepts(index).contains(Kinds::TEXT));
            self.nodes[source].is_used_as_number |= needs_number || compares_numbers;
            self.nodes[source].is_used_as_index |=
                needs_number && matches!(row.class, Class::Index | Class::Position | Class::CodeAt);
            self.nodes[source].is_used_as_float |= needs_floats;
            self.link(source, result);
        }
    }

    /// Passes a mark from each node that has it to its sources, if its rule `passes` it on.
    fn mark_sources(&mut self, mark: fn(&mut Node) -> &mut bool, passes: fn(Rule) -> bool) {
        let mut pending = Vec::from_iter(0..self.nodes.len());
        while let Some(node) = pending.pop() {
            if *mark(&mut self.nodes[node]) && passes(self.nodes[node].rule) {
                let sources = self.nodes[node].sources.clone().into_iter().map(|it| it as usize);
                pending.extend(
                    sources.filter(|&it| !std::mem::replace(mark(&mut self.nodes[it]), true)),
                );
            }
        }
    }

    /// Input is likely to be an integer if the program does arithmetic on it.
    fn guess_inputs(&mut self) {
        self.mark_sources(
            |it| &mut it.is_used_as_number,
            |it| matches!(it, Rule::Copy | Rule::Stored),
        );
        for node in self.nodes.iter_mut().filter(|node| node.rule == Rule::Input) {
            let guess = if node.is_used_as_number {
                Guess::foreign(self.outlook)
            } else {
                Guess::of(node.fact.kinds)
            };
            node.guess = guess.within(node.fact);
        }
    }

    /// A guess only gains bits, so each node changes a few times at most.
    fn spread(&mut self) {
        let mut pending: Vec<_> = (0..self.nodes.len()).rev().collect();
        for node in 0..self.nodes.len() {
            self.update(node, Guess::empty());
        }
        while let Some(source) = pending.pop() {
            for index in 0..self.nodes[source].readers.len() {
                let reader = self.nodes[source].readers[index] as usize;
                if self.update(reader, self.nodes[source].guess) {
                    pending.push(reader);
                }
            }
        }
    }

    /// Takes in the new guess at one of the node's sources. Says whether its own has grown.
    fn update(&mut self, index: usize, source: Guess) -> bool {
        let node = &self.nodes[index];
        let more = match node.rule {
            Rule::Copy | Rule::Input => source,
            Rule::Stored => (node.guess | source).stored(),
            Rule::Routine { routine, is_exact } => {
                let operand = |source: Option<&u32>| {
                    let node = source.map(|&it| &self.nodes[it as usize]);
                    node.map(|it| (it.guess, it.fact)).unwrap_or_default()
                };
                let operands = [node.sources.first(), node.sources.last()].map(operand);
                let result = guess::result(routine, operands, is_exact);
                let may_overflow =
                    matches!(node.rule.class(), Some(Class::Ring(..) | Class::ShiftLeft));
                match (may_overflow, node.is_used_as_index, self.outlook) {
                    (true, true, _) => result.as_index(),
                    (true, false, Outlook::Wide) => result.widened(),
                    _ => result,
                }
            }
        };
        let more = if node.is_used_as_float && !node.is_used_as_index {
            more - Guess::STORED
        } else {
            more
        };
        let grown = node.guess | more.within(node.fact);
        std::mem::replace(&mut self.nodes[index].guess, grown) != grown
    }
}

/// The divisions whose remainder has been found to be 0, or taken off beforehand.
fn exact_quotients(function: &Function, facts: &Facts, id: FunctionId) -> EntitySet<Value> {
    let mut exact = EntitySet::new();
    let ops: FxHashSet<_> = function.insts().map(|inst| inst.op).collect();
    if ![Routine::Divide, Routine::Modulo].iter().all(|&it| ops.contains(&it.into())) {
        return exact;
    }
    let cfg = Cfg::new(function);
    let tree = Dominators::new(&cfg);
    let mut scope = Scope::new(facts.functions[id].clone(), &cfg, &tree);
    let mut remainders = FxHashMap::default();
    for &block in &tree.preorder {
        if !scope.enter(function, block) {
            continue;
        }
        for inst in &function.blocks[block].insts {
            scope.pass(inst);
            match inst.results.first().and_then(|&it| scope.definition(it.into())) {
                Some((Op::Runtime(Routine::Modulo), args)) => {
                    remainders.insert(args, Operand::from(inst.results[0]));
                }
                Some((Op::Runtime(Routine::Divide), args @ [dividend, divisor])) => {
                    let is_zero = |&it: &Operand| scope.range(it).single() == Some(0);
                    let is_taken_off = matches!(
                        scope.definition(dividend),
                        Some((Op::Exact(IntOp::Subtract) | Op::Runtime(Routine::Subtract), [x, y]))
                            if remainders.get(&[x, divisor]) == Some(&y)
                    );
                    if is_taken_off || remainders.get(&args).is_some_and(is_zero) {
                        exact.insert(inst.results[0]);
                    }
                }
                _ => {}
            }
        }
        scope.leave(block);
    }
    exact
}
