//! The gap study, one instance at a time.

use std::cell::{Cell, OnceCell};
use std::collections::HashMap;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use formats::Destination;
use formats::plans::StatedPlan;
use pyo3::prelude::*;
use study::{Attempt, Form, Results};

use crate::instance::{Instance, sites};
use crate::solve::Settings;
use crate::{bad_input, cannot_write, choice, logging};

/// How often a measurement takes the GIL to look for Ctrl-C.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(40);

/// What a heuristic gave: the positions of open sites, or why it gave none.
#[derive(FromPyObject)]
enum Given {
    Failure(String),
    Open(Vec<usize>),
}

#[pyclass(module = "tupik._native")]
pub(crate) struct Study {
    study: study::Study,
    results: Results,
}

#[pymethods]
impl Study {
    #[new]
    fn new(heuristics: Vec<String>, threshold: f64, settings: Settings) -> PyResult<Self> {
        let study = study::Study::new().options(settings.options()?).threshold(threshold);
        let study = heuristics.into_iter().fold(study, study::Study::heuristic);
        Ok(Self { results: study.results().map_err(bad_input)?, study })
    }

    /// The instance files among these files and folders.
    #[staticmethod]
    fn find(paths: Vec<PathBuf>) -> Vec<PathBuf> {
        study::find_instances(&paths, &[])
    }

    fn measure(
        &mut self,
        py: Python,
        folder: &str,
        name: &str,
        instance: &Instance,
        mut plans: HashMap<String, Given>,
    ) -> PyResult<()> {
        logging::start(py)?;
        let (measured, raised) = py.detach(|| {
            let (raised, last_look) = (OnceCell::new(), Cell::new(Instant::now()));
            let stop = || {
                if last_look.get().elapsed() >= SIGNAL_INTERVAL {
                    last_look.set(Instant::now());
                    Python::attach(|py| py.check_signals()).unwrap_or_else(|error| drop(raised.set(error)));
                }
                raised.get().is_some()
            };
            let attempt = |name: &str| match plans.remove(name) {
                Some(Given::Open(open)) => Attempt::Plan(StatedPlan::new(sites(open))),
                Some(Given::Failure(cause)) => Attempt::Unreadable(cause),
                None => Attempt::Missing,
            };
            (self.study.measure(&instance.0, attempt, &stop), raised.into_inner())
        });
        logging::drain(py)?;
        match (raised, measured) {
            (Some(error), _) => return Err(error),
            (None, Ok(measurement)) => self.results.push(folder, name, measurement),
            (None, Err(error)) => self.results.push_failure(folder, name, error.to_string()),
        }
        Ok(())
    }

    fn note_failure(&mut self, folder: &str, name: &str, cause: String) {
        self.results.push_failure(folder, name, cause);
    }

    fn render(&self, form: &str) -> PyResult<String> {
        Ok(self.results.render(choice("form", form, &[("text", Form::Text), ("json", Form::Json)])?))
    }

    /// Writes the form that the extension names.
    fn save(&self, path: PathBuf) -> PyResult<()> {
        let unknown = || bad_input(format!("{} must end in .json, .csv, .md, .tex or .svg", path.display()));
        let text = self.results.render(Form::of_path(&path).ok_or_else(unknown)?);
        Destination::new(&path).and_then(|file| file.write(|out| out.write_all(text.as_bytes()))).map_err(cannot_write)
    }
}
