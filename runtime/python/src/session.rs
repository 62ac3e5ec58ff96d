//! Serves a program's requests: calls handlers, and keeps the modules' globals true around them.

#![allow(unsafe_code)]

use std::ptr;
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering};

use pyo3::ffi::PyObject;
use pyo3::intern;
use pyo3::prelude::{Bound, FromPyObject, Py, PyAny, PyResult, Python, pyfunction};
use pyo3::types::{PyAnyMethods, PyDict, PyDictMethods, PyList, PyListMethods, PyString};
use vertigo_python_interface::{Access, Datum, Visit};

use crate::convert::to_python;
use crate::process::or_end;
use crate::start::attached;
use crate::{calls, objects, visit};

/// Null before the beginning and after the end.
static SESSION: AtomicPtr<Session> = AtomicPtr::new(ptr::null_mut());
static REQUEST: AtomicUsize = AtomicUsize::new(0);

/// The index in `stack_names` of what each module's `curstack` was last set to.
static ANNOUNCED: AtomicUsize = AtomicUsize::new(0);

/// That item, which the list keeps alive.
static ANNOUNCED_NAME: AtomicPtr<PyObject> = AtomicPtr::new(ptr::null_mut());

/// How many instruction handlers there were when they were last checked.
static CHECKED_HANDLERS: AtomicUsize = AtomicUsize::new(0);

/// The attributes of the `Session` in `_vertigo/session.py`, which documents them.
#[derive(FromPyObject)]
pub struct Session {
    #[pyo3(from_py_with = take_calls)]
    calls: Vec<Option<Call>>,
    handlers: Py<PyDict>,
    namespaces: Vec<Py<PyDict>>,
    stack_names: Py<PyList>,
    instruction_pointer: Py<PyAny>,
    assigned: Py<PyDict>,
    settle: Py<PyAny>,
    pub resolved: Py<PyDict>,
    pub evaluate: Py<PyAny>,
    serve: Py<PyAny>,
    check_handlers: Py<PyAny>,
    number_of_stack: Py<PyAny>,
    inherit: Py<PyAny>,
}

/// An instruction's words, with the opcode first, and a list of them for its handler.
#[derive(FromPyObject)]
struct Call(Vec<Py<PyString>>, Py<PyList>);

/// Empties Python's list of them, so that each call's own list has one reference.
fn take_calls(calls: &Bound<'_, PyAny>) -> PyResult<Vec<Option<Call>>> {
    let taken = calls.extract()?;
    calls.call_method0("clear")?;
    Ok(taken)
}

pub fn begin(py: Python<'_>, manifest: &str, arguments: &[u8]) -> PyResult<()> {
    let session = py.import("_vertigo.session")?.call_method1("begin", (manifest, arguments))?;
    let session = Box::leak(Box::new(session.extract::<Session>()?));
    session.set_curstack(py, 0)?;
    SESSION.store(session, Ordering::Release);
    Ok(())
}

/// Leaves Python the only holder of its objects, so that shutting it down finalises them all.
pub fn end(py: Python<'_>) -> PyResult<()> {
    visit::close();
    let inherit = session(py)?.inherit.clone_ref(py);
    // SAFETY: it is read once and its memory stays. Another thread that is in one of its calls
    // finds the visit closed on returning, and uses it no more.
    let ended = unsafe { SESSION.swap(ptr::null_mut(), Ordering::AcqRel).read() };
    let inherited = inherit.call1(py, (objects::take_retained(py),));
    drop(ended);
    inherited.map(drop)
}

#[inline]
pub fn session(_: Python<'_>) -> PyResult<&Session> {
    // SAFETY: the pointer is null or the one that `begin` leaked.
    unsafe { SESSION.load(Ordering::Acquire).as_ref() }.ok_or_else(visit::closed)
}

pub extern "C" fn serve(request: usize, operand: &Datum, visit: &mut Visit) -> bool {
    let py = attached();
    REQUEST.store(request, Ordering::Relaxed);
    let served = visit::during(visit, || {
        let session = session(py)?;
        session.announce(py, visit::count(py, &Access::Selected)?)?;
        let is_served = session.dispatch(py, request, *operand)?;
        if session.has_assigned_stacks(py) {
            session.settle.call0(py)?;
        }
        session.follow_curstack(py)?;
        session.refuse_takeovers(py)?;
        Ok(is_served)
    });
    or_end(py, served)
}

