//! Operations on stacks. `expand_stacks` turns those on a whole stack into those on its storage.

use super::FaultId;

/// An operation on a stack as a whole. An *index* counts from the top, which is 0. Only the two
/// `Require` operations check anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StackOp {
    /// `stack`: fails if it is 0.
    RequireSelected(FaultId),
    /// `stack, index, held`: fails unless there is an item at that index, given that the top
    /// `held` items, a constant number, are in variables instead.
    RequireItem(FaultId),
    /// `stack, value`.
    Push,
    Pop,
    /// `stack, index`.
    Peek,
    /// `stack, index`: moves that item to the top.
    Raise,
    Depth,
    Clear,
    /// `stack, separator`: gives the items' printed forms, joined.
    Join,
    Print,
    /// Makes the stack's contents visible to the next runtime routine.
    Publish,
    /// Follows a routine that may have changed a published stack in any way.
    Refresh,
}

/// An operation on a stack's storage. A *position* counts from the bottom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemOp {
    /// `stack, position`: makes room for an item there, just above the top.
    Reserve,
    /// `stack, position, value`: fills a vacant position.
    Store,
    /// `stack, position`: copies the item.
    Load,
    /// `stack, position`: takes the item and leaves the position vacant.
    Take,
    /// `stack, depth, index`: moves that item to the top. The index is a small constant.
    Raise,
    LoadDepth,
    /// `LoadDepth` after the runtime may have stored items of any kind.
    Refresh,
    /// `stack, depth`.
    StoreDepth,
}
