//! L(v) at a node, in integers. Only what is priced here prunes or fixes.

use std::ops::RangeInclusive;

use model::{Client, Total};

use super::lists::Lists;
use super::node::Node;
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

    /// Computes the rest from the duals, and returns the work. `visit` gets each row's client, and the
    /// places that its dual reaches.
    #[inline]
    pub(super) fn price(
        &mut self,
        node: &Node,
        lists: &Lists,
        room: &RangeInclusive<usize>,
        mut visit: impl FnMut(Client, &[u32]),
    ) -> u64 {
        self.slacks.clear();
        self.slacks.extend(node.sites.free.iter().map(|site| lists.opening[site.index()]));
        let (slacks, mut sum, mut touched) = (&mut self.slacks[..], 0, 0);
        for row in &node.rows {
            let (places, dual) = (&node.places[row.start..row.end], self.duals[row.client.index()]);
            let mut reach = 0;
            for (&place, &cost) in places.iter().zip(&node.costs[row.start..row.end]).take_while(|link| *link.1 <= dual)
            {
                slacks[place as usize] -= dual - cost;
                reach += 1;
            }
            visit(row.client, &places[..reach]);
            (sum, touched) = (sum + dual, touched + reach);
        }
        self.selection = Selection::new(slacks, room, &mut self.scratch);
        self.sum = node.settled + Total::from(sum) + self.selection.sum;
        (touched + 10 * node.rows.len() + 3 * slacks.len()) as u64
    }
}
