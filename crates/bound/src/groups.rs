//! Disjoint sets of small numbers (union-find).

/// The numbers from 0 up, each in one group.
#[derive(Clone, Debug)]
pub struct Groups(Vec<u32>);

impl Groups {
    /// Each of so many numbers on its own.
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    /// The member that stands for this one's group.
    #[inline]
    pub fn leader(&mut self, mut member: usize) -> usize {
        while self.0[member] as usize != member {
            self.0[member] = self.0[self.0[member] as usize];
            member = self.0[member] as usize;
        }
        member
    }

    /// Puts `other`'s group into that of `member`. Returns whether they were apart.
    #[inline]
    pub fn join(&mut self, member: usize, other: usize) -> bool {
        let (leader, other) = (self.leader(member), self.leader(other));
        self.0[other] = leader as u32;
        leader != other
    }
}
