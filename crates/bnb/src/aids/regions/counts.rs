//! Sharing the count out among the regions, by dynamic programming.

use std::ops::RangeInclusive;

use model::{Cost, Total};

/// What a region costs with so many of its sites open, and whether another count at that cost would be better to have.
pub(super) type Offer = Option<(Total, bool)>;

/// The least sum of one offer from each region, less the price of their count, which must be in `room`.
/// With it comes each region's count. An offer is taken as less than it is if it is out of all proportion.
pub(super) fn share_out(
    offers: &[Vec<Offer>],
    price: Cost,
    room: RangeInclusive<usize>,
) -> Option<(Total, Vec<usize>)> {
    // Each offer counts by its excess over the region's least. A lowest digit in this base breaks ties.
    let base = offers.len() as i64 + 1;
    let most_excess = Total::from(NONE / base / base / 2);
    let (mut least_sum, mut rows) = (0, Vec::new());
    for offers in offers {
        let least = offers.iter().flatten().min()?.0;
        let excess =
            |(cost, is_worse): (Total, bool)| (cost - least).min(most_excess) as i64 * base + i64::from(is_worse);
        least_sum += least;
        rows.push(
            offers.iter().enumerate().filter_map(|(count, offer)| Some((count, excess((*offer)?)))).collect::<Vec<_>>(),
        );
    }
    let mut counts: Vec<usize> =
        rows.iter().filter_map(|row| row.iter().min_by_key(|offer| offer.1)).map(|offer| offer.0).collect();
    if price == 0 && room.contains(&counts.iter().sum()) {
        return Some((least_sum, counts));
    }

    // `sums[r][k]` is the least excess of the first r regions with k sites in all.
    let mut sums = vec![vec![0]];
    for (r, row) in rows.iter().enumerate() {
        let mut next = vec![NONE; (sums[r].len() + offers[r].len() - 1).min(room.end() + 1)];
        for &(count, excess) in row {
            let after = next.iter_mut().skip(count).zip(&sums[r]);
            after.for_each(|(next, &before)| *next = (before + excess).min(*next));
        }
        sums.push(next);
    }
    let total = |count: usize| {
        let excess = sums.last()?.get(count).filter(|&&excess| excess < NONE)?;
        Some((Total::from(excess / base) - Total::from(price) * count as Total, count))
    };
    let (excess, mut left) = room.filter_map(total).min()?;
    for (r, row) in rows.iter().enumerate().rev() {
        let before = |count: usize| sums[r].get(left.checked_sub(count)?);
        counts[r] = row.iter().find(|offer| before(offer.0) == Some(&(sums[r + 1][left] - offer.1)))?.0;
        left -= counts[r];
    }
    Some((least_sum + excess, counts))
}

/// The excess of a count that cannot be reached.
const NONE: i64 = i64::MAX / 2;
