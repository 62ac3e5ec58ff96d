//! What the program may do with a Python object that it holds.

#![allow(unsafe_code)]

use pyo3::prelude::{Borrowed, Bound, PyAny, Python};
use pyo3::types::{PyAnyMethods, PyStringMethods, PyTypeMethods};
use vertigo_python_interface::{Datum, Handle, Sink, Style};

use crate::convert::to_python;
use crate::process::or_end;
use crate::start::attached;
use crate::visit;

/// It is good for as long as `object` is, unless the program retains it.
pub fn handle(object: &Bound<'_, PyAny>) -> Handle {
    // SAFETY: it is an object's address, and callers pass it on at once.
    unsafe { Handle::new(object.as_ptr().cast()) }
}

pub fn follow(py: Python<'_>, handle: Handle) -> Borrowed<'_, '_, PyAny> {
    // SAFETY: a handle is passed only while its object lives.
    unsafe { Borrowed::from_ptr(py, handle.address().cast()) }
}

pub extern "C" fn retain(handle: Handle) {
    let _reference = follow(attached(), handle).to_owned().into_ptr();
}

pub extern "C" fn release(handle: Handle) {
    // SAFETY: the program is giving back the reference that `retain` made.
    visit::let_go(unsafe { Bound::from_owned_ptr(attached(), handle.address().cast()) });
}

pub extern "C" fn write(handle: Handle, style: Style, sink: &mut Sink) {
    let py = attached();
    let object = follow(py, handle);
    let text = match style {
        Style::Str => object.str(),
        Style::Repr => object.repr(),
        Style::TypeName => object.get_type().name(),
    };
    sink.put(or_end(py, text).to_string_lossy().as_bytes());
}

pub extern "C" fn truth(handle: Handle) -> bool {
    let py = attached();
    or_end(py, follow(py, handle).is_truthy())
}

pub extern "C" fn equal(left: &Datum, right: &Datum) -> bool {
    let py = attached();
    let [left, right] = [left, right].map(|&datum| or_end(py, to_python(py, datum)));
    or_end(py, left.eq(right))
}
