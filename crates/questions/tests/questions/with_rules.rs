//! Small random questions with capacities, least loads and groups, and brute force over them.
//!
//! Each question is restated here as a least cost, which `tupik-testing` finds over all assignments or by its own flow.

use bnb::Status;
use fastrand::Rng;
use model::{Amount, Builder, Capacities, Decimal, Instance, Site, Sourcing};
use questions::{Answer, Objective, Question, Service};
use testing::{CaseWithRules, SHARES};

/// A question on a case whose serving costs are per unit of demand.
#[derive(Clone, Debug)]
pub struct RuledStudy {
    pub rules: CaseWithRules,
    pub demands: Vec<i64>,
    pub question: Question,
}

/// Whether two objectives are the same, but for the rounding of shares.
pub fn is_same(one: Option<f64>, other: Option<f64>) -> bool {
    one.zip(other).map_or(one == other, |(one, other)| (one - other).abs() < 1e-6)
}

pub fn value(amount: Option<Amount>) -> Option<f64> {
    amount.map(Amount::to_f64)
}

fn whole(number: Option<Decimal>) -> Option<i64> {
    number.map(|number| number.to_f64() as i64)
}

impl RuledStudy {
    /// The question goes round with the seed, and so do the kinds of rule, at another period.
    pub fn random(seed: u64, most_sites: usize, most_clients: usize) -> Self {
        let (mut random, mut rules) = (Rng::with_seed(seed), CaseWithRules::random(seed, most_sites, most_clients));
        for cost in &mut rules.case.opening {
            *cost %= 200;
        }
        for trip in rules.case.serving.iter_mut().flatten().flatten() {
            *trip = trip.abs() % 20;
        }
        let mut demands = rules.loads.clone();
        if random.bool() || demands.iter().all(|&demand| demand == 0) {
            demands = demands.iter().map(|_| random.i64(0..6)).collect();
            demands[0] += 1;
        }
        let limit = random.i64(4..20);
        let question = match seed % 6 {
            0 => Question::default(),
            1 => Question::default().unserved_cost(limit),
            2 => Question::cover(limit),
            3 => Question::sites(limit + 4),
            5 if rules.sourcing.is_none() => Question::center(),
            _ => Question::sites(limit).share(Decimal::new(random.i128(3..=9), -1)),
        };
        if matches!(question.objective, Objective::Cover | Objective::Center) {
            rules.case.restrictions.max_sites.get_or_insert(random.usize(1..=4));
        }
        Self { rules, demands, question }
    }

    pub fn instance(&self) -> Instance {
        let (rules, decimals) = (&self.rules, |values: &[i64]| values.iter().map(|&value| value.into()).collect());
        let trips = rules.case.serving.iter().flatten().map(|trip| trip.map(Decimal::from)).collect();
        let builder = Builder::by_site(decimals(&rules.case.opening), self.demands.len(), trips).costs_per_unit();
        let instance = builder.demands(decimals(&self.demands)).build().unwrap();
        let instance = instance.restricted(rules.case.restrictions.clone()).unwrap();
        let Some(sourcing) = rules.sourcing else { return instance };
        let mut capacities = Capacities::new(sourcing, rules.capacities.iter().map(|it| it.map(Into::into)).collect());
        if rules.loads != self.demands {
            capacities = capacities.loads(decimals(&rules.loads));
        }
        instance.with_capacities(capacities.min_loads(decimals(&rules.min_loads))).unwrap()
    }

    fn allows(&self, open: &[Site]) -> bool {
        let mut free = self.rules.case.clone();
        free.serving = vec![Vec::new(); free.opening.len()];
        free.cost(open).is_some() && (!open.is_empty() || self.question.unserved_cost.is_some())
    }

    /// The least cost of these sites, whatever the restrictions, where `cost` gives a link's from its client and trip,
    /// and `unserved` what a client costs without a site.
    fn least_cost(
        &self,
        open: &[Site],
        cost: impl Fn(usize, i64) -> Option<i64>,
        unserved: impl Fn(usize) -> Option<i64>,
    ) -> Option<f64> {
        let mut rules = self.rules.clone();
        for row in &mut rules.case.serving {
            *row = row.iter().enumerate().map(|(client, trip)| cost(client, (*trip)?)).collect();
        }
        rules.case.serving.push((0..self.demands.len()).map(unserved).collect());
        rules.case.opening = vec![0; rules.case.serving.len()];
        rules.case.restrictions = Default::default();
        rules.capacities.push(None);
        rules.min_loads.push(0);
        let open = Vec::from_iter(open.iter().copied().chain([Site::new(self.rules.capacities.len())]));
        rules.cost(&open).map(|cost| cost as f64 / SHARES as f64)
    }

    /// The least demand that these sites leave unserved within the limit.
    fn uncovered(&self, open: &[Site]) -> Option<f64> {
        let (within, demands) = (whole(self.question.within).unwrap(), &self.demands);
        if self.rules.sourcing.is_none() {
            return self.least_cost(open, |client, trip| Some(demands[client] * i64::from(trip > within)), |_| None);
        }
        let near = |client: usize, trip| (demands[client] > 0 && trip <= within).then_some(0);
        self.least_cost(open, near, |client| Some(demands[client]))
    }

