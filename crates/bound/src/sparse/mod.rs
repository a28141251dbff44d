//! The *sparse path*: the bound for instances with a small gap, such as maps and most real data.
//!
//! Their linear relaxation is nearly tight, so it pays to solve it well: a node is tightened in *rounds* of steps until
//! it converges, and few nodes are needed. The grid is exact for all but enormous costs, so this path also takes over
//! where 16 bits are too few.

mod bands;
mod branch;
mod columns;
mod evaluate;
mod lists;
mod node;
mod parallel;
mod parts;
mod pricing;
mod pseudo_costs;
mod tighten;
mod working;

use model::{Among, Instance, Site, Total};

use self::branch::Ball;
pub use self::columns::CostColumns;
use self::evaluate::SparseBound;
pub use self::lists::CostLists;
pub use self::node::SparseNode;
use self::node::{ClientRow, RowSource};
pub use self::pricing::Pricing;
use self::pseudo_costs::{LastBranch, PseudoCosts};
use self::tighten::{PrimalDual, RoundLimits};
use crate::relaxation::{Branch, DualSolution, DualValues, Effort, Part, Relaxation, Stop, Tightened, WarmStart};
use crate::sites::{Decision, Sites};

/// How long a round is, and when another follows.
struct Schedule {
    /// The steps in a round. Between rounds the search rounds y and fixes sites.
    steps: usize,
    /// Another round follows if so many more at the recent rate would close the gap.
    patience: f64,
    /// How much the gain of the round before counts, if it was larger. The bound rises in fits.
    memory: f64,
    /// A node takes at least so many rounds. From a cold start, the first ones may stay below the dead end.
    least_rounds: u32,
}

impl Schedule {
    fn of(effort: Effort) -> Self {
        match effort {
            Effort::Thorough => Self { steps: 54, patience: 50.0, memory: 0.6, least_rounds: 4 },
            Effort::Quick => Self { steps: 48, patience: 14.0, memory: 0.0, least_rounds: 1 },
            Effort::Probe => Self { steps: 18, patience: 0.0, memory: 0.0, least_rounds: 1 },
        }
    }
}

/// A gap beyond this share of the bound is put down to a poor incumbent, and does not end the rounds.
const LIKELY_GAP: f64 = 0.05;
/// The least primal weight after a branch, which sends the duals far, however little they moved while they converged.
const PRIMAL_WEIGHT_AFTER_BRANCH: f32 = 0.02;

/// Bounds nodes along sorted lists of links.
#[derive(Debug)]
pub struct SparseRelaxation<'a> {
    source: RowSource<'a>,
    iteration: PrimalDual,
    pseudo_costs: PseudoCosts,
    /// The result of the last round.
    bound: SparseBound,
    /// The opening costs of the sites that were open in the last round.
    paid: Total,
    /// What the last branch is on, unless that is one site.
    ball: Option<Ball>,
    /// The counted work outside the rounds.
    work: u64,
}

impl<'a> SparseRelaxation<'a> {
    /// Creates the relaxation for one thread.
    pub fn new(instance: &'a Instance, lists: &'a CostLists) -> Self {
        Self {
            source: RowSource::new(instance, lists),
            iteration: PrimalDual::default(),
            pseudo_costs: PseudoCosts::default(),
            bound: SparseBound::default(),
            paid: 0,
            ball: None,
            work: 0,
        }
    }

    /// Shares the steps of large nodes among so many threads of a rayon pool.
    #[must_use]
    pub fn on_threads(mut self, threads: usize) -> Self {
        self.iteration.threads = threads;
        self
    }

