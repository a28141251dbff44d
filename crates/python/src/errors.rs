//! Faults and warnings as Python has them.

use std::fmt::Display;

use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(tupik, InputError, PyValueError, "Data or a setting that Tupik cannot use, with the cause.");

pub(crate) fn bad_input(error: impl Display) -> PyErr {
    InputError::new_err(error.to_string())
}

pub(crate) fn raised(error: impl Into<job::Error>) -> PyErr {
    match error.into() {
        job::Error::Input(cause) => InputError::new_err(cause),
        job::Error::Write(cause) => PyOSError::new_err(cause),
        fault @ (job::Error::Audit(_) | job::Error::Unproved(_)) => PyRuntimeError::new_err(fault.to_string()),
    }
}

/// Runs a job without the GIL, and then issues its warnings at the line that called the package.
pub(crate) fn run<T: Send>(py: Python, job: impl FnOnce(job::Warn) -> job::Result<T> + Send) -> PyResult<T> {
    let mut warnings = Vec::new();
    let done = py.detach(|| job(&mut |warning| warnings.push(warning.to_owned())));
    for warning in warnings {
        py.import("warnings")?.call_method1("warn", (warning, py.None(), 2))?;
    }
    done.map_err(raised)
}
