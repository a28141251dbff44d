//! The native half of the Python package. Its Python half, in `tupik/`, is what users see.
//!
//! Settings arrive as dictionaries and results mostly leave as the JSON of the command line, so that
//! both front ends say the same. `tupik/_native.pyi` gives the types.

mod build;
mod cluster;
mod gap;
mod instance;
mod logging;
mod solve;

use std::fmt::Display;

use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(tupik, InputError, PyValueError, "Data or a setting that Tupik cannot use, with the cause.");

fn bad_input(error: impl Display) -> PyErr {
    InputError::new_err(error.to_string())
}

fn cannot_write(error: impl Display) -> PyErr {
    PyOSError::new_err(error.to_string())
}

/// The value that goes with a name, or an error that lists the names.
fn choice<T: Copy>(what: &str, name: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let names = || choices.iter().map(|choice| format!("{:?}", choice.0)).collect::<Vec<_>>().join(", ");
    let found = choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1);
    found.ok_or_else(|| bad_input(format!("{what} must be one of {}, not {name:?}", names())))
}

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        InputError,
        build::{from_locations, from_numbers, generate, read},
        cluster::Station,
        gap::Study,
        instance::Instance,
        solve::{Outcome, solve},
    };

    /// Runs the command line, and returns its exit code.
    #[pyfunction]
    fn run_command(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| tupik::run(arguments))
    }
}
