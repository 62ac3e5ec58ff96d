//! The exits that end blocks.

use smallvec::{SmallVec, smallvec};

use super::{BlockId, Condition, FunctionId, Operand, Operands, Site, Var};

/// How a block ends.
#[derive(Clone, Debug, Default)]
pub struct Exit {
    pub transfer: Transfer,
    pub args: Operands,
    /// Only a call has results.
    pub results: SmallVec<[Var; 2]>,
    pub targets: SmallVec<[BlockId; 2]>,
    pub site: Site,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Transfer {
    Jump,
    /// To the first target if the condition holds, and otherwise to the second.
    Branch(Condition),
    /// To the target of the case that equals an integer, and otherwise to the last.
    Switch(Vec<i64>),
    /// To the one target, after the callee returns.
    Call(FunctionId),
    Return,
    /// The end of a block that has ended the program.
    #[default]
    Unreachable,
}

impl Exit {
    pub fn new(transfer: Transfer, args: &[Operand], targets: &[BlockId], site: Site) -> Self {
        Self { transfer, args: args.into(), results: smallvec![], targets: targets.into(), site }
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

    /// Whether it hands its operands to another function, so that they may be moved into it.
    pub fn accepts_moves(&self) -> bool {
        matches!(self.transfer, Transfer::Call(_) | Transfer::Return)
    }
}
