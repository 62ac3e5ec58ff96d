//! What each instruction does.

use smallvec::SmallVec;
use vertigo_runtime::arithmetic::Operator;
use vertigo_runtime::compare::{compare, compare_loosely, compare_strings, equal, order_bits};
use vertigo_runtime::io::{self, log};
use vertigo_runtime::layout::{EQUAL, GREATER, LESS};
use vertigo_runtime::modules::List;
use vertigo_runtime::{Result, Value, format, parse, strings};

use super::{Flow, Machine, raise_about};
use crate::lang::vertigo::faults::{self, StackUse};
use crate::lang::vertigo::program::{
    Body, Destination, Dump, ImmutableId, Instruction, Jump, JumpCondition, Logic, Operand,
    RegisterId, RequestId,
};

impl Machine<'_> {
    #[inline]
    pub(super) fn execute(&mut self, instruction: &Instruction, body: &Body) -> Result<Flow> {
        match instruction {
            Instruction::Nothing => {}
            Instruction::Faulty(_) => unreachable!("a program with errors is refused"),
            Instruction::Register(id) => _ = self.registers[*id].get_or_insert_default(),
            Instruction::Immutable(id, operand) => self.define(*id, operand)?,
            Instruction::New(id) => self.stacks.create(*id),
            Instruction::Select(id) => self.stacks.select(*id)?,
            Instruction::Push(operand) => {
                let value = self.evaluate(operand)?;
                self.stacks.push(value)?;
            }
            Instruction::Pop(id) => {
                self.register(*id)?;
                let value = self.stacks.pop(StackUse::Pop)?;
                self.write(*id, value)?;
            }
            Instruction::Dup => {
                let value = self.stacks.peek(0, StackUse::Dup)?;
                self.stacks.push(value)?;
            }
            Instruction::Drop => _ = self.stacks.pop(StackUse::Drop)?,
            Instruction::Swap => self.stacks.shuffle(1, StackUse::Swap, &[[0, 1]])?,
            Instruction::Rot => self.stacks.shuffle(2, StackUse::Rot, &[[0, 1], [1, 2]])?,
            Instruction::ReverseRot => {
                self.stacks.shuffle(2, StackUse::ReverseRot, &[[1, 2], [0, 1]])?;
            }
            Instruction::Pick(index) => {
                let index = self.evaluate(index)?;
                let (items, position) = self.stacks.find_index(&index)?;
                items.push(items.item(position).clone());
            }
            Instruction::Raise(index) => {
                let index = self.evaluate(index)?;
                let (items, position) = self.stacks.find_index(&index)?;
                items.raise(position);
            }
            Instruction::Clear => self.stacks.current(StackUse::Clear)?.clear(),
            Instruction::Math(operator, to, left, right) => {
                self.math(*operator, *to, left, right)?;
            }
            Instruction::Logic(logic, to, operands) => self.logic(*logic, *to, operands)?,
            Instruction::Operation(invocation) => self.invoke(invocation)?,
            Instruction::ImportBuiltIn(module, constants) => {
                self.import_built_in(*module, constants);
            }
            Instruction::Import(request) => self.import(*request)?,
            Instruction::Added { request, name, stack } => {
                self.added_instruction(*request, name, *stack)?;
            }
            Instruction::SetAdded { request, name, value } => {
                self.added_setting(*request, name, value)?;
            }
            Instruction::Concat(id, left, right) => self.concat(*id, left, right)?,
            Instruction::Length(id, string) => {
                let length = strings::length(&self.evaluate(string)?)?;
                self.write(*id, Value::Int(length))?;
            }
            Instruction::Compare(left, right) => self.compare(left, right)?,
            Instruction::CompareStrings(left, right) => {
                let order = compare_strings(&self.evaluate(left)?, &self.evaluate(right)?)?;
                self.flags = order_bits(order);
            }
            Instruction::Jump(jump) => return Ok(self.jump(jump, body)),
            Instruction::Loop(id) => return self.enter_loop(*id, body),
            Instruction::EndLoop(id) => return self.repeat_loop(*id, body),
            Instruction::Call(id) => return Ok(Flow::Call(*id)),
            Instruction::Input(prompt) => self.input(prompt.as_ref())?,
            Instruction::Interrupt(number, request) => return self.interrupt(number, *request),
            Instruction::SetInterruptPrinting(operand) => {
                self.interrupt_printing = self.evaluate(operand)?.truth();
            }
            Instruction::Step => self.print_and_clear_oda()?,
            Instruction::Wait(hundredths) => io::wait(&self.evaluate(hundredths)?)?,
            Instruction::Dump(dump) => return self.dump(*dump),
        }
        Ok(Flow::Next)
    }

    fn define(&mut self, id: ImmutableId, operand: &Operand) -> Result<()> {
        let value = self.evaluate(operand)?;
        if self.immutables[id].is_none() {
            self.immutables[id] = Some(value);
        } else if self.keeps_log {
            log::note(&faults::ignored_im_note(&self.program.immutables[id]))?;
        }
        Ok(())
    }

    #[inline]
    fn math(
        &mut self,
        operator: Operator,
        to: Destination,
        left: &Operand,
        right: &Operand,
    ) -> Result<()> {
        let (left, right) = (self.evaluate(left)?, self.evaluate(right)?);
        self.release(to);
        self.store(to, operator.apply(left, &right)?)
    }

    fn concat(&mut self, id: RegisterId, left: &Operand, right: &Operand) -> Result<()> {
        let (left, right) = (self.evaluate(left)?, self.evaluate(right)?);
        self.release(Destination::Register(id));
        self.write(id, strings::concat(left, &right))
    }

    fn logic(&mut self, logic: Logic, to: Destination, operands: &[Operand]) -> Result<()> {
        let values = self.evaluate_all(operands)?;
        // Every operand is tested, which a Python object can tell.
        let count_true = || values.iter().filter(|value| value.truth()).count();
        let holds = match logic {
            Logic::And => count_true() == values.len(),
            Logic::Or => count_true() > 0,
            Logic::Not => !values[0].truth(),
            Logic::Equal => equal(&values[0], &values[1]),
            Logic::NotEqual => !equal(&values[0], &values[1]),
        };
        self.store(to, Value::Int(holds.into()))
    }

    pub(super) fn evaluate_all(&mut self, operands: &[Operand]) -> Result<SmallVec<[Value; 4]>> {
        operands.iter().map(|operand| self.evaluate(operand)).collect()
    }

    #[inline]
    fn compare(&mut self, left: &Operand, right: &Operand) -> Result<()> {
        let (left, right) = (self.evaluate(left)?, self.evaluate(right)?);
        self.flags = order_bits(match self.program.dialect.compares_numeric_strings {
            true => compare_loosely(&left, &right)?,
            false => compare(&left, &right)?,
        });
        Ok(())
    }

    #[inline]
    fn jump(&mut self, jump: &Jump, body: &Body) -> Flow {
        let is_taken = match jump.condition {
            JumpCondition::Always => true,
            JumpCondition::Equal => self.flags & EQUAL != 0,
            JumpCondition::NotEqual => self.flags & EQUAL == 0,
            JumpCondition::Greater => self.flags & GREATER != 0,
            JumpCondition::Less => self.flags & LESS != 0,
        };
        if !is_taken {
            return Flow::Next;
        }
        if let Some(left) = jump.leaves {
            self.leave_inner_loop(left, body);
        }
        Flow::Goto(jump.target)
    }

    fn input(&mut self, prompt: Option<&Operand>) -> Result<()> {
        if let Some(prompt) = prompt {
            io::print(&self.evaluate(prompt)?)?;
        }
        let line = io::read_line()?;
        let converts = self.program.dialect.converts_input(prompt.is_some());
        self.write(RegisterId::IDA, if converts { parse::number_or_text(line) } else { line })
    }

    fn interrupt(&mut self, number: &Operand, request: Option<RequestId>) -> Result<Flow> {
        let (number, dialect) = (self.evaluate(number)?, &self.program.dialect);
        if let Some(request) = request
            && self.ask_python(request, &number)?
        {
            return Ok(Flow::Next);
        }
        if equal(&number, &Value::Int(0)) {
            return Ok(Flow::Exit(dialect.stop_status));
        }
        if !equal(&number, &Value::Int(1)) {
            return Err(raise_about(faults::unknown_interrupt(request.is_some()), &number));
        }
        if !self.interrupt_printing {
            dialect
                .interrupt_complaint
                .map_or(Ok(()), |complaint| self.print(&complaint.into()))?;
        } else if dialect.interrupt_prints_none && *self.register(RegisterId::ODA)? == Value::None {
            self.print(&Value::None)?;
        } else {
            self.print_and_clear_oda()?;
        }
        Ok(Flow::Next)
    }

    fn dump(&mut self, dump: Dump) -> Result<Flow> {
        let dialect = &self.program.dialect;
        match dump {
            Dump::Logs => return log::write().map(|()| Flow::Next),
            Dump::AllStacks => {
                io::print_with(|sink| format::write_stacks(sink, self.stacks.in_creation_order()))?;
            }
            Dump::CurrentStack => {
                let items = self.stacks.current(StackUse::Dump)?;
                io::print_with(|sink| format::write_list(sink, items.iter()))?;
            }
        }
        if dialect.prints_newline {
            io::print_str("\n")?;
        }
        let status = dialect.status_after_dump.filter(|_| dump == Dump::CurrentStack);
        Ok(status.map_or(Flow::Next, Flow::Exit))
    }
}
