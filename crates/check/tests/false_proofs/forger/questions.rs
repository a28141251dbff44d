//! Forging the certificate of a question: random needs, reductions and tries, each with the strongest proof that fits.

use std::cell::RefCell;

use check::{Checker, Verified};
use fastrand::Rng;
use model::{Builder, Instance, Site};
use testing::Case;

use super::cases::{all_plans, all_sets, small_case, small_map, some_of, with_last_site};
use super::draft::Draft;
use crate::writing::{Proof, record, trip_code};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Objective {
    Cost,
    Cover,
    Sites,
    Center,
}

impl Objective {
    /// The numbers of its header, from the limit on trips or the cost of the unserved, and the share in tenths.
    pub fn numbers(self, limit: i64, tenths: i64) -> [Option<(i64, i128)>; 3] {
        let (limit, share) = (Some((limit, 0)), Some((tenths, -1)));
        match self {
            Self::Cost => [None, None, limit],
            Self::Cover => [limit, None, None],
            Self::Sites => [limit, share, None],
            Self::Center => [None; 3],
        }
    }
}

/// A question in whole numbers. The case's serving costs are trips.
#[derive(Debug)]
struct Study {
    case: Case,
    demands: Vec<i64>,
    objective: Objective,
    /// The limit on trips, or the cost of the unserved.
    limit: i64,
    /// The share of the demand that `Sites` must bring within the limit.
    tenths: i64,
}

/// A row of a covering: its sites, and its weight unless it must be met. `None` once it is gone.
type Row = Option<(Vec<usize>, Option<i64>)>;

/// Forges one certificate, and returns how many of its proofs were accepted.
pub fn forge(seed: u64) -> usize {
    let random = &mut Rng::with_seed(seed);
    let (study, instance) = Study::random(seed, random);
    let checker = || Checker::new(&instance).plain(seed / 4 % 2 == 1);
    let scores: Vec<_> = all_sets(study.case.opening.len()).map(|open| (study.score(&open), open)).collect();
    let optimum = scores.iter().filter_map(|plan| plan.0).min();
    let code = |score| if study.objective == Objective::Center { trip_code(score) } else { score };
    let (weak, mut proofs) = (Some(code(-1_000_000)), Vec::new());
    let certificate = |proofs: &[Proof], open: Option<&[usize]>, bound| {
        proofs.iter().fold(study.header(&instance), |all, proof| all.bytes(&proof.0)).answer(open, bound)
    };

    for _ in 0..6 {
        for proof in study.proofs(random) {
            proofs.push(proof);
            if checker().verify(&certificate(&proofs, None, weak).0[..]).is_ok() {
                break;
            }
            proofs.pop();
        }
    }
    for bound in optimum.into_iter().flat_map(|optimum| [None, Some(code(optimum) + 1), Some(code(optimum + 1))]) {
        let forged = certificate(&proofs, None, bound);
        assert!(checker().verify(&forged.0[..]).is_err(), "seed {seed} proves {bound:?}: {study:?}");
        assert!(resumed(checker, &forged, random).is_none(), "seed {seed} proves {bound:?} when resumed: {study:?}");
    }
    for (score, open) in &scores {
        let honest = certificate(&proofs, Some(open), weak);
        let verified = checker().verify(&honest.0[..]).ok();
        let objective = verified.as_ref().map(|verified| verified.objective.unwrap().to_string());
        assert_eq!(objective, score.map(|score| score.to_string()), "seed {seed} with {open:?}: {study:?}");
        assert!(verified.is_none_or(|verified| !verified.is_optimal));
    }
    let stated = certificate(&proofs, None, optimum.map(code));
    assert_eq!(resumed(checker, &stated, random), checker().verify(&stated.0[..]).ok(), "seed {seed}: {study:?}");
    proofs.len()
}

/// Checks a certificate up to one of its checkpoints, if it has any, and then the rest from the saved state.
pub fn resumed<'a>(checker: impl Fn() -> Checker<'a>, certificate: &Proof, random: &mut Rng) -> Option<Verified> {
    /// Gives one byte at a time, so that the checker's place is known.
    struct Trickle<'a>(&'a RefCell<&'a [u8]>);
    impl std::io::Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            self.0.borrow_mut().read(&mut buffer[..1])
        }
    }
    let (rest, stops) = (RefCell::new(&certificate.0[..]), RefCell::new(Vec::new()));
    let save = |state| stops.borrow_mut().push((state, *rest.borrow()));
    let whole = checker().with_state(&[], &save).verify(Trickle(&rest)).ok();
    let Some((state, rest)) = random.choice(stops.take()) else { return whole };
    checker().with_state(&state, &|_| ()).verify(rest).ok()
}

