//! Forging the certificate of a question with rules: random needs and tries, each with the strongest proof that fits.

use check::Checker;
use fastrand::Rng;
use model::{Builder, Capacities, Instance, Site, Sourcing};
use testing::{Case, CaseWithRules, SHARES};

use super::cases::{all_sets, small_case, some_of};
use super::draft::Draft;
use super::questions::{Objective, resumed};
use super::ruled::{Ruled, as_sites, rounded_up, with_rules};
use crate::writing::{Proof, record, trip_code};

/// A question in whole numbers. The case's serving costs are trips.
#[derive(Debug)]
struct RuledStudy {
    rules: CaseWithRules,
    demands: Vec<i64>,
    objective: Objective,
    /// The limit on trips, or the cost of the unserved.
    limit: i64,
    /// The share of the demand that `Sites` must serve within the limit.
    tenths: i64,
}

/// Forges one certificate, and returns how many of its proofs were accepted, and whether they prove the optimum.
pub fn forge(seed: u64) -> (usize, bool) {
    let random = &mut Rng::with_seed(seed);
    let study = RuledStudy::random(seed, random);
    let (instance, priced) = (study.instance(), study.priced().instance());
    let checker = || Checker::new(&instance).plain(seed / 12 % 2 == 1);
    let (ruled, decimals) = (Ruled::new(&priced), priced.unit().decimals());
    let scores: Vec<_> = all_sets(instance.site_count()).map(|open| (study.score(&open, decimals), open)).collect();
    let optimum = scores.iter().filter_map(|plan| plan.0).min();
    let code = |score| if study.objective == Objective::Center { trip_code(score) } else { score };
    let (weak, mut proofs) = (Some(code(-10i128.pow(17))), Vec::new());
    let start =
        |proofs: &[Proof]| proofs.iter().fold(study.header(&instance, decimals), |all, proof| all.bytes(&proof.0));

    for _ in 0..4 {
        let accepts =
            |proof: &Proof| checker().verify(&start(std::slice::from_ref(proof)).answer(None, weak).0[..]).is_ok();
        proofs.extend(study.proofs(random).into_iter().find(accepts));
    }
    for bound in optimum.into_iter().flat_map(|optimum| [None, Some(code(optimum) + 1), Some(code(optimum + 1))]) {
        let forged = start(&proofs).answer(None, bound);
        assert!(checker().verify(&forged.0[..]).is_err(), "seed {seed} proves {bound:?}: {study:?}");
        assert!(resumed(checker, &forged, random).is_none(), "seed {seed} proves {bound:?} when resumed: {study:?}");
    }
    for (score, open) in &scores {
        // With capacities, only sites that have flows can be claimed.
        let with_last = [&open[..], &[instance.site_count()]].concat();
        let mut claim = start(&[]).signed(0).signed(1).signed_list(open);
        if study.rules.sourcing.is_some() {
            let Some((cost, _)) = ruled.plans.iter().find(|plan| plan.1 == with_last) else { continue };
            claim = claim.bytes(&ruled.written_flows(&with_last).0).signed(*cost);
        }
        let verified = checker().verify(&claim.signed(1).signed(weak.unwrap()).0[..]).ok();
        let unit = model::Unit::new(if study.objective == Objective::Sites { 0 } else { decimals });
        let objective = verified.map(|verified| verified.objective.unwrap().to_string());
        assert_eq!(objective, score.map(|score| unit.amount(score).to_string()), "seed {seed}, {open:?}: {study:?}");
    }
    let stated = start(&proofs).answer(None, optimum.map(code));
    let verified = checker().verify(&stated.0[..]).ok();
    assert_eq!(resumed(checker, &stated, random), verified, "seed {seed}: {study:?}");
    (proofs.len(), verified.is_some())
}

impl RuledStudy {
    fn random(seed: u64, random: &mut Rng) -> Self {
        let objective = [Objective::Cost, Objective::Cover, Objective::Sites, Objective::Center][seed as usize % 4];
        let sourcing = [None, Some(Sourcing::Split), Some(Sourcing::Single)][seed as usize / 4 % 3];
        let mut case = small_case(random).0;
        while case.opening.len() > 3 {
            case = small_case(random).0;
        }
        let rules = with_rules(case, sourcing.filter(|_| objective != Objective::Center), random);
        let mut demands: Vec<i64> = rules.loads.iter().map(|_| random.i64(0..4)).collect();
        demands[0] += 1;
        let mut study = Self { rules, demands, objective, limit: 0, tenths: random.i64(3..=14).min(10) };
        study.limit = study.some_trip(random).max(0);
        study
    }

