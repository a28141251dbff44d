//! The bound for dense instances with a large gap: very many cheap nodes on vectors of small costs.

mod branch;
mod fix;
pub(crate) mod kernel;
mod matrix;
mod node;
mod padded;
mod steps;
mod tiers;
mod tighten;
mod working;

use model::{Instance, Site, Total};

use self::branch::{Candidates, ChooseBranch};
use self::kernel::{Block, Kernel};
pub use self::matrix::Matrix;
use self::node::Node;
pub use self::tiers::Tiers;
use self::tighten::{Bound, Scratch, Tighten};
use self::working::Split;
use crate::relaxation::{Branch, Duals, Effort, Relaxation, Sites, Stop, Tightened, Values, WarmStart};

/// A grid that rounds or cuts off costs is too coarse once so many plans, and one for so many nodes,
/// look better than the cutoff on it. Bounds that just miss are no sign: in set covering many do.
const FALSE_HOPES: (u64, u64) = (500, 100);

/// Bounds nodes by a few steps over a full matrix.
#[derive(Debug)]
pub struct Dense<'a> {
    instance: &'a Instance,
    matrix: &'a Matrix,
    kernel: Kernel,
    points_per_unit: f32,
    split: Split,
    scratch: Scratch,
    candidates: Candidates,
    /// The last multiplier on the number of open sites.
    price: f32,
    bound: Bound,
    /// For each group of free sites, those that stay free.
    masks: Vec<u16>,
    work: u64,
    nodes: u64,
    hopes: u64,
}

impl<'a> Dense<'a> {
    /// For one thread.
    pub fn new(instance: &'a Instance, matrix: &'a Matrix, kernel: Kernel) -> Self {
        Self {
            instance,
            matrix,
            kernel,
            points_per_unit: matrix.grid.points_per_unit() as f32,
            split: Split::new(instance.site_count()),
            scratch: Scratch::new(instance.site_count(), matrix.width),
            candidates: Candidates::new(instance.site_count(), matrix.width),
            price: 0.0,
            bound: Bound { duals: vec![Block::default(); matrix.width], ..Bound::default() },
            masks: Vec::new(),
            work: 0,
            nodes: 0,
            hopes: 0,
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
        let duals = node.clients.iter().flat_map(|clients| clients.duals).take(self.instance.client_count());
        let duals = duals.map(|dual| dual / self.points_per_unit).collect();
        Some(WarmStart { duals, openness: node.centres.to_vec(), ..WarmStart::default() })
    }

    fn tighten(&mut self, node: &mut Node, cutoff: Total, effort: Effort, stop: Stop) -> Tightened {
        self.kernel.run(Tighten { dense: self, node, cutoff, effort, stop });
        self.nodes += 1;
        Tightened { bound: node.bound, rising: false }
    }

    fn duals(&self) -> Option<Duals<'_>> {
        let values = Values::Short(&bytemuck::cast_slice(&self.bound.duals)[..self.instance.client_count()]);
        Some(Duals { shift: self.matrix.grid.shift(), values, prices: self.bound.selection.prices() })
    }

    /// The open sites alone.
    fn plan(&mut self, node: &Node, cutoff: Total) -> Option<Vec<Site>> {
        self.open_sites_may_pay(node, cutoff).then(|| node.sites.open.clone())
    }

    fn open_sites_may_pay(&mut self, node: &Node, cutoff: Total) -> bool {
        let may_pay =
            !node.sites.open.is_empty() && Total::from(node.serving) <= self.matrix.grid.limit(cutoff, node.paid);
        self.hopes += u64::from(may_pay);
        may_pay
    }

    fn fix(&mut self, node: &mut Node, cutoff: Total) {
        self.kernel.run(fix::FixBySlack(self, node, cutoff));
    }

    fn close_useless(&mut self, node: &mut Node) {
        self.kernel.run(fix::CloseUseless(self, node));
    }

    fn branch(&mut self, node: &mut Node) -> Branch {
        Branch::Site(self.kernel.run(ChooseBranch(self, node)))
    }

    fn decide(&mut self, node: &mut Node, branch: Branch, open: bool) {
        let Branch::Site(place) = branch else { unreachable!("this path branches on sites") };
        node.keep = if open { 0.0 } else { self.matrix.regime.steps.keep };
        if open {
            self.kernel.run(fix::Open(self, node, place));
        } else {
            node.remove(place);
        }
    }

    fn work(&self) -> u64 {
        self.work
    }

    fn too_coarse(&self) -> bool {
        let hides_costs = self.matrix.bits() == 8 || !self.matrix.grid.is_exact();
        hides_costs && self.hopes > FALSE_HOPES.0.max(self.nodes / FALSE_HOPES.1)
    }
}
