//! The fact of an instruction's result, from those of its operands.

use vertigo_runtime::abi::Routine;
use vertigo_runtime::{CALL_DEPTH_LIMIT, MIN_CALL_DEPTH};

use super::{Fact, Scope};
use crate::analysis::range::Range;
use crate::ir::routines::{self, Class};
use crate::ir::ssa::{Inst, Operand};
use crate::ir::{Const, Constants, FloatOp, IntOp, ItemOp, Kinds, Op, Width};

const TRUTH: Range = Range::new(0, 1);
const OUTCOME: Range = Range::new(0, 4);
const CODES: Range = Range::new(0, char::MAX as i128);

impl Scope<'_> {
    /// `None` if the result may be anything of its type, or comes from outside the function.
    pub fn evaluate(&self, inst: &Inst, constants: &Constants) -> Option<Fact> {
        let args = &inst.args[..];
        let stepped = |op, fact: Fact| match op {
            IntOp::Add | IntOp::Subtract => fact.stepped(self.fact(args[0]), self.fact(args[1])),
            _ => fact,
        };
        let range = match inst.op {
            Op::Copy => return Some(self.fact(args[0])),
            Op::Runtime(Routine::BigConstant) => return Some(big_literal(args[0], constants)),
            Op::Runtime(routine) => return Some(self.routine(routine, args)),
            Op::Int(op) => {
                let fits = |range: &Range| range.is_within(Range::WORD);
                let range = self.machine_range(op, args[0], args[1]).filter(fits)?;
                return Some(stepped(op, Fact::int(range)));
            }
            Op::Exact(op) => {
                return Some(stepped(op, Fact::int(self.exact_result(op, args[0], args[1])?)));
            }
            Op::Test(condition) => self.decide(condition, args).map_or(TRUTH, Range::exactly),
            Op::Select(condition) => {
                let [first, second] = [0, 1].map(|it| self.range(args[condition.arity() + it]));
                first.union(second)
            }
            Op::Order(_) => OUTCOME,
            Op::Load(Width::Byte, _) => Range::new(0, u8::MAX.into()),
            Op::Load(Width::Half, _) => Range::new(0, u32::MAX.into()),
            Op::Item(ItemOp::LoadDepth | ItemOp::Refresh) => Range::LENGTH,
            _ => return None,
        };
        Some(Fact::int(range))
    }

    /// The range of a result before it wraps.
    fn machine_range(&self, op: IntOp, left: Operand, right: Operand) -> Option<Range> {
        let ranges = [left, right].map(|it| self.range(it).intersection(Range::WORD));
        self.exact_result(op, left, right).or_else(|| other_machine_range(op, ranges))
    }

    fn routine(&self, routine: Routine, args: &[Operand]) -> Fact {
        let row = routines::row(routine);
        let operand = |index| args.get(index).map_or(Fact::IMPOSSIBLE, |&it| self.fact(it));
        let [left, right, third] =
            [0, 1, 2].map(|index| operand(index).narrowed(self.accepted(routine, args, index)));
        let range = match (row.class, routine) {
            (Class::Ring(op, _), _) => {
                let range = self.exact_result(op, args[0], args[1]).unwrap_or(Range::ALL);
                let result = arithmetic(left, right, range);
                return if op == IntOp::Multiply { result } else { result.stepped(left, right) };
            }
            (Class::Modulo, _) => return arithmetic(left, right, left.range.modulo(right.range)),
            (Class::Power, _) => return power(left, right),
            (Class::Abs, _) => {
                let magnitude = Fact::of(Kinds::FLOAT.when(left.kinds.contains(Kinds::COMPLEX)));
                return arithmetic(left, left, left.range.abs()).union(magnitude);
            }
            (_, Routine::RoundTo) => return arithmetic(left, left, Range::ALL),
            (Class::Round(_), _) if left.is(Kinds::INTEGER) => left.range,
            (Class::Round(rounding), _) => self.rounded_ratio(rounding, args[0]),
            (Class::Compare, _) => OUTCOME,
            (Class::Equal | Class::Truth, _) => TRUTH,
            (Class::Length, _) => Range::LENGTH,
            // A larger index stands for any that is too large.
            (Class::Index, _) if left.kinds.contains(Kinds::BIG) => Range::NATURAL,
            (Class::Index, _) => left.range.intersection(Range::NATURAL),
            (Class::Position, _) if left.range.low >= 0 => left.range.intersection(Range::LENGTH),
            (Class::Position, _) | (_, Routine::TableSize) => Range::LENGTH,
            (Class::CodeAt | Class::Code, _) => CODES,
            (Class::ValidCode, _) => left.range.intersection(CODES),
            (Class::Character, _) => return Fact::lasting_text(),
            (Class::Bitwise(op), _) => left.range.bitwise(op, right.range),
            (Class::ShiftLeft, _) => left.range.times(right.range.powers_of_two()),
            (Class::ShiftRight, _) => left.range.floor_quotient(right.range.powers_of_two()),
            (Class::Quotient, _) if right.range.low >= 0 => left.range.floor_quotient(right.range),
            (Class::Quotient, _) => left.range.union(left.range.negated()).union(Range::new(-1, 0)),
            (Class::IntegerRoot, _) => left.range.square_roots(),
            (_, Routine::IntegerPowmod) => Range::ALL.modulo(third.range),
            (Class::RandomInteger, _) => Range::new(right.range.low, third.range.high),
            (_, Routine::TextFind | Routine::TextFindFrom) => {
                Range::LENGTH.union(Range::exactly(-1))
            }
            (_, Routine::ObjectEqual | Routine::ObjectTruth | Routine::TableHas) => TRUTH,
            (_, Routine::Gcd | Routine::Lcm | Routine::Factorial) => Range::NATURAL,
            (_, Routine::CallLimit) => Range::new(MIN_CALL_DEPTH as i128, CALL_DEPTH_LIMIT as i128),
            _ => Range::ALL,
        };
        Fact::of(row.gives).with_range(range)
    }

    /// Where a float lies once it is rounded, which is known if it is the quotient of two integers.
    fn rounded_ratio(&self, rounding: FloatOp, float: Operand) -> Range {
        let Some((Op::Runtime(Routine::Divide), args)) = self.definition(float) else {
            return Range::ALL;
        };
        let [dividend, divisor] = args.map(|it| self.fact(it));
        if !dividend.union(divisor).is(Kinds::INTEGER) || divisor.range.low < 0 {
            return Range::ALL;
        }
        let mut quotients = dividend.range.floor_quotient(divisor.range);
        // A tiny negative quotient rounds down to -1, unless it has underflowed to zero.
        if !divisor.range.is_bounded() {
            quotients = quotients.union(Range::exactly(0));
        }
        // Past 2^53 the float may be rounded by many units, but never to twice its size or past 0.
        let (is_exact, rounds_up) = (dividend.range.is_within(Range::EXACT), Range::new(0, 1));
        match (is_exact, rounding) {
            (true, FloatOp::Floor) => quotients,
            (true, _) => quotients.plus(rounds_up),
            (false, _) => quotients.plus(rounds_up).times(Range::new(0, 2)),
        }
    }
}

