//! One thread's means of bounding nodes on the knapsack path.

use std::sync::Arc;

use model::{Instance, Site, Total};

use super::branch::{self, Candidate, PseudoCosts};
use super::fix::{Fixings, fixes_links, plain_fixings};
use super::leaf::{self, Settlement};
use super::node::KnapsackNode;
use super::round::Rounds;
use super::sets::Conflict;
use super::tables::RuleTables;
use crate::dense::kernel::Kernel;
use crate::relaxation::{Branch, DualSolution, Effort, Relaxation, Stop, Tightened, WarmStart};
use crate::sites::{Decision, LinkDecision, SetLimit, Sites};

/// So many candidates are compared at most, and no more once so many in a row were no better.
const MOST_TRIED: usize = 10;
const MOST_MISSES: usize = 4;
/// A side that gains less than this share of the gap counts as gaining that, so that the other side still matters.
const LEAST_GAIN: f64 = 1e-3;

/// The duals that prove a bound under rules, as a certificate states them. All are in 2^−shift of the instance's unit.
#[derive(Clone, Debug, Default)]
pub struct KnapsackDuals {
    /// The scale of the numbers.
    pub shift: i32,
    /// Whether the bound needs the 0/1 knapsack over the sites.
    pub is_binary: bool,
    /// For the count, each group, and each of the prefix's limits.
    pub multipliers: Vec<i64>,
    /// Per client: how far its dual lies above its cheapest link.
    pub rises: Vec<i64>,
}

/// Bounds nodes under rules.
#[derive(Debug)]
pub struct KnapsackRelaxation<'a> {
    instance: &'a Instance,
    tables: &'a RuleTables,
    rounds: Rounds,
    pseudo_costs: PseudoCosts,
    /// The branch that was chosen last.
    candidate: Option<Candidate>,
    /// Its closed side and its open side, if they have had a trial.
    tried: [Option<KnapsackNode>; 2],
    /// The counted work of all trials.
    trial_work: u64,
    /// The multipliers that show why the last node has no plan, unless that is plain.
    ray: Option<Vec<i64>>,
    work: u64,
}

impl<'a> KnapsackRelaxation<'a> {
    /// Creates the relaxation for one thread.
    pub fn new(instance: &'a Instance, tables: &'a RuleTables, kernel: Kernel) -> Self {
        Self {
            instance,
            tables,
            rounds: Rounds::new(tables, kernel),
            pseudo_costs: PseudoCosts::new(instance),
            candidate: None,
            tried: [None, None],
            trial_work: 0,
            ray: None,
            work: 0,
        }
    }

    /// The duals that prove the last tightening's bound.
    pub fn knapsack_duals(&self) -> KnapsackDuals {
        let best = &self.rounds.steps.best;
        KnapsackDuals {
            shift: self.rounds.evaluator.working.shift,
            is_binary: best.is_binary,
            multipliers: best.multipliers.clone(),
            rises: best.bids.iter().map(|bid| bid.dual).collect(),
        }
    }

    /// The duals that show why the last tightening found no plan, unless that is plain.
    pub fn ray(&self) -> Option<KnapsackDuals> {
        let rises = vec![0; self.instance.client_count()];
        Some(KnapsackDuals { multipliers: self.ray.clone()?, rises, ..KnapsackDuals::default() })
    }

    /// Whether it is plain that a node has no plan: a set cannot be met, a site cannot be open, or a client cannot be
    /// served.
    pub fn is_empty(&mut self, node: &KnapsackNode) -> bool {
        let (instance, tables) = (self.instance, self.tables);
        let is_stranded =
            |client| node.server(client).is_none() && node.some_server(instance, tables, client).is_none();
        let cannot_open = |&site: &Site| node.taken[site.index()].max(tables.min_load(site)) > tables.capacity(site);
        self.rounds.evaluator.sets.list(instance, tables, node).is_err()
            || node.sites.open.iter().any(cannot_open)
            || (tables.may_strand && instance.clients().any(is_stranded))
    }

    /// Prices a node that leaves no choice, and is not [empty](Self::is_empty). `None` for any other.
    pub fn settle(&mut self, node: &KnapsackNode, upper_bound: Total) -> Option<Settlement> {
        let is_leaf = node.sites.free.is_empty() && node.servers.iter().all(Option::is_some);
        let settlement =
            is_leaf.then(|| leaf::settle(self.instance, node, &self.rounds.evaluator.prices, upper_bound))?;
        self.work += settlement.work;
        Some(settlement)
    }

