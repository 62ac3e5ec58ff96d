//! The run-time errors, worded once for the interpreter and for executables.

use vertigo_runtime::ErrorClass;

use crate::ir::Fault;

pub fn overflow() -> Fault {
    Fault::new(ErrorClass::DivisionOverflow, "-2147483648 divided by -1 does not fit in 32 bits")
}

pub fn negative_address(address: i64) -> Fault {
    Fault::new(ErrorClass::BadAddress, format!("there is no cell {address}; addresses start at 0"))
}

pub fn negative_count(count: i64) -> Fault {
    Fault::new(ErrorClass::BadAddress, format!("cannot store {count} values"))
}
