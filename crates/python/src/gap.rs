//! The gap study, one instance at a time.

use std::cell::{Cell, OnceCell};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use formats::Given;
use formats::plans::StatedPlan;
use job::Files;
use pyo3::prelude::*;
use study::{Attempt, Form, Results};

use crate::errors::{bad_input, raised};
use crate::instance::{Instance, sites};
use crate::keywords::Keywords;
use crate::logging;

/// How often a measurement takes the GIL to look for Ctrl-C. More often would hold up other threads.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(40);

/// What a heuristic gave: the positions of open sites, or why it gave none.
#[derive(FromPyObject)]
enum HeuristicOutput {
    Failure(String),
    Open(Vec<usize>),
}

/// A gap study under way: its settings, the rows so far, and the files that no output may replace.
#[pyclass(module = "tupik._native")]
pub(crate) struct Study {
    study: study::Study,
    results: Results,
    files: Files,
}

#[pymethods]
impl Study {
    #[new]
    fn new(heuristics: Vec<String>, threshold: f64, settings: Keywords) -> PyResult<Self> {
        let study = study::Study::new().options(settings.search()?).threshold(threshold);
        let study = study.given(heuristics, study::Study::heuristic);
        Ok(Self { results: study.results().map_err(bad_input)?, study, files: Files::default() })
    }

    /// The instance files among these files and folders.
    #[staticmethod]
    fn find(paths: Vec<PathBuf>) -> Vec<PathBuf> {
        study::find_instances(&paths, &[])
    }

    /// Adds the row of one instance. `plans` has what each heuristic gave for it.
    fn measure(
        &mut self,
        py: Python,
        folder: &str,
        name: &str,
        instance: &Instance,
        mut plans: HashMap<String, HeuristicOutput>,
    ) -> PyResult<()> {
        logging::start(py)?;
        self.files.inputs.extend_from_slice(&instance.0.files.inputs);
        let (measured, raised) = py.detach(|| {
            let (raised, last_look) = (OnceCell::new(), Cell::new(Instant::now()));
            let stop = || {
                if last_look.get().elapsed() >= SIGNAL_INTERVAL {
                    last_look.set(Instant::now());
                    if let Err(error) = Python::attach(|py| py.check_signals()) {
                        raised.get_or_init(|| error);
                    }
                }
                raised.get().is_some()
            };
            let attempt = |name: &str| match plans.remove(name) {
                Some(HeuristicOutput::Open(open)) => Attempt::Plan(StatedPlan::new(sites(open))),
                Some(HeuristicOutput::Failure(cause)) => Attempt::Unreadable(cause),
                None => Attempt::Missing,
            };
            (self.study.measure(instance.model(), attempt, &stop), raised.into_inner())
        });
        logging::drain(py)?;
        match (raised, measured) {
            (Some(error), _) => return Err(error),
            (None, Ok(measurement)) => self.results.push(folder, name, measurement),
            (None, Err(error)) => self.results.push_failure(folder, name, error.to_string()),
        }
        Ok(())
    }

    /// Adds the row of an instance that could not be read.
    fn note_failure(&mut self, folder: &str, name: &str, cause: String) {
        self.files = self.files.clone().reading([Path::new(folder).join(name).as_path()]);
        self.results.push_failure(folder, name, cause);
    }

    /// One line for each failed instance, and for each plan that is not valid.
    fn problems(&self) -> Vec<String> {
        self.results.problems()
    }

    /// The JSON and the tables of `tupik gap`.
    fn texts(&self) -> (String, String) {
        (self.results.render(Form::Json), self.results.render(Form::Text))
    }

    /// Writes the form that the extension names.
    fn save(&self, path: PathBuf) -> PyResult<()> {
        let files = self.files.clone().studies(&[path]).map_err(raised)?;
        match job::save_study(&self.results, &files).pop() {
            Some(error) => Err(raised(error)),
            None => Ok(()),
        }
    }
}
