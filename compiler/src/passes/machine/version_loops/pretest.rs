//! Emits the test that chooses between the two copies of a loop.
//!
//! It works out values for a given pass with every overflow checked. If none happens at either end
//! of the passes, none happens in between, and the loop's own arithmetic gives the same.

use rustc_hash::FxHashMap;
use vertigo_runtime::layout::stack;

use super::plan::{Bound, Plan, Reach};
use crate::ir::ssa::{Builder, Function, Operand, Operands};
use crate::ir::{BlockId, Condition, IntOp, Memory, Op, Orders, Width};
use crate::passes::machine::motion::{Motion, Recipe};

/// `unguarded` is the header of the copy that has no guards.
pub fn emit(function: &mut Function, plan: &Plan, unguarded: BlockId) {
    let jump = std::mem::take(&mut function.blocks[plan.preheader].exit);
    let mut code = Builder { site: jump.site, ..Builder::new(function, plan.preheader) };
    let failure = code.new_block();
    let starts = jump.args.clone();
    code.function.blocks[failure].exit = jump;
    code.function.blocks[failure].spare = true;
    let mut test = Pretest { code, plan, starts, failure, known: FxHashMap::default() };
    test.all();
    test.code.jump_with(unguarded, &test.starts);
}

struct Pretest<'a> {
    code: Builder<'a>,
    plan: &'a Plan,
    /// What the header's parameters are in the first pass.
    starts: Operands,
    failure: BlockId,
    /// What each value of the loop is in each pass that has been asked about.
    known: FxHashMap<[Operand; 2], Operand>,
}

impl Pretest<'_> {
    fn all(&mut self) {
        for (&stack, &tag) in &self.plan.uniform_stacks {
            let place = [stack.into(), 0.into(), (stack::UNIFORM_TAG as i64).into()];
            let uniform = self.code.int(Op::Load(Width::Word, Memory::Uniformity(stack)), &place);
            self.require(Condition::Int(Orders::EQUAL), &[uniform, tag.into()]);
        }
        let needs_bound = self.plan.guards.iter().any(|guard| guard.reach != Reach::Once);
        let last =
            self.plan.bound.filter(|_| needs_bound).map_or(0.into(), |it| self.last_pass(it));
        for guard in &self.plan.guards {
            let ends = match guard.reach {
                Reach::Once => vec![0.into()],
                Reach::Throughout => vec![0.into(), last],
                Reach::UntilBound => {
                    vec![0.into(), self.code.int(Op::Exact(IntOp::Add), &[last, (-1).into()])]
                }
            };
            for pass in ends {
                let args: Operands =
                    guard.args.iter().map(|&arg| self.value_in(pass, arg)).collect();
                if guard.condition == Condition::Below && guard.reach != Reach::Once {
                    self.require(Condition::Int(Orders::AT_LEAST), &[args[1], 0.into()]);
                }
                self.code.leave_if(!guard.truth, guard.condition, &args, self.failure);
            }
        }
    }

    fn require(&mut self, condition: Condition, args: &[Operand]) {
        self.code.leave_if(false, condition, args, self.failure);
    }

    fn checked(&mut self, op: IntOp, left: Operand, right: Operand) -> Operand {
        self.require(Condition::Fits(op), &[left, right]);
        self.code.int(Op::Exact(op), &[left, right])
    }

    /// The number, from 0, of the pass in which the bound ends the loop.
    fn last_pass(&mut self, Bound { rising, orders, limit, step, .. }: Bound) -> Operand {
        let first = [rising, limit].map(|it| self.value_in(0.into(), it));
        let gap = self.checked(IntOp::Subtract, first[1], first[0]);
        let slack = match orders {
            Orders::AT_MOST => step,
            Orders::LESS => step - 1,
            _ => {
                let rest = self.code.int(IntOp::FloorRemainder, &[gap, step.into()]);
                self.require(Condition::Int(Orders::EQUAL), &[rest, 0.into()]);
                0
            }
        };
        let span = self.checked(IntOp::Add, gap, slack.into());
        self.require(Condition::Int(Orders::AT_LEAST), &[span, 0.into()]);
        let last = self.code.int(IntOp::FloorQuotient, &[span, step.into()]);
        // The bound's own operands must not wrap on the way there.
        _ = [rising, limit].map(|it| self.value_in(last, it));
        last
    }

    fn value_in(&mut self, mut pass: Operand, operand: Operand) -> Operand {
        let Some(recipe) = self.plan.motions.recipe(operand) else { return operand };
        let is_invariant = self.plan.motions.of(operand) == Some(Motion::Invariant);
        if is_invariant {
            pass = 0.into();
        }
        if let Some(&known) = self.known.get(&[pass, operand]) {
            return known;
        }
        let value = match recipe {
            &Recipe::Counter { index, step } => {
                let distance = self.checked(IntOp::Multiply, pass, step.into());
                self.checked(IntOp::Add, self.starts[index], distance)
            }
            Recipe::Computed(inst) => {
                let args: Operands =
                    inst.args.iter().map(|&arg| self.value_in(pass, arg)).collect();
                match inst.op {
                    Op::Exact(op) => self.checked(op, args[0], args[1]),
                    Op::Int(op) if !is_invariant => self.checked(op, args[0], args[1]),
                    op => self.code.compute(self.code.function.locals[inst.results[0]], op, &args),
                }
            }
        };
        self.known.insert([pass, operand], value);
        value
    }
}
