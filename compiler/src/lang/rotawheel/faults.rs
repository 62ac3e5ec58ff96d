//! The run-time errors, worded once for the interpreter and for executables.

use vertigo_runtime::{CALL_DEPTH_LIMIT, ErrorClass};

use super::program::Operator;
use crate::diagnostic::{counted, quoted};
use crate::ir::Fault;

pub fn empty_wheel() -> Fault {
    Fault::new(ErrorClass::EmptyWheel, "the wheel is empty; `NEWV` adds a value to it")
}

pub fn nothing_to_fold(operator: Operator) -> Fault {
    match operator {
        Operator::Add | Operator::Multiply => empty_wheel(),
        Operator::Subtract | Operator::Divide => {
            Fault { class: ErrorClass::NotEnoughArguments, ..empty_wheel() }
        }
    }
}

pub fn cell_not_an_integer() -> Fault {
    Fault::new(ErrorClass::NumericData, "the cell must be an integer, but is {value}")
}

pub fn no_integer_on_wheel() -> Fault {
    Fault::new(ErrorClass::NumericData, "the wheel has no integer")
}

pub fn too_few_arguments(needed: i64) -> Fault {
    let needed = counted(needed as usize, "argument");
    Fault::new(ErrorClass::NotEnoughArguments, format!("this needs {needed}, but finds {{plain}}"))
}

pub fn argument_not_an_integer() -> Fault {
    Fault::new(ErrorClass::NonIntegerArgument, "an argument must be an integer, but is {value}")
}

pub fn division_by_zero() -> Fault {
    Fault::new(ErrorClass::DivisionByZero, "cannot divide by zero")
}

pub fn bad_direction(direction: i64) -> Fault {
    Fault::new(ErrorClass::BadArgument, format!("a direction is 1 or -1, not {direction}"))
}

pub fn incomparable() -> Fault {
    Fault::new(ErrorClass::BadArgument, "the cell is of another kind than the argument, {value}")
}

pub fn no_return(name: &str) -> Fault {
    Fault::new(
        ErrorClass::IncorrectTermination,
        format!("no `RET` ends the function {}", quoted(name)),
    )
}

pub fn undefined_function(name: &str) -> Fault {
    Fault::new(ErrorClass::UndefinedFunction, format!("there is no function {}", quoted(name)))
}

pub fn recursion() -> Fault {
    Fault::new(ErrorClass::Recursion, format!("calls are nested more than {CALL_DEPTH_LIMIT} deep"))
}