/// An integer in `range` from two integers, and a float if either operand is one.
fn arithmetic(left: Fact, right: Fact, range: Range) -> Fact {
    let both = |kinds| left.kinds.intersects(kinds) && right.kinds.intersects(kinds);
    let has_float = both(Kinds::NUMBER) && (left.kinds | right.kinds).contains(Kinds::FLOAT);
    let integers = (Kinds::INT | Kinds::BIG).when(both(Kinds::INTEGER));
    Fact::of(integers | Kinds::FLOAT.when(has_float)).with_range(range)
}

fn power(base: Fact, exponent: Fact) -> Fact {
    let range = match exponent.range.high {
        high @ 0..128 if base.range.low >= 0 => {
            let least = base.range.low.saturating_pow(exponent.range.low.clamp(0, high) as u32);
            let greatest = base.range.high.saturating_pow(high as u32);
            Range::new(if base.range.low == 0 { 0 } else { least }, greatest.max(1))
        }
        _ if base.range.low >= 0 => Range::NATURAL,
        _ if base.range.magnitude() == 1 => Range::new(-1, 1),
        _ => Range::ALL,
    };
    let others = Kinds::COMPLEX.when(exponent.kinds.contains(Kinds::FLOAT))
        | Kinds::FLOAT.when(exponent.range.low < 0);
    arithmetic(base, exponent, range).union(Fact::of(others))
}

