//! L(v) at a node, in integers. Only what is priced here prunes or fixes.

use std::ops::{Range, RangeInclusive};

use model::Total;

use super::lists::Lists;
use super::node::Node;
use super::shards;
use crate::count::{Room, Selection};

/// Duals and what they prove, on the grid.
#[derive(Debug, Default)]
pub(super) struct Bound {
    /// Per client. None is above its row's cap.
    pub(super) duals: Vec<i64>,
    /// Per site that was free.
    pub(super) slacks: Vec<i64>,
    pub(super) sum: Total,
    pub(super) selection: Selection,
    pub(super) ledgers: Vec<Ledger>,
    scratch: Vec<i64>,
}

impl Bound {
    /// The sum with this price on the count, in place of the best one.
    pub(super) fn sum_at(&self, price: i64, room: Room) -> Total {
        let Some(room) = room else { return self.sum };
        let sites: Total = self.slacks.iter().map(|&slack| Total::from(slack.saturating_add(price).min(0))).sum();
        let count = *if price > 0 { room.end() } else { room.start() };
        self.sum - self.selection.sum + sites - Total::from(price) * count as Total
    }

    /// Computes the rest from the duals on so many threads, and returns the work.
    pub(super) fn price(
        &mut self,
        node: &Node,
        lists: &Lists,
        room: &RangeInclusive<usize>,
        threads: usize,
        weighs: bool,
    ) -> u64 {
        let ranges: Vec<_> = shards::ranges(node, threads).collect();
        self.ledgers.resize_with(ranges.len(), Ledger::default);
        self.ledgers.iter_mut().zip(ranges).for_each(|(ledger, rows)| ledger.rows = rows);
        shards::for_each(&mut self.ledgers, |ledger| ledger.fill(node, &self.duals, weighs));

        self.slacks.clear();
        self.slacks.extend(node.sites.free.iter().map(|site| lists.opening[site.index()]));
        let (mut sum, mut touched) = (node.settled, 0);
        for ledger in &self.ledgers {
            self.slacks.iter_mut().zip(&ledger.paid).for_each(|(slack, paid)| *slack -= paid);
            (sum, touched) = (
                sum + Total::from(ledger.duals),
                touched + ledger.reach.iter().map(|&reach| reach as usize).sum::<usize>(),
            );
        }
        self.selection = Selection::new(&self.slacks, room, &mut self.scratch);
        self.sum = sum + self.selection.sum;
        (touched + 10 * node.rows.len() + 3 * self.slacks.len()) as u64
    }
}

/// What some rows pay.
#[derive(Debug, Default)]
pub(super) struct Ledger {
    rows: Range<usize>,
    /// Their duals, added up.
    duals: i64,
    /// Per free site.
    paid: Vec<i64>,
    /// Per free site, if they were weighed: the scales of the rows that pay towards it, added up.
    pub(super) inertia: Vec<f32>,
    /// Per row: how many of its links cost at most its dual.
    pub(super) reach: Vec<u32>,
}

impl Ledger {
    fn fill(&mut self, node: &Node, duals: &[i64], weighs: bool) {
        let sites = node.sites.free.len();
        self.paid.clear();
        self.paid.resize(sites, 0);
        self.inertia.clear();
        self.inertia.resize(if weighs { sites } else { 0 }, 0.0);
        self.reach.clear();
        self.duals = 0;
        let (paid, inertia) = (&mut self.paid[..], &mut self.inertia[..]);
        for row in &node.rows[self.rows.clone()] {
            let (places, dual) = (&node.places[row.start..row.end], duals[row.client.index()]);
            let mut reach = 0;
            for (&place, &cost) in places.iter().zip(&node.costs[row.start..row.end]).take_while(|link| *link.1 <= dual)
            {
                paid[place as usize] += dual - cost;
                reach += 1;
            }
            if weighs {
                places[..reach].iter().for_each(|&place| inertia[place as usize] += row.scale);
            }
            self.reach.push(reach as u32);
            self.duals += dual;
        }
    }
}
