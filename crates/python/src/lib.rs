//! The native half of the Python package. Its Python half, in `tupik/`, is what users see.
//!
//! Settings arrive as dictionaries and results mostly leave as the JSON of the command line. The work
//! is done by `tupik-job`. `tupik/_native.pyi` gives the types.

mod arrays;
mod build;
mod cluster;
mod errors;
mod gap;
mod instance;
mod keywords;
mod logging;
mod solve;
mod tables;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        build::{from_locations, from_numbers, generate},
        cluster::Worker,
        errors::InputError,
        gap::Study,
        instance::Instance,
        solve::{Outcome, solve},
        tables::{inspect, labels_in, read_tables, side_of_heading},
    };

    /// Runs the command line, and returns its exit code.
    #[pyfunction]
    fn run_command(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| tupik::run(arguments))
    }
}
