//! The sites that take part in a node's steps, packed, and those that rest.
//!
//! Most free sites have far more slack than a few steps can use up. They *rest*: they are priced
//! once, when the steps are over. The rows of the others then stay in the nearest cache.

use model::Site;

use super::kernel::{GROUP, Loops};
use super::node::Node;
use super::padded::{Group, Padded, within};
use crate::lanes::each;

/// A site whose centre is above this never rests.
const IN_USE: f32 = 0.02;

/// What the steps know of a group of working sites. The padding is too dear to open.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(super) struct Stepped {
    pub(super) opening: Group<i32>,
    pub(super) slacks: Group<i32>,
    pub(super) best_slacks: Group<i32>,
    pub(super) centres: Group<f32>,
    pub(super) openness: Group<f32>,
}

/// Some of a node's free sites, with their places among them.
#[derive(Debug)]
pub(super) struct Subset {
    pub(super) places: Padded<u32>,
    pub(super) sites: Padded<Site>,
}

#[derive(Debug)]
pub(super) struct Split {
    pub(super) working: Subset,
    pub(super) resting: Subset,
    pub(super) stepped: Vec<Stepped>,
    centres: Padded<f32>,
    /// A padded copy of the free sites.
    pub(super) free: Padded<Site>,
}

impl Split {
    pub(super) fn new(sites: usize) -> Self {
        let subset = || Subset { places: Padded::with_room(sites), sites: Padded::with_room(sites) };
        let (centres, free) = (Padded::with_room(sites), Padded::with_room(sites));
        Self { working: subset(), resting: subset(), stepped: Vec::new(), centres, free }
    }

    /// Lets the sites with more than `most_slack` rest, unless they are in use.
    #[inline(always)]
    pub(super) fn gather(&mut self, loops: impl Loops, node: &Node, opening: &[i32], most_slack: i32) {
        let Self { working, resting, stepped, centres, free } = self;
        for subset in [&mut *working, &mut *resting] {
            subset.places.set_len(0);
            subset.sites.set_len(0);
        }
        centres.set_len(0);
        free.assign(&node.sites.free);
        let groups = free.groups().iter().zip(node.slacks.groups()).zip(node.centres.groups());
        for (group, ((&sites, &slacks), &own_centres)) in groups.enumerate() {
            let in_use = loops.above(each(|k| own_centres[k].to_bits() as i32), IN_USE.to_bits() as i32);
            let (rests, all) = (loops.above(slacks, most_slack) & !in_use, within(free.len(), group));
            let places = each(|k| (group * GROUP + k) as u32);
            for (subset, mask) in [(&mut *working, all & !rests), (&mut *resting, all & rests)] {
                subset.places.push_selected(loops, mask, places);
                subset.sites.push_selected(loops, mask, sites);
            }
            centres.push_selected(loops, all & !rests, own_centres);
        }

        stepped.resize(working.sites.groups().len(), Stepped::default());
        for (group, &centres) in stepped.iter_mut().zip(centres.pad(0.0).iter()) {
            (group.centres, group.openness, group.opening) = (centres, centres, [i32::MAX; GROUP]);
        }
        for (group, sites) in stepped.iter_mut().zip(working.sites.chunks(GROUP)) {
            group.opening.iter_mut().zip(sites).for_each(|(cost, site)| *cost = opening[site.index()]);
        }
    }

    /// Gives the node the working sites' best slacks and their y.
    #[inline(always)]
    pub(super) fn scatter(&self, node: &mut Node) {
        let count = node.slacks.len();
        let (slacks, centres, openness) =
            (&mut node.slacks[..count], &mut node.centres[..count], &mut node.openness[..count]);
        for (group, places) in self.stepped.iter().zip(self.working.places.chunks(GROUP)) {
            for (k, &place) in places.iter().enumerate().take(GROUP) {
                let place = place as usize;
                (slacks[place], centres[place], openness[place]) =
                    (group.best_slacks[k], group.centres[k], group.openness[k]);
            }
        }
    }
}
