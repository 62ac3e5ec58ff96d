//! Holds every transfer function to the runtime. Random code runs on extreme values, and after each
//! step all that the analysis claims must be true of the values that have really come out.

mod evaluate;
mod values;

use std::collections::BTreeSet;

use cranelift_entity::PrimaryMap;
use fastrand::Rng;
use vertigo_runtime::Value as Concrete;
use vertigo_runtime::abi::Routine;
use vertigo_runtime::arithmetic::Operator;

use super::{Fact, FunctionFacts, Scope};
use crate::analysis::cfg::Cfg;
use crate::analysis::dominators::Dominators;
use crate::ir::ssa::{Function, Inst, Operand, Value};
use crate::ir::{Condition, Constants, IntOp, Kinds, Op, Orders, Repr, Site};

const TRIALS: u64 = 12_000;
const STEPS: usize = 10;
const RING: [IntOp; 3] = [IntOp::Add, IntOp::Subtract, IntOp::Multiply];

#[test]
fn every_fact_is_true_of_the_runtimes_result() {
    let cfg = Cfg::new(&Function::new("trial"));
    let (tree, routines) = (Dominators::new(&cfg), evaluate::routines());
    let mut succeeded = BTreeSet::new();
    for seed in 0..TRIALS {
        let scope = Scope::new(FunctionFacts::default(), &cfg, &tree);
        let (values, history) = Default::default();
        let mut trial = Trial { rng: Rng::with_seed(seed), scope, values, history };
        // With few operations, each often meets the result of each other.
        let ops = [(); 3].map(|()| trial.operation(&routines));
        (0..3).for_each(|_| trial.add_input());
        for _ in 0..STEPS {
            let op = ops[trial.rng.usize(..ops.len())];
            if let (Some(_), Op::Runtime(routine)) = (trial.apply(op), op) {
                succeeded.insert(routine);
            }
            trial.branch();
        }
    }
    let untried: Vec<_> = routines.iter().filter(|it| !succeeded.contains(it)).collect();
    assert!(untried.is_empty(), "these never gave a result: {untried:?}");
}

#[test]
fn a_rounded_quotient_lies_in_its_range() {
    let cfg = Cfg::new(&Function::new("trial"));
    let tree = Dominators::new(&cfg);
    for seed in 0..TRIALS {
        let scope = Scope::new(FunctionFacts::default(), &cfg, &tree);
        let (values, history) = Default::default();
        let mut trial = Trial { rng: Rng::with_seed(seed), scope, values, history };
        let operands = [(); 2].map(|()| {
            let integer = values::integer(&mut trial.rng);
            trial.input(integer)
        });
        let Some(quotient) = trial.run(Routine::Divide.into(), &operands) else { continue };
        for rounding in [Routine::Floor, Routine::Ceil, Routine::Round] {
            assert!(trial.run(rounding.into(), &[quotient]).is_some());
        }
    }
}

struct Trial<'a> {
    rng: Rng,
    scope: Scope<'a>,
    values: PrimaryMap<Value, Concrete>,
    /// What has been done, for the message of a failure.
    history: String,
}

