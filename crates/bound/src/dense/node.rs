//! A node of the dense search: its prefix, and the duals that its children start from.

use model::{Instance, Site, Total};

use super::kernel::{Block, LANES, VectorLoops};
use super::matrix::CostMatrix;
use super::padded::Padded;
use crate::relaxation::WarmStart;
use crate::sites::Sites;

/// The duals of the clients of a [`Block`]. The steps move these floats, which are rounded to the grid for each bound.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(super) struct DualBlock {
    /// The duals v_j, in grid points.
    pub(super) duals: [f32; LANES],
    /// How far each dual moved in the last step, which momentum carries into the next.
    pub(super) speeds: [f32; LANES],
}

/// A prefix with its duals.
#[derive(Debug, Default)]
pub struct DenseNode {
    pub(super) sites: Sites,
    /// The opening costs of the open sites, in the instance's unit.
    pub(super) paid: Total,
    /// The last bound here or above, in the instance's unit.
    pub(super) bound: Total,
    /// The share of the duals' speed that the next tightening starts with.
    pub(super) kept_speed: f32,
    /// Per free site: the centre ȳ of its proximal step, which follows its y slowly.
    pub(super) centres: Padded<f32>,
    /// Per free site: its recent y, averaged, for branching and rounding.
    pub(super) openness: Padded<f32>,
    /// Per free site: its slack ρ_i at the last bound.
    pub(super) slacks: Padded<i32>,
    /// The clients' duals, block by block.
    pub(super) clients: Vec<DualBlock>,
    /// Per client: its *cap* u_j, the cheapest link to an open site, which its dual may not exceed.
    pub(super) caps: Vec<Block>,
    /// The caps, added up: the cost of serving all clients from the open sites.
    pub(super) serving: i32,
}

/// Written out so that `clone_from` reuses memory: the search copies a node at every branch.
impl Clone for DenseNode {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.clone_from(self);
        copy
    }

    fn clone_from(&mut self, source: &Self) {
        let Self { sites, paid, bound, kept_speed, centres, openness, slacks, clients, caps, serving } = source;
        self.paid = *paid;
        self.bound = *bound;
        self.kept_speed = *kept_speed;
        self.serving = *serving;
        self.sites.clone_from(sites);
        self.centres.assign(centres);
        self.openness.assign(openness);
        self.slacks.assign(slacks);
        self.clients.clone_from(clients);
        self.caps.clone_from(caps);
    }
}

impl DenseNode {
    /// Builds the node of a prefix, with the duals of the warm start or else those of the root.
    pub(super) fn new(instance: &Instance, matrix: &CostMatrix, sites: &Sites, warm: Option<&WarmStart>) -> Self {
        let centres = warm.map_or_else(|| vec![0.0; sites.free.len()], |warm| warm.openness.clone());
        let mut node = Self {
            sites: Sites { open: Vec::new(), ..sites.clone() },
            paid: 0,
            bound: matrix.profile.bound,
            kept_speed: 0.0,
            centres: Padded::from_slice(&centres),
            openness: Padded::from_slice(&centres),
            slacks: Padded::from_slice(&vec![0; centres.len()]),
            clients: vec![DualBlock::default(); matrix.width],
            caps: vec![Block::default(); matrix.width],
            serving: i32::MAX,
        };
        let scale = matrix.grid.points_per_unit() as f32;
        for (j, dual) in warm.map_or(&matrix.profile.duals, |warm| &warm.duals).iter().enumerate() {
            node.clients[j / LANES].duals[j % LANES] = dual * scale;
            node.caps[j / LANES].0[j % LANES] = matrix.maximum();
        }
        for &site in &sites.open {
            node.open(instance, matrix, site);
        }
        node
    }

    /// Opens a site and lowers the caps to its links. The caller must take it from the free sites.
    #[inline(always)]
    pub(super) fn open(&mut self, instance: &Instance, matrix: &CostMatrix, site: Site) {
        self.sites.open.push(site);
        self.paid += Total::from(instance.opening_cost(site));
        let caps: &mut [i16] = bytemuck::cast_slice_mut(&mut self.caps);
        let mut serving = 0;
        for (cap, &cost) in caps.iter_mut().zip(bytemuck::cast_slice::<_, i16>(matrix.row(site))) {
            *cap = cost.min(*cap);
            serving += i32::from(*cap);
        }
        self.serving = serving;
    }

    /// Keeps the free sites that `masks` select. `scratch` must have room for all.
    #[inline(always)]
    pub(super) fn retain(&mut self, loops: impl VectorLoops, masks: &[u16], scratch: &mut Padded<Site>) {
        if masks.iter().map(|mask| mask.count_ones() as usize).sum::<usize>() == self.sites.free.len() {
            return;
        }
        scratch.assign(&self.sites.free);
        scratch.retain(loops, masks);
        self.sites.free.clear();
        self.sites.free.extend_from_slice(scratch);
        self.centres.retain(loops, masks);
        self.openness.retain(loops, masks);
        self.slacks.retain(loops, masks);
    }

    /// Takes the site at this place from the free ones, and returns it.
    pub(super) fn remove(&mut self, place: usize) -> Site {
        self.centres.remove(place);
        self.openness.remove(place);
        self.slacks.remove(place);
        self.sites.free.remove(place)
    }
}
