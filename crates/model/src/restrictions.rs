//! What a plan must respect besides serving every client.

use std::collections::BTreeSet;

use crate::index::Site;

/// Sites that must be open or closed, and limits on how many are open.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Restrictions {
    /// Sites that every plan opens. They count towards the limits.
    pub open: BTreeSet<Site>,
    /// Sites that no plan opens.
    pub closed: BTreeSet<Site>,
    /// The fewest sites that a plan may open.
    pub min_sites: Option<usize>,
    /// The most sites that a plan may open.
    pub max_sites: Option<usize>,
}

impl Restrictions {
    /// Sets the limits that are given. Half of an exact count is not what it meant, so either limit
    /// replaces an exact count whole.
    #[doc(hidden)]
    pub fn limit_count(&mut self, min_sites: Option<usize>, max_sites: Option<usize>) {
        if self.min_sites == self.max_sites && min_sites.or(max_sites).is_some() {
            (self.min_sites, self.max_sites) = (None, None);
        }
        (self.min_sites, self.max_sites) = (min_sites.or(self.min_sites), max_sites.or(self.max_sites));
    }
}

/// Why an instance has no plan.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Infeasible {
    /// The labels of the clients that have no link to a site that may open.
    #[error("no site that may open can serve {}", name_clients(.0))]
    Unserved(Vec<String>),
    /// The limits on the count contradict each other.
    #[error("at least {least} and at most {most} sites are asked for")]
    EmptyCount {
        /// The lower limit, which is 1 unless a higher one is set.
        least: usize,
        /// The upper limit.
        most: usize,
    },
    /// More sites are forced open than may be open.
    #[error("{forced} sites are forced open, but at most {most} may be open")]
    TooManyForced {
        /// The sites forced open.
        forced: usize,
        /// The upper limit.
        most: usize,
    },
    /// Fewer sites may open than must.
    #[error("at least {least} sites must be open, but only {available} can be")]
    TooFewAvailable {
        /// The sites that are not forced closed.
        available: usize,
        /// The lower limit.
        least: usize,
    },
    /// The search showed that the allowed links need more sites than may be open.
    #[error("the allowed links cannot reach every client from at most {most} open {}", if *.most == 1 { "site" } else { "sites" })]
    NoCover {
        /// The upper limit.
        most: usize,
    },
}

/// "client A", or "3 clients: A, B, C", cut short when there are very many.
pub(crate) fn name_clients(labels: &[String]) -> String {
    const SHOWN: usize = 20;
    match labels.len() {
        1 => format!("client {}", labels[0]),
        count if count <= SHOWN => format!("{count} clients: {}", labels.join(", ")),
        count => format!("{count} clients: {} and {} more", labels[..SHOWN].join(", "), count - SHOWN),
    }
}
