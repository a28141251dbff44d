//! What to do next with the regions: merge two, reprice a border, search one for longer, or search it at other counts.
//!
//! Any of these may make the others needless, so the cheapest go first.

use std::collections::BTreeSet;

use bound::engine::UnionFind;
use model::{Cost, Total};

use crate::decomposition::{Decomposition, Region};

/// The work of a first search of a region, for each of its clients and at least.
const FIRST_WORK_PER_CLIENT: u64 = 40_000;
const FIRST_WORK: u64 = 10_000_000;
/// A search that was cut short goes on to so many times its work: fewer pauses, against less control.
const GROWTH: u64 = 3;
/// A pass takes all that is at most so many times as dear as the cheapest.
const SPREAD: u64 = 4;
/// A hard region takes in a neighbour that is half as hard at most, and has at most this share of its clients.
const SMALL_NEIGHBOUR: f64 = 0.2;
/// Repricing has a dual to find for each client on a border. It is slow where an open site serves more clients than
/// this.
const CLIENTS_PER_OPEN_SITE: f64 = 20.0;
/// Duals move by whole steps of the costs. That is too coarse where the reach has fewer steps than this.
const STEPS_IN_REACH: f64 = 4000.0;

/// The [`hardness`] above which a region counts as hard. It is the `least` where repricing works well, and grows with
/// the square of each handicap.
pub(super) fn hard_above(state: &Decomposition, step: Cost, least: f64) -> f64 {
    let open: usize = state.regions.iter().map(Region::best_count).sum();
    let crowding = state.duals.len() as f64 / open.max(1) as f64 / CLIENTS_PER_OPEN_SITE;
    let coarseness = STEPS_IN_REACH / (state.reach / step).max(1) as f64;
    least * (crowding.max(1.0) * coarseness.max(1.0)).powi(2)
}

/// The work that a region's searches take, as a multiple of the first one's budget. One that is cut short will go on.
pub(super) fn hardness(region: &Region) -> f64 {
    let work: u64 = region.findings.iter().map(|finding| finding.work).sum();
    let to_come = if region.is_attained(region.best_count()) { 1 } else { GROWTH };
    work as f64 * to_come as f64 / first_budget(region) as f64
}

/// Whether merging two regions should cost less than repricing their border, given the hardness that counts as `hard`.
pub(super) fn are_cheap_to_merge(a: &Region, b: &Region, hard: f64) -> bool {
    let (easier, harder) = if hardness(a) < hardness(b) { (a, b) } else { (b, a) };
    let is_small = easier.clients.len() as f64 <= SMALL_NEIGHBOUR * harder.clients.len() as f64;
    hardness(harder) <= hard || (hardness(easier) <= hard / 2.0 && is_small)
}

fn first_budget(region: &Region) -> u64 {
    FIRST_WORK.max(FIRST_WORK_PER_CLIENT * region.clients.len() as u64)
}

/// A search of one region that is to be run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct RegionSearch {
    /// The number of the region.
    pub(super) region: usize,
    /// The least and the most of its sites that may open.
    pub(super) counts: (usize, usize),
    /// A bound of this much would prove the incumbent, so the search need not go beyond it.
    pub(super) ceiling: Option<Total>,
    /// The counted work after which it pauses, with that of its earlier turns.
    pub(super) budget: u64,
}

impl RegionSearch {
    /// The first search of a region, which is over all counts.
    pub(super) fn first(number: usize, region: &Region) -> Self {
        Self { region: number, counts: (0, region.sites.len()), ceiling: None, budget: first_budget(region) }
    }
}

/// A search that could raise the bound. They order by the work to expect.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SearchCandidate {
    work: u64,
    search: RegionSearch,
}

/// Two regions that are in conflict. They order by the work to expect of searching them as one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct MergeCandidate {
    work: u64,
    regions: (usize, usize),
}

/// The size in sites of some regions that are to be merged.
#[derive(Clone, Copy)]
struct GroupSize {
    total: usize,
    largest_member: usize,
}

/// The merges and the searches of the next pass.
pub(super) struct NextPass {
    /// The groups of regions that become one.
    pub(super) merged: UnionFind,
    /// Per region: whether it must be made anew, and loses its findings.
    pub(super) is_changed: Vec<bool>,
    /// The searches of regions that stay as they are.
    pub(super) searches: Vec<RegionSearch>,
}

