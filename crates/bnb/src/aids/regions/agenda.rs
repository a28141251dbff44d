//! What to do next with the regions: merge two, search one for longer, or search it at other counts.
//!
//! Any of these may make the others needless, so the cheapest go first.

use std::collections::BTreeSet;

use bound::engine::UnionFind;
use model::Total;

use crate::shared::regional::Region;

/// The work of a first search of a region, for each of its clients and at least.
const FIRST_WORK_PER_CLIENT: u64 = 40_000;
const FIRST_WORK: u64 = 10_000_000;
/// A search that was cut short goes on to so many times its work: fewer pauses, against less control.
const GROWTH: u64 = 3;
/// A pass takes all that is at most so many times as dear as the cheapest.
const SPREAD: u64 = 4;

/// A search of one region, over some counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Errand {
    pub(super) region: usize,
    pub(super) counts: (usize, usize),
    /// A bound of this much proves the incumbent.
    pub(super) ceiling: Option<Total>,
    pub(super) budget: u64,
}

impl Errand {
    /// Over all counts.
    pub(super) fn first(number: usize, region: &Region) -> Self {
        let budget = FIRST_WORK.max(FIRST_WORK_PER_CLIENT * region.clients.len() as u64);
        Self { region: number, counts: (0, region.sites.len()), ceiling: None, budget }
    }
}

/// The next pass.
pub(super) struct Agenda {
    /// The regions to merge, and per region: whether it must be made anew.
    pub(super) groups: UnionFind,
    pub(super) is_changed: Vec<bool>,
    /// For regions that stay as they are.
    pub(super) errands: Vec<Errand>,
}

impl Agenda {
    /// The bound has these `counts`, and lacks `gap`. A region that has a dispute with itself has had its lists deepened.
    pub(super) fn new(regions: &[Region], counts: &[usize], disputes: &BTreeSet<(usize, usize)>, gap: Total) -> Self {
        let first_work = |r: usize| regions[r].findings[0].work;
        let mut merges: Vec<_> = disputes.iter().map(|&(a, b)| (first_work(a) + first_work(b), a, b)).collect();
        merges.sort_unstable();
        let errands = errands(regions, counts, gap);
        let cheapest = merges.iter().map(|merge| merge.0).chain(errands.iter().map(|errand| errand.0)).min();
        let affordable = (SPREAD * cheapest.unwrap_or(0)).max(FIRST_WORK);

        // A group at most doubles its largest member, so that chains of disputes do not swallow the map at once.
        let (mut groups, mut is_changed) = (UnionFind::new(regions.len()), vec![false; regions.len()]);
        let mut sizes: Vec<(usize, usize)> =
            regions.iter().map(|region| (region.sites.len(), region.sites.len())).collect();
        for &(_, a, b) in merges.iter().filter(|merge| merge.0 <= affordable) {
            let (a_leader, b_leader) = (groups.find(a), groups.find(b));
            let (total, largest) = (sizes[a_leader].0 + sizes[b_leader].0, sizes[a_leader].1.max(sizes[b_leader].1));
            if a_leader != b_leader && total <= 2 * largest {
                groups.union(a, b);
                sizes[a_leader] = (total, largest);
            }
            if groups.find(a) == groups.find(b) {
                (is_changed[a], is_changed[b]) = (true, true);
            }
        }
        // A region that is about to be merged is not worth a longer search.
        let is_disputed = |r: usize| disputes.iter().any(|&(a, b)| a == r || b == r);
        let is_due = |(work, errand): &(u64, Errand)| *work <= affordable && !is_disputed(errand.region);
        let mut errands: Vec<Errand> = errands.iter().filter(|errand| is_due(errand)).map(|errand| errand.1).collect();
        if errands.is_empty()
            && !is_changed.contains(&true)
            && let Some(&(_, a, b)) = merges.first()
        {
            groups.union(a, b);
            (is_changed[a], is_changed[b]) = (true, true);
        }
        errands.dedup();
        Self { groups, is_changed, errands }
    }
}

/// The searches that could raise the bound, each with the work to expect.
fn errands(regions: &[Region], counts: &[usize], gap: Total) -> Vec<(u64, Errand)> {
    // Where one region is hoped to take a site more or less for nothing, the next bound would hope so of another.
    let own = |region: &Region| region.best().map_or(0, |best| best.1.len());
    let hopes = || regions.iter().zip(counts).filter(|(region, count)| !region.is_attained(**count));
    let (wants_more, wants_fewer) =
        (hopes().any(|(region, &count)| count > own(region)), hopes().any(|(region, &count)| count < own(region)));
    let mut errands = Vec::new();
    for (number, (region, &count)) in regions.iter().zip(counts).enumerate() {
        let more = Some(own(region) + 1).filter(|&more| wants_more && more <= region.sites.len());
        let sides = more.into_iter().chain(own(region).checked_sub(1).filter(|_| wants_fewer));
        let is_free = |&side: &usize| region.bound_at(side) <= region.bound_at(own(region));
        let wanted = sides.filter(is_free).chain([count]).filter(|&count| !region.is_attained(count));
        errands.extend(wanted.filter_map(|count| errand_at(number, region, count, gap)));
    }
    errands.sort_unstable();
    errands
}

/// The search that can raise a region's bound at this count, and the work to expect.
fn errand_at(number: usize, region: &Region, count: usize, gap: Total) -> Option<(u64, Errand)> {
    let (last, bound) = (region.findings.iter().rfind(|finding| finding.covers(count))?, region.bound_at(count)?);
    let errand = Errand { region: number, counts: last.counts, ceiling: Some(bound + gap), budget: GROWTH * last.work };
    if !last.is_complete {
        return Some(((GROWTH - 1) * last.work, errand));
    }
    let is_alike = |other: &usize| region.bound_at(*other) == Some(bound) && !region.is_attained(*other);
    let least = (0..=count).rev().take_while(is_alike).last()?;
    let most = (count..=region.sites.len()).take_while(is_alike).last()?;
    Some((last.work, Errand { counts: (least, most), budget: errand.budget.max(FIRST_WORK), ..errand }))
}
