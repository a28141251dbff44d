//! The matrices for the two sides of a branch on the count, made when they are first needed.

use std::sync::OnceLock;

use bound::engine::{CostMatrix, Counts, LexicographicCosts, Sites};
use model::Total;

use crate::shared::search::Search;

/// What to do with a prefix.
pub(crate) enum Course<'a> {
    /// Cut it into the plans with fewer sites than this, and the others.
    Split(usize),
    /// Search it on this matrix.
    Within(&'a CostMatrix),
}

#[derive(Debug)]
pub(crate) struct Tiered {
    tiers: LexicographicCosts,
    /// By count: for fewer sites, and for enough.
    matrices: Vec<OnceLock<Option<Box<[CostMatrix; 2]>>>>,
}

impl Tiered {
    pub(super) fn new(search: &Search, whole: &CostMatrix) -> Option<Self> {
        let tiers = LexicographicCosts::new(search.instance, whole, &|| search.halt.is_requested())?;
        Some(Self { tiers, matrices: (0..=search.instance.site_count()).map(|_| OnceLock::new()).collect() })
    }

    /// `None` if the tiers are of no help with these sites under the present cutoff.
    pub(super) fn course(&self, search: &Search, whole: &CostMatrix, sites: &Sites) -> Option<Course<'_>> {
        let (instance, stop) = (search.instance, &|| search.halt.is_requested());
        let count = self.tiers.branching_count(search.incumbent.cutoff() - Total::from(instance.step()))?;
        let build = || {
            let fewer = self.tiers.matrix_below(instance, whole, count, stop)?;
            Some(Box::new([
                fewer,
                self.tiers.matrix_from(
                    instance,
                    whole,
                    count,
                    bound::engine::StepTuning::default().within_count,
                    stop,
                )?,
            ]))
        };
        let [fewer, enough] = self.matrices.get(count)?.get_or_init(build).as_deref()?;
        let (room, opened) = (sites.room(instance), sites.open.len());
        match (opened + room.start() < count, opened + room.end() >= count) {
            (true, true) => Some(Course::Split(count)),
            _ if sites.counts == Counts::ANY => None,
            (true, false) => Some(Course::Within(fewer)),
            (false, _) => Some(Course::Within(enough)),
        }
    }
}
