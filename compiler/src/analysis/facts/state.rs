//! The facts at one point of a block, and how instructions change them.

use vertigo_runtime::abi::{Routine, Type};

use super::{Fact, Range, routines};
use crate::analysis::liveness::Slots;
use crate::ir::{Condition, Inst, IntOp, ItemOp, Kinds, Op, Operand, Orders, Var, Width};

pub struct State<'a> {
    pub(super) slots: &'a Slots,
    /// By slot. Only the facts of live variables mean anything.
    pub(super) facts: Vec<Fact>,
}

impl State<'_> {
    pub fn fact(&self, operand: impl Into<Operand>) -> Fact {
        match operand.into() {
            Operand::Const(constant) => Fact::constant(constant),
            Operand::Var(var) | Operand::Move(var) => {
                self.slots.of(var).map_or(Fact::UNKNOWN, |slot| self.facts[slot])
            }
        }
    }

    pub(super) fn set(&mut self, var: Var, fact: Fact) {
        if let Some(slot) = self.slots.of(var) {
            self.facts[slot] = fact;
        }
    }

    /// Steps over an instruction, given what is known of its stack's items if it has a stack.
    /// Says whether the instruction can finish.
    pub(super) fn step(&mut self, inst: &Inst, items: Fact) -> bool {
        let finishes = match inst.op {
            Op::Check(condition, _) => self.assume(condition, &inst.args, true),
            Op::Runtime(routine) => self.assume_accepted(routine, &inst.args),
            Op::Item(ItemOp::Reserve) => {
                self.refine(inst.args[1], |it| it.with_range(Range::LENGTH))
            }
            _ => true,
        };
        if let Some(&result) = inst.results.first() {
            let fact = self.result(inst, items);
            self.set(result, fact);
            return finishes && !fact.is_impossible();
        }
        finishes
    }

    pub(super) fn result(&self, inst: &Inst, items: Fact) -> Fact {
        let arg = |index: usize| inst.args.get(index).map_or(Fact::IMPOSSIBLE, |&it| self.fact(it));
        match inst.op {
            Op::Copy => arg(0),
            Op::Share => Fact::foreign(arg(0).likely),
            Op::Runtime(routine) => {
                let accepted = self.accepted(routine, &inst.args);
                routines::result(routine, arg(0).narrowed(accepted), arg(1).narrowed(accepted))
            }
            Op::Int(op) => {
                let fact = Fact::int(machine_range(op, arg(0).range, arg(1).range));
                let is_sum = matches!(op, IntOp::Add | IntOp::Subtract);
                if is_sum { fact.stepped(arg(0), arg(1)) } else { fact }
            }
            Op::Load(Width::Half) => Fact::int(Range::new(0, u32::MAX.into())),
            Op::Load(Width::Word) => Fact::int(Range::ALL),
            Op::Test(condition) => Fact::int(match self.decide(condition, &inst.args) {
                Some(truth) => Range::exactly(truth.into()),
                None => Range::new(0, 1),
            }),
            Op::Float(_) | Op::IntToFloat => Fact::of(Kinds::FLOAT),
            Op::Item(ItemOp::Load | ItemOp::Take) => items,
            Op::Item(ItemOp::LoadDepth | ItemOp::Refresh) => Fact::int(Range::LENGTH),
            _ => Fact::UNKNOWN,
        }
    }

    /// The condition's truth, if it is certain and testing it cannot fail.
    pub fn decide(&self, condition: Condition, args: &[Operand]) -> Option<bool> {
        let (left, right) = (self.fact(args[0]), self.fact(args[condition.arity() - 1]));
        match condition {
            Condition::Is(kinds) if left.is(kinds) => Some(true),
            Condition::Is(kinds) => left.is(!kinds).then_some(false),
            Condition::Outcome(orders) => {
                Some(left.range.single()? & i64::from(orders.bits()) != 0)
            }
            Condition::Int(orders) => decide_order(orders, left.range, right.range),
            Condition::Values(Routine::Compare | Routine::CompareLoosely, orders)
                if left.is(Kinds::INTEGER) && right.is(Kinds::INTEGER) =>
            {
                decide_order(orders, left.range, right.range)
            }
            Condition::Values(..) | Condition::Float(_) | Condition::Below => None,
        }
    }

    /// Learns that the condition has this truth. Says whether it can.
    pub(super) fn assume(&mut self, condition: Condition, args: &[Operand], truth: bool) -> bool {
        if self.decide(condition, args) == Some(!truth) {
            return false;
        }
        let holding = |orders: Orders| if truth { orders } else { !orders };
        match condition {
            Condition::Is(kinds) => {
                self.refine(args[0], |it| it.narrowed(if truth { kinds } else { !kinds }))
            }
            Condition::Int(orders) => self.assume_order(holding(orders), args[0], args[1]),
            Condition::Values(routine, orders) => {
                self.assume_accepted(routine, &args[..2])
                    && self.assume_order(holding(orders), args[0], args[1])
            }
            Condition::Float(_) | Condition::Below | Condition::Outcome(_) => true,
        }
    }

    fn assume_order(&mut self, orders: Orders, left: Operand, right: Operand) -> bool {
        [(left, orders, right), (right, orders.mirrored(), left)].into_iter().all(
            |(subject, orders, bound)| {
                // A float's value is not tracked, so it bounds nothing.
                let bound = self.fact(bound);
                !bound.is(Kinds::INTEGER)
                    || self.refine(subject, |it| {
                        it.with_range(it.range.restricted(orders, bound.range))
                    })
            },
        )
    }

    /// The kinds of value operand for which the routine can succeed here.
    pub fn accepted(&self, routine: Routine, args: &[Operand]) -> Kinds {
        routines::accepted(routine, args.iter().map(|&arg| self.fact(arg).kinds))
    }

    fn assume_accepted(&mut self, routine: Routine, args: &[Operand]) -> bool {
        let accepted = self.accepted(routine, args);
        let mut values = args.iter().zip(routine.signature().params);
        values.all(|(&arg, &param)| {
            param != Type::Value || self.refine(arg, |it| it.narrowed(accepted))
        })
    }

    /// Replaces an operand's fact with a stronger one. Says whether any value is left.
    fn refine(&mut self, operand: Operand, stronger: impl FnOnce(Fact) -> Fact) -> bool {
        let fact = stronger(self.fact(operand));
        if let Some(var) = operand.var() {
            self.set(var, fact);
        }
        !fact.is_impossible()
    }
}

