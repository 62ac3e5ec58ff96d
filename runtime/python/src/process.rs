//! The program's standard streams, and its end.

use std::ffi::c_int;
use std::io;
use std::sync::OnceLock;

use pyo3::exceptions::PyOSError;
use pyo3::prelude::{Bound, PyErr, PyResult, Python, pyfunction};
use pyo3::types::{PyAnyMethods, PyBytes};
use vertigo_python_interface::{Process, Sink};

static PROCESS: OnceLock<&Process> = OnceLock::new();

pub fn connect(process: &'static Process) {
    PROCESS.get_or_init(|| process);
}

fn process() -> &'static Process {
    PROCESS.get().expect("the bridge connects before it does anything else")
}

#[pyfunction]
pub fn write(bytes: &[u8]) -> PyResult<()> {
    checked((process().write)(bytes.into()))
}

#[pyfunction]
pub fn flush() -> PyResult<()> {
    checked((process().flush)())
}

#[pyfunction]
pub fn read_line(py: Python<'_>) -> PyResult<Bound<'_, PyBytes>> {
    let mut line = Vec::new();
    checked((process().read_line)(&mut Sink::new(&mut |bytes| line.extend_from_slice(bytes))))?;
    Ok(PyBytes::new(py, &line))
}

fn checked(errno: c_int) -> PyResult<()> {
    match errno {
        0 => Ok(()),
        _ => {
            Err(PyOSError::new_err((errno, io::Error::from_raw_os_error(errno).kind().to_string())))
        }
    }
}

pub fn fail(class: &str, message: &str) -> ! {
    (process().fail)(class.into(), message.into())
}

/// The result, or else the end of the program that its exception asks for.
#[inline]
pub fn or_end<T>(py: Python<'_>, result: PyResult<T>) -> T {
    result.unwrap_or_else(|error| {
        let Err(unreportable) = end_by(py, error);
        fail("RuntimeError", &format!("cannot show a module's exception: {unreportable}"))
    })
}

#[cold]
fn end_by(py: Python<'_>, error: PyErr) -> PyResult<std::convert::Infallible> {
    let (errors, error) = (py.import("_vertigo.errors")?, error.into_value(py));
    if let Some(status) = errors.call_method1("exit_status", (&error,))?.extract()? {
        (process().exit)(status);
    }
    let (class, message): (String, String) = errors.call_method1("report", (error,))?.extract()?;
    fail(&class, &message)
}
