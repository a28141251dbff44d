//! A solve without the GIL, and its outcome.

use std::ops::ControlFlow;
use std::path::PathBuf;

use bnb::exchange::Dispatcher;
use job::{Found, Hooks, Place, Progress, SolveJob, Solved, Start};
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
        task: keywords.task()?,
        question: keywords.question()?.unwrap_or_default(),
        options: keywords.search()?,
        top: keywords.get("top")?,
        start: keywords.get("start")?.map(sites).map(Start::Sites),
        compare: keywords.get("compare")?.map(sites).map(Start::Sites),
        outputs: Vec::new(),
        certificate: keywords.get("certificate")?.map(Place::File),
        check: keywords.get("check")?.unwrap_or_default(),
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
                || Python::attach(|py| watch(py, &watcher, progress)).unwrap_or_else(|error| {
                    stopped_by = Some(error);
                    true
                });
            if stops { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let courier = carrier.map(cluster::courier);
        let hooks = Hooks { begin: &|| (), watch, courier: courier.as_ref().map(|courier| courier as Dispatcher) };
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

fn watch(py: Python, watcher: &Py<PyAny>, progress: &Progress) -> PyResult<bool> {
    py.check_signals()?;
    logging::drain(py)?;
    let cost = |amount: Option<model::Amount>| amount.map(model::Amount::to_f64);
    let Progress { elapsed, nodes, objective, lower_bound, gap, share_done } = *progress;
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
    /// Each plan's objective and open sites, and how many ranks are proved.
    fn plans(&self) -> (Vec<(String, Vec<usize>)>, usize) {
        let instance = &self.solved.loaded.instance;
        match &self.solved.found {
            Found::Outcome(outcome) => {
                let plans =
                    outcome.plans.iter().map(|plan| (instance.amount(plan.cost()).to_string(), positions(plan.open())));
                (plans.collect(), outcome.proved_ranks)
            }
            Found::Answer(answer) => {
                let plan = answer.objective.zip(answer.plan.as_ref());
                let plan = plan.map(|(objective, plan)| (objective.to_string(), positions(&plan.open)));
                (Vec::from_iter(plan), usize::from(answer.status == bnb::Status::Optimal))
            }
            Found::Sweep(_) | Found::Sensitivity(_) => (Vec::new(), 0),
        }
    }

    /// Each client's site and cost in the best plan.
    fn assignment(&self, py: Python) -> PyResult<Vec<(Option<usize>, f64)>> {
        let charges = run(py, |_| Ok(self.solved.report()?.map(|report| report.charges()).unwrap_or_default()))?;
        Ok(charges.into_iter().map(|(site, cost)| (site.map(model::Site::index), cost.to_f64())).collect())
    }

    /// Each client's trip in the best plan.
    fn trips(&self, py: Python) -> PyResult<Vec<Option<f64>>> {
        let trips =
            run(py, |_| Ok(self.solved.report()?.and_then(|report| Some(report.service()?.client_trips.clone()))))?;
        Ok(trips.into_iter().flatten().map(|trip| trip.map(model::Decimal::to_f64)).collect())
    }

    /// The report as one page.
    fn html(&self, py: Python) -> PyResult<String> {
        run(py, |_| self.solved.html())
    }

    /// Writes the form that the extension names.
    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        run(py, |warn| self.solved.save(path, warn))
    }
}
