//! The exits that end blocks.

use smallvec::{SmallVec, smallvec};

use super::any::{Operand, Operands};
use super::{BlockId, Condition, FunctionId, Reason, Site, Variable};

/// How a block ends.
#[derive(Clone, Debug)]
pub struct Exit<V> {
    pub transfer: Transfer,
    pub args: Operands<V>,
    /// Only a call has results.
    pub results: SmallVec<[V; 2]>,
    pub targets: SmallVec<[BlockId; 2]>,
    pub site: Site,
    /// Why the compiler has added this branch, if it has.
    pub reason: Option<Reason>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Transfer {
    /// Its operands are for the target's parameters. No other exit has a target with any.
    Jump,
    /// To the first target if the condition holds, and otherwise to the second.
    Branch(Condition),
    /// To the target of the case that equals an integer, and otherwise to the last.
    Switch(Vec<i64>),
    /// To the one target, after the callee returns. In SSA form a call is an instruction instead.
    Call(FunctionId),
    Return,
    /// The end of a block that has ended the program.
    #[default]
    Unreachable,
}

impl<V> Default for Exit<V> {
    fn default() -> Self {
        let (transfer, args, results, targets, site) = Default::default();
        Self { transfer, args, results, targets, site, reason: None }
    }
}

impl<V: Variable> Exit<V> {
    pub fn new(transfer: Transfer, args: &[Operand<V>], targets: &[BlockId], site: Site) -> Self {
        let (args, targets) = (args.into(), targets.into());
        Self { transfer, args, results: smallvec![], targets, site, reason: None }
    }

    pub fn jump(target: BlockId, site: Site) -> Self {
        Self::new(Transfer::Jump, &[], &[target], site)
    }

    pub fn callee(&self) -> Option<FunctionId> {
        match self.transfer {
            Transfer::Call(callee) => Some(callee),
            _ => None,
        }
    }

    pub fn condition(&self) -> Option<Condition> {
        match self.transfer {
            Transfer::Branch(condition) => Some(condition),
            _ => None,
        }
    }

    /// The target of a jump.
    pub fn destination(&self) -> Option<BlockId> {
        (self.transfer == Transfer::Jump).then(|| self.targets[0])
    }

    /// Becomes a jump to its target of this index.
    pub fn settle_on(&mut self, target: usize) {
        *self = Self::jump(self.targets[target], self.site);
    }

    /// Whether it hands its operands on, so that they may be moved into it.
    pub fn accepts_moves(&self) -> bool {
        matches!(self.transfer, Transfer::Jump | Transfer::Return)
    }
}
