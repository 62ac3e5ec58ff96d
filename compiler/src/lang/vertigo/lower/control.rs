//! Jumps, loops and calls.

use vertigo_runtime::abi::Routine;

use super::{Lowering, function_of};
use crate::ir::{BlockId, Condition, IntOp, Kinds, Op, Operand, Orders, Repr, Var};
use crate::lang::vertigo::faults;
use crate::lang::vertigo::program::{
    Instruction, Jump, JumpCondition, LoopId, RegisterId, SubroutineId,
};

/// Variables for `CLI` and `LTM`.
pub type Counters = [Var; 2];

impl Lowering<'_> {
    /// Makes the blocks that are jumped to, and the variables that inner loops restore from.
    pub(super) fn prepare_control(&mut self) {
        let mut targets = Vec::new();
        for (id, it) in &self.body.loops {
            targets.extend([it.start + 1, it.end + 1]);
            if !self.body.loops[id].outermost && !self.passes.contains_key(&it.parent) {
                let saved = [(); 2].map(|()| self.code.function.add_local(Repr::Value));
                self.passes.insert(it.parent, saved);
            }
        }
        self.save_counters(None);

        let outermost: Vec<_> = self.body.loops.iter().filter(|(_, it)| it.outermost).collect();
        for (index, statement) in self.body.statements.iter().enumerate() {
            let Instruction::Jump(jump) = statement.instruction else { continue };
            targets.push(jump.target);
            // A jump into a loop begins no pass, so there may be nothing saved.
            let entered = outermost.get(outermost.partition_point(|(_, it)| it.end < jump.target));
            if let Some((id, it)) = entered.filter(|(_, it)| it.start < jump.target)
                && !(it.start..it.end).contains(&index)
                && let Some(&saved) = self.passes.get(&Some(*id))
            {
                saved.into_iter().for_each(|var| self.code.copy(var, 0));
            }
        }
        for target in targets {
            self.labels.entry(target).or_insert_with(|| self.code.new_block());
        }
    }

    pub(super) fn arrive_at(&mut self, index: usize) {
        self.index = index;
        if let Some(&block) = self.labels.get(&index) {
            self.code.fall_into(block);
        }
    }

    pub(super) fn jump(&mut self, jump: Jump) {
        self.log();
        let not_taken = self.code.new_block();
        let test = match jump.condition {
            JumpCondition::Always => None,
            JumpCondition::Equal => Some((Orders::EQUAL, true)),
            JumpCondition::NotEqual => Some((Orders::EQUAL, false)),
            JumpCondition::Greater => Some((Orders::GREATER, true)),
            JumpCondition::Less => Some((Orders::LESS, true)),
        };
        if let Some((orders, taken_if)) = test {
            let flags = [self.state.comparison.into()];
            self.code.leave_if(!taken_if, Condition::Outcome(orders), &flags, not_taken);
        }
        if let Some(left) = jump.leaves {
            self.restore_counters(left);
        }
        self.code.jump(self.labels[&jump.target]);
        self.code.block = not_taken;
    }

    pub(super) fn enter_loop(&mut self, id: LoopId) {
        if self.body.loops[id].outermost {
            self.count_on();
        } else {
            self.code.copy(self.counters()[0], 1);
        }
        if self.program.dialect.loop_tests_first {
            self.test_loop(id);
        } else {
            self.log();
            self.begin_pass(id);
        }
        self.code.block = self.code.new_block();
    }

    pub(super) fn repeat_loop(&mut self, id: LoopId) {
        self.count_on();
        self.test_loop(id);
        self.code.block = self.code.new_block();
    }

    fn count_on(&mut self) {
        let count = self.number_in(RegisterId::CLI);
        self.code.emit(Routine::Add, &[count, 1.into()], &[self.counters()[0]]);
    }

    /// Begins a pass or ends the loop.
    fn test_loop(&mut self, id: LoopId) {
        let (count, limit) = (self.counters()[0].into(), self.number_in(RegisterId::LTM));
        self.log();
        let (again, finished) = (self.code.new_block(), self.code.new_block());
        let mut leave_if = |when, orders, args: [Operand; 2], target| {
            let outcome = self.code.int(Routine::Compare, &args);
            self.code.leave_if(when, Condition::Outcome(orders), &[outcome], target);
        };
        if self.program.dialect.loop_tests_first {
            leave_if(false, Orders::AT_MOST, [count, limit], finished);
            leave_if(true, Orders::EQUAL, [limit, 0.into()], finished);
        } else {
            leave_if(true, Orders::AT_MOST, [count, limit], again);
            leave_if(false, Orders::EQUAL, [limit, 0.into()], finished);
        }
        self.code.fall_into(again);
        self.begin_pass(id);

        self.code.block = finished;
        if self.body.loops[id].outermost {
            self.counters().into_iter().for_each(|counter| self.code.copy(counter, 0));
        } else {
            self.restore_counters(id);
        }
        self.code.jump(self.block_after(self.body.loops[id].end));
    }

    fn begin_pass(&mut self, id: LoopId) {
        self.save_counters(Some(id));
        self.code.jump(self.block_after(self.body.loops[id].start));
    }

    fn block_after(&self, index: usize) -> BlockId {
        self.labels[&(index + 1)]
    }

    fn number_in(&mut self, id: RegisterId) -> Operand {
        let value = self.state.registers[id].into();
        let fault =
            self.fault(faults::loop_register_not_a_number(&self.program.registers[id].name));
        self.code.emit(Op::Check(Condition::Is(Kinds::NUMBER), fault), &[value, value], &[]);
        value
    }

    fn counters(&self) -> Counters {
        [RegisterId::CLI, RegisterId::LTM].map(|id| self.state.registers[id])
    }

    fn save_counters(&mut self, pass: Option<LoopId>) {
        if let Some(&saved) = self.passes.get(&pass) {
            saved.into_iter().zip(self.counters()).for_each(|(to, from)| self.code.copy(to, from));
        }
    }

    fn restore_counters(&mut self, inner: LoopId) {
        let saved = self.passes[&self.body.loops[inner].parent];
        self.counters().into_iter().zip(saved).for_each(|(to, from)| self.code.copy(to, from));
    }

    /// Calls are counted, rather than the native stack measured, so that the same call fails
    /// however the program is optimised.
    pub(super) fn begin_counting_calls(&mut self) {
        if self.survey.recurses {
            let calls_left = self.code.function.add_local(Repr::Int);
            match self.subroutine {
                Some(_) => self.code.function.params.push(calls_left),
                None => self.code.emit(Routine::CallLimit, &[], &[calls_left]),
            }
            self.calls_left = Some(calls_left.into());
        }
    }

    pub(super) fn call(&mut self, callee: SubroutineId) {
        let calls_left = self.calls_left.map(|calls_left| {
            let check = Op::Check(Condition::Int(Orders::GREATER), self.fault(faults::recursion()));
            self.code.emit(check, &[calls_left, 0.into()], &[]);
            self.code.compute(Repr::Int, IntOp::Subtract, &[calls_left, 1.into()])
        });
        let name = self.output.constants.intern(&self.program.subroutines[callee].name);
        self.output.sites.name_callee(self.code.site, name);
        self.code.call(function_of(callee), calls_left.as_slice(), &[]);
    }
}
