//! A covering problem as local search reads it: rows of sites, and the rows of each site.

use model::Site;

/// Lists of numbers, one after another in memory.
#[derive(Clone, Debug)]
pub(super) struct Lists {
    starts: Vec<usize>,
    members: Vec<u32>,
}

impl Lists {
    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub(super) fn of(&self, list: usize) -> &[u32] {
        &self.members[self.starts[list]..self.starts[list + 1]]
    }

    /// For each number below `count`: the lists that hold it.
    pub(super) fn transposed(&self, count: usize) -> Self {
        let mut starts = vec![0; count + 1];
        for &member in &self.members {
            starts[member as usize + 1] += 1;
        }
        for member in 0..count {
            starts[member + 1] += starts[member];
        }
        let (mut next, mut members) = (starts.clone(), vec![0; self.members.len()]);
        for list in 0..self.len() {
            for &member in self.of(list) {
                members[next[member as usize]] = list as u32;
                next[member as usize] += 1;
            }
        }
        Self { starts, members }
    }
}

/// Rows of sites, of each of which one should open.
#[derive(Clone, Debug)]
pub struct CoverRows {
    pub(super) site_count: usize,
    /// Per row: its sites.
    pub(super) sites: Lists,
    /// Per row: what it costs to open none of its sites. `None` if the row is *required*, and must be covered.
    pub(super) costs: Vec<Option<i64>>,
}

impl CoverRows {
    /// No rows yet, over so many sites.
    pub fn new(site_count: usize) -> Self {
        Self { site_count, sites: Lists { starts: vec![0], members: Vec::new() }, costs: Vec::new() }
    }

    /// Adds a row of distinct sites. Leaving it uncovered has a positive `cost`, or else is not allowed.
    pub fn push(&mut self, sites: impl IntoIterator<Item = Site>, cost: Option<i64>) {
        self.sites.members.extend(sites.into_iter().map(|site| site.index() as u32));
        self.sites.starts.push(self.sites.members.len());
        self.costs.push(cost);
    }

    /// The length of all rows together.
    pub fn link_count(&self) -> usize {
        self.sites.members.len()
    }
}
