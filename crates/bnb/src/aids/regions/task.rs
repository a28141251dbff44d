//! One search of one region, as plain data that can be run anywhere.

use bound::engine::WarmStart;
use model::{Cost, Instance, Link, Site, Total};

use crate::aids::subproblem::{Answer, Solver, Subproblem};
use crate::shared::proof::{Proof, Sink};
use crate::shared::search::Search;

/// The duals have far to go from the root's, however little they moved there at last.
const FIRST_BALANCE: f32 = 0.01;

/// What the search of a region has shown, with its proof if one was asked for.
pub(crate) type Proven = (Answer, Option<Vec<u8>>);

/// A region as an instance of its own. Its sites are numbered in order, and one more stands for all that is outside.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RegionTask {
    /// Per site.
    pub opening: Vec<Total>,
    /// Per client: its links by cost, and what it pays outside.
    pub clients: Vec<(Vec<Link>, Cost)>,
    /// Per client: the root's dual.
    pub duals: Vec<Cost>,
    /// Per site: how far the root opens it, from 0 to 255.
    pub openness: Vec<u8>,
    /// The least and the most sites to open.
    pub counts: (usize, usize),
    /// A choice to begin from.
    pub start: Vec<Site>,
    /// Only choices below this are sought.
    pub ceiling: Option<Total>,
}

impl RegionTask {
    /// `None` if a cost is too large to hold, or the numbers do not fit together.
    pub(crate) fn instance(&self, whole: &Instance) -> Option<Instance> {
        let is_listed =
            |(links, _): &(Vec<Link>, Cost)| links.iter().all(|link| link.site.index() < self.opening.len());
        let fits = (self.duals.len(), self.openness.len()) == (self.clients.len(), self.opening.len());
        (fits && self.clients.iter().all(is_listed))
            .then(|| whole.with_outside(&self.opening, &self.clients, self.counts))?
    }

    /// The search of its [`instance`](Self::instance), to its end and on one thread.
    pub(crate) fn subproblem<'i>(&self, instance: &'i Instance) -> Subproblem<'i> {
        let rise = |((links, outside), &dual): (&(Vec<Link>, Cost), &Cost)| {
            (dual.min(*outside) - links.first().map_or(*outside, |link| link.cost)).max(0) as f32
        };
        let duals = self.clients.iter().zip(&self.duals).map(rise).collect();
        let openness = self.openness.iter().map(|&y| f32::from(y) / 255.0).collect();
        let warm = Some(WarmStart { duals, openness, primal_weight: FIRST_BALANCE, has_converged: false });
        let start = Some([&self.start[..], &[Site::new(self.opening.len())]].concat());
        Subproblem { start, warm, ceiling: self.ceiling, ..Subproblem::new(instance) }
    }
}

/// Searches a region's subproblem, and keeps its proof in memory.
pub(crate) fn solve_region(subproblem: Subproblem, outer: &Search, solver: Solver, proves: bool) -> Proven {
    let proof = proves.then(|| Proof::nested(Vec::new()));
    let answer = subproblem.solve(outer, solver, proof.as_ref().map(|proof| proof as &dyn Sink));
    (answer, proof.map(Proof::into_inner))
}
