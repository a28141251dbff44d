//! L(v) at a node of the sparse path, in integers.
//!
//! The steps work in floats and leave out the resting sites, so what they find is an estimate. Only a bound that is
//! evaluated here may prune a node or fix a site.

use std::ops::{Range, RangeInclusive};

use model::Total;

use super::lists::CostLists;
use super::node::SparseNode;
use super::parallel;
use crate::count::{CountLimits, SiteSelection};
use crate::meter::count_links_visited;

/// Whether an evaluation also finds the scales of the sites' steps, as the start of a round needs them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SiteScales {
    Wanted,
    Skipped,
}

/// Duals and what they prove, on the grid.
#[derive(Debug, Default)]
pub(super) struct SparseBound {
    /// Per client: its dual, which is at most its row's cap.
    pub(super) duals: Vec<i64>,
    /// Per free site: its slack.
    pub(super) slacks: Vec<i64>,
    /// L(v), without the opening costs of the open sites.
    pub(super) sum: Total,
    /// What the free sites add to it.
    pub(super) selection: SiteSelection,
    /// What the rows pay, in one piece for each thread.
    pub(super) payments: Vec<RowPayments>,
    scratch: Vec<i64>,
}

impl SparseBound {
    /// The sum under this multiplier on the count, in place of the best one.
    pub(super) fn sum_at(&self, multiplier: i64, room: CountLimits) -> Total {
        let Some(room) = room else { return self.sum };
        let sites: Total = self.slacks.iter().map(|&slack| Total::from(slack.saturating_add(multiplier).min(0))).sum();
        let count = *if multiplier > 0 { room.end() } else { room.start() };
        self.sum - self.selection.sum + sites - Total::from(multiplier) * count as Total
    }

    /// Computes the slacks and the sum from the duals, on so many threads. Returns the counted work.
    pub(super) fn evaluate(
        &mut self,
        node: &SparseNode,
        lists: &CostLists,
        room: &RangeInclusive<usize>,
        threads: usize,
        site_scales: SiteScales,
    ) -> u64 {
        let ranges = parallel::row_ranges(node, threads);
        self.payments.resize_with(ranges.len(), RowPayments::default);
        for (payments, rows) in self.payments.iter_mut().zip(ranges) {
            payments.rows = rows;
        }
        parallel::for_each(&mut self.payments, |payments| payments.add_up(node, &self.duals, site_scales));

        self.slacks.clear();
        self.slacks.extend(node.sites.free.iter().map(|site| lists.opening[site.index()]));
        let mut dual_sum = node.settled;
        let mut links_reached = 0;
        for payments in &self.payments {
            for (slack, paid) in self.slacks.iter_mut().zip(&payments.paid) {
                *slack -= paid;
            }
            dual_sum += Total::from(payments.dual_sum);
            links_reached += payments.reach.iter().map(|&reach| reach as usize).sum::<usize>();
        }
        count_links_visited(links_reached);
        self.selection = SiteSelection::new(&self.slacks, room, &mut self.scratch);
        self.sum = dual_sum + self.selection.sum;
        (links_reached + 10 * node.rows.len() + 3 * self.slacks.len()) as u64
    }
}

/// What a range of rows pays towards the free sites.
#[derive(Debug, Default)]
pub(super) struct RowPayments {
    rows: Range<usize>,
    /// The duals of the rows, added up.
    dual_sum: i64,
    /// Per free site: what the rows pay towards it.
    paid: Vec<i64>,
    /// Per free site, if they were wanted: the scales of the rows that pay towards it, added up.
    pub(super) site_scales: Vec<f32>,
    /// Per row: how many of its links cost at most its dual.
    pub(super) reach: Vec<u32>,
}

impl RowPayments {
    fn add_up(&mut self, node: &SparseNode, duals: &[i64], site_scales: SiteScales) {
        let sites = node.sites.free.len();
        let wants_scales = site_scales == SiteScales::Wanted;
        self.paid.clear();
        self.paid.resize(sites, 0);
        self.site_scales.clear();
        self.site_scales.resize(if wants_scales { sites } else { 0 }, 0.0);
        self.reach.clear();
        self.dual_sum = 0;
        let (paid, site_scales) = (&mut self.paid[..], &mut self.site_scales[..]);
        for row in &node.rows[self.rows.clone()] {
            let places = &node.places[row.links()];
            let dual = duals[row.client.index()];
            let mut reach = 0;
            for (&place, &cost) in places.iter().zip(&node.costs[row.links()]).take_while(|(_, cost)| **cost <= dual) {
                paid[place as usize] += dual - cost;
                reach += 1;
            }
            if wants_scales {
                for &place in &places[..reach] {
                    site_scales[place as usize] += row.scale;
                }
            }
            self.reach.push(reach as u32);
            self.dual_sum += dual;
        }
    }
}
