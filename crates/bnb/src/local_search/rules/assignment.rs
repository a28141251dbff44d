//! Giving each client one site: moves and swaps of clients, under penalties that adapt.
//!
//! Where capacities are tight, no move from one assignment that fits leads to another. So a site may be overfilled, at
//! a penalty for each unit. At a local optimum the penalties of overfilled sites rise, and if there is none all fall.
//! The search thus keeps crossing the border of what fits, where the best assignments lie (after Yagiura, Ibaraki and
//! Glover).

use fastrand::Rng;
use model::{Client, Load, Site};

use super::flows::{Estimate, Estimator};

/// A client may move among so many sites at most.
const MOST_CHOICES: usize = 12;
/// A site's first penalty is its price, and this share of the usual cost of a unit of load.
const FIRST_PENALTY: f64 = 0.1;
/// At a local optimum a penalty changes by a random share, up to this.
const PENALTY_CHANGE: f64 = 0.3;
/// The search keeps so many links for each site, beside each client's cheapest: better plans, against quicker moves.
const LINKS_PER_BIN: usize = 40;

/// A client's link to an open site.
#[derive(Clone, Copy, Debug)]
struct PricedLink {
    bin: u32,
    cost: f64,
    /// How much dearer it is than the client's cheapest, with the sites' prices for its load.
    surcharge: f64,
}

/// Each client's links to sites that hold it, with a surcharge up to `gap`, and where each client's begin. `None` if
/// some client has none.
fn priced_links(estimator: &mut Estimator, plan: &Estimate, gap: f64) -> Option<(Vec<PricedLink>, Vec<usize>)> {
    let (tables, mut links, mut starts) = (estimator.tables, Vec::new(), vec![0]);
    let mut own = Vec::new();
    estimator.mark(&plan.open);
    for client in estimator.instance.clients() {
        let (load, mut best) = (tables.load(client), f64::INFINITY);
        estimator.for_each_open_link(client, &plan.open, |bin, cost| {
            let priced = cost as f64 + plan.prices[bin as usize] * load as f64;
            if load <= tables.capacity(plan.open[bin as usize]) {
                own.push((bin, cost as f64, priced));
                best = best.min(priced);
            }
            own.len() < MOST_CHOICES && cost as f64 <= best + gap
        });
        if own.is_empty() {
            return None;
        }
        let surcharged = own.drain(..).map(|(bin, cost, priced)| PricedLink { bin, cost, surcharge: priced - best });
        links.extend(surcharged.filter(|link| link.surcharge <= gap));
        starts.push(links.len());
    }
    Some((links, starts))
}

/// An open site during the search.
#[derive(Clone, Debug)]
struct Bin {
    least: Load,
    most: Load,
    load: Load,
    /// The penalty for a unit of load beyond its limits.
    weight: f64,
    /// The movers that it serves.
    members: Vec<u32>,
    /// The movers that it could serve.
    suitors: Vec<u32>,
    is_queued: bool,
}

impl Bin {
    /// The penalty if its load changes by this much.
    #[inline]
    fn penalty(&self, change: Load) -> f64 {
        let load = self.load + change;
        self.weight * (load - self.most).max(self.least - load).max(0) as f64
    }
}

/// A client that has a choice of sites.
#[derive(Clone, Debug)]
struct Mover {
    client: Client,
    load: Load,
    bin: u32,
    choices: Vec<u32>,
}

/// The search for an assignment to given open sites.
pub(super) struct AssignmentSearch {
    bins: Vec<Bin>,
    movers: Vec<Mover>,
    /// Per mover and bin. It is infinite for a bin that is not among its choices.
    costs: Vec<f64>,
    /// Per client: its bin, at first and then in the best assignment.
    servers: Vec<u32>,
    cost: f64,
    /// The bins whose loads or penalties have changed since their moves were tried.
    queue: Vec<u32>,
    /// A gain that is less than this is taken for an error of the floats.
    least_gain: f64,
    pub(super) work: u64,
}

impl AssignmentSearch {
    /// Begins with these `servers` among the plan's sites, where they are allowed. A link that would add more than
    /// `gap` to the plan's cost is left out. `None` if some client has no site that holds it.
    pub(super) fn new(estimator: &mut Estimator, plan: &Estimate, servers: &[u32], gap: f64) -> Option<Self> {
        let (instance, tables) = (estimator.instance, estimator.tables);
        let usual_rate = tables.usual_cost() / tables.total_load().max(1) as f64;
        let bin = |(&site, price): (&Site, &f64)| Bin {
            least: tables.min_load(site),
            most: tables.capacity(site),
            load: 0,
            weight: price.abs() + FIRST_PENALTY * usual_rate,
            members: Vec::new(),
            suitors: Vec::new(),
            is_queued: true,
        };
        let mut search = Self {
            bins: plan.open.iter().zip(&plan.prices).map(bin).collect(),
            movers: Vec::new(),
            costs: Vec::new(),
            servers: Vec::new(),
            cost: plan.open.iter().map(|&site| instance.opening_cost(site) as f64).sum(),
            queue: (0..plan.open.len() as u32).collect(),
            least_gain: 1e-11 * tables.usual_cost(),
            work: 0,
        };
        let (links, starts) = priced_links(estimator, plan, gap)?;
        let mut surcharges: Vec<f64> = links.iter().map(|link| link.surcharge).filter(|&it| it > 0.0).collect();
        let most = LINKS_PER_BIN * plan.open.len();
        let dearest =
            if surcharges.len() > most { *surcharges.select_nth_unstable_by(most, f64::total_cmp).1 } else { gap };
        let mut own = Vec::new();
        for (client, ends) in instance.clients().zip(starts.windows(2)) {
            let is_wanted = |link: &PricedLink| link.bin == servers[client.index()];
            own.clear();
            own.extend(links[ends[0]..ends[1]].iter().filter(|link| link.surcharge <= dearest || is_wanted(link)));
            let first = own
                .iter()
                .copied()
                .find(is_wanted)
                .or_else(|| own.iter().copied().find(|link| link.surcharge == 0.0))?;
            search.add_client(client, tables.load(client), first, &own);
        }
        Some(search)
    }

