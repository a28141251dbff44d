//! Tasks and reports as Python tuples, which any executor can carry.

use bnb::exchange::{self, Counts, RegionTask, Sites, Subtree, Task, TaskResult};
use model::{Client, Cost, Link, Site, Total};
use pyo3::prelude::*;

use crate::errors::bad_input;
use crate::instance::{Instance, positions, sites};
use crate::keywords::Keywords;

/// The sites as in a checkpoint, then the bound, the depth, the leashes, the counts and the name.
type PackedSubtree = (String, Total, u32, Vec<(usize, Cost)>, (usize, Option<usize>), u64);
/// In the order of the fields of a [`RegionTask`].
type PackedRegion =
    (Vec<Total>, Vec<(Vec<(usize, Cost)>, Cost)>, Vec<Cost>, Vec<u8>, (usize, usize), Vec<usize>, Option<Total>);
type PackedTask = (Vec<PackedSubtree>, Total, u64, Option<u64>, u64, Option<PackedRegion>, bool);
type PackedReport = (Vec<Vec<usize>>, Vec<PackedSubtree>, Total, u64, Vec<u8>, Option<Vec<u8>>);

fn pack(subtrees: &[Subtree]) -> Vec<PackedSubtree> {
    let pack = |Subtree { sites, bound, depth, name }: &Subtree| {
        let count = sites.open.iter().chain(&sites.free).max().map_or(0, |last| last.index() + 1);
        (
            sites.spelling(count),
            *bound,
            *depth,
            sites.leashes.iter().map(|&(client, cost)| (client.index(), cost)).collect(),
            (sites.counts.least, sites.counts.most),
            *name,
        )
    };
    subtrees.iter().map(pack).collect()
}

fn unpack(subtrees: Vec<PackedSubtree>) -> Vec<Subtree> {
    let unpack = |(text, bound, depth, leashes, (least, most), name): PackedSubtree| {
        let leashes = leashes.into_iter().map(|(client, cost)| (Client::new(client), cost)).collect();
        Subtree {
            sites: Sites { leashes, counts: Counts { least, most }, ..Sites::spelled(&text) },
            bound,
            depth,
            name,
        }
    };
    subtrees.into_iter().map(unpack).collect()
}

fn pack_region(region: &RegionTask) -> PackedRegion {
    let RegionTask { opening, clients, duals, openness, counts, start, ceiling } = region.clone();
    let links = |links: Vec<Link>| links.into_iter().map(|link| (link.site.index(), link.cost)).collect();
    let clients = clients.into_iter().map(|(own, outside)| (links(own), outside)).collect();
    (opening, clients, duals, openness, counts, positions(&start), ceiling)
}

fn unpack_region((opening, clients, duals, openness, counts, start, ceiling): PackedRegion) -> RegionTask {
    let links = |links: Vec<_>| links.into_iter().map(|(site, cost)| Link { cost, site: Site::new(site) }).collect();
    let clients = clients.into_iter().map(|(own, outside)| (links(own), outside)).collect();
    RegionTask { opening, clients, duals, openness, counts, start: sites(start), ceiling }
}

/// Wraps a Python object whose `send(task)` gives a delivery. The delivery's `wait()` gives the
/// report, or `None` after a short while, and its `cancel()` gives it up. An exception ends the solve.
pub(crate) fn courier(carrier: Py<PyAny>) -> impl Fn(&Task, &dyn Fn() -> bool) -> Option<TaskResult> + Sync {
    move |task, stop| {
        let packed: PackedTask = (
            pack(&task.subtrees),
            task.cutoff,
            task.budget,
            task.node_limit,
            task.seed,
            task.region.as_ref().map(pack_region),
            task.proves,
        );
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
        let (plans, subtrees, floor, nodes, lemma, proof) = delivered.map_err(keep).ok()??;
        Some(TaskResult {
            plans: plans.into_iter().map(sites).collect(),
            subtrees: unpack(subtrees),
            floor,
            nodes,
            lemma,
            proof,
        })
    }
}

/// A worker's hold on one instance.
#[pyclass(frozen, module = "tupik._native")]
pub(crate) struct Station(exchange::RemoteWorker);

#[pymethods]
impl Station {
    #[new]
    fn new(py: Python, instance: &Instance, settings: Keywords) -> PyResult<Self> {
        let options = settings.search()?;
        py.detach(|| exchange::RemoteWorker::new(instance.model().clone(), &options)).map(Self).map_err(bad_input)
    }

    fn run(&self, py: Python, task: PackedTask) -> PyResult<PackedReport> {
        let (subtrees, cutoff, budget, node_limit, seed, region, proves) = task;
        let task = Task {
            subtrees: unpack(subtrees),
            cutoff,
            budget,
            node_limit,
            seed,
            region: region.map(unpack_region),
            proves,
        };
        let report = py.detach(|| self.0.run(&task)).map_err(bad_input)?;
        Ok((
            report.plans.iter().map(|open| positions(open)).collect(),
            pack(&report.subtrees),
            report.floor,
            report.nodes,
            report.lemma,
            report.proof,
        ))
    }
}