    /// Prices every free site of `sites` at the last round's duals, whether its links are listed or not. `among` must
    /// hold all of them. With more than one thread, it must be called in a rayon pool. `None` if stopped.
    pub fn price_all(&self, among: &Among, sites: &Sites, threads: usize, stop: Stop) -> Option<Pricing<'a>> {
        Pricing::new(self.source.instance, self.source.lists, self.bound.duals.clone(), among, sites, threads, stop)
    }

    /// Builds the node of a prefix from the columns of this relaxation's lists, which is quicker if few sites are free.
    /// `None` if stopped.
    pub fn node_from(
        &mut self,
        columns: &CostColumns,
        sites: &Sites,
        warm: &WarmStart,
        stop: Stop,
    ) -> Option<SparseNode> {
        columns.node(&mut self.source, sites, warm, stop)
    }

    /// The most that a plan below the cutoff can exceed the last bound by, on the grid.
    fn gap(&self, cutoff: Total) -> Total {
        (self.source.lists.grid.limit(cutoff, self.paid) - self.bound.sum).max(0)
    }

    /// Counts the work of one pass over a node's links.
    fn count_pass(&mut self, node: &SparseNode) {
        self.work += (2 * node.places.len() + 10 * node.rows.len() + node.duals.len()) as u64;
    }
}

