//! The duals from which repricing sets out: its *anchor*, which bundle methods call the stability centre.
//!
//! Steps on the known choices alone overshoot, and the next searches then find choices that make the new duals worse
//! than the old. Going on from there would let the duals wander. So the steps go back to the old duals, with the new
//! choices.

use bound::engine::Stop;
use model::{Client, Cost, Instance, Total};

use super::links::RegionLinks;
use super::master::MasterProblem;
use super::pool::ChoicePool;
use crate::decomposition::Decomposition;

/// Per client: its dual at the anchor.
pub(super) struct Anchor(Vec<Cost>);

impl Anchor {
    pub(super) fn at(state: &Decomposition) -> Self {
        Self(state.duals.clone())
    }

    /// The master problem at the anchor. That moves to the present duals first, unless the known choices have a bargain
    /// at both, and a smaller one at the anchor. `None` if stopped.
    pub(super) fn master<'a>(
        &mut self,
        instance: &'a Instance,
        links: &RegionLinks,
        state: &'a Decomposition,
        pool: &'a ChoicePool,
        cutoff: Total,
        stop: Stop,
    ) -> Option<MasterProblem<'a>> {
        let bargain =
            |master: &mut MasterProblem| Some(cutoff - master.cheapest_mix()?.cost).filter(|&saves| saves > 0);
        let mut present = MasterProblem::new(instance, links, state, &state.duals, pool, stop)?;
        if self.0 != state.duals
            && let Some(saves_now) = bargain(&mut present)
        {
            let mut anchored = MasterProblem::new(instance, links, state, &self.0, pool, stop)?;
            if bargain(&mut anchored).is_some_and(|saves| saves < saves_now) {
                anchored.work += present.work;
                return Some(anchored);
            }
            present.work += anchored.work;
        }
        self.0.clone_from(&state.duals);
        Some(present)
    }

    /// All duals, where some clients have these and the rest have the anchor's.
    pub(super) fn with(&self, moved: &[(Client, Cost)]) -> Vec<Cost> {
        let mut duals = self.0.clone();
        for &(client, dual) in moved {
            duals[client.index()] = dual;
        }
        duals
    }
}
