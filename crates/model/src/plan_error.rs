//! The faults that keep a choice of sites from being a plan.

use crate::restrictions::{Shortage, name_clients};
use crate::unit::Amount;

/// Why a set of sites is not a plan. Sites and clients appear as their labels.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PlanError {
    /// A position, counted from 0, beyond the last site.
    #[error("the instance has no site at position {0}, counting from 0")]
    UnknownSite(usize),
    /// A site that is forced closed is open.
    #[error("the plan opens site {0}, which must stay closed")]
    OpensClosed(String),
    /// A site that is forced open is not.
    #[error("the plan leaves out site {0}, which must be open")]
    OmitsForced(String),
    /// Too few or too many sites are open.
    #[error("the plan opens {open} sites, but {} {limit} must be open", if .open < .limit { "at least" } else { "at most" })]
    Count {
        /// The sites that the plan opens.
        open: usize,
        /// The limit that it breaks.
        limit: usize,
    },
    /// These clients have no link to an open site.
    #[error("no open site can serve {}", name_clients(.0))]
    Unserved(Vec<String>),
    /// Too few or too many sites of a group are open.
    #[error("the plan must open {limit}, but it opens {open}")]
    Group {
        /// The limit, in words.
        limit: String,
        /// The group's sites that the plan opens.
        open: usize,
    },
    /// The open sites cannot hold the clients, or cannot be filled by them.
    #[error("with these sites open, {0}")]
    Overload(Box<Shortage>),
    /// A site serves more than its capacity, or less than its least load.
    #[error("site {site} serves a load of {load}, but {} {limit}", if *.is_above { "its capacity is" } else { "must serve at least" })]
    Load {
        /// The site's label.
        site: String,
        /// What it serves.
        load: Amount,
        /// The limit that this breaks.
        limit: Amount,
        /// Whether that is the capacity.
        is_above: bool,
    },
    /// A site's least load is above its capacity, or above the load of all clients.
    #[error("site {0} cannot open, since it can never serve its least load")]
    CannotFill(String),
    /// A client is assigned to a site that is not open, or that has no link to it.
    #[error("client {client} is assigned to site {site}, which is not open or cannot serve it")]
    Misassigned {
        /// The client's label.
        client: String,
        /// The site's label.
        site: String,
    },
    /// With a single source, the best assignment to given sites takes a search.
    #[error("with a single source, a plan must say which site serves each client")]
    NeedsAssignment,
}
