//! One thread's means of bounding nodes on the knapsack path.

use std::sync::Arc;

use model::{Instance, Site, Total};

use super::branch::{self, Candidate, PseudoCosts};
use super::evaluate::Evaluator;
use super::fix::{Fixings, plain_fixings};
use super::knob;
use super::leaf::{self, Settlement};
use super::node::{KnapsackNode, Origin};
use super::sets::Conflict;
use super::tables::RuleTables;
use super::volume::Volume;
use crate::meter::count_links_visited;
use crate::relaxation::{Branch, DualSolution, Effort, Relaxation, Stop, Tightened, WarmStart};
use crate::sites::{Decision, LinkDecision, SetLimit, Sites};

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
    evaluator: Evaluator,
    volume: Volume,
    pseudo_costs: PseudoCosts,
    /// The branch that was chosen last.
    candidate: Option<Candidate>,
    /// The last bound, beyond the cheapest links.
    bound: f64,
    /// The multipliers that show why the last node has no plan, unless that is plain.
    ray: Option<Vec<i64>>,
    /// The choices of free sites in the last round, each as its places.
    choices: Vec<(Total, Vec<u32>)>,
    work: u64,
}

impl<'a> KnapsackRelaxation<'a> {
    /// Creates the relaxation for one thread.
    pub fn new(instance: &'a Instance, tables: &'a RuleTables) -> Self {
        let mut evaluator = Evaluator::default();
        evaluator.prices = vec![0.0; instance.site_count()];
        Self {
            instance,
            tables,
            evaluator,
            volume: Volume::default(),
            pseudo_costs: PseudoCosts::new(instance),
            candidate: None,
            bound: 0.0,
            ray: None,
            choices: Vec::new(),
            work: 0,
        }
    }

