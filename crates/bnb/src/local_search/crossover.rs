//! The best of two plans, patch by patch (partition crossover, after Whitley, Hains and Howe, 2009).
//!
//! Two good plans on a map differ in many small patches, and each is the better one in some. Sites belong
//! to one patch if a client changes from the one to the other, so each patch can be chosen on its own.

use std::ops::RangeInclusive;

use bound::engine::UnionFind;
use model::{Site, Total};

use super::state::{PlanState, Reassignment};

/// The count may move so far while patches are combined: more combinations, against time.
const MOST_DRIFT: usize = 24;
/// The changes of the count that are told apart, from −[`MOST_DRIFT`] up.
const DRIFTS: usize = 2 * MOST_DRIFT + 1;

/// Some sites in which two plans differ, and what it changes to take the other plan's choice for them.
#[derive(Clone, Debug, Default)]
struct Patch {
    sites: Vec<Site>,
    cost_change: Total,
    count_change: isize,
}

/// The sites to flip for the best mix of the state's plan and `other`, which says per site whether it is open.
pub(super) fn best_mix(state: &mut PlanState, other: &[bool], counts: RangeInclusive<usize>) -> Vec<Site> {
    let patches = patches(state, other);
    state.work += (4 * other.len() + 4 * MOST_DRIFT * patches.len()) as u64;
    let chosen = cheapest_choice(&patches, state.open_count, counts);
    chosen.into_iter().flat_map(|patch| patch.sites.iter().copied()).collect()
}

/// Groups the sites in which the two plans differ into patches.
fn patches(state: &mut PlanState, other: &[bool]) -> Vec<Patch> {
    let reassignments = state.reassignments(other);
    let differs = |i: &usize| other[*i] != state.is_open[*i];
    let mut joined = UnionFind::new(other.len());
    // What each reassigned client pays more, with a site of its patch.
    let mut serving_changes = Vec::new();
    for Reassignment { sites, change } in reassignments {
        let mut sites = sites.into_iter().flatten().map(Site::index).filter(differs);
        let Some(first) = sites.next() else { continue };
        if let Some(second) = sites.next() {
            joined.union(first, second);
        }
        serving_changes.push((first, change));
    }

    let mut patches = Vec::new();
    // Per representative of a group of sites: the number of its patch.
    let mut numbers = vec![usize::MAX; other.len()];
    for i in (0..other.len()).filter(differs) {
        let number = &mut numbers[joined.find(i)];
        if *number == usize::MAX {
            *number = patches.len();
            patches.push(Patch::default());
        }
        let patch = &mut patches[*number];
        let sign = if other[i] { 1 } else { -1 };
        patch.sites.push(Site::new(i));
        patch.cost_change += Total::from(sign as i64 * state.opening(Site::new(i)));
        patch.count_change += sign;
    }
    for (i, change) in serving_changes {
        patches[numbers[joined.find(i)]].cost_change += Total::from(change);
    }
    patches
}

/// The patches that save most together, and leave the `count` within `counts`. This is a knapsack over its change.
fn cheapest_choice(patches: &[Patch], count: usize, counts: RangeInclusive<usize>) -> Vec<&Patch> {
    // Per change of the count: the least change of the cost by the patches so far.
    let mut costs: [Option<Total>; DRIFTS] = [None; DRIFTS];
    costs[MOST_DRIFT] = Some(0);
    let mut is_taken = vec![[false; DRIFTS]; patches.len()];
    for (patch, is_taken) in patches.iter().zip(&mut is_taken) {
        let before = costs;
        for (from, cost) in before.into_iter().enumerate() {
            if let Some(cost) = cost
                && let Some(to) = from.checked_add_signed(patch.count_change).filter(|&to| to < DRIFTS)
                && before[to].is_none_or(|without| cost + patch.cost_change < without)
            {
                costs[to] = Some(cost + patch.cost_change);
                is_taken[to] = true;
            }
        }
    }

    let is_allowed =
        |&drift: &usize| (count + drift).checked_sub(MOST_DRIFT).is_some_and(|count| counts.contains(&count));
    let best = (0..DRIFTS).filter(is_allowed).filter_map(|drift| Some((costs[drift]?, drift))).min();
    let Some((_, mut drift)) = best else { return Vec::new() };
    let mut chosen = Vec::new();
    for (patch, is_taken) in patches.iter().zip(&is_taken).rev() {
        if is_taken[drift] {
            chosen.push(patch);
            drift = drift.wrapping_add_signed(-patch.count_change);
        }
    }
    chosen
}
