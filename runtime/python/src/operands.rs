//! The quick part of `get_value`: words that `_vertigo/operands.py` has resolved before.

use pyo3::prelude::{Bound, Py, PyAny, PyResult, Python, pyclass, pyfunction, pymethods};
use pyo3::types::{PyAnyMethods, PyDictMethods};
use vertigo_python_interface::{Access, Slot};

use crate::session::session;
use crate::table::Place;
use crate::visit;

/// What a word means wherever it is used.
#[pyclass(frozen, module = "_vertigo.native")]
pub struct Operand(Meaning);

enum Meaning {
    Literal(Py<PyAny>),
    Variable(Slot),
    /// An item of the current stack, by its index as in a list.
    Item(isize),
}

#[pymethods]
impl Operand {
    #[staticmethod]
    fn literal(value: Py<PyAny>) -> Self {
        Self(Meaning::Literal(value))
    }

    #[staticmethod]
    fn variable(place: &Bound<'_, Place>) -> Self {
        Self(Meaning::Variable(place.get().0))
    }

    #[staticmethod]
    fn item(index: isize) -> Self {
        Self(Meaning::Item(index))
    }
}

impl Operand {
    /// Gives `None` where it takes more than one access, or is an error.
    #[inline]
    fn evaluate<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        match self.0 {
            Meaning::Literal(ref value) => Ok(Some(value.bind(py).clone())),
            Meaning::Variable(slot) => visit::fetch(py, &Access::Read(slot)),
            Meaning::Item(_) if session(py)?.has_assigned_stacks(py) => Ok(None),
            Meaning::Item(index) => match session(py)?.follow_curstack(py)? {
                Some(stack) => visit::fetch(py, &Access::Item { stack, index }),
                None => Ok(None),
            },
        }
    }
}

/// The value of an operand, given as it is written in a program.
#[inline]
pub fn get_value<'py>(word: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    let py = word.py();
    let session = session(py)?;
    if let Some(operand) = session.resolved.bind(py).get_item(word)?
        && let Some(value) = operand.cast_exact::<Operand>()?.get().evaluate(py)?
    {
        return Ok(value);
    }
    session.evaluate.bind(py).call1((word,))
}

/// The number that a word spells, or None.
#[pyfunction]
pub fn number(py: Python<'_>, word: String) -> PyResult<Option<Bound<'_, PyAny>>> {
    visit::fetch(py, &Access::Number(word.as_str().into()))
}

#[pyfunction]
pub fn argument(py: Python<'_>, index: usize) -> PyResult<Option<Bound<'_, PyAny>>> {
    visit::fetch(py, &Access::Argument(index))
}
