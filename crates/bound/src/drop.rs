//! Stage 2 of the paper: from the saturated sites, drop the one that saves most while any does.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use model::{Client, Instance, Link, Site, Total};

use crate::ascent::Ascent;
use crate::relaxation::Stop;
use crate::sorted::SortedLinks;

/// The sites in S, and what losing each would cost its clients.
struct Dropping<'a> {
    instance: &'a Instance,
    sorted: &'a SortedLinks,
    members: Vec<Site>,
    is_member: Vec<bool>,
    /// Per client: its two cheapest links into S.
    best: Vec<[Option<Link>; 2]>,
    /// Per site: the clients that have it among their two, and perhaps some that no longer do.
    users: Vec<Vec<Client>>,
    /// Per site: what its clients would pay more without it.
    loss: Vec<Total>,
}

/// The loss of a client that has no other site: more than any opening cost.
const STRANDED: Total = 1 << 64;

impl Dropping<'_> {
    fn two_cheapest(&self, client: Client) -> [Option<Link>; 2] {
        let mut near = self.sorted.links(client).iter().copied().filter(|link| self.is_member[link.site.index()]);
        let found = [near.next(), near.next()];
        if found[1].is_some() || self.sorted.horizon(client).is_none() {
            return found;
        }
        let links =
            self.members.iter().filter_map(|&site| Some(Link { cost: self.instance.cost(site, client)?, site }));
        links.fold([None, None], |[first, second], link| {
            if first.is_none_or(|first| link < first) {
                [Some(link), first]
            } else {
                [first, second.filter(|&second| second < link).or(Some(link))]
            }
        })
    }

    fn count_loss(&mut self, client: Client, sign: Total) {
        if let [Some(first), second] = self.best[client.index()] {
            self.loss[first.site.index()] += sign * second.map_or(STRANDED, |second| (second.cost - first.cost).into());
        }
    }

    fn reassign(&mut self, client: Client) {
        self.count_loss(client, -1);
        let found = self.two_cheapest(client);
        let before = std::mem::replace(&mut self.best[client.index()], found);
        for link in found.into_iter().flatten().filter(|&link| !before.contains(&Some(link))) {
            self.users[link.site.index()].push(client);
        }
        self.count_loss(client, 1);
    }

    /// The paper's h: F(S) − F(S without the site).
    fn saving(&self, site: Site) -> Total {
        Total::from(self.instance.opening_cost(site)) - self.loss[site.index()]
    }
}

/// Runs stage 2 from a dead end, at its price, never dropping one of `forced`.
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
        sites.iter().for_each(|site| flags[site.index()] = true);
        flags
    };
    let (is_forced, saturated) = (flags(forced), ascent.saturated());
    let mut state = Dropping {
        instance,
        sorted,
        is_member: flags(&saturated),
        members: saturated,
        best: vec![[None; 2]; instance.client_count()],
        users: vec![Vec::new(); instance.site_count()],
        loss: vec![0; instance.site_count()],
    };
    instance.clients().take_while(|_| !stop()).for_each(|client| state.reassign(client));
    let droppable = state.members.iter().filter(|site| !is_forced[site.index()]);
    let mut candidates: BinaryHeap<_> = droppable.map(|&site| (state.saving(site), Reverse(site))).collect();
    while let Some((noted, Reverse(site))) = candidates.pop().filter(|_| !stop()) {
        // Savings only shrink as sites go, so one that has kept its place is the largest.
        if state.saving(site) < noted {
            candidates.push((state.saving(site), Reverse(site)));
            continue;
        }
        if noted + Total::from(ascent.price) < 0 {
            break;
        }
        state.members.retain(|&member| member != site);
        state.is_member[site.index()] = false;
        let users = std::mem::take(&mut state.users[site.index()]);
        users.into_iter().take_while(|_| !stop()).for_each(|client| state.reassign(client));
    }
    state.members
}
