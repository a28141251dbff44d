//! The choice of the site to branch on.
//!
//! Closing a site that is wide open moves the bound most. Opening one moves it most if many clients pay towards it and
//! could still be served for less, since their duals then fall to its links. In set covering, what counts is how many
//! clients it would cover.

use model::Site;

use super::Dense;
use super::kernel::{Block, GROUP, Job, Loops};
use super::node::Node;
use super::padded::Padded;
use crate::lanes::each;

/// A site is weighed if it has this share of the largest openness: a better choice, against more rows.
const WIDE_OPEN: f32 = 0.5;

/// The sites that are open enough to be weighed, and memory for weighing them.
#[derive(Debug)]
pub(super) struct Candidates {
    places: Padded<u32>,
    sites: Padded<Site>,
    duals: Vec<Block>,
    gains: [Padded<i32>; 2],
}

impl Candidates {
    pub(super) fn new(sites: usize, width: usize) -> Self {
        Self {
            places: Padded::with_room(sites),
            sites: Padded::with_room(sites),
            duals: vec![Block::default(); width],
            gains: [Padded::with_room(sites), Padded::with_room(sites)],
        }
    }

    #[inline(always)]
    fn gather(&mut self, loops: impl Loops, node: &mut Node) {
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
        self.sites
            .iter_mut()
            .zip(self.places.iter())
            .for_each(|(site, &place)| *site = node.sites.free[place as usize]);
    }
}

/// Finds the place of the site to branch on, right after the node was tightened.
pub(super) struct ChooseBranch<'a, 'b>(pub(super) &'a mut Dense<'b>, pub(super) &'a mut Node);

impl Job for ChooseBranch<'_, '_> {
    type Output = usize;

    #[inline(always)]
    fn run(self, loops: impl Loops) -> usize {
        let Self(Dense { matrix, bound, scratch, candidates, work, .. }, node) = self;
        candidates.gather(loops, node);
        let Candidates { places, sites, duals, gains } = candidates;
        if sites.len() < 2 {
            return places.first().map_or(0, |&place| place as usize);
        }
        let is_covering = matrix.regime.is_covering;
        // What a site gains by the last point of each dual is the number of clients that pay towards it.
        for (less, gains) in (0..).zip(gains.iter_mut()) {
            for ((duals, Block(last)), &Block(caps)) in duals.iter_mut().zip(&bound.duals).zip(&node.caps) {
                let counted =
                    if is_covering { caps } else { each(|lane| if last[lane] < caps[lane] { last[lane] } else { 0 }) };
                *duals = Block(each(|lane| (counted[lane] - less).max(0)));
            }
            gains.set_len(sites.len());
            matrix.gains(loops, sites, duals, &mut scratch.spare, gains);
        }
        *work += 2 * matrix.work_of(sites.len()) + 4 * (sites.len() + matrix.width) as u64;
        let mut best = (-1.0, 0);
        for ((&place, &gain), lesser) in places.iter().zip(gains[0].iter()).zip(gains[1].iter()) {
            let (payers, saving) = ((gain - lesser + 1) as f32, if is_covering { gain as f32 + 1.0 } else { 1.0 });
            let score = node.openness[place as usize] * payers * payers * saving;
            if score > best.0 {
                best = (score, place as usize);
            }
        }
        best.1
    }
}
