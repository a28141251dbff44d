//! Forging a certificate for the least cost, with the checker as the only guide.

use std::cell::RefCell;

use check::Checker;
use fastrand::Rng;
use model::Instance;
use testing::{Case, SHARES};

use super::cases::{all_plans, all_sets};
use super::draft::Draft;
use super::moves::{Mover, OPTIONAL_MOVES};
use super::ruled::Ruled;
use super::ruled_moves::{OPTIONAL_RULED_MOVES, RuledMover};
use crate::writing::{Proof, record};

/// Every plan costs more.
const WEAK_BOUND: i128 = -(1 << 60);

pub struct Forger {
    pub seed: u64,
    pub version: u128,
    pub top: usize,
    /// How many parts and regions the proof lies within.
    pub nesting: usize,
    pub is_plain: bool,
    pub case: Case,
    pub instance: Instance,
    /// For version 3.
    pub ruled: Option<Ruled>,
}

impl Forger {
    /// Makes so many runs of moves. A run may spoil the proof on its way, but is kept only if the truth still follows.
    pub fn forge(&self, runs: usize, random: &mut Rng) -> Draft {
        let plans = self.plans();
        let (truth, falsehoods, weak) =
            (self.true_claim(&plans), self.false_claims(&plans), self.claim(&[], Some(WEAK_BOUND), 0));
        let (optimum, subproof) = (plans.first().map_or(0, |plan| plan.0), |case: Case, random: &mut Rng| {
            self.subproof(case.instance(), case, random)
        });
        let without_rules = &|random: &mut Rng| {
            let mut case = self.case.clone();
            case.restrictions.groups.clear();
            self.subproof(self.instance.without_rules(), case, random).0
        };
        // With few kinds of move at a time, each rare sequence of them becomes likely in some forgery (swarm testing).
        let optional = if self.ruled.is_some() { OPTIONAL_RULED_MOVES } else { OPTIONAL_MOVES };
        let left_out: Vec<char> = optional.chars().filter(|_| random.bool()).collect();
        let (case, left_out, subproof) = (&self.case, &left_out[..], &subproof);
        let mut kept = Draft::new(&self.case, self.version);
        // A solver's proof begins with a lemma too.
        if self.version > 1 && random.bool() {
            kept.records.push(record("AL"));
        }
        for _ in 0..runs {
            let mut draft = kept.clone();
            for _ in 0..random.usize(1..12) {
                let moved = match &self.ruled {
                    Some(ruled) => RuledMover { ruled, left_out, without_rules, random, draft: draft.clone() }.moved(),
                    None => Mover { case, optimum, left_out, subproof, random, draft: draft.clone() }.moved(),
                };
                if !self.accepts(&moved, &weak) {
                    continue;
                }
                draft = moved;
                if let Some(falsehood) = random.choice(&falsehoods) {
                    let ended =
                        if self.version > 1 && random.bool() { draft.clone().narrowed() } else { draft.clone() };
                    assert!(!self.accepts(&ended, falsehood), "{}", self.exhibit(&ended, falsehood));
                }
            }
            if self.accepts(&draft, &truth) {
                kept = draft;
            }
        }
        kept
    }

    /// The records and the claim of a proof within this one, and the plan that it seems to prove the best.
    fn subproof(&self, instance: Instance, case: Case, random: &mut Rng) -> (Proof, Option<Vec<usize>>) {
        let plans = all_plans(&case);
        let (version, nesting) = (self.version.min(2), self.nesting + 1);
        let inner = Self { version, top: 1, nesting, instance, case, ruled: None, ..*self };
        let runs = usize::from(self.nesting < 2 && random.u8(..4) == 0);
        let draft = if runs > 0 { inner.forge(runs, random) } else { Draft::new(&inner.case, version) };
        // Now and then it names a plan that is not the best, and the forger goes on as if it were, or not.
        let named = if random.u8(..6) == 0 { random.usize(..plans.len().max(1)) } else { 0 };
        let claim = inner.claim(&plans[named..plans.len().min(named + 1)], plans.first().map(|plan| plan.0), 0);
        let records = draft.finished().iter().chain([&claim]).flat_map(|record| &record.0).copied().collect();
        (Proof(records), plans.get(named).filter(|_| named == 0 || random.bool()).map(|plan| plan.1.clone()))
    }

    fn plans(&self) -> Vec<(i128, Vec<usize>)> {
        self.ruled.as_ref().map_or_else(|| all_plans(&self.case), |ruled| ruled.plans.clone())
    }

    fn claim(&self, plans: &[(i128, Vec<usize>)], bound: Option<i128>, ranks: usize) -> Proof {
        let (cost, open) = plans.first().cloned().unwrap_or_default();
        let flows = |open: &[usize]| self.ruled.as_ref().map_or(Vec::new(), |ruled| ruled.written_flows(open).0);
        let claim = record("C")
            .set(&open)
            .bytes(&flows(&open))
            .signed(cost)
            .count(bound.iter().len())
            .signed(bound.unwrap_or(0));
        if self.top == 1 {
            return claim;
        }
        let further = plans.get(1..).unwrap_or_default();
        further.iter().fold(claim.count(ranks).count(further.len()), |claim, (cost, open)| {
            match self.instance.capacities() {
                Some(_) => claim.set(open).bytes(&flows(open)).signed(*cost),
                None => claim.set(open),
            }
        })
    }

    fn true_claim(&self, plans: &[(i128, Vec<usize>)]) -> Proof {
        self.claim(&plans[..plans.len().min(self.top)], plans.first().map(|plan| plan.0), self.top)
    }

