//! The bound that multipliers give at a node with rules.
//!
//! For any duals v, a plan costs Σ_j v_j plus, for each open site, f_i less what its clients pay. Adding a set's
//! multiplier m for each of its open sites, and taking off m times the most (or the least, if m is negative) that may
//! open, does not raise that. With the slack r_i = f_i − (the most that i collects) + (its sets' multipliers),
//!
//! ```text
//! L = Σ_j v_j − Σ_sets max(m·least, m·most) + Σ_open r_i + min { Σ_free r_i y_i : the sites hold the total load }
//! ```
//!
//! The last term opens all free sites, and then leaves out the most slack that fits into the spare capacity.

use model::Total;

use super::decisions::LinkDecision;
use super::knapsack::{Knapsack, KnapsackItem};
use super::multipliers::StatedMultipliers;
use super::payments::{self, Precision, SitePayments};
use super::view::NodeView;
use crate::arithmetic::INFINITE;
use crate::links::NearLinks;
use crate::node::SiteState;

/// A slack is lowered to this, which only weakens a bound. None is below −2^82, as multipliers are limited.
const MOST_SLACK: i128 = 1 << 83;

/// What some multipliers show of one node that is not contradictory. All sums are in points.
pub(super) struct Relaxation<'r> {
    view: &'r NodeView<'r>,
    multipliers: &'r StatedMultipliers,
    payments: Vec<SitePayments>,
    /// Per site: its opening cost with the multipliers of its sets, and its slack.
    charges: Vec<i128>,
    slacks: Vec<i128>,
    /// The bound on the plans that open every free site.
    if_all_open: i128,
    /// The free sites of positive slack, each with its capacity as its load.
    dispensable: Knapsack,
    /// Per site, once it has been asked for: the most slack of whole other sites that is left out if it closes, or
    /// opens.
    left_out: Vec<[Option<i128>; 2]>,
}

impl<'r> Relaxation<'r> {
    pub(super) fn new(view: &'r NodeView, multipliers: &'r StatedMultipliers, links: &mut NearLinks) -> Self {
        let (network, sites) = (view.network, view.network.site_count());
        let mut if_all_open: i128 = multipliers.duals.iter().sum();
        let mut charges: Vec<i128> = (0..sites).map(|site| multipliers.points(network.opening_cost(site))).collect();
        for (set, &multiplier) in view.sets.iter().zip(&multipliers.of_sets) {
            if_all_open -= multiplier * if multiplier > 0 { set.most } else { set.least } as i128;
            for &site in &set.sites {
                charges[site] += multiplier;
            }
        }

        let payments = SitePayments::of_all_sites(view, multipliers, links);
        let (mut slacks, mut dispensable) = (vec![0; sites], Vec::new());
        for site in (0..sites).filter(|&site| view.states[site] != SiteState::Closed) {
            slacks[site] = payments[site].most().map_or(MOST_SLACK, |most| (charges[site] - most).min(MOST_SLACK));
            if_all_open += slacks[site];
            if view.states[site] == SiteState::Free && slacks[site] > 0 {
                dispensable.push(KnapsackItem { profit: slacks[site], load: network.capacity(site), name: site });
            }
        }
        let (dispensable, left_out) = (Knapsack::new(dispensable), vec![[None; 2]; sites]);
        Self { view, multipliers, payments, charges, slacks, if_all_open, dispensable, left_out }
    }

    /// A cost that no plan of the node is below.
    pub(super) fn bound(&self) -> Total {
        let left_out = self.most_left_out(self.view.spare_capacity, None, Precision::Whole);
        self.cost(left_out.map(|left_out| self.if_all_open - left_out))
    }

    /// A cost that no plan of the node is below if it opens this site, or if it closes it.
    pub(super) fn bound_if_site(&mut self, site: usize, is_open: bool, precision: Precision) -> Total {
        let points = self.points_if_site(site, is_open, precision);
        self.cost(points)
    }

    /// A cost that no plan of the node is below if it respects this decision.
    pub(super) fn bound_if_link(&mut self, link: LinkDecision, precision: Precision) -> Total {
        let LinkDecision { client, site, is_served } = link;
        let item = payments::item(self.view, self.multipliers, site, client);
        let Some(item) = item.filter(|_| self.view.is_undecided(site, client)) else { return self.bound() };
        let collected = self.payments[site].most_if(item, is_served, precision);
        let rise = collected.map(|collected| (self.charges[site] - collected - self.slacks[site]).max(0));
        let if_open = self.points_if_site(site, true, precision).zip(rise).map(|(points, rise)| points + rise);
        let if_closed = if is_served { None } else { self.points_if_site(site, false, precision) };
        self.cost(if_open).min(self.cost(if_closed))
    }

    /// `None` if there is no such plan.
    fn points_if_site(&mut self, site: usize, is_open: bool, precision: Precision) -> Option<i128> {
        let state = self.view.states[site];
        if state != SiteState::Free && is_open != (state == SiteState::Open) {
            return None;
        }
        let item = KnapsackItem { profit: self.slacks[site], load: self.view.network.capacity(site), name: site };
        let (mut points, mut room) = (self.if_all_open, self.view.spare_capacity);
        if state == SiteState::Free && !is_open {
            (points, room) = (points - item.profit, room - i128::from(item.load));
        }
        let left_out = match self.left_out[site][usize::from(is_open)] {
            Some(known) => known,
            None => self.most_left_out(room, Some(item), precision)?,
        };
        if precision == Precision::Whole {
            self.left_out[site][usize::from(is_open)] = Some(left_out);
        }
        Some(points - left_out)
    }

    /// The most slack of free sites whose capacities fit this room. `None` if the room is negative.
    fn most_left_out(&self, room: i128, without: Option<KnapsackItem>, precision: Precision) -> Option<i128> {
        if precision == Precision::Whole && self.multipliers.has_whole_sites {
            return self.dispensable.best_whole(room, without);
        }
        Some(self.dispensable.best_cut(0, room, without)?.floor)
    }

    fn cost(&self, points: Option<i128>) -> Total {
        points.map_or(INFINITE, |points| self.multipliers.cost(points))
    }
}
