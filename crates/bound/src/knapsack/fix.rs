//! Fixing sites and links: those whose other choice is plainly impossible, or would lift the bound to the cutoff.

use model::{Client, Site, Total};

use super::collect::Care;
use super::evaluate::{Evaluation, Evaluator};
use super::node::KnapsackNode;
use super::sets::Sets;
use super::tables::RuleTables;
use crate::sites::{Decision, LinkDecision};

/// Links are fixed only once at most so many sites are free for each that opens. Until then, closing sites rules out
/// more.
const FREE_PER_OPEN: usize = 3;

/// Whether it pays to look for links to fix.
pub(super) fn fixes_links(tables: &RuleTables, node: &KnapsackNode) -> bool {
    tables.is_single && node.sites.free.len() <= FREE_PER_OPEN * tables.usual_count
}

/// Decisions that are all justified at one node.
#[derive(Clone, Debug, Default)]
pub struct Fixings {
    /// Free sites that close, in input order.
    pub closed: Vec<Site>,
    /// Free sites that open, in input order.
    pub opened: Vec<Site>,
    /// Links that are barred, or that serve their clients.
    pub links: Vec<LinkDecision>,
    /// The positions of the barred links in the tables.
    barred: Vec<usize>,
}

impl Fixings {
    pub(super) fn is_empty(&self) -> bool {
        self.closed.is_empty() && self.opened.is_empty() && self.links.is_empty()
    }

    fn decide(&mut self, site: Site, decision: Decision) {
        match decision {
            Decision::Open => self.opened.push(site),
            Decision::Closed => self.closed.push(site),
            Decision::Free => {}
        }
    }

    fn bar(&mut self, client: Client, site: Site, position: usize) {
        self.links.push(LinkDecision { client, site, serves: false });
        self.barred.push(position);
    }

    /// Narrows the node by them.
    pub(super) fn apply(&self, tables: &RuleTables, node: &mut KnapsackNode) {
        self.closed.iter().for_each(|&site| node.mark(site, false));
        self.opened.iter().for_each(|&site| node.mark(site, true));
        self.barred.iter().for_each(|&position| node.bar(position));
        for &decision in self.links.iter().filter(|decision| decision.serves) {
            node.decide_link(tables, decision);
        }
        node.sweep();
    }
}

/// The decisions that need no bound: sets that are full or need all their sites, and links that are a client's last or
/// do not fit. The sets must be the node's.
pub(super) fn plain_fixings(tables: &RuleTables, sets: &Sets, node: &KnapsackNode) -> Fixings {
    let mut decisions = vec![Decision::Free; node.sites.free.len()];
    for set in sets.sets.iter().filter(|set| set.most == 0 || set.least == set.places.len()) {
        set.places.iter().for_each(|&place| decisions[place as usize] = Decision::fixed(set.most > 0));
    }
    let mut fixings = Fixings::default();
    for (&site, decision) in node.sites.free.iter().zip(decisions) {
        fixings.decide(site, if tables.min_load(site) > tables.capacity(site) { Decision::Closed } else { decision });
    }
    if !fixes_links(tables, node) || !fixings.is_empty() {
        return fixings;
    }
    for client in (0..tables.loads.len()).map(Client::new).filter(|&client| node.server(client).is_none()) {
        let (mut live, mut last) = (0, None);
        for position in tables.positions(client) {
            let site = tables.links[position].site;
            if !node.is_live(position, site) {
                continue;
            }
            (live, last) = (live + 1, Some(site));
            if !node.fits(tables, client, site) {
                fixings.bar(client, site, position);
                last = None;
            }
        }
        if let Some(site) = last.filter(|_| live == 1 && tables.is_complete(client)) {
            fixings.links.push(LinkDecision { client, site, serves: true });
        }
    }
    fixings
}

impl Evaluator {
    /// The decisions whose other choice would lift this evaluation of the node above `limit`.
    pub(super) fn fixings(
        &mut self,
        tables: &RuleTables,
        node: &KnapsackNode,
        best: &Evaluation,
        limit: Total,
    ) -> Fixings {
        let mut bounds = self.bounds_by_site(tables, best, limit);
        let mut fixings = Fixings::default();
        for (place, &site) in node.sites.free.iter().enumerate() {
            let [if_closed, if_open] = bounds[place];
            if if_open > limit || best.collections[place].is_none() {
                fixings.decide(site, Decision::Closed);
                bounds[place][1] = Total::MAX;
            } else if if_closed > limit {
                fixings.decide(site, Decision::Open);
            }
        }
        if fixes_links(tables, node) {
            bounds.resize(self.working.sites.len(), [Total::MAX, best.sum]);
            self.fix_links(tables, node, best, &bounds, limit, &mut fixings);
        }
        fixings
    }

