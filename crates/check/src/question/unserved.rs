//! The network of a question whose clients may go unserved: a last site serves each at its penalty.
//!
//! Links that cost more than the penalty are left out, unless a site may need them to reach its least load. The
//! penalties may need another unit than the instance's. It is chosen by the rule for every instance
//! (`docs/solving.md`), from the costs that are left.

use std::collections::BTreeMap;

use model::{Cost, Decimal, Instance, Link, Site, Total, Unit};

use crate::arithmetic::{Fraction, STAND_IN, decade, digit_count};
use crate::network::capped::{CappedLinks, end_of_links, held, stated_link, stated_opening};
use crate::network::loads::LoadLimits;
use crate::network::{Method, Network};

/// The digits that a cost may have.
const COST_DIGITS: i32 = 18;
/// A stand-in for infinity has more digits before the point than this, and so many more than every ordinary cost.
const ORDINARY_DIGITS: i32 = 9;
const STAND_IN_JUMP: i32 = 3;

/// The network with the last site, and how many terms of a plan's cost it may have rounded.
///
/// `network` is the instance under a certificate's restrictions. Neither has capacities: those are `loads`. A network
/// with loads must be [refined](super::shares::refined) before a proof is checked on it.
pub(super) fn with_penalties(
    instance: &Instance,
    network: &Network,
    unserved_cost: Decimal,
    loads: Option<&LoadLimits>,
) -> (Network, Total) {
    let penalties: Vec<Decimal> =
        instance.clients().map(|client| unserved_cost.times(instance.demand(client))).collect();
    let keeps_all = loads.is_some_and(|loads| loads.min_loads.iter().any(|&least| least > 0));
    let end = |&penalty: &Decimal| if keeps_all { Cost::MAX } else { end_of_links(instance, penalty) };
    let costs = StatedCosts {
        instance,
        network,
        opening: instance.sites().map(|site| stated_opening(instance, site)).collect(),
        ends: penalties.iter().map(end).collect(),
        penalties,
        keeps_all,
    };
    let (decimals, rounded_terms) = costs.choose_unit();
    let opening: Vec<Cost> = costs.opening.iter().map(|&cost| held(cost, decimals)).collect();
    let mut capped = network.capped(
        &opening,
        CappedLinks::new(instance, &costs.penalties, costs.ends.clone(), decimals),
        Unit::new(decimals),
    );
    capped.restrictions = network.with_last_site_open(network.restrictions.clone());
    capped.loads = loads.map(|loads| loads.clone().with_unlimited_site().into());
    (capped, rounded_terms)
}

/// The numbers that the new network must hold.
struct StatedCosts<'a> {
    instance: &'a Instance,
    network: &'a Network,
    opening: Vec<Decimal>,
    /// Per client: what it costs to go unserved.
    penalties: Vec<Decimal>,
    /// Per client, in the instance's unit: the links that are kept cost less.
    ends: Vec<Cost>,
    /// Whether links that cost more than the penalty are kept too.
    keeps_all: bool,
}

/// Per number of digits before the point: the most decimals of a cost of that size. Zeros are left out.
#[derive(Default)]
struct Sizes(BTreeMap<i32, i32>);

impl Sizes {
    fn add(&mut self, cost: Decimal) {
        if let Some(size) = decade(cost) {
            let decimals = self.0.entry(size).or_insert(i32::MIN);
            *decimals = (*decimals).max(-cost.digits().1);
        }
    }

    fn largest(&self) -> Option<i32> {
        self.0.keys().next_back().copied()
    }

    /// The most decimals of the costs up to this size.
    fn decimals_up_to(&self, size: i32) -> Option<i32> {
        self.0.range(..=size).map(|(_, &decimals)| decimals).max()
    }

    /// The decimals of a unit that holds the costs up to this size exactly. It is above 1 only if it must be.
    fn exact_unit_up_to(&self, size: i32) -> Option<i32> {
        let decimals = self.decimals_up_to(size)?;
        [decimals.max(0), decimals].into_iter().find(|decimals| size + decimals <= COST_DIGITS)
    }

    fn exact_unit(&self) -> Option<i32> {
        self.largest().map_or(Some(0), |largest| self.exact_unit_up_to(largest))
    }
}

