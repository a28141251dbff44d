//! Following the tree below one node, so that every plan is accounted for.
//!
//! The invariant: each plan of that node costs at least `floor`, or is among the ranked plans, or there is one that costs no
//! more in the current node, in a node on the stack, or in a deferred node. Under a ranking, it is that very plan. Every
//! step keeps this, and none is taken on trust. A section needs nothing from the others.

use std::collections::BTreeSet;
use std::rc::Rc;

use model::Total;

use crate::duals::Duals;
use crate::header::Terms;
use crate::node::{self, INFINITE, Node};
use crate::pricing::{Costs, Priced};
use crate::stream::Stream;
use crate::{Result, parts};

/// What has become of the plans that wait no longer.
pub(crate) struct Settled {
    /// The least bound of all that is ruled out.
    pub(crate) floor: Total,
    /// Under a ranking: the cheapest leaves, each with its cost and its ascending sites. They are not ruled out.
    pub(crate) plans: BTreeSet<(Total, Vec<usize>)>,
    pub(crate) leaves: u64,
}

impl Settled {
    pub(crate) const NOTHING: Self = Self { floor: INFINITE, plans: BTreeSet::new(), leaves: 0 };

    pub(crate) fn rule_out(&mut self, bound: Total) {
        self.floor = self.floor.min(bound);
    }

    /// Keeps a plan if it is among the `top` cheapest, and rules out the one that is not.
    pub(crate) fn rank(&mut self, plan: (Total, Vec<usize>), top: usize) {
        self.plans.insert(plan);
        if self.plans.len() > top
            && let Some((cost, _)) = self.plans.pop_last()
        {
            self.rule_out(cost);
        }
    }
}

/// Follows the steps below a node, the open side of each branch first. Returns the nodes that are left for later too.
///
/// A lemma may only bound and fix, and so leaves one node, which holds every plan below the floor.
pub(crate) fn follow(
    costs: &mut Costs,
    terms: Terms,
    mut node: Node,
    is_lemma: bool,
    stream: &mut Stream,
) -> Result<(Settled, Vec<Node>)> {
    let (instance, sites) = (costs.instance, costs.instance.site_count());
    let (mut settled, mut deferred, mut stack) = (Settled::NOTHING, Vec::new(), Vec::new());
    // The last duals on the way to this node, and whether `priced` is of it, or of it before some sites were fixed.
    let (mut duals, mut priced, mut is_priced) = (None::<Rc<Duals>>, Priced::default(), false);
    loop {
        let tag = stream.byte()?;
        stream.require(!is_lemma || b"dDwWfFL".contains(&tag), || "a lemma may only bound and fix".into())?;
        stream.require(terms.top == 1 || !matches!(tag, b'u' | b'U' | b'I'), || {
            "a step that trades one plan for another has no place in a ranking".into()
        })?;
        let justified = |stream: &Stream| {
            duals.as_deref().filter(|_| is_priced).ok_or_else(|| stream.reject("a fixing has no duals to justify it"))
        };
        let leaf = match tag {
            b'd' | b'D' | b'w' | b'W' => {
                let cap = |opened: &[usize], shift, rises: &mut [u16]| costs.cap(opened, shift, rises);
                let read = Duals::read(stream, tag, instance.client_count(), (duals.as_deref(), &node.open), cap)?;
                costs.price(&read, &node, &mut priced);
                (node.bound, duals, is_priced) = (node.bound.max(priced.bound()), Some(Rc::new(read)), true);
                continue;
            }
            b'f' | b'F' => {
                justified(stream)?;
                for open in [false, true] {
                    let by_marks = tag == b'f' && !open;
                    let fixed =
                        if by_marks { node.close_marked(stream) } else { node.fix_listed(sites, open, stream) }?;
                    let others = fixed.iter().map(|&site| priced.points_if(site, !open)).min();
                    settled.rule_out(others.map_or(INFINITE, |points| priced.cost(points).max(node.bound)));
                }
                continue;
            }
            b'u' | b'U' => {
                close_useless(costs, &mut node, tag == b'u', stream)?;
                // A plan has been traded for another, which may break a leash.
                is_priced &= std::mem::take(&mut node.leashes).is_empty();
                continue;
            }
            b'I' => {
                settled.rule_out(parts::settle(costs, (justified(stream)?, &priced), &mut node, stream, terms)?);
                is_priced &= std::mem::take(&mut node.leashes).is_empty();
                continue;
            }
            b'B' => {
                let site = stream.count()?;
                stream.require(site < sites, || "a branch is on a site that does not exist".into())?;
                node.fix(&[site], false, stream)?;
                stack.push((node.clone(), duals.clone()));
                node.open.push(site);
                continue;
            }
            b'N' => {
                let (client, most) = node::leash(instance, stream)?;
                let mut near: Vec<usize> = costs.links.below(client, most + 1).map(|link| link.site.index()).collect();
                near.sort_unstable();
                let mut closed = node.clone();
                closed.free.retain(|site| near.binary_search(site).is_err());
                stack.push((closed, duals.clone()));
                node.leashes.push((client, most));
                continue;
            }
            b'K' => {
                let count = stream.count()?;
                let is_inside = node.counts.start < count && count < node.counts.end;
                stream.require(is_inside, || "a branch on the count leaves one side without any".into())?;
                stack.push((Node { counts: node.counts.start..count, ..node.clone() }, duals.clone()));
                node.counts.start = count;
                continue;
            }
            b'X' => node.bound,
            b'P' if node.room(instance).is_none() => INFINITE,
            b'P' => {
                let mut open =
                    node.only_plan(instance).ok_or_else(|| stream.reject("a leaf holds more than one plan"))?;
                match costs.of_plan(&open) {
                    cost if terms.top == 1 || cost == INFINITE => cost,
                    cost => {
                        open.sort_unstable();
                        settled.rank((cost, open), terms.top);
                        INFINITE
                    }
                }
            }
            b'E' if node.is_empty(instance) => INFINITE,
            b'E' => return Err(stream.reject("a leaf is called empty, but is not shown to be")),
            b'L' => {
                deferred.push(node);
                INFINITE
            }
            b'S' | b'C' => return Err(stream.reject("a branch is missing")),
            _ => return Err(stream.reject(format!("there is no step {tag:#04x}"))),
        };
        settled.rule_out(leaf);
        settled.leaves += u64::from(tag != b'L');
        let Some(next) = stack.pop() else { return Ok((settled, deferred)) };
        ((node, duals), is_priced) = (next, false);
    }
}

/// A plan that opens a useless site stays feasible without it, and costs no more.
fn close_useless(costs: &Costs, node: &mut Node, by_marks: bool, stream: &mut Stream) -> Result<()> {
    let enough_open = node.room(costs.instance).is_none_or(|(least, _)| least == 0);
    stream.require(enough_open, || "a site is called useless while more must open".into())?;
    let sites = costs.instance.site_count();
    let closed = if by_marks { node.close_marked(stream) } else { node.fix_listed(sites, false, stream) }?;
    match costs.first_useful(&node.open, &closed) {
        Some(site) => Err(stream.reject(format!("site {} is called useless, but saves more than it costs", site + 1))),
        None => Ok(()),
    }
}
