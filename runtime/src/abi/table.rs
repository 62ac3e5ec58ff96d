//! The macro that turns one table into both the routines and the compiler's description of them.

use super::image::Fault;
use super::operand::{LentText, Operand, Returned};
use super::operations::Slot;
use super::python::{Blob, Home, Word};
use super::stack::{Depth, Stack};
use crate::Object;
use crate::mangle::{Edit, Machine};

/// How a parameter or result is passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// Two words: a tag and a payload.
    Value,
    /// One word: an integer or a pointer.
    Int,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signature {
    /// Whether an index into the table of sites comes after `params`. Being last, it
    /// is the one word that may not fit in a register, and so no value is split.
    pub takes_site: bool,
    pub params: &'static [Type],
    pub result: Option<Type>,
}

/// A Rust type that crosses the boundary.
pub trait Passed {
    const TYPE: Type = Type::Int;
}

impl Passed for Operand {
    const TYPE: Type = Type::Value;
}

impl Passed for Returned {
    const TYPE: Type = Type::Value;
}

impl Passed for i64 {}
impl Passed for u64 {}
impl Passed for usize {}
impl Passed for LentText {}
impl Passed for Depth {}
impl Passed for Fault {}
impl Passed for Blob {}
impl Passed for Home {}
impl Passed for Word {}
impl Passed for Edit {}
impl Passed for &mut Machine {}
impl<T> Passed for Slot<'_, T> {}
impl Passed for &mut Option<Object> {}
impl Passed for &Stack {}
impl Passed for &mut Stack {}
impl Passed for Option<&Stack> {}

/// Each row is `Variant name[site](parameters) -> Result { body }`, with `[site]` if it can fail.
macro_rules! routines {
    ($(
        $(#[$attribute:meta])*
        $variant:ident $name:ident $([$site:ident])? ($($param:ident: $type:ty),*)
        $(-> $result:ty)? $body:block
    )*) => {
        /// A function of the runtime that generated code may call.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Routine {
            $($(#[$attribute])* $variant,)*
        }

        impl Routine {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => stringify!($name),)*
                }
            }

            pub const fn symbol(self) -> &'static str {
                match self {
                    $(Self::$variant => concat!("vertigo_", stringify!($name)),)*
                }
            }

            pub const fn signature(self) -> Signature {
                match self {
                    $(Self::$variant => Signature {
                        takes_site: !stringify!($($site)?).is_empty(),
                        params: &[$(<$type as Passed>::TYPE),*],
                        result: <[Type]>::first(&[$(<$result as Passed>::TYPE)?]).copied(),
                    },)*
                }
            }
        }

        $(crate::platform::called_by_generated_code! {
            #[cfg_attr(feature = "export", unsafe(export_name = concat!("vertigo_", stringify!($name))))]
            #[cfg_attr(not(feature = "export"), allow(dead_code))]
            fn $name($($param: $type,)* $($site: SiteIndex)?) $(-> $result)? $body
        })*
    };
}

pub(super) use routines;
