//! Keeps the state at each node, and visits the nodes until the states settle.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::finding::Finding;
use super::stacks::{Selection, Stack};
use super::state::State;
use crate::lang::vertigo::program::{Body, Instruction, Program, Statement};

/// The limit on the work, in which running a statement or merging a few cells counts 1.
/// Making a node counts more, which limits the memory too.
const WORK_PER_STATEMENT: usize = 30;
const LEAST_WORK: usize = 200_000;
const MOST_WORK: usize = 4_000_000;
const WORK_PER_NODE: usize = 16;
const CELLS_PER_UNIT_OF_WORK: usize = 8;

/// How many failures in a row on one path are forgiven.
const MOST_ROUNDS: usize = 50;

/// How often a state may grow before its ranges are widened.
const PATIENCE: u32 = 3;

/// Where a path is. The main program is the last body, so that a callee's turn comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point {
    pub body: usize,
    pub index: usize,
    /// Paths on which a jump has left a count in `CLI` are also followed apart from the others,
    /// since a program may tell them from the others by a flag that it set before the jump.
    pub after_break: bool,
}

pub struct Node<'p> {
    pub state: State<'p>,
    growths: u32,
    /// The `CALL` or, after a break, the jump that first led here.
    pub cause: Option<&'p Statement>,
}

pub struct Solver<'p> {
    pub program: &'p Program,
    pub bodies: Vec<&'p Body>,
    pub unknown: State<'p>,
    /// There is one at each branch's targets, after each call, and at each body's ends.
    pub nodes: FxHashMap<Point, Node<'p>>,
    pending: BTreeSet<Point>,
    /// For each body, the nodes that lead to a call of it.
    pub callers: Vec<BTreeSet<Point>>,
    pub jump_targets: Vec<Vec<bool>>,
    /// What the latest visit found at each statement.
    suspected: BTreeMap<Point, Finding<'p>>,
    /// The nodes whose paths ended in a failure.
    pub stopped: BTreeSet<Point>,
    pub reported: FxHashSet<Point>,
    /// If it is wanted, the selection and the current stack after each statement.
    pub current_stacks: Option<FxHashMap<Point, (Selection, Stack<'p>)>>,
    work_left: usize,
}

pub fn start_of(body: usize) -> Point {
    Point { body, index: 0, after_break: false }
}

impl<'p> Solver<'p> {
    pub fn new(program: &'p Program) -> Self {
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
            current_stacks: None,
            work_left: MOST_WORK
                .min(LEAST_WORK + WORK_PER_STATEMENT * program.statements().count()),
            bodies,
        }
    }

    pub fn run_to_end(&mut self) -> Vec<Finding<'p>> {
        let mut findings = Vec::new();
        self.reach(start_of(self.main()), State::initial(self.program), None);
        self.solve(&mut findings);
        // A subroutine that no path calls can still be wrong for every caller.
        for body in 0..self.main() {
            if !self.nodes.contains_key(&start_of(body)) {
                self.reach(start_of(body), self.unknown.clone(), None);
            }
        }
        self.solve(&mut findings);
        findings
    }

    /// Whether the states cover every run, up to its first failure that has not been forgiven.
    pub fn has_settled(&self) -> bool {
        self.work_left > 0
    }

    pub(super) fn main(&self) -> usize {
        self.bodies.len() - 1
    }

    fn solve(&mut self, findings: &mut Vec<Finding<'p>>) {
        for _ in 0..MOST_ROUNDS {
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

    pub(super) fn reach(&mut self, point: Point, state: State<'p>, cause: Option<&'p Statement>) {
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

    pub(super) fn suspect(&mut self, point: Point, finding: Option<Finding<'p>>) {
        match finding.filter(|_| !self.reported.contains(&point)) {
            Some(finding) => self.suspected.insert(point, finding),
            None => self.suspected.remove(&point),
        };
    }

    pub(super) fn spend(&mut self, work: usize) {
        self.work_left = self.work_left.saturating_sub(work);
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
