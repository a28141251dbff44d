//! A solve without the GIL, and its outcome.

use std::ops::ControlFlow;
use std::path::PathBuf;

use bnb::Progress;
use job::{Hooks, Place, SolveJob, Solved, Start};
use model::{Decimal, Flow, Site, Total};
use pyo3::prelude::*;
use questions::{Answer, Executor, Findings};
use signals::Hold;

use crate::errors::{raised, run};
use crate::instance::{Instance, positions, sites};
use crate::keywords::Keywords;
use crate::{cluster, logging};

/// Runs a job. `watcher` is called with the progress, and returns whether to stop. Returns the outcome, and any
/// exception that stopped the solve.
#[pyfunction]
pub(crate) fn solve(
    py: Python,
    instance: &Instance,
    keywords: Keywords,
    watcher: Py<PyAny>,
    dispatcher: Option<Py<PyAny>>,
) -> PyResult<(Outcome, Option<PyErr>)> {
    let job = SolveJob {
        analysis: keywords.analysis()?,
        question: keywords.question()?.unwrap_or_default(),
        options: keywords.search()?,
        top: keywords.get("top")?,
        start: start(&keywords)?,
        compare: keywords.get("compare")?.map(sites).map(Start::Sites),
        outputs: Vec::new(),
        presentation: keywords.presentation()?,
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
        let executor = dispatcher.map(cluster::executor);
        let hooks = Hooks { begin: &|| (), watch, executor: executor.as_ref().map(|executor| executor as Executor) };
        let mut solved = job.check(instance.0.files.clone())?.run(instance.0.loaded.clone(), hooks)?;
        let (mut failed, texts) = (solved.write_outputs(warn), solved.texts());
        Ok((Outcome { solved, json: texts.json, summary: texts.summary }, failed.pop()))
    })?;
    logging::drain(py)?;
    if let Some(unsaved) = failed.as_ref().filter(|_| signals::received().is_some()) {
        // No exception will get as far as the user.
        eprintln!("error: {unsaved}");
    }
    Ok((outcome, stopped_by.or(failed.map(raised))))
}

/// The sites to start from, with each client's site if that is given too.
fn start(keywords: &Keywords) -> PyResult<Option<Start>> {
    let Some(open) = keywords.get("start")?.map(sites) else { return Ok(None) };
    Ok(Some(match keywords.get::<Vec<Option<usize>>>("start_assignment")? {
        Some(served) => Start::Served(open, served.into_iter().map(|site| site.map(Site::new)).collect()),
        None => Start::Sites(open),
    }))
}

/// Handles Python's signals and logging, and asks the watcher whether to stop.
fn watch(py: Python, watcher: &Py<PyAny>, progress: &Progress) -> PyResult<bool> {
    py.check_signals()?;
    logging::drain(py)?;
    let cost = |count: Option<Total>| count.map(|count| progress.unit.amount(count).to_f64());
    let Progress { elapsed, nodes, objective, lower_bound, gap, share_done, .. } = *progress;
    watcher.call1(py, (elapsed.as_secs_f64(), nodes, cost(objective), cost(lower_bound), gap, share_done))?.extract(py)
}

/// What a solve, a sweep or a sensitivity analysis has found.
#[pyclass(frozen, module = "tupik._native")]
pub(crate) struct Outcome {
    solved: Solved,
    #[pyo3(get)]
    json: String,
    #[pyo3(get)]
    summary: String,
}

impl Outcome {
    /// The answer of a single solve.
    fn answer(&self) -> Option<&Answer> {
        if let Findings::Answer(answer) = &self.solved.findings { Some(answer) } else { None }
    }
}

#[pymethods]
impl Outcome {
    /// Each plan's objective and open sites, and how many ranks are proved.
    fn plans(&self) -> (Vec<(String, Vec<usize>)>, usize) {
        let Some(answer) = self.answer() else { return (Vec::new(), 0) };
        let plans = answer.ranking.iter().map(|plan| (plan.objective.to_string(), positions(&plan.open)));
        (plans.collect(), answer.proved_ranks())
    }

    /// Each client's main site and its whole cost in the best plan.
    fn assignment(&self) -> Vec<(Option<usize>, f64)> {
        let Some(answer @ Answer { plan: Some(plan), .. }) = self.answer() else { return Vec::new() };
        let served = answer.instance().clients().zip(plan.assignment.sites());
        served.map(|(client, site)| (site.map(Site::index), answer.total_charge(plan, client).to_f64())).collect()
    }

    /// With capacities: the client, the site, the share, the cost and the trip of each flow in the best plan.
    fn flows(&self) -> Vec<(usize, usize, f64, f64, Option<f64>)> {
        let Some(answer @ Answer { plan: Some(plan), .. }) = self.answer() else { return Vec::new() };
        let flows = plan.assignment.flows().zip(&plan.flow_trips).filter(|_| answer.instance().capacities().is_some());
        let fields = |(Flow { client, site, share, .. }, trip): (Flow, &Option<Decimal>)| {
            let cost = answer.charge_for(client, Some(site), share).to_f64();
            (client.index(), site.index(), share, cost, trip.map(Decimal::to_f64))
        };
        flows.map(fields).collect()
    }

    /// Each client's trip in the best plan.
    fn trips(&self) -> Vec<Option<f64>> {
        let Some(Answer { plan: Some(plan), .. }) = self.answer() else { return Vec::new() };
        plan.client_trips.iter().map(|trip| trip.map(Decimal::to_f64)).collect()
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
