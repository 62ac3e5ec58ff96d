//! Instructions.

use smallvec::SmallVec;

use super::any::Operand;
use super::{Effect, Op, Site, StackId, Variable};

pub type Operands<V> = SmallVec<[Operand<V>; 3]>;

/// Reads all its arguments, then writes its results.
#[derive(Clone, Debug)]
pub struct Inst<V> {
    pub op: Op,
    pub args: Operands<V>,
    pub results: SmallVec<[V; 2]>,
    pub site: Site,
}

impl<V: Variable> Inst<V> {
    pub fn new(op: impl Into<Op>, args: &[Operand<V>], results: &[V], site: Site) -> Self {
        Self { op: op.into(), args: args.into(), results: results.into(), site }
    }

    pub fn copy(to: V, from: impl Into<Operand<V>>, site: Site) -> Self {
        Self::new(Op::Copy, &[from.into()], &[to], site)
    }

    /// The stack that it works on, if that is a constant.
    pub fn stack(&self) -> Option<StackId> {
        self.args.first()?.as_stack().filter(|_| self.op.names_stack())
    }

    /// Whether it may run where it was not asked for. A division by a positive constant needs no guard.
    pub fn can_run_anywhere(&self) -> bool {
        match self.op {
            Op::Int(_) if self.args[1].as_int().is_some_and(|divisor| divisor > 0) => true,
            op => op.effect() == Effect::Pure,
        }
    }

    /// The variables that it reads, with repeats.
    pub fn uses(&self) -> impl Iterator<Item = V> {
        self.args.iter().filter_map(|arg| arg.var())
    }
}