    /// A checker that takes any false claim takes one of these: a bound just too high, or a rank left out.
    fn false_claims(&self, plans: &[(i128, Vec<usize>)]) -> Vec<Proof> {
        let Some(&(optimum, _)) = plans.first() else { return Vec::new() };
        let mut claims = vec![self.claim(&[], Some(optimum + 1), 0)];
        for left_out in (0..plans.len().min(self.top)).filter(|_| self.top > 1) {
            let mut listed = plans.to_vec();
            let (cost, _) = listed.remove(left_out);
            let ranks = listed.partition_point(|plan| plan.0 <= cost) + 1;
            if ranks <= self.top {
                claims.push(self.claim(&listed[..listed.len().min(ranks)], Some(WEAK_BOUND), ranks));
            }
        }
        claims
    }

    fn certificate(&self, records: &[Proof]) -> Proof {
        match self.version {
            1 => records.iter().fold(Proof::restricted(&self.instance, 1), |proof, record| proof.bytes(&record.0)),
            _ => records.iter().cloned().fold(Proof::suiting(&self.instance, self.top), Proof::frame),
        }
    }

    fn records(&self, draft: &Draft, claim: &Proof) -> Vec<Proof> {
        let mut records = match &self.ruled {
            Some(ruled) => draft.clone().finished_by(|proof, node| ruled.enumerated(proof, node)),
            None => draft.clone().finished(),
        };
        records.push(claim.clone());
        records
    }

    fn checker(&self) -> Checker<'_> {
        Checker::new(&self.instance).plain(self.is_plain)
    }

    fn accepts(&self, draft: &Draft, claim: &Proof) -> bool {
        self.checker().check(&self.certificate(&self.records(draft, claim)).0[..]).is_ok()
    }

    fn exhibit(&self, draft: &Draft, claim: &Proof) -> String {
        let records: Vec<String> =
            self.records(draft, claim).iter().map(|record| record.0.escape_ascii().to_string()).collect();
        let case = self.ruled.as_ref().map_or_else(|| format!("{:?}", self.case), |ruled| format!("{:?}", ruled.rules));
        format!("seed {} is judged wrongly, on {case}:\n{}", self.seed, records.join("\n"))
    }

    /// Checks a draft plainly, on threads, and from a saved state. Each way must take the truth and no falsehood.
    pub fn assert_all_ways_agree(&self, draft: &Draft, random: &mut Rng) {
        let plans = self.plans();
        let no_plan = (!plans.is_empty()).then(|| self.claim(&[], None, 0));
        let falsehoods = self.false_claims(&plans).into_iter().chain(no_plan).map(|claim| (claim, false));
        for (claim, is_true) in falsehoods.chain([(self.true_claim(&plans), true)]) {
            let records = self.records(draft, &claim);
            let whole = &self.certificate(&records).0[..];
            let mut results = vec![self.checker().plain(true).check(whole).is_ok()];
            if self.version > 1 {
                results.push(self.accepts_in_two_runs(records.split_at(random.usize(..records.len()))));
            }
            // The tables may round a bound down, so the fast method need not take all that the plain one does.
            if !is_true && self.seed.is_multiple_of(16) {
                results.push(self.checker().threads(3).check(whole).is_ok());
            }
            assert!(results.iter().all(|&result| result == is_true), "{results:?}: {}", self.exhibit(draft, &claim));
        }
    }

    /// Claims random flows at about their cost. The checker must take just the plans, within less than 1 of it.
    pub fn assert_flows_are_judged(&self, random: &mut Rng) {
        let Some(ruled) = self.ruled.as_ref().filter(|ruled| ruled.rules.sourcing.is_some()) else { return };
        let sites = Vec::from_iter(0..self.case.opening.len());
        for open in all_sets(sites.len()).skip(1) {
            let used = if random.u8(..4) == 0 { &sites } else { &open };
            let flows =
                ruled.rules.loads.iter().map(|&load| random.choice(ruled.ways_to_ship(load, used)).unwrap()).collect();
            let cost = ruled.cost_of_flows(&open, &flows);
            for stated in (-1..=2).map(|change| cost.unwrap_or(0).div_euclid(SHARES) + change) {
                let claim = record("C")
                    .set(&open)
                    .flows(ruled.rules.sourcing, &flows)
                    .signed(stated)
                    .count(1)
                    .signed(WEAK_BOUND);
                let certificate = self.certificate(&self.records(&Draft::new(&self.case, 3), &claim));
                let verdict = self.checker().verify(&certificate.0[..]).map(drop).map_err(|fault| fault.to_string());
                let is_right = match cost {
                    Some(cost) => verdict.is_ok() == ((cost - stated * SHARES).abs() < SHARES),
                    None => verdict.as_ref().is_err_and(|fault| fault.contains("not feasible")),
                };
                assert!(is_right, "seed {}: {open:?} with {flows:?} at {stated} gives {verdict:?}", self.seed);
            }
        }
    }

    fn accepts_in_two_runs(&self, (before, after): (&[Proof], &[Proof])) -> bool {
        let state = RefCell::new(Vec::new());
        let (save, stopped) = (|saved| *state.borrow_mut() = saved, self.certificate(before).frame(record("")));
        assert!(self.checker().plain(true).with_state(&[], &save).check(&stopped.0[..]).is_err());
        let rest = after.iter().cloned().fold(record(""), Proof::frame);
        self.checker().plain(true).with_state(&state.take(), &|_| ()).check(&rest.0[..]).is_ok()
    }
}
