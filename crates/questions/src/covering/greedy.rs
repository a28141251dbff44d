//! A first plan for a covering problem: always the site that covers most of what is left.

use std::collections::BinaryHeap;

use model::{Site, Total};

use super::reduced::{Reduced, columns};

/// A row that must be covered counts for more than all weights together.
const MUST: Total = 1 << 64;

/// The places of the sites in the order chosen, until every row is covered that must and can be, and the
/// others leave at most this weight.
pub(crate) fn order(reduced: &Reduced, spare: Total) -> Vec<Site> {
    let columns = columns(&reduced.rows, reduced.sites.len());
    let mut worth: Vec<Total> = reduced.rows.iter().map(|row| row.weight.map_or(MUST, Total::from)).collect();
    let gain = |worth: &[Total], place: usize| columns[place].iter().map(|&row| worth[row as usize]).sum::<Total>();
    let mut waiting: BinaryHeap<(Total, usize)> =
        (0..columns.len()).map(|place| (gain(&worth, place), place)).collect();
    let (mut left, mut chosen) = (worth.iter().sum::<Total>(), Vec::new());
    while let Some((promised, place)) = waiting.pop().filter(|best| best.0 > 0 && left > spare) {
        let gain = gain(&worth, place);
        if gain < promised {
            waiting.push((gain, place));
            continue;
        }
        columns[place].iter().for_each(|&row| worth[row as usize] = 0);
        left -= gain;
        chosen.push(Site::new(place));
    }
    chosen
}
