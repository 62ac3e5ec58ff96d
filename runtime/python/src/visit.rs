//! The way to the program's state, which is open only while the program waits for a request.
//!
//! At other times compiled code keeps that state in machine registers. No Python code may run in
//! the middle of an access either, so objects that the program lets go of wait until it is over.

#![allow(unsafe_code)]

use std::ffi::c_void;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering};
use std::sync::{Mutex, PoisonError};
use std::{mem, ptr};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::{Bound, Py, PyAny, PyErr, PyResult, Python};
use vertigo_python_interface::{Access, Datum, Visit};

use crate::convert::to_python;

// Python's global lock orders all uses of these.
static VISIT: AtomicPtr<c_void> = AtomicPtr::new(ptr::null_mut());
static IS_ACCESSING: AtomicBool = AtomicBool::new(false);
static HAS_WAITING: AtomicBool = AtomicBool::new(false);
static WAITING: Mutex<Vec<Py<PyAny>>> = Mutex::new(Vec::new());

#[inline]
pub fn during<R>(visit: &mut Visit, action: impl FnOnce() -> R) -> R {
    VISIT.store(ptr::from_mut(visit).cast(), Ordering::Relaxed);
    let result = action();
    close();
    result
}

#[inline]
pub fn close() {
    VISIT.store(ptr::null_mut(), Ordering::Relaxed);
}

/// The answer as a Python object, unless it is absent.
#[inline]
pub fn fetch<'py>(py: Python<'py>, access: &Access) -> PyResult<Option<Bound<'py, PyAny>>> {
    perform(py, access, |answer| match answer {
        Datum::Absent => Ok(None),
        _ => to_python(py, answer).map(Some),
    })?
}

/// An answer that is a count or a stack's number, unless it is absent.
#[inline]
pub fn count(py: Python<'_>, access: &Access) -> PyResult<Option<usize>> {
    perform(py, access, |answer| match answer {
        Datum::Int(count) => Some(count as usize),
        _ => None,
    })
}

/// Says whether what was to be changed is there.
#[inline]
pub fn change(py: Python<'_>, access: &Access) -> PyResult<bool> {
    perform(py, access, |answer| !matches!(answer, Datum::Absent))
}

/// Gives up a reference that the program held.
pub fn let_go(object: Bound<'_, PyAny>) {
    if IS_ACCESSING.load(Ordering::Relaxed) {
        WAITING.lock().unwrap_or_else(PoisonError::into_inner).push(object.unbind());
        HAS_WAITING.store(true, Ordering::Relaxed);
    }
}

/// `take` must copy the answer before it runs any Python code.
#[inline]
fn perform<R>(py: Python<'_>, access: &Access, take: impl FnOnce(Datum) -> R) -> PyResult<R> {
    // SAFETY: the pointer is null unless `during` is lending the visit. This thread holds Python's
    // lock, and no Python code runs during an access, so nothing else is using it.
    let visit = unsafe { VISIT.load(Ordering::Relaxed).cast::<Visit>().as_mut() };
    let visit = visit.ok_or_else(closed)?;
    IS_ACCESSING.store(true, Ordering::Relaxed);
    let answer = visit.access(access);
    IS_ACCESSING.store(false, Ordering::Relaxed);
    let result = take(answer);
    if HAS_WAITING.load(Ordering::Relaxed) {
        release_waiting(py);
    }
    Ok(result)
}

#[cold]
fn release_waiting(py: Python<'_>) {
    HAS_WAITING.store(false, Ordering::Relaxed);
    let waiting = mem::take(&mut *WAITING.lock().unwrap_or_else(PoisonError::into_inner));
    waiting.into_iter().for_each(|object| object.drop_ref(py));
}

#[cold]
pub fn closed() -> PyErr {
    PyRuntimeError::new_err(
        "the program's state can be reached only while a module loads or a handler runs",
    )
}
