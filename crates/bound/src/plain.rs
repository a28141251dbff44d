//! The paper's bound and heuristic alone, at every node of the search.
//!
//! This is branch-and-bound as it could have been written in 1974, and is what `--bound dead-end` runs. It is far
//! weaker than the tightened bounds, and is kept to measure them against.

use model::{Cost, Instance, Site, Total};

use crate::ascent::{AscentError, Haste, ascend};
use crate::drop::drop_sites;
use crate::multiplier::TwoStages;
use crate::relaxation::{Branch, DualSolution, Effort, Relaxation, Stop, Tightened, WarmStart};
use crate::sites::Sites;
use crate::sorted::SortedLinks;

/// Bounds each node by a fresh dead end, and fixes nothing.
#[derive(Debug)]
pub struct DeadEndRelaxation<'a> {
    instance: &'a Instance,
    sorted: SortedLinks,
    /// The last dead end, and the plan of stage 2 from it.
    last: Option<TwoStages>,
    /// Per client: its cheapest link to a site that may open.
    base: Vec<Cost>,
    /// Per client: how far its last dual was above its base.
    rises: Vec<Cost>,
    /// The multipliers on the count that go with the last duals.
    multipliers: [i64; 2],
    work: u64,
}

impl<'a> DeadEndRelaxation<'a> {
    /// Creates the relaxation for one thread.
    pub fn new(instance: &'a Instance) -> Self {
        let cheapest = instance.cheapest_links(&instance.available_sites());
        let base = cheapest.iter().map(|link| link.map_or(0, |link| link.cost)).collect();
        Self {
            instance,
            sorted: SortedLinks::new(instance),
            last: None,
            base,
            rises: Vec::new(),
            multipliers: [0; 2],
            work: 0,
        }
    }
}

impl Relaxation for DeadEndRelaxation<'_> {
    type Node = Sites;

    fn node(&mut self, sites: &Sites, _: Option<&WarmStart>, _: Stop) -> Option<Sites> {
        Some(sites.clone())
    }

    fn sites(node: &Sites) -> &Sites {
        node
    }

    fn openness(_: &Sites) -> &[f32] {
        &[]
    }

    fn warm_start(&self, _: &Sites) -> Option<WarmStart> {
        None
    }

    fn tighten(&mut self, node: &mut Sites, cutoff: Total, _: Effort, stop: Stop) -> Tightened {
        self.last = None;
        let ascent = match ascend(self.instance, &mut self.sorted, node, 0, Haste::NONE, stop) {
            Ok(ascent) => ascent,
            Err(AscentError::Stranded) => return Tightened { bound: Total::MAX, is_rising: false },
            Err(_) => return Tightened { bound: Total::MIN, is_rising: false },
        };
        self.work += ascent.work;
        self.rises = ascent.duals.iter().zip(&self.base).map(|(dual, base)| dual - base).collect();
        let (bound, multipliers) = ascent.lower_bound(self.instance, node);
        self.multipliers = multipliers;
        let plan = if bound < cutoff {
            drop_sites(self.instance, &self.sorted, &ascent, &node.open, stop)
        } else {
            Vec::new()
        };
        self.last = Some(TwoStages { ascent, plan });
        Tightened { bound, is_rising: false }
    }

    fn duals(&self) -> Option<DualSolution<'_>> {
        self.last.is_some().then(|| DualSolution::unscaled(&self.rises, self.multipliers))
    }

    fn plan(&mut self, _: &Sites, _: Total) -> Option<Vec<Site>> {
        self.last.as_ref().map(|last| last.plan.clone())
    }

    /// Branches on the free site of least slack, preferring those in the plan, and of equals the dearest to open.
    fn branch(&mut self, node: &mut Sites) -> Branch {
        let Some(TwoStages { ascent, plan }) = &self.last else { return Branch::Site(0) };
        let rank = |site: Site| {
            (plan.binary_search(&site).is_err(), ascent.slacks[site.index()], -self.instance.opening_cost(site))
        };
        Branch::Site((0..node.free.len()).min_by_key(|&place| rank(node.free[place])).unwrap_or(0))
    }

    fn decide(&mut self, node: &mut Sites, branch: Branch, open: bool) {
        let Branch::Site(place) = branch else { unreachable!("this bound branches on sites") };
        let site = node.free.remove(place);
        if open {
            node.open.push(site);
        }
    }

    fn work(&self) -> u64 {
        self.work
    }
}
