//! The bound at given duals, in integers: each site's knapsack, and then the cheapest choice of sites.

use model::{Instance, Load, Total};

use super::binary::BinaryKnapsack;
use super::collect::{Bid, Care, Collection, Collector, rough_payment};
use super::continuous::{self, Filling, Item};
use super::node::KnapsackNode;
use super::sets::{Conflict, FreeSet, Sets};
use super::tables::RuleTables;
use super::working::WorkingSet;
use crate::dense::kernel::Kernel;

/// A site that is more open than this gets full care at once, and one that is less open than that may rest.
const LIKELY_OPENNESS: f32 = 0.025;
const RESTING_OPENNESS: f32 = 0.018;

/// The bound at some duals, and all that led to it. Numbers are on the working set's grid.
#[derive(Debug, Default)]
pub(super) struct Evaluation {
    /// Per client.
    pub(super) bids: Vec<Bid>,
    /// Per set.
    pub(super) multipliers: Vec<i64>,
    /// Per working site. `None` if it cannot open.
    pub(super) collections: Vec<Option<Collection>>,
    /// Per working site, from the position of its first link on: those that it takes wholly.
    pub(super) taken: Vec<u32>,
    /// Per free site: its slack, and the multipliers of its crossing sets.
    pub(super) slacks: Vec<i64>,
    /// The same with the multipliers of all its sets.
    pub(super) reduced_costs: Vec<i64>,
    /// Per free site: how much of it is chosen.
    pub(super) chosen: Vec<f32>,
    /// Whether the sites were chosen by a 0/1 knapsack.
    pub(super) is_binary: bool,
    /// The duals, added up.
    dual_sum: Total,
    /// The bound without the free sites' reduced costs.
    pub(super) fixed_sum: Total,
    /// The bound, less what the node has paid.
    pub(super) sum: Total,
}

impl Evaluation {
    /// Visits the working links that the open sites take, and the free ones as far as `y` opens them, each with its
    /// share.
    #[inline]
    pub(super) fn for_each_used_link(&self, working: &WorkingSet, y: &[f32], mut visit: impl FnMut(usize, f64)) {
        for (place, (site, collection)) in working.sites.iter().zip(&self.collections).enumerate() {
            let chosen = f64::from(y.get(place).copied().unwrap_or(1.0));
            let Some(collection) = collection.as_ref().filter(|_| chosen > 0.0) else { continue };
            let first = site.links.start;
            for &link in &self.taken[first..first + collection.whole] {
                visit(first + link as usize, chosen);
            }
            if let Some((link, share)) = collection.part {
                visit(first + link as usize, chosen * share);
            }
        }
    }
}

/// The means to evaluate duals at one node.
#[derive(Debug, Default)]
pub(super) struct Evaluator {
    pub(super) working: WorkingSet,
    pub(super) sets: Sets,
    pub(super) collector: Collector,
    pub(super) site_knapsack: SiteKnapsack,
    /// Per site of the instance: the price of its room when it was last filled, in the instance's unit.
    pub(super) prices: Vec<f64>,
    /// What the open sites lack of holding all clients.
    pub(super) lacking_capacity: Load,
    /// Per free site: its payment at the start of the round, if it rests.
    resting: Vec<Option<i64>>,
    /// The present duals on the grid, for estimates.
    rough_duals: Vec<f32>,
    /// The gain, in the instance's unit, for which a site's 0/1 knapsack gets one unit of work.
    worth_of_work: f64,
    work: u64,
}

impl Evaluator {
    pub(super) fn new(tables: &RuleTables, kernel: Kernel) -> Self {
        let mut evaluator = Self { prices: vec![0.0; tables.capacities.len()], ..Self::default() };
        (evaluator.collector.binary.kernel, evaluator.site_knapsack.binary.kernel) = (kernel, kernel);
        evaluator
    }

    /// Builds the sets and the working set of a node. Returns the counted work.
    pub(super) fn prepare(
        &mut self,
        instance: &Instance,
        tables: &RuleTables,
        node: &mut KnapsackNode,
    ) -> Result<u64, Conflict> {
        self.sets.list(instance, tables, node)?;
        self.sets.nest(tables)?;
        self.lacking_capacity = tables.lacking_capacity(&node.sites);
        let work = self.working.build(instance, tables, node).ok_or(Conflict::Plain)?;
        self.collector.binary.worth = self.worth_of_work * self.working.points;
        Ok(work)
    }

    /// Sets the gain on the grid for which a site's 0/1 knapsack gets one unit of work.
    pub(super) fn set_worth_of_work(&mut self, worth: f64) {
        (self.collector.binary.worth, self.worth_of_work) = (worth, worth / self.working.points);
    }

    /// The counted work so far.
    pub(super) fn work(&self) -> u64 {
        self.work + self.collector.work + self.collector.binary.work + self.site_knapsack.binary.work
    }

