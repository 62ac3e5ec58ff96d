//! What is known at one point of a walk down the dominator tree.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;
use vertigo_runtime::abi::{Routine, Type};

use super::{Fact, FunctionFacts};
use crate::analysis::cfg::Cfg;
use crate::analysis::dominators::{Dominators, Undo};
use crate::analysis::range::Range;
use crate::ir::routines::{self, Class};
use crate::ir::ssa::{Function, Inst, Operand, Value};
use crate::ir::{BlockId, Condition, IntOp, ItemOp, Kinds, Op, Orders, Repr, Transfer};

/// An operation with its first two operands. One that has a single operand has it twice.
pub type Expression = (Op, [Operand; 2]);

/// Call [`Self::enter`] for each block in the tree's preorder, [`Self::pass`] for each of its
/// instructions, and then [`Self::leave`].
pub struct Scope<'a> {
    cfg: &'a Cfg,
    tree: &'a Dominators,
    pub(super) facts: FunctionFacts,
    /// The blocks whose exits this walk has got to.
    finished: EntitySet<BlockId>,
    definitions: SecondaryMap<Value, Option<Expression>>,
    /// Where the lesser of two values minus the greater lies, if both are integers.
    pub(super) differences: FxHashMap<[Value; 2], Range>,
    truths: FxHashMap<(Condition, [Operand; 2]), bool>,
    pub(super) undo: Undo<Change>,
}

/// What to put back on leaving the blocks in which something is known.
pub(super) enum Change {
    Fact(Value, Fact),
    Difference([Value; 2], Range),
    Truth(Condition, [Operand; 2]),
}

impl<'a> Scope<'a> {
    pub fn new(facts: FunctionFacts, cfg: &'a Cfg, tree: &'a Dominators) -> Self {
        let (finished, definitions, differences, truths, undo) = Default::default();
        Self { cfg, tree, facts, finished, definitions, differences, truths, undo }
    }

    /// Says whether the block can be reached. If not, the walk skips it.
    pub fn enter(&mut self, function: &Function, block: BlockId) -> bool {
        self.unwind(self.tree.depth[block]);
        if block == Function::ENTRY {
            self.finished.clear();
            return true;
        }
        if !self.finished.contains(self.tree.parent[block]) {
            return false;
        }
        let &[from] = &self.cfg.predecessors[block][..] else {
            return self.facts.reached.contains(block);
        };
        let exit = &function.blocks[from].exit;
        let Some(way) = exit.targets.iter().position(|&target| target == block) else {
            return false;
        };
        match &exit.transfer {
            Transfer::Branch(condition) => self.assume(*condition, &exit.args, way == 0),
            Transfer::Switch(cases) => cases.get(way).is_none_or(|&case| {
                self.assume(Condition::Int(Orders::EQUAL), &[exit.args[0], case.into()], true)
            }),
            _ => true,
        }
    }

    pub(super) fn unwind(&mut self, depth: u32) {
        for change in self.undo.enter(depth) {
            match change {
                Change::Fact(value, fact) => self.facts.values[value] = fact,
                Change::Difference(pair, range) => _ = self.differences.insert(pair, range),
                Change::Truth(condition, args) => _ = self.truths.remove(&(condition, args)),
            }
        }
    }

    /// Learns from an instruction. Says whether it can finish.
    pub fn pass(&mut self, inst: &Inst) -> bool {
        if let (&[result], Some(expression)) = (&inst.results[..], self.expression(inst)) {
            self.definitions[result] = Some(expression);
        }
        let finishes = match inst.op {
            Op::Check(condition, _) => self.assume(condition, &inst.args, true),
            Op::Runtime(Routine::Exit) => false,
            Op::Runtime(routine) => self.assume_accepted(routine, &inst.args),
            Op::Item(ItemOp::Reserve) => self.confine(inst.args[1], Range::LENGTH),
            Op::Assume => {
                let [low, high] = [1, 2].map(|index| self.range(inst.args[index]));
                self.confine(inst.args[0], Range::new(low.low, high.high))
            }
            _ => true,
        };
        finishes && !inst.results.iter().any(|&result| self.fact(result).is_impossible())
    }

