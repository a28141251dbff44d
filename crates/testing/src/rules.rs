//! Small random instances with capacities, least loads and limits on groups, and brute force over them.

use fastrand::Rng;
use model::{Capacities, GroupLimit, Instance, Restrictions, Site, Sourcing, Total};

use crate::case::Case;

/// Every load divides this, so brute force counts costs in one over this.
pub const SHARES: Total = 2520;

/// A case with rules.
#[derive(Clone, Debug)]
pub struct CaseWithRules {
    /// The costs, and the restrictions with their groups.
    pub case: Case,
    /// `None` if there are no capacities.
    pub sourcing: Option<Sourcing>,
    /// Per site. `None` is unlimited.
    pub capacities: Vec<Option<i64>>,
    /// Per site.
    pub min_loads: Vec<i64>,
    /// Per client, from 0 to 10.
    pub loads: Vec<i64>,
}

impl CaseWithRules {
    /// The case with this seed, whose rules are combined at random. It has at least one rule.
    pub fn random(seed: u64, most_sites: usize, most_clients: usize) -> Self {
        let mut random = Rng::with_seed(seed ^ 0xca9a);
        let sites = if random.u8(..6) == 0 { random.usize(1..=most_sites) } else { most_sites };
        let clients = if random.u8(..6) == 0 { random.usize(1..=most_clients) } else { most_clients };
        let loads: Vec<i64> = (0..clients).map(|_| random.i64(0..=10)).collect();
        let mut case = costs(&mut random, sites, &loads);
        if random.u8(..4) == 0 {
            case = case.with_forced_sites(seed);
        }
        if random.u8(..3) == 0 {
            let count = random.usize(sites.div_ceil(3)..=sites);
            case.restrictions.max_sites = (random.u8(..4) > 0).then_some(count);
            case.restrictions.min_sites = random.bool().then(|| count.saturating_sub(random.usize(..2)));
        }

        let sourcing = [Some(Sourcing::Split), Some(Sourcing::Single), None][(seed % 5) as usize / 2];
        if sourcing.is_none() || random.u8(..4) == 0 {
            case.restrictions.groups = groups(&mut random, sites);
        }
        let usual = (loads.iter().sum::<i64>() * random.i64(12..40) / (10 * sites as i64)).max(1);
        let is_uniform = random.u8(..3) == 0;
        let capacity =
            |_| if is_uniform { Some(usual) } else { (random.u8(..12) > 0).then(|| random.i64(0..=2 * usual)) };
        let capacities = (0..sites).map(capacity).collect();
        let most_min_load = if random.u8(..4) == 0 { usual } else { 0 };
        let min_loads = (0..sites).map(|_| random.i64(0..=most_min_load)).collect();
        Self { case, sourcing, capacities, min_loads, loads }
    }

    /// The instance, with all its rules.
    pub fn instance(&self) -> Instance {
        let Some(sourcing) = self.sourcing else { return self.case.instance() };
        let decimals = |values: &[i64]| values.iter().map(|&value| value.into()).collect();
        let capacities = Capacities::new(sourcing, self.capacities.iter().map(|it| it.map(Into::into)).collect());
        let capacities = capacities.loads(decimals(&self.loads)).min_loads(decimals(&self.min_loads));
        self.case.instance().with_capacities(capacities).expect("valid capacities")
    }

    /// The least cost with these sites open, times [`SHARES`], if that is feasible.
    pub fn cost(&self, open: &[Site]) -> Option<Total> {
        let unlimited = self.case.cost(open)?;
        let open: Vec<usize> = open.iter().map(|site| site.index()).collect();
        let opening: Total = open.iter().map(|&site| Total::from(self.case.opening[site])).sum();
        Some(match self.sourcing {
            None => SHARES * unlimited,
            Some(Sourcing::Single) => {
                SHARES * (opening + self.cheapest_assignment(&open, 0, &mut vec![0; open.len()])?)
            }
            Some(_) => SHARES * opening + self.cheapest_flow(&open)?,
        })
    }

    /// The least cost of each feasible set of open sites, times [`SHARES`], from cheap to dear.
    pub fn all_costs(&self) -> Vec<Total> {
        let sites = self.capacities.len();
        let set = |bits: u32| (0..sites).filter(|i| bits >> i & 1 == 1).map(Site::new).collect::<Vec<_>>();
        let mut costs: Vec<Total> = (1..1 << sites).filter_map(|bits| self.cost(&set(bits))).collect();
        costs.sort_unstable();
        costs
    }

    /// Whether a cost of the [instance](Self::instance) is this one of brute force, within its tolerance.
    pub fn agrees(instance: &Instance, cost: Total, exact: Total) -> bool {
        let exact = exact * Total::pow(10, instance.unit().decimals() as u32);
        (cost * SHARES - exact).abs() <= instance.tolerance() * SHARES
    }

