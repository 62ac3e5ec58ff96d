//! Operations on stacks. `expand_stacks` turns those on a whole stack into those on its storage.

use super::Effect::{Any, Reads, Writes};
use super::{Memory, operations};
use crate::ir::FaultId;

const ITEMS: Memory = Memory::Payloads(None);
const DESCRIPTOR: Memory = Memory::Descriptor(None);

operations! {
    /// An operation on the stack that is its first operand. An *index* counts from the top, which
    /// is 0. Only the two `Require` operations check anything.
    StackOp {
        /// Fails if the stack is 0.
        RequireSelected[FaultId](Int) -> (): Any;
        /// `stack, index, held, shown`: fails unless there is an item at that index, given that the
        /// top `held` items, a constant number, are in variables instead. The message has `shown`.
        RequireItem[FaultId](Int, Int, Int, Value) -> (): Any;
        Push(Int, Value) -> (): Any;
        Pop(Int) -> (Value): Any;
        /// `stack, index`.
        Peek(Int, Int) -> (Value): Reads(ITEMS);
        /// `stack, position`, which counts from the bottom.
        Get(Int, Int) -> (Value): Reads(ITEMS);
        /// `stack, position, value`.
        Set(Int, Int, Value) -> (): Any;
        /// `stack, index`: moves that item to the top.
        Raise(Int, Int) -> (): Any;
        Depth(Int) -> (Int): Reads(DESCRIPTOR);
        Clear(Int) -> (): Any;
        /// Gives back room that it is far from needing.
        Trim(Int) -> (): Any;
        /// `stack, separator`: gives the items' printed forms, joined.
        Join(Int, Value) -> (Value): Any;
        Print(Int) -> (): Any;
        /// Makes the stack's contents visible to the next runtime routine.
        Publish(Int) -> (): Any;
        /// Follows a routine that may have changed a published stack in any way.
        Refresh(Int) -> (): Any;
        /// The same after a routine of which the analyses know what it stores.
        Reload(Int) -> (): Any;
    }
}

operations! {
    /// An operation on the storage of the stack that is its first operand. A *position* counts from
    /// the bottom.
    ItemOp {
        /// `stack, position`: makes room up to there, which is at most [`Self::FARTHEST_RESERVED`]
        /// past the top.
        Reserve(Int, Int) -> (): Writes(DESCRIPTOR);
        /// `stack, position, value`: fills a vacant position.
        Store(Int, Int, Value) -> (): Writes(ITEMS);
        /// `stack, position`: copies the item.
        Load(Int, Int) -> (Value): Reads(ITEMS);
        /// `stack, position`: takes the item and leaves the position vacant.
        Take(Int, Int) -> (Value): Writes(ITEMS);
        LoadDepth(Int) -> (Int): Reads(DESCRIPTOR);
        /// `LoadDepth` after the runtime may have stored items of any kind.
        Refresh(Int) -> (Int): Any;
        /// `stack, depth`.
        StoreDepth(Int, Int) -> (): Writes(DESCRIPTOR);
    }
}

impl ItemOp {
    pub const FARTHEST_RESERVED: i64 = vertigo_runtime::layout::stack::LEAST_GROWTH as i64 - 1;
}
