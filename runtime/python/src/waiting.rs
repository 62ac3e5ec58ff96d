//! What Python does while the program waits, and when a signal has come.

use pyo3::prelude::{PyResult, Python};
use pyo3::types::{PyAnyMethods, PyTuple};

use crate::process::or_end;
use crate::start::attached;

pub extern "C" fn share_signals() {
    let py = attached();
    or_end(py, call(py, "_vertigo.signals", "share_signals", &[]));
}

pub extern "C" fn pause(seconds: f64) {
    let py = attached();
    or_end(py, call(py, "_vertigo.waiting", "pause", &[seconds]));
}

pub extern "C" fn await_input() {
    let py = attached();
    or_end(py, call(py, "_vertigo.waiting", "await_input", &[]));
}

pub extern "C" fn check_signals() {
    let py = attached();
    or_end(py, py.check_signals());
}

fn call(py: Python<'_>, module: &str, function: &str, arguments: &[f64]) -> PyResult<()> {
    py.import(module)?.call_method1(function, PyTuple::new(py, arguments)?).map(drop)
}
