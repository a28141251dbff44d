//! One node's rows, shared out among threads.
//!
//! A large map spends most of its time at the root, where there is no tree to share. So the threads share the steps
//! instead: each moves the duals of its own rows, and their payments towards the sites are then added up.

use std::ops::Range;

use rayon::prelude::*;

use super::bands::{Bands, Lanes};
use super::node::SparseNode;

/// A thread gets at least so many links. With fewer, it would take longer to call than to work.
const LEAST_LINKS: usize = 40_000;

/// Cuts a node's rows into at most one range for each thread, with about the same number of links.
pub(super) fn row_ranges(node: &SparseNode, threads: usize) -> Vec<Range<usize>> {
    let links = node.places.len();
    let count = threads.min(links / LEAST_LINKS).max(1);
    let mut cuts = vec![0, node.rows.len()];
    cuts.extend((1..count).map(|k| node.rows.partition_point(|row| row.end <= links * k / count)));
    cuts.sort_unstable();
    cuts.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

/// Does the work on each piece. With more than one piece, it must be called in a rayon pool.
#[inline]
pub(super) fn for_each<T: Send>(pieces: &mut [T], work: impl Fn(&mut T) + Sync + Send) {
    match pieces {
        [only] => work(only),
        _ => pieces.par_iter_mut().for_each(work),
    }
}

/// One thread's share of the duals' side of a round.
#[derive(Debug, Default)]
struct ThreadBands {
    rows: Range<usize>,
    bands: Bands,
    /// Per working site: what these rows pay towards it beyond what they did at first.
    payments: Vec<f32>,
    /// The squared length of the last step.
    length: f32,
    /// The moves that gave the best estimate of the bound.
    best_moves: Vec<Lanes<f32>>,
    /// The moves of the last step, while their mean is tried.
    last_moves: Vec<Lanes<f32>>,
}

/// The duals' side of a round. A method that has the name of one of [`Bands`] does the same, over all rows.
#[derive(Debug, Default)]
pub(super) struct ParallelBands(Vec<ThreadBands>);

impl ParallelBands {
    pub(super) fn pack(&mut self, node: &SparseNode, threads: usize, reach: &[u32], working: &[u32], sites: usize) {
        let ranges = row_ranges(node, threads);
        self.0.resize_with(ranges.len(), ThreadBands::default);
        for (share, rows) in self.0.iter_mut().zip(ranges) {
            share.rows = rows;
        }
        for_each(&mut self.0, |share| {
            share.payments.resize(sites, 0.0);
            share.bands.pack(node, share.rows.clone(), reach, working, sites);
        });
    }

    pub(super) fn work(&self) -> u64 {
        self.0.iter().map(|share| share.bands.work()).sum()
    }

    pub(super) fn step(&mut self, size: f32, y: &[f32], payments: &mut Vec<f32>) -> f32 {
        for_each(&mut self.0, |share| share.length = share.bands.step(size, y, &mut share.payments));
        self.add_up_payments(payments);
        self.0.iter().map(|share| share.length).sum()
    }

    pub(super) fn move_to_mean(&mut self, steps: usize, payments: &mut Vec<f32>) {
        for_each(&mut self.0, |share| {
            share.last_moves.clone_from(&share.bands.moves);
            share.bands.move_to_mean(steps, &mut share.payments);
        });
        self.add_up_payments(payments);
    }

    /// Undoes [`move_to_mean`](Self::move_to_mean) for the duals, but not for the payments.
    pub(super) fn move_back(&mut self) {
        for share in &mut self.0 {
            std::mem::swap(&mut share.bands.moves, &mut share.last_moves);
        }
    }

    fn add_up_payments(&mut self, sums: &mut Vec<f32>) {
        std::mem::swap(sums, &mut self.0[0].payments);
        for share in &self.0[1..] {
            for (sum, payment) in sums.iter_mut().zip(&share.payments) {
                *sum += payment;
            }
        }
    }

    pub(super) fn rise(&self) -> f64 {
        self.0.iter().map(|share| share.bands.rise()).sum()
    }

    pub(super) fn distance(&self) -> f64 {
        self.0.iter().map(|share| share.bands.distance()).sum()
    }

    /// Remembers the present moves as the best so far.
    pub(super) fn keep_as_best(&mut self) {
        for share in &mut self.0 {
            share.best_moves.clone_from(&share.bands.moves);
        }
    }

    /// Adds the best moves to the duals of the node that was packed.
    pub(super) fn apply_best(&self, node: &SparseNode, duals: &mut [i64]) {
        for share in &self.0 {
            share.bands.apply(node, &share.best_moves, duals);
        }
    }

    /// Adds the present moves to the duals of the node that was packed.
    pub(super) fn apply_present(&self, node: &SparseNode, duals: &mut [i64]) {
        for share in &self.0 {
            share.bands.apply(node, &share.bands.moves, duals);
        }
    }
}
