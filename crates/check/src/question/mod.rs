//! Checking the certificate of a question: a plan, and proofs about networks that the checker builds itself.
//!
//! The invariant: no plan that answers the question has an objective below the bound so far. That bound begins as one
//! that needs no proof, and each proof that counts may raise it. The search's word is taken for nothing: it only says
//! which needs and which reductions a proof is about.

mod covering;
mod fitting;
mod goal;
mod header;
mod lengths;
mod numbers;
mod pieces;
mod shares;
mod subject;
mod trip_code;
mod unserved;
mod weighted_trips;
mod weights;
mod whole_covering;

use model::{Instance, Site, Total};

use self::goal::Goal;
pub(crate) use self::header::MAGIC;
use self::header::QuestionHeader;
use self::numbers::{read_flag, read_list, read_sites};
use self::pieces::PieceReader;
use self::subject::ProofSubject;
use crate::arithmetic::INFINITE;
use crate::claim::CheckedClaim;
use crate::encoding::{Decoder, Encoder};
use crate::frames::{FrameReader, NextFrame};
use crate::header::ProofHeader;
use crate::ledger::ProofLedger;
use crate::network::{Method, Network};
use crate::proof;
use crate::rejection::{Rejection, Result, require};
use crate::results::{Verified, VerifiedPlan};

/// How a certificate is checked.
#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    pub(crate) method: Method,
    pub(crate) threads: usize,
    /// Is given the checker's state at every checkpoint.
    pub(crate) save: Option<&'a dyn Fn(Vec<u8>)>,
}

/// Reads a certificate to its end. Unless `state` is empty, it goes on from there, in the middle of a proof.
pub(crate) fn verify(
    instance: &Instance,
    settings: Settings,
    mut state: &[u8],
    input: &mut Decoder,
) -> Result<Verified> {
    let mut state = (!state.is_empty()).then(|| Decoder::new(&mut state, 0));
    let network = Network::given(instance, settings.method);
    let header = match &mut state {
        Some(state) => QuestionHeader::read(&network, state)?,
        None => QuestionHeader::read(&network, input)?,
    };
    let goal = Goal::new(instance, &header).map_err(|fault| fault.at(input.offset()))?;
    let mut check = QuestionCheck { settings, bound: goal.bound_without_proof(), leaves: 0, header, goal };
    if let Some(state) = &mut state {
        (check.bound, check.leaves) = (state.bound()?, state.unsigned()? as u64);
        let subject = ProofSubject::read(&check.header.network, state)?;
        check.take_proof(&subject, Some(state), input)?;
    }
    while read_flag(input)? {
        let subject = ProofSubject::read(&check.header.network, input)?;
        check.take_proof(&subject, None, input)?;
    }
    check.take_claim(input)
}

/// A certificate as far as it has been read.
struct QuestionCheck<'a> {
    settings: Settings<'a>,
    header: QuestionHeader,
    goal: Goal,
    /// No plan has a smaller objective. It is [`INFINITE`] if there is no plan.
    bound: Total,
    leaves: u64,
}