    /// The objective of these sites, whatever the restrictions on which may open.
    pub fn objective(&self, open: &[Site]) -> Option<f64> {
        let demands = &self.demands;
        match self.question.objective {
            Objective::Cost => {
                let unserved = |client: usize| whole(self.question.unserved_cost).map(|price| price * demands[client]);
                let opening: i64 = open.iter().map(|site| self.rules.case.opening[site.index()]).sum();
                Some(opening as f64 + self.least_cost(open, |client, trip| Some(trip * demands[client]), unserved)?)
            }
            Objective::Cover => self.uncovered(open),
            Objective::Sites => self.uncovered(open).map(|_| open.len() as f64),
            _ => {
                let nearest = |client: usize| {
                    let trip = open.iter().filter_map(|site| self.rules.case.serving[site.index()][client]).min()?;
                    Some(if demands[client] > 0 { trip } else { 0 })
                };
                (0..demands.len())
                    .map(nearest)
                    .try_fold(0, |longest, trip| Some(trip?.max(longest)))
                    .map(|it| it as f64)
            }
        }
    }

    /// The objective of these sites, if they answer the question.
    pub fn score(&self, open: &[Site]) -> Option<f64> {
        let spare = (1.0 - self.question.share.map_or(1.0, Decimal::to_f64)) * self.demands.iter().sum::<i64>() as f64;
        let covers_enough =
            || self.question.objective != Objective::Sites || self.uncovered(open) <= Some(spare + 1e-9);
        (self.allows(open) && covers_enough()).then(|| self.objective(open))?
    }

    /// Every plan with its score, best first.
    pub fn plans(&self) -> Vec<(f64, Vec<Site>)> {
        let sites = self.rules.capacities.len();
        let sets = (0..1u32 << sites).map(|bits| (0..sites).filter(|i| bits >> i & 1 == 1).map(Site::new).collect());
        let mut plans = Vec::from_iter(sets.filter_map(|open: Vec<Site>| Some((self.score(&open)?, open))));
        plans.sort_by(|a, b| a.0.total_cmp(&b.0));
        plans
    }

    pub fn optimum(&self) -> Option<f64> {
        self.plans().first().map(|plan| plan.0)
    }

    /// Asserts that an answer's plan keeps the rules and has its objective, and that its bound and its status are true.
    pub fn assert_true(&self, answer: &Answer, optimum: Option<f64>, seed: u64) {
        let (objective, bound) = (value(answer.objective), value(answer.lower_bound));
        if let Some(plan) = &answer.plan {
            assert!(self.score(&plan.open).is_some_and(|best| Some(best - 1e-6) <= objective), "seed {seed}");
            assert!(is_same(objective, Some(self.checked_objective(plan, seed))), "seed {seed}");
        }
        assert_eq!(answer.status == Status::Infeasible, bound.is_none(), "seed {seed}");
        assert_eq!(answer.status == Status::Infeasible, answer.infeasible.is_some(), "seed {seed}");
        assert!(optimum.is_none_or(|optimum| bound.is_some_and(|bound| bound <= optimum + 1e-6)), "seed {seed}");
        let is_optimal = is_same(objective, optimum) && objective == bound;
        assert!(answer.status != Status::Optimal || is_optimal, "seed {seed}: {objective:?}, not {optimum:?}");
    }

    /// The objective of a plan's own flows, once its loads and its figures on trips have been asserted.
    pub fn checked_objective(&self, plan: &Service, seed: u64) -> f64 {
        let rules = &self.rules;
        let (mut loads, mut served, mut travelled, mut within) = (vec![0.0; rules.capacities.len()], 0.0, 0.0, 0.0);
        for flow in plan.assignment.flows() {
            let (site, client) = (flow.site.index(), flow.client.index());
            let (trip, demand) = (rules.case.serving[site][client].unwrap(), flow.share * self.demands[client] as f64);
            assert!(flow.share == 1.0 || rules.sourcing == Some(Sourcing::Split), "seed {seed}");
            loads[site] += flow.share * rules.loads[client] as f64;
            (served, travelled) = (served + demand, travelled + demand * trip as f64);
            within += if Some(trip) <= whole(self.question.within) { demand } else { 0.0 };
        }
        assert_eq!(plan.loads.len(), rules.sourcing.map_or(0, |_| plan.open.len()), "seed {seed}");
        for stated in &plan.loads {
            let (site, load) = (stated.site.index(), stated.load.to_f64());
            let capacity = rules.capacities[site].map(|capacity| capacity as f64);
            assert!(is_same(Some(load), Some(loads[site])) && value(stated.capacity) == capacity, "seed {seed}");
            assert!(rules.min_loads[site] as f64 <= load && capacity.is_none_or(|most| load <= most), "seed {seed}");
            assert_eq!(stated.is_full, capacity == Some(load), "seed {seed}");
        }
        let total = self.demands.iter().sum::<i64>() as f64;
        assert!((plan.unserved_demand.to_f64() - (total - served)).abs() < 1e-4, "seed {seed}");
        if let Some(trips) = plan.trips {
            assert!((trips.mean - travelled / served).abs() < 1e-3, "seed {seed}");
            assert!(trips.share_within.is_none_or(|share| (share - within / total).abs() < 1e-4), "seed {seed}");
        }
        let opening: i64 = plan.open.iter().map(|site| rules.case.opening[site.index()]).sum();
        let price = self.question.unserved_cost.map_or(0.0, Decimal::to_f64);
        match self.question.objective {
            Objective::Cost => opening as f64 + travelled + price * (total - served),
            Objective::Cover => total - within,
            Objective::Sites => {
                assert!(within + 1e-6 >= self.question.share.map_or(1.0, Decimal::to_f64) * total, "seed {seed}");
                plan.open.len() as f64
            }
            _ => plan.trips.unwrap().longest.to_f64(),
        }
    }
}
