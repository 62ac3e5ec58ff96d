//! Carries states along the program's paths until they settle.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::control::{Edges, abandons_loop};
use super::fact::Kinds;
use super::finding::{Finding, Problem};
use super::instructions::Step;
use super::state::State;
use crate::lang::vertigo::program::{Body, Instruction, Program, RegisterId, Statement};

/// The limit on the work, in which running a statement or merging a few cells counts 1.
/// Making a node counts more, which limits the memory too.
const WORK_PER_STATEMENT: usize = 30;
const LEAST_WORK: usize = 200_000;
const MOST_WORK: usize = 4_000_000;
const WORK_PER_NODE: usize = 16;
const CELLS_PER_UNIT_OF_WORK: usize = 8;

/// How often a state may grow before its ranges are widened.
const PATIENCE: u32 = 3;

/// Where a path is. The main program is the last body, so that a callee's turn comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Point {
    body: usize,
    index: usize,
    /// Paths on which a jump has left a count in `CLI` are also followed apart from the others,
    /// since a program may tell them from the others by a flag that it set before the jump.
    after_break: bool,
}

struct Node<'p> {
    state: State<'p>,
    growths: u32,
    /// The `CALL` or, after a break, the jump that first led here.
    cause: Option<&'p Statement>,
}

struct Solver<'p> {
    program: &'p Program,
    bodies: Vec<&'p Body>,
    unknown: State<'p>,
    /// There is one at each branch's targets, after each call, and at each body's ends.
    nodes: FxHashMap<Point, Node<'p>>,
    pending: BTreeSet<Point>,
    /// For each body, the nodes that lead to a call of it.
    callers: Vec<BTreeSet<Point>>,
    jump_targets: Vec<Vec<bool>>,
    /// What the latest visit found at each statement.
    suspected: BTreeMap<Point, Finding<'p>>,
    /// The nodes whose paths ended in a failure.
    stopped: BTreeSet<Point>,
    reported: FxHashSet<Point>,
    work_left: usize,
}

pub fn findings(program: &Program) -> Vec<Finding<'_>> {
    let mut solver = Solver::new(program);
    let mut findings = Vec::new();
    solver.reach(start_of(solver.main()), State::initial(program), None);
    solver.solve(&mut findings);
    // A subroutine that no path calls can still be wrong for every caller.
    for body in 0..solver.main() {
        if !solver.nodes.contains_key(&start_of(body)) {
            solver.reach(start_of(body), solver.unknown.clone(), None);
        }
    }
    solver.solve(&mut findings);
    findings
}

fn start_of(body: usize) -> Point {
    Point { body, index: 0, after_break: false }
}

impl<'p> Solver<'p> {
    fn new(program: &'p Program) -> Self {
        let bodies: Vec<_> = program.bodies().skip(1).chain([&program.main]).collect();
        Self {
            program,
            unknown: State::unknown(program),
            nodes: FxHashMap::default(),
            pending: BTreeSet::new(),
            callers: vec![BTreeSet::new(); bodies.len()],
            jump_targets: bodies.iter().map(|body| jump_targets(body)).collect(),
            suspected: BTreeMap::new(),
            stopped: BTreeSet::new(),
            reported: FxHashSet::default(),
            work_left: MOST_WORK
                .min(LEAST_WORK + WORK_PER_STATEMENT * program.statements().count()),
            bodies,
        }
    }

    fn main(&self) -> usize {
        self.bodies.len() - 1
    }

    fn solve(&mut self, findings: &mut Vec<Finding<'p>>) {
        while !self.pending.is_empty() {
            while let Some(point) = self.pending.pop_first() {
                if self.work_left == 0 {
                    return;
                }
                self.follow(point);
            }
            for (point, finding) in std::mem::take(&mut self.suspected) {
                self.reported.insert(point);
                findings.push(finding);
            }
            self.pending = std::mem::take(&mut self.stopped);
        }
    }

    fn reach(&mut self, point: Point, state: State<'p>, cause: Option<&'p Statement>) {
        let is_end = point.index == self.bodies[point.body].statements.len();
        let has_grown = match self.nodes.entry(point) {
            Entry::Vacant(entry) => {
                entry.insert(Node { state, growths: 0, cause });
                self.spend(WORK_PER_NODE);
                true
            }
            Entry::Occupied(entry) => {
                let node = entry.into_mut();
                let growth = node.state.join(&state, node.growths >= PATIENCE);
                node.growths += u32::from(growth.anywhere);
                self.spend(growth.cost / CELLS_PER_UNIT_OF_WORK);
                if is_end { growth.in_written } else { growth.anywhere }
            }
        };
        if has_grown && is_end {
            self.spend(self.callers[point.body].len());
            self.pending.extend(&self.callers[point.body]);
        } else if has_grown {
            self.pending.insert(point);
        }
    }

