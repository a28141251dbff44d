//! A set of open sites, with what it takes to price any swap in one pass over the rows of the site that opens.
//!
//! Each open site has a *slot*, and its *loss* is the weight of the rows that it alone covers. Each row names its
//! *holder*: that site's slot, or a stand-in if it has no open site or several. Adding up a closed site's rows by their
//! holders then gives both what it gains, and how much of each loss it makes up for.

use std::collections::BinaryHeap;

use model::{Site, Total};

use super::rows::{CoverRows, Lists};

/// The holders of rows with no open site and with several. The slots of sites come after them.
const UNCOVERED: usize = 0;
const SHARED: usize = 1;
const FIRST_SLOT: usize = 2;
/// The slot of a closed site.
const CLOSED: u32 = u32::MAX;
/// This is added to the loss of a site that must not close. It is more than all weights together.
const BARRIER: i64 = 1 << 61;

/// What a plan leaves uncovered. Less is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Shortfall {
    /// The number of required rows.
    pub(super) required: usize,
    /// The cost of the others.
    pub(super) cost: Total,
}

/// Opening one site and closing another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Swap {
    pub(super) opens: usize,
    pub(super) closes: usize,
    /// How much the uncovered weight falls.
    pub(super) gain: i64,
}

/// All that pricing reads of a row.
#[derive(Clone, Copy, Debug)]
struct Held {
    holder: u32,
    weight: u32,
}

/// The open sites of a row.
#[derive(Clone, Copy, Debug, Default)]
struct Openings {
    count: u32,
    /// The exclusive or of their slots, which is the slot itself if there is just one.
    slots: u32,
    /// While a required row has none: its place among the missing rows.
    place: u32,
}

/// The open sites, and how they cover the rows.
#[derive(Debug)]
pub(super) struct CoverState {
    pub(super) rows: CoverRows,
    /// Per site: its rows.
    pub(super) columns: Lists,
    held: Vec<Held>,
    openings: Vec<Openings>,
    /// The required rows without an open site.
    pub(super) missing: Vec<u32>,
    /// What stays uncovered if all sites open.
    least_shortfall: Shortfall,
    pub(super) shortfall: Shortfall,
    /// Per site: its slot.
    slots: Vec<u32>,
    /// Per slot: its site. The slots of the stand-ins have none.
    sites: Vec<usize>,
    /// Per holder: the weight of its rows.
    losses: Vec<i64>,
    /// Per holder: 0, except while a site is priced.
    sums: Vec<i64>,
    /// The counted work so far.
    pub(super) work: u64,
}

impl CoverState {
    /// All sites closed, with this weight for each row.
    pub(super) fn new(rows: CoverRows, weights: &[u32]) -> Self {
        let mut state = Self {
            columns: rows.sites.transposed(rows.site_count),
            held: weights.iter().map(|&weight| Held { holder: UNCOVERED as u32, weight }).collect(),
            openings: vec![Openings::default(); weights.len()],
            missing: Vec::new(),
            least_shortfall: Shortfall::default(),
            shortfall: Shortfall::default(),
            slots: vec![CLOSED; rows.site_count],
            sites: vec![usize::MAX; FIRST_SLOT],
            losses: vec![weights.iter().copied().map(i64::from).sum(), 0],
            sums: vec![0; FIRST_SLOT],
            work: 6 * (rows.link_count() + rows.site_count + weights.len()) as u64,
            rows,
        };
        for row in 0..weights.len() {
            state.note_uncovered(row);
            match state.rows.costs[row] {
                _ if !state.rows.sites.of(row).is_empty() => {}
                Some(cost) => state.least_shortfall.cost += Total::from(cost),
                None => state.least_shortfall.required += 1,
            }
        }
        state
    }

    /// Whether swaps might yet cover all required rows, and more than is covered now.
    pub(super) fn may_gain(&self) -> bool {
        self.least_shortfall.required == 0 && self.shortfall > self.least_shortfall && !self.open_sites().is_empty()
    }

    /// The open sites, in no order.
    fn open_sites(&self) -> &[usize] {
        &self.sites[FIRST_SLOT..]
    }

    pub(super) fn plan(&self) -> Vec<Site> {
        self.open_sites().iter().copied().map(Site::new).collect()
    }

    pub(super) fn is_open(&self, site: usize) -> bool {
        self.slots[site] != CLOSED
    }

    pub(super) fn weight(&self, row: usize) -> u32 {
        self.held[row].weight
    }

    pub(super) fn set_weight(&mut self, row: usize, weight: u32) {
        let held = &mut self.held[row];
        self.losses[held.holder as usize] += i64::from(weight) - i64::from(held.weight);
        held.weight = weight;
        self.work += 3;
    }

    /// The weight of the uncovered rows that a site would cover.
    fn gain(&mut self, site: usize) -> i64 {
        self.work += self.columns.of(site).len() as u64 + 5;
        let held = self.columns.of(site).iter().map(|&row| self.held[row as usize]);
        held.map(|held| if held.holder as usize == UNCOVERED { i64::from(held.weight) } else { 0 }).sum()
    }

    /// The open site with the least loss. There must be an open site.
    pub(super) fn least_needed(&mut self) -> usize {
        self.work += self.sites.len() as u64;
        let (mut least, mut least_loss) = (FIRST_SLOT, i64::MAX);
        for (slot, &loss) in self.losses.iter().enumerate().skip(FIRST_SLOT) {
            if loss < least_loss {
                (least, least_loss) = (slot, loss);
            }
        }
        self.sites[least]
    }