impl NextPass {
    /// Schedules a pass, given the count that the bound has in each region, and the `gap` that it lacks.
    pub(super) fn new(regions: &[Region], counts: &[usize], conflicts: &BTreeSet<(usize, usize)>, gap: Total) -> Self {
        let first_work = |number: usize| regions[number].findings[0].work;
        let merge = |&(a, b): &(usize, usize)| MergeCandidate { work: first_work(a) + first_work(b), regions: (a, b) };
        let mut merges: Vec<_> = conflicts.iter().map(merge).collect();
        merges.sort_unstable();
        let searches = search_candidates(regions, counts, gap);
        let least_work = merges.iter().map(|merge| merge.work).chain(searches.iter().map(|search| search.work)).min();
        let affordable = (SPREAD * least_work.unwrap_or(0)).max(FIRST_WORK);

        let mut next = Self {
            merged: UnionFind::new(regions.len()),
            is_changed: vec![false; regions.len()],
            searches: Vec::new(),
        };
        // A group at most doubles its largest member, so that chains of conflicts do not swallow the map at once.
        let size = |region: &Region| GroupSize { total: region.sites.len(), largest_member: region.sites.len() };
        let mut sizes: Vec<GroupSize> = regions.iter().map(size).collect();
        for &MergeCandidate { regions: (a, b), .. } in merges.iter().filter(|merge| merge.work <= affordable) {
            let (group, other) = (next.merged.find(a), next.merged.find(b));
            let total = sizes[group].total + sizes[other].total;
            let largest_member = sizes[group].largest_member.max(sizes[other].largest_member);
            if group == other {
                next.merge(a, b);
            } else if total <= 2 * largest_member {
                next.merge(a, b);
                sizes[group] = GroupSize { total, largest_member };
            }
        }

        // A region that is about to be merged is not worth a longer search.
        let is_in_conflict = |number: usize| conflicts.iter().any(|&(a, b)| a == number || b == number);
        let is_due =
            |candidate: &&SearchCandidate| candidate.work <= affordable && !is_in_conflict(candidate.search.region);
        next.searches = searches.iter().filter(is_due).map(|candidate| candidate.search).collect();
        next.searches.dedup();
        // A pass must do something, however dear.
        if next.is_idle()
            && let Some(&MergeCandidate { regions: (a, b), .. }) = merges.first()
        {
            next.merge(a, b);
        }
        next
    }

    /// Whether it changes any region.
    pub(super) fn changes_regions(&self) -> bool {
        self.is_changed.contains(&true)
    }

    /// Whether it has nothing to do.
    pub(super) fn is_idle(&self) -> bool {
        self.searches.is_empty() && !self.changes_regions()
    }

    /// Merges two regions. One that is merged with itself is made anew, with its deeper lists.
    pub(super) fn merge(&mut self, a: usize, b: usize) {
        self.merged.union(a, b);
        self.is_changed[a] = true;
        self.is_changed[b] = true;
    }
}

/// The searches that could raise the bound, cheapest first.
fn search_candidates(regions: &[Region], counts: &[usize], gap: Total) -> Vec<SearchCandidate> {
    // The bound may assume that some region takes a site more, or less, at no cost. If only that region were searched,
    // the next bound would assume it of another, so all that could stand in are searched at once.
    let unattained = || regions.iter().zip(counts).filter(|(region, count)| !region.is_attained(**count));
    let assumes_more = unattained().any(|(region, &count)| count > region.best_count());
    let assumes_fewer = unattained().any(|(region, &count)| count < region.best_count());
    let mut candidates = Vec::new();
    for (number, (region, &count)) in regions.iter().zip(counts).enumerate() {
        let best_count = region.best_count();
        let one_more = Some(best_count + 1).filter(|&more| assumes_more && more <= region.sites.len());
        let one_fewer = best_count.checked_sub(1).filter(|_| assumes_fewer);
        let looks_free = |&other: &usize| region.bound_at(other) <= region.bound_at(best_count);
        for count in one_more.into_iter().chain(one_fewer).filter(looks_free).chain([count]) {
            if !region.is_attained(count) {
                candidates.extend(candidate_at(number, region, count, gap));
            }
        }
    }
    candidates.sort_unstable();
    candidates
}

/// The search that can raise a region's bound at this count: the last one again if it was cut short, and else one over
/// the neighbouring counts that have the same unattained bound.
fn candidate_at(number: usize, region: &Region, count: usize, gap: Total) -> Option<SearchCandidate> {
    let last = region.findings.iter().rfind(|finding| finding.covers(count))?;
    let bound = region.bound_at(count)?;
    let again =
        RegionSearch { region: number, counts: last.counts, ceiling: Some(bound + gap), budget: GROWTH * last.work };
    if !last.is_complete {
        return Some(SearchCandidate { work: (GROWTH - 1) * last.work, search: again });
    }
    let is_alike = |other: &usize| region.bound_at(*other) == Some(bound) && !region.is_attained(*other);
    let least = (0..=count).rev().take_while(is_alike).last()?;
    let most = (count..=region.sites.len()).take_while(is_alike).last()?;
    let search = RegionSearch { counts: (least, most), budget: again.budget.max(FIRST_WORK), ..again };
    Some(SearchCandidate { work: last.work, search })
}
