//! A node of the dense search: its prefix, and the duals that its children start from.

use model::{Instance, Site, Total};

use super::kernel::{Block, LANES};
use super::matrix::{CEILING, Matrix};
use crate::relaxation::{Sites, WarmStart};

/// One float for each client of a [`Block`].
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(super) struct Floats(pub(super) [f32; LANES]);

/// A prefix with its duals.
#[derive(Debug, Default)]
pub struct Node {
    pub(super) sites: Sites,
    /// The opening costs of the open sites, in the instance's unit.
    pub(super) paid: Total,
    /// The last bound here or above, in the instance's unit.
    pub(super) bound: Total,
    /// Per free site: the centre ȳ of its proximal step.
    pub(super) centres: Vec<f32>,
    /// Per free site: its recent y, averaged.
    pub(super) openness: Vec<f32>,
    /// Per free site: ρ_i at the last bound.
    pub(super) slacks: Vec<i32>,
    /// Per client: v_j. Floats steer, and are rounded to the grid for each bound.
    pub(super) duals: Vec<Floats>,
    pub(super) speeds: Vec<Floats>,
    /// Per client: u_j, its cheapest link to an open site.
    pub(super) caps: Vec<Block>,
}

impl Clone for Node {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.clone_from(self);
        copy
    }

    fn clone_from(&mut self, source: &Self) {
        let Self { sites, paid, bound, centres, openness, slacks, duals, speeds, caps } = source;
        (self.paid, self.bound) = (*paid, *bound);
        self.sites.clone_from(sites);
        self.centres.clone_from(centres);
        self.openness.clone_from(openness);
        self.slacks.clone_from(slacks);
        self.duals.clone_from(duals);
        self.speeds.clone_from(speeds);
        self.caps.clone_from(caps);
    }
}

impl Node {
    pub(super) fn new(instance: &Instance, matrix: &Matrix, sites: &Sites, warm: Option<&WarmStart>) -> Self {
        let centres = warm.map_or_else(|| vec![0.0; sites.free.len()], |warm| warm.openness.clone());
        let mut node = Self {
            sites: Sites { open: Vec::new(), free: sites.free.clone() },
            paid: 0,
            bound: matrix.root_bound,
            openness: centres.clone(),
            centres,
            slacks: vec![0; sites.free.len()],
            duals: vec![Floats::default(); matrix.width],
            speeds: vec![Floats::default(); matrix.width],
            caps: vec![Block::default(); matrix.width],
        };
        let scale = matrix.grid.points_per_unit() as f32;
        for (j, dual) in warm.map_or(&matrix.root_duals, |warm| &warm.duals).iter().enumerate() {
            node.duals[j / LANES].0[j % LANES] = dual * scale;
            node.caps[j / LANES].0[j % LANES] = CEILING;
        }
        sites.open.iter().for_each(|&site| node.open(instance, matrix, site));
        node
    }

    /// Opens a site, and leaves it to the caller to take it from the free ones.
    #[inline(always)]
    pub(super) fn open(&mut self, instance: &Instance, matrix: &Matrix, site: Site) {
        self.sites.open.push(site);
        self.paid += Total::from(instance.opening_cost(site));
        for (caps, costs) in self.caps.iter_mut().zip(matrix.row(site)) {
            *caps = Block(std::array::from_fn(|lane| caps.0[lane].min(costs.0[lane])));
        }
    }

    /// Keeps the free sites at the places for which `keep` holds, given their slacks.
    #[inline(always)]
    pub(super) fn retain(&mut self, keep: impl Fn(usize, i32) -> bool) {
        let count = self.sites.free.len();
        let (free, slacks) = (&mut self.sites.free[..count], &mut self.slacks[..count]);
        let (centres, openness) = (&mut self.centres[..count], &mut self.openness[..count]);
        let Some(mut kept) = (0..count).position(|place| !keep(place, slacks[place])) else { return };
        for place in kept + 1..count {
            let stays = keep(place, slacks[place]);
            (free[kept], slacks[kept]) = (free[place], slacks[place]);
            (centres[kept], openness[kept]) = (centres[place], openness[place]);
            kept += usize::from(stays);
        }
        self.sites.free.truncate(kept);
        self.slacks.truncate(kept);
        self.centres.truncate(kept);
        self.openness.truncate(kept);
    }

    pub(super) fn remove(&mut self, place: usize) -> Site {
        self.centres.remove(place);
        self.openness.remove(place);
        self.slacks.remove(place);
        self.sites.free.remove(place)
    }
}
