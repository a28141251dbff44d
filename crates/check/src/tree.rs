//! Following the tree, so that every plan is accounted for.
//!
//! The invariant: each plan costs at least `floor`, or there is one that costs no more in the current
//! node, in a node on the stack, or in a deferred node. Every step keeps it, and none is taken on trust.

use std::collections::HashMap;

use model::{Cost, Instance, Plan, Site, Total};

use crate::node::{INFINITE, Node};
use crate::pricing::{Costs, Priced};
use crate::stream::Stream;
use crate::{Proved, Result, parts, regions};

struct Tree<'a> {
    costs: Costs<'a>,
    /// The nodes that are left for later, by name.
    deferred: HashMap<usize, Node>,
    next_name: usize,
    floor: Total,
    /// The root as it was kept for regions, and the floor at that time.
    kept: Option<(Node, Total)>,
    /// No plan costs less, by the regions.
    regional: Total,
    leaves: u64,
    /// How many parts this tree lies within.
    nesting: usize,
}

/// Checks sections up to a claim, and the claim.
pub(crate) fn check(instance: &Instance, stream: &mut Stream, nesting: usize) -> Result<Proved> {
    let (costs, deferred) = (Costs::new(instance, stream)?, HashMap::from([(0, Node::root(instance))]));
    let mut tree =
        Tree { costs, deferred, next_name: 1, floor: INFINITE, kept: None, regional: -INFINITE, leaves: 0, nesting };
    let mut priced = Priced::default();
    loop {
        match stream.byte()? {
            b'S' => {
                let name = stream.count()?;
                let node = tree.deferred.remove(&name).ok_or_else(|| stream.reject(format!("no node {name} waits")))?;
                tree.section(node, &mut priced, stream)?;
            }
            b'R' => {
                let (root, floor) = tree.kept.take().ok_or_else(|| stream.reject("no root was kept for regions"))?;
                let (bound, leaves) = regions::bound(&mut tree.costs, &root, stream, nesting)?;
                (tree.regional, tree.leaves) = (bound.min(floor), tree.leaves + leaves);
            }
            b'C' => return tree.claim(stream),
            _ => return Err(stream.reject("expected a section or the claim")),
        }
    }
}

