//! What the program may do with a Python object that it holds.

#![allow(unsafe_code)]

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::mem;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::prelude::{Borrowed, Bound, Py, PyAny, Python};
use pyo3::types::{PyAnyMethods, PyStringMethods, PyTypeMethods};
use vertigo_python_interface::{Datum, Handle, Sink, Style};

use crate::convert::to_python;
use crate::process::or_end;
use crate::start::attached;
use crate::visit;

/// Each object that the program holds, by its address.
type Retained = BTreeMap<usize, Held>;

struct Held {
    object: Py<PyAny>,
    times: usize,
    /// Orders the objects by when the program got them, which unlike an address is the same in each run.
    arrival: usize,
}

static ARRIVALS: AtomicUsize = AtomicUsize::new(0);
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
    let new = || {
        let object = follow(attached(), handle).to_owned().unbind();
        Held { object, times: 0, arrival: ARRIVALS.fetch_add(1, Ordering::Relaxed) }
    };
    retained().entry(handle.address().addr()).or_insert_with(new).times += 1;
}

pub extern "C" fn release(handle: Handle) {
    let unheld = match retained().entry(handle.address().addr()) {
        Entry::Occupied(entry) if entry.get().times == 1 => Some(entry.remove().object),
        entry => {
            entry.and_modify(|held| held.times -= 1);
            None
        }
    };
    if let Some(object) = unheld {
        visit::let_go(object.into_bound(attached()));
    }
}

/// All the objects that the program holds, oldest first. It must not use them again.
pub fn take_retained(py: Python<'_>) -> Vec<Bound<'_, PyAny>> {
    let mut all = Vec::from_iter(mem::take(&mut *retained()).into_values());
    all.sort_by_key(|held| held.arrival);
    all.into_iter().map(|held| held.object.into_bound(py)).collect()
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
