//! Stage 2 of the paper, a greedy drop heuristic: from the saturated sites, drop the one that saves most while any
//! does.
//!
//! At a dead end every client reaches a saturated site, so those sites together are a plan, though one that opens too
//! many. Each client's two cheapest links into the plan tell what dropping a site would cost, and only the clients of a
//! dropped site need another look.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use model::{Client, Instance, Link, Site, Total};

use crate::ascent::Ascent;
use crate::meter::count_links_visited;
use crate::relaxation::Stop;
use crate::sorted::SortedLinks;

/// The sites that are still open, the paper's S, and what losing each would cost its clients.
struct DropState<'a> {
    instance: &'a Instance,
    sorted: &'a SortedLinks,
    /// The sites in S, in input order.
    members: Vec<Site>,
    /// Per site: whether it is in S.
    is_member: Vec<bool>,
    /// Per client: its two cheapest links into S.
    best: Vec<[Option<Link>; 2]>,
    /// Per site: the clients that have it among their two, and perhaps some that no longer do.
    users: Vec<Vec<Client>>,
    /// Per site: what its clients would pay more without it.
    loss: Vec<Total>,
    /// One in so many clients takes part, and stands for so many.
    sampling: usize,
}

/// The loss of a client that has no other site: more than any opening cost.
const STRANDED: Total = 1 << 64;

impl DropState<'_> {
    /// A client's two cheapest links into S, as far as it has any.
    fn two_cheapest(&self, client: Client) -> [Option<Link>; 2] {
        let mut listed = self.sorted.links(client).iter().copied().filter(|link| self.is_member[link.site.index()]);
        let found = [listed.next(), listed.next()];
        if found[1].is_some() || self.sorted.horizon(client).is_none() {
            return found;
        }
        // The sorted links end too soon, so ask the instance about every site in S.
        count_links_visited(self.members.len());
        let mut first: Option<Link> = None;
        let mut second: Option<Link> = None;
        for &site in &self.members {
            let Some(cost) = self.instance.cost(site, client) else { continue };
            let link = Link { cost, site };
            if first.is_none_or(|first| link < first) {
                second = first.replace(link);
            } else if second.is_none_or(|second| link < second) {
                second = Some(link);
            }
        }
        [first, second]
    }

    /// Adds a client's share to the loss of the site that serves it, or with `sign` −1 takes it away.
    fn count_loss(&mut self, client: Client, sign: Total) {
        if let [Some(first), second] = self.best[client.index()] {
            self.loss[first.site.index()] += sign * second.map_or(STRANDED, |second| (second.cost - first.cost).into());
        }
    }

    /// Finds a client's two cheapest links anew, and updates the losses.
    fn reassign(&mut self, client: Client) {
        self.count_loss(client, -1);
        let found = self.two_cheapest(client);
        let before = std::mem::replace(&mut self.best[client.index()], found);
        for link in found.into_iter().flatten().filter(|&link| !before.contains(&Some(link))) {
            self.users[link.site.index()].push(client);
        }
        self.count_loss(client, 1);
    }

    /// What dropping a site saves, the paper's h = F(S) − F(S without the site).
    fn saving(&self, site: Site) -> Total {
        Total::from(self.instance.opening_cost(site)) - self.loss[site.index()] * self.sampling as Total
    }
}

/// Runs stage 2 from a dead end, under its multiplier on the count, never dropping one of `forced`.
///
/// Of equal savings the lowest site goes first. If stopped, it returns the sites left so far.
pub fn drop_sites(
    instance: &Instance,
    sorted: &SortedLinks,
    ascent: &Ascent,
    forced: &[Site],
    stop: Stop,
) -> Vec<Site> {
    let flags = |sites: &[Site]| {
        let mut flags = vec![false; instance.site_count()];
        for site in sites {
            flags[site.index()] = true;
        }
        flags
    };
    let is_forced = flags(forced);
    let saturated = ascent.saturated();
    let mut state = DropState {
        instance,
        sorted,
        is_member: flags(&saturated),
        members: saturated,
        best: vec![[None; 2]; instance.client_count()],
        users: vec![Vec::new(); instance.site_count()],
        loss: vec![0; instance.site_count()],
        sampling: ascent.sampling,
    };
    for client in instance.clients().step_by(ascent.sampling).take_while(|_| !stop()) {
        state.reassign(client);
    }
    let droppable = state.members.iter().filter(|site| !is_forced[site.index()]);
    let mut candidates: BinaryHeap<_> = droppable.map(|&site| (state.saving(site), Reverse(site))).collect();
    while let Some((noted, Reverse(site))) = candidates.pop() {
        if stop() {
            break;
        }
        // Savings only shrink as sites go, so one that has kept its place is the largest.
        if state.saving(site) < noted {
            candidates.push((state.saving(site), Reverse(site)));
            continue;
        }
        if noted + Total::from(ascent.multiplier) < 0 {
            break;
        }
        state.members.retain(|&member| member != site);
        state.is_member[site.index()] = false;
        let users = std::mem::take(&mut state.users[site.index()]);
        for client in users.into_iter().take_while(|_| !stop()) {
            state.reassign(client);
        }
    }
    state.members
}
