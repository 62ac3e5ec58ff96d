//! Reading operands, writing destinations, and the printing that `ODA` causes.

use std::ffi::OsString;

use cranelift_entity::SecondaryMap;
use vertigo_runtime::{Result, Value, io, parse, strings};

use super::{Machine, raise};
use crate::lang::vertigo::dialect::OdaPrinting;
use crate::lang::vertigo::faults::{self, StackUse};
use crate::lang::vertigo::program::{
    Destination, Operand, Program, RegisterId, RegisterOrigin, StackId,
};
use crate::platform;

pub fn initial_registers(
    program: &Program,
    arguments: &[OsString],
) -> SecondaryMap<RegisterId, Option<Value>> {
    let mut registers = SecondaryMap::new();
    for (id, register) in &program.registers {
        registers[id] = match register.origin {
            _ if id == RegisterId::CLI || id == RegisterId::LTM => Some(Value::Int(0)),
            RegisterOrigin::BuiltIn => Some(Value::None),
            RegisterOrigin::Argument(index) => Some(argument(arguments, index)),
            RegisterOrigin::Declared | RegisterOrigin::Added => None,
        };
    }
    registers
}

pub fn argument(arguments: &[OsString], index: u64) -> Value {
    let index = usize::try_from(index).unwrap_or(usize::MAX);
    arguments
        .get(index)
        .map_or(Value::None, |word| parse::nth_argument(index, platform::argument_bytes(word)))
}

impl Machine<'_> {
    #[inline]
    pub(super) fn evaluate(&mut self, operand: &Operand) -> Result<Value> {
        match *operand {
            Operand::Literal(ref value) => Ok(value.clone()),
            Operand::Register(id) => self.register(id).cloned(),
            Operand::RegisterOrWord(id) => {
                let word = || self.program.registers[id].name.as_str().into();
                Ok(self.registers[id].clone().unwrap_or_else(word))
            }
            Operand::Immutable(id) => self.immutables[id]
                .clone()
                .ok_or_else(|| raise(faults::immutable_before_im(&self.program.immutables[id]))),
            Operand::Item(above) => self.stacks.peek(above, StackUse::Item(above)),
            Operand::Size { stack, register } => self.size(stack, register).map(Value::Int),
            Operand::Joined => {
                let items = self.stacks.current(StackUse::Join)?;
                Ok(strings::join(items.iter(), self.program.dialect.join_separator))
            }
        }
    }

    fn size(&self, stack: Option<StackId>, register: Option<RegisterId>) -> Result<i64> {
        if let Some(depth) = stack.and_then(|id| self.stacks.depth(id)) {
            return Ok(depth as i64);
        }
        match (stack, register) {
            (_, Some(id)) if stack.is_none() || self.registers[id].is_some() => {
                strings::size(self.register(id)?)
            }
            _ => {
                let name = stack.map_or("", |id| &self.program.stacks[id].name);
                Err(raise(faults::size_before_new(name)))
            }
        }
    }

    #[inline]
    pub(super) fn register(&self, id: RegisterId) -> Result<&Value> {
        self.registers[id]
            .as_ref()
            .ok_or_else(|| raise(faults::missing_register(&self.program.registers[id])))
    }

    /// Lets go of the value in a register that is about to be written, so that an operand that
    /// was read from it is unshared and can grow in place. A Python object must wait for the write.
    #[inline]
    pub(super) fn release(&mut self, destination: Destination) {
        if let Destination::Register(id) = destination
            && let Some(value) = &mut self.registers[id]
            && !matches!(value, Value::Object(_))
        {
            *value = Value::None;
        }
    }

    #[inline]
    pub(super) fn store(&mut self, destination: Destination, value: Value) -> Result<()> {
        match destination {
            Destination::Register(id) => self.write(id, value),
            Destination::Stack => self.stacks.push(value),
        }
    }

    #[inline]
    pub(super) fn write(&mut self, id: RegisterId, value: Value) -> Result<()> {
        self.register(id)?;
        let prints = id == RegisterId::ODA
            && self.program.dialect.oda_printing == OdaPrinting::OnWrite
            && !self.interrupt_printing
            && !matches!(value, Value::None);
        self.registers[id] = Some(value);
        if prints { self.print(self.register(id)?) } else { Ok(()) }
    }

    /// Prints nothing if it holds None.
    pub(super) fn print_and_clear_oda(&mut self) -> Result<()> {
        match self.registers[RegisterId::ODA].replace(Value::None) {
            None | Some(Value::None) => Ok(()),
            Some(value) => self.print(&value),
        }
    }

    pub(super) fn print(&self, value: &Value) -> Result<()> {
        if self.program.dialect.prints_newline { io::print_line(value) } else { io::print(value) }
    }
}
