//! The fast code of each kind of step.

use vertigo_runtime::abi::Routine;

use super::context::{Holding, Place, Shape};
use super::dispatch::{Number, has_numeric_form};
use super::emitter::Emitter;
use crate::analysis::facts::{Fact, decide_order};
use crate::analysis::liveness::VarSet;
use crate::ir::{Condition, Exit, Inst, ItemOp, Kinds, Op, Operand, Operands, Transfer, Var};

/// A condition, on the path where it has been made to suit the operands.
pub enum Test {
    Settled(bool),
    Open(Condition, Operands),
}

impl Emitter<'_, '_> {
    pub fn emit_step(&mut self) {
        let step = &self.region.general.blocks[self.step];
        match step.insts.first() {
            Some(inst) => self.instruction(inst),
            None => self.exit(&step.exit),
        }
    }

    fn instruction(&mut self, inst: &Inst) {
        let first = inst.args.first().and_then(|arg| arg.var()).map(|var| (var, self.shape(var)));
        if inst.op == Op::Runtime(Routine::Equal) && self.tell_text_from_others(inst) {
            return;
        }
        match (inst.op, first) {
            (Op::Drop { .. }, Some((_, shape))) if shape != Shape::Boxed => self.go_to_target(0),
            (Op::Copy, Some((var, shape))) if shape != Shape::Boxed => {
                let value = self.unboxed(var, shape);
                self.finish(shape, value);
            }
            (Op::Copy, Some((var, _))) if inst.args[0] == var.into() => self.copy_boxed(var, inst),
            (Op::Runtime(Routine::Equal), _) if self.compares_texts(Routine::Equal, &inst.args) => {
                self.text_equality(inst);
            }
            (Op::Runtime(routine), _) if has_numeric_form(routine) => self.dispatch(
                &inst.args,
                self.state.accepted(routine, &inst.args),
                |this, numbers| this.numeric(routine, numbers, inst),
                |this| this.unchanged(inst),
            ),
            (Op::Runtime(Routine::Length), Some((var, Shape::Boxed))) => {
                self.text_length(var.into(), inst);
            }
            (Op::Share, _) => {
                let value = self.operand(inst.args[0]);
                self.code.emit(Op::Share, &[value], &inst.results);
                self.context.set(inst.results[0], Holding::GENERAL);
                self.go_to_target(0);
            }
            (Op::Item(ItemOp::Load | ItemOp::Take), _) => self.load_item(inst),
            (Op::Test(condition), _) => self.test(condition, &inst.args, |this, test| {
                let truth = this.truth(test);
                this.finish(Shape::Int, truth);
            }),
            (Op::Check(condition, fault), _) => {
                self.test(condition, &inst.args, |this, test| match test {
                    Test::Settled(true) => this.go_to_target(0),
                    Test::Settled(false) => this.abandon(this.path()),
                    // General code fails with every reference at home, so none seems to leak.
                    Test::Open(fast, args) if this.holds_references() => {
                        this.guard(fast, &args);
                        this.go_to_target(0);
                    }
                    Test::Open(fast, mut args) => {
                        args.extend(
                            inst.args[condition.arity()..].iter().map(|&arg| this.operand(arg)),
                        );
                        this.code.emit(Op::Check(fast, fault), &args, &[]);
                        this.go_to_target(0);
                    }
                });
            }
            _ => self.unchanged(inst),
        }
    }

    /// Ends the path with the instruction's result.
    pub fn finish(&mut self, shape: Shape, value: Operand) {
        let result = self.region.general.blocks[self.step].insts[0].results[0];
        let local = self.define(result, shape);
        self.code.copy(local, value);
        self.go_to_target(0);
    }

    /// Emits the instruction as general code has it, but on the variables where they are.
    pub fn unchanged(&mut self, inst: &Inst) {
        let fact = self.facts.result(self.state, inst);
        let args: Operands = inst.args.iter().map(|&arg| self.operand(arg)).collect();
        let results: Vec<_> = inst
            .results
            .iter()
            .map(|&var| self.define(var, self.certain_shape(var, fact)))
            .collect();
        self.code.emit(inst.op, &args, &results);
        self.go_to_target(0);
    }

    /// The shape that a number of unknown kind is likely to have. Testing for that saves testing
    /// whether it has a count.
    fn likely_shape(&self, var: Var, fact: Fact) -> Option<Shape> {
        let is_doubtful_number = fact.is(Kinds::NUMBER) && fact.kinds.single_tag().is_none();
        let shape = Shape::for_kinds(self.guesses.expected(var, fact));
        (is_doubtful_number && shape != Shape::Boxed).then_some(shape)
    }

    fn copy_boxed(&mut self, var: Var, inst: &Inst) {
        let Some(shape) = self.likely_shape(var, self.state.fact(var)) else {
            return self.unchanged(inst);
        };
        let boxed = self.operand(var.into());
        self.guard(Condition::Is(shape.kind()), &[boxed]);
        let value = self.unboxed(var, shape);
        self.finish(shape, value);
    }