impl StatedCosts<'_> {
    /// Visits the links of a client that are kept.
    fn for_each_link(&self, client: usize, mut visit: impl FnMut(Site, Decimal)) {
        let visit = |link: Link| visit(link.site, stated_link(self.instance, link, client));
        self.network.for_each_link_below(client, self.ends[client], visit);
    }

    /// The decimals of the unit, and how many terms of a plan's cost it may round.
    fn choose_unit(&self) -> (i32, Total) {
        let mut sizes = Sizes::default();
        self.opening.iter().chain(&self.penalties).for_each(|&cost| sizes.add(cost));
        // On a map no link is negative, so none that is kept is larger than a penalty, and none has more decimals
        // than the instance. Once one cost has as many, the other links cannot change an exact unit.
        let is_map = self.network.method == Method::Fast && self.instance.distances().is_some() && !self.keeps_all;
        for client in 0..self.penalties.len() {
            let has_all_decimals = sizes.decimals_up_to(i32::MAX) >= Some(self.network.unit.decimals());
            if is_map && has_all_decimals && sizes.exact_unit().is_some() {
                break;
            }
            self.for_each_link(client, |_, cost| sizes.add(cost));
        }
        match sizes.exact_unit() {
            Some(decimals) => (decimals, self.rounded_terms(decimals, false)),
            None => {
                let decimals = self.unit_without_stand_ins(&sizes);
                (decimals, self.rounded_terms(decimals, true))
            }
        }
    }

    /// The decimals of a unit for the ordinary costs: an exact one, or else the finest in which a plan's add up.
    fn unit_without_stand_ins(&self, sizes: &Sizes) -> i32 {
        let largest = sizes.largest().unwrap_or(0);
        let mut ordinary = self.size_of_good_plans().map(|size| size.min(largest));
        for &size in sizes.0.keys() {
            if ordinary.is_none_or(|ordinary| size <= ORDINARY_DIGITS.max(ordinary + STAND_IN_JUMP)) {
                ordinary = ordinary.max(Some(size));
            }
        }
        let ordinary = ordinary.unwrap_or(largest);
        sizes.exact_unit_up_to(ordinary).unwrap_or(COST_DIGITS - ordinary - digit_count(self.penalties.len() as i128))
    }

    /// A size that covers every negative cost, and the plan that gives each client the site that is best for it alone.
    fn size_of_good_plans(&self) -> Option<i32> {
        let if_paid = |cost: Decimal| decade(cost).filter(|_| !cost.is_negative());
        let if_gained = |cost: Decimal| decade(cost).filter(|_| cost.is_negative());
        let mut size = self.opening.iter().copied().filter_map(if_gained).max();
        for (client, &penalty) in self.penalties.iter().enumerate() {
            let mut alone = if_paid(penalty);
            self.for_each_link(client, |site, cost| {
                alone = alone.min(if_paid(cost).max(if_paid(self.opening[site.index()])));
                size = size.max(if_gained(cost));
            });
            size = size.max(alone);
        }
        Some(size? + digit_count(2 * self.penalties.len() as i128))
    }

    /// The opening costs that this unit rounds, and the clients of which it rounds some cost.
    fn rounded_terms(&self, decimals: i32, may_round_links: bool) -> Total {
        // A product of more than 18 digits remembers that it was rounded, and so differs from its own digits.
        let is_rounded = |cost: Decimal| {
            let (mantissa, exponent) = cost.digits();
            cost != Decimal::new(mantissa.into(), exponent) || !Fraction::in_unit(cost, decimals).is_whole()
        };
        let is_ordinary_and_rounded = |cost| is_rounded(cost) && held(cost, decimals) < STAND_IN;
        let mut terms = self.opening.iter().filter(|&&cost| is_ordinary_and_rounded(cost)).count();
        for (client, &penalty) in self.penalties.iter().enumerate() {
            let mut has_rounded = is_ordinary_and_rounded(penalty);
            if may_round_links && !has_rounded {
                self.for_each_link(client, |_, cost| has_rounded |= is_ordinary_and_rounded(cost));
            }
            terms += usize::from(has_rounded);
        }
        terms as Total
    }
}
