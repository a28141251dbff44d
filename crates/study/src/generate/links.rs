//! The cheap links of Kochetov and Ivanenko's instances with a large duality gap.

use std::collections::BTreeSet;

use super::generator::Class;
use super::random::Random;

/// The attempts to swap the ends of two links, for each link. Far fewer already hide the start.
const SWAPS_PER_LINK: usize = 20;

/// Draws the clients to which each site has a cheap link. Every client has a site.
pub(super) fn draw(
    class: Class,
    sites: usize,
    clients: usize,
    links: usize,
    random: &mut Random,
) -> Vec<BTreeSet<usize>> {
    let mut served = vec![BTreeSet::new(); sites];
    match class {
        Class::A => {
            for client in 0..clients {
                let mut chosen = BTreeSet::new();
                fill(&mut chosen, links, sites, random);
                for site in chosen {
                    served[site].insert(client);
                }
            }
        }
        Class::B => {
            // The clients are dealt out first, so that none is left without a link.
            let mut order: Vec<usize> = (0..clients).collect();
            for last in (1..clients).rev() {
                order.swap(last, random.below(last + 1));
            }
            for (turn, client) in order.into_iter().enumerate() {
                served[turn % sites].insert(client);
            }
            for chosen in &mut served {
                fill(chosen, links, clients, random);
            }
        }
        Class::C => {
            // A band has the right counts, and swaps keep them. Link k belongs to site k / links.
            let mut ends: Vec<usize> = (0..sites * links).map(|k| (k / links + k % links) % clients).collect();
            for (k, &client) in ends.iter().enumerate() {
                served[k / links].insert(client);
            }
            for _ in 0..SWAPS_PER_LINK * ends.len() {
                let (a, b) = (random.below(ends.len()), random.below(ends.len()));
                if !served[a / links].contains(&ends[b]) && !served[b / links].contains(&ends[a]) {
                    for (link, other) in [(a, b), (b, a)] {
                        served[link / links].remove(&ends[link]);
                        served[link / links].insert(ends[other]);
                    }
                    ends.swap(a, b);
                }
            }
        }
    }
    served
}

/// Adds numbers below `limit` until there are `count`.
fn fill(chosen: &mut BTreeSet<usize>, count: usize, limit: usize, random: &mut Random) {
    while chosen.len() < count {
        chosen.insert(random.below(limit));
    }
}
