//! A node of the tree: the plans that open some sites, may open some more, and open no others.

use std::ops::Range;

use model::{Instance, Site, Total};

use crate::Result;
use crate::stream::{Notes, Stream};

/// Stands for the cost of a plan that does not exist, and is above every other.
pub(crate) const INFINITE: Total = Total::MAX;

/// The counts of a node that no branch has limited.
const ANY_COUNT: Range<usize> = 0..usize::MAX;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) open: Vec<usize>,
    /// Ascending.
    pub(crate) free: Vec<usize>,
    /// Its plans serve each of these clients for at most so much.
    pub(crate) leashes: Vec<(usize, Total)>,
    /// Its plans open at least so many sites, and fewer than so many.
    pub(crate) counts: Range<usize>,
    /// It has been shown that no plan here costs less.
    pub(crate) bound: Total,
}

impl Node {
    /// All plans that respect the restrictions.
    pub(crate) fn root(instance: &Instance) -> Self {
        let available = instance.available_sites().into_iter().map(Site::index);
        let (open, free) = available.partition(|&site| instance.restrictions().open.contains(&Site::new(site)));
        Self { open, free, leashes: Vec::new(), counts: ANY_COUNT, bound: -INFINITE }
    }

    /// A node as a record states it. Nothing is known of its bound.
    pub(crate) fn read(instance: &Instance, stream: &mut Stream) -> Result<Self> {
        let (open, free) = (stream.positions(instance.site_count())?, stream.positions(instance.site_count())?);
        let is_closed = |&site: &usize| instance.restrictions().closed.contains(&Site::new(site));
        let sound =
            !open.iter().chain(&free).any(is_closed) && open.iter().all(|site| free.binary_search(site).is_err());
        stream.require(sound, || "a node has a site twice, or one that is forced closed".into())?;
        let keeps_forced = instance.restrictions().open.iter().all(|site| open.binary_search(&site.index()).is_ok());
        stream.require(keeps_forced, || "a node does not open a site that is forced open".into())?;
        let extras = stream.count()?;
        let leashes = (0..extras / 2).map(|_| leash(instance, stream)).collect::<Result<_>>()?;
        let (least, beyond) = if extras % 2 == 1 { (stream.count()?, stream.count()?) } else { (0, 0) };
        let counts = least..if beyond == 0 { ANY_COUNT.end } else { beyond };
        Ok(Self { open, free, leashes, counts, bound: -INFINITE })
    }

    pub(crate) fn write(&self, notes: &mut Notes) {
        notes.positions(self.open.clone());
        notes.positions(self.free.clone());
        notes.count(2 * self.leashes.len() + usize::from(self.counts != ANY_COUNT));
        for &(client, most) in &self.leashes {
            notes.count(client);
            notes.signed(most);
        }
        if self.counts != ANY_COUNT {
            notes.count(self.counts.start);
            notes.count(if self.counts.end == ANY_COUNT.end { 0 } else { self.counts.end });
        }
    }

    /// Per site: whether it is open, unless it is free.
    pub(crate) fn choices(&self, instance: &Instance) -> Vec<Option<bool>> {
        let mut choices = vec![Some(false); instance.site_count()];
        self.open.iter().for_each(|&site| choices[site] = Some(true));
        self.free.iter().for_each(|&site| choices[site] = None);
        choices
    }

    /// Reads a bit for each free site, and closes those whose bit is set. Returns them.
    pub(crate) fn close_marked(&mut self, stream: &mut Stream) -> Result<Vec<usize>> {
        let marks = stream.many_bytes(self.free.len().div_ceil(8))?;
        let (mut closed, mut gone) = (vec![0; self.free.len()], 0);
        let free = &mut self.free[..];
        for place in 0..free.len() {
            let site = free[place];
            (free[place - gone], closed[gone]) = (site, site);
            gone += usize::from(marks[place / 8] >> (place % 8) & 1);
        }
        self.free.truncate(closed.len() - gone);
        closed.truncate(gone);
        Ok(closed)
    }

    /// Reads a list of free sites, of so many in all, and fixes them. Returns them.
    pub(crate) fn fix_listed(&mut self, sites: usize, open: bool, stream: &mut Stream) -> Result<Vec<usize>> {
        let fixed = stream.positions(sites)?;
        self.fix(&fixed, open, stream).map(|()| fixed)
    }

    /// The fewest and the most sites that a plan here may open.
    pub(crate) fn open_counts(&self, instance: &Instance) -> (usize, usize) {
        let (least, most) = instance.open_counts().into_inner();
        (least.max(self.counts.start), most.min(self.counts.end.saturating_sub(1)))
    }

    /// The fewest and the most free sites that a plan here opens. `None` if no number will do.
    pub(crate) fn room(&self, instance: &Instance) -> Option<(usize, usize)> {
        let (least, most) = self.open_counts(instance);
        let least = least.max(1).saturating_sub(self.open.len());
        let most = most.checked_sub(self.open.len())?.min(self.free.len());
        (least <= most).then_some((least, most))
    }

    /// Fixes these free sites, which are ascending.
    pub(crate) fn fix(&mut self, sites: &[usize], open: bool, stream: &Stream) -> Result<()> {
        if sites.is_empty() {
            return Ok(());
        }
        // Most often there is one, for a branch.
        if let [site] = sites
            && let Ok(place) = self.free.binary_search(site)
        {
            self.free.remove(place);
            self.open.extend(open.then_some(site));
            return Ok(());
        }
        let (mut found, mut kept) = (0, 0);
        for place in 0..self.free.len() {
            let goes = sites.get(found) == Some(&self.free[place]);
            self.free[kept] = self.free[place];
            (found, kept) = (found + usize::from(goes), kept + usize::from(!goes));
        }
        self.free.truncate(kept);
        self.open.extend(if open { sites } else { &[] });
        stream.require(found == sites.len(), || format!("site {} is fixed, but is not free", sites[found] + 1))
    }

    /// The sites of the only plan here. `None` if there are more, or if the count cannot be met.
    pub(crate) fn only_plan(&self, instance: &Instance) -> Option<Vec<usize>> {
        match self.room(instance)? {
            (_, 0) => Some(self.open.clone()),
            (least, _) => (least == self.free.len()).then(|| [&self.open[..], &self.free[..]].concat()),
        }
    }

    /// Whether the count cannot be met, or a client cannot be served.
    pub(crate) fn is_empty(&self, instance: &Instance) -> bool {
        let serves =
            |sites: &[usize], client| sites.iter().any(|&site| instance.cost(Site::new(site), client).is_some());
        self.room(instance).is_none()
            || instance.clients().any(|client| !serves(&self.open, client) && !serves(&self.free, client))
    }
}

/// A client, and the most that it may cost.
pub(crate) fn leash(instance: &Instance, stream: &mut Stream) -> Result<(usize, Total)> {
    let (client, most) = (stream.count()?, stream.signed()?);
    stream.require(client < instance.client_count(), || "a leash is on a client that does not exist".into())?;
    Ok((client, most))
}
