//! The working set of a node: the sites that take part in its steps, packed into groups.
//!
//! Most free sites have far more slack than a few steps can use up. They *rest*: they are priced once, when the steps
//! are over. The rows of the *working* sites then stay in the nearest cache. Linear programming calls this partial
//! pricing.

use model::Site;

use super::kernel::{GROUP, VectorLoops};
use super::node::DenseNode;
use super::padded::{Group, Padded, within};
use crate::lanes::each;

/// A site whose centre is above this never rests.
const IN_USE: f32 = 0.02;

/// What the steps know of a group of working sites. Lanes beyond the last site are too dear to open.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(super) struct SteppedGroup {
    pub(super) opening: Group<i32>,
    /// The slacks at the current duals.
    pub(super) slacks: Group<i32>,
    /// The slacks at the best duals so far.
    pub(super) best_slacks: Group<i32>,
    pub(super) centres: Group<f32>,
    pub(super) openness: Group<f32>,
}

/// Some of a node's free sites, with their places among them.
#[derive(Debug)]
pub(super) struct SiteSubset {
    pub(super) places: Padded<u32>,
    pub(super) sites: Padded<Site>,
}

/// A node's free sites, divided into the working and the resting ones.
#[derive(Debug)]
pub(super) struct WorkingSet {
    pub(super) working: SiteSubset,
    pub(super) resting: SiteSubset,
    /// The state of the working sites, group by group.
    pub(super) stepped: Vec<SteppedGroup>,
    /// The centres of the working sites, on their way into the groups.
    centres: Padded<f32>,
    /// A padded copy of the free sites.
    pub(super) free: Padded<Site>,
}

impl WorkingSet {
    /// Makes room for so many sites.
    pub(super) fn new(sites: usize) -> Self {
        let subset = || SiteSubset { places: Padded::with_room(sites), sites: Padded::with_room(sites) };
        let centres = Padded::with_room(sites);
        let free = Padded::with_room(sites);
        Self { working: subset(), resting: subset(), stepped: Vec::new(), centres, free }
    }

    /// Divides the node's free sites. Those with more than `most_slack` rest, unless they are in use.
    #[inline(always)]
    pub(super) fn gather(&mut self, loops: impl VectorLoops, node: &DenseNode, opening: &[i32], most_slack: i32) {
        let Self { working, resting, stepped, centres, free } = self;
        for subset in [&mut *working, &mut *resting] {
            subset.places.set_len(0);
            subset.sites.set_len(0);
        }
        centres.set_len(0);
        free.assign(&node.sites.free);
        let groups = free.groups().iter().zip(node.slacks.groups()).zip(node.centres.groups());
        for (group, ((&sites, &slacks), &own_centres)) in groups.enumerate() {
            // Floats that are not negative order as their bits do.
            let in_use = loops.above(each(|k| own_centres[k].to_bits() as i32), IN_USE.to_bits() as i32);
            let rests = loops.above(slacks, most_slack) & !in_use;
            let all = within(free.len(), group);
            let places = each(|k| (group * GROUP + k) as u32);
            for (subset, mask) in [(&mut *working, all & !rests), (&mut *resting, all & rests)] {
                subset.places.push_selected(loops, mask, places);
                subset.sites.push_selected(loops, mask, sites);
            }
            centres.push_selected(loops, all & !rests, own_centres);
        }

        stepped.resize(working.sites.groups().len(), SteppedGroup::default());
        for (group, &centres) in stepped.iter_mut().zip(centres.pad(0.0).iter()) {
            group.centres = centres;
            group.openness = centres;
            group.opening = [i32::MAX; GROUP];
        }
        for (group, sites) in stepped.iter_mut().zip(working.sites.chunks(GROUP)) {
            for (cost, site) in group.opening.iter_mut().zip(sites) {
                *cost = opening[site.index()];
            }
        }
    }

    /// Writes the working sites' best slacks, centres and openness back to the node.
    #[inline(always)]
    pub(super) fn scatter(&self, node: &mut DenseNode) {
        let count = node.slacks.len();
        let slacks = &mut node.slacks[..count];
        let centres = &mut node.centres[..count];
        let openness = &mut node.openness[..count];
        for (group, places) in self.stepped.iter().zip(self.working.places.chunks(GROUP)) {
            for (k, &place) in places.iter().enumerate().take(GROUP) {
                let place = place as usize;
                slacks[place] = group.best_slacks[k];
                centres[place] = group.centres[k];
                openness[place] = group.openness[k];
            }
        }
    }
}
