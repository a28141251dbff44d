//! What one site collects at given duals: the best payments that fit into its capacity, and that reach its least load.

use model::{Load, Total};

use super::binary::BinaryKnapsack;
use super::continuous::{self, Filling, Item};
use super::working::{RoughLink, WorkingLink, WorkingSite};
use crate::lanes::{each, larger};

/// A client as the sites see it during one step.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Bid {
    /// Its dual on the grid.
    pub(super) dual: i64,
    pub(super) load: Load,
    /// One over its load.
    pub(super) per_load: f64,
}

/// The result of one site's knapsack.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Collection {
    /// No choice of its clients pays more.
    pub(super) payment: i64,
    /// The same for shares of clients.
    pub(super) shared_payment: i64,
    /// What a unit of load is worth there, for shares of clients.
    pub(super) price: f64,
    /// How many links it takes wholly.
    pub(super) whole: usize,
    /// The link that it takes in part, and that part.
    pub(super) part: Option<(u32, f64)>,
    pub(super) care: Care,
}

/// How well a site's knapsack is solved, from worst to best.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Care {
    /// The payment is only an estimate, and no links are taken. It serves to tell that the site is not chosen.
    #[default]
    Rough,
    /// Clients may be shared.
    Shared,
    /// The 0/1 knapsack has been tried, or would change nothing.
    Whole,
}

/// Estimates what a site collects from the last price of its room. At any price, that is no less than it does collect.
#[inline]
pub(super) fn rough_payment(site: &WorkingSite, links: &[RoughLink], duals: &[f32], price: f32) -> i64 {
    let surplus = |link: &RoughLink| larger(duals[link.client as usize] - link.cost - price * link.load, 0.0);
    let (groups, rest) = links.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for group in groups {
        sums = each(|k| sums[k] + surplus(&group[k]));
    }
    let load = if price > 0.0 { site.room } else { site.lack };
    (sums.iter().sum::<f32>() + rest.iter().map(surplus).sum::<f32>() + price * load as f32) as i64
}

/// The means to fill sites, which keeps its memory.
#[derive(Debug, Default)]
pub(super) struct Collector {
    items: Vec<Item>,
    pub(super) binary: BinaryKnapsack,
    /// The counted work of the continuous knapsacks.
    pub(super) work: u64,
}

impl Collector {
    /// Fills a site, with whole clients if `is_binary`. `taken` has room for each of its links, and gets those that it
    /// takes wholly, by their positions among them. `None` if they cannot bring its least load.
    #[inline]
    pub(super) fn collect(
        &mut self,
        site: &WorkingSite,
        links: &[WorkingLink],
        bids: &[Bid],
        guess: f64,
        is_binary: bool,
        taken: &mut [u32],
    ) -> Option<Collection> {
        let (mut count, mut payment, mut load) = (0, 0, 0);
        // Every link is written and only those that pay are kept, since a branch on that would be mispredicted.
        for (place, link) in links.iter().enumerate() {
            let bid = &bids[link.client as usize];
            let pays = i64::from(bid.dual > link.cost);
            taken[count] = place as u32;
            count += pays as usize;
            payment += (bid.dual - link.cost) & -pays;
            load += bid.load & -pays;
        }
        self.work += links.len() as u64 + 10;
        let all =
            Collection { payment, shared_payment: payment, price: 0.0, whole: count, part: None, care: Care::Whole };
        if load > site.room {
            self.items.clear();
            self.items.extend(taken[..count].iter().map(|&place| {
                let link = &links[place as usize];
                let bid = &bids[link.client as usize];
                let value = bid.dual - link.cost;
                Item { ratio: value as f64 * bid.per_load, value, weight: bid.load, id: place }
            }));
            Some(self.choose_best(site.room, guess, is_binary, taken))
        } else if load < site.lack {
            self.fill_up(all, site.lack - load, links, bids, taken)
        } else {
            Some(all)
        }
    }

    /// Chooses among the items, which do not all fit.
    fn choose_best(&mut self, room: Load, guess: f64, is_binary: bool, taken: &mut [u32]) -> Collection {
        let filling = continuous::fill(&mut self.items, room, guess);
        self.work += 6 * self.items.len() as u64 + 30;
        let Filling { whole, price, bound, .. } = filling;
        let care = if is_binary { Care::Whole } else { Care::Shared };
        let mut collection = Collection { payment: bound, shared_payment: bound, price, whole, part: None, care };
        if is_binary && let Some(payment) = self.binary.fill(&self.items, &filling) {
            (collection.payment, collection.whole) = (payment, 0);
            for (item, &is_in) in self.items.iter().zip(&self.binary.is_in) {
                taken[collection.whole.min(self.items.len() - 1)] = item.id;
                collection.whole += usize::from(is_in);
            }
            return collection;
        }
        for (place, item) in taken.iter_mut().zip(&self.items[..whole]) {
            *place = item.id;
        }
        collection.part = self.items.get(whole).map(|item| (item.id, filling.room as f64 / item.weight as f64));
        collection
    }

    /// Adds the clients that cost least for their loads, until they bring what those that pay lack.
    ///
    /// That is a knapsack too: of all that do not pay, leave out the dearest that can be spared.
    fn fill_up(
        &mut self,
        paying: Collection,
        lack: Load,
        links: &[WorkingLink],
        bids: &[Bid],
        taken: &mut [u32],
    ) -> Option<Collection> {
        self.items.clear();
        for (place, link) in (0..).zip(links) {
            let bid = &bids[link.client as usize];
            if bid.dual <= link.cost && bid.load > 0 {
                // A lower cost only weakens the bound, and this one keeps the sum within the knapsack's range.
                self.items.push(Item::new((link.cost - bid.dual).min((1 << 61) / links.len() as i64), bid.load, place));
            }
        }
        self.work += 12 * self.items.len() as u64;
        let spare = self.items.iter().map(|item| item.weight).sum::<Load>() - lack;
        let left_out = (spare >= 0).then(|| continuous::fill(&mut self.items, spare, 0.0))?;
        let (critical, needed) = self.items[left_out.whole..].split_first()?;
        for (place, item) in taken[paying.whole..].iter_mut().zip(needed) {
            *place = item.id;
        }
        let payment = paying.payment - self.items.iter().map(|item| item.value).sum::<i64>() + left_out.bound;
        Some(Collection {
            payment,
            shared_payment: payment,
            price: -left_out.price,
            whole: paying.whole + needed.len(),
            part: Some((critical.id, 1.0 - left_out.room as f64 / critical.weight as f64)),
            care: Care::Whole,
        })
    }

    /// Whether whole clients who fit into this room pay less than what is needed, without the link at this place.
    pub(super) fn falls_short_without(
        &mut self,
        place: usize,
        (room, needed): (Load, Total),
        links: &[WorkingLink],
        bids: &[Bid],
        guess: f64,
    ) -> bool {
        self.items.clear();
        for (other, link) in links.iter().enumerate() {
            let bid = &bids[link.client as usize];
            if bid.dual > link.cost && other != place {
                self.items.push(Item::new(bid.dual - link.cost, bid.load, 0));
            }
        }
        self.work += links.len() as u64 + 8 * self.items.len() as u64 + 30;
        let filling = continuous::fill(&mut self.items, room, guess);
        let falls_short = |payment: i64| Total::from(payment) < needed;
        falls_short(filling.bound)
            || (falls_short(filling.whole_value) && self.binary.fill(&self.items, &filling).is_some_and(falls_short))
    }
}