    /// Fixes what the last tightening allows under the cutoff, and then what plainly follows. Returns each pass's
    /// decisions.
    pub fn fix_all(&mut self, node: &mut KnapsackNode, cutoff: Total) -> Vec<Fixings> {
        let limit = self.rounds.evaluator.working.limit(cutoff - Total::from(self.instance.step()));
        let mut passes = vec![self.rounds.evaluator.fixings(self.tables, node, &self.rounds.steps.best, limit)];
        loop {
            passes[passes.len() - 1].apply(self.tables, node);
            if self.is_empty(node) {
                break;
            }
            passes.push(plain_fixings(self.tables, &self.rounds.evaluator.sets, node));
            self.work +=
                if fixes_links(self.tables, node) { self.tables.links.len() } else { node.states.len() } as u64;
            if passes[passes.len() - 1].is_empty() {
                break;
            }
        }
        passes.retain(|pass| !pass.is_empty());
        passes
    }

    /// Per site: about what a unit of its capacity is worth.
    pub fn prices(&self) -> &[f64] {
        &self.rounds.evaluator.prices
    }

    /// The sets of open sites that the last round's steps have chosen, those with the best bounds first.
    pub fn choices(&self, node: &KnapsackNode) -> impl Iterator<Item = Vec<Site>> {
        self.rounds.choices.iter().rev().map(|places| {
            let chosen = places.iter().map(|&place| node.sites.free[place as usize]);
            chosen.chain(node.sites.open.iter().copied()).collect()
        })
    }

    /// Per free site: its openness, after that of each cluster has been gathered on as few of its sites as hold it.
    /// `random` gives numbers from 0 to 1.
    pub fn gathered_openness(&self, node: &KnapsackNode, random: impl FnMut() -> f32) -> Vec<f32> {
        if self.tables.chooses_by_capacity {
            return node.openness.clone();
        }
        let mut by_site = vec![0.0; node.states.len()];
        for (site, &openness) in node.sites.free.iter().zip(&node.openness) {
            by_site[site.index()] = openness;
        }
        self.tables.dendrogram(self.instance).gather(&mut by_site, random);
        node.sites.free.iter().zip(&node.openness).map(|(site, own)| by_site[site.index()] + 1e-3 * own).collect()
    }

    /// With a single source, per client: the site that has served it most in the last round.
    pub fn favourite_sites(&self, node: &KnapsackNode) -> Vec<Option<Site>> {
        let favourites = branch::favourite_sites(self.tables, node, &self.rounds.evaluator.working, &self.rounds.steps);
        favourites.into_iter().map(|favourite| favourite.map(|(site, _)| site)).collect()
    }

    /// Chooses a branch. Those of the most promising whose pseudo-costs are not yet reliable get a trial, until `stop`.
    pub fn choose_branch(&mut self, node: &KnapsackNode, cutoff: Total, stop: Stop) -> Branch {
        let last_round = (&self.rounds.evaluator.working, &self.rounds.steps);
        let candidates = self.pseudo_costs.candidates(self.instance, self.tables, node, last_round);
        let work_before = self.work();
        let may_try =
            candidates.len() > 1 && (self.trial_work as f64) < self.rounds.parameters.trial_share * work_before as f64;
        let gap = cutoff.saturating_sub(self.tables.offset) as f64 - node.bound;
        let (mut best, mut best_score, mut misses) = ((candidates[0], None), f64::NEG_INFINITY, 0);
        for &candidate in candidates.iter().take(if may_try { MOST_TRIED } else { 0 }) {
            let needs_trial = !self.pseudo_costs.is_reliable(&candidate) && !stop();
            let sides =
                needs_trial.then(|| [false, true].map(|open| self.try_side(node, candidate, open, cutoff, stop)));
            let gains = match &sides {
                Some(sides) => sides.each_ref().map(|side| side.bound - node.bound),
                None => self.pseudo_costs.expected_gains(&candidate),
            };
            let score: f64 = gains.iter().map(|gain| gain.min(gap).max(LEAST_GAIN * gap)).product();
            misses += 1;
            if score > best_score {
                (best, best_score, misses) = ((candidate, sides), score, 0);
            }
            if misses == MOST_MISSES {
                break;
            }
        }
        self.trial_work += self.work() - work_before;
        self.tried = best.1.map_or([None, None], |sides| sides.map(Some));
        self.candidate.insert(best.0).branch
    }