    fn add_client(&mut self, client: Client, load: Load, first: PricedLink, links: &[PricedLink]) {
        let PricedLink { bin, cost, .. } = first;
        self.servers.push(bin);
        self.bins[bin as usize].load += load;
        self.cost += cost;
        self.work += 30;
        if links.len() > 1 {
            let (mover, row) = (self.movers.len() as u32, self.costs.len());
            self.costs.resize(row + self.bins.len(), f64::INFINITY);
            for &PricedLink { bin: other, cost, .. } in links {
                self.costs[row + other as usize] = cost;
                self.bins[other as usize].suitors.push(mover);
            }
            self.bins[bin as usize].members.push(mover);
            self.movers.push(Mover { client, load, bin, choices: links.iter().map(|link| link.bin).collect() });
            self.work += 100 + self.bins.len() as u64;
        }
    }

    /// Searches until so many local optima in a row have brought nothing. Returns the cheapest assignment that fits, as
    /// each client's position among the open sites.
    pub(super) fn run(&mut self, patience: usize, random: &mut Rng, stop: &dyn Fn() -> bool) -> Option<&[u32]> {
        let (mut best, mut idle) = (f64::INFINITY, 0);
        while idle < patience && !stop() {
            self.descend();
            idle += 1;
            let fits = self.bins.iter().all(|bin| bin.penalty(0) == 0.0);
            if fits && self.cost < best - self.least_gain {
                (best, idle) = (self.cost, 0);
                self.movers.iter().for_each(|mover| self.servers[mover.client.index()] = mover.bin);
            }
            for bin in 0..self.bins.len() {
                if fits {
                    self.bins[bin].weight *= 1.0 - PENALTY_CHANGE * random.f64();
                } else if self.bins[bin].penalty(0) > 0.0 {
                    self.bins[bin].weight *= 1.0 + PENALTY_CHANGE * random.f64();
                } else {
                    continue;
                }
                self.enqueue(bin as u32);
            }
        }
        best.is_finite().then_some(&self.servers[..])
    }

    fn enqueue(&mut self, bin: u32) {
        if !std::mem::replace(&mut self.bins[bin as usize].is_queued, true) {
            self.queue.push(bin);
        }
    }

    /// Makes the best move at one changed bin after another, until none gains.
    fn descend(&mut self) {
        while let Some(bin) = self.queue.pop() {
            self.bins[bin as usize].is_queued = false;
            for (mover, to) in self.best_move(bin).into_iter().flatten() {
                self.shift(mover, to);
            }
        }
    }

    #[inline]
    fn cost(&self, mover: u32, bin: u32) -> f64 {
        self.costs[mover as usize * self.bins.len() + bin as usize]
    }

    /// The best move out of this bin, into it, or both at once: each mover with its new bin.
    fn best_move(&mut self, here: u32) -> [Option<(u32, u32)>; 2] {
        let bin = &self.bins[here as usize];
        let (mut best, mut best_change, mut work) = ([None; 2], -self.least_gain, 0);
        let penalty = bin.penalty(0);
        for &leaving in &bin.members {
            let mover = &self.movers[leaving as usize];
            let relief = bin.penalty(-mover.load) - penalty - self.cost(leaving, here);
            for &there in mover.choices.iter().filter(|&&there| there != here) {
                let other = &self.bins[there as usize];
                let change = relief + self.cost(leaving, there) + other.penalty(mover.load) - other.penalty(0);
                if change < best_change {
                    (best, best_change) = ([Some((leaving, there)), None], change);
                }
            }
            work += 4 * mover.choices.len();
        }
        for &coming in &bin.suitors {
            let Mover { load, bin: there, .. } = self.movers[coming as usize];
            let other = &self.bins[there as usize];
            let start = self.cost(coming, here) - self.cost(coming, there) - penalty - other.penalty(0);
            if there == here {
                continue;
            }
            let change = start + bin.penalty(load) + other.penalty(-load);
            if change < best_change {
                (best, best_change) = ([Some((coming, here)), None], change);
            }
            for &leaving in &bin.members {
                let unpenalised = start + self.cost(leaving, there) - self.cost(leaving, here);
                if unpenalised < best_change {
                    let more = load - self.movers[leaving as usize].load;
                    let change = unpenalised + bin.penalty(more) + other.penalty(-more);
                    if change < best_change {
                        (best, best_change) = ([Some((coming, here)), Some((leaving, there))], change);
                    }
                }
            }
            work += 8 + 3 * bin.members.len();
        }
        self.work += work as u64 + 20;
        best
    }

    fn shift(&mut self, index: u32, to: u32) {
        let Mover { load, bin: from, .. } = self.movers[index as usize];
        self.cost += self.cost(index, to) - self.cost(index, from);
        self.movers[index as usize].bin = to;
        self.bins[from as usize].load -= load;
        self.bins[from as usize].members.retain(|&member| member != index);
        self.bins[to as usize].load += load;
        self.bins[to as usize].members.push(index);
        self.enqueue(from);
        self.enqueue(to);
    }
}
