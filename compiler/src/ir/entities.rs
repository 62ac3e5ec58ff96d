//! The index types of the IR. Each prints as it does in the text form.

use cranelift_entity::entity_impl;

macro_rules! entities {
    ($($(#[$doc:meta])* $name:ident = $prefix:literal;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(u32);
        entity_impl!($name, $prefix);
    )*};
}

entities! {
    FunctionId = "fn";
    BlockId = "block";
    GlobalId = "global";
    LocalId = "v";
    StackId = "stack";
    TextId = "text";
    FaultId = "fault";
    /// A place in the source, which a run-time error names.
    Site = "site";
}

impl FunctionId {
    pub(super) const FIRST: Self = Self(0);
}

impl BlockId {
    pub(super) const FIRST: Self = Self(0);
}