    /// Tries every site for each client from this one on.
    fn cheapest_assignment(&self, open: &[usize], client: usize, served: &mut [i64]) -> Option<Total> {
        let Some(&load) = self.loads.get(client) else {
            return open.iter().zip(served).all(|(&site, served)| *served >= self.min_loads[site]).then_some(0);
        };
        let mut best = None;
        for (place, &site) in open.iter().enumerate() {
            served[place] += load;
            if let Some(cost) = self.case.serving[site][client]
                && self.capacities[site].is_none_or(|capacity| served[place] <= capacity)
                && let Some(rest) = self.cheapest_assignment(open, client + 1, served)
            {
                best = Some(best.unwrap_or(Total::MAX).min(rest + Total::from(cost)));
            }
            served[place] -= load;
        }
        best
    }

    /// Sends one unit after another along a shortest path, by Bellman and Ford. Least loads earn a huge reward.
    fn cheapest_flow(&self, open: &[usize]) -> Option<Total> {
        const REWARD: Total = 1 << 90;
        let (clients, total) = (self.loads.len(), self.loads.iter().sum::<i64>());
        let (source, sink) = (clients + open.len(), clients + open.len() + 1);
        // Each arc is followed by its reverse.
        let mut arcs: Vec<(usize, usize, i64, Total)> = Vec::new();
        let mut add = |from, to, room, cost: Total| arcs.extend([(from, to, room, cost), (to, from, 0, -cost)]);
        let mut sum = 0;
        for (client, &load) in self.loads.iter().enumerate() {
            let costs = open.iter().map(|&site| self.case.serving[site][client].map(|cost| SHARES * Total::from(cost)));
            if load == 0 {
                sum += costs.flatten().min()?;
                continue;
            }
            add(source, client, load, 0);
            for (place, cost) in costs.enumerate().filter_map(|(place, cost)| Some((place, cost?))) {
                add(client, clients + place, load, cost / Total::from(load));
            }
        }
        for (place, &site) in open.iter().enumerate() {
            let (least, most) = (self.min_loads[site], self.capacities[site].unwrap_or(total));
            add(clients + place, sink, least.min(most), -REWARD);
            add(clients + place, sink, (most - least).max(0), 0);
            sum += REWARD * Total::from(least);
        }
        for _ in 0..total {
            let mut paths: Vec<Option<(Total, usize)>> = vec![None; sink + 1];
            paths[source] = Some((0, 0));
            let mut has_changed = true;
            while std::mem::take(&mut has_changed) {
                for (arc, &(from, to, room, cost)) in arcs.iter().enumerate() {
                    if let Some((length, _)) = paths[from].filter(|_| room > 0)
                        && paths[to].is_none_or(|(known, _)| length + cost < known)
                    {
                        (paths[to], has_changed) = (Some((length + cost, arc)), true);
                    }
                }
            }
            sum += paths[sink]?.0;
            let mut at = sink;
            while at != source {
                let arc = paths[at]?.1;
                arcs[arc].2 -= 1;
                arcs[arc ^ 1].2 += 1;
                at = arcs[arc].0;
            }
        }
        (sum < REWARD / 2).then_some(sum)
    }
}

/// Costs of several kinds: per unit of load or not, with ties, negative, huge, or with forbidden links.
fn costs(random: &mut Rng, sites: usize, loads: &[i64]) -> Case {
    let kind = random.u8(..7);
    let opening = |random: &mut Rng| match kind {
        0 => random.i64(0..3),
        1 => random.i64(-30..90),
        2 => random.i64(0..1_000_000_000_000),
        3 => 0,
        _ => random.i64(20..200),
    };
    let serving = |random: &mut Rng, load: i64| match kind {
        0 => Some(random.i64(0..3)),
        1 => Some(random.i64(-50..50)),
        2 => Some(random.i64(0..1_000_000_000_000)),
        3 | 4 => Some(load * random.i64(0..20)),
        5 => (random.u8(..3) > 0).then(|| 7 * random.i64(0..20)),
        _ => Some(random.i64(0..100)),
    };
    let opening = (0..sites).map(|_| opening(random)).collect();
    let serving = (0..sites).map(|_| loads.iter().map(|&load| serving(random, load)).collect()).collect();
    Case { opening, serving, restrictions: Restrictions::default() }
}

/// Limits on districts, on today's sites, or on both.
fn groups(random: &mut Rng, sites: usize) -> Vec<GroupLimit> {
    let (kind, mut groups) = (random.u8(..3), Vec::new());
    let districts: Vec<usize> = (0..sites).map(|_| random.usize(..3)).collect();
    for district in (0..3).filter(|_| kind > 0) {
        let members = (0..sites).filter(|&site| districts[site] == district).map(Site::new);
        let group = GroupLimit::new(district.to_string(), members).at_least(random.usize(..5) / 3);
        groups.push(if random.bool() { group.at_most(random.usize(1..8) / 2) } else { group });
    }
    if kind < 2 {
        let today: Vec<Site> = (0..sites).filter(|_| random.bool()).map(Site::new).collect();
        let count = random.usize(..=today.len());
        groups.push(GroupLimit::keep(today, count));
    }
    groups
}
