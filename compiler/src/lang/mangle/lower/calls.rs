//! `call` and `ret`.
//!
//! A subroutine is any label, and may share code with others, so a call is a jump. Where that adds
//! little code, an instruction is lowered once for each *context*, or chain of calls, that reaches
//! it, and `ret` is a jump too. Otherwise calls go on a stack, and `ret` is a jump table.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use vertigo_runtime::mangle::{Failure, layout};

use super::control::Place;
use super::{Lowering, number};
use crate::budgets;
use crate::ir::{self, IntOp, ItemOp, Operand, Repr, Var};
use crate::lang::mangle::program::{Instruction, Program};
use crate::lang::shared::emit::{Emit, Test};

/// 0 outside any call, and wherever there is a stack. Otherwise one more than a frame's index.
pub type Context = usize;

/// The innermost call of a context.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Frame {
    caller: Context,
    resumption: usize,
    depth: i64,
}

pub enum Calls {
    Contexts(IndexSet<Frame>),
    Stack {
        /// Each item is a position in `resumptions`.
        stack: Operand,
        depth: Var,
        /// The index after each call, in order.
        resumptions: Vec<usize>,
    },
}

impl Calls {
    pub fn plan(program: &Program, is_compact: bool, output: &mut ir::Program) -> Self {
        if contexts_fit(program, if is_compact { 0 } else { budgets::CALL_CONTEXTS.get() }) {
            return Self::Contexts(IndexSet::new());
        }
        let calls =
            (1..).zip(&program.instructions).filter(|it| matches!(it.1, Instruction::Call(..)));
        let stack = ir::Stack::of_integers("calls");
        Self::Stack {
            stack: output.stacks.push(stack).into(),
            depth: output.add_global("calls", Repr::Int),
            resumptions: calls.map(|(next, _)| next).collect(),
        }
    }
}

fn innermost(frames: &IndexSet<Frame>, context: Context) -> Option<Frame> {
    Some(frames[context.checked_sub(1)?])
}

/// The context inside the call at this index.
fn enter(frames: &mut IndexSet<Frame>, caller: Context, index: usize) -> Context {
    let depth = innermost(frames, caller).map_or(0, |frame| frame.depth) + 1;
    frames.insert_full(Frame { caller, resumption: index + 1, depth }).0 + 1
}

fn contexts_fit(program: &Program, growth: usize) -> bool {
    let (mut frames, mut seen, mut pending) = (IndexSet::new(), FxHashSet::default(), vec![(0, 0)]);
    while let Some((index, context)) = pending.pop() {
        let Some(instruction) = program.instructions.get(index) else { continue };
        if !seen.insert((index, context)) {
            continue;
        } else if seen.len() > program.instructions.len() + growth {
            return false;
        }
        pending.extend(match *instruction {
            Instruction::Jump(_, label) | Instruction::Loop(_, label) => {
                Some((program.labels[label], context))
            }
            Instruction::Call(_, label) => {
                Some((program.labels[label], enter(&mut frames, context, index)))
            }
            Instruction::Return => innermost(&frames, context).map(|it| (it.resumption, it.caller)),
            _ => None,
        });
        match instruction {
            Instruction::Jump(None, _) | Instruction::Call(None, _) => {}
            Instruction::Return | Instruction::Halt(_) => {}
            _ => pending.push((index + 1, context)),
        }
    }
    true
}

impl Lowering<'_> {
    pub(super) fn forget_calls(&mut self) {
        if let Calls::Stack { depth, .. } = self.calls {
            self.code.copy(depth, 0);
        }
    }

    pub(super) fn call(&mut self, target: usize) {
        let limit = self.field(layout::STACK_DEPTH);
        let mut context = self.context;
        match self.calls {
            Calls::Contexts(ref mut frames) => {
                context = enter(frames, context, self.index);
                let depth = frames[context - 1].depth;
                self.fail_if(Test::less(limit, depth), Failure::TooDeep);
            }
            Calls::Stack { stack, depth, ref resumptions } => {
                let call = number(resumptions.partition_point(|&it| it <= self.index));
                self.fail_if(Test::at_least(depth, limit), Failure::TooDeep);
                self.code.emit(ItemOp::Reserve, &[stack, depth.into()], &[]);
                self.code.emit(ItemOp::Store, &[stack, depth.into(), call], &[]);
                self.update(depth, IntOp::Add, 1);
            }
        }
        self.trace();
        self.go_to(Place::Instruction(target, context));
    }

    pub(super) fn return_from_call(&mut self) {
        let place = match self.calls {
            Calls::Contexts(ref frames) => match innermost(frames, self.context) {
                Some(frame) => Place::Instruction(frame.resumption, frame.caller),
                None => return self.fail(Failure::NoCall),
            },
            Calls::Stack { depth, .. } => {
                self.fail_if(Test::equal(depth, 0), Failure::NoCall);
                Place::Return
            }
        };
        self.trace();
        self.go_to(place);
    }

    pub(super) fn return_by_stack(&mut self) {
        let Calls::Stack { stack, depth, ref resumptions } = self.calls else { return };
        let block = |&index| self.places.block(Place::Instruction(index, 0), &mut self.code);
        let targets: Vec<_> = resumptions.iter().map(block).collect();
        self.update(depth, IntOp::Subtract, 1);
        let call = self.compute(ItemOp::Take, &[stack, depth.into()]);
        self.switch(call, &targets);
    }
}
