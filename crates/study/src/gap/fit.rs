//! Bringing a plan within the limits on the number of sites, one greedy step at a time.
//!
//! A price only gets the count near its limit, since several sites may open or close at the same price. Nothing is
//! swapped here: the study measures the dead end, and not a local search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use bound::engine::Stop;
use model::{Client, Cost, Instance, Link, Site, Total};

/// Closes or opens sites until their number keeps the limits. The plan must serve every client.
///
/// Too many stay open if each of them is forced, or is some client's only link.
pub(super) fn fit_to_count(instance: &Instance, open: &mut Vec<Site>, stop: Stop) {
    let (least, most) = instance.open_counts().into_inner();
    if open.len() > most {
        close_down_to(most, instance, open, stop);
    } else if open.len() < least {
        open_up_to(least, instance, open, stop);
    }
}

/// A client's two cheapest links to open sites.
#[derive(Clone, Copy, Default)]
struct TwoCheapest {
    first: Option<Link>,
    second: Option<Link>,
}

impl TwoCheapest {
    fn find(instance: &Instance, open: &[Site], client: Client) -> Self {
        let mut found = Self::default();
        for &site in open {
            let Some(cost) = instance.cost(site, client) else { continue };
            let link = Link { cost, site };
            if found.first.is_none_or(|first| link < first) {
                found = Self { first: Some(link), second: found.first };
            } else if found.second.is_none_or(|second| link < second) {
                found.second = Some(link);
            }
        }
        found
    }

    fn includes(self, site: Site) -> bool {
        [self.first, self.second].iter().flatten().any(|link| link.site == site)
    }
}

/// Closes the site whose loss costs least, until `most` are left.
fn close_down_to(most: usize, instance: &Instance, open: &mut Vec<Site>, stop: Stop) {
    let clients = instance.clients().take_while(|_| !stop());
    let mut links: Vec<TwoCheapest> = clients.map(|client| TwoCheapest::find(instance, open, client)).collect();
    while open.len() > most && !stop() {
        let Some(closed) = cheapest_to_close(instance, open, &links) else { return };
        open.retain(|&site| site != closed);
        for (client, two) in instance.clients().zip(&mut links) {
            if two.includes(closed) {
                *two = TwoCheapest::find(instance, open, client);
            }
        }
    }
}

/// Of the sites that may close, the one that adds least to the cost by closing.
fn cheapest_to_close(instance: &Instance, open: &[Site], links: &[TwoCheapest]) -> Option<Site> {
    let mut extra_serving: Vec<Total> = vec![0; instance.site_count()];
    let mut is_needed = vec![false; instance.site_count()];
    for two in links {
        match (two.first, two.second) {
            (Some(first), Some(second)) => extra_serving[first.site.index()] += Total::from(second.cost - first.cost),
            (Some(only), None) => is_needed[only.site.index()] = true,
            (None, _) => {}
        }
    }
    let may_close = |site: &Site| !is_needed[site.index()] && !instance.restrictions().open.contains(site);
    let extra_cost = |site: Site| extra_serving[site.index()] - Total::from(instance.opening_cost(site));
    open.iter().copied().filter(may_close).min_by_key(|&site| (extra_cost(site), site))
}

/// Opens the site that saves most, until `least` are open.
fn open_up_to(least: usize, instance: &Instance, open: &mut Vec<Site>, stop: Stop) {
    open.sort_unstable();
    let mut paid: Vec<Cost> = instance.cheapest_links(open).into_iter().flatten().map(|link| link.cost).collect();
    // Savings only shrink as sites open, so each candidate waits with the last saving that was computed for it.
    let closed = instance.available_sites().into_iter().filter(|site| open.binary_search(site).is_err());
    let mut candidates: BinaryHeap<_> = closed.map(|site| (Total::MAX, Reverse(site))).collect();
    while open.len() < least && !stop() {
        let Some((noted, Reverse(site))) = candidates.pop() else { return };
        let saving = saving_by_opening(instance, site, &paid);
        if saving < noted {
            candidates.push((saving, Reverse(site)));
            continue;
        }
        open.push(site);
        for (client, paid) in instance.clients().zip(&mut paid) {
            if let Some(cost) = instance.cost(site, client) {
                *paid = cost.min(*paid);
            }
        }
    }
}

/// What the clients would save on what they have `paid` so far, less the site's opening cost.
fn saving_by_opening(instance: &Instance, site: Site, paid: &[Cost]) -> Total {
    let mut saving = -Total::from(instance.opening_cost(site));
    for (client, &paid) in instance.clients().zip(paid) {
        if let Some(cost) = instance.cost(site, client) {
            saving += Total::from((paid - cost).max(0));
        }
    }
    saving
}
