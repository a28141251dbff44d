//! The *simplex path*: the bound for covering instances whose sites only just suffice.
//!
//! Their relaxations are highly degenerate. The steps of the other paths then stop short of its value by as much as the
//! whole gap, and the tree grows to thousands of nodes where the exact value needs hundreds. Here a dual simplex method
//! finds the best duals, each time from the parent's basis. It works in floats and only steers: L(v) is summed in
//! integers as on every path, so no rounding error can prune a plan, and a certificate looks no different.

mod basis;
mod branch;
mod inverse;
mod pivot;
mod program;

use model::{Instance, Site, Total};

use self::basis::Basis;
use self::branch::{Brancher, Candidate};
use self::pivot::{Pivoting, StepResult};
pub use self::program::CoveringProgram;
use crate::count::SiteSelection;
use crate::grid::CostGrid;
use crate::meter::count_links_visited;
use crate::relaxation::{Branch, DualSolution, DualValues, Effort, Relaxation, Stop, Tightened, WarmStart};
use crate::sites::{Decision, Sites};
use crate::sparse::CostLists;

/// The most steps in a round, and the most work. Between rounds the basis is refreshed, and the search fixes sites and
/// looks for plans.
const ROUND_STEPS: usize = 400;
const ROUND_WORK: u64 = 40_000_000;
/// A node takes at most so many rounds for each thousand rows and sites, in case rounding errors make it go in circles.
const MOST_ROUNDS: usize = 500;

/// A prefix with its basis.
#[derive(Debug)]
pub struct SimplexNode {
    sites: Sites,
    basis: Basis,
    /// Per free site: how far the last round opened it.
    openness: Vec<f32>,
    /// The rounds since the last branch.
    rounds: usize,
    /// The branch that led here, its side and the parent's value, until the gain has gone into the pseudo-costs.
    branch: Option<(Candidate, bool, f64)>,
}

/// Written out so that `clone_from` reuses memory.
impl Clone for SimplexNode {
    fn clone(&self) -> Self {
        Self { sites: self.sites.clone(), basis: self.basis.clone(), openness: self.openness.clone(), ..*self }
    }

    fn clone_from(&mut self, source: &Self) {
        self.sites.clone_from(&source.sites);
        self.basis.clone_from(&source.basis);
        self.openness.clone_from(&source.openness);
        (self.rounds, self.branch) = (source.rounds, source.branch);
    }
}

/// Duals and what they prove, on the grid.
#[derive(Debug, Default)]
struct ExactBound {
    /// Per client: its dual.
    duals: Vec<i64>,
    /// Per free site: its slack.
    slacks: Vec<i64>,
    selection: SiteSelection,
    /// L(v), without the opening costs of the open sites.
    sum: Total,
    /// The opening costs of the open sites, in the instance's unit.
    paid: Total,
}

/// Bounds the nodes of a covering instance by their linear relaxation.
#[derive(Debug)]
pub struct SimplexRelaxation<'a> {
    instance: &'a Instance,
    lists: &'a CostLists,
    program: &'a CoveringProgram,
    /// The basis for the prefix of all plans, which every task starts from, and whether it is optimal yet.
    root: Basis,
    is_root_solved: bool,
    pivoting: Pivoting,
    brancher: Brancher,
    /// The result of the last round, and the value of a basis above which that round would have pruned.
    bound: ExactBound,
    limit: f64,
    /// What the last branch is on, if that is fractional.
    candidate: Option<Candidate>,
}

impl<'a> SimplexRelaxation<'a> {
    /// Creates the relaxation for one thread. The program must be made for the instance and the grid of the lists.
    pub fn new(instance: &'a Instance, lists: &'a CostLists, program: &'a CoveringProgram) -> Self {
        Self {
            instance,
            lists,
            program,
            root: Basis::new(program),
            is_root_solved: false,
            pivoting: Pivoting::default(),
            brancher: Brancher::new(program),
            bound: ExactBound::default(),
            limit: f64::INFINITY,
            candidate: None,
        }
    }

