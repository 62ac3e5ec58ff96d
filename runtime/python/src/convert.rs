//! Values as Python objects, and back.

use pyo3::prelude::{Bound, PyAny, PyResult, Python};
use pyo3::types::{
    PyAnyMethods, PyBool, PyBoolMethods, PyComplex, PyComplexMethods, PyFloat, PyFloatMethods,
    PyInt, PyString, PyStringMethods,
};
use vertigo_python_interface::Datum;

use crate::objects;

#[inline]
pub fn to_python<'py>(py: Python<'py>, datum: Datum) -> PyResult<Bound<'py, PyAny>> {
    Ok(match datum {
        Datum::Absent | Datum::None => py.None().into_bound(py),
        Datum::Bool(boolean) => PyBool::new(py, boolean).to_owned().into_any(),
        Datum::Int(integer) => PyInt::new(py, integer).into_any(),
        Datum::Float(float) => PyFloat::new(py, float).into_any(),
        Datum::Big(digits) => {
            py.get_type::<PyInt>().call1((PyString::new(py, digits.get()), 16))?
        }
        Datum::Text(text) => PyString::new(py, text.get()).into_any(),
        Datum::Complex { real, imaginary } => {
            PyComplex::from_doubles(py, real, imaginary).into_any()
        }
        Datum::Object(handle) => objects::follow(py, handle).to_owned(),
    })
}

/// Hands `take` the object as a value. An instance of a subclass, such as numpy's `float64`,
/// becomes the plain number or string, so that the program can calculate with it.
#[inline]
pub fn with_datum<R>(
    object: &Bound<'_, PyAny>,
    take: impl FnOnce(Datum) -> PyResult<R>,
) -> PyResult<R> {
    if let Ok(boolean) = object.cast_exact::<PyBool>() {
        take(Datum::Bool(boolean.is_true()))
    } else if object.is_exact_instance_of::<PyInt>() || object.is_instance_of::<PyInt>() {
        match object.extract() {
            Ok(integer) => take(Datum::Int(integer)),
            Err(_) => take(Datum::Big(hexadecimal(object)?.as_str().into())),
        }
    } else if let Ok(float) = object.cast::<PyFloat>() {
        take(Datum::Float(float.value()))
    } else if object.is_none() {
        take(Datum::None)
    } else if let Ok(Ok(text)) = object.cast::<PyString>().map(PyStringMethods::to_cow) {
        take(Datum::Text((*text).into()))
    } else if let Ok(complex) = object.cast::<PyComplex>() {
        take(Datum::Complex { real: complex.real(), imaginary: complex.imag() })
    } else {
        take(Datum::Object(objects::handle(object)))
    }
}

#[cold]
fn hexadecimal(integer: &Bound<'_, PyAny>) -> PyResult<String> {
    integer.py().import("builtins")?.call_method1("hex", (integer,))?.extract()
}