fn big_literal(digits: Operand, constants: &Constants) -> Fact {
    let Operand::Const(Const::Text(digits)) = digits else { return Fact::of(Kinds::BIG) };
    let digits = constants.text(digits);
    let magnitude = i128::from_str_radix(digits.trim_start_matches(['-', '0', 'x']), 16);
    let range = Range::exactly(magnitude.unwrap_or(Range::FAR));
    Fact::integer(if digits.starts_with('-') { range.negated() } else { range })
}

/// For operations other than a sum, a difference and a product.
fn other_machine_range(op: IntOp, [left, right]: [Range; 2]) -> Option<Range> {
    if let Some((x, y)) = left.single().zip(right.single()) {
        return op.apply(x as i64, y as i64).map(Range::exactly);
    }
    let are_natural = left.low >= 0 && right.low >= 0;
    let count = right.single().filter(|count| (0..64).contains(count));
    Some(match op {
        IntOp::And | IntOp::Or | IntOp::Xor => left.bitwise(op, right),
        IntOp::ShiftLeft if right.is_within(Range::new(0, 63)) && !right.is_empty() => {
            left.times(Range::new(1 << right.low, 1 << right.high))
        }
        IntOp::ShiftRight if count.is_none() => {
            left.union(Range::new(if left.low < 0 { -1 } else { 0 }, 0))
        }
        IntOp::ShiftRight => Range::new(left.low >> count?, left.high >> count?),
        IntOp::UnsignedShiftRight => Range::new(0, i128::from(u64::MAX) >> count?),
        IntOp::SignExtend if left.is_within(Range::SIGNED_HALF_WORD) => left,
        IntOp::SignExtend => Range::SIGNED_HALF_WORD,
        IntOp::SignedMultiplyHigh => {
            let product = left.times(right);
            Range::new(product.low >> 64, product.high >> 64)
        }
        IntOp::FloorQuotient => left.floor_quotient(right),
        IntOp::Quotient | IntOp::SignedQuotient if are_natural => left.floor_quotient(right),
        IntOp::SignedQuotient if right.low > 0 && !left.is_empty() => {
            Range::new(left.low.min(0) / right.low, left.high.max(0) / right.low)
        }
        IntOp::SignedQuotient => left.union(left.negated()).union(Range::exactly(0)),
        IntOp::FloorRemainder => left.modulo(right),
        IntOp::Remainder if right.low >= 0 => left.modulo(right),
        IntOp::SignedRemainder if are_natural => left.modulo(right),
        IntOp::SignedRemainder => left.modulo(right.union(right.negated())),
        _ => return None,
    })
}

#[test]
fn a_machine_result_lies_in_its_range() {
    const EDGES: [i64; 9] = [i64::MIN, i64::MIN + 1, -7, -1, 0, 1, 32, i64::MAX - 1, i64::MAX];
    let range = |low: i64, high: i64| Range::new(low.into(), high.into());
    let ranges = EDGES.into_iter().flat_map(|low| EDGES.map(|high| range(low, high)));
    let members = ranges.flat_map(|range| EDGES.map(|int| (range, int)));
    let members: Vec<_> = members.filter(|&(it, int)| it.contains(int.into())).collect();
    for &op in IntOp::ALL {
        for (&(a, x), &(b, y)) in members.iter().flat_map(|a| members.iter().map(move |b| (a, b))) {
            let range = other_machine_range(op, [a, b]).filter(|it| it.is_within(Range::WORD));
            if let Some((range, result)) = range.zip(op.apply(x, y)) {
                assert!(range.contains(result.into()), "{op:?} {x} {y} in {a:?} {b:?}");
            }
        }
    }
}
