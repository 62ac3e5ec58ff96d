//! The instructions that go to Python modules, and the machine as their host.

use std::iter;

use cranelift_entity::EntityRef;
use vertigo_runtime::modules::List;
use vertigo_runtime::python::{Answer, Host, Python, Slot};
use vertigo_runtime::{Error, ErrorClass, Result, Value, process};

use super::{Machine, raise, storage};
use crate::lang::vertigo::faults;
use crate::lang::vertigo::program::{ImmutableId, Operand, RegisterId, RequestId, StackId};
use crate::lang::vertigo::python::manifest;
use crate::target::Target;

impl Machine<'_> {
    pub(super) fn import(&mut self, request: RequestId) -> Result<()> {
        if self.python.is_none() {
            let arguments = self.arguments.iter().map(|it| it.as_encoded_bytes());
            let command = iter::once(process::file_name(0).as_bytes()).chain(arguments);
            let bridge = Target::host().bridge();
            let bridge = bridge.map_err(|it| Error::new(ErrorClass::Import, it.to_string()))?;
            self.python = Some(Python::start(bridge, &manifest(self.program), command)?);
        }
        self.ask_python(request, &Value::None).map(drop)
    }

    pub(super) fn added_instruction(
        &mut self,
        request: RequestId,
        name: &str,
        stack: Option<StackId>,
    ) -> Result<()> {
        match (self.ask_python(request, &Value::None)?, stack) {
            (true, _) => Ok(()),
            (false, Some(stack)) => self.stacks.select(stack),
            (false, None) => Err(raise(faults::unknown_instruction(name))),
        }
    }

    pub(super) fn added_setting(
        &mut self,
        request: RequestId,
        name: &str,
        operand: &Operand,
    ) -> Result<()> {
        let value = self.evaluate(operand)?;
        let is_known = self.ask_python(request, &value)?;
        if is_known { Ok(()) } else { Err(raise(faults::unknown_setting(name))) }
    }

    /// Says whether a module has answered.
    pub(super) fn ask_python(&mut self, request: RequestId, operand: &Value) -> Result<bool> {
        let Some(python) = self.python else { return Ok(false) };
        let answer = python.serve(self, request.index(), operand);
        if answer == Answer::ChangedOutput {
            self.write(RegisterId::ODA, self.register(RegisterId::ODA)?.clone())?;
        }
        Ok(answer != Answer::Unknown)
    }
}

impl Host for Machine<'_> {
    fn read(&self, slot: Slot) -> Option<Value> {
        match slot {
            Slot::Register(index) => self.registers[RegisterId::new(index)].clone(),
            Slot::Immutable(index) => self.immutables[ImmutableId::new(index)].clone(),
            Slot::Flag(bit) => Some(Value::Bool(self.flags & bit != 0)),
            Slot::InterruptPrinting => Some(Value::Bool(self.interrupt_printing)),
        }
    }

    fn write(&mut self, slot: Slot, value: Value) {
        match slot {
            Slot::Register(index) => self.registers[RegisterId::new(index)] = Some(value),
            Slot::Immutable(index) => self.immutables[ImmutableId::new(index)] = Some(value),
            Slot::Flag(bit) if value.truth() => self.flags |= bit,
            Slot::Flag(bit) => self.flags &= !bit,
            Slot::InterruptPrinting => self.interrupt_printing = value.truth(),
        }
    }

    fn argument(&self, index: usize) -> Value {
        storage::argument(self.arguments, index as u64)
    }

    fn selected(&self) -> Option<usize> {
        self.stacks.selected.map(StackId::index)
    }

    fn select(&mut self, stack: Option<usize>) {
        self.stacks.selected = stack.map(StackId::new);
    }

    fn add_stack(&mut self, name: &str) -> usize {
        self.stacks.add(name).index()
    }

    fn create_stack(&mut self, stack: usize) {
        self.stacks.ensure_exists(StackId::new(stack));
    }

    fn remove_stack(&mut self, stack: usize) {
        self.stacks.remove(StackId::new(stack));
    }

    fn creation_order(&self, stack: usize) -> usize {
        self.stacks.place_in_creation_order(StackId::new(stack))
    }

    fn depth(&self, stack: usize) -> usize {
        self.stacks.items[StackId::new(stack)].length()
    }

    fn item(&self, stack: usize, position: usize) -> Value {
        self.stacks.items[StackId::new(stack)].item(position).clone()
    }

    fn replace(&mut self, stack: usize, position: usize, item: Value) {
        self.stacks.items[StackId::new(stack)].set_item(position, item);
    }

    fn insert(&mut self, stack: usize, position: usize, item: Value) {
        self.stacks.items[StackId::new(stack)].insert(position, item);
    }

    fn remove(&mut self, stack: usize, position: usize) -> Value {
        self.stacks.items[StackId::new(stack)].remove(position)
    }
}
