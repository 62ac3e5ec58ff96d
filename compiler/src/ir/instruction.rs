//! Instructions.

use smallvec::SmallVec;
use vertigo_runtime::layout::text;

use super::any::Operand;
use super::{Const, Effect, FloatOp, Op, Site, StackId, Variable};

pub type Operands<V> = SmallVec<[Operand<V>; 3]>;

/// Reads all its arguments, then writes its results.
#[derive(Clone, Debug)]
pub struct Inst<V> {
    pub op: Op,
    pub args: Operands<V>,
    pub results: SmallVec<[V; 2]>,
    /// In fast code, the [`Op::Guard`] that a load or a division relies on. It is read as an operand
    /// is, so the instruction cannot move above it and still be in SSA form.
    pub guard: Option<V>,
    pub site: Site,
}

impl<V: Variable> Inst<V> {
    pub fn new(op: impl Into<Op>, args: &[Operand<V>], results: &[V], site: Site) -> Self {
        Self { op: op.into(), args: args.into(), results: results.into(), guard: None, site }
    }

    pub fn copy(to: V, from: impl Into<Operand<V>>, site: Site) -> Self {
        Self::new(Op::Copy, &[from.into()], &[to], site)
    }

    /// The stack that it works on, if that is a constant.
    pub fn stack(&self) -> Option<StackId> {
        self.args.first()?.as_stack().filter(|_| self.op.names_stack())
    }

    /// Whether it is a load or a division that could crash, were it not for a test before it.
    pub fn needs_guard(&self) -> bool {
        match self.op {
            Op::Load(..) => !self.is_static_load(),
            Op::Int(op) if op.is_division() => {
                let is_safe = |divisor| divisor > 0 && op.apply(0, divisor).is_some();
                !self.args[1].as_int().is_some_and(is_safe)
            }
            Op::Float(op) => matches!(op, FloatOp::Ratio | FloatOp::Modulo),
            _ => false,
        }
    }

    /// Lets go of its guard, if a rewrite has made that needless.
    pub fn drop_needless_guard(&mut self) {
        self.guard = self.guard.filter(|_| self.needs_guard());
    }

    /// Whether it loads a field of the program's static data, which is always there. A constant
    /// address is not enough: an integer's payload is one, where a test of its kind has yet to fail.
    pub fn is_static_load(&self) -> bool {
        let (Op::Load(..), &[Operand::Const(base), index, offset]) = (self.op, &self.args[..])
        else {
            return false;
        };
        let is_field = match base {
            Const::Address(_) | Const::Stack(_) => true,
            Const::TextAddress(_) => {
                offset.as_int().is_some_and(|it| (0..text::CONTENT as i64).contains(&it))
            }
            _ => false,
        };
        is_field && index.as_int() == Some(0)
    }

    /// Whether it may run where it was not asked for.
    pub fn can_run_anywhere(&self) -> bool {
        match self.op {
            Op::Int(_) => !self.needs_guard(),
            op => op.effect() == Effect::Pure,
        }
    }

    /// The variables that it reads, its guard among them, with repeats.
    pub fn uses(&self) -> impl Iterator<Item = V> {
        self.args.iter().filter_map(|arg| arg.var()).chain(self.guard)
    }
}