    pub fn leave(&mut self, block: BlockId) {
        self.finished.insert(block);
    }

    /// Gives a fact to a value that a pass has just made.
    pub fn define(&mut self, value: Value, fact: Fact) {
        self.facts.values[value] = fact;
    }

    pub fn fact(&self, operand: impl Into<Operand>) -> Fact {
        self.facts.of(operand)
    }

    /// How the operand was computed. Integer arithmetic that does not wrap counts as `Exact`.
    pub fn definition(&self, operand: Operand) -> Option<Expression> {
        self.definitions[operand.var()?]
    }

    fn expression(&self, inst: &Inst) -> Option<Expression> {
        let args = pair(inst.args.get(..2).or(inst.args.get(..1))?);
        let op = match inst.op {
            Op::Int(op) if self.decide(Condition::Fits(op), &args) == Some(true) => Op::Exact(op),
            Op::Runtime(routine) => match routines::row(routine).class {
                Class::Ring(op, _) if self.are_integers(args) => Op::Exact(op),
                _ => inst.op,
            },
            op => op,
        };
        Some((op, args))
    }

    fn are_integers(&self, args: [Operand; 2]) -> bool {
        args.iter().all(|&arg| self.fact(arg).is(Kinds::INTEGER))
    }

    /// The condition's truth, if it is certain.
    pub fn decide(&self, condition: Condition, args: &[Operand]) -> Option<bool> {
        let args @ [left, right] = pair(&args[..condition.arity()]);
        if let [Operand::Const(left), Operand::Const(right)] = args
            && let Some(truth) = condition.apply(left, right)
        {
            return Some(truth);
        }
        let inferred = match condition {
            Condition::Is(kinds) if self.fact(left).is(kinds) => Some(true),
            Condition::Is(kinds) => self.fact(left).is(!kinds).then_some(false),
            Condition::Int(orders) => self.decide_order(orders, left, right),
            Condition::Below if self.range(right).low < 0 => None,
            Condition::Below if self.range(left).high < 0 => Some(false),
            Condition::Below => self
                .decide_order(Orders::LESS, left, right)
                .filter(|&is_less| !is_less || self.range(left).low >= 0),
            Condition::Fits(op) => {
                self.exact_result(op, left, right)?.is_within(Range::WORD).then_some(true)
            }
            Condition::Outcome(orders) => match self.compared(left) {
                Some(args) if self.are_integers(args) => {
                    self.decide_order(orders, args[0], args[1])
                }
                _ => self.range(left).single().map(|it| it & i128::from(orders.bits()) != 0),
            },
            Condition::Float(_) => None,
        };
        inferred.or_else(|| self.truths.get(&(condition, args)).copied())
    }

    fn decide_order(&self, orders: Orders, left: Operand, right: Operand) -> Option<bool> {
        let possible = self.difference(left, right).orders(Range::exactly(0));
        if orders.contains(possible) {
            Some(true)
        } else {
            (!orders.intersects(possible)).then_some(false)
        }
    }

    /// The operands of the comparison whose outcome this is.
    fn compared(&self, outcome: Operand) -> Option<[Operand; 2]> {
        match self.definition(outcome)? {
            (
                Op::Order(Repr::Int) | Op::Runtime(Routine::Compare | Routine::CompareLoosely),
                args,
            ) => Some(args),
            _ => None,
        }
    }

    /// Learns that the condition has this truth. Says whether it can.
    pub fn assume(&mut self, condition: Condition, args: &[Operand], truth: bool) -> bool {
        if let Some(known) = self.decide(condition, args) {
            return known == truth;
        }
        let args @ [left, right] = pair(&args[..condition.arity()]);
        self.truths.insert((condition, args), truth);
        self.undo.log(Change::Truth(condition, args));
        match (condition, truth) {
            (Condition::Is(kinds), true) => self.refine(left, |it| it.narrowed(kinds)),
            (Condition::Is(kinds), false) => self.refine(left, |it| it.narrowed(!kinds)),
            (Condition::Int(orders), _) => self.assume_order(orders.given(truth), left, right),
            (Condition::Outcome(orders), _) => self
                .compared(left)
                .is_none_or(|args| self.assume_order(orders.given(truth), args[0], args[1])),
            (Condition::Below, true) if self.range(right).low >= 0 => {
                self.confine(left, Range::NATURAL) && self.assume_order(Orders::LESS, left, right)
            }
            (Condition::Fits(op), true) => right.as_int().is_none_or(|constant| {
                self.confine(left, Range::fitting(op, Range::exactly(constant)))
            }),
            _ => true,
        }
    }