    /// Evaluates duals, and the multipliers of the crossing sets that follow them. `openness` says which sites are
    /// likely to be chosen.
    pub(super) fn evaluate(&mut self, tables: &RuleTables, duals: &[f64], openness: &[f32], result: &mut Evaluation) {
        let (working, points) = (&self.working, self.working.points);
        let (duals, multipliers) = duals.split_at(tables.loads.len());
        if result.bids.is_empty() {
            result.bids.extend(tables.loads.iter().map(|&load| Bid { dual: 0, load, per_load: 1.0 / load as f64 }));
        }
        self.rough_duals.clear();
        self.rough_duals.extend(duals.iter().map(|dual| (dual * points) as f32));
        let mut dual_sum = 0;
        for (bid, dual) in result.bids.iter_mut().zip(duals) {
            bid.dual = (dual * points) as i64;
            dual_sum += bid.dual;
        }
        result.dual_sum = dual_sum.into();
        let on_grid = |(set, multiplier): (&FreeSet, &f64)| {
            if set.crosses { ((multiplier * points) as i64).clamp(-working.largest, working.largest) } else { 0 }
        };
        result.multipliers.clear();
        result.multipliers.extend(self.sets.sets.iter().zip(multipliers).map(on_grid));
        result.taken.resize(working.links.len(), 0);
        result.collections.resize(working.sites.len(), None);
        result.chosen.resize(working.free_count, 0.0);

        for place in 0..self.working.sites.len() {
            if openness.get(place).is_none_or(|&openness| openness > LIKELY_OPENNESS) {
                self.collect(place, tables.is_single, result);
            } else {
                let payment = self.resting[place].unwrap_or_else(|| self.estimate(place));
                result.collections[place] = Some(Collection { payment, ..Collection::default() });
            }
        }
        self.choose_among_exact(tables, result);
        self.work += 8 * duals.len() as u64;
    }

    /// Begins a round, in which all sites are at work.
    pub(super) fn wake_all(&mut self) {
        self.resting.clear();
        self.resting.resize(self.working.free_count, None);
    }

    /// Lets the sites rest that this evaluation finds dearer than `slack`, and that the last steps have all but never
    /// chosen.
    pub(super) fn rest(&mut self, tables: &RuleTables, first: &Evaluation, openness: &[f32], slack: f64) {
        let price = self.site_knapsack.filling.price;
        for (place, resting) in self.resting.iter_mut().enumerate() {
            let reduced =
                first.reduced_costs[place] as f64 - price * tables.capacity(self.working.sites[place].site) as f64;
            if reduced > slack && openness[place] < RESTING_OPENNESS {
                *resting = first.collections[place].map(|collection| collection.payment);
            }
        }
    }

    /// Replaces the estimates in an evaluation, which makes its sum a bound.
    pub(super) fn complete(&mut self, tables: &RuleTables, result: &mut Evaluation) {
        for place in 0..self.working.free_count {
            if result.collections[place].is_some_and(|collection| collection.care == Care::Rough) {
                self.collect(place, false, result);
            }
        }
        self.choose_among_exact(tables, result);
    }

    /// Chooses sites, until all that are chosen have had full care. More care only lowers a payment, so the others need
    /// none.
    fn choose_among_exact(&mut self, tables: &RuleTables, result: &mut Evaluation) {
        loop {
            self.choose_sites(tables, result);
            let chosen = std::mem::take(&mut result.chosen);
            let has_changed = self.take_care_of(tables, &chosen, result);
            result.chosen = chosen;
            if !has_changed {
                break;
            }
        }
    }

    /// Gives full care to each free site that `y` opens at all. Returns whether any lacked it.
    pub(super) fn take_care_of(&mut self, tables: &RuleTables, y: &[f32], result: &mut Evaluation) -> bool {
        let (full_care, mut has_changed) = (if tables.is_single { Care::Whole } else { Care::Shared }, false);
        for (place, &y) in y.iter().enumerate() {
            if y > 0.0 && result.collections[place].is_some_and(|collection| collection.care < full_care) {
                self.collect(place, tables.is_single, result);
                (self.resting[place], has_changed) = (None, true);
            }
        }
        has_changed
    }

    /// Whether the free site at this place rests.
    #[inline]
    pub(super) fn is_resting(&self, place: usize) -> bool {
        self.resting[place].is_some()
    }

    /// Chooses the free sites that hold what the open ones lack, at the least of these costs. Returns a bound on that.
    pub(super) fn choose_by_capacity(&mut self, tables: &RuleTables, costs: &[i64], chosen: &mut [f32]) -> Total {
        let capacity = |place: usize| tables.capacity(self.working.sites[place].site);
        let cost = self.site_knapsack.choose(costs, capacity, self.lacking_capacity, None, true);
        self.site_knapsack.write_choice(costs, chosen);
        cost.unwrap_or(0)
    }

