//! Numbers and arrays, to and from Python.
//!
//! `f64` and `i64` arrays are borrowed in place. Wider numbers travel as arrays of Python objects.

use std::ops::Deref;

use hitchcock_core::number::{BigInt, Number, Rational};
use numpy::{
    Element, PyArray1, PyArrayDescrMethods, PyReadonlyArrayDyn, PyUntypedArray,
    PyUntypedArrayMethods,
};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

pub type Object<'py> = Bound<'py, PyAny>;

/// The dtype of a checked array, which selects the arithmetic of a kernel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Float,
    Integer,
    Object,
}

pub fn kind(array: &Object) -> PyResult<Kind> {
    Ok(match array.cast::<PyUntypedArray>()?.dtype().kind() {
        b'f' => Kind::Float,
        b'i' => Kind::Integer,
        _ => Kind::Object,
    })
}

/// The elements of a C-ordered array of any shape, as a slice.
pub struct Values<'py, T>(Box<dyn AsRef<[T]> + 'py>);

impl<T> Deref for Values<'_, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        (*self.0).as_ref()
    }
}

struct InPlace<'py, T: Element>(PyReadonlyArrayDyn<'py, T>);

impl<T: Element> AsRef<[T]> for InPlace<'_, T> {
    fn as_ref(&self) -> &[T] {
        self.0.as_slice().expect("checked when it was borrowed")
    }
}

/// Borrows an array whose dtype is exactly `T`.
pub fn borrow<'py, T: Element + 'py>(array: &Object<'py>) -> PyResult<Values<'py, T>> {
    let array: PyReadonlyArrayDyn<T> = array.extract()?;
    if !array.is_c_contiguous() {
        return Err(PyValueError::new_err("a kernel needs C-ordered arrays"));
    }
    array.as_slice()?;
    Ok(Values(Box::new(InPlace(array))))
}

/// Indices as an int64 array.
pub fn indices(py: Python<'_>, values: impl IntoIterator<Item = usize>) -> Object<'_> {
    PyArray1::from_iter(py, values.into_iter().map(|index| index as i64)).into_any()
}

/// A number that can cross the boundary, alone or in an array.
pub trait Portable: Number {
    fn from_python(object: &Object) -> PyResult<Self>;

    fn to_python<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>>;

    fn read<'py>(array: &Object<'py>) -> PyResult<Values<'py, Self>> {
        let items = array.call_method0("ravel")?.call_method0("tolist")?;
        let mut values = Vec::new();
        for item in items.try_iter()? {
            array.py().check_signals()?;
            values.push(Self::from_python(&item?)?);
        }
        Ok(Values(Box::new(values)))
    }

    /// Reads an array that may be `None`.
    fn read_optional<'py>(array: &Object<'py>) -> PyResult<Option<Values<'py, Self>>> {
        (!array.is_none()).then(|| Self::read(array)).transpose()
    }

    /// A one-dimensional array.
    fn write(py: Python<'_>, values: Vec<Self>) -> PyResult<Object<'_>> {
        let objects = values.iter().map(|value| Ok(value.to_python(py)?.unbind()));
        let objects: Vec<Py<PyAny>> = objects.collect::<PyResult<_>>()?;
        Ok(PyArray1::from_vec(py, objects).into_any())
    }
}

macro_rules! machine_number {
    ($type:ty) => {
        impl Portable for $type {
            fn from_python(object: &Object) -> PyResult<Self> {
                object.extract()
            }

            fn to_python<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
                self.into_bound_py_any(py)
            }

            fn read<'py>(array: &Object<'py>) -> PyResult<Values<'py, Self>> {
                borrow(array)
            }

            fn write(py: Python<'_>, values: Vec<Self>) -> PyResult<Object<'_>> {
                Ok(PyArray1::from_vec(py, values).into_any())
            }
        }
    };
}

machine_number!(f64);
machine_number!(i64);

impl Portable for i128 {
    fn from_python(object: &Object) -> PyResult<Self> {
        object.extract()
    }

    fn to_python<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.into_bound_py_any(py)
    }
}

fn signed(py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
    let keywords = PyDict::new(py);
    keywords.set_item("signed", true)?;
    Ok(keywords)
}

impl Portable for BigInt {
    fn from_python(object: &Object) -> PyResult<Self> {
        if let Ok(small) = object.extract::<i64>() {
            return Ok(small.into());
        }
        let len = object.call_method0("bit_length")?.extract::<usize>()? / 8 + 1;
        let bytes = object.call_method("to_bytes", (len, "little"), Some(&signed(object.py())?))?;
        Ok(BigInt::from_le_bytes(bytes.cast::<PyBytes>()?.as_bytes()))
    }

    fn to_python<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        if let Ok(small) = i64::try_from(self) {
            return small.to_python(py);
        }
        let bytes = PyBytes::new(py, &self.to_le_bytes());
        py.get_type::<pyo3::types::PyInt>().call_method(
            "from_bytes",
            (bytes, "little"),
            Some(&signed(py)?),
        )
    }
}

impl Portable for Rational {
    /// From a `Fraction` or an `int`.
    fn from_python(object: &Object) -> PyResult<Self> {
        let part = |name| BigInt::from_python(&object.getattr(name)?);
        Ok(Rational::from_parts_signed(
            part("numerator")?,
            part("denominator")?,
        ))
    }

    fn to_python<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let numerator = self.numerator().to_python(py)?;
        let denominator = BigInt::from(self.denominator().clone()).to_python(py)?;
        py.import("fractions")?
            .call_method1("Fraction", (numerator, denominator))
    }
}
