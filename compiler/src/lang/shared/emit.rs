//! Structured code on machine integers, for a lowering that builds one function.

use crate::ir::{
    self, BlockId, Builder, Condition, Fault, IntOp, Kinds, Op, Operand, Orders, Repr, Transfer,
    Var,
};

/// A loop with a constant count is unrolled up to this many passes.
const MOST_UNROLLED: i64 = 4;

/// A condition with its operands.
#[derive(Clone, Copy)]
pub struct Test {
    condition: Condition,
    args: [Operand; 2],
}

impl Test {
    pub fn int(left: impl Into<Operand>, orders: Orders, right: impl Into<Operand>) -> Self {
        Self { condition: Condition::Int(orders), args: [left.into(), right.into()] }
    }

    pub fn equal(left: impl Into<Operand>, right: impl Into<Operand>) -> Self {
        Self::int(left, Orders::EQUAL, right)
    }

    pub fn unequal(left: impl Into<Operand>, right: impl Into<Operand>) -> Self {
        Self::int(left, Orders::UNEQUAL, right)
    }

    pub fn less(left: impl Into<Operand>, right: impl Into<Operand>) -> Self {
        Self::int(left, Orders::LESS, right)
    }

    pub fn at_least(left: impl Into<Operand>, right: impl Into<Operand>) -> Self {
        Self::int(left, Orders::AT_LEAST, right)
    }

    /// Less, as unsigned integers.
    pub fn below(left: impl Into<Operand>, right: impl Into<Operand>) -> Self {
        Self { condition: Condition::Below, args: [left.into(), right.into()] }
    }

    pub fn is(value: Operand, kinds: Kinds) -> Self {
        Self { condition: Condition::Is(kinds), args: [value; 2] }
    }

    pub fn never() -> Self {
        Self::unequal(0, 0)
    }

    fn args(&self) -> &[Operand] {
        &self.args[..self.condition.arity()]
    }
}

/// The closures get the whole lowering back, so that they can use its other methods.
pub trait Emit<'a>: Sized {
    fn code(&mut self) -> &mut Builder<'a>;

    fn output(&mut self) -> &mut ir::Program;

    fn text(&mut self, text: impl Into<String>) -> Operand {
        self.output().constants.add_text(text).into()
    }

    /// Emits an operation that gives a machine integer.
    fn compute(&mut self, op: impl Into<Op>, args: &[Operand]) -> Operand {
        self.code().compute(Repr::Int, op, args)
    }

    fn int(&mut self, op: IntOp, left: impl Into<Operand>, right: impl Into<Operand>) -> Operand {
        self.compute(op, &[left.into(), right.into()])
    }

    /// A new local that starts as this integer.
    fn variable(&mut self, start: impl Into<Operand>) -> Var {
        let var = self.code().function.add_local(Repr::Int);
        self.code().copy(var, start);
        var
    }

    fn update(&mut self, var: Var, op: IntOp, operand: impl Into<Operand>) {
        self.code().emit(op, &[var.into(), operand.into()], &[var]);
    }

    /// 1 if the test holds, and otherwise 0.
    fn truth(&mut self, test: Test) -> Operand {
        self.compute(Op::Test(test.condition), test.args())
    }

    fn leave_if(&mut self, test: Test, target: BlockId) {
        self.code().leave_if(true, test.condition, test.args(), target);
    }

    fn leave_unless(&mut self, test: Test, target: BlockId) {
        self.code().leave_if(false, test.condition, test.args(), target);
    }

    /// Jumps away. What is emitted next cannot be reached.
    fn leave(&mut self, target: BlockId) {
        self.code().jump(target);
        self.code().block = self.code().new_block();
    }

    /// Ends the block with a jump to the target of this index, if there are any targets.
    fn switch(&mut self, index: Operand, targets: &[BlockId]) {
        if let Some(last) = targets.len().checked_sub(1) {
            self.code().finish(Transfer::Switch((0..last as i64).collect()), &[index], targets);
        }
    }

    /// Ends the program with the fault unless the test holds. `value` is for the message.
    fn check(&mut self, test: Test, fault: Fault, value: Option<Operand>) {
        let fault = self.output().constants.add_fault(fault);
        let args = [test.args(), value.as_slice()].concat();
        self.code().emit(Op::Check(test.condition, fault), &args, &[]);
    }

    fn when(&mut self, test: Test, then: impl FnOnce(&mut Self)) {
        let done = self.code().new_block();
        self.leave_unless(test, done);
        then(self);
        self.code().fall_into(done);
    }

    fn choose(
        &mut self,
        test: Test,
        then: impl FnOnce(&mut Self),
        otherwise: impl FnOnce(&mut Self),
    ) {
        let done = self.code().new_block();
        self.when(test, |this| {
            then(this);
            this.leave(done);
        });
        otherwise(self);
        self.code().fall_into(done);
    }

    /// Divides by an integer other than zero, toward zero. The least integer over -1 is itself.
    fn divide_wrapping(&mut self, var: Var, divisor: Operand) {
        self.choose(
            Test::unequal(divisor, -1),
            |this| this.update(var, IntOp::SignedQuotient, divisor),
            |this| this.update(var, IntOp::Multiply, -1),
        );
    }

    /// Runs `body` with each integer from 0 up to `count`, which it must not change.
    fn repeat(&mut self, count: impl Into<Operand>, mut body: impl FnMut(&mut Self, Operand)) {
        let count = count.into();
        if let Some(count @ ..=MOST_UNROLLED) = count.as_int() {
            return (0..count).for_each(|index| body(self, index.into()));
        }
        let (index, header) = (self.variable(0), self.code().new_block());
        self.code().fall_into(header);
        self.when(Test::less(index, count), |this| {
            body(this, index.into());
            this.update(index, IntOp::Add, 1);
            this.leave(header);
        });
    }
}
