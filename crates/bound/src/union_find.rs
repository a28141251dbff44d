//! Disjoint sets of small numbers, with path halving.

/// The numbers from 0 up, each in one set.
#[derive(Clone, Debug)]
pub struct UnionFind {
    /// Per number: another of its set, or itself if it is the set's representative.
    parents: Vec<u32>,
}

impl UnionFind {
    /// Puts each number below `count` into a set of its own.
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).collect() }
    }

    /// The representative of the set that holds `member`.
    #[inline]
    pub fn find(&mut self, mut member: usize) -> usize {
        while self.parents[member] as usize != member {
            let grandparent = self.parents[self.parents[member] as usize];
            self.parents[member] = grandparent;
            member = grandparent as usize;
        }
        member
    }

    /// Merges the set of `other` into that of `member`, whose representative stays. Returns whether they were apart.
    #[inline]
    pub fn union(&mut self, member: usize, other: usize) -> bool {
        let kept = self.find(member);
        let merged = self.find(other);
        self.parents[merged] = kept as u32;
        kept != merged
    }
}
