//! When an estimate of the share done is worth showing.
//!
//! The estimate knows only the parts of the tree that have been searched. In a very large tree those are the easy ones,
//! and it can be a hundred times too hopeful. It then gives itself away, since the total that it expects keeps growing
//! with the nodes. So it is shown only once that total has held for long.

use std::collections::VecDeque;

/// The expected total must have held while the nodes grew by this factor.
const LONG: u64 = 8;
/// It has held if it kept within this factor, or within that once it is shown.
const STEADY: f64 = 1.75;
const STILL_STEADY: f64 = 3.0;
/// Estimates share a spell until the nodes have grown by one part in so many.
const SPELL: u64 = 16;

/// The least and the most total that was expected from some number of nodes on.
#[derive(Debug)]
struct Spell {
    nodes: u64,
    least: f64,
    most: f64,
}

/// The recent estimates of one search.
#[derive(Debug, Default)]
pub(super) struct Forecast {
    spells: VecDeque<Spell>,
    is_shown: bool,
}

impl Forecast {
    /// Notes an estimate of the nodes that are to come. Returns the share done, if that can be trusted.
    pub(super) fn share_done(&mut self, nodes: u64, to_come: f64) -> Option<f64> {
        let total = (nodes as f64 + to_come).max(1.0);
        match self.spells.back_mut().filter(|last| nodes - last.nodes.min(nodes) <= last.nodes / SPELL) {
            Some(last) => (last.least, last.most) = (last.least.min(total), last.most.max(total)),
            None => self.spells.push_back(Spell { nodes, least: total, most: total }),
        }
        while self.spells.get(1).is_some_and(|second| second.nodes <= nodes / LONG) {
            self.spells.pop_front();
        }
        let least = self.spells.iter().map(|spell| spell.least).fold(total, f64::min);
        let most = self.spells.iter().map(|spell| spell.most).fold(total, f64::max);
        let is_steady = most <= least * if self.is_shown { STILL_STEADY } else { STEADY };
        self.is_shown = is_steady && (1..=nodes / LONG).contains(&self.spells[0].nodes);
        self.is_shown.then(|| nodes as f64 / total)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(to_come: impl Fn(f64) -> f64) -> Vec<(u64, f64)> {
        let mut forecast = Forecast::default();
        let steps = (1..1000).map(|step| 100 * step);
        steps.filter_map(|nodes| Some((nodes, forecast.share_done(nodes, to_come(nodes as f64))?))).collect()
    }

    #[test]
    fn a_total_that_holds_is_shown() {
        let shown = shown(|nodes| 100_000.0 - nodes);
        assert_eq!((shown[0], shown.len()), ((800, 0.008), 992));
    }

    #[test]
    fn a_total_that_grows_with_the_nodes_is_not() {
        assert_eq!(shown(|nodes| nodes / 4.0), []);
        assert_eq!(shown(|nodes| 1000.0 * nodes.sqrt()), []);
    }
}
