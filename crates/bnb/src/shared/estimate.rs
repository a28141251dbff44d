//! An estimate of the nodes that are still to come, for the share done that a long solve shows.
//!
//! Nodes are sorted into strata by the gap that their parent left. The search counts how often a
//! child of each stratum is pruned or passes its own gap on, and the expected size of a subtree
//! follows stratum by stratum, from small gaps to large (after Chen's heuristic sampling, 1992).

use model::Total;

/// The number of strata. Finer ones follow the tree more closely, and take longer to fill.
const STRATA: usize = 96;
/// A child may leave its stratum unchanged. Capping that chance keeps the estimate finite.
const MOST_REPEATS: f64 = 0.9;

/// What became of one node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Transition {
    /// Whether it is the open side of its branch.
    pub(crate) is_open_side: bool,
    /// Its parent's stratum.
    pub(crate) from: u8,
    /// Its own stratum, or 0 if it has no children.
    pub(crate) to: u8,
}

/// Sorts gaps into strata.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Strata {
    per_unit: f32,
}

impl Strata {
    pub(crate) fn new(root_gap: Total) -> Self {
        Self { per_unit: (STRATA - 1) as f32 / root_gap.max(1) as f32 }
    }

    /// The stratum of the gap between a bound and the cutoff, counted from 1.
    #[inline]
    pub(crate) fn of(self, bound: Total, cutoff: Total) -> u8 {
        let gap = cutoff.saturating_sub(bound).clamp(0, i64::MAX.into()) as i64;
        ((gap as f32 * self.per_unit) as u8).min(STRATA as u8 - 2) + 1
    }
}

/// The transitions seen so far.
#[derive(Debug, Default)]
pub(crate) struct TransitionCounts {
    /// By the parent's stratum, the side of the branch, and the node's own stratum.
    counts: Vec<[[u64; STRATA]; 2]>,
}

impl TransitionCounts {
    pub(crate) fn add(&mut self, transitions: &[Transition]) {
        self.counts.resize(STRATA, [[0; STRATA]; 2]);
        for transition in transitions {
            self.counts[usize::from(transition.from)][usize::from(transition.is_open_side)]
                [usize::from(transition.to)] += 1;
        }
    }

    /// The expected nodes below prefixes of these strata. Prefixes that wait mostly close a site.
    pub(crate) fn nodes_below(&self, strata: impl Iterator<Item = u8>) -> Option<f64> {
        // Per stratum: the nodes below a node that leaves this gap, and those on its closed side alone.
        let mut below = [0.0; STRATA];
        let mut on_closed_side = [0.0; STRATA];
        for (stratum, [closed, open]) in self.counts.iter().enumerate().skip(1) {
            let sides = BranchSide::of(closed, stratum, &below).zip(BranchSide::of(open, stratum, &below));
            if let Some((closed, open)) = sides {
                let nodes = (closed.nodes + open.nodes) / (1.0 - (closed.repeats + open.repeats).min(MOST_REPEATS));
                below[stratum] = nodes;
                on_closed_side[stratum] = (closed.nodes + closed.repeats * nodes).min(nodes);
            } else {
                below[stratum] = below[stratum - 1];
                on_closed_side[stratum] = on_closed_side[stratum - 1];
            }
        }
        (below[STRATA - 1] > 0.0).then(|| strata.map(|stratum| on_closed_side[usize::from(stratum)].max(1.0)).sum())
    }
}

/// What to expect of one side of a branch in some stratum.
struct BranchSide {
    /// The child itself, and the nodes below it if it falls into a smaller stratum.
    nodes: f64,
    /// The chance that the child stays in the stratum of its parent.
    repeats: f64,
}

impl BranchSide {
    /// From the counts of the children's strata, and the nodes `below` each smaller stratum. `None` if no child was
    /// seen.
    fn of(counts: &[u64; STRATA], stratum: usize, below: &[f64; STRATA]) -> Option<Self> {
        let total = counts.iter().sum::<u64>() as f64;
        let smaller: f64 = counts[..stratum].iter().zip(below).map(|(&count, nodes)| count as f64 * nodes).sum();
        let stayed = counts[stratum..].iter().sum::<u64>() as f64;
        (total > 0.0).then(|| Self { nodes: 1.0 + smaller / total, repeats: stayed / total })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tree_whose_gap_falls_by_one_stratum_at_each_level_is_counted_exactly() {
        let mut seen = TransitionCounts::default();
        for from in 1..=10 {
            seen.add(&[true, false].map(|is_open_side| Transition { is_open_side, from, to: from - 1 }));
        }
        assert_eq!(seen.nodes_below([10, 3].into_iter()), Some(1023.0 + 7.0));
    }
}
