//! The matrices for the two sides of a branch on the count, made when they are first needed.

use std::sync::OnceLock;

use bound::engine::{Counts, Matrix, Sites, Tiers};
use model::Total;

use crate::shared::search::Search;

/// What to do with a prefix.
pub(crate) enum Course<'a> {
    /// Cut it into the plans with fewer sites than this, and the others.
    Split(usize),
    /// Search it on this matrix.
    Within(&'a Matrix),
}

#[derive(Debug)]
pub(crate) struct Tiered {
    tiers: Tiers,
    /// By count: for fewer sites, and for enough.
    matrices: Vec<OnceLock<Option<Box<[Matrix; 2]>>>>,
}

impl Tiered {
    pub(super) fn new(search: &Search, whole: &Matrix) -> Option<Self> {
        let tiers = Tiers::new(search.instance, whole)?;
        Some(Self { tiers, matrices: (0..=search.instance.site_count()).map(|_| OnceLock::new()).collect() })
    }

    /// `None` if the tiers are of no help with these sites under the present cutoff.
    pub(super) fn course(&self, search: &Search, whole: &Matrix, sites: &Sites) -> Option<Course<'_>> {
        let (instance, stop) = (search.instance, &|| search.halt.is_requested());
        let count = self.tiers.count(search.incumbent.cutoff() - Total::from(instance.step()))?;
        let build = || {
            let fewer = self.tiers.fewer(instance, whole, count, stop)?;
            Some(Box::new([fewer, self.tiers.enough(instance, whole, count, stop)?]))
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
