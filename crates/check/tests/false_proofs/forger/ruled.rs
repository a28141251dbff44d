//! Small instances with rules: their plans by brute force, and the honest way to end a node of theirs.

use std::collections::BTreeMap;

use fastrand::Rng;
use model::{Builder, Capacities, GroupLimit, Instance, Site, Sourcing};
use testing::{Case, CaseWithRules, SHARES};

use super::cases::{all_sets, some_of};
use super::draft::Node;
use crate::writing::{Proof, record};
use crate::writing_rules::Flows;

/// Honest prices count in 2^−SHIFT, which is so fine that their bound rounds up to the cost of the best flows.
pub const PRICE_SHIFT: usize = 20;

/// An instance with rules, with its numbers as it holds them.
#[derive(Debug)]
pub struct Ruled {
    pub rules: CaseWithRules,
    /// Every set of sites that has a plan, with its least cost rounded up, in the order of a ranking.
    pub plans: Vec<(i128, Vec<usize>)>,
    /// With split demand, per set of sites: whether it has no flows, and the prices that show this or their cost.
    pub prices: BTreeMap<Vec<usize>, (bool, Vec<i128>)>,
}

/// Gives a case of at most three clients rules at random, so that most still have a plan.
pub fn with_rules(mut case: Case, sourcing: Option<Sourcing>, random: &mut Rng) -> CaseWithRules {
    let (sites, clients) = (case.opening.len(), case.serving[0].len());
    for group in 0..random.usize(..3) / 2 + usize::from(sourcing.is_none()) {
        let members = some_of(&Vec::from_iter(0..sites), 2, random).into_iter().map(Site::new);
        let limit = GroupLimit::new(group.to_string(), members).at_least(random.usize(..7) / 3);
        let most = limit.min_sites + random.usize(..2);
        case.restrictions.groups.push(if random.bool() { limit.at_most(most) } else { limit });
    }
    let loads: Vec<i64> = (0..clients).map(|_| [0, 1, 2, 2, 3, 3][random.usize(..6)]).collect();
    let (total, has_min_loads) = (loads.iter().sum::<i64>(), random.u8(..3) == 0);
    let capacities = (0..sites).map(|_| (random.u8(..8) > 0).then(|| random.i64(total / 4..=total))).collect();
    let min_loads = (0..sites).map(|_| if has_min_loads { random.i64(0..=total.min(4)) } else { 0 }).collect();
    CaseWithRules { case, sourcing, capacities, min_loads, loads }
}

/// The instance of a case with split demand, and one more site, whose stand-in for infinity keeps the unit at 1.
///
/// Shares then cost fractions of a unit that is coarse enough for errors of rounding to show.
pub fn in_coarse_unit(rules: &CaseWithRules) -> Instance {
    let (case, clients) = (&rules.case, rules.loads.len());
    let opening = case.opening.iter().map(|&cost| cost.into()).chain("1e30".parse()).collect();
    let costs = case.serving.iter().flatten().map(|cost| cost.map(Into::into)).chain(vec![None; clients]).collect();
    let mut restrictions = case.restrictions.clone();
    restrictions.closed.insert(Site::new(case.opening.len()));
    let capacities = rules.capacities.iter().chain([&None]).map(|capacity| capacity.map(Into::into)).collect();
    let capacities = Capacities::new(Sourcing::Split, capacities)
        .loads(rules.loads.iter().map(|&load| load.into()).collect())
        .min_loads(rules.min_loads.iter().chain([&0]).map(|&load| load.into()).collect());
    let instance = Builder::by_site(opening, clients, costs).build().unwrap().restricted(restrictions).unwrap();
    instance.with_capacities(capacities).unwrap()
}

pub fn as_sites(open: &[usize]) -> Vec<Site> {
    open.iter().copied().map(Site::new).collect()
}

/// A cost of brute force, rounded up to a whole unit.
pub fn rounded_up(cost: i128) -> i128 {
    -(-cost).div_euclid(SHARES)
}