impl Tree<'_> {
    /// Follows the steps below one node, the open side of each branch first.
    fn section(&mut self, mut node: Node, priced: &mut Priced, stream: &mut Stream) -> Result<()> {
        let (instance, sites) = (self.costs.instance, self.costs.instance.site_count());
        let mut stack = Vec::new();
        // Whether `priced` is of this node, or of it before some sites were fixed.
        let mut is_priced = false;
        loop {
            let tag = stream.byte()?;
            stream
                .require(is_priced || !matches!(tag, b'F' | b'I'), || "a fixing has no duals to justify it".into())?;
            let leaf = match tag {
                b'd' | b'D' => {
                    self.costs.price(stream, tag == b'd', &node, priced)?;
                    (node.bound, is_priced) = (node.bound.max(priced.bound()), true);
                    continue;
                }
                b'F' => {
                    for open in [false, true] {
                        let fixed = stream.positions(sites)?;
                        node.fix(&fixed, open, stream)?;
                        let others = fixed.iter().map(|&site| priced.points_if(site, !open)).min();
                        self.floor = self.floor.min(others.map_or(INFINITE, |points| priced.cost(points)));
                    }
                    continue;
                }
                b'U' => {
                    self.close_useless(&mut node, stream)?;
                    // A plan has been traded for another, which may break a leash.
                    is_priced &= std::mem::take(&mut node.leashes).is_empty();
                    continue;
                }
                b'I' => {
                    let cutoff = parts::settle(&mut self.costs, priced, &mut node, stream, self.nesting)?;
                    self.floor = self.floor.min(cutoff);
                    is_priced &= std::mem::take(&mut node.leashes).is_empty();
                    continue;
                }
                b'B' => {
                    let site = stream.count()?;
                    stream.require(site < sites, || "a branch is on a site that does not exist".into())?;
                    node.fix(&[site], false, stream)?;
                    stack.push(node.clone());
                    node.open.push(site);
                    continue;
                }
                b'N' => {
                    let (client, most) = (stream.count()?, stream.signed()?);
                    stream.require(client < instance.client_count(), || {
                        "a leash is on a client that does not exist".into()
                    })?;
                    let mut near: Vec<usize> =
                        self.costs.links_below(client, most.saturating_add(1)).map(|link| link.site.index()).collect();
                    near.sort_unstable();
                    let mut closed = node.clone();
                    closed.free.retain(|site| near.binary_search(site).is_err());
                    stack.push(closed);
                    node.leashes.push((client, most));
                    continue;
                }
                b'K' => {
                    let is_all = stack.is_empty() && self.deferred.is_empty();
                    stream.require(is_all, || "a node that is not the whole root is kept for regions".into())?;
                    self.kept = Some((node.clone(), self.floor));
                    continue;
                }
                b'X' => node.bound,
                b'P' if node.room(instance).is_none() => INFINITE,
                b'P' => match node.only_plan(instance) {
                    Some(open) => self.costs.of_plan(&open),
                    None => return Err(stream.reject("a leaf holds more than one plan")),
                },
                b'E' if node.is_empty(instance) => INFINITE,
                b'E' => return Err(stream.reject("a leaf is called empty, but is not shown to be")),
                b'L' => {
                    self.deferred.insert(self.next_name, node);
                    self.next_name += 1;
                    INFINITE
                }
                b'S' | b'C' => return Err(stream.reject("a branch is missing")),
                _ => return Err(stream.reject(format!("there is no step {tag:#04x}"))),
            };
            self.floor = self.floor.min(leaf);
            self.leaves += u64::from(tag != b'L');
            let Some(next) = stack.pop() else { return Ok(()) };
            (node, is_priced) = (next, false);
        }
    }

    /// A plan that opens a useless site stays feasible without it, and costs no more.
    fn close_useless(&mut self, node: &mut Node, stream: &mut Stream) -> Result<()> {
        let closed = stream.positions(self.costs.instance.site_count())?;
        let enough_open = node.room(self.costs.instance).is_none_or(|(least, _)| least == 0);
        stream.require(enough_open, || "a site is called useless while more must open".into())?;
        node.fix(&closed, false, stream)?;
        match self.costs.first_useful(&node.open, &closed) {
            Some(site) => {
                Err(stream.reject(format!("site {} is called useless, but saves more than it costs", site + 1)))
            }
            None => Ok(()),
        }
    }

    fn claim(self, stream: &mut Stream) -> Result<Proved> {
        let instance = self.costs.instance;
        let (open, cost) = (stream.positions(instance.site_count())?, stream.signed()?);
        let lower_bound = (stream.count()? != 0, stream.signed()?);
        let lower_bound = lower_bound.0.then_some(lower_bound.1);

        let plan = (!open.is_empty()).then(|| Plan::new(instance, open.into_iter().map(Site::new))).transpose();
        let plan = plan.map_err(|error| stream.reject(format!("the plan is not feasible: {error}")))?;
        if let Some(plan) = &plan {
            stream.require(plan.cost() == cost, || {
                let (true_cost, stated) = (instance.amount(plan.cost()), instance.amount(cost));
                format!("the plan costs {true_cost}, not {stated}; the certificate is wrong, or of another instance")
            })?;
            stream
                .require(plan.oversized_cost(instance).is_none(), || "the plan pays a cost too large to hold".into())?;
        }

        // Every plan's cost is a multiple of the step.
        let shown = self.deferred.values().map(|node| node.bound).fold(self.floor, Total::min).max(self.regional);
        let shown = shown.saturating_add((-shown).rem_euclid(instance.step().into()));
        let needed = lower_bound.unwrap_or_else(|| dearest_plan(instance) + 1);
        stream.require(shown >= needed, || {
            let claimed = lower_bound
                .map_or("that no plan exists".into(), |bound| format!("the bound {}", instance.amount(bound)));
            let shown = if shown <= -INFINITE / 2 { "none".into() } else { instance.amount(shown).to_string() };
            format!("the certificate claims {claimed}, but the bound that its steps prove is {shown}")
        })?;
        Ok(Proved { restrictions: instance.restrictions().clone(), plan, lower_bound, leaves: self.leaves })
    }
}

/// No plan costs more.
fn dearest_plan(instance: &Instance) -> Total {
    let dearest_link = |client| {
        let mut dearest = Cost::MIN;
        instance.for_each_link(client, |link| dearest = dearest.max(link.cost));
        Total::from(dearest)
    };
    let opening = instance.sites().map(|site| Total::from(instance.opening_cost(site).max(0)));
    opening.chain(instance.clients().map(dearest_link)).sum()
}