impl QuestionCheck<'_> {
    /// Reads the pieces of a proof and the flag after them. A proof that is withdrawn may be false, and shows nothing.
    fn take_proof(&mut self, subject: &ProofSubject, state: Option<&mut Decoder>, input: &mut Decoder) -> Result<()> {
        let network = self.goal.network_of(subject).map_err(|fault| fault.at(input.offset()))?;
        let (start, mut pieces) = (input.offset(), PieceReader::new(input));
        let mut proof = Decoder::new(&mut pieces, 0);
        let mut frames = FrameReader::new(&mut proof);
        let checked = self.check_proof(subject, &network, state, &mut frames);
        // A search waits for the state at each of its checkpoints, even in a proof that it will withdraw.
        while let Ok(frame @ (NextFrame::Whole { .. } | NextFrame::Long { .. } | NextFrame::Checkpoint)) = frames.next()
        {
            if matches!(frame, NextFrame::Checkpoint) {
                self.save(subject, None);
            }
        }
        pieces.finish()?;
        if !read_flag(input)? {
            return Ok(());
        }

        let CheckedClaim { claim, leaves } = checked.map_err(|Rejection { cause, offset }| {
            Rejection::new(format!("{cause}, {offset} bytes into a proof")).at(start)
        })?;
        let shown = self.goal.bound_from_proof(subject, claim.lower_bound.unwrap_or(INFINITE));
        self.bound = self.bound.max(shown.ok_or_else(|| input.reject("a proof does not rule out what it tries"))?);
        self.leaves = self.leaves.saturating_add(leaves);
        Ok(())
    }

    /// Checks a proof about all plans of this network, from its start or from a saved state.
    fn check_proof(
        &self,
        subject: &ProofSubject,
        network: &Network,
        mut state: Option<&mut Decoder>,
        frames: &mut FrameReader,
    ) -> Result<CheckedClaim> {
        if let Some(state) = &mut state {
            require(!state.is_at_end()?, || "the proof had failed before the checkpoint".into())?;
        }
        let header = match &mut state {
            Some(state) => ProofHeader::read(network, state)?,
            None => ProofHeader::read(network, frames.input)?,
        };
        require(!header.is_first_version, || "a proof has version 1".into())?;
        require(header.top == 1, || "a proof ranks plans".into())?;
        let is_about_all = header.network.restrictions == network.restrictions;
        require(is_about_all, || "a proof is about only some of the plans".into())?;
        let on_checkpoint = |ledger: Option<&ProofLedger>| self.save(subject, Some(&header).zip(ledger));
        proof::check(&header, proof::first_ledger(&header, state)?, self.settings.threads, frames, &on_checkpoint)
    }

    /// Hands out the state at a checkpoint. It ends with that of the present proof, unless that has failed.
    fn save(&self, subject: &ProofSubject, proof: Option<(&ProofHeader, &ProofLedger)>) {
        let Some(save) = self.settings.save else { return };
        let mut state = Encoder::default();
        self.header.write(&mut state);
        state.bound(self.bound);
        state.unsigned(self.leaves.into());
        subject.write(&mut state);
        if let Some((header, ledger)) = proof {
            proof::write_state(header, ledger, &mut state);
        }
        save(state.bytes);
    }

    /// Reads the claim, which ends the certificate, and scores its plan.
    fn take_claim(self, input: &mut Decoder) -> Result<Verified> {
        let Self { header: QuestionHeader { statement, network, .. }, goal, bound, leaves, .. } = self;
        let open = if read_flag(input)? { Some(read_sites(&network, input)?) } else { None };
        let flows = if open.is_some() { goal.read_flows(input)? } else { None };
        let claimed = read_list(1, input, Decoder::signed)?.pop();
        input.require(claimed.unwrap_or(INFINITE) <= bound, || {
            "the proofs do not reach the bound that is claimed".into()
        })?;
        let lower_bound =
            claimed.map(|bound| goal.amount(bound)).transpose().map_err(|fault| fault.at(input.offset()))?;
        input.end()?;

        let (mut ranked, mut is_optimal) = (Vec::new(), false);
        if let Some(open) = open {
            let score = goal.score(&open, flows).map_err(|fault| fault.at(input.offset()))?;
            is_optimal = Some(score) == claimed;
            ranked
                .push(VerifiedPlan { open: open.into_iter().map(Site::new).collect(), objective: goal.amount(score)? });
        }
        Ok(Verified {
            question: statement,
            restrictions: network.restrictions,
            open: ranked.first().map(|plan| plan.open.clone()),
            objective: ranked.first().map(|plan| plan.objective),
            lower_bound,
            is_optimal,
            tolerance: goal.tolerance(),
            leaves,
            top: 1,
            ranked,
            proved_ranks: 0,
        })
    }
}
