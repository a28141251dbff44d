//! The covering problem within a search for the least cost, where a limit on the count makes that the hard part.
//!
//! It shows in two ways. With forbidden links, few sets of so few sites serve everyone at all. And where each link is
//! either far cheaper than a site or dearer than one, the best plan is a cover with the fewest sites that are allowed.

use bound::engine::count_links_visited;
use model::{Cost, Instance, Link, Total};

use super::rows::CoverRows;

/// No more links than this are listed: half a gigabyte.
const MOST_LINKS: usize = 1 << 26;

/// A row for each client that no forced site serves, with all its links. `None` if stopped.
pub(super) fn rows_of_links(instance: &Instance, stop: impl Fn() -> bool) -> Option<CoverRows> {
    rows(instance, |_| !stop())
}

/// Likewise, with the links that cost less above the client's cheapest than any site does. `None` if stopped, or if
/// those links together can outweigh a site.
pub(super) fn rows_of_cheap_links(instance: &Instance, stop: impl Fn() -> bool) -> Option<CoverRows> {
    let free = instance.available_sites().into_iter().filter(|site| !instance.restrictions().open.contains(site));
    let least_opening = free.map(|site| instance.opening_cost(site)).min().filter(|&least| least > 0)?;
    let mut spread: Total = 0;
    rows(instance, |links| {
        let cheapest = links.iter().map(|link| link.cost).min().unwrap_or(0);
        let excess = |link: &Link| -> Cost { link.cost.saturating_sub(cheapest) };
        links.retain(|link| excess(link) < least_opening);
        spread += Total::from(links.iter().map(excess).max().unwrap_or(0));
        spread < least_opening.into() && !stop()
    })
}

/// The rows of the links that `select` keeps of each client's, unless it returns `false` for any.
fn rows(instance: &Instance, mut select: impl FnMut(&mut Vec<Link>) -> bool) -> Option<CoverRows> {
    let restrictions = instance.restrictions();
    let (mut rows, mut links) = (CoverRows::new(instance.site_count()), Vec::new());
    for client in instance.clients() {
        links.clear();
        count_links_visited(instance.site_count());
        instance.for_each_link(client, |link| links.push(link));
        links.retain(|link| !restrictions.closed.contains(&link.site));
        if !select(&mut links) || rows.link_count() > MOST_LINKS {
            return None;
        }
        if !links.iter().any(|link| restrictions.open.contains(&link.site)) {
            rows.push(links.iter().map(|link| link.site), None);
        }
    }
    Some(rows)
}
