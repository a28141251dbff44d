//! What the search asks of a bound, whichever way it is computed.
//!
//! Every bound here is the same function of the duals v. With u_j the cost of client j's cheapest
//! link to an open site, and the slack ρ_i = f_i − Σ_j max(0, v_j − g_ij) allowed below zero,
//!
//! ```text
//! L(v) = Σ_open f_i + Σ_j v_j + Σ_free min(0, ρ_i)        for any v ≤ u
//! ```
//!
//! is at most the cost of every plan below the prefix. The paper's Φ is L at a dead end.

use std::ops::RangeInclusive;

use model::{Client, Cost, Instance, Site, Total};

/// Says whether to give up now. Long loops ask it often.
pub type Stop<'a> = &'a dyn Fn() -> bool;

/// Limits on the number of open sites that a branch has set, beside those of the instance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// The fewest.
    pub least: usize,
    /// The most, if that is limited.
    pub most: Option<usize>,
}

impl Counts {
    /// No limits.
    pub const ANY: Self = Self { least: 0, most: None };

    /// Those below `count`, and the others. Both must exist.
    pub fn split(self, count: usize) -> [Self; 2] {
        [Self { most: Some(count - 1), ..self }, Self { least: count, ..self }]
    }
}

/// The sites fixed open and the sites still free. All others are fixed closed.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Sites {
    /// In any order.
    pub open: Vec<Site>,
    /// In input order.
    pub free: Vec<Site>,
    /// *Leashes*: only plans that serve these clients for at most so much are sought. By client.
    pub leashes: Vec<(Client, Cost)>,
    /// Only plans that open so many sites are sought.
    pub counts: Counts,
}

impl Clone for Sites {
    fn clone(&self) -> Self {
        Self { open: self.open.clone(), free: self.free.clone(), leashes: self.leashes.clone(), counts: self.counts }
    }

    fn clone_from(&mut self, source: &Self) {
        self.open.clone_from(&source.open);
        self.free.clone_from(&source.free);
        self.leashes.clone_from(&source.leashes);
        self.counts = source.counts;
    }
}

impl Sites {
    /// Without leashes or counts.
    pub fn new(open: Vec<Site>, free: Vec<Site>) -> Self {
        Self { open, free, leashes: Vec::new(), counts: Counts::ANY }
    }

    /// Only what the instance's restrictions fix.
    pub fn root(instance: &Instance) -> Self {
        let (open, free) =
            instance.available_sites().iter().partition(|site| instance.restrictions().open.contains(site));
        Self::new(open, free)
    }

    /// One character for each of `count` sites: `1` open, `0` closed, `-` free.
    pub fn spelling(&self, count: usize) -> String {
        let mut marks = vec!['0'; count];
        self.open.iter().for_each(|site| marks[site.index()] = '1');
        self.free.iter().for_each(|site| marks[site.index()] = '-');
        marks.into_iter().collect()
    }

    /// The inverse of [`spelling`](Self::spelling).
    pub fn spelled(text: &str) -> Self {
        let marked = |mark| text.match_indices(mark).map(|(site, _)| Site::new(site)).collect();
        Self::new(marked('1'), marked('-'))
    }

    /// How many sites may be open in all.
    pub fn open_counts(&self, instance: &Instance) -> RangeInclusive<usize> {
        let (least, most) = instance.open_counts().into_inner();
        least.max(self.counts.least)..=self.counts.most.map_or(most, |own| own.min(most))
    }

    /// How many of the free sites may open.
    pub fn room(&self, instance: &Instance) -> RangeInclusive<usize> {
        let (least, most) = self.open_counts(instance).into_inner();
        least.saturating_sub(self.open.len())..=most.saturating_sub(self.open.len()).min(self.free.len())
    }

    /// The only set of open sites that is left, once there is no choice.
    pub fn settled(&self, instance: &Instance) -> Option<Vec<Site>> {
        let room = self.room(instance);
        if *room.end() == 0 {
            Some(self.open.clone())
        } else {
            (*room.start() >= self.free.len()).then(|| [&self.open[..], &self.free[..]].concat())
        }
    }

    /// The opening costs of the open sites.
    pub fn paid(&self, instance: &Instance) -> Total {
        self.open.iter().map(|&site| Total::from(instance.opening_cost(site))).sum()
    }
}

/// Where a tightening left off. It only steers: any values give a valid bound.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct WarmStart {
    /// Per client: its dual less its cheapest link, in the instance's unit.
    pub duals: Vec<f32>,
    /// Per free site: how far it is open, from 0 to 1.
    pub openness: Vec<f32>,
    /// The balance between the steps of the two, or 0 if none is known.
    pub balance: f32,
    /// A thorough tightening has nothing to add.
    pub has_converged: bool,
}