    /// Keeps an open site from being chosen to close while there is another, or lifts that again.
    pub(super) fn bar(&mut self, site: usize, is_barred: bool) {
        self.losses[self.slots[site] as usize] += if is_barred { BARRIER } else { -BARRIER };
    }

    /// The best swap that opens this closed site. It closes either a site that shares rows with it, or the
    /// `least_needed`.
    #[inline]
    pub(super) fn best_swap(&mut self, site: usize, least_needed: usize) -> Swap {
        let (rows, sums, losses) = (self.columns.of(site), &mut self.sums[..], &self.losses[..]);
        for &row in rows {
            let Held { holder, weight } = self.held[row as usize];
            sums[holder as usize] += i64::from(weight);
        }
        let gain = sums[UNCOVERED];
        let mut best = self.slots[least_needed] as usize;
        let mut least_loss = losses[best];
        let mut settle = |slot: usize| {
            let loss = losses[slot] - std::mem::take(&mut sums[slot]);
            if loss < least_loss && slot >= FIRST_SLOT {
                (best, least_loss) = (slot, loss);
            }
        };
        if losses.len() <= 2 * rows.len() {
            (0..losses.len()).for_each(settle);
        } else {
            for &row in rows {
                settle(self.held[row as usize].holder as usize);
            }
        }
        self.work += (2 * rows.len() + losses.len().min(2 * rows.len()) + 25) as u64;
        Swap { opens: site, closes: self.sites[best], gain: gain - least_loss }
    }

    /// Opens just these sites, and then drops or adds some greedily to have `count`, as far as any gains.
    pub(super) fn move_to(&mut self, open: &[Site], count: usize) {
        while let Some(&site) = self.open_sites().last() {
            self.close(site);
        }
        for site in open {
            if !self.is_open(site.index()) {
                self.open(site.index());
            }
        }
        while self.open_sites().len() > count {
            let site = self.least_needed();
            self.close(site);
        }
        if self.open_sites().len() == count {
            return;
        }
        // Gains only fall as sites open, so the heap may keep old ones.
        let mut waiting: BinaryHeap<(i64, usize)> = (0..self.slots.len()).map(|site| (self.gain(site), site)).collect();
        while self.open_sites().len() < count
            && let Some((old_gain @ 1.., site)) = waiting.pop()
        {
            match self.gain(site) {
                gain if gain < old_gain => waiting.push((gain, site)),
                _ => self.open(site),
            }
        }
    }

    /// Opens a closed site.
    fn open(&mut self, site: usize) {
        self.sites.push(site);
        self.losses.push(0);
        self.sums.push(0);
        self.enter(self.sites.len() - 1);
    }

    /// Closes an open site. The site of the last slot moves into its own.
    fn close(&mut self, site: usize) {
        let (slot, last) = (self.slots[site] as usize, self.sites.len() - 1);
        self.leave(slot);
        if slot != last {
            self.leave(last);
            self.sites[slot] = self.sites[last];
            self.enter(slot);
        }
        self.sites.pop();
        self.losses.pop();
        self.sums.pop();
    }

    pub(super) fn swap(&mut self, swap: Swap) {
        let slot = self.slots[swap.closes] as usize;
        self.leave(slot);
        self.sites[slot] = swap.opens;
        self.enter(slot);
    }

    /// Lets the site of a slot cover its rows.
    fn enter(&mut self, slot: usize) {
        let site = self.sites[slot];
        self.slots[site] = slot as u32;
        for place in 0..self.columns.of(site).len() {
            let row = self.columns.of(site)[place] as usize;
            if self.openings[row].count == 0 {
                self.note_covered(row);
            }
            self.openings[row].count += 1;
            self.update_holder(row, slot);
        }
    }

    /// Takes the site of a slot out of its rows.
    fn leave(&mut self, slot: usize) {
        let site = self.sites[slot];
        self.slots[site] = CLOSED;
        for place in 0..self.columns.of(site).len() {
            let row = self.columns.of(site)[place] as usize;
            self.openings[row].count -= 1;
            if self.openings[row].count == 0 {
                self.note_uncovered(row);
            }
            self.update_holder(row, slot);
        }
    }

    /// Moves a row's weight to its new holder, after the site of this slot has been counted in or out.
    #[inline]
    fn update_holder(&mut self, row: usize, slot: usize) {
        let (openings, held) = (&mut self.openings[row], &mut self.held[row]);
        openings.slots ^= slot as u32;
        self.losses[held.holder as usize] -= i64::from(held.weight);
        held.holder = if openings.count > 1 { SHARED as u32 } else { openings.slots };
        self.losses[held.holder as usize] += i64::from(held.weight);
        self.work += 12;
    }

    fn note_uncovered(&mut self, row: usize) {
        if let Some(cost) = self.rows.costs[row] {
            self.shortfall.cost += Total::from(cost);
            return;
        }
        self.shortfall.required += 1;
        self.openings[row].place = self.missing.len() as u32;
        self.missing.push(row as u32);
    }

    fn note_covered(&mut self, row: usize) {
        if let Some(cost) = self.rows.costs[row] {
            self.shortfall.cost -= Total::from(cost);
            return;
        }
        self.shortfall.required -= 1;
        let place = self.openings[row].place;
        self.missing.swap_remove(place as usize);
        if let Some(&moved) = self.missing.get(place as usize) {
            self.openings[moved as usize].place = place;
        }
    }
}
