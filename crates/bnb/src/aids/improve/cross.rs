//! The best of two plans, patch by patch (partition crossover, after Whitley, Hains and Howe, 2009).
//!
//! Two good plans on a map differ in many small patches, and each is the better one in some. Sites belong
//! to one patch if a client changes from the one to the other, so each patch can be chosen on its own.

use std::ops::RangeInclusive;

use bound::engine::UnionFind;
use model::{Site, Total};

use super::state::State;

/// The count may stray so far while patches are combined: more combinations, against time.
const STRAY: usize = 24;

/// What it changes to take the other plan's sites in one patch.
#[derive(Clone, Debug, Default)]
struct Patch {
    sites: Vec<Site>,
    cost: Total,
    count: isize,
}

/// The sites to flip for the best mix of the state's plan and `other`, which says per site whether it is open.
pub(super) fn flips(state: &mut State, other: &[bool], counts: RangeInclusive<usize>) -> Vec<Site> {
    let mut groups = UnionFind::new(other.len());
    let mut changes = Vec::new();
    for (sites, change) in state.differences(other) {
        let mut sites = sites.into_iter().flatten().map(Site::index).filter(|&i| other[i] != state.is_open[i]);
        let Some(first) = sites.next() else { continue };
        sites.for_each(|second| _ = groups.union(first, second));
        changes.push((first, change));
    }

    let (mut patches, mut numbers) = (Vec::new(), vec![usize::MAX; other.len()]);
    for i in (0..other.len()).filter(|&i| other[i] != state.is_open[i]) {
        let number = &mut numbers[groups.find(i)];
        if *number == usize::MAX {
            *number = patches.len();
            patches.push(Patch::default());
        }
        let (patch, sign) = (&mut patches[*number], if other[i] { 1 } else { -1 });
        patch.sites.push(Site::new(i));
        patch.cost += Total::from(sign as i64 * state.opening(Site::new(i)));
        patch.count += sign;
    }
    changes.into_iter().for_each(|(i, change)| patches[numbers[groups.find(i)]].cost += Total::from(change));
    state.work += (4 * other.len() + 4 * STRAY * patches.len()) as u64;
    cheapest_choice(&patches, state.open_count, counts)
        .into_iter()
        .flat_map(|patch| patch.sites.iter().copied())
        .collect()
}

/// The patches that save most together, and leave the count within its limits: a knapsack over its change.
fn cheapest_choice(patches: &[Patch], count: usize, counts: RangeInclusive<usize>) -> Vec<&Patch> {
    let mut costs = [None; 2 * STRAY + 1];
    costs[STRAY] = Some(0);
    let mut taken = vec![[false; 2 * STRAY + 1]; patches.len()];
    for (patch, taken) in patches.iter().zip(&mut taken) {
        let before = costs;
        for (from, cost) in before.into_iter().enumerate() {
            if let Some((cost, to)) = cost.zip(from.checked_add_signed(patch.count).filter(|&to| to < before.len()))
                && before[to].is_none_or(|without: Total| cost + patch.cost < without)
            {
                (costs[to], taken[to]) = (Some(cost + patch.cost), true);
            }
        }
    }
    let is_allowed = |&end: &usize| (count + end).checked_sub(STRAY).is_some_and(|count| counts.contains(&count));
    let best = (0..costs.len()).filter(is_allowed).filter_map(|end| Some((costs[end]?, end))).min();
    let Some((_, mut end)) = best else { return Vec::new() };
    let mut chosen = Vec::new();
    for (patch, taken) in patches.iter().zip(&taken).rev() {
        if taken[end] {
            chosen.push(patch);
            end = end.wrapping_add_signed(-patch.count);
        }
    }
    chosen
}
