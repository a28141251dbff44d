//! Solving the independent parts of a node, each by a search of its own.

use bound::engine::{Decision, Part, Relaxation, Sites};
use model::Site;

use super::subproblem::{Solver, Subproblem};
use crate::node::visit::{Subproblems, Visitor};
use crate::shared::listener::{Listener, Step};
use crate::shared::proof::{Proof, Sink};
use crate::shared::search::Search;

/// The largest part stays in the main search, where threads share it, unless the next has at least
/// one in so many of its sites: the node then gains more from a fresh choice of path for each.
const RIVAL: usize = 3;
/// A part is held as a full matrix, and is left alone if it would have more cells than this.
const MOST_CELLS: usize = 1 << 23;

/// One thread's solver of parts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parts {
    solver: Solver,
    work: u64,
}

impl Subproblems for Parts {
    fn work(&self) -> u64 {
        self.work
    }

    /// Fixes the sites of the node's small parts at a best choice.
    ///
    /// This keeps one optimal plan and lets the count vary, so it is not for ranks or limited counts.
    fn settle<R: Relaxation>(&mut self, visitor: &mut Visitor<R>, node: &mut R::Node) -> bool {
        let (cutoff, Visitor { search, relaxation, listener, .. }) = (visitor.cutoff.get(), visitor);
        let sites = R::sites(node);
        if !search.may_trade_plans(sites) || sites.room(search.instance) != (0..=sites.free.len()) {
            return false;
        }
        let mut parts = relaxation.parts(node, cutoff, &|| search.halt.is_requested());
        if let [.., next, largest] = &parts[..]
            && next.sites.len() * RIVAL < largest.sites.len()
        {
            parts.pop();
        }
        parts.retain(|part| part.sites.len() * part.clients.len() <= MOST_CELLS);
        if parts.is_empty() {
            return false;
        }
        listener.hear(Step::Parted(cutoff, &parts));
        let sites = R::sites(node);
        let mut choices = vec![Decision::Free; sites.free.len()];
        for part in &parts {
            let Some(open) = self.solve(search, sites, part, listener) else { continue };
            for site in &part.sites {
                if let Ok(place) = sites.free.binary_search(site) {
                    choices[place] = Decision::fixed(open.contains(site));
                }
            }
        }
        relaxation.decide_all(node, &choices);
        true
    }
}

impl Parts {
    pub(crate) fn new(solver: Solver) -> Self {
        Self { solver, work: 0 }
    }

    /// The part's sites that a best choice opens. `None` if the search was halted.
    fn solve(&mut self, search: &Search, sites: &Sites, part: &Part, listener: &mut Listener) -> Option<Vec<Site>> {
        if part.clients.is_empty() {
            return Some(part.sites.iter().copied().filter(|&site| search.instance.opening_cost(site) < 0).collect());
        }
        let halted = search.halt.is_requested();
        listener.hear(Step::Proving(!halted));
        if halted {
            return None;
        }
        let instance = search.instance.part(&part.sites, &part.clients, &sites.open);
        let proof = listener.script().map(Proof::nested);
        let answer =
            Subproblem::new(&instance).solve(search, self.solver, proof.as_ref().map(|proof| proof as &dyn Sink));
        self.work += answer.work + (part.clients.len() * (part.sites.len() + sites.open.len())) as u64;
        let best = answer.best.filter(|best| answer.bound == Some(best.cost()))?;
        Some(best.open().iter().filter_map(|site| part.sites.get(site.index()).copied()).collect())
    }
}
