//! The clients that the coverings of a p-center are about.
//!
//! A step covers only the *watched* clients. If it finds no cover, there is none for all. If its cover leaves
//! others too far away, the farthest of them are watched from then on (after Chen and Chen, 2009).

use std::collections::BTreeMap;

use model::{Client, Link, Site};

use crate::error::Result;
use crate::question::evaluator::Evaluator;
use crate::reductions::covering::rows::{Covering, sites_for};
use crate::run::formulation::Need;
use crate::run::searches::Run;
use crate::travel::trip::Trip;

/// So many of the clients that a cover fails are watched for each open site: fewer steps, against larger ones.
const WATCHED_PER_SITE: usize = 3;
/// The counted work of measuring a link and sorting it in.
const WORK_PER_LINK: u64 = 150;

/// The links that can meet a need in a better plan, from short to long.
pub(super) struct WatchedRow {
    trips: Vec<Trip>,
    sites: Vec<Site>,
    /// The weight that local search has come to give it.
    pub(super) weight: u32,
}

impl WatchedRow {
    /// The sites that meet the need, if trips must be shorter than `end`. A mere link has no trip.
    pub(super) fn sites(&self, end: Trip) -> &[Site] {
        &self.sites[..self.sites.len() - self.trips.len() + self.trips.partition_point(|&trip| trip < end)]
    }
}

/// The watched needs.
#[derive(Default)]
pub(super) struct Watched {
    pub(super) rows: BTreeMap<Need, WatchedRow>,
    /// The weight of a row that comes new.
    pub(super) new_weight: u32,
}

/// The longest trip of the best plan.
pub(super) fn longest_so_far(run: &Run) -> Trip {
    run.standing.score().map_or(Trip::ENDLESS, Trip)
}

impl Watched {
    pub(super) fn watch(&mut self, evaluator: &Evaluator, run: &mut Run, need: Need) {
        if self.rows.contains_key(&need) {
            return;
        }
        let (trips, sites): (Vec<Trip>, Vec<Site>) = match need {
            Need::Near(client) => {
                let mut links = evaluator.ruler().shorter_than(client, longest_so_far(run));
                links.sort_unstable();
                links.into_iter().unzip()
            }
            Need::Link(_) => (Vec::new(), sites_for(evaluator, need, None)),
        };
        run.add_work(WORK_PER_LINK * sites.len() as u64);
        self.rows.insert(need, WatchedRow { trips, sites, weight: self.new_weight });
    }

    /// Watches these clients, until stopped.
    pub(super) fn watch_clients(
        &mut self,
        evaluator: &Evaluator,
        run: &mut Run,
        clients: impl Iterator<Item = Client>,
    ) {
        for client in clients {
            if run.is_stopped() {
                return;
            }
            let need = if evaluator.weights().of(client) > 0 { Need::Near(client) } else { Need::Link(client) };
            self.watch(evaluator, run, need);
        }
    }

    /// Watches the farthest clients of each site among those whose trip is not shorter than `end`.
    pub(super) fn watch_farthest(&mut self, evaluator: &Evaluator, run: &mut Run, served: &[Served], end: Trip) {
        let mut failed: BTreeMap<Option<Site>, Vec<(Trip, Client)>> = BTreeMap::new();
        for (client, &Served { link, trip }) in evaluator.instance.clients().zip(served) {
            if let Some(trip) = trip.filter(|&trip| trip >= end) {
                failed.entry(link.map(|link| link.site)).or_default().push((trip, client));
            }
        }
        let mut farthest = Vec::new();
        for (site, mut clients) in failed {
            clients.sort_unstable_by(|a, b| b.cmp(a));
            // Clients without any link may need every site of the plan.
            clients.truncate(WATCHED_PER_SITE * site.map_or(evaluator.most_sites(), |_| 1));
            farthest.extend(clients.into_iter().map(|(_, client)| client));
        }
        self.watch_clients(evaluator, run, farthest.into_iter());
    }

    /// Forgets the links that are of no use to a plan below this trip.
    pub(super) fn cut_at(&mut self, end: Trip) {
        for row in self.rows.values_mut() {
            let kept = row.sites(end).len();
            row.sites.truncate(kept);
            row.trips.truncate(kept);
        }
    }

    pub(super) fn link_count(&self) -> usize {
        self.rows.values().map(|row| row.sites.len()).sum()
    }

    /// Of the watched trips between two others, the one that this share of them is below.
    pub(super) fn between(&self, low: Trip, high: Trip, share: f64) -> Option<Trip> {
        let mut between = Vec::new();
        for WatchedRow { trips, .. } in self.rows.values() {
            let shorter = &trips[..trips.partition_point(|&trip| trip < high)];
            between.extend_from_slice(&shorter[shorter.partition_point(|&trip| trip <= low)..]);
        }
        let place = ((share * between.len() as f64) as usize).min(between.len().checked_sub(1)?);
        Some(*between.select_nth_unstable(place).1)
    }

    /// The problem of giving every watched client a trip shorter than `end`.
    pub(super) fn covering(&self, evaluator: &Evaluator, end: Trip) -> Result<Covering> {
        let mut covering = Covering::default();
        for (&need, row) in &self.rows {
            covering.push(evaluator, need, row.sites(end).to_vec())?;
        }
        Ok(covering)
    }
}

/// A client's shortest link to a plan, and its [counted trip](Evaluator::counted_trip).
#[derive(Clone, Copy)]
pub(super) struct Served {
    pub(super) link: Option<Link>,
    pub(super) trip: Option<Trip>,
}
