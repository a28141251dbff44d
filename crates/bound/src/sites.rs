//! The decisions that define a node of the search: which sites are open, closed or still free.
//!
//! Such a partial choice is called a *prefix*. It stands for all plans that agree with it.

use std::ops::RangeInclusive;
use std::sync::Arc;

use model::{Client, Cost, Instance, Site, Total};

/// What becomes of a free site.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decision {
    /// It is fixed open.
    Open,
    /// It is fixed closed.
    Closed,
    /// It stays free.
    Free,
}

impl Decision {
    /// The decision that fixes a site open, or else closed.
    #[inline]
    pub fn fixed(is_open: bool) -> Self {
        if is_open { Self::Open } else { Self::Closed }
    }
}

/// Limits on the number of open sites that a branch has set, beside those of the instance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// The fewest sites that must be open.
    pub least: usize,
    /// The most sites that may be open, if that is limited.
    pub most: Option<usize>,
}

impl Counts {
    /// No limits.
    pub const ANY: Self = Self { least: 0, most: None };

    /// Splits the range into the counts below `count` and those from `count` on. Neither side may be empty.
    pub fn split(self, count: usize) -> [Self; 2] {
        [Self { most: Some(count - 1), ..self }, Self { least: count, ..self }]
    }
}

/// Limits that a branch has set on how many sites of a cluster are open.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SetLimit {
    /// The sites, in input order.
    pub sites: Arc<[Site]>,
    /// The fewest of them that must be open.
    pub least: usize,
    /// The most of them that may be open, if that is limited.
    pub most: Option<usize>,
}

/// With a single source: whether a site serves a client.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LinkDecision {
    /// The client.
    pub client: Client,
    /// The site, which is open if it serves.
    pub site: Site,
    /// Whether it serves the client. Otherwise their link is *barred*.
    pub serves: bool,
}

/// A prefix: the sites fixed open and the sites still free. All others are fixed closed.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Sites {
    /// The sites fixed open, in any order.
    pub open: Vec<Site>,
    /// The free sites, in input order. A site's position in this list is its *place*.
    pub free: Vec<Site>,
    /// The *leashes*, in the order of their clients: only plans that serve each of these clients for at most its cost
    /// belong to the prefix.
    pub leashes: Vec<(Client, Cost)>,
    /// Only plans whose number of open sites is within these limits belong to the prefix.
    pub counts: Counts,
    /// Under rules: only plans that meet these limits belong to the prefix.
    pub limits: Vec<SetLimit>,
    /// With a single source: only plans that agree with these decisions belong to the prefix.
    pub links: Vec<LinkDecision>,
}

/// Written out so that `clone_from` reuses memory: the search copies a prefix at every branch.
impl Clone for Sites {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.clone_from(self);
        copy
    }

    fn clone_from(&mut self, source: &Self) {
        self.open.clone_from(&source.open);
        self.free.clone_from(&source.free);
        self.leashes.clone_from(&source.leashes);
        self.counts = source.counts;
        if !(self.limits.is_empty() && self.links.is_empty() && source.limits.is_empty() && source.links.is_empty()) {
            self.limits.clone_from(&source.limits);
            self.links.clone_from(&source.links);
        }
    }
}

impl Sites {
    /// A prefix that only fixes sites.
    pub fn new(open: Vec<Site>, free: Vec<Site>) -> Self {
        Self { open, free, ..Self::default() }
    }

    /// The prefix of all plans: it fixes only what the instance's restrictions fix.
    pub fn root(instance: &Instance) -> Self {
        let (open, free) =
            instance.available_sites().iter().partition(|site| instance.restrictions().open.contains(site));
        Self::new(open, free)
    }

    /// The prefix as text, with one character for each of `count` sites: `1` open, `0` closed, `-` free.
    pub fn spelling(&self, count: usize) -> String {
        let mut marks = vec!['0'; count];
        for site in &self.open {
            marks[site.index()] = '1';
        }
        for site in &self.free {
            marks[site.index()] = '-';
        }
        marks.into_iter().collect()
    }

    /// Reads the text that [`spelling`](Self::spelling) writes.
    pub fn spelled(text: &str) -> Self {
        let marked = |mark| text.match_indices(mark).map(|(site, _)| Site::new(site)).collect();
        Self::new(marked('1'), marked('-'))
    }

    /// How many sites may be open in all, under the limits of both the instance and the prefix.
    pub fn open_counts(&self, instance: &Instance) -> RangeInclusive<usize> {
        let (least, most) = instance.open_counts().into_inner();
        least.max(self.counts.least)..=self.counts.most.map_or(most, |own| own.min(most))
    }

    /// How many of the free sites may open.
    pub fn room(&self, instance: &Instance) -> RangeInclusive<usize> {
        let (least, most) = self.open_counts(instance).into_inner();
        least.saturating_sub(self.open.len())..=most.saturating_sub(self.open.len()).min(self.free.len())
    }

    /// Whether a limit on the count rules out some choice of the free sites.
    pub fn is_count_limited(&self, instance: &Instance) -> bool {
        self.room(instance) != (0..=self.free.len())
    }

    /// The open sites of the prefix's only plan, if no free site may open or all of them must.
    pub fn settled(&self, instance: &Instance) -> Option<Vec<Site>> {
        let room = self.room(instance);
        if *room.end() == 0 {
            Some(self.open.clone())
        } else if *room.start() >= self.free.len() {
            Some([&self.open[..], &self.free[..]].concat())
        } else {
            None
        }
    }

    /// The opening costs of the open sites, which every plan of the prefix has paid.
    pub fn paid(&self, instance: &Instance) -> Total {
        self.open.iter().map(|&site| Total::from(instance.opening_cost(site))).sum()
    }
}
