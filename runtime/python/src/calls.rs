//! The commonest calls into and out of Python, which have one argument.
//!
//! On the stable ABI of Python 3.9, pyo3 packs arguments into a tuple, and that takes longer than
//! any of these calls does.

#![allow(unsafe_code)]

use std::ffi::CStr;
use std::ptr;

use pyo3::ffi::{self, PyObject};
use pyo3::prelude::{Borrowed, Bound, PyAny, PyResult, Python};
use pyo3::types::{PyAnyMethods, PyModule, PyModuleMethods};

use crate::operands;
use crate::stack::{self, NativeStack};
use crate::start::attached;

#[inline]
pub fn call(function: &Bound<'_, PyAny>, argument: &Bound<'_, PyAny>) -> PyResult<()> {
    let end = ptr::null_mut::<PyObject>();
    // SAFETY: the arguments end in a null pointer, and the result is a new reference or null.
    unsafe {
        let result = ffi::PyObject_CallFunctionObjArgs(function.as_ptr(), argument.as_ptr(), end);
        Bound::from_owned_ptr_or_err(function.py(), result).map(drop)
    }
}

/// Adds `get_value` to the module, and `append` to its stacks.
pub fn define(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let (py, stack) = (module.py(), module.py().get_type::<NativeStack>());
    // SAFETY: the definitions are never freed, and each result is a new reference or null.
    let [get_value, append] = unsafe {
        [
            ffi::PyCFunction_New(definition(c"get_value", get_value), module.as_ptr()),
            ffi::PyDescr_NewMethod(stack.as_ptr().cast(), definition(c"append", append)),
        ]
        .map(|function| Bound::from_owned_ptr_or_err(py, function))
    };
    module.add("get_value", get_value?)?;
    stack.setattr("append", append?)
}

fn definition(name: &'static CStr, function: ffi::PyCFunction) -> *mut ffi::PyMethodDef {
    Box::into_raw(Box::new(ffi::PyMethodDef {
        ml_name: name.as_ptr(),
        ml_meth: ffi::PyMethodDefPointer { PyCFunction: function },
        ml_flags: ffi::METH_O,
        ml_doc: ptr::null(),
    }))
}

unsafe extern "C" fn get_value(_module: *mut PyObject, word: *mut PyObject) -> *mut PyObject {
    let py = attached();
    // SAFETY: Python lends the argument for the call.
    let word = unsafe { Borrowed::from_ptr(py, word) };
    returned(py, operands::get_value(&word))
}

unsafe extern "C" fn append(stack: *mut PyObject, item: *mut PyObject) -> *mut PyObject {
    let py = attached();
    // SAFETY: Python lends both for the call.
    let [stack, item] = [stack, item].map(|object| unsafe { Borrowed::from_ptr(py, object) });
    returned(py, stack::append(&stack, &item).map(|()| py.None().into_bound(py)))
}

#[inline]
fn returned(py: Python<'_>, result: PyResult<Bound<'_, PyAny>>) -> *mut PyObject {
    result.map(Bound::into_ptr).unwrap_or_else(|error| {
        error.restore(py);
        ptr::null_mut()
    })
}