    fn some_trip(&self, random: &mut Rng) -> i64 {
        let trips: Vec<i64> = self.rules.case.serving.iter().flatten().flatten().copied().collect();
        random.choice(trips).unwrap_or(0) + [0, 0, 0, 1][random.usize(..4)]
    }

    fn instance(&self) -> Instance {
        let CaseWithRules { case, sourcing, capacities, min_loads, loads } = &self.rules;
        let decimals = |values: &[i64]| values.iter().map(|&value| value.into()).collect();
        let costs = case.serving.iter().flatten().map(|cost| cost.map(Into::into)).collect();
        let builder = Builder::by_site(decimals(&case.opening), loads.len(), costs).costs_per_unit();
        let instance = builder.demands(decimals(&self.demands)).build().unwrap();
        let instance = instance.restricted(case.restrictions.clone()).unwrap();
        let Some(sourcing) = *sourcing else { return instance };
        let capacities = Capacities::new(sourcing, capacities.iter().map(|it| it.map(Into::into)).collect());
        instance.with_capacities(capacities.loads(decimals(loads)).min_loads(decimals(min_loads))).unwrap()
    }

    fn header(&self, instance: &Instance, decimals: i32) -> Proof {
        let numbers = self.objective.numbers(self.limit, self.tenths);
        Proof::question_with_rules(instance, self.objective as i128, numbers, decimals as usize)
    }

    /// The near needs of the clients with demand.
    fn all_needs(&self) -> Vec<usize> {
        (0..self.demands.len()).filter(|&client| self.demands[client] > 0).map(|client| 2 * client).collect()
    }

    /// The case whose plans are the question's, where there are capacities or a cost for the unserved.
    fn priced(&self) -> CaseWithRules {
        if self.objective != Objective::Cost {
            return self.covering(&self.all_needs(), self.limit, true);
        }
        let mut priced = self.rules.clone();
        let keeps_all = priced.sourcing.is_some() && priced.min_loads.iter().any(|&least| least > 0);
        for row in &mut priced.case.serving {
            for (trip, demand) in row.iter_mut().zip(&self.demands) {
                *trip = trip.map(|trip| trip * demand).filter(|&cost| keeps_all || cost <= self.limit * demand);
            }
        }
        with_last_site(priced, self.demands.iter().map(|demand| Some(self.limit * demand)).collect())
    }

    /// The covering of these needs by trips up to `longest`, whose cost is the weight that it misses or else its count.
    fn covering(&self, needs: &[usize], longest: i64, may_miss: bool) -> CaseWithRules {
        let Case { opening, serving, restrictions } = &self.rules.case;
        let link = |site: usize, need: usize| {
            let trip = serving[site][need / 2].filter(|_| !restrictions.closed.contains(&Site::new(site)))?;
            (need % 2 == 1 || trip <= longest).then_some(0)
        };
        let serving = (0..opening.len()).map(|site| needs.iter().map(|&need| link(site, need)).collect()).collect();
        let mut case =
            Case { opening: vec![(!may_miss).into(); opening.len()], serving, restrictions: restrictions.clone() };
        case.restrictions.min_sites = case.restrictions.min_sites.max(Some(1));
        let loads = needs.iter().map(|need| self.rules.loads[need / 2]).collect();
        let covering = CaseWithRules { case, loads, ..self.rules.clone() };
        let weight = |need: usize| if self.objective == Objective::Center { 1 } else { self.demands[need / 2] };
        let misses = needs.iter().map(|&need| (need % 2 == 0).then(|| weight(need))).collect();
        if may_miss { with_last_site(covering, misses) } else { covering }
    }

    /// Ten times the demand that `Sites` may leave unserved.
    fn spare_tenths(&self) -> i128 {
        (self.demands.iter().sum::<i64>() * (10 - self.tenths)).into()
    }