impl Study {
    fn random(seed: u64, random: &mut Rng) -> (Self, Instance) {
        let is_map = seed / 8 % 4 == 3;
        let (mut case, map) = if is_map { small_map(random) } else { small_case(random) };
        let objective = [Objective::Cost, Objective::Cover, Objective::Sites, Objective::Center][seed as usize % 4];
        if objective != Objective::Cost && random.bool() {
            case.restrictions.max_sites = Some(random.usize(1..=2));
        }
        let mut demands: Vec<i64> = case.serving[0].iter().map(|_| random.i64(0..4)).collect();
        demands[0] += 1;
        let opening = case.opening.iter().map(|&cost| cost.into()).collect();
        let builder = match map.locations().zip(map.distances()) {
            Some((locations, distances)) => Builder::from_locations(opening, locations.clone(), distances),
            None => {
                let costs = case.serving.iter().flatten().map(|cost| cost.map(Into::into)).collect();
                Builder::by_site(opening, demands.len(), costs).costs_per_unit()
            }
        };
        let instance = builder.demands(demands.iter().map(|&demand| demand.into()).collect()).build().unwrap();
        let instance = instance.restricted(case.restrictions.clone()).unwrap();
        let mut study = Self { case, demands, objective, limit: 0, tenths: random.i64(3..=14).min(10) };
        study.limit = study.some_trip(random).max(0);
        (study, instance)
    }

    fn some_trip(&self, random: &mut Rng) -> i64 {
        let trips: Vec<i64> = self.case.serving.iter().flatten().flatten().copied().collect();
        random.choice(trips).unwrap_or(0) + [0, 0, 0, 1][random.usize(..4)]
    }

    fn header(&self, instance: &Instance) -> Proof {
        Proof::question(instance, self.objective as i128, self.objective.numbers(self.limit, self.tenths))
    }

    /// The demand that `Sites` may leave beyond the limit.
    fn spare(&self) -> i64 {
        self.demands.iter().sum::<i64>() * (10 - self.tenths) / 10
    }

    /// The objective of these sites, if they answer the question.
    fn score(&self, open: &[usize]) -> Option<i128> {
        let sites: Vec<Site> = open.iter().copied().map(Site::new).collect();
        if self.objective == Objective::Cost {
            return self.with_unserved().cost(&[&sites[..], &[Site::new(self.case.opening.len())]].concat());
        }
        self.case.cost(&sites)?;
        let trip = |client: usize| open.iter().filter_map(|&site| self.case.serving[site][client]).min().unwrap();
        let clients = (0..self.demands.len()).filter(|&client| self.demands[client] > 0);
        let beyond: i64 =
            clients.clone().filter(|&client| trip(client) > self.limit).map(|client| self.demands[client]).sum();
        match self.objective {
            Objective::Sites => (beyond <= self.spare()).then_some(open.len() as i128),
            Objective::Center => clients.map(trip).max().map(Into::into),
            _ => Some(beyond.into()),
        }
    }

    fn with_unserved(&self) -> Case {
        let times_demand = |trips: &Vec<Option<i64>>| {
            trips.iter().zip(&self.demands).map(|(trip, demand)| Some((*trip)? * demand)).collect()
        };
        let (serving, rules) = (self.case.serving.iter().map(times_demand).collect(), &self.case.restrictions);
        let mut case = with_last_site(
            self.case.opening.clone(),
            serving,
            times_demand(&vec![Some(self.limit); self.demands.len()]),
        );
        case.restrictions.open.extend(&rules.open);
        case.restrictions.closed.extend(&rules.closed);
        case.restrictions.min_sites = rules.min_sites.map(|count| count + 1);
        case.restrictions.max_sites = rules.max_sites.map(|count| count + 1);
        case
    }

