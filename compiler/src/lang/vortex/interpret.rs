//! Runs a checked program directly, in the obvious way.

use vertigo_runtime::{Result, Value, format, io, process, vortex};

use super::faults;
use super::program::{CELLS, Cells, Instruction, Operator, Program};
use crate::lang::shared::{running, trace};
use crate::source::Sources;

pub fn run(program: &Program, sources: &Sources) -> ! {
    running::begin(sources);
    let mut machine = Machine { program, stack: Vec::new(), cells: vec![0; CELLS as usize] };
    match machine.run(sources) {
        Ok(()) => process::exit(0),
        Err(error) => process::fail(&error),
    }
}

struct Machine<'p> {
    program: &'p Program,
    stack: Vec<i32>,
    cells: Vec<i32>,
}

impl Machine<'_> {
    fn run(&mut self, sources: &Sources) -> Result<()> {
        let mut index = 0;
        while let Some(instruction) = self.program.instructions.get(index) {
            let location = self.program.locations[index];
            running::arrive_at(location);
            if trace::is_on() {
                let stack = trace::list(self.stack.iter().map(|&it| Value::Int(it.into())));
                trace::show(sources, location, sources.line_text(location), &stack);
            }
            index = self.execute(instruction)?.unwrap_or(index + 1);
        }
        running::arrive_at(self.program.locations[index]);
        io::print_with(|sink| {
            sink.put("Final stack: ");
            format::write_list(sink, self.stack.iter().map(|&it| Value::Int(it.into())));
            sink.put("\n");
        })
    }

    /// Gives the instruction to go on with, if that is not the next.
    fn execute(&mut self, instruction: &Instruction) -> Result<Option<usize>> {
        match (instruction, &mut self.stack[..]) {
            (&Instruction::Push(value), _) | (Instruction::Dup, &mut [.., value]) => {
                self.stack.push(value);
            }
            (Instruction::Pop, _) => _ = self.stack.pop(),
            (Instruction::Swap, [.., second, top]) => std::mem::swap(second, top),
            (Instruction::Return, _) => return Ok(Some(self.program.instructions.len())),
            (&Instruction::Jump { if_zero, target }, &mut [.., top]) => {
                if self.program.jumps_pop {
                    self.stack.pop();
                }
                return Ok(target.filter(|_| (top == 0) == if_zero));
            }
            (&Instruction::Arithmetic(operator), &mut [.., left, right]) => {
                self.stack.truncate(self.stack.len() - 2);
                self.stack.extend(apply(operator, left, right)?);
            }
            (&Instruction::Immediate(operator, right), [.., top]) => {
                *top = apply(operator, *top, right)?.unwrap_or(*top);
            }
            (Instruction::Write(address, values), _) => {
                for (address, &value) in (*address..).zip(values) {
                    if (0..CELLS).contains(&address) {
                        self.cells[address as usize] = value;
                    }
                }
            }
            (&Instruction::Store(cells), _) => self.store(cells)?,
            (&Instruction::Read(address @ ..0), _) => {
                return Err(running::error(faults::negative_address(address), None));
            }
            (&Instruction::Read(address), _) => self.stack.extend(self.cells.get(address as usize)),
            (&Instruction::Print(cells @ Cells { address: 0.., count: 0.. }), _) => {
                let cells = self.cells.get(cells.address as usize..cells.end() as usize);
                vortex::print_low_bytes(cells.into_iter().flatten().map(|&it| it.into()))?;
            }
            // An instruction that finds too few values on the stack does nothing.
            _ => {}
        }
        Ok(None)
    }

    fn store(&mut self, cells: Cells) -> Result<()> {
        if !(0..=CELLS).contains(&cells.end()) {
            return Ok(());
        }
        if cells.count < 0 {
            return Err(running::error(faults::negative_count(cells.count), None));
        }
        let values = self.stack.drain(self.stack.len().saturating_sub(cells.count as usize)..);
        for (address, value) in (cells.address..).zip(values) {
            if address < 0 {
                return Err(running::error(faults::negative_address(address), None));
            }
            self.cells[address as usize] = value;
        }
        Ok(())
    }
}

/// Dividing by zero gives nothing.
fn apply(operator: Operator, left: i32, right: i32) -> Result<Option<i32>> {
    Ok(Some(match operator {
        Operator::Add => left.wrapping_add(right),
        Operator::Subtract => left.wrapping_sub(right),
        Operator::Multiply => left.wrapping_mul(right),
        Operator::Divide if right == 0 => return Ok(None),
        Operator::Divide => {
            left.checked_div(right).ok_or_else(|| running::error(faults::overflow(), None))?
        }
    }))
}
