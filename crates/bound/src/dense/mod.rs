//! The bound for dense instances with a large gap: very many cheap nodes on 16-bit vectors.

mod fix;
pub(crate) mod kernel;
mod matrix;
mod node;
mod steps;
mod tighten;

use model::{Instance, Site, Total};

use self::kernel::{Block, Kernel};
pub use self::matrix::Matrix;
use self::node::{Floats, Node};
use self::tighten::{Bound, Tighten, Working};
use crate::relaxation::{Duals, Effort, Relaxation, Sites, Stop, Tightened, Values, WarmStart};

/// The grid is too coarse once so many nodes, and one in so many of all, miss pruning by less than
/// the rounding. A few always do, by chance.
const NEAR_MISSES: (u64, u64) = (200, 8);

/// Bounds nodes by a few steps over a full matrix.
#[derive(Debug)]
pub struct Dense<'a> {
    instance: &'a Instance,
    matrix: &'a Matrix,
    kernel: Kernel,
    points_per_unit: f32,
    rounding: Total,
    working: Working,
    /// The sites that the current step opens at all.
    live: usize,
    /// The last multiplier on the number of open sites.
    price: f32,
    bound: Bound,
    savings: Vec<i32>,
    work: u64,
    nodes: u64,
    near_misses: u64,
}

impl<'a> Dense<'a> {
    /// For one thread.
    pub fn new(instance: &'a Instance, matrix: &'a Matrix, kernel: Kernel) -> Self {
        Self {
            instance,
            matrix,
            kernel,
            points_per_unit: matrix.grid.points_per_unit() as f32,
            rounding: matrix.rounding() as Total,
            working: Working::new(matrix.width),
            live: 0,
            price: 0.0,
            bound: Bound { duals: vec![Block::default(); matrix.width], ..Bound::default() },
            savings: Vec::new(),
            work: 0,
            nodes: 0,
            near_misses: 0,
        }
    }
}

impl Relaxation for Dense<'_> {
    type Node = Node;

    fn node(&mut self, sites: &Sites, warm: Option<&WarmStart>) -> Node {
        Node::new(self.instance, self.matrix, sites, warm)
    }

    fn sites(node: &Node) -> &Sites {
        &node.sites
    }

    fn openness(node: &Node) -> &[f32] {
        &node.openness
    }

    fn warm_start(&self, node: &Node) -> Option<WarmStart> {
        let duals = node.duals.iter().flat_map(|duals| duals.0).take(self.instance.client_count());
        let duals = duals.map(|dual| dual / self.points_per_unit).collect();
        Some(WarmStart { duals, openness: node.centres.clone(), balance: 0.0 })
    }

    fn tighten(&mut self, node: &mut Node, cutoff: Total, effort: Effort, stop: Stop) -> Tightened {
        self.kernel.run(Tighten { dense: self, node, cutoff, effort, stop });
        self.nodes += 1;
        self.near_misses += u64::from((1..self.rounding).contains(&(cutoff - node.bound)));
        Tightened { bound: node.bound, rising: false }
    }

    fn duals(&self) -> Option<Duals<'_>> {
        let values = Values::Short(&bytemuck::cast_slice(&self.bound.duals)[..self.instance.client_count()]);
        Some(Duals { shift: self.matrix.grid.shift(), values, prices: self.bound.selection.prices() })
    }

    /// The open sites alone.
    fn plan(&mut self, node: &Node, cutoff: Total) -> Option<Vec<Site>> {
        let serving: i32 = bytemuck::cast_slice::<_, i16>(&node.caps).iter().map(|&cap| i32::from(cap)).sum();
        (Total::from(serving) <= self.matrix.grid.limit(cutoff, node.paid)).then(|| node.sites.open.clone())
    }

    fn fix(&mut self, node: &mut Node, cutoff: Total) {
        self.kernel.run(fix::FixBySlack(self, node, cutoff));
    }

    fn close_useless(&mut self, node: &mut Node) {
        self.kernel.run(fix::CloseUseless(self, node));
    }

    /// The site that is most open. Closing it moves the bound most, and opening it shrinks the rest.
    fn branch_place(&mut self, node: &Node) -> usize {
        // Floats that are not negative order as their bits do.
        let most = node.openness.iter().map(|y| y.to_bits()).max();
        node.openness.iter().position(|y| Some(y.to_bits()) == most).unwrap_or(0)
    }

    fn decide(&mut self, node: &mut Node, place: usize, open: bool) {
        let site = node.remove(place);
        if open {
            node.open(self.instance, self.matrix, site);
        }
        let keep = if open { 0.0 } else { self.matrix.steps.keep };
        node.speeds.iter_mut().for_each(|speeds| *speeds = Floats(speeds.0.map(|speed| speed * keep)));
    }

    fn work(&self) -> u64 {
        self.work
    }

    fn too_coarse(&self) -> bool {
        self.near_misses > NEAR_MISSES.0.max(self.nodes / NEAR_MISSES.1)
    }
}
