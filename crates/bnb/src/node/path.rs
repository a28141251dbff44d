//! What the work on a node does in its own way on each path: how it ends at a leaf, fixes, and proves both.

use bound::engine::{
    Branch, DeadEndRelaxation, DenseRelaxation, KnapsackNode, KnapsackRelaxation, Relaxation, SimplexRelaxation,
    SparseRelaxation,
};
use model::Total;

use crate::proof::logger::ProofLogger;
use crate::proof::step::{Leaf, ProofStep};
use crate::shared::incumbent::IncumbentView;
use crate::shared::search::Search;

/// A relaxation as the search uses it. The defaults are for instances without rules.
pub(crate) trait Path: Relaxation {
    /// If the node holds at most one plan, offers that to the incumbent and says why the node ends. It lowers `floor`
    /// if it leaves a plan out.
    #[inline]
    fn end_if_settled(
        &mut self,
        node: &Self::Node,
        search: &Search,
        incumbent: &IncumbentView,
        floor: &mut Total,
        _: &mut ProofLogger,
    ) -> Option<Leaf> {
        let open = Self::sites(node).settled(search.instance)?;
        let opens_free_sites = open.len() > Self::sites(node).open.len();
        if opens_free_sites || self.open_sites_may_beat(node, incumbent.cutoff) {
            search.incumbent.offer(open);
        } else {
            *floor = incumbent.cutoff.min(*floor);
        }
        Some(Leaf::Plan)
    }

    /// Logs the duals of the last tightening.
    #[inline]
    fn log_bound(&self, node: &Self::Node, logger: &mut ProofLogger) {
        logger.log(ProofStep::Bound(self.duals(), Self::sites(node)));
    }

    /// Chooses what to branch on at a node that has just been tightened.
    #[inline]
    fn choose_branch(&mut self, node: &mut Self::Node, _cutoff: Total, _: &Search) -> Branch {
        self.branch(node)
    }

    /// Says why the node of the last tightening has no plan.
    fn end_as_empty(&self, _: &mut ProofLogger) -> Leaf {
        Leaf::Empty
    }

    /// Fixes what the last tightening allows under the cutoff, and logs it. Returns whether that has ruled out plans
    /// which are not told by the free sites alone.
    #[inline]
    fn fix_and_log(&mut self, node: &mut Self::Node, cutoff: Total, logger: &mut ProofLogger) -> bool {
        logger.log(ProofStep::BeforeFixing(Self::sites(node)));
        self.fix(node, cutoff);
        logger.log(ProofStep::FixedBySlack(Self::sites(node)));
        false
    }
}

impl Path for DeadEndRelaxation<'_> {}
impl Path for DenseRelaxation<'_> {}
impl Path for SimplexRelaxation<'_> {}
impl Path for SparseRelaxation<'_> {}

impl Path for KnapsackRelaxation<'_> {
    fn end_if_settled(
        &mut self,
        node: &KnapsackNode,
        search: &Search,
        incumbent: &IncumbentView,
        _: &mut Total,
        logger: &mut ProofLogger,
    ) -> Option<Leaf> {
        if self.is_empty(node) {
            return Some(Leaf::Empty);
        }
        let settlement = self.settle(node, incumbent.upper_bound)?;
        if let Some(plan) = settlement.plan {
            search.incumbent.offer_plan(plan);
        }
        let Some(prices) = &settlement.prices else { return Some(Leaf::Plan) };
        logger.log(ProofStep::Prices(prices));
        Some(Leaf::Shown)
    }

    fn log_bound(&self, _: &KnapsackNode, logger: &mut ProofLogger) {
        if logger.encoder().is_some() {
            logger.log(ProofStep::KnapsackBound(&self.knapsack_duals()));
        }
    }

    fn choose_branch(&mut self, node: &mut KnapsackNode, cutoff: Total, search: &Search) -> Branch {
        KnapsackRelaxation::choose_branch(self, node, cutoff, &|| search.is_stopped())
    }

    fn end_as_empty(&self, logger: &mut ProofLogger) -> Leaf {
        let Some(ray) = self.ray() else { return Leaf::Empty };
        logger.log(ProofStep::Ray(&ray));
        Leaf::Shown
    }

    fn fix_and_log(&mut self, node: &mut KnapsackNode, cutoff: Total, logger: &mut ProofLogger) -> bool {
        let passes = self.fix_all(node, cutoff);
        for fixings in &passes {
            logger.log(ProofStep::FixedUnderRules(cutoff, fixings));
        }
        !passes.is_empty()
    }
}
