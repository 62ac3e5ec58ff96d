//! What the program may do with a Python object that it holds.

#![allow(unsafe_code)]

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::mem;
use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::prelude::{Borrowed, Bound, Py, PyAny, Python};
use pyo3::types::{PyAnyMethods, PyStringMethods, PyTypeMethods};
use vertigo_python_interface::{Datum, Handle, Sink, Style};

use crate::convert::to_python;
use crate::process::or_end;
use crate::start::attached;
use crate::visit;

/// Each object that the program holds, by its address, and how many times it holds it.
type Retained = BTreeMap<usize, (Py<PyAny>, usize)>;

static RETAINED: Mutex<Retained> = Mutex::new(BTreeMap::new());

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
    let object = || (follow(attached(), handle).to_owned().unbind(), 0);
    retained().entry(handle.address().addr()).or_insert_with(object).1 += 1;
}

pub extern "C" fn release(handle: Handle) {
    let unheld = match retained().entry(handle.address().addr()) {
        Entry::Occupied(entry) if entry.get().1 == 1 => Some(entry.remove().0),
        entry => {
            entry.and_modify(|(_, count)| *count -= 1);
            None
        }
    };
    if let Some(object) = unheld {
        visit::let_go(object.into_bound(attached()));
    }
}

/// All the objects that the program holds, which it must not use again.
pub fn take_retained(py: Python<'_>) -> Vec<Bound<'_, PyAny>> {
    mem::take(&mut *retained()).into_values().map(|(object, _)| object.into_bound(py)).collect()
}

fn retained() -> MutexGuard<'static, Retained> {
    RETAINED.lock().unwrap_or_else(PoisonError::into_inner)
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
    let compare = || to_python(py, *left)?.eq(to_python(py, *right)?);
    or_end(py, compare())
}
