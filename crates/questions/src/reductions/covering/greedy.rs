//! A first plan for a covering problem: always the site that covers most of what is left.
//!
//! A site's gain only falls as others open. So the heap keeps old gains, and only the one on top is worked out again.

use std::collections::BinaryHeap;

use model::{Site, Total};

use super::reduced::columns;
use super::rows::Row;

/// A row that must be covered counts for more than all weights together.
const REQUIRED: Total = 1 << 64;

/// The sites in the order chosen, until every row is covered that must and can be, and the
/// others leave at most the `spare` weight.
pub(crate) fn order(rows: &[Row], site_count: usize, spare: Total) -> Vec<Site> {
    let columns = columns(rows, site_count);
    let mut worth: Vec<Total> = rows.iter().map(|row| row.weight.map_or(REQUIRED, Total::from)).collect();
    let gain = |worth: &[Total], place: usize| columns[place].iter().map(|&row| worth[row as usize]).sum::<Total>();
    let mut waiting: BinaryHeap<(Total, usize)> =
        (0..columns.len()).map(|place| (gain(&worth, place), place)).collect();
    let (mut uncovered, mut chosen) = (worth.iter().sum::<Total>(), Vec::new());
    while uncovered > spare
        && let Some((old_gain @ 1.., place)) = waiting.pop()
    {
        let gain = gain(&worth, place);
        if gain < old_gain {
            waiting.push((gain, place));
            continue;
        }
        for &row in &columns[place] {
            worth[row as usize] = 0;
        }
        uncovered -= gain;
        chosen.push(Site::new(place));
    }
    chosen
}
