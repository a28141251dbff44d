//! How many nodes are still to come.
//!
//! Nodes are sorted into strata by the gap that their parent left. The search counts how often a
//! child of each stratum is pruned or passes its own gap on, and the expected size of a subtree
//! follows stratum by stratum, from small gaps to large (after Chen's heuristic sampling, 1992).

use model::Total;

/// Finer strata follow the tree more closely, and take longer to fill.
const STRATA: usize = 96;
/// A child may leave its stratum unchanged. Capping that chance keeps the estimate finite.
const MOST_REPEATS: f64 = 0.9;

/// One node: whether its last branch opened a site, its parent's stratum, and its own, 0 if pruned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Transition {
    pub(crate) opened: bool,
    pub(crate) from: u8,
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

    /// From 1 up.
    #[inline]
    pub(crate) fn of(self, bound: Total, cutoff: Total) -> u8 {
        let gap = cutoff.saturating_sub(bound).clamp(0, i64::MAX.into()) as i64;
        ((gap as f32 * self.per_unit) as u8).min(STRATA as u8 - 2) + 1
    }
}

/// The transitions seen so far.
#[derive(Debug, Default)]
pub(crate) struct Census {
    /// By the parent's stratum, the side of the branch, and the node's own stratum.
    counts: Vec<[[u64; STRATA]; 2]>,
}

impl Census {
    pub(crate) fn add(&mut self, transitions: &[Transition]) {
        self.counts.resize(STRATA, [[0; STRATA]; 2]);
        for transition in transitions {
            self.counts[usize::from(transition.from)][usize::from(transition.opened)][usize::from(transition.to)] += 1;
        }
    }

    /// The expected nodes below prefixes of these strata. Prefixes that wait mostly close a site.
    pub(crate) fn nodes_below(&self, strata: impl Iterator<Item = u8>) -> Option<f64> {
        // Per stratum: the nodes below a node that leaves this gap, and those on its closing side.
        let (mut below, mut closing) = ([0.0; STRATA], [0.0; STRATA]);
        for (stratum, sides) in self.counts.iter().enumerate().skip(1) {
            let [closed, opened] = sides.map(|counts| {
                let total = counts.iter().sum::<u64>() as f64;
                let smaller: f64 =
                    counts[..stratum].iter().zip(&below).map(|(&count, nodes)| count as f64 * nodes).sum();
                (total > 0.0).then(|| (1.0 + smaller / total, counts[stratum..].iter().sum::<u64>() as f64 / total))
            });
            (below[stratum], closing[stratum]) = match (closed, opened) {
                (Some(closed), Some(opened)) => {
                    let nodes = (closed.0 + opened.0) / (1.0 - (closed.1 + opened.1).min(MOST_REPEATS));
                    (nodes, (closed.0 + closed.1 * nodes).min(nodes))
                }
                _ => (below[stratum - 1], closing[stratum - 1]),
            };
        }
        (below[STRATA - 1] > 0.0).then(|| strata.map(|stratum| closing[usize::from(stratum)].max(1.0)).sum())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tree_whose_gap_falls_by_one_stratum_at_each_level_is_counted_exactly() {
        let mut census = Census::default();
        for from in 1..=10 {
            census.add(&[true, false].map(|opened| Transition { opened, from, to: from - 1 }));
        }
        assert_eq!(census.nodes_below([10, 3].into_iter()), Some(1023.0 + 7.0));
    }
}
