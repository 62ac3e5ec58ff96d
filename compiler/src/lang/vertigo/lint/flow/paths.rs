//! Carries one node's state along its statements, to the nodes that come next.

use cranelift_entity::EntityRef;

use super::control::{Edges, abandons_loop};
use super::fact::Kinds;
use super::finding::{Finding, Problem};
use super::instructions::Step;
use super::solver::{Point, Solver, start_of};
use super::state::State;
use crate::lang::vertigo::program::{Instruction, RegisterId, Statement};

impl<'p> Solver<'p> {
    /// Runs the statements from one node to the next.
    pub(super) fn follow(&mut self, start: Point) {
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

    fn finish(&mut self, point: Point, state: &mut State<'p>) {
        self.note_current_stack(point, state);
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