    fn load_item(&mut self, inst: &Inst) {
        let fact = self.facts.result(self.state, inst);
        let Some(shape) = self.likely_shape(inst.results[0], fact) else {
            return self.unchanged(inst);
        };
        let args: Operands = inst.args.iter().map(|&arg| self.operand(arg)).collect();
        let item = self.code.compute(Shape::Boxed.repr(), ItemOp::Take, &args);
        self.guard(Condition::Is(shape.kind()), &[item]);
        self.finish(shape, item.moved());
    }

    /// Runs `then` on each path, with the form that the condition takes there.
    fn test(&mut self, condition: Condition, args: &[Operand], then: impl Fn(&mut Self, Test)) {
        let args = &args[..condition.arity()];
        let unchanged = |this: &mut Self| {
            let args = args.iter().map(|&arg| this.operand(arg)).collect();
            then(this, Test::Open(condition, args));
        };
        let shape = args[0].var().map(|var| self.shape(var)).filter(|&shape| shape != Shape::Boxed);
        match (condition, shape) {
            (Condition::Is(kinds), Some(shape)) => {
                then(self, Test::Settled(kinds.contains(shape.kind())));
            }
            (Condition::Is(Kinds::NUMBER), None) => {
                self.dispatch(
                    args,
                    Kinds::NUMBER,
                    |this, _| then(this, Test::Settled(true)),
                    unchanged,
                );
            }
            (Condition::Values(routine, orders), _) if self.compares_texts(routine, args) => {
                let by_keys = |this: &mut Self, keys: [Operand; 2]| {
                    then(this, Test::Open(Condition::Int(orders), keys.into()));
                };
                self.with_keys(args, by_keys, unchanged);
            }
            (Condition::Values(routine, orders), _) if has_numeric_form(routine) => {
                let compare = |this: &mut Self, numbers: &[Number]| {
                    let test = this.comparison(numbers[0], numbers[1]).test(orders);
                    then(this, test);
                };
                self.dispatch(args, self.state.accepted(routine, args), compare, unchanged);
            }
            (Condition::Int(orders), _) => {
                match decide_order(
                    orders,
                    self.state.fact(args[0]).range,
                    self.state.fact(args[1]).range,
                ) {
                    Some(truth) => then(self, Test::Settled(truth)),
                    None => unchanged(self),
                }
            }
            _ => unchanged(self),
        }
    }

    pub fn truth(&mut self, test: Test) -> Operand {
        match test {
            Test::Settled(truth) => i64::from(truth).into(),
            Test::Open(condition, args) => self.int(Op::Test(condition), &args),
        }
    }

    fn exit(&mut self, exit: &Exit) {
        let interfaces = &self.facts.liveness.interfaces;
        match exit.transfer {
            Transfer::Jump => self.go_to_target(0),
            Transfer::Branch(condition) => {
                self.test(condition, &exit.args, |this, test| match test {
                    Test::Settled(truth) => this.go_to_target(usize::from(!truth)),
                    Test::Open(condition, args) => {
                        this.branch(Transfer::Branch(condition), &args, 2);
                    }
                });
            }
            Transfer::Switch(_) => {
                let subject = self.operand(exit.args[0]);
                self.branch(exit.transfer.clone(), &[subject], exit.targets.len());
            }
            Transfer::Call(callee) => {
                let args = self.hand_over(&exit.args, &interfaces[callee].inputs);
                self.forget_after_call(&interfaces[callee].written);
                let shape =
                    |this: &Self, var| Shape::of(this.program.repr(this.region.general, var));
                let results: Vec<_> =
                    exit.results.iter().map(|&var| self.define(var, shape(self, var))).collect();
                self.code.call(callee, &args, &results);
                self.go_to_target(0);
            }
            Transfer::Return => {
                let args = self.hand_over(&exit.args, &interfaces[self.region.id].outputs);
                self.code.finish(Transfer::Return, &args, &[]);
            }
            Transfer::Unreachable => {}
        }
    }

    fn branch(&mut self, transfer: Transfer, args: &[Operand], ways: usize) {
        let blocks: Vec<_> = (0..ways).map(|_| self.code.new_block()).collect();
        self.code.finish(transfer, args, &blocks);
        for (index, block) in blocks.into_iter().enumerate() {
            self.code.block = block;
            self.go_to_target(index);
        }
    }

    /// Writes home the globals that another function will read, and gives the operands for it.
    fn hand_over(&mut self, args: &[Operand], globals: &VarSet) -> Operands {
        let args = args.iter().map(|&arg| self.operand(arg)).collect();
        for var in self.context.vars() {
            if self.facts.liveness.slots.is_in(globals, var) {
                self.convert(var, self.context.get(var).at_home());
            }
        }
        args
    }

    /// Loading a value again after a call costs no more than keeping it across the call.
    fn forget_after_call(&mut self, written: &VarSet) {
        for var in self.context.vars() {
            let holding = self.context.get(var);
            if self.facts.liveness.slots.is_in(written, var) {
                self.context.set(var, Holding::GENERAL);
            } else if holding.place == Place::Both {
                self.context.set(var, holding.at_home());
            }
        }
    }
}
