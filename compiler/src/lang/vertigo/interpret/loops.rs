//! `LOOP` and `ENDLOOP`, and how inner loops give `CLI` and `LTM` back.

use std::cmp::Ordering;

use cranelift_entity::SecondaryMap;
use vertigo_runtime::arithmetic::Operator;
use vertigo_runtime::compare::compare;
use vertigo_runtime::{Result, Value};

use super::{Flow, Machine, raise_about};
use crate::lang::vertigo::faults;
use crate::lang::vertigo::program::{Body, LoopId, RegisterId};

/// The values of `CLI` and `LTM` at some moment.
#[derive(Clone)]
struct Counters([Option<Value>; 2]);

impl Default for Counters {
    fn default() -> Self {
        Self([Some(Value::Int(0)), Some(Value::Int(0))])
    }
}

/// The counters as they were when each pass and call began.
#[derive(Default)]
pub struct Passes {
    /// These outlast the loop, since a jump may come back into it.
    outermost: SecondaryMap<LoopId, Counters>,
    /// The inner loops that are running and, as `None`, the calls, innermost last.
    open: Vec<(Option<LoopId>, Counters)>,
}

impl Machine<'_> {
    pub(super) fn begin_call(&mut self) {
        self.passes.open.push((None, self.counters()));
    }

    pub(super) fn end_call(&mut self) {
        self.passes.open.pop();
    }

    pub(super) fn enter_loop(&mut self, id: LoopId, body: &Body) -> Result<Flow> {
        if body.loops[id].outermost {
            self.count_on()?;
        } else {
            self.registers[RegisterId::CLI] = Some(Value::Int(1));
            self.passes.open.push((Some(id), Counters::default()));
        }
        let has_pass = !self.program.dialect.loop_tests_first || self.goes_round()?;
        Ok(if has_pass { self.begin_pass(id, body) } else { self.end_by_test(id, body) })
    }

    pub(super) fn repeat_loop(&mut self, id: LoopId, body: &Body) -> Result<Flow> {
        self.count_on()?;
        Ok(if self.goes_round()? { self.begin_pass(id, body) } else { self.end_by_test(id, body) })
    }

    /// Leaves an inner loop, and any that are running inside it.
    pub(super) fn leave_inner_loop(&mut self, id: LoopId, body: &Body) {
        while self.passes.open.pop().is_some_and(|(left, _)| left != Some(id)) {}
        let counters = match body.loops[id].parent {
            Some(parent) if body.loops[parent].outermost => Some(&self.passes.outermost[parent]),
            _ => self.passes.open.last().map(|(_, counters)| counters),
        };
        self.set_counters(counters.cloned().unwrap_or_default());
    }

    fn begin_pass(&mut self, id: LoopId, body: &Body) -> Flow {
        let counters = self.counters();
        if body.loops[id].outermost {
            self.passes.outermost[id] = counters;
        } else if let Some(innermost) = self.passes.open.last_mut() {
            innermost.1 = counters;
        }
        Flow::Goto(body.loops[id].start + 1)
    }

    fn end_by_test(&mut self, id: LoopId, body: &Body) -> Flow {
        if body.loops[id].outermost {
            self.set_counters(Counters::default());
        } else {
            self.leave_inner_loop(id, body);
        }
        Flow::Goto(body.loops[id].end + 1)
    }

    fn count_on(&mut self) -> Result<()> {
        let count =
            Operator::Add.apply(self.number_in(RegisterId::CLI)?.clone(), &Value::Int(1))?;
        self.registers[RegisterId::CLI] = Some(count);
        Ok(())
    }

    fn goes_round(&self) -> Result<bool> {
        let limit = self.number_in(RegisterId::LTM)?;
        if !limit.truth() {
            return Ok(!self.program.dialect.loop_tests_first);
        }
        Ok(compare(self.register(RegisterId::CLI)?, limit)?.is_some_and(Ordering::is_le))
    }

    fn number_in(&self, id: RegisterId) -> Result<&Value> {
        let value = self.register(id)?;
        if value.is_number() {
            return Ok(value);
        }
        Err(raise_about(
            faults::loop_register_not_a_number(&self.program.registers[id].name),
            value,
        ))
    }

    fn counters(&self) -> Counters {
        Counters([self.registers[RegisterId::CLI].clone(), self.registers[RegisterId::LTM].clone()])
    }

    fn set_counters(&mut self, Counters([count, limit]): Counters) {
        self.registers[RegisterId::CLI] = count;
        self.registers[RegisterId::LTM] = limit;
    }
}
