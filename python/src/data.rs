//! Decoded answers on their way to Python. What may be large is made so that it can fail.

use fanmatch::{Datum, Notation};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList};

use crate::problem::Problem;
use crate::tree::Tree;

/// Data in prefix order, and the notation of the terms in it.
pub(crate) struct Data(pub(crate) Vec<Datum>, pub(crate) Notation);

impl Data {
    /// The memory that it holds.
    pub(crate) fn bytes(&self) -> usize {
        let on_heap = |datum: &Datum| match datum {
            Datum::Number(number) => number.iter_u64_digits().len() * size_of::<u64>(),
            Datum::Term(term) => size_of_val(term.nodes()),
            _ => 0,
        };
        size_of_val(&self.0[..]) + self.0.iter().map(on_heap).sum::<usize>()
    }
}

pub(crate) fn bytes<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(py, bytes.len(), |room| {
        room.copy_from_slice(bytes);
        Ok(())
    })
}

/// A number is its bytes from the lowest, true is `None`, and a list is its length.
impl<'py> IntoPyObject<'py> for Data {
    type Target = PyList;
    type Output = Bound<'py, PyList>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let items = PyList::empty(py);
        for datum in self.0 {
            py.check_signals()?;
            items.append(match datum {
                Datum::ZeroFalseOrNil => bytes(py, &[])?.into_any(),
                Datum::Number(number) => bytes(py, &number.to_bytes_le())?.into_any(),
                Datum::True => py.None().into_bound(py),
                Datum::List(length) => length.into_bound_py_any(py)?,
                Datum::Term(term) => Tree::new(term, self.1).into_bound_py_any(py)?,
                _ => return Err(Problem::internal("an unknown kind of data").into()),
            })?;
        }
        Ok(items)
    }
}