    /// The objective of these sites if they answer the question. A cost or a weight is rounded up to so many decimals.
    fn score(&self, open: &[usize], decimals: i32) -> Option<i128> {
        let case = &self.rules.case;
        if self.objective != Objective::Cost && self.rules.sourcing.is_none() {
            case.cost(&as_sites(open))?;
        }
        if self.objective == Objective::Center {
            let trip = |need: usize| open.iter().filter_map(|&site| case.serving[site][need / 2]).min();
            return self.all_needs().into_iter().filter_map(trip).max().map(Into::into);
        }
        let cost = self.priced().cost(&as_sites(&[open, &[case.opening.len()]].concat()))?;
        match self.objective {
            Objective::Sites => (10 * cost <= SHARES * self.spare_tenths()).then_some(open.len() as i128),
            _ => Some(rounded_up(cost * 10i128.pow(decimals as u32))),
        }
    }

    /// One random proof in several forms, from the strongest claim to the true one.
    fn proofs(&self, random: &mut Rng) -> Vec<Proof> {
        let (start, mut rules) = self.subject(random);
        let (site, restrictions) = (random.usize(..rules.capacities.len()), &mut rules.case.restrictions);
        match random.u8(..24) {
            0 if !restrictions.open.contains(&Site::new(site)) => drop(restrictions.closed.insert(Site::new(site))),
            1 => restrictions.groups.iter_mut().for_each(|group| group.min_sites += 1),
            2 => restrictions.groups.push(model::GroupLimit::new("more", [Site::new(site)]).at_most(0)),
            3 if rules.sourcing == Some(Sourcing::Split) => rules.sourcing = Some(Sourcing::Single),
            _ => {}
        }
        let instance = rules.instance();
        let ruled = Ruled::new(&instance);
        let mut frames = Draft::new(&ruled.rules.case, 3).finished_by(|proof, node| ruled.enumerated(proof, node));
        frames.insert(random.usize(..2), record(""));
        let (optimum, counts) = (ruled.plans.first().map(|plan| plan.0), random.u8(..8) > 0);
        let with_bound = |bound: Option<i128>| {
            let claim = record("C").set(&[]).signed(0).count(bound.iter().len()).signed(bound.unwrap_or(0));
            let pieces = frames.iter().chain([&claim]).map(|frame| record("").frame(frame.clone()));
            pieces.fold(start.clone().piece(Proof::suiting(&instance, 1)), Proof::piece).signed(0).signed(counts.into())
        };
        [None, optimum.map(|optimum| optimum + 1), optimum].map(with_bound).into()
    }

    /// The start of a proof, and the case that it would be about. Now and then a need is left out.
    fn subject(&self, random: &mut Rng) -> (Proof, CaseWithRules) {
        let start = |tried, needs: &[usize]| record("").signed(1).signed(tried).signed_list(needs).signed(0);
        let mut needs = self.all_needs();
        if needs.len() > 1 && random.u8(..4) == 0 {
            needs.remove(random.usize(..needs.len()));
        }
        let links =
            some_of(&Vec::from_iter(0..self.demands.len()), if self.rules.sourcing.is_some() { 12 } else { 2 }, random);
        needs.extend(links.iter().map(|client| 2 * client + 1));
        let is_split = self.rules.sourcing == Some(Sourcing::Split);
        let may_miss =
            self.spare_tenths() >= if is_split && self.priced().instance().unit().decimals() > 0 { 1 } else { 10 };
        match self.objective {
            Objective::Cost => (start(0, &[]), self.priced()),
            Objective::Cover => (start(0, &needs), self.covering(&needs, self.limit, true)),
            Objective::Sites if !may_miss => (start(0, &needs), self.covering(&needs, self.limit, false)),
            Objective::Sites => {
                let (count, mut covering) =
                    (random.usize(..=self.rules.capacities.len()), self.covering(&needs, self.limit, true));
                covering.case.restrictions.max_sites = Some(count + 1);
                (start(count as i128, &needs), covering)
            }
            Objective::Center => {
                let trip = self.some_trip(random);
                (start(trip_code(trip.into()), &needs), self.covering(&needs, trip - 1, true))
            }
        }
    }
}

/// The same case with a last site that is forced open, has no limits, and serves each client at the cost given.
fn with_last_site(mut rules: CaseWithRules, costs: Vec<Option<i64>>) -> CaseWithRules {
    let (sites, case) = (rules.capacities.len(), &mut rules.case);
    case.opening.push(0);
    case.serving.push(costs);
    case.restrictions.open.insert(Site::new(sites));
    case.restrictions.min_sites = case.restrictions.min_sites.map(|least| least + 1);
    case.restrictions.max_sites = case.restrictions.max_sites.map(|most| most.min(sites) + 1);
    rules.capacities.push(None);
    rules.min_loads.push(0);
    rules
}
