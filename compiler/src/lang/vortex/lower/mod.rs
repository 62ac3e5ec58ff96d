//! Lowers a checked program to one IR function. Values are kept sign-extended to 64 bits.

mod depths;
mod memory;

use vertigo_runtime::abi::Routine;

use self::memory::Memory;
use super::faults;
use super::program::{CELLS, Instruction, Operator, Program};
use crate::ir::{self, BlockId, Builder, Function, IntOp, Operand, Site, StackId, StackOp};
use crate::lang::shared::emit::{Emit, Test};
use crate::lang::shared::places::Places;

pub fn lower(program: &Program) -> ir::Program {
    let sites = program.locations.iter().copied().collect();
    let mut output = ir::Program { sites, ..ir::Program::default() };
    let depths = depths::least_depths(program);
    let mut function = Function::new("main");
    let mut lowering = Lowering {
        program,
        stack: output.stacks.push(stack_of_integers("stack")),
        memory: Memory::new(program, &depths, &mut output),
        output: &mut output,
        code: Builder::new(&mut function, Function::ENTRY),
        places: Places::default(),
    };
    lowering.clear_memory();
    lowering.go_to(0);
    while let Some(index) = lowering.places.next(&mut lowering.code) {
        lowering.code.site = Site::from_u32(index as u32);
        match program.instructions.get(index) {
            Some(instruction) => lowering.step(instruction, index, depths[index].unwrap_or(0)),
            None => lowering.end(),
        }
    }
    output.functions.push(function);
    output
}

fn stack_of_integers(name: &str) -> ir::Stack {
    ir::Stack::of_integers(name)
}

struct Lowering<'a> {
    program: &'a Program,
    output: &'a mut ir::Program,
    code: Builder<'a>,
    places: Places<usize>,
    stack: StackId,
    memory: Memory,
}

impl<'a> Emit<'a> for Lowering<'a> {
    fn code(&mut self) -> &mut Builder<'a> {
        &mut self.code
    }

    fn output(&mut self) -> &mut ir::Program {
        self.output
    }
}

impl Lowering<'_> {
    fn step(&mut self, instruction: &Instruction, index: usize, least_depth: i64) {
        if let Instruction::Return = instruction {
            return self.go_to(self.program.instructions.len());
        }
        let (next, needed) = (self.block(index + 1), depths::needed(instruction));
        if least_depth < needed {
            let depth = self.compute(StackOp::Depth, &[self.stack.into()]);
            self.leave_if(Test::less(depth, needed), next);
        }
        self.instruction(instruction, least_depth, next);
        self.code.jump(next);
    }

    fn instruction(&mut self, instruction: &Instruction, least_depth: i64, next: BlockId) {
        match *instruction {
            Instruction::Null | Instruction::Return => {}
            Instruction::Immediate(Operator::Divide, 0) => {}
            Instruction::Push(value) => self.push(i64::from(value).into()),
            Instruction::Pop => _ = self.pop(),
            Instruction::Dup => {
                let top = self.top();
                self.push(top);
            }
            Instruction::Swap => [self.pop(), self.pop()].into_iter().for_each(|it| self.push(it)),
            Instruction::Jump { if_zero, target } => {
                let value = if self.program.jumps_pop { self.pop() } else { self.top() };
                let target = target.map_or(next, |target| self.block(target));
                let test = if if_zero { Test::equal(value, 0) } else { Test::unequal(value, 0) };
                self.leave_if(test, target);
            }
            Instruction::Arithmetic(operator) => {
                let (right, left) = (self.pop(), self.pop());
                if operator == Operator::Divide {
                    self.leave_if(Test::equal(right, 0), next);
                }
                self.push_result(operator, left, right);
            }
            Instruction::Immediate(operator, right) => {
                let left = self.pop();
                self.push_result(operator, left, i64::from(right).into());
            }
            Instruction::Write(address, ref values) => {
                (address..).zip(values).for_each(|(at, &it)| self.write(at, i64::from(it).into()));
            }
            Instruction::Store(cells) => self.store(cells, least_depth),
            Instruction::Read(address) => self.read(address),
            Instruction::Print(cells) => self.print(cells),
        }
    }

    fn push_result(&mut self, operator: Operator, left: Operand, right: Operand) {
        let op = match operator {
            Operator::Add => IntOp::Add,
            Operator::Subtract => IntOp::Subtract,
            Operator::Multiply => IntOp::Multiply,
            Operator::Divide => IntOp::SignedQuotient,
        };
        let mut result = self.int(op, left, right);
        if operator != Operator::Divide {
            result = self.int(IntOp::SignExtend, result, 32);
        } else if matches!(right.as_int(), None | Some(-1)) {
            self.check(Test::less(result, 1 << 31), faults::overflow(), None);
        }
        self.push(result);
    }

    fn end(&mut self) {
        let [heading, ending] = ["Final stack: ", "\n"].map(|text| self.text(text));
        self.code.emit(Routine::Print, &[heading], &[]);
        self.code.emit(StackOp::Print, &[self.stack.into()], &[]);
        self.code.emit(Routine::Print, &[ending], &[]);
        self.code.emit(Routine::Exit, &[0.into()], &[]);
    }

    fn block(&mut self, index: usize) -> BlockId {
        self.places.block(index, &mut self.code)
    }

    fn go_to(&mut self, index: usize) {
        let block = self.block(index);
        self.code.jump(block);
    }

    fn push(&mut self, value: Operand) {
        self.code.emit(StackOp::Push, &[self.stack.into(), value], &[]);
    }

    fn pop(&mut self) -> Operand {
        self.compute(StackOp::Pop, &[self.stack.into()])
    }

    fn top(&mut self) -> Operand {
        self.compute(StackOp::Peek, &[self.stack.into(), 0.into()])
    }
}
