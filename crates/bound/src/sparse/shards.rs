//! A node's rows in *shards*, one for each thread that takes part in its steps.

use std::ops::Range;

use rayon::prelude::*;

use super::bands::{Bands, Lanes};
use super::node::Node;

/// A thread gets at least so many links. With fewer, it would take longer to call than to work.
const LEAST_LINKS: usize = 40_000;

/// The rows of each of at most so many shards, with about the same number of links.
pub(super) fn ranges(node: &Node, threads: usize) -> impl Iterator<Item = Range<usize>> + use<> {
    let (rows, count) = (node.rows.len(), threads.min(node.places.len() / LEAST_LINKS).max(1));
    let end = |shard: usize| match shard {
        _ if shard == count => rows,
        _ => node.rows.partition_point(|row| row.end <= node.places.len() * shard / count),
    };
    let mut ends: Vec<usize> = (1..=count).map(end).collect();
    // Rows that were fetched anew lie out of order.
    ends.sort_unstable();
    let mut start = 0;
    ends.into_iter().map(move |end| std::mem::replace(&mut start, end)..end)
}

/// With more than one, it must be called in a rayon pool.
#[inline]
pub(super) fn for_each<T: Send>(shards: &mut [T], work: impl Fn(&mut T) + Sync + Send) {
    match shards {
        [only] => work(only),
        _ => shards.par_iter_mut().for_each(work),
    }
}

#[derive(Debug, Default)]
struct Shard {
    rows: Range<usize>,
    bands: Bands,
    /// Per working site: what its clients pay beyond what they did at first.
    payments: Vec<f32>,
    length: f32,
    best_moves: Vec<Lanes<f32>>,
    last_moves: Vec<Lanes<f32>>,
}

/// The duals' side of a round. Its methods are those of [`Bands`], over all rows.
#[derive(Debug, Default)]
pub(super) struct Shards(Vec<Shard>);

impl Shards {
    pub(super) fn pack(&mut self, node: &Node, threads: usize, reach: &[u32], working: &[u32], sites: usize) {
        let ranges: Vec<_> = ranges(node, threads).collect();
        self.0.resize_with(ranges.len(), Shard::default);
        self.0.iter_mut().zip(ranges).for_each(|(shard, rows)| shard.rows = rows);
        for_each(&mut self.0, |shard| {
            shard.payments.resize(sites, 0.0);
            shard.bands.pack(node, shard.rows.clone(), reach, working, sites);
        });
    }

    pub(super) fn work(&self) -> u64 {
        self.0.iter().map(|shard| shard.bands.work()).sum()
    }

    pub(super) fn step(&mut self, size: f32, y: &[f32], payments: &mut Vec<f32>) -> f32 {
        for_each(&mut self.0, |shard| shard.length = shard.bands.step(size, y, &mut shard.payments));
        self.collect(payments);
        self.0.iter().map(|shard| shard.length).sum()
    }

    /// Remembers the last step's moves, for [`move_back`](Self::move_back).
    pub(super) fn move_to_mean(&mut self, steps: usize, payments: &mut Vec<f32>) {
        for_each(&mut self.0, |shard| {
            shard.last_moves.clone_from(&shard.bands.moves);
            shard.bands.move_to_mean(steps, &mut shard.payments);
        });
        self.collect(payments);
    }

    pub(super) fn move_back(&mut self) {
        self.0.iter_mut().for_each(|shard| std::mem::swap(&mut shard.bands.moves, &mut shard.last_moves));
    }

    fn collect(&mut self, payments: &mut Vec<f32>) {
        std::mem::swap(payments, &mut self.0[0].payments);
        for shard in &self.0[1..] {
            payments.iter_mut().zip(&shard.payments).for_each(|(sum, payment)| *sum += payment);
        }
    }

    pub(super) fn rise(&self) -> f64 {
        self.0.iter().map(|shard| shard.bands.rise()).sum()
    }

    pub(super) fn distance(&self) -> f64 {
        self.0.iter().map(|shard| shard.bands.distance()).sum()
    }

    pub(super) fn keep_as_best(&mut self) {
        self.0.iter_mut().for_each(|shard| shard.best_moves.clone_from(&shard.bands.moves));
    }

    /// Adds the best moves, or else the present ones.
    pub(super) fn apply(&self, node: &Node, best: bool, duals: &mut [i64]) {
        for shard in &self.0 {
            shard.bands.apply(node, if best { &shard.best_moves } else { &shard.bands.moves }, duals);
        }
    }
}