    /// The duals that prove the last tightening's bound.
    pub fn knapsack_duals(&self) -> KnapsackDuals {
        let best = &self.volume.best;
        KnapsackDuals {
            shift: self.evaluator.working.shift,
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

    /// Whether it is plain that a node has no plan: a set cannot be met, a site cannot be open, or a client cannot be served.
    pub fn is_empty(&mut self, node: &KnapsackNode) -> bool {
        let (instance, tables) = (self.instance, self.tables);
        let is_stranded =
            |client| node.server(client).is_none() && node.some_server(instance, tables, client).is_none();
        let cannot_open = |&site: &Site| node.taken[site.index()].max(tables.min_load(site)) > tables.capacity(site);
        self.evaluator.sets.list(instance, tables, node).is_err()
            || node.sites.open.iter().any(cannot_open)
            || instance.clients().any(is_stranded)
    }

    /// Prices a node that leaves no choice, and is not [empty](Self::is_empty). `None` for any other.
    pub fn settle(&mut self, node: &KnapsackNode, upper_bound: Total) -> Option<Settlement> {
        let is_leaf = node.sites.free.is_empty() && node.servers.iter().all(Option::is_some);
        let settlement = is_leaf.then(|| leaf::settle(self.instance, node, &self.evaluator.prices, upper_bound))?;
        self.work += settlement.work;
        Some(settlement)
    }

    /// Fixes what the last tightening allows under the cutoff, and then what plainly follows. Returns each pass's decisions.
    pub fn fix_all(&mut self, node: &mut KnapsackNode, cutoff: Total) -> Vec<Fixings> {
        let limit = self.evaluator.working.limit(cutoff - Total::from(self.instance.step()));
        let mut passes = vec![self.evaluator.fixings(self.tables, node, &self.volume.best, limit)];
        loop {
            passes[passes.len() - 1].apply(self.tables, node);
            if self.is_empty(node) {
                break;
            }
            passes.push(plain_fixings(self.tables, &self.evaluator.sets, node));
            self.work += if self.tables.is_single { self.tables.links.len() } else { node.states.len() } as u64;
            if passes[passes.len() - 1].is_empty() {
                break;
            }
        }
        passes.retain(|pass| !pass.is_empty());
        passes
    }

    /// Per site: about what a unit of its capacity is worth.
    pub fn prices(&self) -> &[f64] {
        &self.evaluator.prices
    }

    /// The sets of open sites that the last round's steps have chosen, those with the best bounds first.
    pub fn choices(&self, node: &KnapsackNode) -> impl Iterator<Item = Vec<Site>> {
        self.choices.iter().rev().map(|(_, places)| {
            let chosen = places.iter().map(|&place| node.sites.free[place as usize]);
            chosen.chain(node.sites.open.iter().copied()).collect()
        })
    }

    /// With a single source, per client: the site that has served it most in the last round.
    pub fn favourite_sites(&self, node: &KnapsackNode) -> Vec<Option<Site>> {
        let favourites = branch::favourite_sites(self.tables, node, &self.evaluator.working, &self.volume);
        favourites.into_iter().map(|favourite| favourite.map(|(site, _)| site)).collect()
    }

    /// Builds the sets and the working set of a node, and evaluates its duals.
    fn begin_round(&mut self, node: &mut KnapsackNode) -> Result<(), Conflict> {
        let evaluator = &mut self.evaluator;
        evaluator.sets.list(self.instance, self.tables, node)?;
        evaluator.sets.nest(self.tables)?;
        evaluator.lacking_capacity = self.tables.lacking_capacity(&node.sites);
        self.work += evaluator.working.build(self.instance, self.tables, node).ok_or(Conflict::Plain)?;
        self.volume.begin(evaluator, self.tables, node);
        let of_open_sites = &self.volume.best.collections[node.sites.free.len()..];
        if of_open_sites.iter().any(Option::is_none) { Err(Conflict::Plain) } else { Ok(()) }
    }

    /// Keeps the sites that the best evaluation has chosen.
    fn keep_choice(&mut self) {
        let best = &self.volume.best;
        let places: Vec<u32> =
            (0..).zip(&best.chosen).filter(|(_, chosen)| **chosen > 0.0).map(|(place, _)| place).collect();
        if self.choices.last().is_none_or(|last| last.1 != places) {
            self.choices.push((best.sum, places));
        }
    }
}

impl Relaxation for KnapsackRelaxation<'_> {
    type Node = KnapsackNode;

    fn node(&mut self, sites: &Sites, warm: Option<&WarmStart>, _: Stop) -> Option<KnapsackNode> {
        let (duals, openness) = match warm {
            Some(warm) => (warm.duals.iter().map(|&dual| dual.into()).collect(), warm.openness.clone()),
            None => (self.tables.first_duals.clone(), vec![0.0; sites.free.len()]),
        };
        let mut node = KnapsackNode::new(self.tables, sites, duals, openness);
        node.pace = warm.map_or(knob(25, 0.1), |warm| warm.primal_weight.into());
        Some(node)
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
        Some(WarmStart {
            duals,
            openness: node.openness.clone(),
            primal_weight: node.pace as f32,
            has_converged: false,
        })
    }

    fn tighten(&mut self, node: &mut KnapsackNode, cutoff: Total, effort: Effort, stop: Stop) -> Tightened {
        if node.rounds == 0 {
            node.pace = node.pace.max(knob(26, 0.05));
        }
        if let Err(conflict) = self.begin_round(node) {
            self.ray = if let Conflict::Nested(multipliers) = conflict { Some(multipliers) } else { None };
            return Tightened { bound: Total::MAX, is_rising: false };
        }
        let working = &self.evaluator.working;
        let (limit, first_sum) = (working.limit(cutoff - Total::from(self.instance.step())), self.volume.best.sum);
        // Without a good plan, the cutoff says nothing of how far the bound can rise.
        let size = working.boxes.iter().map(|dual_box| dual_box.scale).sum::<f64>() * working.points;
        let gap = (limit - first_sum) as f64;
        let target = first_sum as f64 + (gap * knob(27, 1.2)).clamp(knob(28, 1e-5) * size, knob(29, 0.02) * size);
        self.choices.clear();
        self.keep_choice();
        for _ in 0..knob(30, 20.0) as usize {
            let before = self.volume.best.sum;
            count_links_visited(self.evaluator.working.links.len());
            let target = target.max(before as f64 + 0.2 * (target - first_sum as f64));
            if before > limit || stop() || !self.volume.step(&mut self.evaluator, self.tables, node, target) {
                break;
            }
            if self.volume.best.sum > before {
                self.keep_choice();
            }
        }

        let (working, sum) = (&self.evaluator.working, self.volume.best.sum);
        node.rounds += 1;
        let (gain, left) = ((sum - first_sum) as f64, ((limit - sum) as f64).min(knob(31, 0.02) * size));
        let is_rising = match effort {
            Effort::Thorough => {
                node.rounds < knob(32, 6.0) as u32 || gain > knob(33, 0.01) * left || (gain <= 0.0 && node.pace > 1e-4)
            }
            Effort::Quick | Effort::Probe => node.rounds < knob(34, 1.0) as u32 || gain > knob(35, 0.2) * left,
        } && node.rounds < 1000;
        self.bound = (working.paid - self.tables.offset) as f64 + sum.min(limit) as f64 / working.points;
        if let Some(origin) = node.origin.take_if(|_| !is_rising || sum > limit) {
            self.pseudo_costs.record(origin, self.bound);
        }
        if knob(99, 0.0) > 0.5 && effort == Effort::Thorough {
            eprintln!(
                "round {} bound {} cutoff {} pace {:.4} free {} links {} work {}",
                node.rounds,
                self.instance.amount(working.bound(sum)),
                self.instance.amount(cutoff),
                node.pace,
                node.sites.free.len(),
                working.links.len(),
                self.work()
            );
        }
        Tightened { bound: working.bound(sum), is_rising }
    }

    fn duals(&self) -> Option<DualSolution<'_>> {
        None
    }

    fn plan(&mut self, _: &KnapsackNode, _: Total) -> Option<Vec<Site>> {
        None
    }

    fn branch(&mut self, node: &mut KnapsackNode) -> Branch {
        let candidate =
            self.pseudo_costs.choose(self.instance, self.tables, node, (&self.evaluator.working, &self.volume));
        self.candidate.insert(candidate).branch
    }

    fn decide(&mut self, node: &mut KnapsackNode, branch: Branch, open: bool) {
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
        node.origin = self.candidate.map(|Candidate { subject, fraction, size, .. }| {
            let distance = if open { 1.0 - fraction } else { fraction };
            Origin { subject, is_open_side: open, distance, size, bound: self.bound }
        });
    }

    fn work(&self) -> u64 {
        self.work + self.evaluator.work()
    }
}
