//! The bound for sparse and geographic instances: few nodes, each tightened until it converges.
//!
//! Its grid is exact for all but enormous costs, so it also takes over where 16 bits are too few.

mod bands;
mod branch;
mod columns;
mod history;
mod lists;
mod node;
mod parts;
mod price;
mod shards;
mod survey;
mod tighten;
mod working;

use model::{Among, Instance, Site, Total};

use self::branch::Ball;
pub use self::columns::Columns;
use self::history::{History, Move};
pub use self::lists::Lists;
use self::node::{Node, Source};
use self::price::Bound;
pub use self::survey::Survey;
use self::tighten::{Goal, Iteration};
use crate::relaxation::{Branch, Duals, Effort, Part, Relaxation, Sites, Stop, Tightened, Values, WarmStart};

/// The steps in a round, by its effort. Between rounds the search rounds y and fixes sites.
const THOROUGH_STEPS: usize = 54;
const QUICK_STEPS: usize = 48;
const GLANCE_STEPS: usize = 18;
/// Another round follows if so many more at the recent pace would close the gap.
const THOROUGH_PATIENCE: f64 = 50.0;
const QUICK_PATIENCE: f64 = 14.0;
/// How much the gain of the round before counts, if it was larger. The bound rises in fits.
const THOROUGH_MEMORY: f64 = 0.6;
const QUICK_MEMORY: f64 = 0.0;
/// A cold start takes at least so many rounds, since the first ones may stay below the dead end.
const THOROUGH_ROUNDS: u32 = 4;
/// A gap beyond this share of the bound is put down to a poor incumbent, and does not end the rounds.
const LIKELY_GAP: f64 = 0.05;
/// A branch sends the duals far, however little they moved while they converged.
const BALANCE_AFTER_BRANCH: f32 = 0.02;

/// Bounds nodes along sorted lists of links.
#[derive(Debug)]
pub struct Sparse<'a> {
    source: Source<'a>,
    iteration: Iteration,
    history: History,
    bound: Bound,
    /// The opening costs that the last bound was computed with.
    paid: Total,
    /// What the last branch is on, unless that is one site.
    ball: Option<Ball>,
    work: u64,
}

impl<'a> Sparse<'a> {
    /// For one thread.
    pub fn new(instance: &'a Instance, lists: &'a Lists) -> Self {
        Self {
            source: Source::new(instance, lists),
            iteration: Iteration::default(),
            history: History::default(),
            bound: Bound::default(),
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

    /// The most that a plan below the cutoff can exceed the last bound by, on the grid.
    fn gap(&self, cutoff: Total) -> Total {
        (self.source.lists.grid.limit(cutoff, self.paid) - self.bound.sum).max(0)
    }

    /// Prices the last bound's duals against `sites` too, whose links need not be listed: all of
    /// `among` may open. With more than one thread, it must be called in a rayon pool. `None` if stopped.
    pub fn survey(&self, among: &Among, sites: &Sites, threads: usize, stop: Stop) -> Option<Survey<'a>> {
        Survey::new(self.source.instance, self.source.lists, self.bound.duals.clone(), among, sites, threads, stop)
    }

    /// As [`Relaxation::node`], from the columns of this relaxation's lists.
    pub fn node_from(&mut self, columns: &Columns, sites: &Sites, warm: &WarmStart) -> Node {
        columns.node(&mut self.source, sites, warm)
    }

    fn count_pass(&mut self, node: &Node) {
        self.work += (2 * node.places.len() + 10 * node.rows.len() + node.duals.len()) as u64;
    }
}

impl Relaxation for Sparse<'_> {
    type Node = Node;

    fn node(&mut self, sites: &Sites, warm: Option<&WarmStart>) -> Node {
        Node::new(&mut self.source, sites, warm)
    }

    fn sites(node: &Node) -> &Sites {
        &node.sites
    }

    fn openness(node: &Node) -> &[f32] {
        &node.openness
    }

    fn bytes(node: &Node) -> usize {
        size_of_val(&node.rows[..]) + size_of_val(&node.places[..]) + size_of_val(&node.costs[..])
    }

    fn warm_start(&self, node: &Node) -> Option<WarmStart> {
        let points_per_unit = self.source.lists.grid.points_per_unit();
        let duals = node.duals.iter().map(|&dual| (dual as f64 / points_per_unit) as f32).collect();
        Some(WarmStart { duals, openness: node.openness.clone(), balance: node.balance, has_converged: false })
    }