    /// One random proof in several forms, from the strongest claim to the true one.
    fn proofs(&self, random: &mut Rng) -> Vec<Proof> {
        let (start, mut case) = match self.objective {
            Objective::Cost => (record("").signed(1).signed(0).signed(0).signed(0), self.with_unserved()),
            _ => self.covering(random),
        };
        let site = Site::new(random.usize(..case.opening.len()));
        match random.u8(..24) {
            0 if !case.restrictions.open.contains(&site) => drop(case.restrictions.closed.insert(site)),
            1 if !case.restrictions.closed.contains(&site) => drop(case.restrictions.open.insert(site)),
            2 => case.restrictions.max_sites = Some(1),
            _ => {}
        }
        let mut frames = Draft::new(&case, 2).finished();
        frames.insert(random.usize(..2), record(""));
        let (optimum, counts) = (all_plans(&case).first().map(|plan| plan.0), random.u8(..8) > 0);
        let with_bound = |bound: Option<i128>| {
            let claim = record("C").set(&[]).signed(0).count(bound.iter().len()).signed(bound.unwrap_or(0));
            let header = Proof::restricted(&case.instance(), 2).number(1);
            let pieces = frames.iter().chain([&claim]).map(|frame| record("").frame(frame.clone()));
            pieces.fold(start.clone().piece(header), Proof::piece).signed(0).signed(counts.into())
        };
        [None, optimum.map(|optimum| optimum + 1), optimum].map(with_bound).into()
    }

    /// The start of a proof, and the covering that it would be about if all its reductions held.
    fn covering(&self, random: &mut Rng) -> (Proof, Case) {
        let (sites, rules) = (self.case.opening.len(), &self.case.restrictions);
        let is_weighted =
            self.objective == Objective::Cover || (self.objective == Objective::Sites && self.spare() > 0);
        let (trip, count) = (self.some_trip(random), random.usize(..=sites));
        let (tried, longest) = match self.objective {
            Objective::Center => (trip_code(trip.into()), trip - 1),
            _ => (count as i128, self.limit),
        };

        let clients: Vec<usize> = (0..self.demands.len()).collect();
        let is_near = |&client: &usize| random.u8(..6) > if self.demands[client] > 0 { 0 } else { 4 };
        let mut needs: Vec<usize> = clients.iter().copied().filter(is_near).map(|client| 2 * client).collect();
        if random.u8(..8) == 0 {
            needs.extend(needs.last().copied());
        }
        needs.extend(some_of(&clients, 3, random).iter().map(|client| 2 * client + 1));
        let row = |&need: &usize| {
            let (client, is_near) = (need / 2, need % 2 == 0);
            let meets = |&site: &usize| self.case.serving[site][client].is_some_and(|trip| !is_near || trip <= longest);
            let sites: Vec<usize> =
                (0..sites).filter(meets).filter(|&site| !rules.closed.contains(&Site::new(site))).collect();
            let is_met = sites.iter().any(|&site| rules.open.contains(&Site::new(site)));
            (!is_met).then_some(Some((sites, (is_near && is_weighted).then_some(self.demands[client]))))
        };
        let mut rows: Vec<Row> = needs.iter().filter_map(row).collect();

        let reductions = random.usize(..4).saturating_sub(1) + random.usize(..2);
        let mut start = record("").signed(1).signed(tried).signed_list(&needs).signed(reductions as i128);
        for _ in 0..reductions {
            start =
                reduce(&mut rows, sites, random).into_iter().fold(start, |start, number| start.signed(number as i128));
        }

        let rows: Vec<_> = rows.into_iter().flatten().collect();
        let links = |site: usize| rows.iter().map(|row| row.0.contains(&site).then_some(0)).chain([None]).collect();
        let serving: Vec<Vec<_>> = (0..sites).map(links).filter(|links: &Vec<_>| links.contains(&Some(0))).collect();
        let missed = rows.iter().map(|row| row.1).chain([Some(0)]).collect();
        let mut case = with_last_site(vec![i64::from(!is_weighted); serving.len()], serving, missed);
        if is_weighted {
            let most = rules.max_sites.unwrap_or(sites).min(sites - rules.closed.len());
            let count = if self.objective == Objective::Cover { most } else { count };
            case.restrictions.max_sites = Some(count.saturating_sub(rules.open.len()).min(case.opening.len()) + 1);
        }
        (start, case)
    }
}

/// Makes a random reduction, whether it holds or not, and returns its three numbers.
fn reduce(rows: &mut [Row], sites: usize, random: &mut Rng) -> [usize; 3] {
    let [row, into] = [(); 2].map(|()| random.usize(..rows.len().max(1)));
    match random.u8(..8) {
        0 if !rows.is_empty() => {
            rows[row] = None;
            [0, row, 0]
        }
        1..4 if !rows.is_empty() => {
            let moved = rows[row].as_ref().and_then(|row| row.1);
            rows[row] = None;
            if let Some((_, Some(weight))) = &mut rows[into] {
                *weight += moved.unwrap_or(0);
            }
            [1, row, into]
        }
        _ => {
            let [site, by] = [(); 2].map(|()| random.usize(..sites));
            rows.iter_mut().flatten().for_each(|row| row.0.retain(|&other| other != site));
            [2, site, by]
        }
    }
}
