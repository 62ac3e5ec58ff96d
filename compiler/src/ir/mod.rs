//! The intermediate representation (IR) that every front end lowers to.
//!
//! A program is a set of functions, each a graph of blocks. It passes through the [`Phase`]s in
//! order, and has one of two forms:
//!
//! - Front ends write *variables*, which may be assigned many times. All functions share the
//!   *globals*. The types of this module are for that form.
//! - The optimiser works in [`ssa`] form, where each *value* is assigned once, and blocks take
//!   parameters in place of φ-functions.
//!
//! Both forms are instances of the types in [`any`], so they share a printer, a verifier, the
//! analyses of control flow and the table of operations.

mod builder;
mod constants;
mod display;
mod entities;
mod exit;
mod function;
mod instruction;
mod kinds;
mod operand;
mod ops;
mod program;
mod reason;
mod sites;

pub use self::constants::{Constants, Fault};
pub use self::display::{Listing, Names};
pub use self::entities::{BlockId, FaultId, FunctionId, GlobalId, LocalId, Site, StackId, TextId};
pub use self::exit::Transfer;
pub use self::function::Role;
pub use self::kinds::Kinds;
pub use self::operand::{Const, Repr, Var, Variable};
pub use self::ops::{
    Condition, Conversion, Effect, FloatOp, GlobalOp, IntOp, ItemOp, Memory, Op, Orders, StackOp,
    Width, routines,
};
pub use self::program::{Global, Goals, Phase, Stack};
pub use self::reason::Reason;
pub use self::sites::Sites;

/// The IR in either form. `V` is what its instructions read and write.
pub mod any {
    pub use super::builder::Builder;
    pub use super::exit::Exit;
    pub use super::function::{Block, Function};
    pub use super::instruction::{Inst, Operands};
    pub use super::operand::Operand;
    pub use super::program::Program;
}

macro_rules! form {
    ($variable:ty) => {
        pub type Program = crate::ir::any::Program<$variable>;
        pub type Function = crate::ir::any::Function<$variable>;
        pub type Block = crate::ir::any::Block<$variable>;
        pub type Inst = crate::ir::any::Inst<$variable>;
        pub type Exit = crate::ir::any::Exit<$variable>;
        pub type Operand = crate::ir::any::Operand<$variable>;
        pub type Builder<'a> = crate::ir::any::Builder<'a, $variable>;
    };
}

form!(Var);

/// The IR in static single assignment form.
pub mod ssa {
    /// A local that has one definition, which dominates all its uses.
    pub type Value = super::LocalId;
    pub type Operands = super::any::Operands<Value>;

    form!(Value);
}
