//! The quick part of a stack's view: the operations on one item.

use pyo3::exceptions::PyIndexError;
use pyo3::prelude::{Bound, PyAny, PyResult, Python, pyclass, pyfunction, pymethods};
use pyo3::types::{PyAnyMethods, PySlice};
use vertigo_python_interface::Access;

use crate::convert::with_datum;
use crate::session::session;
use crate::visit;

/// A subclass handles slices, in `_get_slice`, `_set_slice` and `_delete_slice`.
#[pyclass(frozen, subclass, sequence, module = "_vertigo.native")]
pub struct NativeStack {
    number: usize,
}

#[pymethods]
impl NativeStack {
    #[new]
    fn new(number: usize) -> Self {
        Self { number }
    }

    fn __len__(&self, py: Python<'_>) -> PyResult<usize> {
        Ok(visit::count(py, &Access::Depth(self.number))?.unwrap_or(0))
    }

    fn __getitem__<'py>(
        this: &Bound<'py, Self>,
        index: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        if index.is_instance_of::<PySlice>() {
            return this.call_method1("_get_slice", (index,));
        }
        let access = Access::Item { stack: this.get().number, index: index.extract()? };
        visit::fetch(this.py(), &access)?
            .ok_or_else(|| PyIndexError::new_err("stack index out of range"))
    }

    fn __setitem__(
        this: &Bound<'_, Self>,
        index: &Bound<'_, PyAny>,
        item: &Bound<'_, PyAny>,
    ) -> PyResult<()> {
        if index.is_instance_of::<PySlice>() {
            return this.call_method1("_set_slice", (index, item)).map(drop);
        }
        let (py, stack, index) = (this.py(), this.get().number, index.extract()?);
        match with_datum(item, |item| visit::change(py, &Access::Replace { stack, index, item }))? {
            true => Ok(()),
            false => Err(PyIndexError::new_err("stack assignment index out of range")),
        }
    }

    fn __delitem__(this: &Bound<'_, Self>, index: &Bound<'_, PyAny>) -> PyResult<()> {
        match index.is_instance_of::<PySlice>() {
            true => this.call_method1("_delete_slice", (index,)).map(drop),
            false => this.get().pop(this.py(), index.extract()?).map(drop),
        }
    }

    #[pyo3(signature = (index, item, /))]
    #[inline]
    pub fn insert(&self, index: isize, item: &Bound<'_, PyAny>) -> PyResult<()> {
        let (py, stack) = (item.py(), self.number);
        with_datum(item, |item| visit::change(py, &Access::Insert { stack, index, item })).map(drop)
    }
}

impl NativeStack {
    /// [`calls::define`](crate::calls::define) makes it a method, and `append` too.
    #[inline]
    pub fn pop<'py>(&self, py: Python<'py>, index: isize) -> PyResult<Bound<'py, PyAny>> {
        match visit::fetch(py, &Access::Remove { stack: self.number, index })? {
            Some(item) => Ok(item),
            None if self.__len__(py)? == 0 => Err(PyIndexError::new_err("pop from empty stack")),
            None => Err(PyIndexError::new_err("pop index out of range")),
        }
    }
}

#[pyfunction]
pub fn add_stack(py: Python<'_>, name: String) -> PyResult<Option<usize>> {
    visit::count(py, &Access::AddStack(name.as_str().into()))
}

#[pyfunction]
pub fn create_stack(py: Python<'_>, number: usize) -> PyResult<()> {
    visit::change(py, &Access::CreateStack(number)).map(drop)
}

/// It must be empty.
#[pyfunction]
pub fn remove_stack(py: Python<'_>, number: usize) -> PyResult<()> {
    session(py)?.deselect(py, number)?;
    visit::change(py, &Access::RemoveStack(number)).map(drop)
}

#[pyfunction]
pub fn creation_order(py: Python<'_>, number: usize) -> PyResult<Option<usize>> {
    visit::count(py, &Access::CreationOrder(number))
}
