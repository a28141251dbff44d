//! The way into the checker: its settings, and the two kinds of certificate.

use std::io::Read;

use model::{Instance, Plan, Site};

use crate::claim::CheckedClaim;
use crate::encoding::{Decoder, Encoder};
use crate::frames::FrameReader;
use crate::header::ProofHeader;
use crate::ledger::ProofLedger;
use crate::network::{Method, Network, PricedPlan};
use crate::rejection::Rejection;
use crate::results::{Proved, Statement, Verified, VerifiedPlan};
use crate::{proof, question};

/// Reads a certificate for the least cost to its end, and says what it proves about the instance.
///
/// A certificate may add restrictions to the instance's: look at [`Proved::restrictions`].
pub fn check(instance: &Instance, certificate: impl Read) -> Result<Proved, Rejection> {
    Checker::new(instance).check(certificate)
}

/// As [`check`], with settings, and for the certificate of any question.
#[must_use]
pub struct Checker<'a> {
    instance: &'a Instance,
    method: Method,
    threads: usize,
    state: &'a [u8],
    save: Option<&'a dyn Fn(Vec<u8>)>,
}

impl<'a> Checker<'a> {
    /// A checker that runs on the caller's thread alone.
    pub fn new(instance: &'a Instance) -> Self {
        Self { instance, method: Method::Fast, threads: 1, state: &[], save: None }
    }

    /// Checks so many sections at a time, or as many as the system has threads for. The result is the same.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Checks slowly and with less to trust: on one thread, with no vectors, tables or index, from single costs alone.
    pub fn plain(self, is_plain: bool) -> Self {
        Self { method: if is_plain { Method::Plain } else { Method::Fast }, ..self }
    }

    /// Gives `save` its state at each empty frame. Unless `state` is empty, it goes on from there, with the frames that
    /// follow, or with a question's next piece. It trusts that state, which must be of the same instance.
    #[doc(hidden)]
    pub fn with_state(self, state: &'a [u8], save: &'a dyn Fn(Vec<u8>)) -> Self {
        Self { state, save: Some(save), ..self }
    }

    /// Reads a certificate for the least cost to its end, and says what it proves.
    pub fn check(self, mut certificate: impl Read) -> Result<Proved, Rejection> {
        let (header, CheckedClaim { claim, leaves }) = self.check_least_cost(&mut certificate)?;
        let restrictions = header.network.restrictions;
        let instance = self.instance.restricted(restrictions.clone()).map_err(Rejection::new)?;
        let assignment = claim.assignment.as_ref().map(|sites| Vec::from_iter(sites.iter().copied().map(Site::new)));
        let as_plan = |plan: &PricedPlan| match &assignment {
            Some(assignment) => Plan::assigned(&instance, sites(plan), assignment).map_err(Rejection::new),
            None => Plan::new(&instance, sites(plan)).map_err(Rejection::new),
        };
        let plans: Vec<Plan> = claim.plans.iter().map(as_plan).collect::<Result<_, Rejection>>()?;
        let (plan, lower_bound) = (plans.first().cloned(), claim.lower_bound);
        let (top, proved_ranks, is_optimal) = (header.top, claim.ranks, claim.optimal_plan().is_some());
        Ok(Proved { restrictions, plan, lower_bound, leaves, top, plans, proved_ranks, is_optimal })
    }

    /// Reads a certificate of any kind to its end, and says which question it answers and what it proves.
    pub fn verify(self, mut certificate: impl Read) -> Result<Verified, Rejection> {
        let mut start = Vec::new();
        if self.state.is_empty() {
            let read = (&mut certificate).take(question::MAGIC.len() as u64).read_to_end(&mut start);
            read.map_err(|error| Rejection::unreadable(error, start.len() as u64))?;
        }
        let mut certificate = start.as_slice().chain(certificate);
        if start == question::MAGIC || self.state.starts_with(question::MAGIC) {
            let settings = question::Settings { method: self.method, threads: self.usable_threads(), save: self.save };
            return question::verify(self.instance, settings, self.state, &mut Decoder::new(&mut certificate, 0));
        }

        let (ProofHeader { network, top, .. }, CheckedClaim { claim, leaves }) =
            self.check_least_cost(&mut certificate)?;
        let as_ranked = |plan: &PricedPlan| VerifiedPlan { open: sites(plan), objective: network.amount(plan.cost) };
        let ranked: Vec<VerifiedPlan> = claim.plans.iter().map(as_ranked).collect();
        Ok(Verified {
            question: Statement::LEAST_COST,
            open: ranked.first().map(|plan| plan.open.clone()),
            objective: ranked.first().map(|plan| plan.objective),
            lower_bound: claim.lower_bound.map(|bound| network.amount(bound)),
            is_optimal: claim.optimal_plan().is_some(),
            tolerance: network.amount(self.instance.tolerance()).to_f64(),
            restrictions: network.restrictions,
            leaves,
            top,
            ranked,
            proved_ranks: claim.ranks,
        })
    }

    fn usable_threads(&self) -> usize {
        if self.method == Method::Plain { 1 } else { self.threads }
    }

    fn check_least_cost(&self, certificate: &mut dyn Read) -> Result<(ProofHeader, CheckedClaim), Rejection> {
        let (input, mut state) = (&mut Decoder::new(certificate, 0), self.state);
        let mut state = (!state.is_empty()).then(|| Decoder::new(&mut state, 0));
        let header = ProofHeader::read(&Network::given(self.instance, self.method), state.as_mut().unwrap_or(input))?;
        let ledger = proof::first_ledger(&header, state.as_mut())?;
        let on_checkpoint = |ledger: Option<&ProofLedger>| {
            if let Some((save, ledger)) = self.save.zip(ledger) {
                let mut state = Encoder::default();
                proof::write_state(&header, ledger, &mut state);
                save(state.bytes);
            }
        };
        let frames = &mut FrameReader::new(input);
        let checked = proof::check(&header, ledger, self.usable_threads(), frames, &on_checkpoint)?;
        Ok((header, checked))
    }
}

fn sites(plan: &PricedPlan) -> Vec<Site> {
    plan.open.iter().copied().map(Site::new).collect()
}
