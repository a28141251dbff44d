//! A solve without the GIL, and its outcome.

use std::ops::ControlFlow;
use std::path::PathBuf;

use bnb::Progress;
use bnb::exchange::Courier;
use job::{Hooks, Place, SolveJob, Solved, Start};
use pyo3::prelude::*;
use signals::Hold;

use crate::errors::{raised, run};
use crate::instance::{Instance, positions, sites};
use crate::keywords::Keywords;
use crate::{cluster, logging};

/// `watcher` is called with the progress, and returns whether to stop. Returns the outcome, and any
/// exception that stopped the solve.
#[pyfunction]
pub(crate) fn solve(
    py: Python,
    instance: &Instance,
    keywords: Keywords,
    watcher: Py<PyAny>,
    carrier: Option<Py<PyAny>>,
) -> PyResult<(Outcome, Option<PyErr>)> {
    let job = SolveJob {
        options: keywords.search()?,
        top: keywords.get("top")?,
        start: keywords.get("start")?.map(sites).map(Start::Sites),
        outputs: Vec::new(),
        certificate: keywords.get("certificate")?.map(Place::File),
        checkpoint: keywords.get("checkpoint")?,
        checkpoint_interval: keywords.seconds("checkpoint_interval")?.unwrap_or_default(),
    };
    logging::start(py)?;
    let mut stopped_by = None;
    // A signal that would end Python at once waits for these files, and ends it when this function does.
    let _hold = (job.checkpoint.is_some() || job.certificate.is_some()).then(Hold::begin);
    let (outcome, failed) = run(py, |warn| {
        let watch = |progress: &Progress| {
            let stops = stopped_by.is_some()
                || signals::received().is_some()
                || Python::attach(|py| watch(py, &watcher, instance.model(), progress)).unwrap_or_else(|error| {
                    stopped_by = Some(error);
                    true
                });
            if stops { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let courier = carrier.map(cluster::courier);
        let hooks = Hooks { begin: &|| (), watch, courier: courier.as_ref().map(|courier| courier as Courier) };
        let mut solved = job.check(instance.0.files.clone())?.run(instance.0.loaded.clone(), hooks)?;
        let (texts, mut failed) = solved.conclude(warn)?;
        Ok((Outcome { solved, json: texts.json, summary: texts.summary }, failed.pop()))
    })?;
    logging::drain(py)?;
    if let Some(unsaved) = failed.as_ref().filter(|_| signals::received().is_some()) {
        // No exception will get as far as the user.
        eprintln!("error: {unsaved}");
    }
    Ok((outcome, stopped_by.or(failed.map(raised))))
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
    solved: Solved,
    #[pyo3(get)]
    json: String,
    #[pyo3(get)]
    summary: String,
}

#[pymethods]
impl Outcome {
    /// Each plan's cost and open sites, and how many ranks are proved.
    fn plans(&self) -> (Vec<(String, Vec<usize>)>, usize) {
        let (instance, outcome) = (&self.solved.loaded.instance, &self.solved.outcome);
        let plans = outcome.plans.iter().map(|plan| (instance.amount(plan.cost()).to_string(), positions(plan.open())));
        (plans.collect(), outcome.proved_ranks)
    }

    /// Each client's site and cost in the best plan.
    fn assignment(&self) -> Vec<(usize, f64)> {
        let instance = &self.solved.loaded.instance;
        let links = self.solved.outcome.best().map(|plan| plan.assignment(instance)).unwrap_or_default();
        links.iter().map(|link| (link.site.index(), instance.amount(link.cost).to_f64())).collect()
    }

    /// Writes the form that the extension names.
    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        run(py, |warn| self.solved.save(path, warn))
    }
}
