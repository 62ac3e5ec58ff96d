//! Finds the sums, products and shifts that may pass 64 bits at no cost, by what their readers demand.
//!
//! ```text
//! v2 = multiply(v0, v1)      wide: only a sum reads it
//! v3 = add(v2, 7)            wide: only a remainder reads it
//! v4 = modulo(v3, v9)        a machine integer again
//! ```
//!
//! Were `v9` a constant power of two up to 2^64, `v2` and `v3` would only need their low bits. A
//! mask of up to 64 bits has the same effect.

use cranelift_entity::SecondaryMap;

use super::{Form, FunctionShapes, Shape};
use crate::analysis::cfg::Cfg;
use crate::analysis::facts::FunctionFacts;
use crate::analysis::range::Range;
use crate::ir::routines::{self, Class};
use crate::ir::ssa::{Function, Inst, Operand, Value};
use crate::ir::{IntOp, Kinds, Op};

/// General code needs all of a value, and gets it by redoing up to this many operations.
const MOST_WRAPPED: u32 = 8;
/// How large a counter is believed to be, and any other integer that has no bound.
const USUAL_COUNT: i128 = 1 << 31;
const USUAL_MAGNITUDE: i128 = 1 << 40;

/// What a reader can take without a call, from the least demanding.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Demand {
    #[default]
    LowBits,
    Wide,
    Narrow,
}

pub fn apply(function: &Function, facts: &FunctionFacts, shapes: &mut FunctionShapes) {
    let order = Cfg::new(function).order;
    let (demands, wrapped) = Default::default();
    let mut widener = Widener { facts, shapes, demands, wrapped };
    let mut meets_others = SecondaryMap::<Value, bool>::new();
    // No chain passes through a parameter, so this order meets each use before its definition.
    for block in order.iter().rev().map(|&id| &function.blocks[id]) {
        for value in block.exit.args.iter().filter_map(|arg| arg.var()) {
            (widener.demands[value], meets_others[value]) = (Demand::Narrow, true);
        }
        for inst in block.insts.iter().rev().filter(|inst| inst.op != Op::Drop) {
            for (index, value) in
                inst.args.iter().enumerate().filter_map(|(at, it)| Some((at, it.var()?)))
            {
                widener.demands[value] = widener.demands[value].max(widener.demand(inst, index));
                meets_others[value] |= !widener.meets_float(inst);
            }
        }
    }
    order.iter().flat_map(|&id| &function.blocks[id].insts).for_each(|inst| widener.widen(inst));
    let may_be_float = |&value: &Value| facts.of(value).kinds.contains(Kinds::FLOAT);
    shapes
        .as_floats
        .extend(function.locals.keys().filter(|&it| !meets_others[it]).filter(may_be_float));
}

struct Widener<'a> {
    facts: &'a FunctionFacts,
    shapes: &'a mut FunctionShapes,
    demands: SecondaryMap<Value, Demand>,
    /// How many operations lie behind each value that has only its low bits.
    wrapped: SecondaryMap<Value, u32>,
}

fn class(inst: &Inst) -> Option<Class> {
    match inst.op {
        Op::Runtime(routine) => Some(routines::row(routine).class),
        _ => None,
    }
}

impl Widener<'_> {
    fn shape(&self, operand: Operand) -> Shape {
        match operand.var() {
            Some(value) => self.shapes.values[value],
            None => Shape::certain(self.facts.of(operand).kinds),
        }
    }

    fn meets_float(&self, inst: &Inst) -> bool {
        let is_arithmetic =
            matches!(class(inst), Some(Class::Ring(..) | Class::Divide | Class::Compare));
        is_arithmetic && inst.args.iter().any(|&arg| self.shape(arg) == Shape::FLOAT)
    }

    fn gives_integer(&self, inst: &Inst) -> bool {
        Kinds::INTEGER.contains(self.shapes.values[inst.results[0]].kinds)
    }

    fn demand(&self, inst: &Inst, index: usize) -> Demand {
        match class(inst) {
            Some(Class::Ring(..)) if self.meets_float(inst) => Demand::Wide,
            Some(Class::Ring(op, _)) if self.gives_integer(inst) => {
                match self.demands[inst.results[0]] {
                    Demand::Wide if op == IntOp::Multiply => Demand::Narrow,
                    demand => demand,
                }
            }
            Some(Class::Modulo) if index == 0 && self.gives_integer(inst) => {
                let divisor = self.facts.of(inst.args[1]);
                let is_mask = |it: i128| it > 0 && it.count_ones() == 1 && it <= 1 << 64;
                match divisor.is(Kinds::INTEGER) && divisor.range.single().is_some_and(is_mask) {
                    true => Demand::LowBits,
                    false => Demand::Wide,
                }
            }
            Some(Class::Bitwise(IntOp::And))
                if self.facts.of(inst.args[1 - index]).range.is_within(Range::UNSIGNED_WORD) =>
            {
                Demand::LowBits
            }
            Some(Class::Bitwise(_)) => self.demands[inst.results[0]],
            Some(Class::ShiftLeft)
                if index == 0 && self.demands[inst.results[0]] == Demand::LowBits =>
            {
                Demand::LowBits
            }
            Some(Class::ShiftRight | Class::Quotient) if index == 0 => Demand::Wide,
            Some(Class::Divide | Class::Compare) => Demand::Wide,
            _ => Demand::Narrow,
        }
    }

    fn widen(&mut self, inst: &Inst) {
        let op = match class(inst).filter(|_| !inst.results.is_empty()) {
            Some(Class::Ring(op, _) | Class::Bitwise(op)) => op,
            Some(Class::ShiftLeft) => IntOp::ShiftLeft,
            _ => return,
        };
        let (result, operands) = (inst.results[0], [0, 1].map(|it| self.shape(inst.args[it])));
        let has_form = |form| operands.iter().any(|it| it.form == form);
        let may_overflow = self.facts.of(result).kinds.contains(Kinds::BIG) || has_form(Form::Low);
        if !may_overflow || !self.gives_integer(inst) {
            return;
        }
        let wrapped = 1 + inst.uses().map(|value| self.wrapped[value]).sum::<u32>();
        let is_unboxed = |it: &Shape| !it.counted().contains(Kinds::BIG);
        if self.demands[result] == Demand::LowBits
            && wrapped <= MOST_WRAPPED
            && operands.iter().all(is_unboxed)
        {
            (self.shapes.values[result], self.wrapped[result]) = (Shape::LOW, wrapped);
        } else if self.demands[result] <= Demand::Wide
            && self.shapes.values[result] == Shape::INT
            && (has_form(Form::Wide) || self.seems_to_overflow(op, inst))
        {
            self.shapes.values[result] = Shape::WIDE;
        }
    }

    /// A test for overflow costs a little less than a second word, so small products keep to one.
    fn seems_to_overflow(&self, op: IntOp, inst: &Inst) -> bool {
        let [left, right] = [0, 1].map(|index| match self.facts.of(inst.args[index]) {
            fact if fact.is_unbounded_counter() || fact.range == Range::LENGTH => USUAL_COUNT,
            fact if fact.range.is_within(Range::WORD) && fact.range != Range::WORD => {
                fact.range.magnitude()
            }
            _ => USUAL_MAGNITUDE,
        });
        !Range::WORD.contains(match op {
            IntOp::Multiply => left * right,
            IntOp::ShiftLeft => left << right.min(63),
            IntOp::Add | IntOp::Subtract => left + right,
            _ => left.max(right),
        })
    }
}
