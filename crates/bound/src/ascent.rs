//! Stage 1 of the paper: raise the duals one link at a time until none can rise.
//!
//! Client j pays max(0, v_j − g_ij) towards each site, and no site may collect more than its
//! opening cost. The client that reaches the fewest sites (the smallest M_j) goes first, since its
//! rise uses up the least slack. Each step adds a site to an M_j or saturates one, in O(m).

use model::{Client, Cost, Instance, Link, Site, Total};

use crate::count::Selection;
use crate::relaxation::{Sites, Stop};
use crate::sorted::SortedLinks;

/// A dead end: every client reaches a saturated site.
#[derive(Clone, Debug)]
pub struct Ascent {
    /// The paper's v_j.
    pub duals: Vec<Cost>,
    /// What was added to the opening cost of every free site.
    pub price: Cost,
    /// Per site: f_i and the price, less what it collects. 0 for an open site, and `Cost::MAX` for a closed one.
    /// A negative opening cost stays as it is, and counts as saturated.
    pub slacks: Vec<Cost>,
    /// Per client: how many of its sorted links cost at most its dual.
    reach: Vec<usize>,
    /// The links visited.
    pub work: u64,
}

/// Why there is no dead end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// A client has no link to a site that may open.
    Stranded,
    /// The caller asked to stop.
    Stopped,
    /// It would take more work than was allowed.
    TooDeep,
}

/// The slack of a closed site: it never limits a rise, and is never lowered.
const CLOSED: Cost = Cost::MAX;

impl Ascent {
    /// The paper's Φ, with the opening costs of the open sites and all negative ones, and raised as far
    /// as the limits on the count allow. With it come the multipliers on the count that show it.
    pub fn lower_bound(&self, instance: &Instance, sites: &Sites) -> (Total, [i64; 2]) {
        let slacks: Vec<Cost> = sites.free.iter().map(|site| self.slacks[site.index()] - self.price).collect();
        let selection = Selection::new(&slacks, &sites.room(instance), &mut Vec::new());
        let duals: Total = self.duals.iter().copied().map(Total::from).sum();
        (sites.paid(instance) + duals + selection.sum, selection.prices())
    }

    /// The sites without slack, in input order.
    pub fn saturated(&self) -> Vec<Site> {
        (0..self.slacks.len()).filter(|&i| self.slacks[i] <= 0).map(Site::new).collect()
    }

    /// Adds to M_j every site whose link costs at most the dual. Returns how many may open, and
    /// the cost d of the cheapest link to any other that may.
    fn extend(&mut self, sorted: &mut SortedLinks, client: Client) -> (usize, Option<Cost>) {
        let (j, mut added) = (client.index(), 0);
        while let Some(link) = sorted.get(client, self.reach[j]) {
            let may_open = self.slacks[link.site.index()] != CLOSED;
            if may_open && link.cost > self.duals[j] {
                return (added, Some(link.cost));
            }
            added += usize::from(may_open);
            self.reach[j] += 1;
        }
        (added, None)
    }
}

/// Lowers the slack of each linked site that may open, and returns the least that one had before.
#[inline]
fn lower(slacks: &mut [Cost], links: &[Link], amount: Cost) -> Cost {
    links.iter().fold(CLOSED, |least, link| {
        let slack = slacks[link.site.index()];
        slacks[link.site.index()] -= if slack == CLOSED { 0 } else { amount };
        least.min(slack)
    })
}

/// Runs stage 1 below a prefix, with `price` added to the opening cost of every free site.
pub fn ascend(
    instance: &Instance,
    sorted: &mut SortedLinks,
    sites: &Sites,
    price: Cost,
    most_work: u64,
    stop: Stop,
) -> Result<Ascent, Halt> {
    let clients = instance.client_count();
    let mut slacks = vec![CLOSED; instance.site_count()];
    sites.free.iter().for_each(|&site| slacks[site.index()] = instance.opening_cost(site) + price);
    sites.open.iter().for_each(|&site| slacks[site.index()] = 0);
    let mut ascent = Ascent { duals: vec![Cost::MIN; clients], price, slacks, reach: vec![0; clients], work: 0 };

    // `waiting[k]` holds the clients with |M_j| = k, each with its next link's cost. |M_j| only grows.
    let mut waiting: Vec<Vec<(Client, Option<Cost>)>> = Vec::new();
    let enqueue = |waiting: &mut Vec<Vec<_>>, size: usize, entry| {
        waiting.resize_with(waiting.len().max(size + 1), Vec::new);
        waiting[size].push(entry);
    };
    for client in instance.clients() {
        if stop() {
            return Err(Halt::Stopped);
        }
        ascent.duals[client.index()] = ascent.extend(sorted, client).1.ok_or(Halt::Stranded)?;
        let (size, next) = ascent.extend(sorted, client);
        enqueue(&mut waiting, size, (client, next));
    }

    let mut size = 0;
    while let Some(level) = waiting.get_mut(size) {
        if ascent.work > most_work {
            return Err(Halt::TooDeep);
        }
        let mut level = std::mem::take(level);
        level.sort_by_key(|&(client, _)| client);
        for (client, next) in level {
            if stop() {
                return Err(Halt::Stopped);
            }
            let j = client.index();
            let reached = &sorted.links(client)[..ascent.reach[j]];
            ascent.work += 20 + 2 * reached.len() as u64;
            // Nearly every rise goes all the way to the next link, so try that and take back what was too much.
            let wanted = next.map_or(0, |next| next - ascent.duals[j]);
            let least_slack = lower(&mut ascent.slacks, reached, wanted);
            let rise = if next.is_some() { least_slack.clamp(0, wanted) } else { least_slack.max(0) };
            if rise != wanted {
                lower(&mut ascent.slacks, reached, rise - wanted);
            }
            ascent.duals[j] += rise;
            let (added, next) = ascent.extend(sorted, client);
            if rise < least_slack {
                enqueue(&mut waiting, size + added, (client, next));
            }
        }
        size += 1;
    }
    Ok(ascent)
}
