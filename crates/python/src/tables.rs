//! Reading from files and data frames, and the account of how they were read.

use std::collections::HashMap;
use std::path::PathBuf;

use formats::Input;
use job::{Place, Source};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::run;
use crate::instance::Instance;
use crate::keywords::Keywords;

/// A path, or a frame's name in messages with the frame as CSV.
type Table = Option<(PathBuf, Option<PyBackedBytes>)>;

/// Reads a whole instance, its sites, its clients and its costs, each if it is given.
#[pyfunction]
pub(crate) fn read_tables(py: Python, tables: [Table; 4], keywords: Keywords) -> PyResult<Instance> {
    let options = keywords.reading()?;
    let problem = run(py, |warn| {
        let mut frames = HashMap::new();
        for (name, text) in tables.iter().flatten() {
            if let Some(text) = text {
                frames.insert(Place::File(name.clone()), Input::new(&text[..], &name.to_string_lossy())?);
            }
        }
        let [whole, sites, clients, costs] = tables.map(|table| table.map(|(path, _)| Place::File(path)));
        Source::new(whole, sites, clients, costs)?.read_with(frames, &options, warn)
    });
    problem.map(Instance)
}

/// The JSON and the summary of `tupik inspect`.
#[pyfunction]
pub(crate) fn inspect(py: Python, instance: &Instance) -> (String, String) {
    let texts = py.detach(|| job::inspect(&instance.0.loaded));
    (texts.json, texts.summary)
}
