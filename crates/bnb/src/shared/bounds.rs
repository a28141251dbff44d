//! The lower bounds that a search has besides its frontier: that of its root, and that of its regions.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use model::Total;

use crate::decomposition::Decomposition;

/// The best bound before any branching.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RootBound {
    pub(crate) bound: Total,
    /// When it was reached, from the start of the search.
    pub(crate) elapsed: Duration,
}

#[derive(Default)]
struct Known {
    root: Option<RootBound>,
    /// The regions as they last were, for checkpoints.
    last_regions: Option<Arc<Decomposition>>,
    /// The regions' best bound, and the regions as they were then, for the certificate. A merge can lower their bound.
    best_regions: Option<(Total, Arc<Decomposition>)>,
}

/// The best bounds of the root and of the regions. Each holds for every plan that was not offered to the incumbent.
pub(crate) struct KnownBounds {
    known: Mutex<Known>,
    started: Instant,
}

impl KnownBounds {
    /// No bounds yet, for a search that started at this time.
    pub(super) fn new(started: Instant) -> Self {
        Self { known: Mutex::default(), started }
    }

    fn lock(&self) -> MutexGuard<'_, Known> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Keeps a bound of the root, if it is the best so far.
    pub(crate) fn raise_root(&self, bound: Total) {
        let mut known = self.lock();
        if known.root.is_none_or(|root| bound > root.bound) {
            known.root = Some(RootBound { bound, elapsed: self.started.elapsed() });
        }
    }

    /// The best bound of the root, once there is one.
    pub(crate) fn root(&self) -> Option<RootBound> {
        self.lock().root
    }

    /// Keeps the regions as they are now, and their bound on the plans of their prefix if they have one.
    pub(crate) fn update_regions(&self, regions: &Decomposition, bound: Option<Total>) {
        let regions = Arc::new(regions.clone());
        let mut known = self.lock();
        if let Some(bound) = bound.map(|bound| bound.min(regions.floor))
            && known.best_regions.as_ref().is_none_or(|&(best, _)| bound > best)
        {
            known.best_regions = Some((bound, Arc::clone(&regions)));
        }
        known.last_regions = Some(regions);
    }

    /// The best bound of the regions, once there is one.
    pub(crate) fn regional(&self) -> Option<Total> {
        self.lock().best_regions.as_ref().map(|&(bound, _)| bound)
    }

    /// The best bound of the regions, with the regions that prove it.
    pub(super) fn best_regions(&self) -> Option<(Total, Arc<Decomposition>)> {
        self.lock().best_regions.clone()
    }

    /// The regions as they last were.
    pub(super) fn last_regions(&self) -> Option<Arc<Decomposition>> {
        self.lock().last_regions.clone()
    }
}
