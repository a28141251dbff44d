//! Racing the two paths on the same small subtrees, to see which suits the search as it now is.

use bound::engine::Relaxation;

use crate::aids::improve::Improver;
use crate::aids::parts::Parts;
use crate::node::dive::Diver;
use crate::shared::prefix::{Budget, Prefix};

/// The other path must be so many times as quick, since counted work is only roughly time.
const LEAD: u64 = 2;
/// Subtrees that took less than one part in so many of the trial's work are too small to judge by.
const TELLING: u64 = 8;

/// Whether `other` searches the deepest of these prefixes far sooner than `own`, which gets this budget.
pub(crate) fn other_wins<A: Relaxation, B: Relaxation>(
    own: Diver<A, Parts>,
    other: Diver<B, Parts>,
    prefixes: &[Prefix],
    budget: u64,
) -> bool {
    let (done, work) = finish(own, prefixes, budget);
    let is_telling = work >= budget / TELLING;
    if !is_telling && done == prefixes.len() {
        return false;
    }
    // Without enough that is finished, the one that is not must tell.
    let (count, work) = if is_telling { (done, work) } else { (done + 1, budget) };
    finish(other, &prefixes[prefixes.len() - count..], work / LEAD).0 == count
}

/// How many of the prefixes, from the last one back, are searched to their end within the budget, and in what work.
fn finish<R: Relaxation>(mut diver: Diver<R, Parts>, prefixes: &[Prefix], budget: u64) -> (usize, u64) {
    let mut spent = 0;
    for (done, prefix) in prefixes.iter().rev().enumerate() {
        let rest = diver.dive(None, prefix, Budget(budget - spent), None::<&mut Improver>);
        if !rest.prefixes.is_empty() || spent + rest.work > budget {
            return (done, spent);
        }
        spent += rest.work;
    }
    (prefixes.len(), spent)
}