    /// Per free site: the bound if it is closed, and if it is open.
    fn bounds_by_site(&mut self, tables: &RuleTables, best: &Evaluation, limit: Total) -> Vec<[Total; 2]> {
        let costs = &best.reduced_costs;
        if !tables.chooses_by_capacity {
            return costs.iter().map(|&cost| [-cost, cost].map(|added| best.sum + Total::from(added.max(0)))).collect();
        }
        // The price of capacity gives a bound for all sites at once. Only where that leaves a chance is a knapsack
        // solved.
        let (knapsack, lacking) = (&mut self.site_knapsack, self.lacking_capacity);
        let capacity = |place: usize| tables.capacity(self.working.sites[place].site);
        let shared = knapsack.choose(costs, capacity, lacking, None, false).unwrap_or(0) + best.fixed_sum;
        let price = knapsack.filling.price;
        let mut bounds = Vec::new();
        for (place, &cost) in costs.iter().enumerate() {
            let reduced = cost as f64 - price * capacity(place) as f64;
            let if_added = |added: f64| best.sum.max(shared + ((added * (1.0 - 1e-15)) as Total - 1).max(0));
            let mut both = [-reduced, reduced].map(if_added);
            let opens = best.chosen[place] < 0.5;
            let other = &mut both[usize::from(opens)];
            if best.is_binary && *other <= limit && limit - *other <= best.sum - shared {
                let (own_cost, own_capacity) = if opens { (cost.into(), capacity(place)) } else { (0, 0) };
                let others = knapsack.choose(costs, capacity, lacking - own_capacity, Some(place), true);
                *other = others.map_or(Total::MAX, |others| (best.fixed_sum + own_cost + others).max(*other));
            }
            bounds.push(both);
        }
        bounds
    }

    /// Bars links and gives clients their sites, by what each site would collect with or without a client.
    fn fix_links(
        &mut self,
        tables: &RuleTables,
        node: &KnapsackNode,
        best: &Evaluation,
        bounds: &[[Total; 2]],
        limit: Total,
        fixings: &mut Fixings,
    ) {
        let working = &self.working;
        let mut is_given = vec![false; tables.loads.len()];
        // Per client: the position after its last working link.
        let mut ends: Vec<usize> =
            (0..tables.loads.len()).map(|client| tables.positions(Client::new(client)).start).collect();
        let mut is_taken = Vec::new();
        for (place, site) in working.sites.iter().enumerate() {
            let links = &working.links[site.links.clone()];
            for link in links {
                ends[link.client as usize] = ends[link.client as usize].max(link.position as usize + 1);
            }
            let [if_closed, if_open] = bounds[place];
            let Some(collection) = best.collections[place].filter(|_| if_open <= limit) else { continue };
            // A choice is ruled out if the site then collects less than this.
            let needed = Total::from(collection.payment) - (limit - if_open);
            is_taken.clear();
            is_taken.resize(links.len(), false);
            best.taken[site.links.start..][..collection.whole].iter().for_each(|&link| is_taken[link as usize] = true);
            for (index, link) in links.iter().enumerate() {
                let (bid, client) = (&best.bids[link.client as usize], Client::new(link.client as usize));
                let pays = bid.dual - link.cost;
                let reduced = pays as f64 - collection.price * bid.load as f64;
                let is_ruled_out = |most: i64| Total::from(most) < needed;
                let mut others_fall_short = |room, needed| {
                    self.collector.falls_short_without(index, (room, needed), links, &best.bids, collection.price)
                };
                let is_worth_a_knapsack = collection.care == Care::Whole && collection.price >= 0.0;
                if !is_taken[index] {
                    if bid.load > site.room
                        || is_ruled_out(collection.shared_payment + (reduced as i64 + 1).min(0))
                        || (is_worth_a_knapsack && others_fall_short(site.room - bid.load, needed - Total::from(pays)))
                    {
                        fixings.bar(client, site.site, link.position as usize);
                    }
                } else if if_closed > limit
                    && !is_given[client.index()]
                    && (is_ruled_out(collection.shared_payment - (reduced as i64 - 1).max(0))
                        || (is_worth_a_knapsack
                            && is_ruled_out(collection.payment - pays)
                            && others_fall_short(site.room, needed)))
                {
                    is_given[client.index()] = true;
                    fixings.links.push(LinkDecision { client, site: site.site, serves: true });
                }
            }
        }
        self.bar_far_links(tables, node, best, &ends, |place| limit.saturating_sub(bounds[place][1]), fixings);
    }

    /// Bars the links beyond the working set that cost more than the gap that is left to their sites.
    fn bar_far_links(
        &self,
        tables: &RuleTables,
        node: &KnapsackNode,
        best: &Evaluation,
        ends: &[usize],
        gap: impl Fn(usize) -> Total,
        fixings: &mut Fixings,
    ) {
        for client in (0..ends.len()).map(Client::new).filter(|&client| node.server(client).is_none()) {
            let bid = &best.bids[client.index()];
            for position in ends[client.index()]..tables.positions(client).end {
                let link = tables.links[position];
                if !node.is_live(position, link.site) {
                    continue;
                }
                let place = self.working.places[link.site.index()] as usize;
                let Some(collection) = best.collections[place].filter(|_| gap(place) >= 0) else { continue };
                let pays = bid.dual - self.working.on_grid(link.cost);
                let shared =
                    collection.shared_payment + ((pays as f64 - collection.price * bid.load as f64) as i64 + 1).min(0);
                if Total::from(collection.payment - shared.min(collection.payment + pays)) > gap(place) {
                    fixings.bar(client, link.site, position);
                }
            }
        }
    }
}