    #[inline]
    fn estimate(&mut self, place: usize) -> i64 {
        let site = &self.working.sites[place];
        let price = (self.prices[site.site.index()] * self.working.points) as f32;
        self.work += site.links.len() as u64 / 2 + 8;
        rough_payment(site, &self.working.rough_links[site.links.clone()], &self.rough_duals, price)
    }

    #[inline]
    pub(super) fn collect(&mut self, place: usize, is_binary: bool, result: &mut Evaluation) {
        let (site, points) = (&self.working.sites[place], self.working.points);
        let (links, taken) = (&self.working.links[site.links.clone()], &mut result.taken[site.links.clone()]);
        let price = &mut self.prices[site.site.index()];
        let collection = self.collector.collect(site, links, &result.bids, *price * points, is_binary, taken);
        *price = collection.map_or(0.0, |collection| collection.price / points);
        result.collections[place] = collection;
    }

    /// Chooses the free sites by their slacks, and adds up the bound.
    fn choose_sites(&mut self, tables: &RuleTables, result: &mut Evaluation) {
        let working = &self.working;
        // No plan opens a site that cannot be filled, so any slack will do for it.
        let slacks = working.sites.iter().zip(&result.collections);
        let mut slacks =
            slacks.map(|(site, collection)| collection.map_or(working.largest, |it| site.opening - it.payment));
        result.reduced_costs.clear();
        result.reduced_costs.extend(slacks.by_ref().take(working.free_count));
        result.fixed_sum = result.dual_sum + slacks.map(Total::from).sum::<Total>();
        result.fixed_sum -= self.sets.apply(&result.multipliers, true, &mut result.reduced_costs);
        result.slacks.clone_from(&result.reduced_costs);
        self.work += 12 * working.free_count as u64;

        let (costs, chosen) = (&mut result.reduced_costs, &mut result.chosen);
        result.sum = if tables.chooses_by_capacity {
            let cost = self.choose_by_capacity(tables, costs, chosen);
            result.is_binary = self.site_knapsack.is_binary;
            cost
        } else {
            self.sets.choose(costs, chosen, &mut result.multipliers);
            result.fixed_sum -= self.sets.apply(&result.multipliers, false, costs);
            costs.iter().map(|&cost| Total::from(cost.min(0))).sum()
        } + result.fixed_sum;
    }
}

/// The cheapest free sites that hold what the open ones lack.
///
/// Those with a negative cost open anyway. The dearest of the others that can be spared go into a knapsack.
#[derive(Debug, Default)]
pub(super) struct SiteKnapsack {
    items: Vec<Item>,
    binary: BinaryKnapsack,
    /// The continuous filling of the last knapsack.
    pub(super) filling: Filling,
    /// Whether the last one was solved for whole sites.
    is_binary: bool,
}

impl SiteKnapsack {
    /// A lower bound on the cost of the sites that hold `lacking`, leaving the one at `except` aside. `None` if all do
    /// not.
    pub(super) fn choose(
        &mut self,
        costs: &[i64],
        capacity: impl Fn(usize) -> Load,
        lacking: Load,
        except: Option<usize>,
        is_binary: bool,
    ) -> Option<Total> {
        // A lower cost only weakens the bound, and this one keeps the sum within the knapsack's range.
        let most = (1 << 62) / costs.len().max(1) as i64;
        let (mut sum, mut spare) = (0, -lacking);
        self.items.clear();
        for (place, &cost) in costs.iter().enumerate().filter(|(place, _)| Some(*place) != except) {
            sum += Total::from(cost.min(most));
            spare += capacity(place);
            if cost > 0 {
                self.items.push(Item::new(cost.min(most), capacity(place), place as u32));
            }
        }
        self.filling = (spare >= 0).then(|| continuous::fill(&mut self.items, spare, self.filling.price))?;
        let spared = is_binary.then(|| self.binary.fill(&self.items, &self.filling)).flatten();
        self.is_binary = spared.is_some();
        self.binary.work += 10 * costs.len() as u64;
        Some(sum - Total::from(spared.unwrap_or(self.filling.bound)))
    }

    /// Writes down which sites the last knapsack has chosen.
    fn write_choice(&self, costs: &[i64], chosen: &mut [f32]) {
        for (chosen, &cost) in chosen.iter_mut().zip(costs) {
            *chosen = f32::from(cost <= 0);
        }
        for (place, item) in self.items.iter().enumerate() {
            chosen[item.id as usize] = match place.cmp(&self.filling.whole) {
                _ if self.is_binary => f32::from(!self.binary.is_in[place]),
                std::cmp::Ordering::Less => 0.0,
                std::cmp::Ordering::Equal => 1.0 - self.filling.room as f32 / item.weight as f32,
                std::cmp::Ordering::Greater => 1.0,
            };
        }
    }
}
