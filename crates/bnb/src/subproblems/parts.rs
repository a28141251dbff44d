//! Solving the independent parts of a node, each by a search of its own.
//!
//! After fixing, the free sites of a map often fall into groups that share no client. One tree over all of them would
//! search each group again for every choice in the others. So the small ones are solved at once, and their sites fixed
//! at a best choice. Integer programming calls this component branching.

use bound::engine::{Decision, Part, Relaxation, Sites};
use model::Site;

use super::subproblem::{Solver, Subproblem};
use crate::node::process::{NodeProcessor, SubproblemFixing};
use crate::proof::logger::ProofLogger;
use crate::proof::output::{ProofOutput, ProofSink};
use crate::proof::step::ProofStep;
use crate::shared::purpose::SearchRole;
use crate::shared::search::Search;

/// The largest part stays in the main search, where threads share it, if it has more than so many times the sites of
/// the next. Otherwise the node gains more from a fresh choice of path for each.
const DOMINANT_PART: usize = 3;
/// A part is held as a full matrix, and is left alone if it would have more cells than this.
const MOST_CELLS: usize = 1 << 23;

/// One thread's solver of parts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PartSolver {
    solver: Solver,
    work: u64,
}

impl SubproblemFixing for PartSolver {
    fn work(&self) -> u64 {
        self.work
    }

    /// Fixes the sites of the node's small parts at a best choice.
    ///
    /// This keeps one optimal plan and lets the count vary, so it is not for ranks or limited counts.
    fn fix<R: Relaxation>(&mut self, processor: &mut NodeProcessor<R>, node: &mut R::Node) -> bool {
        let NodeProcessor { search, relaxation, logger, incumbent, .. } = processor;
        if !search.allows_dominance(R::sites(node)) || R::sites(node).is_count_limited(search.instance) {
            return false;
        }
        let mut parts = relaxation.parts(node, incumbent.cutoff, &|| search.is_stopped());
        if let [.., next, largest] = &parts[..]
            && next.sites.len() * DOMINANT_PART < largest.sites.len()
        {
            parts.pop();
        }
        parts.retain(|part| part.sites.len() * part.clients.len() <= MOST_CELLS);
        if parts.is_empty() {
            return false;
        }
        logger.log(ProofStep::Parts(incumbent.cutoff, &parts));
        let sites = R::sites(node);
        let mut decisions = vec![Decision::Free; sites.free.len()];
        for part in &parts {
            let Some(open) = self.solve(search, sites, part, logger) else { continue };
            for site in &part.sites {
                if let Ok(place) = sites.free.binary_search(site) {
                    decisions[place] = Decision::fixed(open.contains(site));
                }
            }
        }
        relaxation.decide_all(node, &decisions);
        true
    }
}

impl PartSolver {
    pub(crate) fn new(solver: Solver) -> Self {
        Self { solver, work: 0 }
    }

    /// The part's sites that a best choice opens. `None` if stopped or out of budget.
    fn solve(&mut self, search: &Search, sites: &Sites, part: &Part, logger: &mut ProofLogger) -> Option<Vec<Site>> {
        if part.clients.is_empty() {
            return Some(part.sites.iter().copied().filter(|&site| search.instance.opening_cost(site) < 0).collect());
        }
        let is_stopped = search.is_stopped();
        logger.log(ProofStep::PartProofFollows(!is_stopped));
        if is_stopped {
            return None;
        }
        let instance = search.instance.part(&part.sites, &part.clients, &sites.open);
        let output = logger.encoder().map(ProofOutput::nested);
        let sink = output.as_ref().map(|output| output as &dyn ProofSink);
        let result = Subproblem::new(&instance, SearchRole::Part).solve(search, self.solver, sink);
        self.work += result.work + (part.clients.len() * (part.sites.len() + sites.open.len())) as u64;
        if !result.is_complete {
            search.give_up();
        }
        let best = result.best.filter(|best| result.bound == Some(best.cost()))?;
        // The part's instance has one more site, which stands for those that are open already.
        Some(best.open().iter().filter_map(|site| part.sites.get(site.index()).copied()).collect())
    }
}