    fn grid(&self) -> &'a CostGrid {
        self.lists.grid()
    }

    fn most_rounds(&self) -> usize {
        MOST_ROUNDS * (1 + (self.program.rows.len() + self.program.columns.len()) / 1000)
    }

    /// Takes the root's basis a round further, and gives the node a copy under its own decisions.
    fn advance_root(&mut self, node: &mut SimplexNode, stop: Stop) {
        let end = round(self.program, &mut self.root, self.limit, &mut self.pivoting, stop);
        self.is_root_solved = end != StepResult::Taken || node.rounds >= self.most_rounds();
        node.basis.clone_from(&self.root);
        self.restrict(&mut node.basis, &node.sites);
        self.pivoting.work += Self::bytes(node) as u64 / 16;
    }

    /// Sets the bounds of the root's basis to those of a prefix.
    fn restrict(&self, basis: &mut Basis, sites: &Sites) {
        for site in 0..basis.sites.len() {
            basis.fix(site, false);
        }
        for site in &sites.open {
            basis.fix(site.index(), true);
        }
        for site in &sites.free {
            basis.sites[site.index()].bounds = [0.0, 1.0];
        }
        for row in self.leashed_rows(sites) {
            basis.rows[row].bounds[1] = self.program.required;
        }
    }

    /// The rows that a prefix's leashes require to be met, which another path may have set.
    fn leashed_rows(&self, sites: &Sites) -> Vec<usize> {
        let row = |&(client, most): &_| {
            self.program.row_of(client).filter(|&row| Some(most) < self.program.clients[row].fallback)
        };
        sites.leashes.iter().filter_map(row).collect()
    }

    /// The value of a basis above which no plan is below the cutoff.
    fn limit(&self, cutoff: Total) -> f64 {
        let forced =
            self.instance.restrictions().open.iter().map(|&site| Total::from(self.instance.opening_cost(site)));
        let limit = self.grid().limit(cutoff, forced.sum()) as f64 / self.grid().points_per_unit();
        // The margin covers the perturbation of the costs, and the rounding of the duals.
        (limit + 0.1 * self.instance.step() as f64) / self.program.unit
    }

    /// Rounds the node's duals down to the grid, and sums L(v) in integers.
    fn evaluate(&mut self, node: &SimplexNode) {
        let leashed = self.leashed_rows(&node.sites);
        let (grid, program, bound) = (self.grid(), self.program, &mut self.bound);
        let points = program.unit * grid.points_per_unit();
        let mut duals = Vec::with_capacity(program.rows.len());
        for (place, (state, row)) in node.basis.rows.iter().zip(&program.clients).enumerate() {
            let dual = ((state.dual * points) as i64).clamp(0, grid.maximum());
            let cap = row.fallback.map_or(grid.maximum(), |cost| grid.link(row.client, cost));
            duals.push(if dual > cap && !leashed.contains(&place) { cap } else { dual });
        }
        // A row that an open site meets is served at its cheapest link. The count has no dual of its own here.
        duals.resize(program.rows.len(), 0);
        for site in &node.sites.open {
            for &row in &program.columns[site.index()] {
                duals[row as usize] = 0;
            }
        }

        let mut links = 0;
        bound.slacks.clear();
        for site in &node.sites.free {
            let column = &program.columns[site.index()];
            bound
                .slacks
                .push(self.lists.opening()[site.index()] - column.iter().map(|&row| duals[row as usize]).sum::<i64>());
            links += column.len();
        }
        count_links_visited(links);
        self.pivoting.work += (links + 5 * duals.len()) as u64;
        bound.duals.clear();
        bound.duals.resize(self.instance.client_count(), 0);
        for (row, &dual) in program.clients.iter().zip(&duals) {
            bound.duals[row.client.index()] = dual;
        }
        bound.selection = SiteSelection::new(&bound.slacks, &node.sites.room(self.instance), &mut Vec::new());
        bound.sum = duals.iter().copied().map(Total::from).sum::<Total>() + bound.selection.sum;
        bound.paid = node.sites.paid(self.instance);
    }

    /// Applies a decision to each free site, by its place.
    fn apply(&self, node: &mut SimplexNode, decision: impl Fn(usize) -> Decision) {
        let mut kept = 0;
        for place in 0..node.sites.free.len() {
            let site = node.sites.free[place];
            match decision(place) {
                Decision::Free => {
                    (node.sites.free[kept], node.openness[kept]) = (site, node.openness[place]);
                    kept += 1;
                }
                Decision::Closed => node.basis.fix(site.index(), false),
                Decision::Open => {
                    node.basis.fix(site.index(), true);
                    node.sites.open.push(site);
                    // A leash that the site meets holds for every plan below.
                    let is_unmet =
                        |&(client, most): &_| self.instance.cost(site, client).is_none_or(|cost| cost > most);
                    node.sites.leashes.retain(is_unmet);
                }
            }
        }
        node.sites.free.truncate(kept);
        node.openness.truncate(kept);
    }
}

/// Refreshes a basis, and takes steps until it is optimal, its value passes `limit`, or the round is over.
/// Returns what the last step came to.
fn round(program: &CoveringProgram, basis: &mut Basis, limit: f64, pivoting: &mut Pivoting, stop: Stop) -> StepResult {
    pivoting.work += basis.refresh(program);
    let work_limit = pivoting.work + ROUND_WORK;
    for taken in 0..ROUND_STEPS {
        // One step is always taken, in case the duals fall short of the limit once they are rounded.
        if (taken > 0 && (basis.value > limit || pivoting.work > work_limit)) || stop() {
            break;
        }
        match pivoting.step(program, basis) {
            StepResult::Taken => {}
            // The next round's refresh may clear the errors.
            StepResult::Stuck if taken > 0 => break,
            end => return end,
        }
    }
    StepResult::Taken
}

