//! A node of the tree: the plans that open some sites, may open some more, and open no others.

use model::{Client, Cost, Instance, Site, Total};

use crate::Result;
use crate::stream::Stream;

/// Stands for the cost of a plan that does not exist, and is above every other.
pub(crate) const INFINITE: Total = Total::MAX;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) open: Vec<usize>,
    /// Ascending.
    pub(crate) free: Vec<usize>,
    /// It has been shown that no plan here costs less.
    pub(crate) bound: Total,
}

impl Node {
    /// All plans that respect the restrictions.
    pub(crate) fn root(instance: &Instance) -> Self {
        let available = instance.available_sites().into_iter().map(Site::index);
        let (open, free) = available.partition(|&site| instance.restrictions().open.contains(&Site::new(site)));
        Self { open, free, bound: -INFINITE }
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

    /// The cost of the only plan here, or [`INFINITE`] if it is not feasible. `None` if there are more.
    pub(crate) fn only_plan(&self, instance: &Instance) -> Option<Total> {
        let open = match self.room(instance) {
            None => return Some(INFINITE),
            Some((_, 0)) => self.open.clone(),
            Some((least, _)) if least == self.free.len() => [&self.open[..], &self.free[..]].concat(),
            Some(_) => return None,
        };
        let serving = instance.clients().map(|client| cheapest(instance, &open, client).map(Total::from));
        let opening: Total = open.iter().map(|&site| Total::from(instance.opening_cost(Site::new(site)))).sum();
        Some(serving.sum::<Option<Total>>().map_or(INFINITE, |serving| serving + opening))
    }

    /// Whether the count cannot be met, or a client cannot be served.
    pub(crate) fn is_empty(&self, instance: &Instance) -> bool {
        let serves =
            |sites: &[usize], client| sites.iter().any(|&site| instance.cost(Site::new(site), client).is_some());
        self.room(instance).is_none()
            || instance.clients().any(|client| !serves(&self.open, client) && !serves(&self.free, client))
    }
}

/// The cost of a client's cheapest link to any of these sites.
pub(crate) fn cheapest(instance: &Instance, sites: &[usize], client: Client) -> Option<Cost> {
    sites.iter().filter_map(|&site| instance.cost(Site::new(site), client)).min()
}