    fn tighten(&mut self, node: &mut Node, cutoff: Total, effort: Effort, stop: Stop) -> Tightened {
        let (instance, lists) = (self.source.instance, self.source.lists);
        node.deepen(&mut self.source, |row, dual| (dual >= row.cap || row.start == row.end).then_some(row.cap));
        let (steps, patience, memory) = match effort {
            Effort::Thorough => (THOROUGH_STEPS, THOROUGH_PATIENCE, THOROUGH_MEMORY),
            Effort::Quick => (QUICK_STEPS, QUICK_PATIENCE, QUICK_MEMORY),
            Effort::Glance => (GLANCE_STEPS, 0.0, 0.0),
        };
        let limit = lists.grid.limit(cutoff, node.paid);
        let goal = Goal { limit, steps, room: node.sites.room(instance) };
        let first = self.iteration.round(node, lists, goal, &mut self.bound, stop);
        self.paid = node.paid;
        // Progress is measured on what the limit lacks, which opening a site does not change.
        let paid = -lists.grid.limit(instance.step().into(), node.paid);
        let before = (first + paid).max(node.best.unwrap_or(Total::MIN));
        node.best = Some(before.max(self.bound.sum + paid));
        let gain = (self.bound.sum + paid - before).max(0) as f64;
        let pace = gain.max(memory * std::mem::replace(&mut node.last_gain, gain));
        let likely_gap = LIKELY_GAP * self.bound.sum.abs() as f64 + lists.grid.points_per_unit();
        let gap = ((limit + 1 - self.bound.sum) as f64).min(likely_gap);
        log::trace!(
            "{} free sites, {} rows, stride {:.2}, balance {:.1e}",
            node.sites.free.len(),
            node.rows.len(),
            node.stride,
            node.balance
        );
        node.rounds += 1;
        let rising = pace * patience > gap || (effort == Effort::Thorough && node.rounds < THOROUGH_ROUNDS);
        if let Some(branch) = node.branch.take_if(|_| !rising || self.bound.sum > limit) {
            self.history.note(branch, (before.max(self.bound.sum + paid) - branch.bound).max(0) as f32);
        }
        Tightened { bound: lists.grid.bound(self.bound.sum, node.paid), rising }
    }

    fn duals(&self) -> Option<Duals<'_>> {
        let (shift, prices) = (self.source.lists.grid.shift(), self.bound.selection.prices());
        Some(Duals { shift, values: Values::Wide(&self.bound.duals), prices })
    }

    /// The sites that are more open than closed.
    fn plan(&mut self, node: &Node, cutoff: Total) -> Option<Vec<Site>> {
        self.count_pass(node);
        let lists = self.source.lists;
        let is_open = |place: usize| node.openness[place] > 0.5;
        let chosen = (0..node.sites.free.len()).filter(|&place| is_open(place)).map(|place| node.sites.free[place]);
        let serving = node.rows.iter().map(|row| {
            (row.start..row.end)
                .find(|&link| is_open(node.places[link] as usize))
                .map_or(row.cap, |link| node.costs[link])
        });
        let sum: Total = chosen.clone().map(|site| lists.opening[site.index()]).chain(serving).map(Total::from).sum();
        let promising = node.settled + sum <= lists.grid.limit(cutoff, node.paid);
        promising.then(|| chosen.chain(node.sites.open.iter().copied()).collect())
    }

    /// Also drops each link whose reduced cost g_ij − v_j alone would lift the bound to the cutoff.
    fn fix(&mut self, node: &mut Node, cutoff: Total) {
        self.count_pass(node);
        let (gap, Bound { duals, slacks, selection, .. }) = (self.gap(cutoff), &mut self.bound);
        let choice = |slack: i64| selection.choice(slack, gap);
        let room = gap.min(self.source.lists.grid.ceiling().into()) as i64;
        node.fix(&mut self.source, |place| choice(slacks[place]), |client| duals[client.index()] + room);
        slacks.retain(|&slack| choice(slack).is_none());
    }

    fn parts(&mut self, node: &mut Node, cutoff: Total) -> Vec<Part> {
        self.count_pass(node);
        let gap = self.gap(cutoff);
        parts::parts(node, &mut self.source, &self.bound, gap)
    }

    fn branch(&mut self, node: &mut Node) -> Branch {
        self.count_pass(node);
        let grid = &self.source.lists.grid;
        let best = branch::best_ball(node, &self.history, grid.ceiling());
        self.ball = best.filter(|ball| ball.links > 1);
        let Some(Ball { row, links, .. }) = self.ball else {
            return Branch::Site(best.map_or_else(|| branch::best_site(node, &self.history), |ball| ball.centre));
        };
        let row = &node.rows[row];
        Branch::Leash(row.client, grid.cost(row.client, node.costs[row.start + links - 1] + 1) - 1)
    }

    fn decide(&mut self, node: &mut Node, branch: Branch, open: bool) {
        self.count_pass(node);
        let alone = |place: usize| Ball { row: 0, links: 0, openness: node.openness[place], centre: place };
        let ball = match (branch, self.ball) {
            (Branch::Site(place), _) => alone(place),
            (Branch::Leash(..), ball) => ball.expect("the branch is its own last one"),
        };
        let (site, distance) = (node.sites.free[ball.centre], if open { 1.0 - ball.openness } else { ball.openness });
        node.branch = node.best.map(|bound| Move { site, open, distance, bound });
        match branch {
            Branch::Site(place) => node.fix(&mut self.source, |other| (other == place).then_some(open), |_| i64::MAX),
            Branch::Leash(_, cost) if open => node.leash(self.source.lists, ball.row, cost),
            Branch::Leash(..) => {
                let mut choices = vec![None; node.sites.free.len()];
                let places = &node.places[node.rows[ball.row].start..][..ball.links];
                places.iter().for_each(|&place| choices[place as usize] = Some(false));
                node.fix(&mut self.source, |place| choices[place], |_| i64::MAX);
            }
        }
        (node.best, node.last_gain) = (None, 0.0);
        node.balance = node.balance.max(BALANCE_AFTER_BRANCH);
    }

    fn decide_all(&mut self, node: &mut Node, choices: &[Option<bool>]) {
        self.count_pass(node);
        node.fix(&mut self.source, |place| choices[place], |_| i64::MAX);
    }

    fn work(&self) -> u64 {
        self.work + self.iteration.work
    }
}
