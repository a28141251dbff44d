//! The *dense path*: the bound for instances with a large gap, such as random costs and set covering.
//!
//! Their trees have millions of nodes however well each is bounded, so a node must be cheap. The costs are a full
//! matrix of 16 or 8 bits that stays in the cache, and a node takes only a few vector steps from its parent's duals.

mod branch;
mod fix;
pub(crate) mod kernel;
mod lexicographic;
mod matrix;
mod node;
mod padded;
mod state;
mod steps;
mod tighten;
mod working;

use model::{Instance, Site, Total};

use self::branch::{BranchCandidates, ChooseBranch};
use self::fix::{CloseUseless, FixBySlack, OpenSite};
use self::kernel::Kernel;
pub use self::lexicographic::LexicographicCosts;
pub use self::matrix::CostMatrix;
use self::node::DenseNode;
use self::state::DenseState;
pub use self::steps::{StepParameters, StepTuning};
use self::tighten::Tighten;
use crate::meter::count_links_visited;
use crate::relaxation::{Branch, DualSolution, DualValues, Effort, Relaxation, Stop, Tightened, WarmStart};
use crate::sites::Sites;

/// A grid that rounds or cuts off costs is too coarse once more than this many plans have looked better than the cutoff
/// on it, and more than one for every [`NODES_PER_CANDIDATE_PLAN`]. Bounds that just miss are no sign: in set covering
/// many do.
const MOST_CANDIDATE_PLANS: u64 = 500;
const NODES_PER_CANDIDATE_PLAN: u64 = 100;

/// Bounds nodes by a few steps over a full matrix.
#[derive(Debug)]
pub struct DenseRelaxation<'a> {
    kernel: Kernel,
    state: DenseState<'a>,
    candidates: BranchCandidates,
    /// The number of tightenings so far.
    nodes: u64,
    /// The number of plans that have looked better than the cutoff on the grid.
    candidate_plans: u64,
}

impl<'a> DenseRelaxation<'a> {
    /// Creates the relaxation for one thread.
    pub fn new(instance: &'a Instance, matrix: &'a CostMatrix, kernel: Kernel) -> Self {
        Self {
            kernel,
            state: DenseState::new(instance, matrix),
            candidates: BranchCandidates::new(instance.site_count(), matrix.width),
            nodes: 0,
            candidate_plans: 0,
        }
    }
}

impl Relaxation for DenseRelaxation<'_> {
    type Node = DenseNode;

    fn node(&mut self, sites: &Sites, warm: Option<&WarmStart>, _: Stop) -> Option<DenseNode> {
        Some(DenseNode::new(self.state.instance, self.state.matrix, sites, warm))
    }

    fn sites(node: &DenseNode) -> &Sites {
        &node.sites
    }

    fn openness(node: &DenseNode) -> &[f32] {
        &node.openness
    }

    fn warm_start(&self, node: &DenseNode) -> Option<WarmStart> {
        let on_grid = node.clients.iter().flat_map(|block| block.duals).take(self.state.instance.client_count());
        let duals = on_grid.map(|dual| dual / self.state.points_per_unit).collect();
        Some(WarmStart { duals, openness: node.centres.to_vec(), ..WarmStart::default() })
    }

    fn tighten(&mut self, node: &mut DenseNode, cutoff: Total, effort: Effort, stop: Stop) -> Tightened {
        count_links_visited(node.sites.free.len() * self.state.instance.client_count());
        self.kernel.run(Tighten { dense: &mut self.state, node, cutoff, effort, stop });
        self.nodes += 1;
        Tightened { bound: node.bound, is_rising: false }
    }

    fn duals(&self) -> Option<DualSolution<'_>> {
        let DenseState { instance, matrix, bound, .. } = &self.state;
        let values = DualValues::Short(&bytemuck::cast_slice(&bound.duals)[..instance.client_count()]);
        Some(DualSolution { shift: matrix.grid.shift(), values, multipliers: bound.selection.multipliers() })
    }

    /// Proposes the plan of the open sites alone.
    fn plan(&mut self, node: &DenseNode, cutoff: Total) -> Option<Vec<Site>> {
        self.open_sites_may_beat(node, cutoff).then(|| node.sites.open.clone())
    }

    fn open_sites_may_beat(&mut self, node: &DenseNode, cutoff: Total) -> bool {
        let grid = &self.state.matrix.grid;
        let may_beat = !node.sites.open.is_empty() && Total::from(node.serving) <= grid.limit(cutoff, node.paid);
        self.candidate_plans += u64::from(may_beat);
        may_beat
    }

    fn fix(&mut self, node: &mut DenseNode, cutoff: Total) {
        self.kernel.run(FixBySlack { dense: &mut self.state, node, cutoff });
    }

    fn close_useless(&mut self, node: &mut DenseNode) {
        self.kernel.run(CloseUseless { dense: &mut self.state, node });
    }

    fn branch(&mut self, node: &mut DenseNode) -> Branch {
        Branch::Site(self.kernel.run(ChooseBranch { dense: &mut self.state, candidates: &mut self.candidates, node }))
    }

    fn decide(&mut self, node: &mut DenseNode, branch: Branch, open: bool) {
        let Branch::Site(place) = branch else { unreachable!("this path branches on sites") };
        if open {
            node.kept_speed = 0.0;
            self.kernel.run(OpenSite { dense: &self.state, node, place });
        } else {
            node.kept_speed = self.state.matrix.profile.steps.kept_speed;
            node.remove(place);
        }
    }

    fn work(&self) -> u64 {
        self.state.work
    }

    fn is_too_coarse(&self) -> bool {
        let matrix = self.state.matrix;
        let hides_costs = matrix.bits() == 8 || !matrix.grid.is_exact();
        hides_costs && self.candidate_plans > MOST_CANDIDATE_PLANS.max(self.nodes / NODES_PER_CANDIDATE_PLAN)
    }
}
