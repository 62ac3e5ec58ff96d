//! Where jumps and loops may go, and in what state.

use cranelift_entity::EntityRef;
use smallvec::SmallVec;
use vertigo_runtime::arithmetic::Operator;

use super::fact::{Fact, Kinds, Orders};
use super::finding::Problem;
use super::instructions::Step;
use super::state::State;
use crate::analysis::range::Range;
use crate::lang::vertigo::program::{Body, Instruction, Jump, JumpCondition, LoopId, RegisterId};

const CLI: RegisterId = RegisterId::CLI;
const LTM: RegisterId = RegisterId::LTM;

/// So many labels in a row are taken to go on until the `LOOP`.
const MOST_LABELS: usize = 16;

/// Each is the index of a statement in the same body, and the state on the way there.
pub type Edges<'p> = SmallVec<[(usize, State<'p>); 2]>;

impl<'p> Step<'_, 'p> {
    /// `None` for a statement that is neither a jump nor an end of a loop.
    pub fn branch(&mut self, body: &Body, index: usize) -> Option<Edges<'p>> {
        match self.statement.instruction {
            Instruction::Jump(jump) => Some(self.jump(jump, body, index)),
            Instruction::Loop(id) => Some(self.enter_loop(id, body)),
            Instruction::EndLoop(id) => {
                self.count_on();
                let goes_round = self.goes_round();
                Some(self.loop_edges(id, body, goes_round))
            }
            _ => None,
        }
    }

    fn jump(&mut self, jump: Jump, body: &Body, index: usize) -> Edges<'p> {
        let taken_on = match jump.condition {
            JumpCondition::Always => Orders::all(),
            JumpCondition::Equal => Orders::EQUAL,
            JumpCondition::NotEqual => !Orders::EQUAL,
            JumpCondition::Greater => Orders::GREATER,
            JumpCondition::Less => Orders::LESS,
        };
        if jump.condition != JumpCondition::Always && !self.state.may_have_compared() {
            self.note(Problem::NoComparison(jump.condition));
        }
        let mut edges = Edges::new();
        for (target, orders, left) in
            [(jump.target, taken_on, jump.leaves), (index + 1, !taken_on, None)]
        {
            let flags = self.state.flags() & orders;
            if flags.is_empty() {
                continue;
            }
            let mut state = self.state.clone();
            if flags != state.flags() {
                state.set_flags(flags);
            }
            if let Some(left) = left {
                leave_inner_loop(&mut state, left, body);
            }
            edges.push((target, state));
        }
        edges
    }

    fn enter_loop(&mut self, id: LoopId, body: &Body) -> Edges<'p> {
        if self.state.register(LTM).kinds == Kinds::NO_LIMIT {
            self.note(Problem::NoLimit(id));
        }
        match body.loops[id].outermost {
            true => self.count_on(),
            false => self.state.set_register(CLI, Fact::integer(Range::exactly(1))),
        }
        let has_pass =
            if self.program.dialect.loop_tests_first { self.goes_round() } else { Some(true) };
        self.loop_edges(id, body, has_pass)
    }

    fn loop_edges(&self, id: LoopId, body: &Body, has_pass: Option<bool>) -> Edges<'p> {
        let mut edges = Edges::new();
        if has_pass != Some(false) {
            edges.push((body.loops[id].start + 1, self.state.clone()));
        }
        if has_pass != Some(true) {
            let mut state = self.state.clone();
            if body.loops[id].outermost {
                state.set_register(CLI, Fact::integer(Range::exactly(0)));
                state.set_register(LTM, Fact::of(Kinds::NO_LIMIT));
            } else {
                leave_inner_loop(&mut state, id, body);
            }
            edges.push((body.loops[id].end + 1, state));
        }
        edges
    }

    fn count_on(&mut self) {
        let count = self.number_in(CLI).apply(Operator::Add, Fact::integer(Range::exactly(1)));
        self.state.set_register(CLI, Fact { kinds: count.kinds | Kinds::COUNTED, ..count });
    }

    fn goes_round(&mut self) -> Option<bool> {
        let limit = self.number_in(LTM);
        let orders = self.state.register(CLI).value().orders(limit);
        let within = Orders::LESS | Orders::EQUAL;
        let by_count = match within.contains(orders) {
            true => Some(true),
            false => (!within.intersects(orders)).then_some(false),
        };
        let at_zero = Some(!self.program.dialect.loop_tests_first);
        match limit.truth() {
            Some(true) => by_count,
            Some(false) => at_zero,
            None => by_count.filter(|_| by_count == at_zero),
        }
    }

    fn number_in(&mut self, id: RegisterId) -> Fact<'p> {
        let found = self.state.register(id).value();
        if !found.may_be(Kinds::NUMBER) {
            self.fail(Problem::WrongCounter(id, found.kinds));
            self.state.set_register(id, Fact::ANY);
        }
        self.unless_failed(found)
    }
}

fn leave_inner_loop(state: &mut State, id: LoopId, body: &Body) {
    if body.loops[id].parent.is_some() {
        state.set_register(CLI, Fact::of(Kinds::NUMBER | Kinds::COUNTED));
        state.set_register(LTM, Fact::ANY);
    } else {
        state.give_counters_back();
    }
}

/// Whether the main program's jump at `index` leaves an outermost loop for good. A jump to just
/// before the loop's own `LOOP` is a way to go on to the next pass.
pub fn abandons_loop(main: &Body, index: usize, jump: Jump) -> bool {
    let started = main.loops.values().as_slice().partition_point(|it| it.start < index);
    let Some(latest) = started.checked_sub(1).map(LoopId::new) else { return false };
    let ancestors = std::iter::successors(Some(latest), |&id| main.loops[id].parent);
    let around = &main.loops[ancestors.last().unwrap_or(latest)];
    let does_something = |index: usize| !main.statements[index].is_label();
    index < around.end
        && (jump.target > around.end
            || (jump.target..around.start).take(MOST_LABELS).any(does_something))
}
