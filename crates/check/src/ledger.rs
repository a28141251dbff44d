//! The account of a proof: which nodes wait, and what is known of all other plans.
//!
//! The invariant: each plan costs at least the floor, or is among the ranked plans, or some waiting node has a bound and a
//! plan that are both no higher. Under a ranking, that node holds the very plan.

use std::collections::BTreeMap;

use model::{Instance, Total};

use crate::claim::Claim;
use crate::node::{INFINITE, Node};
use crate::record::Record;
use crate::stream::Stream;
use crate::tree::Settled;
use crate::{Proved, Result, header};

/// A fault, whose place in the certificate the caller knows.
type Entered<T> = std::result::Result<T, String>;

pub(crate) struct Ledger<'a> {
    instance: &'a Instance,
    top: usize,
    /// The nodes that are left for later, by name.
    waiting: BTreeMap<usize, Node>,
    next_name: usize,
    settled: Settled,
    /// No plan at all costs less, by a lemma or by regions.
    known: Total,
    /// Per site, by the lemmas: no plan that closes it costs less than the first, and none that opens it less than the second.
    tolls: Vec<[Total; 2]>,
}

impl<'a> Ledger<'a> {
    pub(crate) fn new(instance: &'a Instance, top: usize) -> Self {
        let (waiting, tolls) = ([(0, Node::root(instance))].into(), vec![[-INFINITE; 2]; instance.site_count()]);
        Self { instance, top, waiting, next_name: 1, settled: Settled::NOTHING, known: -INFINITE, tolls }
    }

    pub(crate) fn waiting(&self, name: usize) -> Entered<&Node> {
        self.waiting.get(&name).ok_or_else(|| format!("no node {name} waits"))
    }

    /// Takes the next record. Returns what is proved, if that is the claim.
    pub(crate) fn enter(&mut self, record: Record) -> Entered<Option<Proved>> {
        match record {
            Record::Lemma(floor, node) => {
                self.known = self.known.max(node.bound.min(floor));
                for (tolls, choice) in self.tolls.iter_mut().zip(node.choices(self.instance)) {
                    choice.inspect(|&open| tolls[usize::from(!open)] = tolls[usize::from(!open)].max(floor));
                }
            }
            Record::Section { name, stated, settled, deferred } => {
                let node = self.waiting(name)?;
                let (inherited, outside) = (node.bound, self.outside(node, &stated)?);
                self.waiting.remove(&name);
                self.settled.rule_out(settled.floor.min(outside).max(inherited));
                settled.plans.into_iter().for_each(|plan| self.settled.rank(plan, self.top));
                self.settled.leaves = self.settled.leaves.saturating_add(settled.leaves);
                for node in deferred {
                    self.waiting.insert(self.next_name, Node { bound: node.bound.max(inherited), ..node });
                    self.next_name += 1;
                }
            }
            Record::Regions { stated, bound, leaves } => {
                self.known = self.known.max(bound.min(self.outside(&Node::root(self.instance), &stated)?));
                self.settled.leaves = self.settled.leaves.saturating_add(leaves);
            }
            Record::Restart => {
                self.waiting = [(0, Node::root(self.instance))].into();
                self.settled = Settled { leaves: self.settled.leaves, ..Settled::NOTHING };
            }
            Record::Claim(claim) => return self.judge(claim).map(Some),
        }
        Ok(None)
    }

    /// No plan of `node` that is not in `stated` costs less.
    fn outside(&self, node: &Node, stated: &Node) -> Entered<Total> {
        let is_held =
            |&(client, most): &(usize, Total)| node.leashes.iter().any(|own| own.0 == client && own.1 <= most);
        if !stated.leashes.iter().all(is_held) {
            return Err("a node is stated with a leash that it does not have".into());
        }
        if stated.counts != node.counts {
            return Err("a node is stated with limits on the count that are not its own".into());
        }
        let mut least = INFINITE;
        for (site, (own, stated)) in
            node.choices(self.instance).into_iter().zip(stated.choices(self.instance)).enumerate()
        {
            if stated == own {
                continue;
            }
            let Some(open) = stated else {
                return Err(format!("a node is stated with site {} free, which is fixed in it", site + 1));
            };
            least = least.min(self.tolls[site][usize::from(!open)]);
            if own.is_some() || least == -INFINITE {
                return Err(format!("a node is stated with site {} fixed, which no lemma justifies", site + 1));
            }
        }
        Ok(least)
    }

    /// The bound of a node that waits. Its plans pay the tolls of its open sites, and of as many free ones as must open.
    fn bound(&self, node: &Node) -> Total {
        let mut free: Vec<Total> = node.free.iter().map(|&site| self.tolls[site][1]).collect();
        let last = node.room(self.instance).and_then(|(least, _)| least.checked_sub(1));
        let needed = last.map(|last| *free.select_nth_unstable(last).1);
        node.open.iter().map(|&site| self.tolls[site][1]).chain(needed).fold(node.bound, Total::max)
    }

    fn judge(&self, claim: Claim) -> Entered<Proved> {
        let unlisted = self.settled.plans.iter().filter(|plan| !claim.lists(plan.0, &plan.1)).map(|plan| plan.0);
        let bounds = self.waiting.values().map(|node| self.bound(node)).chain(unlisted);
        let others = bounds.fold(self.settled.floor, Total::min).max(self.known);
        claim.judge(self.instance, others, self.settled.leaves)
    }
}

/// The saved state.
impl<'a> Ledger<'a> {
    /// A header, and then what [`load`](Self::load) reads.
    pub(crate) fn state(&self) -> Vec<u8> {
        let mut notes = header::write(self.instance, self.top);
        self.tolls
            .as_flattened()
            .iter()
            .chain([&self.known, &self.settled.floor])
            .for_each(|&bound| notes.bound(bound));
        notes.unsigned(self.settled.leaves.into());
        notes.count(self.next_name);
        notes.count(self.settled.plans.len());
        for (cost, open) in &self.settled.plans {
            notes.bound(*cost);
            notes.positions(open.clone());
        }
        notes.count(self.waiting.len());
        for (&name, node) in &self.waiting {
            notes.count(name);
            notes.bound(node.bound);
            node.write(&mut notes);
        }
        notes.0
    }

    pub(crate) fn load(instance: &'a Instance, top: usize, stream: &mut Stream) -> Result<Self> {
        let mut ledger = Self { waiting: BTreeMap::new(), ..Self::new(instance, top) };
        for bound in ledger.tolls.as_flattened_mut().iter_mut().chain([&mut ledger.known, &mut ledger.settled.floor]) {
            *bound = stream.bound()?;
        }
        ledger.settled.leaves = stream.unsigned()? as u64;
        ledger.next_name = stream.count()?.min(usize::MAX / 2);
        for _ in 0..stream.count()? {
            ledger.settled.rank((stream.bound()?, stream.positions(instance.site_count())?), top);
        }
        for _ in 0..stream.count()? {
            let (name, bound) = (stream.count()?, stream.bound()?);
            ledger.waiting.insert(name, Node { bound, ..Node::read(instance, stream)? });
        }
        stream.end().map(|()| ledger)
    }
}
