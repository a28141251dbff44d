//! Reading from files and data frames, and the account of how they were read.

use std::collections::HashMap;
use std::path::PathBuf;

use formats::{Given, Input, ReadError, Rows};
use job::{Place, Source};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::run;
use crate::instance::Instance;
use crate::keywords::Keywords;

/// A table as Python hands it over.
#[derive(FromPyObject)]
pub(crate) enum GivenTable {
    /// A frame's name in messages, its content as CSV, and the coordinate system of its geometry.
    Frame(String, PyBackedBytes, Option<String>),
    /// The path of a file.
    File(PathBuf),
}

impl GivenTable {
    /// The name under which the table is read.
    fn place(&self) -> Place {
        Place::File(match self {
            Self::Frame(name, ..) => name.into(),
            Self::File(path) => path.clone(),
        })
    }

    /// The content of the table.
    fn input(&self) -> Result<Input, ReadError> {
        match self {
            Self::Frame(name, csv, crs) => Ok(Input::new(&csv[..], name)?.given(crs, Input::crs)),
            Self::File(path) => Input::open(path),
        }
    }
}

/// Reads a whole instance, its sites, its clients and its costs, each if it is given.
#[pyfunction]
pub(crate) fn read_tables(py: Python, tables: [Option<GivenTable>; 4], keywords: Keywords) -> PyResult<Instance> {
    let options = keywords.reading()?;
    let problem = run(py, |warn| {
        let mut frames = HashMap::new();
        for table in tables.iter().flatten() {
            if let GivenTable::Frame(..) = table {
                frames.insert(table.place(), table.input()?);
            }
        }
        let [whole, sites, clients, costs] = tables.map(|table| table.as_ref().map(GivenTable::place));
        Source::new(whole, sites, clients, costs)?.read_with(frames, &options, warn)
    });
    problem.map(Instance)
}

/// The labels that a table of sites, or of clients, has on its own, in the order of its rows.
#[pyfunction]
pub(crate) fn labels_in(py: Python, table: GivenTable, are_sites: bool, keywords: Keywords) -> PyResult<Vec<String>> {
    let options = keywords.reading()?;
    let side = if are_sites { Rows::Sites } else { Rows::Clients };
    run(py, |_| Ok(options.labels_of(&table.input()?, side)?))
}

/// Whether a heading surely means the "sites" or the "clients".
#[pyfunction]
pub(crate) fn side_of_heading(heading: &str) -> Option<&'static str> {
    formats::side_of_heading(heading).map(|side| if side == Rows::Sites { "sites" } else { "clients" })
}

/// The JSON and the summary of `tupik inspect`.
#[pyfunction]
pub(crate) fn inspect(py: Python, instance: &Instance) -> (String, String) {
    let texts = py.detach(|| job::inspect(&instance.0.loaded));
    (texts.json, texts.summary)
}
