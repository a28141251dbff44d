//! Errors and warnings as Python has them, with keywords in place of flags.

use std::fmt::Display;

use pyo3::PyErrArguments;
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyString;

pyo3::create_exception!(tupik, InputError, PyValueError, "Data or a setting that Tupik cannot use, with the cause.");

/// The Python module that words messages and issues warnings.
const MESSAGES: &str = "tupik._messages";

/// The text of an exception. Errors are made without the GIL, so its flags become keywords only when it is raised.
struct Flagged(String);

impl PyErrArguments for Flagged {
    fn arguments(self, py: Python<'_>) -> Py<PyAny> {
        in_keywords(py, &self.0).unwrap_or_else(|_| PyString::new(py, &self.0).into_any()).unbind()
    }
}

fn in_keywords<'py>(py: Python<'py>, message: &str) -> PyResult<Bound<'py, PyAny>> {
    py.import(MESSAGES)?.call_method1("in_keywords", (message,))
}

/// An `InputError` with this cause.
pub(crate) fn bad_input(error: impl Display) -> PyErr {
    InputError::new_err(Flagged(error.to_string()))
}

/// The exception for a job's error.
pub(crate) fn raised(error: impl Into<job::Error>) -> PyErr {
    match error.into() {
        job::Error::Input(cause) => bad_input(cause),
        job::Error::Write(cause) => PyOSError::new_err(Flagged(cause)),
        fault @ (job::Error::Bug(_) | job::Error::Unproved(_)) => PyRuntimeError::new_err(fault.to_string()),
    }
}

/// Issues warnings at the line that called the package.
pub(crate) fn warn_of(py: Python, warnings: &[String]) -> PyResult<()> {
    for warning in warnings {
        py.import(MESSAGES)?.call_method1("warn", (in_keywords(py, warning)?,))?;
    }
    Ok(())
}

/// Runs a job without the GIL, and then issues its warnings.
pub(crate) fn run<T: Send>(py: Python, job: impl FnOnce(job::Warn) -> job::Result<T> + Send) -> PyResult<T> {
    let mut warnings = Vec::new();
    let done = py.detach(|| job(&mut |warning| warnings.push(warning.to_owned())));
    warn_of(py, &warnings)?;
    done.map_err(raised)
}
