//! What a question is answered with.

use std::time::Duration;

use bnb::Status;
use model::{Amount, Client, Decimal, Infeasible, Site};

use crate::travel::summary::Trips;

/// Open sites, and how they serve the clients.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Service {
    /// In input order. Empty only where clients may go unserved.
    pub open: Vec<Site>,
    /// Per client: its nearest open site, or `None` if it goes unserved.
    pub assignment: Vec<Option<Site>>,
    /// Per client: its trip. `None` if it is unserved, or has neither demand nor a cost per unit.
    pub client_trips: Vec<Option<Decimal>>,
    /// The clients that no site serves.
    pub unserved: Vec<Client>,
    /// Their demand.
    pub unserved_demand: Amount,
    /// With a limit on trips: the clients with demand that are not served within it.
    pub beyond: Vec<Client>,
    /// `None` if no demand is served.
    pub trips: Option<Trips>,
}

/// Why no plan answers a question.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the variants and their fields")]
pub enum Impossible {
    #[error("{0}")]
    Restrictions(Infeasible),
    /// `first` is the label of the first of these clients.
    #[error(
        "too much demand has no site within {within}, even if all open: that of client {first}{}",
        match .clients.len() { 0 | 1 => String::new(), count => format!(" and {} more", count - 1) }
    )]
    OutOfReach { within: Decimal, clients: Vec<Client>, first: String },
    #[error("it takes more than {most} open {} to bring that demand within {within}", if *.most == 1 { "site" } else { "sites" })]
    TooFewSites { within: Decimal, most: usize },
}

/// The best plan that was found, and what is proved about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// Why the search ended.
    pub status: Status,
    /// `None` if there is no plan, or a limit struck before one was found.
    pub plan: Option<Service>,
    /// The plan's cost, demand beyond the limit, number of sites or longest trip.
    pub objective: Option<Amount>,
    /// No plan has a smaller objective. `None` if there is no plan.
    pub lower_bound: Option<Amount>,
    /// (objective − lower bound) / |objective|, where that has a value.
    pub gap: Option<f64>,
    /// The most that rounding the input's costs or demands can have changed a cost or an uncovered demand.
    pub tolerance: f64,
    /// Why there is no plan, if that is proved.
    pub infeasible: Option<Impossible>,
    /// The nodes of all solves.
    pub nodes: u64,
    /// The time taken.
    pub elapsed: Duration,
}
