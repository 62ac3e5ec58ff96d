//! The quick part of `registers`, `stacks` and the other mappings.

use pyo3::prelude::{Bound, Py, PyAny, PyResult, Python, pyclass, pymethods};
use pyo3::types::{PyAnyMethods, PyDict, PyDictMethods, PyTuple};
use vertigo_python_interface::{Access, Datum, Slot};

use crate::convert::with_datum;
use crate::visit;

/// Where the program keeps a register, an immutable, a flag or a setting.
#[pyclass(frozen, module = "_vertigo.native")]
pub struct Place(pub Slot);

#[pymethods]
impl Place {
    #[staticmethod]
    fn register(index: usize) -> Self {
        Self(Slot::Register(index))
    }

    #[staticmethod]
    fn immutable(index: usize) -> Self {
        Self(Slot::Immutable(index))
    }

    #[staticmethod]
    fn flag(bit: u64) -> Self {
        Self(Slot::Flag(bit))
    }

    #[staticmethod]
    fn interrupt_printing() -> Self {
        Self(Slot::InterruptPrinting)
    }

    /// Its value, or `undeclared`.
    fn read<'py>(&self, undeclared: Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        Ok(visit::fetch(undeclared.py(), &Access::Read(self.0))?.unwrap_or(undeclared))
    }

    fn write(&self, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let write = |datum: Datum| visit::change(value.py(), &Access::Write(self.0, datum));
        match self.0 {
            Slot::Register(_) | Slot::Immutable(_) => with_datum(value, write)?,
            Slot::Flag(_) | Slot::InterruptPrinting => write(Datum::Bool(value.is_truthy()?))?,
        };
        Ok(())
    }
}

/// A mapping that answers for the keys in `_known`, each of which has a [`Place`] or its value.
/// A subclass answers for the rest, in `_get`, `_set` and `_delete`.
#[pyclass(frozen, subclass, mapping, module = "_vertigo.native")]
pub struct Table {
    #[pyo3(get, name = "_known")]
    known: Py<PyDict>,
}

#[pymethods]
impl Table {
    #[new]
    #[pyo3(signature = (*_for_the_subclass))]
    fn new(py: Python<'_>, _for_the_subclass: &Bound<'_, PyTuple>) -> Self {
        Self { known: PyDict::new(py).unbind() }
    }

    fn __getitem__<'py>(
        this: &Bound<'py, Self>,
        key: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let value = match this.get().known.bind(this.py()).get_item(key)? {
            Some(known) => match known.cast_exact::<Place>() {
                Ok(place) => visit::fetch(this.py(), &Access::Read(place.get().0))?,
                Err(_) => Some(known),
            },
            None => None,
        };
        value.map_or_else(|| this.call_method1("_get", (key,)), Ok)
    }

    fn __setitem__(
        this: &Bound<'_, Self>,
        key: &Bound<'_, PyAny>,
        value: &Bound<'_, PyAny>,
    ) -> PyResult<()> {
        let known = this.get().known.bind(this.py()).get_item(key)?;
        match known.as_ref().and_then(|known| known.cast_exact::<Place>().ok()) {
            Some(place) => place.get().write(value),
            None => this.call_method1("_set", (key, value)).map(drop),
        }
    }

    fn __delitem__(this: &Bound<'_, Self>, key: &Bound<'_, PyAny>) -> PyResult<()> {
        this.call_method1("_delete", (key,)).map(drop)
    }
}
