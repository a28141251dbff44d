//! The paper's bound and heuristic alone, at every node of the search.

use model::{Cost, Instance, Site, Total};

use crate::ascent::{Ascent, Halt, ascend};
use crate::drop::drop_sites;
use crate::relaxation::{Branch, Duals, Effort, Relaxation, Sites, Stop, Tightened, Values, WarmStart};
use crate::sorted::SortedLinks;

/// Bounds each node by a fresh dead end, and fixes nothing.
#[derive(Debug)]
pub struct Plain<'a> {
    instance: &'a Instance,
    sorted: SortedLinks,
    /// The last dead end, and the plan of stage 2 from it.
    last: Option<(Ascent, Vec<Site>)>,
    /// Per client: its cheapest link to a site that may open, and how far above it the last dual was.
    base: Vec<Cost>,
    rises: Vec<Cost>,
    prices: [i64; 2],
    work: u64,
}

impl<'a> Plain<'a> {
    /// For one thread.
    pub fn new(instance: &'a Instance) -> Self {
        let cheapest = instance.cheapest_links(&instance.available_sites());
        let base = cheapest.iter().map(|link| link.map_or(0, |link| link.cost)).collect();
        Self {
            instance,
            sorted: SortedLinks::new(instance),
            last: None,
            base,
            rises: Vec::new(),
            prices: [0; 2],
            work: 0,
        }
    }
}

impl Relaxation for Plain<'_> {
    type Node = Sites;

    fn node(&mut self, sites: &Sites, _: Option<&WarmStart>) -> Sites {
        sites.clone()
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
        let ascent = match ascend(self.instance, &mut self.sorted, node, 0, u64::MAX, stop) {
            Ok(ascent) => ascent,
            Err(Halt::Stranded) => return Tightened { bound: Total::MAX, rising: false },
            Err(_) => return Tightened { bound: Total::MIN, rising: false },
        };
        self.work += ascent.work;
        self.rises = ascent.duals.iter().zip(&self.base).map(|(dual, base)| dual - base).collect();
        let bound;
        (bound, self.prices) = ascent.lower_bound(self.instance, node);
        let plan = match bound < cutoff {
            true => drop_sites(self.instance, &self.sorted, &ascent, &node.open, stop),
            false => Vec::new(),
        };
        self.last = Some((ascent, plan));
        Tightened { bound, rising: false }
    }

    fn duals(&self) -> Option<Duals<'_>> {
        self.last.as_ref().map(|_| Duals { shift: 0, values: Values::Wide(&self.rises), prices: self.prices })
    }

    fn plan(&mut self, _: &Sites, _: Total) -> Option<Vec<Site>> {
        self.last.as_ref().map(|(_, plan)| plan.clone())
    }

    /// The saturated site that clients pay most towards, of those in the plan if any is free.
    fn branch(&mut self, node: &mut Sites) -> Branch {
        let Some((ascent, plan)) = &self.last else { return Branch::Site(0) };
        let rank = |site: Site| {
            (plan.binary_search(&site).is_err(), ascent.slacks[site.index()], -self.instance.opening_cost(site))
        };
        Branch::Site((0..node.free.len()).min_by_key(|&place| rank(node.free[place])).unwrap_or(0))
    }

    fn decide(&mut self, node: &mut Sites, branch: Branch, open: bool) {
        let Branch::Site(place) = branch else { unreachable!("this bound branches on sites") };
        let site = node.free.remove(place);
        node.open.extend(open.then_some(site));
    }

    fn work(&self) -> u64 {
        self.work
    }
}