    fn spend(&mut self, work: usize) {
        self.work_left = self.work_left.saturating_sub(work);
    }

    /// Runs the statements from one node to the next.
    fn follow(&mut self, start: Point) {
        let (body, node) = (self.bodies[start.body], &self.nodes[&start]);
        let (mut state, cause) = (node.state.clone(), node.cause);
        for (index, statement) in body.statements.iter().enumerate().skip(start.index) {
            let point = Point { index, ..start };
            let Some(edges) = self.run(start, point, &mut state, cause) else { return };
            let edges = match (edges, &statement.instruction) {
                (Some(edges), _) => edges,
                (None, Instruction::Call(callee)) => {
                    let Some(state) = self.call(start, callee.index(), state, statement) else {
                        return;
                    };
                    Edges::from_iter([(index + 1, state)])
                }
                _ if self.jump_targets[start.body][index + 1] => {
                    Edges::from_iter([(index + 1, state)])
                }
                _ => {
                    self.finish(point, &mut state);
                    continue;
                }
            };
            return self.leave(point, edges, cause);
        }
    }

    /// Gives nothing if the path ends, and else a branch's edges.
    fn run(
        &mut self,
        start: Point,
        point: Point,
        state: &mut State<'p>,
        cause: Option<&'p Statement>,
    ) -> Option<Option<Edges<'p>>> {
        let body = self.bodies[point.body];
        let statement = &body.statements[point.index];
        self.spend(statement.words.len().div_ceil(5));
        let finding = |(problem, word)| Finding { body, statement, problem, word, cause };
        if point.after_break {
            let has_count = state.register(RegisterId::CLI).may_be(Kinds::COUNTED);
            match statement.instruction {
                Instruction::Loop(id) if has_count && body.loops[id].outermost => {
                    self.suspect(point, Some(finding((Problem::LateStart, None))));
                    return None;
                }
                Instruction::EndLoop(_) => return None,
                _ if !has_count => return None,
                _ => {}
            }
        }
        let mut step = Step::new(self.program, statement, state);
        let (goes_on, edges) = (step.run(), step.branch(body, point.index));
        let (problem, fails) = (step.problem, step.fails);
        if statement.runs_python() {
            *state = self.unknown.clone();
        }
        if !point.after_break {
            self.suspect(point, problem.map(finding));
        }
        if fails && !self.reported.contains(&point) {
            self.stopped.extend((!point.after_break).then_some(start));
            return None;
        }
        goes_on.then_some(edges)
    }

    fn suspect(&mut self, point: Point, finding: Option<Finding<'p>>) {
        match finding.filter(|_| !self.reported.contains(&point)) {
            Some(finding) => self.suspected.insert(point, finding),
            None => self.suspected.remove(&point),
        };
    }

    /// Gives the state after the call, once the subroutine is known to return.
    fn call(
        &mut self,
        caller: Point,
        callee: usize,
        mut state: State<'p>,
        statement: &'p Statement,
    ) -> Option<State<'p>> {
        self.callers[callee].insert(caller);
        let mut entry = state.clone();
        entry.begin_call();
        self.reach(start_of(callee), entry, Some(statement));
        let end = Point { index: self.bodies[callee].statements.len(), ..start_of(callee) };
        state.end_call(&self.nodes.get(&end)?.state);
        Some(state)
    }

    fn finish(&self, point: Point, state: &mut State<'p>) {
        if point.body == self.main() {
            let statement = &self.program.main.statements[point.index];
            Step::new(self.program, statement, state).finish_main_line();
        }
    }

    fn leave(&mut self, from: Point, edges: Edges<'p>, cause: Option<&'p Statement>) {
        let body = self.bodies[from.body];
        let statement = &body.statements[from.index];
        for (index, mut state) in edges {
            self.finish(from, &mut state);
            if let Instruction::Jump(jump) = statement.instruction
                && jump.target == index
                && from.body == self.main()
                && abandons_loop(body, from.index, jump)
            {
                self.reach(
                    Point { index, after_break: true, ..from },
                    state.clone(),
                    Some(statement),
                );
            }
            self.reach(Point { index, ..from }, state, cause);
        }
    }
}

/// Whether a path may come to each index other than from the statement before. The body's end
/// counts as such a place.
fn jump_targets(body: &Body) -> Vec<bool> {
    let mut targets = vec![false; body.statements.len() + 1];
    targets[body.statements.len()] = true;
    for statement in &body.statements {
        if let Instruction::Jump(jump) = statement.instruction {
            targets[jump.target] = true;
        }
    }
    targets
}