    fn assume_order(&mut self, orders: Orders, left: Operand, right: Operand) -> bool {
        if self.are_integers([left, right]) && !self.relate(orders, left, right) {
            return false;
        }
        [(left, orders, right), (right, orders.mirrored(), left)].into_iter().all(
            |(subject, orders, bound)| {
                // A float's value is not tracked, so it bounds nothing.
                !self.fact(bound).is(Kinds::INTEGER)
                    || self
                        .confine(subject, self.range(subject).restricted(orders, self.range(bound)))
            },
        )
    }

    /// The kinds of the operand of this index for which the routine can succeed here.
    pub fn accepted(&self, routine: Routine, args: &[Operand], index: usize) -> Kinds {
        let accepted = routines::row(routine).accepts(index);
        if routine != Routine::Compare {
            return accepted;
        }
        args.iter().map(|&arg| self.fact(arg).kinds).fold(accepted, |common, kinds| {
            common & (Kinds::NUMBER.when(kinds.intersects(Kinds::NUMBER)) | (kinds & Kinds::TEXT))
        })
    }

    fn assume_accepted(&mut self, routine: Routine, args: &[Operand]) -> bool {
        let mut values = args.iter().zip(routine.signature().params).enumerate();
        let have_kinds = values.all(|(index, (&arg, &param))| {
            let accepted = self.accepted(routine, args, index);
            param != Type::Value || self.refine(arg, |it| it.narrowed(accepted))
        });
        let from_either_end = Range::LENGTH.union(Range::LENGTH.negated());
        have_kinds
            && match routine {
                Routine::Index => self.confine(args[0], Range::NATURAL),
                Routine::Position => self.confine(args[0], from_either_end),
                Routine::CodeAt => self.confine(args[1], from_either_end),
                _ => true,
            }
    }

    /// Learns that the operand is in the range if it is an integer. Says whether it can be.
    fn confine(&mut self, operand: Operand, range: Range) -> bool {
        let (source, sources) = match (self.definition(operand), self.as_offset(operand)) {
            (Some((Op::Exact(IntOp::Subtract), [whole, part])), _) if part.var().is_some() => {
                (part, self.range(whole).minus(range))
            }
            (_, (base, offset)) => (base, range.minus(Range::exactly(offset))),
        };
        self.refine(operand, |it| it.with_range(range))
            && self.refine(source, |it| it.with_range(sources))
    }

    /// Replaces an operand's fact with a stronger one. Says whether any value is left.
    fn refine(&mut self, operand: Operand, stronger: impl FnOnce(Fact) -> Fact) -> bool {
        let old = self.fact(operand);
        let new = stronger(old);
        if let Some(value) = operand.var().filter(|_| new != old) {
            self.facts.values[value] = new;
            self.undo.log(Change::Fact(value, old));
        }
        !new.is_impossible()
    }
}

/// The first and the last of one or two operands.
fn pair(args: &[Operand]) -> [Operand; 2] {
    [args[0].unmoved(), args[args.len() - 1].unmoved()]
}

impl Range {
    /// The left operands for which a sum, a difference or a product fits in a machine integer,
    /// whichever of `right` the other operand is.
    pub fn fitting(op: IntOp, right: Self) -> Self {
        let Self { low, high } = Self::WORD;
        let fitting = match op {
            IntOp::Add => Self::new(low - right.low, high - right.high),
            IntOp::Subtract => Self::new(low + right.high, high + right.low),
            _ if right.low > 0 => Self::new(low / right.high, high / right.high),
            _ if right.high < 0 => Self::new(high / right.low, low / right.low),
            _ if right.magnitude() == 0 => Self::WORD,
            _ => Self::new(-high / right.magnitude(), high / right.magnitude()),
        };
        fitting.intersection(Self::WORD)
    }
}