impl Relaxation for SparseRelaxation<'_> {
    type Node = SparseNode;

    fn node(&mut self, sites: &Sites, warm: Option<&WarmStart>, stop: Stop) -> Option<SparseNode> {
        SparseNode::new(&mut self.source, sites, warm, stop)
    }

    fn sites(node: &SparseNode) -> &Sites {
        &node.sites
    }

    fn openness(node: &SparseNode) -> &[f32] {
        &node.openness
    }

    fn bytes(node: &SparseNode) -> usize {
        size_of_val(&node.rows[..]) + size_of_val(&node.places[..]) + size_of_val(&node.costs[..])
    }

    fn warm_start(&self, node: &SparseNode) -> Option<WarmStart> {
        let points_per_unit = self.source.lists.grid.points_per_unit();
        let duals = node.duals.iter().map(|&dual| (dual as f64 / points_per_unit) as f32).collect();
        Some(WarmStart {
            duals,
            openness: node.openness.clone(),
            primal_weight: node.primal_weight,
            has_converged: false,
        })
    }

    fn tighten(&mut self, node: &mut SparseNode, cutoff: Total, effort: Effort, stop: Stop) -> Tightened {
        let (instance, lists) = (self.source.instance, self.source.lists);
        let schedule = Schedule::of(effort);
        let is_used_up = |row: &ClientRow, dual: i64| dual >= row.cap || row.links().is_empty();
        node.deepen(&mut self.source, |row, dual| is_used_up(row, dual).then_some(row.cap), stop);
        let limit = lists.grid.limit(cutoff, node.paid);
        let limits = RoundLimits { limit, steps: schedule.steps, room: node.sites.room(instance) };
        let first_sum = self.iteration.round(node, lists, limits, &mut self.bound, stop);
        self.paid = node.paid;
        node.rounds += 1;

        // Progress is measured with the opening costs of the open sites, so that opening a site does not change it.
        let paid = -lists.grid.limit(instance.step().into(), node.paid);
        let best_before = (first_sum + paid).max(node.best.unwrap_or(Total::MIN));
        let best = best_before.max(self.bound.sum + paid);
        let gain = (best - best_before) as f64;
        let rate = gain.max(schedule.memory * node.last_gain);
        node.best = Some(best);
        node.last_gain = gain;

        let likely_gap = LIKELY_GAP * self.bound.sum.abs() as f64 + lists.grid.points_per_unit();
        let gap = ((limit + 1 - self.bound.sum) as f64).min(likely_gap);
        let is_rising = rate * schedule.patience > gap || node.rounds < schedule.least_rounds;
        if let Some(branch) = node.branch.take_if(|_| !is_rising || self.bound.sum > limit) {
            self.pseudo_costs.record(branch, (best - branch.bound).max(0) as f32);
        }
        log::trace!(
            "{} free sites, {} rows, step size {:.2}, primal weight {:.1e}",
            node.sites.free.len(),
            node.rows.len(),
            node.step_size,
            node.primal_weight
        );
        Tightened { bound: lists.grid.bound(self.bound.sum, node.paid), is_rising }
    }

    fn duals(&self) -> Option<DualSolution<'_>> {
        Some(DualSolution {
            shift: self.source.lists.grid.shift(),
            values: DualValues::Wide(&self.bound.duals),
            multipliers: self.bound.selection.multipliers(),
        })
    }

    /// Proposes the sites that are more open than closed.
    fn plan(&mut self, node: &SparseNode, cutoff: Total) -> Option<Vec<Site>> {
        self.count_pass(node);
        let lists = self.source.lists;
        let is_open = |place: usize| node.openness[place] > 0.5;
        let chosen = (0..node.sites.free.len()).filter(|&place| is_open(place)).map(|place| node.sites.free[place]);
        let serving = |row: &ClientRow| {
            let first_open = row.links().find(|&link| is_open(node.places[link] as usize));
            first_open.map_or(row.cap, |link| node.costs[link])
        };
        let opening = chosen.clone().map(|site| lists.opening[site.index()]);
        let sum: Total = opening.chain(node.rows.iter().map(serving)).map(Total::from).sum();
        let may_beat = node.settled + sum <= lists.grid.limit(cutoff, node.paid);
        may_beat.then(|| chosen.chain(node.sites.open.iter().copied()).collect())
    }

    /// Fixes sites, and also drops each link whose reduced cost g_ij − v_j alone would lift the bound to the cutoff.
    fn fix(&mut self, node: &mut SparseNode, cutoff: Total) {
        self.count_pass(node);
        let gap = self.gap(cutoff);
        let SparseBound { duals, slacks, selection, .. } = &mut self.bound;
        let decision = |slack: i64| selection.decision(slack, gap);
        let most_excess = gap.min(self.source.lists.grid.maximum().into()) as i64;
        node.fix(&mut self.source, |place| decision(slacks[place]), |client| duals[client.index()] + most_excess);
        slacks.retain(|&slack| decision(slack) == Decision::Free);
    }

    fn parts(&mut self, node: &mut SparseNode, cutoff: Total, stop: Stop) -> Vec<Part> {
        self.count_pass(node);
        let gap = self.gap(cutoff);
        parts::find(node, &mut self.source, &self.bound, gap, stop)
    }

    fn branch(&mut self, node: &mut SparseNode) -> Branch {
        self.count_pass(node);
        let grid = &self.source.lists.grid;
        let best = branch::best_ball(node, &self.pseudo_costs, grid.maximum());
        self.ball = best.filter(|ball| ball.links > 1);
        match best {
            None => Branch::Site(branch::best_site(node, &self.pseudo_costs)),
            Some(ball) if ball.links <= 1 => Branch::Site(ball.centre),
            Some(ball) => {
                // The leash is the largest cost that lands on the grid point of the ball's last link.
                let row = &node.rows[ball.row];
                let radius = node.costs[row.start + ball.links - 1];
                Branch::Leash(row.client, grid.cost(row.client, radius + 1) - 1)
            }
        }
    }

    fn decide(&mut self, node: &mut SparseNode, branch: Branch, open: bool) {
        self.count_pass(node);
        let ball = match branch {
            Branch::Site(place) => Ball { row: 0, links: 0, openness: node.openness[place], centre: place },
            Branch::Leash(..) => self.ball.expect("the branch is the one that was chosen last"),
            Branch::Cluster(..) | Branch::Link(..) => unreachable!("only the knapsack path branches so"),
        };
        let site = node.sites.free[ball.centre];
        let distance = if open { 1.0 - ball.openness } else { ball.openness };
        node.branch = node.best.map(|bound| LastBranch { site, open, distance, bound });
        match branch {
            Branch::Site(place) => {
                let decision = |other| if other == place { Decision::fixed(open) } else { Decision::Free };
                node.fix(&mut self.source, decision, |_| i64::MAX);
            }
            Branch::Leash(_, cost) if open => node.leash(self.source.lists, ball.row, cost),
            _ => {
                let mut decisions = vec![Decision::Free; node.sites.free.len()];
                for &place in &node.places[node.rows[ball.row].start..][..ball.links] {
                    decisions[place as usize] = Decision::Closed;
                }
                node.fix(&mut self.source, |place| decisions[place], |_| i64::MAX);
            }
        }
        node.best = None;
        node.last_gain = 0.0;
        node.primal_weight = node.primal_weight.max(PRIMAL_WEIGHT_AFTER_BRANCH);
    }

    fn decide_all(&mut self, node: &mut SparseNode, decisions: &[Decision]) {
        self.count_pass(node);
        node.fix(&mut self.source, |place| decisions[place], |_| i64::MAX);
    }

    fn work(&self) -> u64 {
        self.work + self.iteration.work
    }
}