impl Relaxation for SimplexRelaxation<'_> {
    type Node = SimplexNode;

    /// Starts from the root's basis, and so needs no warm start.
    fn node(&mut self, sites: &Sites, _: Option<&WarmStart>, _: Stop) -> Option<SimplexNode> {
        let mut basis = self.root.clone();
        self.restrict(&mut basis, sites);
        Some(SimplexNode {
            sites: sites.clone(),
            basis,
            openness: vec![0.0; sites.free.len()],
            rounds: 0,
            branch: None,
        })
    }

    fn sites(node: &SimplexNode) -> &Sites {
        &node.sites
    }

    fn openness(node: &SimplexNode) -> &[f32] {
        &node.openness
    }

    fn bytes(node: &SimplexNode) -> usize {
        let basis = &node.basis;
        basis.inverse.size().pow(2) * size_of::<f64>() + size_of_val(&basis.rows[..]) + size_of_val(&basis.sites[..])
    }

    fn warm_start(&self, node: &SimplexNode) -> Option<WarmStart> {
        let mut duals = vec![0.0; self.instance.client_count()];
        for (row, state) in self.program.clients.iter().zip(&node.basis.rows) {
            duals[row.client.index()] = (state.dual.max(0.0) * self.program.unit) as f32;
        }
        Some(WarmStart { duals, openness: node.openness.clone(), primal_weight: 0.0, has_converged: true })
    }

    fn tighten(&mut self, node: &mut SimplexNode, cutoff: Total, _: Effort, stop: Stop) -> Tightened {
        self.limit = self.limit(cutoff);
        let mut end = StepResult::Taken;
        if self.is_root_solved {
            end = round(self.program, &mut node.basis, self.limit, &mut self.pivoting, stop);
        } else {
            self.advance_root(node, stop);
        }
        node.rounds += 1;
        for (openness, site) in node.openness.iter_mut().zip(&node.sites.free) {
            *openness = node.basis.sites[site.index()].x.clamp(0.0, 1.0) as f32;
        }
        self.evaluate(node);
        let is_rising = end == StepResult::Taken && node.rounds <= 2 * self.most_rounds();
        if let Some((candidate, open, before)) = node.branch.take_if(|_| !is_rising || node.basis.value > self.limit) {
            self.brancher.record(candidate, open, node.basis.value.min(self.limit) - before);
        }
        Tightened { bound: self.grid().bound(self.bound.sum, self.bound.paid), is_rising }
    }

    fn duals(&self) -> Option<DualSolution<'_>> {
        let (values, multipliers) = (DualValues::Wide(&self.bound.duals), self.bound.selection.multipliers());
        Some(DualSolution { shift: self.grid().shift(), values, multipliers })
    }

    /// Proposes the relaxation's own sites, if each is all but wholly open or closed.
    fn plan(&mut self, node: &SimplexNode, _: Total) -> Option<Vec<Site>> {
        let is_whole = node.openness.iter().all(|y| (y - y.round()).abs() < 0.01);
        let chosen = node.sites.free.iter().zip(&node.openness).filter(|(_, y)| **y > 0.5).map(|(&site, _)| site);
        is_whole.then(|| chosen.chain(node.sites.open.iter().copied()).collect())
    }

    fn fix(&mut self, node: &mut SimplexNode, cutoff: Total) {
        let ExactBound { slacks, selection, sum, paid, .. } = &self.bound;
        let gap = (self.grid().limit(cutoff, *paid) - sum).max(0);
        self.apply(node, |place| selection.decision(slacks[place], gap));
    }

    fn branch(&mut self, node: &mut SimplexNode) -> Branch {
        self.candidate = self.brancher.choose(self.program, &node.basis, self.limit, &mut self.pivoting);
        let most_open = || (0..node.openness.len()).max_by(|&a, &b| node.openness[a].total_cmp(&node.openness[b]));
        Branch::Site(match self.candidate {
            Some(candidate) => node.sites.free.partition_point(|free| free.index() < candidate.site),
            None => most_open().unwrap_or(0),
        })
    }

    fn decide(&mut self, node: &mut SimplexNode, branch: Branch, open: bool) {
        let Branch::Site(place) = branch else { unreachable!("this path branches only on sites") };
        self.pivoting.work += Self::bytes(node) as u64 / 16;
        node.branch = self.candidate.map(|candidate| (candidate, open, node.basis.value));
        node.rounds = 0;
        self.apply(node, |other| if other == place { Decision::fixed(open) } else { Decision::Free });
    }

    fn decide_all(&mut self, node: &mut SimplexNode, decisions: &[Decision]) {
        self.apply(node, |place| decisions[place]);
    }

    fn work(&self) -> u64 {
        self.pivoting.work
    }
}
