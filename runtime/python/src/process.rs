//! The program's standard streams, its signals and its end.

use std::ffi::c_int;
use std::sync::OnceLock;

use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::{Bound, PyErr, PyResult, Python, pyfunction};
use pyo3::types::{PyAnyMethods, PyBytes};
use vertigo_python_interface::{NOT_YET, Process, Sink};

use crate::system;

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

/// None if it has yet to arrive.
#[pyfunction]
pub fn read_line(py: Python<'_>) -> PyResult<Option<Bound<'_, PyBytes>>> {
    read(py, process().read_line)
}

#[pyfunction]
pub fn read_raw_line(py: Python<'_>) -> PyResult<Option<Bound<'_, PyBytes>>> {
    read(py, process().read_raw_line)
}

fn read(
    py: Python<'_>,
    service: extern "C" fn(&mut Sink) -> c_int,
) -> PyResult<Option<Bound<'_, PyBytes>>> {
    let mut line = Vec::new();
    let outcome = service(&mut Sink::new(&mut |bytes| line.extend_from_slice(bytes)));
    match outcome {
        NOT_YET => Ok(None),
        errno => checked(errno).map(|()| Some(PyBytes::new(py, &line))),
    }
}

#[pyfunction]
pub fn take_signal(signal: c_int) {
    (process().take_signal)(signal);
}

#[pyfunction]
pub fn take_ctrl_c() {
    (process().take_ctrl_c)();
}

fn checked(errno: c_int) -> PyResult<()> {
    match errno {
        0 => Ok(()),
        _ => Err(system::os_error(errno)),
    }
}

pub fn fail(class: &str, message: &str) -> ! {
    (process().fail)(class.into(), message.into())
}

/// The result, or else the end of the program that its exception asks for.
#[inline]
pub fn or_end<T>(py: Python<'_>, result: PyResult<T>) -> T {
    result.unwrap_or_else(|error| end_by(py, error))
}

enum Ending {
    CtrlC,
    Exit(u8),
    Failure { class: String, message: String },
}

/// The exception is released first, since its traceback holds the variables of running functions.
#[cold]
fn end_by(py: Python<'_>, error: PyErr) -> ! {
    match ending_for(py, error) {
        Ok(Ending::CtrlC) => (process().end_by_ctrl_c)(),
        Ok(Ending::Exit(status)) => (process().exit)(status),
        Ok(Ending::Failure { class, message }) => fail(&class, &message),
        Err(error) if error.is_instance_of::<PyKeyboardInterrupt>(py) => end_by(py, error),
        Err(error) => fail("RuntimeError", &format!("cannot show a module's exception: {error}")),
    }
}

fn ending_for(py: Python<'_>, error: PyErr) -> PyResult<Ending> {
    if error.is_instance_of::<PyKeyboardInterrupt>(py) {
        return Ok(Ending::CtrlC);
    }
    let (errors, error) = (py.import("_vertigo.errors")?, error.into_value(py));
    if let Some(status) = errors.call_method1("exit_status", (&error,))?.extract()? {
        return Ok(Ending::Exit(status));
    }
    let (class, message) = errors.call_method1("report", (error,))?.extract()?;
    Ok(Ending::Failure { class, message })
}