impl Ruled {
    pub fn new(instance: &Instance) -> Self {
        let (restrictions, held) = (instance.restrictions().clone(), instance.capacities());
        let opening = |site| if restrictions.closed.contains(&site) { 0 } else { instance.opening_cost(site) };
        let row = |site| instance.clients().map(|client| instance.cost(site, client)).collect();
        let (opening, serving) = (instance.sites().map(opening).collect(), instance.sites().map(row).collect());
        let rules = CaseWithRules {
            case: Case { opening, serving, restrictions },
            sourcing: instance.sourcing(),
            capacities: instance.sites().map(|site| held?.capacity(site)).collect(),
            min_loads: instance.sites().map(|site| held.map_or(0, |held| held.min_load(site))).collect(),
            loads: instance.clients().map(|client| held.map_or(0, |held| held.load(client))).collect(),
        };
        let mut ruled = Self { rules, plans: Vec::new(), prices: BTreeMap::new() };
        for open in all_sets(instance.site_count()) {
            let cost = ruled.rules.cost(&as_sites(&open));
            if ruled.rules.sourcing == Some(Sourcing::Split) {
                let prices = if cost.is_some() { ruled.best_prices(&open) } else { ruled.best_ray(&open) };
                ruled.prices.insert(open.clone(), (cost.is_none(), prices));
            }
            ruled.plans.extend(cost.map(|cost| (rounded_up(cost), open)));
        }
        ruled.plans.sort();
        ruled
    }

    /// A site's capacity, and no more than all loads.
    pub fn capacity(&self, site: usize) -> i64 {
        self.rules.capacities[site].unwrap_or(i64::MAX).min(self.rules.loads.iter().sum())
    }

    /// The bound of prices on the flows to these sites, where a unit of cost has so many points.
    fn bound_of_prices(&self, open: &[usize], prices: &[i128], points: i128) -> i128 {
        let priced = || open.iter().copied().zip(prices.iter().copied());
        let mut bound = 0;
        for (client, &load) in self.rules.loads.iter().enumerate() {
            let cost = |(site, price): (usize, i128)| {
                Some(points * i128::from(self.rules.case.serving[site][client]?) + price * i128::from(load))
            };
            bound += priced().filter_map(cost).min().unwrap_or(0);
        }
        let limit = |site: usize, price| if price > 0 { self.capacity(site) } else { self.rules.min_loads[site] };
        bound - priced().map(|(site, price)| price * i128::from(limit(site, price))).sum::<i128>()
    }

    /// The prices after the best change of some of them by this step, up or down. That may be no change.
    fn best_move(&self, open: &[usize], prices: &[i128], step: i128, points: i128) -> Vec<i128> {
        let mut best = (self.bound_of_prices(open, prices, points), prices.to_vec());
        for (places, step) in all_sets(open.len()).flat_map(|places| [(places.clone(), step), (places, -step)]) {
            let mut moved = prices.to_vec();
            places.into_iter().for_each(|place| moved[place] += step);
            let bound = self.bound_of_prices(open, &moved, points);
            if bound > best.0 {
                best = (bound, moved);
            }
        }
        best.1
    }

    /// Such moves reach the best prices of a transportation problem, as the steps get smaller.
    fn best_prices(&self, open: &[usize]) -> Vec<i128> {
        let dearest = self.rules.case.serving.iter().flatten().flatten().fold(1, |most, cost| cost.abs().max(most));
        let mut prices = vec![0; open.len()];
        for power in (0..PRICE_SHIFT as u32 + dearest.ilog2() + 1).rev() {
            loop {
                let moved = self.best_move(open, &prices, 1 << power, 1 << PRICE_SHIFT);
                if std::mem::replace(&mut prices, moved) == prices {
                    break;
                }
            }
        }
        prices
    }

