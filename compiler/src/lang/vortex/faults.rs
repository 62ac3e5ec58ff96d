//! The run-time errors, worded once for the interpreter and for executables.

use vertigo_runtime::ErrorClass;

use crate::ir::Fault;

pub fn overflow() -> Fault {
    let template = "-2147483648 divided by -1 does not fit in 32 bits".to_owned();
    Fault { class: ErrorClass::DivisionOverflow, template }
}

pub fn negative_address(address: i64) -> Fault {
    let template = format!("there is no cell {address}; addresses start at 0");
    Fault { class: ErrorClass::BadAddress, template }
}

pub fn negative_count(count: i64) -> Fault {
    Fault { class: ErrorClass::BadAddress, template: format!("cannot store {count} values") }
}
