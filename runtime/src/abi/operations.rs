//! The routines for the [built-in modules](crate::modules): one for each row of their table, and
//! the smaller steps from which fast code puts some operations together.

use alloc::boxed::Box;
use core::ptr;

use super::image::SiteIndex;
use super::operand::{Operand, Returned};
use super::stack::Stack;
use crate::Value;
use crate::modules::{Argument, Generator, Table};

/// A word of the program's data, which starts as 0 and is the runtime's to fill.
pub type Slot<'a, T> = &'a mut Option<Box<T>>;

/// The type in which compiled code passes each type of parameter. A stack's depth must be true.
macro_rules! carrier {
    (ReadStack) => { &mut Stack };
    (ChangedStack) => { &mut Stack };
    (FilledStack) => { &mut Stack };
    (ReadTable) => { Slot<Table> };
    (ChangedTable) => { Slot<Table> };
    (FilledTable) => { Slot<Table> };
    (NewTable) => { Slot<Table> };
    (Chance) => { Slot<Generator> };
    ($value:ident) => { Operand };
}

pub trait Carrier {
    fn argument(&mut self) -> Argument<'_, Stack>;
}

impl Carrier for Operand {
    #[inline(always)]
    fn argument(&mut self) -> Argument<'_, Stack> {
        Argument::Value(self.get())
    }
}

impl Carrier for &mut Stack {
    #[inline(always)]
    fn argument(&mut self) -> Argument<'_, Stack> {
        Argument::Stack(self)
    }
}

impl Carrier for Slot<'_, Table> {
    #[inline(always)]
    fn argument(&mut self) -> Argument<'_, Stack> {
        Argument::Table(self.get_or_insert_with(first_value))
    }
}

impl Carrier for Slot<'_, Generator> {
    #[inline(always)]
    fn argument(&mut self) -> Argument<'_, Stack> {
        Argument::Generator(self.get_or_insert_with(first_value))
    }
}

#[cold]
#[inline(never)]
pub fn first_value<T: Default>() -> Box<T> {
    Box::default()
}

#[inline(always)]
pub fn find(table: Slot<Table>, key: &Value) -> usize {
    let value = table.as_ref().and_then(|table| table.get(key));
    value.map_or(0, |value| ptr::from_ref(value).expose_provenance())
}

#[inline(always)]
pub fn enter(table: Slot<Table>, key: &Value, site: SiteIndex) -> usize {
    site.enter();
    ptr::from_mut(table.get_or_insert_with(first_value).entry(key)).expose_provenance()
}

/// What a routine returns, given its operation's result.
pub trait Finished {
    fn with(result: Value) -> Self;
}

impl Finished for () {
    #[inline(always)]
    fn with(_: Value) {}
}

impl Finished for Returned {
    #[inline(always)]
    fn with(result: Value) -> Self {
        result.into()
    }
}

macro_rules! returned {
    ($($kinds:ident)+) => {
        Returned
    };
}

/// Takes the rows of other routines and then the table of operations, and makes all the routines.
macro_rules! with_module_routines {
    ({ $($other:tt)* } $(
    $(#[doc = $about:literal])+
    $module:ident $imported_as:literal $instruction:literal {$(
        $(#[doc = $summary:literal])+
        $variant:ident $routine:ident $name:literal ($($param:ident: $type:ident),*)
        $(-> $($gives:ident)|+)? = $function:path;
    )*})*) => {
        use super::operations::{Carrier, Finished, Slot, carrier, enter, find, first_value, returned};
        use super::characters;
        use crate::modules::{Generator, Operation, Table, array, checked, text};

        with_sibling_routines! {
            $($other)*

            /// Where the index of an item leads, in a stack of this depth.
            Position position[site](index: Operand, depth: usize) -> usize {
                site.attempt(|| array::position(array::index(&index.get())?, depth))
            }
            /// The code of the character that `TEXT AT` gives, with its errors. Likewise the next.
            CodeAt code_at[site](string: Operand, index: Operand) -> u64 {
                site.attempt(|| text::code_at(&string.get(), &index.get())).into()
            }
            /// For `TEXT CHAR`.
            ValidCode valid_code[site](code: Operand) -> u64 {
                site.attempt(|| text::valid_code(&code.get())).into()
            }
            /// The string for a character's code. Like a literal, it needs no counting of references.
            Character character[site](code: u64) -> Returned {
                site.enter();
                Value::Text(characters::text_of(char::from_u32(code as u32).unwrap_or_default())).into()
            }

            /// `TEXT SLICE`, for operands whose kinds have been tested.
            SliceString slice_string[site](string: LentText, from: i64, to: i64) -> Returned {
                site.enter();
                match &*string.get() {
                    Value::Text(string) => Value::Text(text::between(string, from, to)).into(),
                    _ => unreachable!("it is a string"),
                }
            }

            /// From 0 up to and including a number that is not negative.
            RandomUpTo random_up_to[site](generator: Slot<Generator>, most: u64) -> u64 {
                site.enter();
                generator.get_or_insert_with(first_value).below(most + 1)
            }

            /// The address of a key's value, or 0. It holds until the table changes. Likewise the next.
            FindInteger find_integer(table: Slot<Table>, key: i64) -> usize { find(table, &key.into()) }
            FindString find_string(table: Slot<Table>, key: LentText) -> usize { find(table, &key.get()) }
            /// The same, but that a missing key is added with the value None. Likewise the next.
            EnterInteger enter_integer[site](table: Slot<Table>, key: i64) -> usize {
                enter(table, &key.into(), site)
            }
            EnterString enter_string[site](table: Slot<Table>, key: LentText) -> usize {
                enter(table, &key.get(), site)
            }

            $($(
                $variant $routine[site]($($param: carrier!($type)),*) $(-> returned!($($gives)+))? {
                    $(let mut $param = $param;)*
                    let result = site.attempt(|| checked::$routine::<Stack>(&mut [$($param.argument()),*]));
                    Finished::with(result)
                }
            )*)*
        }

        impl From<Operation> for Routine {
            fn from(operation: Operation) -> Self {
                match operation {
                    $($(Operation::$variant => Self::$variant,)*)*
                }
            }
        }

        impl Routine {
            /// The operation of a built-in module that it carries out.
            pub const fn operation(self) -> Option<Operation> {
                match self {
                    $($(Self::$variant => Some(Operation::$variant),)*)*
                    _ => None,
                }
            }
        }
    };
}

pub(super) use {carrier, returned, with_module_routines};
