//! Relations between integers, such as `index < depth`, kept as the range of their difference.
//!
//! A value that is another plus a constant stands for that other, so a test of `i + 1 <= n` also
//! settles `i < n`.

use super::scope::{Change, Scope};
use crate::analysis::range::Range;
use crate::ir::ssa::Operand;
use crate::ir::{Const, IntOp, Op, Orders};

/// How many definitions are looked through for a difference. Each may double the work.
const DEEPEST_LOOK: u32 = 2;

impl Scope<'_> {
    /// Where the operand lies if it is an integer.
    pub fn range(&self, operand: Operand) -> Range {
        let (own, (base, offset)) = (self.fact(operand).range, self.as_offset(operand));
        if offset == 0 {
            return own;
        }
        own.intersection(self.fact(base).range.plus(Range::exactly(offset)))
    }

    /// The operand as another plus a constant.
    pub(super) fn as_offset(&self, operand: Operand) -> (Operand, i128) {
        match self.definition(operand) {
            Some((Op::Exact(IntOp::Add), [base, Operand::Const(Const::Int(term))])) => {
                (base, term.into())
            }
            Some((Op::Exact(IntOp::Subtract), [base, Operand::Const(Const::Int(term))])) => {
                (base, -i128::from(term))
            }
            _ => (operand.unmoved(), 0),
        }
    }

    /// Where the true sum, difference or product of two integers lies.
    pub fn exact_result(&self, op: IntOp, left: Operand, right: Operand) -> Option<Range> {
        let ranges = [left, right].map(|it| self.range(it));
        match op {
            IntOp::Add => Some(ranges[0].plus(ranges[1])),
            IntOp::Subtract => Some(self.difference(left, right)),
            IntOp::Multiply if left.unmoved() == right.unmoved() => {
                Some(ranges[0].abs().times(ranges[0].abs()))
            }
            IntOp::Multiply => Some(ranges[0].times(ranges[1])),
            _ => None,
        }
    }

    /// Where `left - right` lies, if both are integers.
    pub fn difference(&self, left: Operand, right: Operand) -> Range {
        self.difference_within(DEEPEST_LOOK, left, right)
    }

    fn difference_within(&self, depth: u32, left: Operand, right: Operand) -> Range {
        let plain = self.range(left).minus(self.range(right));
        let [(left, left_offset), (right, right_offset)] =
            [left, right].map(|it| self.as_offset(it));
        let (Some(one), Some(other)) = (left.var(), right.var()) else { return plain };
        let recorded = |pair| self.differences.get(&pair).copied().unwrap_or(Range::ALL);
        let mut between = match one.cmp(&other) {
            std::cmp::Ordering::Equal => Range::exactly(0),
            std::cmp::Ordering::Less => recorded([one, other]),
            std::cmp::Ordering::Greater => recorded([other, one]).negated(),
        };
        if let Some(depth) = depth.checked_sub(1).filter(|_| one != other) {
            between = between
                .intersection(self.by_definition(depth, left, right))
                .intersection(self.by_definition(depth, right, left).negated());
        }
        plain.intersection(between.plus(Range::exactly(left_offset - right_offset)))
    }

    /// Where `subject - other` lies, going by how `subject` was computed.
    fn by_definition(&self, depth: u32, subject: Operand, other: Operand) -> Range {
        let Some((op, [x, y])) = self.definition(subject) else { return Range::ALL };
        let from = |operand| self.difference_within(depth, operand, other);
        match op {
            Op::Exact(IntOp::Subtract) => from(x).minus(self.range(y)),
            Op::Exact(IntOp::Add) => {
                from(x).plus(self.range(y)).intersection(from(y).plus(self.range(x)))
            }
            Op::Int(IntOp::FloorRemainder) if self.range(y).low >= 0 => {
                from(y).minus(Range::POSITIVE)
            }
            Op::Int(IntOp::FloorQuotient) if self.range(x).low >= 0 => {
                from(x).minus(Range::NATURAL)
            }
            _ => Range::ALL,
        }
    }

    /// Learns that two integers compare in one of these ways. Says whether they can.
    pub(super) fn relate(&mut self, orders: Orders, left: Operand, right: Operand) -> bool {
        let known = self.difference(left, right).restricted(orders, Range::exactly(0));
        let [(left, left_offset), (right, right_offset)] =
            [left, right].map(|it| self.as_offset(it));
        if let (Some(one), Some(other)) = (left.var(), right.var()) {
            let between = known.minus(Range::exactly(left_offset - right_offset));
            let (pair, between) = if one < other {
                ([one, other], between)
            } else {
                ([other, one], between.negated())
            };
            let old = self.differences.insert(pair, between).unwrap_or(Range::ALL);
            self.undo.log(Change::Difference(pair, old));
        }
        !known.is_empty()
    }
}
