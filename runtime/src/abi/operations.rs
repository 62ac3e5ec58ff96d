//! The routines for the [built-in modules](crate::modules): one for each row of their table.

use alloc::boxed::Box;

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
fn first_value<T: Default>() -> Box<T> {
    Box::default()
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
    ({ $($other:tt)* } $($module:ident $imported_as:literal $instruction:literal {$(
        $variant:ident $routine:ident $name:literal ($($param:ident: $type:ident),*)
        $(-> $($gives:ident)|+)? = $function:path;
    )*})*) => {
        use super::operations::{Carrier, Finished, Slot, carrier, returned};
        use crate::modules::{Generator, Operation, Table, checked};

        with_sibling_routines! {
            $($other)*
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
