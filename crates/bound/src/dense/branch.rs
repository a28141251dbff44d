//! The choice of the site to branch on, on the dense path.
//!
//! Closing a site that is wide open moves the bound most. Opening one moves it most if many clients pay towards it and
//! could still be served for less, since their duals then fall to its links. In set covering, what counts is how many
//! clients it would cover. Strong branching would measure all this, but would cost more than a node does.

use model::Site;

use super::kernel::{Block, GROUP, VectorJob, VectorLoops};
use super::node::DenseNode;
use super::padded::Padded;
use super::state::DenseState;
use crate::lanes::each;

/// A site is a candidate if it has this share of the largest openness: a better choice, against more rows to read.
const WIDE_OPEN: f32 = 0.5;

/// The sites that are open enough to be scored, and memory for scoring them.
#[derive(Debug)]
pub(super) struct BranchCandidates {
    /// The candidates' places among the free sites.
    places: Padded<u32>,
    sites: Padded<Site>,
    /// The duals at which the candidates are priced.
    duals: Vec<Block>,
    /// Per candidate: what the clients pay towards it at those duals, and at duals that are one point lower.
    gains: [Padded<i32>; 2],
}

impl BranchCandidates {
    pub(super) fn new(sites: usize, width: usize) -> Self {
        Self {
            places: Padded::with_room(sites),
            sites: Padded::with_room(sites),
            duals: vec![Block::default(); width],
            gains: [Padded::with_room(sites), Padded::with_room(sites)],
        }
    }

    /// Lists the node's candidates.
    #[inline(always)]
    fn gather(&mut self, loops: impl VectorLoops, node: &mut DenseNode) {
        // Floats that are not negative order as their bits do.
        let groups = node.openness.pad(-1.0);
        let most = groups.as_flattened().iter().map(|y| y.to_bits() as i32).fold(0, i32::max);
        let least = (f32::from_bits(most as u32) * WIDE_OPEN).to_bits() as i32;
        self.places.set_len(0);
        for (group, openness) in groups.iter().enumerate() {
            let mask = loops.above(each(|k| openness[k].to_bits() as i32), least - 1);
            self.places.push_selected(loops, mask, each(|k| (group * GROUP + k) as u32));
        }
        self.sites.set_len(self.places.len());
        for (site, &place) in self.sites.iter_mut().zip(self.places.iter()) {
            *site = node.sites.free[place as usize];
        }
    }
}

/// Finds the place of the site to branch on, right after the node was tightened.
pub(super) struct ChooseBranch<'a, 'b> {
    pub(super) dense: &'a mut DenseState<'b>,
    pub(super) candidates: &'a mut BranchCandidates,
    pub(super) node: &'a mut DenseNode,
}

impl VectorJob for ChooseBranch<'_, '_> {
    type Output = usize;

    #[inline(always)]
    fn run(self, loops: impl VectorLoops) -> usize {
        let Self { dense, candidates, node } = self;
        let DenseState { matrix, bound, scratch, work, .. } = dense;
        candidates.gather(loops, node);
        let BranchCandidates { places, sites, duals, gains } = candidates;
        if sites.len() < 2 {
            return places.first().map_or(0, |&place| place as usize);
        }
        let is_covering = matrix.profile.is_covering;
        // What a site gains by the last point of each dual is the number of clients that pay towards it.
        for (less, gains) in (0..).zip(gains.iter_mut()) {
            for ((duals, Block(last)), &Block(caps)) in duals.iter_mut().zip(&bound.duals).zip(&node.caps) {
                // A client whose dual is at its cap is served as well as it will be, and does not count.
                let counted =
                    if is_covering { caps } else { each(|lane| if last[lane] < caps[lane] { last[lane] } else { 0 }) };
                *duals = Block(each(|lane| (counted[lane] - less).max(0)));
            }
            gains.set_len(sites.len());
            matrix.gains(loops, sites, duals, &mut scratch.spare, gains);
        }
        *work += 2 * matrix.work_of(sites.len()) + 4 * (sites.len() + matrix.width) as u64;
        let mut best_score = -1.0;
        let mut best_place = 0;
        for ((&place, &gain), lesser_gain) in places.iter().zip(gains[0].iter()).zip(gains[1].iter()) {
            let payers = (gain - lesser_gain + 1) as f32;
            let saving = if is_covering { gain as f32 + 1.0 } else { 1.0 };
            let score = node.openness[place as usize] * payers * payers * saving;
            if score > best_score {
                best_score = score;
                best_place = place as usize;
            }
        }
        best_place
    }
}
