//! Sharing the count out among the regions, by dynamic programming.
//!
//! Under a limit on the count, the regions' best choices seldom add up to it, since the multiplier leaves some of them
//! torn between two counts. Choosing one count for each region, so that they do add up, is a multiple-choice knapsack.

use std::ops::RangeInclusive;

use model::{Cost, Total};

/// The excess of a count that cannot be reached.
const UNREACHABLE: i64 = i64::MAX / 2;

/// What a region costs with some number of its sites open.
#[derive(Clone, Copy, Debug)]
pub(super) struct CountCost {
    pub(super) cost: Total,
    /// Whether no known choice has this cost. Of equal sums, the one with the fewest such counts is taken.
    pub(super) is_unattained: bool,
}

/// One count of one region, with its cost less the region's least, in the form that the knapsack adds up.
#[derive(Clone, Copy)]
struct CountChoice {
    count: usize,
    excess: i64,
}

/// Chooses a count for each region, so that their total is in `room` and their costs, less the `multiplier` for each
/// site, add up to the least. Returns that sum and the counts.
///
/// `costs` has each region's cost at each count, where it is known. A cost that is out of all proportion is taken as
/// less than it is, so the sum is still a lower bound.
pub(super) fn share_out(
    costs: &[Vec<Option<CountCost>>],
    multiplier: Cost,
    room: RangeInclusive<usize>,
) -> Option<(Total, Vec<usize>)> {
    // An excess has one more digit in this base, which counts the unattained costs and so breaks ties.
    let base = costs.len() as i64 + 1;
    let most_excess = Total::from(UNREACHABLE / base / base / 2);
    let mut least_sum = 0;
    let mut choices: Vec<Vec<CountChoice>> = Vec::new();
    for by_count in costs {
        let least = by_count.iter().flatten().map(|known| known.cost).min()?;
        let choice = |(count, known): (usize, &Option<CountCost>)| {
            let CountCost { cost, is_unattained } = (*known)?;
            Some(CountChoice {
                count,
                excess: (cost - least).min(most_excess) as i64 * base + i64::from(is_unattained),
            })
        };
        least_sum += least;
        choices.push(by_count.iter().enumerate().filter_map(choice).collect());
    }
    let cheapest = choices.iter().filter_map(|own| own.iter().min_by_key(|choice| choice.excess));
    let mut counts: Vec<usize> = cheapest.map(|choice| choice.count).collect();
    if multiplier == 0 && room.contains(&counts.iter().sum()) {
        return Some((least_sum, counts));
    }

    // `sums[r][k]` is the least excess of the first r regions with k sites in all.
    let mut sums = vec![vec![0]];
    for (r, own) in choices.iter().enumerate() {
        let mut next = vec![UNREACHABLE; (sums[r].len() + costs[r].len() - 1).min(room.end() + 1)];
        for choice in own {
            for (next, &before) in next.iter_mut().skip(choice.count).zip(&sums[r]) {
                *next = (before + choice.excess).min(*next);
            }
        }
        sums.push(next);
    }
    let net_excess = |total: usize| {
        let excess = sums.last()?.get(total).filter(|&&excess| excess < UNREACHABLE)?;
        Some((Total::from(excess / base) - Total::from(multiplier) * total as Total, total))
    };
    let (excess, mut sites_left) = room.filter_map(net_excess).min()?;

    // Walk back through the table, to find the choice that each region made.
    for (r, own) in choices.iter().enumerate().rev() {
        let sum_before = |choice: &CountChoice| sums[r].get(sites_left.checked_sub(choice.count)?).copied();
        counts[r] =
            own.iter().find(|choice| sum_before(choice) == Some(sums[r + 1][sites_left] - choice.excess))?.count;
        sites_left -= counts[r];
    }
    Some((least_sum + excess, counts))
}