impl WarmStart {
    /// From one prefix to another, in which the sites that are new are not open at all.
    #[must_use]
    pub fn carried(&self, from: &Sites, to: &Sites) -> Self {
        let openness = |site| from.free.binary_search(site).map_or(0.0, |place| self.openness[place]);
        Self { duals: self.duals.clone(), openness: to.free.iter().map(openness).collect(), ..*self }
    }
}

/// How hard to tighten.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// At the root, or without a warm start: the whole tree below gains from it.
    Thorough,
    /// From a parent's duals.
    Quick,
    /// At the root, only to see which path suits it.
    Glance,
}

/// The result of one round of tightening.
#[derive(Clone, Copy, Debug)]
pub struct Tightened {
    /// No plan at the node costs less. `Total::MAX` if there is no plan.
    pub bound: Total,
    /// Another round is likely to pay better than a branch.
    pub rising: bool,
}

/// The duals behind the last bound, for a certificate. Client j's is its cheapest link to a site
/// that may open, plus `values[j]` × 2^−shift.
#[derive(Clone, Copy, Debug)]
pub struct Duals<'a> {
    /// The scale of the values and the prices.
    pub shift: i32,
    /// None is negative.
    pub values: Values<'a>,
    /// The multipliers on the count that justify closing sites and opening them.
    pub prices: [i64; 2],
}

/// One value for each client.
#[derive(Clone, Copy, Debug)]
pub enum Values<'a> {
    /// From the dense path.
    Short(&'a [i16]),
    /// From any other.
    Wide(&'a [i64]),
}

/// Free sites, and the clients that a plan below the cutoff can serve from them and from no other
/// free site. The best choice among these sites does not depend on the other free sites.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Part {
    /// In input order.
    pub sites: Vec<Site>,
    /// In input order.
    pub clients: Vec<Client>,
}

/// How a node is cut in two: an open side and a closed one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Branch {
    /// The free site at this place is open, or closed.
    Site(usize),
    /// This client is served for at most so much, or all free sites that could do so are closed.
    Leash(Client, Cost),
}

/// One thread's means of bounding the nodes of a search.
///
/// The *cutoff* is a multiple of the instance's step, and only plans that cost less are sought.
/// A free site is named by its place among the node's free sites.
pub trait Relaxation {
    /// A prefix with its duals. `clone_from` should reuse memory.
    type Node: Clone;

    /// The node of a prefix.
    fn node(&mut self, sites: &Sites, warm: Option<&WarmStart>) -> Self::Node;

    /// The prefix of a node.
    fn sites(node: &Self::Node) -> &Sites;

    /// Per free site: how far the duals suggest that it is open, from 0 to 1.
    fn openness(node: &Self::Node) -> &[f32];

    /// Roughly the memory of a node, if it can be large.
    fn bytes(_node: &Self::Node) -> usize {
        0
    }

    /// What [`node`](Self::node) needs to go on from here.
    fn warm_start(&self, node: &Self::Node) -> Option<WarmStart>;

    /// Raises the node's bound, until it reaches the cutoff at most. There must be a free site.
    fn tighten(&mut self, node: &mut Self::Node, cutoff: Total, effort: Effort, stop: Stop) -> Tightened;

    /// What proves the last tightening's bound, if it had a finite one.
    fn duals(&self) -> Option<Duals<'_>>;

    /// Open sites that may well cost less than the cutoff, if the last tightening shows any at once.
    fn plan(&mut self, node: &Self::Node, cutoff: Total) -> Option<Vec<Site>>;

    /// False if it is plain that the open sites alone do not cost less than the cutoff.
    fn open_sites_may_pay(&mut self, _node: &Self::Node, _cutoff: Total) -> bool {
        true
    }

    /// Fixes the sites whose other choice would lift the last tightening's bound to the cutoff.
    fn fix(&mut self, _node: &mut Self::Node, _cutoff: Total) {}

    /// Closes sites that save no more than they cost. It keeps some optimal plan, but not all.
    fn close_useless(&mut self, _node: &mut Self::Node) {}

    /// The independent parts that the last tightening shows after fixing, from small to large.
    /// Empty unless there are several.
    fn parts(&mut self, _node: &mut Self::Node, _cutoff: Total) -> Vec<Part> {
        Vec::new()
    }

    /// How to branch.
    fn branch(&mut self, node: &mut Self::Node) -> Branch;

    /// Takes one side of a branch that it chose itself. Later free sites move up.
    fn decide(&mut self, node: &mut Self::Node, branch: Branch, open: bool);

    /// Fixes each free site for which `choices` gives open or closed at its place.
    fn decide_all(&mut self, node: &mut Self::Node, choices: &[Option<bool>]) {
        for (place, choice) in choices.iter().enumerate().rev() {
            choice.inspect(|&open| self.decide(node, Branch::Site(place), open));
        }
    }

    /// The work done so far, counted and not timed, in steps of about a nanosecond.
    fn work(&self) -> u64;

    /// Whether rounding errors in the costs keep too many nodes from being pruned.
    fn too_coarse(&self) -> bool {
        false
    }
}