    /// Gives one side of a branch a round, and tells the pseudo-costs its gain.
    fn try_side(
        &mut self,
        node: &KnapsackNode,
        candidate: Candidate,
        open: bool,
        cutoff: Total,
        stop: Stop,
    ) -> KnapsackNode {
        let mut side = node.clone();
        self.narrow(&mut side, candidate.branch, open);
        if self.rounds.run((self.instance, self.tables), &mut side, cutoff, Effort::Probe, stop).is_err() {
            (side.bound, side.rounds) = (cutoff.saturating_sub(self.tables.offset) as f64, 0);
        }
        let origin = candidate.origin(open, node.bound);
        self.pseudo_costs.record(origin, side.bound);
        side.origin = Some(origin);
        side
    }

    /// Makes a node one side of a branch.
    fn narrow(&self, node: &mut KnapsackNode, branch: Branch, open: bool) {
        match branch {
            Branch::Site(place) => node.mark(node.sites.free[place], open),
            Branch::Link(client, site) => node.decide_link(self.tables, LinkDecision { client, site, serves: open }),
            Branch::Cluster(cluster, count) => {
                let members = self.tables.dendrogram(self.instance).sites(cluster).iter().copied();
                let mut sites: Vec<Site> = members.filter(|site| node.states[site.index()] == Decision::Free).collect();
                sites.sort_unstable();
                let (least, most) = if open { (count, None) } else { (0, Some(count - 1)) };
                node.sites.limits.push(SetLimit { sites: Arc::from(sites), least, most });
            }
            Branch::Leash(..) => unreachable!("this bound has no leashes"),
        }
        node.sweep();
        node.rounds = 0;
        node.speeds.iter_mut().for_each(|speed| *speed *= self.rounds.parameters.kept_speed);
    }
}

impl Relaxation for KnapsackRelaxation<'_> {
    type Node = KnapsackNode;

    fn node(&mut self, sites: &Sites, warm: Option<&WarmStart>, _: Stop) -> Option<KnapsackNode> {
        let (duals, openness) = match warm {
            Some(warm) => (warm.duals.iter().map(|&dual| dual.into()).collect(), warm.openness.clone()),
            None => (self.tables.first_duals.clone(), vec![0.0; sites.free.len()]),
        };
        Some(KnapsackNode::new(self.tables, sites, duals, openness))
    }

    fn sites(node: &KnapsackNode) -> &Sites {
        &node.sites
    }

    fn openness(node: &KnapsackNode) -> &[f32] {
        &node.openness
    }

    fn bytes(node: &KnapsackNode) -> usize {
        node.bytes()
    }

    fn warm_start(&self, node: &KnapsackNode) -> Option<WarmStart> {
        let duals = node.duals.iter().map(|&dual| dual as f32).collect();
        Some(WarmStart { duals, openness: node.openness.clone(), primal_weight: 0.0, has_converged: false })
    }

    fn tighten(&mut self, node: &mut KnapsackNode, cutoff: Total, effort: Effort, stop: Stop) -> Tightened {
        match self.rounds.run((self.instance, self.tables), node, cutoff, effort, stop) {
            Ok(tightened) => {
                if let Some(origin) = node.origin.take_if(|_| !tightened.is_rising || tightened.bound >= cutoff) {
                    self.pseudo_costs.record(origin, node.bound);
                }
                tightened
            }
            Err(conflict) => {
                self.ray = if let Conflict::Nested(multipliers) = conflict { Some(multipliers) } else { None };
                Tightened { bound: Total::MAX, is_rising: false }
            }
        }
    }

    fn duals(&self) -> Option<DualSolution<'_>> {
        None
    }

    fn plan(&mut self, _: &KnapsackNode, _: Total) -> Option<Vec<Site>> {
        None
    }

    fn branch(&mut self, node: &mut KnapsackNode) -> Branch {
        self.choose_branch(node, Total::MAX, &|| true)
    }

    fn decide(&mut self, node: &mut KnapsackNode, branch: Branch, open: bool) {
        if let Some(tried) = self.tried[usize::from(open)].take() {
            *node = tried;
        } else {
            node.origin = self.candidate.map(|candidate| candidate.origin(open, node.bound));
            self.narrow(node, branch, open);
        }
    }

    fn work(&self) -> u64 {
        self.work + self.rounds.work()
    }
}
