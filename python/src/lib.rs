//! `fanmatch._native`, which the Python sources in `fanmatch/` dress as a package.
//!
//! A [`request`] reads terms and asks [`fanmatch::ask`], on a [`worker`]. Terms come and go as
//! [`tree`]s, and whatever goes wrong is a [`problem`].

mod data;
mod named;
mod problem;
mod questions;
mod request;
mod reserve;
mod script;
mod steps;
mod term;
mod tree;
mod worker;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{request::Request, steps::Steps, tree::Tree};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Lets the tests see what a panic does to the module as it is built.
    #[pyo3::pyfunction]
    fn panic(py: pyo3::Python<'_>, cause: String) -> pyo3::PyResult<()> {
        crate::worker::run(py, &fanmatch::Cancel::default(), move || panic!("{cause}"))
    }
}