#[pyfunction]
pub fn current_request() -> usize {
    REQUEST.load(Ordering::Relaxed)
}

/// The current stack's number, or None.
#[pyfunction]
pub fn current_stack(py: Python<'_>) -> PyResult<Option<usize>> {
    session(py)?.follow_curstack(py)
}

impl Session {
    #[inline]
    fn dispatch(&self, py: Python<'_>, request: usize, operand: Datum) -> PyResult<bool> {
        if let Some(Some(Call(words, list))) = self.calls.get(request)
            && let Some(handler) = self.handlers.bind(py).get_item(&words[0])?
        {
            // An earlier call may have changed the list, or kept it.
            match calls::is_untouched(list.bind(py), words) {
                true => calls::call(&handler, list.bind(py))?,
                false => calls::call(&handler, PyList::new(py, words)?.as_any())?,
            }
            return Ok(true);
        }
        self.serve.bind(py).call1((request, to_python(py, operand)?))?.is_truthy()
    }

    /// Whether some stack's items are in a Python list, and have yet to reach the program.
    #[inline]
    pub fn has_assigned_stacks(&self, py: Python<'_>) -> bool {
        !self.assigned.bind(py).is_empty()
    }

    /// Sets each module's `curstack`, if the program has selected another stack.
    #[inline]
    fn announce(&self, py: Python<'_>, stack: Option<usize>) -> PyResult<()> {
        let index = stack.map_or(0, |stack| stack + 1);
        if index == ANNOUNCED.load(Ordering::Relaxed) {
            return Ok(());
        }
        self.set_curstack(py, index)
    }

    fn set_curstack(&self, py: Python<'_>, index: usize) -> PyResult<()> {
        ANNOUNCED.store(index, Ordering::Relaxed);
        let name = self.stack_names.bind(py).get_item(index)?;
        ANNOUNCED_NAME.store(name.as_ptr(), Ordering::Relaxed);
        let key = intern!(py, "curstack");
        self.namespaces.iter().try_for_each(|namespace| namespace.bind(py).set_item(key, &name))
    }

    /// Selects the stack that some module has assigned to `curstack`. Gives the current stack.
    #[inline]
    pub fn follow_curstack(&self, py: Python<'_>) -> PyResult<Option<usize>> {
        let (key, expected) = (intern!(py, "curstack"), ANNOUNCED_NAME.load(Ordering::Relaxed));
        for namespace in &self.namespaces {
            if !calls::holds(namespace.bind(py), key, expected) {
                let name = namespace.bind(py).get_item(key)?;
                let stack: Option<usize> =
                    self.number_of_stack.bind(py).call1((name,))?.extract()?;
                visit::change(py, &stack.map_or(Access::Deselect, Access::Select))?;
                self.set_curstack(py, stack.map_or(0, |stack| stack + 1))?;
                return Ok(stack);
            }
        }
        Ok(ANNOUNCED.load(Ordering::Relaxed).checked_sub(1))
    }

    /// Leaves no stack selected, if this one is.
    pub fn deselect(&self, py: Python<'_>, stack: usize) -> PyResult<()> {
        if self.follow_curstack(py)? == Some(stack) {
            visit::change(py, &Access::Deselect)?;
            self.set_curstack(py, 0)?;
        }
        Ok(())
    }

    /// Compiled code has no instruction pointer, and does not look its instructions up.
    #[inline]
    fn refuse_takeovers(&self, py: Python<'_>) -> PyResult<()> {
        let key = intern!(py, "instruction_pointer");
        for namespace in &self.namespaces {
            if !calls::holds(namespace.bind(py), key, self.instruction_pointer.as_ptr()) {
                self.instruction_pointer.call_method0(py, "refuse")?;
            }
        }
        let handlers = self.handlers.bind(py).len();
        if handlers != CHECKED_HANDLERS.load(Ordering::Relaxed) {
            CHECKED_HANDLERS.store(handlers, Ordering::Relaxed);
            self.check_handlers.call0(py)?;
        }
        Ok(())
    }
}
