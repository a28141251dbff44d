//! The state of a question's searches, to go on from later.
//!
//! A snapshot is always taken inside a search or at its very end, since only there can a certificate be cut. A run that
//! resumes first takes up that search again, and its reduction then goes on from the best plan and the bound.

use std::time::{Duration, Instant};

use bnb::Checkpoint;
use model::{Plan, Site, Sourcing, Total};

use super::formulation::Formulation;
use crate::question::evaluator::Evaluator;
use crate::question::solution::Solution;

/// What is known of a question, and what is left of its latest search.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Snapshot {
    /// The best plan that was found outside that search.
    pub best: Option<SavedPlan>,
    /// The bound on the objective that the searches before it have proved, as an integer of the question's scale.
    pub bound: Option<Total>,
    /// What the latest search is about, and its state. `None` if no search has begun.
    pub search: Option<(Formulation, Checkpoint)>,
}

/// As much of a plan as it takes to find the rest again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SavedPlan {
    /// The open sites, in input order.
    pub open: Vec<Site>,
    /// With a single source: the site of each client of the instance that is searched.
    pub assignment: Option<Vec<Site>>,
}

impl SavedPlan {
    pub(crate) fn new(evaluator: &Evaluator, Solution { open, plan }: &Solution) -> Self {
        let is_single = evaluator.instance.sourcing() == Some(Sourcing::Single);
        let shipments = plan.as_ref().and_then(Plan::shipments).filter(|_| is_single);
        Self { open: open.clone(), assignment: shipments.map(|all| all.iter().map(|shipment| shipment.site).collect()) }
    }

    /// The solution that it stands for, if it is one.
    pub(crate) fn solution(self, evaluator: &Evaluator) -> Option<Solution> {
        match &self.assignment {
            Some(sites) => evaluator.assigned(&self.open, sites).ok(),
            None => evaluator.solution(self.open).ok(),
        }
    }
}

/// A place that keeps snapshots, each with the part of the certificate that proves its work.
pub trait Store {
    /// Notes that the certificate has just been flushed at a point from which a search can go on.
    fn mark(&mut self);
    /// Saves a snapshot that belongs to the last mark.
    fn save(&mut self, snapshot: &Snapshot);
}

/// Decides when a snapshot is saved. Most searches of a bisection are too short to be worth a file each.
pub(crate) struct Saver<'a> {
    store: Box<dyn Store + 'a>,
    pub(crate) interval: Duration,
    last_saved: Instant,
    latest: Snapshot,
    is_saved: bool,
}

impl<'a> Saver<'a> {
    pub(crate) fn new(store: Box<dyn Store + 'a>, interval: Duration, resumed: Option<&Snapshot>) -> Self {
        let latest = resumed.cloned().unwrap_or(Snapshot { best: None, bound: None, search: None });
        Self { store, interval, last_saved: Instant::now(), latest, is_saved: resumed.is_some() }
    }

    /// Takes the snapshot of a search, and saves it if the interval is over or `at_once` says so.
    pub(crate) fn take(&mut self, snapshot: Snapshot, at_once: bool) {
        self.store.mark();
        (self.latest, self.is_saved) = (snapshot, false);
        if at_once || self.last_saved.elapsed() >= self.interval {
            self.save();
        }
    }

    /// Saves the latest snapshot with this plan, which needs no proof, unless just that is saved already.
    pub(crate) fn finish(&mut self, best: Option<SavedPlan>) {
        if !self.is_saved || self.latest.best != best {
            self.latest.best = best;
            self.save();
        }
    }

    fn save(&mut self) {
        self.store.save(&self.latest);
        (self.last_saved, self.is_saved) = (Instant::now(), true);
    }
}