impl Trial<'_> {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn operation(&mut self, routines: &[Routine]) -> Op {
        match self.rng.u8(..10) {
            0..4 => self.pick(routines).into(),
            4 | 5 => Routine::from(self.pick(&Operator::ALL)).into(),
            6 | 7 => self.pick(IntOp::ALL).into(),
            8 => Op::Exact(self.pick(&RING)),
            _ => {
                let condition = self.condition();
                self.pick(&[
                    Op::Copy,
                    Op::Order(Repr::Int),
                    Op::Test(condition),
                    Op::Select(condition),
                ])
            }
        }
    }

    fn condition(&mut self) -> Condition {
        let orders = Orders::from_bits_truncate(self.rng.u8(1..7));
        match self.rng.u8(..8) {
            0..3 => Condition::Int(orders),
            3 => Condition::Below,
            4 => Condition::Fits(self.pick(&RING)),
            5 | 6 => Condition::Outcome(orders),
            _ => Condition::Is(Kinds::from_bits_truncate(self.rng.u8(..))),
        }
    }

    fn add_input(&mut self) {
        let value = values::any(&mut self.rng);
        self.input(value);
    }

    /// Defines a value of which something true is known, if seldom the whole truth.
    fn input(&mut self, concrete: Concrete) -> Operand {
        let fact = values::fact_about(&concrete, &mut self.rng);
        self.history += &format!("{} = {concrete:?}, as {fact:?}\n", self.values.next_key());
        let value = self.values.push(concrete);
        self.scope.define(value, fact);
        value.into()
    }

    /// A recent value that suits the type, or else a constant.
    fn operand(&mut self, repr: Repr) -> Operand {
        let suits = |&it: &Value| repr == Repr::Value || self.scope.fact(it).is(Kinds::INT);
        let recent: Vec<_> = self.values.keys().rev().filter(suits).take(4).collect();
        match recent.is_empty() || self.rng.u8(..5) == 0 {
            true => values::word(&mut self.rng).into(),
            false => self.pick(&recent).into(),
        }
    }

    fn concrete(&self, args: &[Operand]) -> Vec<Concrete> {
        let of = |arg: &Operand| match arg.as_int() {
            Some(constant) => Concrete::Int(constant),
            None => self.values[arg.var().expect("every constant is an integer")].clone(),
        };
        args.iter().map(of).collect()
    }

    fn apply(&mut self, op: Op) -> Option<Operand> {
        let args: Vec<_> = op.row().params.into_iter().map(|repr| self.operand(repr)).collect();
        self.run(op, &args)
    }

    /// Gives the result, unless the operation fails.
    fn run(&mut self, op: Op, args: &[Operand]) -> Option<Operand> {
        let concrete = evaluate::instruction(op, &self.concrete(args))?;
        self.history += &format!("{} = {op:?} {args:?} = {concrete:?}\n", self.values.next_key());
        let (result, repr) = (self.values.push(concrete), op.row().results[0]);
        let inst = Inst::new(op, args, &[result], Site::default());
        let fact = self.scope.evaluate(&inst, &Constants::default()).unwrap_or(Fact::any(repr));
        self.scope.define(result, fact.narrowed(Fact::kinds_of(repr)));
        assert!(self.scope.pass(&inst), "it is said never to finish:\n{}", self.history);
        self.check();
        Some(result.into())
    }

    /// Takes the way that the values really take.
    fn branch(&mut self) {
        let condition = self.condition();
        let args: Vec<_> = condition.params().iter().map(|&repr| self.operand(repr)).collect();
        let Some(truth) = evaluate::condition(condition, &self.concrete(&args)) else { return };
        self.history += &format!("{condition:?} {args:?} is {truth}\n");
        assert!(self.scope.assume(condition, &args, truth), "that is ruled out:\n{}", self.history);
        self.check();
    }

    fn check(&self) {
        let history = &self.history;
        for (value, concrete) in &self.values {
            let fact = self.scope.fact(value);
            assert!(fact.kinds.contains(values::kind(concrete)), "{value} is {fact:?}:\n{history}");
            let range = self.scope.range(value.into());
            let is_within = values::clamped(concrete).is_none_or(|it| range.contains(it));
            assert!(is_within, "{value} is in {range:?}:\n{history}");
        }
        let integers = || self.values.iter().filter(|(_, it)| values::clamped(it).is_some());
        let Some((last, minuend)) = integers().next_back() else { return };
        for (other, subtrahend) in integers() {
            let difference = Operator::Subtract.apply(minuend.clone(), subtrahend).unwrap();
            let range = self.scope.difference(last.into(), other.into());
            let is_within = range.contains(values::clamped(&difference).unwrap());
            assert!(is_within, "{last} - {other} is in {range:?}:\n{history}");
        }
    }
}
