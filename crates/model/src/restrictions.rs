//! What a plan must respect besides serving every client.

use std::collections::BTreeSet;
use std::fmt;

use crate::index::Site;
use crate::unit::Amount;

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
    /// Limits on how many sites of a group are open. Groups may overlap.
    pub groups: Vec<GroupLimit>,
}

/// How many sites of a group a plan may open.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[must_use]
pub struct GroupLimit {
    /// What messages call the group.
    pub name: String,
    /// The group's sites.
    pub sites: BTreeSet<Site>,
    /// The fewest of them that a plan may open.
    pub min_sites: usize,
    /// The most of them that a plan may open.
    pub max_sites: Option<usize>,
}

/// The name of the group of the sites that are open today.
const TODAY: &str = "today's sites";

impl GroupLimit {
    /// A group of which any number may open, until it is limited.
    pub fn new(name: impl Into<String>, sites: impl IntoIterator<Item = Site>) -> Self {
        Self { name: name.into(), sites: sites.into_iter().collect(), min_sites: 0, max_sites: None }
    }

    /// At least `count` of the sites that are open today stay open.
    pub fn keep(today: impl IntoIterator<Item = Site>, count: usize) -> Self {
        Self::new(TODAY, today).at_least(count)
    }

    /// Sets the fewest of its sites that a plan may open.
    pub fn at_least(self, count: usize) -> Self {
        Self { min_sites: count, ..self }
    }

    /// Sets the most of its sites that a plan may open.
    pub fn at_most(self, count: usize) -> Self {
        Self { max_sites: Some(count), ..self }
    }

    /// Whether [`keep`](Self::keep) made it.
    #[doc(hidden)]
    pub fn is_keep(&self) -> bool {
        self.name == TODAY
    }

    /// Whether so many of its sites may be open.
    pub fn allows(&self, count: usize) -> bool {
        self.min_sites <= count && self.max_sites.is_none_or(|most| count <= most)
    }

    /// As in `group North`, or `today's sites`.
    #[doc(hidden)]
    pub fn subject(&self) -> String {
        if self.is_keep() { self.name.clone() } else { format!("group {}", self.name) }
    }
}

/// As in `1 to 3 of group North`.
impl fmt::Display for GroupLimit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.min_sites, self.max_sites) {
            (least, None) => write!(f, "at least {least}"),
            (least, Some(most)) if least == most => write!(f, "exactly {most}"),
            (0, Some(most)) => write!(f, "at most {most}"),
            (least, Some(most)) => write!(f, "{least} to {most}"),
        }?;
        write!(f, " of {}", self.subject())
    }
}

/// Sites that cannot hold the clients that depend on them, or that cannot be filled by the clients that they reach.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shortage {
    /// Whether the sites hold too little. Otherwise their least loads are too high.
    pub is_overload: bool,
    /// The labels of the clients.
    pub clients: Vec<String>,
    /// Their loads together.
    pub load: Amount,
    /// The labels of the sites.
    pub sites: Vec<String>,
    /// Their capacities together, or their least loads.
    pub limit: Amount,
}

impl fmt::Display for Shortage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { load, limit, .. } = self;
        let (clients, sites) = (name_clients(&self.clients), name_all("site", &self.sites));
        if self.is_overload {
            write!(f, "a load of {load} ({clients}) can go only to a capacity of {limit} ({sites})")
        } else {
            write!(f, "a least load of {limit} ({sites}) can draw only on a load of {load} ({clients})")
        }
    }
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
    /// Some clients need more than all the sites hold that can serve them.
    #[error("even if every site opens, {0}")]
    Overload(Box<Shortage>),
    /// No sites that are few enough hold the load of all clients.
    #[error("the clients' load is {load}, but {most} open {} at most {capacity}", if *.most == 1 { "site holds" } else { "sites hold" })]
    TooLittleCapacity {
        /// The upper limit on the count.
        most: usize,
        /// The most that so many sites hold.
        capacity: Amount,
        /// The load of all clients.
        load: Amount,
    },
    /// With a single source, the labels of the clients whose load is above the capacity of every site that can serve
    /// them.
    #[error("no single site can hold the load of {}; with --capacities split, several sites may share a client", name_clients(.0))]
    FitsNoSite(Vec<String>),
    /// Limits on groups or least loads contradict each other or the other restrictions, as this sentence says.
    #[error("{0}")]
    Contradiction(String),
    /// The search showed that no plan meets these rules together.
    #[error("no plan meets all of these together: {}", .0.join("; "))]
    Rules(Vec<String>),
}

/// "client A", or "3 clients: A, B, C", cut short when there are very many.
pub(crate) fn name_clients(labels: &[String]) -> String {
    name_all("client", labels)
}

pub(crate) fn name_all(noun: &str, labels: &[String]) -> String {
    const SHOWN: usize = 20;
    match labels.len() {
        0 => format!("no {noun}"),
        1 => format!("{noun} {}", labels[0]),
        count if count <= SHOWN => format!("{count} {noun}s: {}", labels.join(", ")),
        count => format!("{count} {noun}s: {} and {} more", labels[..SHOWN].join(", "), count - SHOWN),
    }
}