/// Whether integers of these ranges compare in one of these ways always, or never.
pub fn decide_order(orders: Orders, left: Range, right: Range) -> Option<bool> {
    let possible = left.orders(right);
    if orders.contains(possible) {
        Some(true)
    } else {
        (!orders.intersects(possible)).then_some(false)
    }
}

fn machine_range(op: IntOp, left: Range, right: Range) -> Range {
    if let Some(result) = left.single().zip(right.single()).and_then(|(x, y)| op.apply(x, y)) {
        return Range::exactly(result);
    }
    let exact = match op {
        IntOp::Add => left.plus(right),
        IntOp::Subtract => left.minus(right),
        IntOp::Multiply => left.times(right),
        IntOp::And | IntOp::Or if left.union(right).is_within(Range::new(0, 1)) => Range::new(0, 1),
        IntOp::SignedQuotient if left.is_bounded() => left.union(Range::exactly(0).minus(left)),
        IntOp::ShiftRight => match right.single() {
            Some(count @ 0..64) => Range::new(left.low >> count, left.high >> count),
            _ => Range::ALL,
        },
        _ => Range::ALL,
    };
    // An unbounded result may have wrapped.
    if exact.is_bounded() && !exact.is_empty() { exact } else { Range::ALL }
}

#[test]
fn a_machine_result_lies_in_its_range() {
    const EDGES: [i64; 9] = [i64::MIN, i64::MIN + 1, -7, -1, 0, 1, 32, i64::MAX - 1, i64::MAX];
    let ranges = EDGES.into_iter().flat_map(|low| EDGES.map(|high| Range::new(low, high)));
    let members = ranges.flat_map(|range| EDGES.map(|int| (range, int)));
    let members: Vec<_> = members.filter(|&(it, int)| (it.low..=it.high).contains(&int)).collect();
    for op in [IntOp::Add, IntOp::Multiply, IntOp::SignedQuotient, IntOp::ShiftRight] {
        for (&(a, x), &(b, y)) in members.iter().flat_map(|a| members.iter().map(move |b| (a, b))) {
            let Range { low, high } = machine_range(op, a, b);
            assert!(op.apply(x, y).is_none_or(|it| (low..=high).contains(&it)), "{op:?} {x} {y}");
        }
    }
}