    /// If there are no flows, some sites are too full or too empty together.
    fn best_ray(&self, open: &[usize]) -> Vec<i128> {
        self.best_move(open, &vec![0; open.len()], 1, 0)
    }

    /// Every way to ship a load to these sites.
    pub fn ways_to_ship(&self, load: i64, sites: &[usize]) -> Vec<Vec<(usize, i64)>> {
        let mut ways: Vec<_> = sites.iter().map(|&site| vec![(site, load)]).collect();
        for (place, &site) in sites.iter().enumerate().filter(|_| self.rules.sourcing == Some(Sourcing::Split)) {
            for part in 1..load {
                let rests = self.ways_to_ship(load - part, &sites[place + 1..]);
                ways.extend(rests.into_iter().map(|rest| [vec![(site, part)], rest].concat()));
            }
        }
        ways
    }

    /// The cost of these sites with these flows, times [`SHARES`], if that is a plan.
    pub fn cost_of_flows(&self, open: &[usize], flows: &Flows) -> Option<i128> {
        let CaseWithRules { case, loads, min_loads, .. } = &self.rules;
        case.cost(&as_sites(open))?;
        let mut cost: i128 = open.iter().map(|&site| SHARES * i128::from(case.opening[site])).sum();
        let mut taken = vec![0; case.opening.len()];
        for (client, shipments) in flows.iter().enumerate() {
            for &(site, load) in shipments {
                let whole = SHARES * i128::from(case.serving[site][client].filter(|_| open.contains(&site))?);
                cost += if loads[client] == 0 { whole } else { whole * i128::from(load) / i128::from(loads[client]) };
                taken[site] += load;
            }
        }
        open.iter().all(|&site| (min_loads[site]..=self.capacity(site)).contains(&taken[site])).then_some(cost)
    }

    /// The cheapest flows to the sites of a plan.
    pub fn best_flows(&self, open: &[usize]) -> Flows {
        let mut all: Vec<Flows> = vec![Vec::new()];
        for &load in &self.rules.loads {
            let ways = self.ways_to_ship(load, open);
            all = all
                .iter()
                .flat_map(|flows| ways.iter().map(|way| [flows.clone(), vec![way.clone()]].concat()))
                .collect();
        }
        all.into_iter().filter_map(|flows| Some((self.cost_of_flows(open, &flows)?, flows))).min().unwrap().1
    }

    /// The flows of a plan as a claim states them. There are none without capacities, or without sites.
    pub fn written_flows(&self, open: &[usize]) -> Proof {
        match self.rules.sourcing.filter(|_| !open.is_empty()) {
            Some(sourcing) => record("").flows(Some(sourcing), &self.best_flows(open)),
            None => record(""),
        }
    }

    /// The steps that branch down to the single plans of a node.
    pub fn enumerated(&self, proof: Proof, node: &Node) -> Proof {
        if let Some(&site) = node.free.first() {
            let side = |is_open| {
                let mut side = node.clone();
                side.set(site, Some(is_open));
                side
            };
            return self.enumerated(self.enumerated(proof.tags("B").count(site), &side(true)), &side(false));
        }
        let mut open = node.open.clone();
        open.sort_unstable();
        match self.rules.sourcing {
            None => proof.tags("P"),
            Some(Sourcing::Single) => {
                let is_served = |client: &usize| node.links.iter().any(|link| link.0 == *client && link.2);
                assigned(proof, &Vec::from_iter((0..self.rules.loads.len()).filter(|client| !is_served(client))), &open)
            }
            Some(_) => proof.prices(self.prices[&open].0, PRICE_SHIFT, &self.prices[&open].1),
        }
    }
}

/// The steps that try each of these sites for each of these clients.
fn assigned(proof: Proof, clients: &[usize], open: &[usize]) -> Proof {
    let Some((&client, rest)) = clients.split_first() else { return proof.tags("P") };
    open.iter().fold(proof, |proof, &site| assigned(proof.tags("J").count(client).count(site), rest, open)).tags("E")
}
