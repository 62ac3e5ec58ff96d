//! Vertigo's built-in modules. [`operations`] has a row for each operation, and each module has a
//! file or a folder with a function for each of its rows.

mod amath;
pub(crate) mod array;
mod failure;
mod integer;
mod io;
mod items;
mod list;
pub(crate) mod operations;
pub(crate) mod parameters;
mod random;
mod table;
#[cfg(test)]
mod tests;
pub(crate) mod text;
mod wording;

pub(crate) use self::failure::{Failure, Outcome, refuse};
pub use self::items::Items;
pub use self::list::List;
use self::operations::with_operations;
use self::parameters::kinds::{ANY, COMPLEX, FLOAT, INT, NONE, TEXT, WHOLE};
pub use self::parameters::{Access, Argument, Parameter, Role};
pub use self::random::Generator;
pub use self::table::Table;
use crate::{Result, Value};

/// The description of an operation.
#[derive(Debug)]
pub struct Row {
    pub module: Module,
    /// As a program spells it, after the module's instruction.
    pub name: &'static str,
    pub parameters: &'static [Parameter],
    /// A bit at the tag of each kind of result. If there is none, it takes no destination.
    pub gives: u8,
    /// What it does, in sentences of Markdown that need no context. Of two rows with one name,
    /// the last describes both.
    pub summary: &'static str,
}

impl Row {
    pub fn has_result(&self) -> bool {
        self.gives != 0
    }

    /// The parameters that a program writes a word for.
    pub fn written(&self) -> impl Iterator<Item = &'static Parameter> + Clone + use<> {
        self.parameters.iter().filter(|it| it.role != Role::Generator)
    }

    /// Whether its outcome depends on nothing but the values of its operands.
    pub fn is_function(&self) -> bool {
        self.module != Module::Io
            && self.parameters.iter().all(|it| matches!(it.role, Role::Value { .. }))
    }
}

macro_rules! describe_operations {
    ({} $(
    $(#[doc = $about:literal])+
    $module:ident $imported_as:literal $instruction:literal {$(
        $(#[doc = $summary:literal])+
        $variant:ident $routine:ident $name:literal ($($param:ident: $type:ident),*)
        $(-> $($gives:ident)|+)? = $function:path;
    )*})*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Module {
            $($module,)*
        }

        impl Module {
            pub const ALL: &[Self] = &[$(Self::$module,)*];

            /// As it follows `IMPORT`.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$module => $imported_as,)*
                }
            }

            /// The one instruction that it adds.
            pub const fn instruction(self) -> &'static str {
                match self {
                    $(Self::$module => $instruction,)*
                }
            }

            /// What it is for, in a sentence of Markdown.
            pub const fn summary(self) -> &'static str {
                match self {
                    $(Self::$module => concat!($($about),+).trim_ascii_start(),)*
                }
            }
        }

        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Operation {
            $($($variant,)*)*
        }

        impl Operation {
            pub const ALL: &[Self] = &[$($(Self::$variant,)*)*];

            pub const fn row(self) -> &'static Row {
                match self {
                    $($(Self::$variant => &Row {
                        module: Module::$module,
                        name: $name,
                        parameters: &[
                            $(Parameter { name: stringify!($param), role: parameters::$type::ROLE }),*
                        ],
                        gives: 0 $($(| $gives)+)?,
                        summary: const { concat!($($summary),+).trim_ascii_start() },
                    },)*)*
                }
            }

            /// Gives None if it has no result.
            ///
            /// # Panics
            /// If the arguments do not have the roles that its row lists.
            pub fn apply<L: List>(self, arguments: &mut [Argument<'_, L>]) -> Result<Value> {
                match self {
                    $($(Self::$variant => checked::$routine(arguments),)*)*
                }
            }
        }

        /// Each operation by itself, so that an executable links only those that it uses.
        pub(crate) mod checked {
            use super::failure::IntoValue;
            use super::{Argument, List, Result, Value, parameters};
            use super::{amath, array, integer, io, random, table, text};

            $($(
                #[inline(always)]
                pub fn $routine<L: List>(arguments: &mut [Argument<'_, L>]) -> Result<Value> {
                    let [$($param),*] = arguments else { unreachable!("the checker counts them") };
                    let name = |failure: super::Failure| failure.of(concat!($instruction, " ", $name));
                    $(let $param = parameters::$type::take($param).map_err(name)?;)*
                    $function($($param),*).map(IntoValue::into_value).map_err(name)
                }
            )*)*
        }
    };
}

with_operations!(describe_operations! {});

impl Module {
    pub fn operations(self) -> impl Iterator<Item = Operation> + Clone {
        Operation::ALL.iter().copied().filter(move |it| it.row().module == self)
    }

    /// The immutables that importing it defines, named without their `+`.
    pub fn constants(self) -> impl Iterator<Item = (&'static str, Value)> {
        amath::CONSTANTS.into_iter().filter(move |_| self == Self::Amath)
    }
}
