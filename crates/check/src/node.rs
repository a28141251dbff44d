//! A node of the tree: the plans that open some sites, may open some more, and open no others.

use model::{Instance, Site, Total};

use crate::Result;
use crate::stream::Stream;

/// Stands for the cost of a plan that does not exist, and is above every other.
pub(crate) const INFINITE: Total = Total::MAX;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) open: Vec<usize>,
    /// Ascending.
    pub(crate) free: Vec<usize>,
    /// Its plans serve each of these clients for at most so much.
    pub(crate) leashes: Vec<(usize, Total)>,
    /// It has been shown that no plan here costs less.
    pub(crate) bound: Total,
}

impl Node {
    /// All plans that respect the restrictions.
    pub(crate) fn root(instance: &Instance) -> Self {
        let available = instance.available_sites().into_iter().map(Site::index);
        let (open, free) = available.partition(|&site| instance.restrictions().open.contains(&Site::new(site)));
        Self { open, free, leashes: Vec::new(), bound: -INFINITE }
    }

    /// The fewest and the most free sites that a plan here opens. `None` if no number will do.
    pub(crate) fn room(&self, instance: &Instance) -> Option<(usize, usize)> {
        let (least, most) = instance.open_counts().into_inner();
        let least = least.max(1).saturating_sub(self.open.len());
        let most = most.checked_sub(self.open.len())?.min(self.free.len());
        (least <= most).then_some((least, most))
    }

    /// Fixes these free sites, which are ascending.
    pub(crate) fn fix(&mut self, sites: &[usize], open: bool, stream: &Stream) -> Result<()> {
        if sites.is_empty() {
            return Ok(());
        }
        let (mut found, mut kept) = (0, 0);
        for place in 0..self.free.len() {
            let goes = sites.get(found) == Some(&self.free[place]);
            self.free[kept] = self.free[place];
            (found, kept) = (found + usize::from(goes), kept + usize::from(!goes));
        }
        self.free.truncate(kept);
        self.open.extend(if open { sites } else { &[] });
        stream.require(found == sites.len(), || format!("site {} is fixed, but is not free", sites[found] + 1))
    }

    /// The sites of the only plan here. `None` if there are more, or if the count cannot be met.
    pub(crate) fn only_plan(&self, instance: &Instance) -> Option<Vec<usize>> {
        match self.room(instance)? {
            (_, 0) => Some(self.open.clone()),
            (least, _) => (least == self.free.len()).then(|| [&self.open[..], &self.free[..]].concat()),
        }
    }

    /// Whether the count cannot be met, or a client cannot be served.
    pub(crate) fn is_empty(&self, instance: &Instance) -> bool {
        let serves =
            |sites: &[usize], client| sites.iter().any(|&site| instance.cost(Site::new(site), client).is_some());
        self.room(instance).is_none()
            || instance.clients().any(|client| !serves(&self.open, client) && !serves(&self.free, client))
    }
}
