//! Tasks and reports as Python tuples, which any executor can carry.

use bnb::exchange::{self, Report, Sites, Subtree, Task};
use model::Total;
use pyo3::prelude::*;

use crate::errors::bad_input;
use crate::instance::{Instance, positions, sites};
use crate::keywords::Keywords;

/// The sites as in a checkpoint, then the bound and the depth.
type PackedSubtree = (String, Total, u32);
type PackedTask = (Vec<PackedSubtree>, Total, u64, Option<u64>, u64);
type PackedReport = (Vec<Vec<usize>>, Vec<PackedSubtree>, Total, u64);

fn pack(subtrees: &[Subtree]) -> Vec<PackedSubtree> {
    let pack = |Subtree { sites, bound, depth }: &Subtree| {
        let count = sites.open.iter().chain(&sites.free).max().map_or(0, |last| last.index() + 1);
        (sites.spelling(count), *bound, *depth)
    };
    subtrees.iter().map(pack).collect()
}

fn unpack(subtrees: Vec<PackedSubtree>) -> Vec<Subtree> {
    subtrees.into_iter().map(|(text, bound, depth)| Subtree { sites: Sites::spelled(&text), bound, depth }).collect()
}

/// Wraps a Python object whose `send(task)` gives a delivery. The delivery's `wait()` gives the
/// report, or `None` after a short while, and its `cancel()` gives it up. An exception ends the solve.
pub(crate) fn courier(carrier: Py<PyAny>) -> impl Fn(&Task, &dyn Fn() -> bool) -> Option<Report> + Sync {
    move |task, stop| {
        let packed: PackedTask = (pack(&task.subtrees), task.cutoff, task.budget, task.node_limit, task.seed);
        let delivered = Python::attach(|py| -> PyResult<Option<PackedReport>> {
            let delivery = carrier.bind(py).call_method1("send", (packed,))?;
            loop {
                if let Some(report) = delivery.call_method0("wait")?.extract()? {
                    return Ok(Some(report));
                }
                if stop() {
                    return delivery.call_method0("cancel").map(|_| None);
                }
            }
        });
        let keep = |error: PyErr| Python::attach(|py| carrier.setattr(py, "failure", error.into_value(py)));
        let (plans, subtrees, floor, nodes) = delivered.map_err(keep).ok()??;
        Some(Report { plans: plans.into_iter().map(sites).collect(), subtrees: unpack(subtrees), floor, nodes })
    }
}

/// A worker's hold on one instance.
#[pyclass(frozen, module = "tupik._native")]
pub(crate) struct Station(exchange::Station);

#[pymethods]
impl Station {
    #[new]
    fn new(py: Python, instance: &Instance, settings: Keywords) -> PyResult<Self> {
        let options = settings.search()?;
        py.detach(|| exchange::Station::new(instance.model().clone(), &options)).map(Self).map_err(bad_input)
    }

    fn run(&self, py: Python, task: PackedTask) -> PyResult<PackedReport> {
        let (subtrees, cutoff, budget, node_limit, seed) = task;
        let task = Task { subtrees: unpack(subtrees), cutoff, budget, node_limit, seed };
        let report = py.detach(|| self.0.run(&task)).map_err(bad_input)?;
        Ok((
            report.plans.iter().map(|open| positions(open)).collect(),
            pack(&report.subtrees),
            report.floor,
            report.nodes,
        ))
    }
}
