//! A solve without the GIL, and its outcome.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Duration;

use bnb::{Options, Progress, Solve, SolveError};
use formats::report::{Form, Report};
use formats::{CheckpointFile, Destination};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::instance::{Instance, positions, sites};
use crate::{bad_input, cannot_write, choice, cluster, logging};

/// The settings of a search.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Settings {
    threads: Option<usize>,
    time_limit: Option<f64>,
    node_limit: Option<u64>,
    gap: f64,
    bound: String,
    top: Option<usize>,
}

fn duration(what: &str, seconds: f64) -> PyResult<Duration> {
    match seconds >= 0.0 {
        true => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
        false => Err(bad_input(format!("{what} must be 0 or more seconds, not {seconds}"))),
    }
}

impl Settings {
    pub(crate) fn options(&self) -> PyResult<Options> {
        let bound = choice("bound", &self.bound, &[("tight", bnb::Bound::Tight), ("dead-end", bnb::Bound::DeadEnd)])?;
        let mut options = Options::new().gap(self.gap).bound(bound).top(self.top.unwrap_or(1));
        options = self.threads.into_iter().fold(options, Options::threads);
        options = self.node_limit.into_iter().fold(options, Options::node_limit);
        if let Some(seconds) = self.time_limit {
            options = options.time_limit(duration("time_limit", seconds)?);
        }
        options.validate().map_err(bad_input)?;
        Ok(options)
    }
}

/// What goes with a solve besides its settings.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Extras {
    start: Option<Vec<usize>>,
    certificate: Option<PathBuf>,
    checkpoint: Option<PathBuf>,
    checkpoint_interval: f64,
    /// Called with the progress. Returns whether to stop.
    watch: Py<PyAny>,
    courier: Option<Py<PyAny>>,
}

/// Returns the outcome, and any exception that stopped the solve.
#[pyfunction]
pub(crate) fn solve(
    py: Python,
    instance: &Instance,
    settings: Settings,
    extras: Extras,
) -> PyResult<(Outcome, Option<PyErr>)> {
    let instance = &instance.0;
    let options = extras.start.map(sites).into_iter().fold(settings.options()?, Options::start);
    let interval = duration("checkpoint_interval", extras.checkpoint_interval)?;
    let destination =
        |path: Option<PathBuf>| path.map(|path| Destination::new(&path)).transpose().map_err(cannot_write);
    let (certificate, checkpoint) = (destination(extras.certificate)?, destination(extras.checkpoint)?);
    logging::start(py)?;

    let (mut raised, mut unsaved) = (None, None);
    let outcome = py.detach(|| {
        let checkpoint = checkpoint.map(|destination| CheckpointFile::new(destination, instance));
        let courier = extras.courier.map(cluster::courier);
        let mut solve = Solve::new(instance, &options).watch(|progress| {
            let stops = raised.is_some()
                || Python::attach(|py| watch(py, &extras.watch, instance, progress)).unwrap_or_else(|error| {
                    raised = Some(error);
                    true
                });
            if stops { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        if let Some(courier) = &courier {
            solve = solve.courier(courier);
        }
        if let Some(file) = &checkpoint {
            solve = file.attach(solve, interval, &mut unsaved).map_err(bad_input)?;
        }
        let solved = match &certificate {
            Some(file) => formats::certify(solve, file).map_err(cannot_write)?,
            None => solve.run(),
        };
        solved.map_err(
            |error| if matches!(error, SolveError::Certificate(_)) { cannot_write(error) } else { bad_input(error) },
        )
    })?;
    logging::drain(py)?;
    Ok((Outcome { instance: instance.clone(), outcome, top: settings.top }, raised.or(unsaved.map(cannot_write))))
}

fn watch(py: Python, watcher: &Py<PyAny>, instance: &model::Instance, progress: &Progress) -> PyResult<bool> {
    py.check_signals()?;
    logging::drain(py)?;
    let cost = |total: Option<model::Total>| total.map(|total| instance.amount(total).to_f64());
    let Progress { elapsed, nodes, objective, lower_bound, gap, share_done, .. } = *progress;
    watcher.call1(py, (elapsed.as_secs_f64(), nodes, cost(objective), cost(lower_bound), gap, share_done))?.extract(py)
}

#[pyclass(frozen, module = "tupik._native")]
pub(crate) struct Outcome {
    instance: model::Instance,
    outcome: bnb::Outcome,
    top: Option<usize>,
}

impl Outcome {
    fn report(&self) -> PyResult<Report<'_>> {
        let report =
            Report::new(&self.instance, &self.outcome).map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
        Ok(self.top.into_iter().fold(report, Report::top))
    }
}

#[pymethods]
impl Outcome {
    /// The JSON and the summary of `tupik solve`.
    fn texts(&self, py: Python) -> PyResult<(String, String)> {
        py.detach(|| self.report().map(|report| (report.json(), report.summary())))
    }

    /// Each plan's cost and open sites, and how many ranks are proved.
    fn plans(&self) -> (Vec<(String, Vec<usize>)>, usize) {
        let plans = self
            .outcome
            .plans
            .iter()
            .map(|plan| (self.instance.amount(plan.cost()).to_string(), positions(plan.open())));
        (plans.collect(), self.outcome.proved_ranks)
    }

    /// Each client's site and cost in the best plan.
    fn assignment(&self) -> Vec<(usize, f64)> {
        let links = self.outcome.best().map(|plan| plan.assignment(&self.instance)).unwrap_or_default();
        links.iter().map(|link| (link.site.index(), self.instance.amount(link.cost).to_f64())).collect()
    }

    /// Writes the form that the extension names.
    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        let unknown = || bad_input(format!("{} must end in .json, .csv, .opt, .geojson or .svg", path.display()));
        let form = Form::of_path(&path).ok_or_else(unknown)?;
        form.suits(&self.instance).map_err(bad_input)?;
        self.outcome.best().ok_or_else(|| bad_input("there is no plan to save"))?;
        let report = self.report()?;
        py.detach(|| Destination::new(&path)?.write(|out| report.write(form, out))).map_err(cannot_write)
    }
}
