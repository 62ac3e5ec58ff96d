//! The commonest calls into and out of Python.
//!
//! On the stable ABI of Python 3.9, pyo3 packs arguments into a tuple, and that takes longer than
//! any of these calls does.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_int};
use std::{mem, ptr};

use pyo3::exceptions::PyTypeError;
use pyo3::ffi::{self, PyCFunction, PyObject};
use pyo3::prelude::{Borrowed, Bound, Py, PyAny, PyResult, Python};
use pyo3::types::{PyAnyMethods, PyDict, PyList, PyModule, PyModuleMethods, PyString};

use crate::operands;
use crate::stack::NativeStack;
use crate::start::attached;

/// Python 3.9 has this convention too, although the stable ABI names it only from 3.10.
const METH_FASTCALL: c_int = 0x80;

#[inline]
pub fn call(function: &Bound<'_, PyAny>, argument: &Bound<'_, PyAny>) -> PyResult<()> {
    let end = ptr::null_mut::<PyObject>();
    // SAFETY: the arguments end in a null pointer, and the result is a new reference or null.
    unsafe {
        let result = ffi::PyObject_CallFunctionObjArgs(function.as_ptr(), argument.as_ptr(), end);
        Bound::from_owned_ptr_or_err(function.py(), result).map(drop)
    }
}

/// Whether the dict has the object at this address for the key. On the stable ABI, taking a
/// reference to compare it would cost two more calls.
#[inline]
pub fn holds(dict: &Bound<'_, PyDict>, key: &Bound<'_, PyString>, object: *mut PyObject) -> bool {
    // SAFETY: both are alive, hashing a string cannot fail, and the result is not followed.
    unsafe { ffi::PyDict_GetItemWithError(dict.as_ptr(), key.as_ptr()) == object }
}

/// Whether the list has just these items, and nothing else refers to it.
#[inline]
pub fn is_untouched(list: &Bound<'_, PyList>, items: &[Py<PyString>]) -> bool {
    let list = list.as_ptr();
    // SAFETY: it is a live list, the indices are within it, and its items are not followed.
    unsafe {
        ffi::Py_REFCNT(list) == 1
            && ffi::Py_SIZE(list) as usize == items.len()
            && (0..).zip(items).all(|(at, item)| ffi::PyList_GetItem(list, at) == item.as_ptr())
    }
}

/// Adds `get_value` to the module, and `append` and `pop` to its stacks.
pub fn define(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let (py, stack) = (module.py(), module.py().get_type::<NativeStack>());
    let of_one = |name, function| definition(name, ffi::METH_O, function);
    // SAFETY: Python casts it back, as the convention says.
    let pop = unsafe { mem::transmute::<*const (), PyCFunction>(pop as *const ()) };
    let pop = definition(c"pop", METH_FASTCALL, pop);
    // SAFETY: the definitions are never freed, and each result is a new reference or null.
    let [get_value, append, pop] = unsafe {
        [
            ffi::PyCFunction_New(of_one(c"get_value", get_value), module.as_ptr()),
            ffi::PyDescr_NewMethod(stack.as_ptr().cast(), of_one(c"append", append)),
            ffi::PyDescr_NewMethod(stack.as_ptr().cast(), pop),
        ]
        .map(|function| Bound::from_owned_ptr_or_err(py, function))
    };
    module.add("get_value", get_value?)?;
    stack.setattr("append", append?)?;
    stack.setattr("pop", pop?)
}

fn definition(
    name: &'static CStr,
    convention: c_int,
    function: PyCFunction,
) -> *mut ffi::PyMethodDef {
    Box::into_raw(Box::new(ffi::PyMethodDef {
        ml_name: name.as_ptr(),
        ml_meth: ffi::PyMethodDefPointer { PyCFunction: function },
        ml_flags: convention,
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
    // SAFETY: Python lends both for the call, and has checked the stack's class.
    let (stack, item) = unsafe { (lent_stack(py, stack), Borrowed::from_ptr(py, item)) };
    returned(py, stack.get().insert(isize::MAX, &item).map(|()| py.None().into_bound(py)))
}

unsafe extern "C" fn pop(
    stack: *mut PyObject,
    arguments: *const *mut PyObject,
    count: ffi::Py_ssize_t,
) -> *mut PyObject {
    let py = attached();
    let index = match count {
        0 => Ok(-1),
        // SAFETY: Python lends that many arguments for the call.
        1 => unsafe { Borrowed::from_ptr(py, *arguments) }.extract(),
        _ => Err(PyTypeError::new_err(format!("pop expected at most 1 argument, got {count}"))),
    };
    // SAFETY: Python lends the stack for the call, and has checked its class.
    let stack = unsafe { lent_stack(py, stack) };
    returned(py, index.and_then(|index| stack.get().pop(py, index)))
}

/// # Safety
/// The object must be a stack, and outlive the result.
unsafe fn lent_stack(py: Python<'_>, stack: *mut PyObject) -> Borrowed<'_, '_, NativeStack> {
    // SAFETY: the caller vouches for it.
    unsafe { Borrowed::from_ptr(py, stack).cast_unchecked() }
}

#[inline]
fn returned(py: Python<'_>, result: PyResult<Bound<'_, PyAny>>) -> *mut PyObject {
    result.map(Bound::into_ptr).unwrap_or_else(|error| {
        error.restore(py);
        ptr::null_mut()
    })
}
