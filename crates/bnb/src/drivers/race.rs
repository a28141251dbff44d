//! Racing the two paths on the same small subtrees, to see which suits the search as it now is.
//!
//! The gap at the root is only a guess at that, and the wrong path can be many times slower. A race takes a small share
//! of the work so far, so it costs little even when it changes nothing.

use crate::local_search::LocalSearch;
use crate::node::depth_first::DepthFirst;
use crate::node::path::Path;
use crate::shared::prefix::Prefix;
use crate::subproblems::parts::PartSolver;

/// The other path must be so many times as quick, since counted work is only roughly time.
const LEAD: u64 = 2;
/// Subtrees that took less than one part in so many of the race's budget are too small to judge by.
const LEAST_SAMPLE: u64 = 8;

/// How many subtrees a path has searched to their end, and in what work.
struct Finished {
    subtrees: usize,
    work: u64,
}

/// Whether `other` searches the deepest of these prefixes far sooner than `own`, which gets this budget.
pub(super) fn other_wins<A: Path, B: Path>(
    own: DepthFirst<A, PartSolver>,
    other: DepthFirst<B, PartSolver>,
    prefixes: &[Prefix],
    budget: u64,
) -> bool {
    let finished = finish(own, prefixes, budget);
    let to_beat = if finished.work >= budget / LEAST_SAMPLE {
        finished
    } else if finished.subtrees < prefixes.len() {
        // Too little was finished, so the subtree that used up the budget must tell.
        Finished { subtrees: finished.subtrees + 1, work: budget }
    } else {
        return false;
    };
    finish(other, &prefixes[prefixes.len() - to_beat.subtrees..], to_beat.work / LEAD).subtrees == to_beat.subtrees
}

/// Searches the prefixes from the last one back, until one does not end within the budget.
fn finish<R: Path>(mut path: DepthFirst<R, PartSolver>, prefixes: &[Prefix], budget: u64) -> Finished {
    let mut finished = Finished { subtrees: 0, work: 0 };
    for prefix in prefixes.iter().rev() {
        let rest = path.run(None, prefix, budget - finished.work, None::<&mut LocalSearch>);
        if !rest.prefixes.is_empty() || finished.work + rest.work > budget {
            break;
        }
        finished.subtrees += 1;
        finished.work += rest.work;
    }
    finished
}
