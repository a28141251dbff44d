//! One search of one region, as plain data that can be run anywhere.

use bound::engine::WarmStart;
use model::{Cost, Instance, Link, Site, Total};

use crate::proof::output::{ProofOutput, ProofSink};
use crate::shared::purpose::{SearchGoal, SearchRole};
use crate::shared::search::Search;
use crate::subproblems::subproblem::{Solver, Subproblem, SubproblemResult};

/// The primal weight that a region begins with. Its duals have far to go from the root's, however little they moved
/// there.
const FIRST_PRIMAL_WEIGHT: f32 = 0.01;

/// What the search of a region has shown.
pub(crate) struct RegionResult {
    pub(crate) result: SubproblemResult,
    /// The proof of it, if one was asked for.
    pub(crate) proof: Option<Vec<u8>>,
}

/// A region as an instance of its own. Its sites are numbered in order, and one more stands for all that is outside.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RegionTask {
    /// Per site: its opening cost within the region.
    pub opening: Vec<Total>,
    /// Per client: its links by cost, and what it pays outside.
    pub clients: Vec<(Vec<Link>, Cost)>,
    /// Per client: the root's dual.
    pub duals: Vec<Cost>,
    /// Per site: how far the root opens it, from 0 to 255.
    pub openness: Vec<u8>,
    /// The least and the most sites to open.
    pub counts: (usize, usize),
    /// The open sites of a choice to begin from.
    pub start: Vec<Site>,
    /// Only choices that cost less than this are sought.
    pub ceiling: Option<Total>,
}

impl RegionTask {
    /// Builds the region's instance. `None` if a cost is too large to hold, or the numbers do not fit together.
    pub(crate) fn instance(&self, whole: &Instance) -> Option<Instance> {
        let lengths_agree = self.duals.len() == self.clients.len() && self.openness.len() == self.opening.len();
        let mut links = self.clients.iter().flat_map(|(links, _)| links);
        if !lengths_agree || links.any(|link| link.site.index() >= self.opening.len()) {
            return None;
        }
        whole.with_outside(&self.opening, &self.clients, self.counts)
    }

    /// The search of its [`instance`](Self::instance), to its end and on one thread.
    pub(crate) fn subproblem<'i>(&self, instance: &'i Instance) -> Subproblem<'i> {
        let above_cheapest = |((links, outside), &dual): (&(Vec<Link>, Cost), &Cost)| {
            let cheapest = links.first().map_or(*outside, |link| link.cost);
            (dual.min(*outside) - cheapest).max(0) as f32
        };
        let warm = WarmStart {
            duals: self.clients.iter().zip(&self.duals).map(above_cheapest).collect(),
            openness: self.openness.iter().map(|&y| f32::from(y) / 255.0).collect(),
            primal_weight: FIRST_PRIMAL_WEIGHT,
            has_converged: false,
        };
        let outside = Site::new(self.opening.len());
        Subproblem {
            start: Some([&self.start[..], &[outside]].concat()),
            goal: self.ceiling.map_or(SearchGoal::Cheapest, SearchGoal::CheapestBelow),
            ..Subproblem::new(instance, SearchRole::Region(warm))
        }
    }
}

/// Searches a region's subproblem. If it `proves`, the proof is kept in memory, since a merge may yet make it needless.
pub(crate) fn solve_region(subproblem: Subproblem, outer: &Search, solver: Solver, proves: bool) -> RegionResult {
    let output = proves.then(|| ProofOutput::nested(Vec::new()));
    let result = subproblem.solve(outer, solver, output.as_ref().map(|output| output as &dyn ProofSink));
    RegionResult { result, proof: output.map(ProofOutput::into_inner) }
}
