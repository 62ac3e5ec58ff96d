//! Starting and stopping Python.

#![allow(unsafe_code)]

use std::ffi::{CString, c_int};

use pyo3::ffi;
use pyo3::prelude::{Bound, PyResult, Python, pyfunction, wrap_pyfunction};
use pyo3::types::{PyAnyMethods, PyModule, PyModuleMethods};
use vertigo_python_interface::{Bridge, Bytes, Objects, Process, Start, Str};

use crate::{calls, objects, operands, process, session, stack, system, table, waiting};

/// The modules of the package `_vertigo`, each after those that it imports.
const SUPPORT: [(&str, &str); 14] = [
    ("system", include_str!("../_vertigo/system.py")),
    ("signals", include_str!("../_vertigo/signals.py")),
    ("waiting", include_str!("../_vertigo/waiting.py")),
    ("streams", include_str!("../_vertigo/streams.py")),
    ("after_import", include_str!("../_vertigo/after_import.py")),
    ("errors", include_str!("../_vertigo/errors.py")),
    ("local_imports", LOCAL_IMPORTS),
    ("pools", include_str!("../_vertigo/pools.py")),
    ("variables", include_str!("../_vertigo/variables.py")),
    ("stack", include_str!("../_vertigo/stack.py")),
    ("stacks", include_str!("../_vertigo/stacks.py")),
    ("encoding", include_str!("../_vertigo/encoding.py")),
    ("operands", include_str!("../_vertigo/operands.py")),
    ("session", include_str!("../_vertigo/session.py")),
];

const LOCAL_IMPORTS: &str = include_str!("../_vertigo/local_imports.py");

static BRIDGE: Bridge = Bridge {
    share_signals: waiting::share_signals,
    serve: session::serve,
    objects: Objects {
        retain: objects::retain,
        release: objects::release,
        write: objects::write,
        truth: objects::truth,
        equal: objects::equal,
    },
    pause: waiting::pause,
    await_input: waiting::await_input,
    check_signals: waiting::check_signals,
    interrupt,
    finish,
};

const _: Start = vertigo_bridge_start;

#[unsafe(no_mangle)]
extern "C" fn vertigo_bridge_start(
    program: &'static Process,
    settings: Str,
    manifest: Str,
    arguments: Bytes,
) -> &'static Bridge {
    process::connect(program);
    let mut numbers = settings.get().split(' ').map(|number| number.parse().unwrap_or(0));
    let utf8_mode = numbers.next().unwrap_or(0);
    // SAFETY: Python has not started.
    unsafe {
        system::configure(utf8_mode as c_int, numbers);
        // Signals stay the program's until `share_signals`.
        ffi::Py_InitializeEx(0);
    }
    Python::attach(|py| {
        let begin = |()| session::begin(py, manifest.get(), arguments.get());
        if let Err(error) = load_support(py).and_then(begin) {
            process::fail("ImportError", &format!("cannot prepare Python for modules: {error}"));
        }
    });
    &BRIDGE
}

extern "C" fn interrupt() {
    // SAFETY: it needs no lock, and Python takes the signal's handler away before it has stopped.
    unsafe { ffi::PyErr_SetInterrupt() };
}

/// Waits for threads, runs `atexit` functions and closes the modules' files.
extern "C" fn finish() {
    // Attaching lets go of the references that pyo3 has put off releasing.
    Python::attach(|py| {
        if let Err(error) = session::end(py) {
            error.write_unraisable(py, None);
        }
    });
    // SAFETY: this thread holds the lock, and the program calls the bridge no more.
    unsafe { ffi::Py_FinalizeEx() };
}

/// The proof of holding Python's lock, for functions that the program or Python calls.
#[inline]
pub fn attached<'py>() -> Python<'py> {
    // SAFETY: Python holds the lock when it calls, and the program has kept it since the start.
    unsafe { Python::assume_attached() }
}

/// For a process that has no bridge.
#[pyfunction]
fn local_imports_source() -> &'static str {
    LOCAL_IMPORTS
}

fn load_support(py: Python<'_>) -> PyResult<()> {
    let modules = py.import("sys")?.getattr("modules")?;
    modules.set_item("_vertigo", PyModule::new(py, "_vertigo")?)?;
    modules.set_item("_vertigo.native", native_module(py)?)?;
    for (name, source) in SUPPORT {
        let [source, file, name] =
            [source.to_owned(), format!("<vertigo {name}>"), format!("_vertigo.{name}")]
                .map(CString::new);
        PyModule::from_code(py, &source?, &file?, &name?)?;
    }
    Ok(())
}

fn native_module(py: Python<'_>) -> PyResult<Bound<'_, PyModule>> {
    let module = PyModule::new(py, "_vertigo.native")?;
    module.add_class::<operands::Operand>()?;
    module.add_class::<stack::NativeStack>()?;
    module.add_class::<table::Place>()?;
    module.add_class::<table::Table>()?;
    for function in [
        wrap_pyfunction!(local_imports_source, &module),
        wrap_pyfunction!(operands::argument, &module),
        wrap_pyfunction!(operands::number, &module),
        wrap_pyfunction!(process::flush, &module),
        wrap_pyfunction!(process::read_line, &module),
        wrap_pyfunction!(process::read_raw_line, &module),
        wrap_pyfunction!(process::take_ctrl_c, &module),
        wrap_pyfunction!(process::take_signal, &module),
        wrap_pyfunction!(process::write, &module),
        wrap_pyfunction!(session::current_request, &module),
        wrap_pyfunction!(session::current_stack, &module),
        wrap_pyfunction!(stack::add_stack, &module),
        wrap_pyfunction!(stack::create_stack, &module),
        wrap_pyfunction!(stack::creation_order, &module),
        wrap_pyfunction!(stack::remove_stack, &module),
    ] {
        module.add_function(function?)?;
    }
    calls::define(&module)?;
    Ok(module)
}
