//! Tests for overflow. Cranelift turns the processor's flag into a register before it branches, so
//! where signs are known, one comparison is cheaper.

use super::{Expander, Ranged};
use crate::analysis::range::Range;
use crate::ir::ssa::Operand;
use crate::ir::{Condition, IntOp, Op, Orders, Repr};

impl Expander<'_> {
    /// A condition that holds exactly if the operation fits.
    pub(super) fn fits(
        &mut self,
        op: IntOp,
        [mut left, mut right]: [Ranged; 2],
    ) -> (Condition, [Operand; 2]) {
        let is_natural = |(_, range): Ranged| range.low >= 0;
        if op == IntOp::Add && is_natural(left) && !is_natural(right) && right.0.var().is_some() {
            (left, right) = (right, left);
        }
        // Comparing with the left operand would keep it alive, and a loop could not add in place.
        let is_carried = left.0.var().is_some_and(|it| self.carried.contains(it));
        let compare = |orders, args| (Condition::Int(orders), args);
        match (op, right.0.as_int()) {
            (IntOp::Add, _) if is_natural(left) && is_natural(right) => {
                compare(Orders::AT_LEAST, [self.int(op, left.0, right.0), 0.into()])
            }
            (_, Some(constant)) => self.within(left, Range::fitting(op, Range::exactly(constant))),
            (IntOp::Subtract, _) if left.0.as_int().is_some() => {
                self.within(right, left.1.minus(Range::WORD).intersection(Range::WORD))
            }
            // Only an overflow moves the result the wrong way from the left operand.
            (IntOp::Add, _) if is_natural(right) && !is_carried => {
                compare(Orders::AT_LEAST, [self.int(op, left.0, right.0), left.0])
            }
            (IntOp::Subtract, _) if is_natural(right) && !is_carried => {
                compare(Orders::AT_MOST, [self.int(op, left.0, right.0), left.0])
            }
            _ => {
                let results = [Repr::Int; 2].map(|repr| self.code.function.add_local(repr));
                self.code.emit(Op::Checked(op), &[left.0, right.0], &results);
                compare(Orders::EQUAL, [results[1].into(), 0.into()])
            }
        }
    }
}
