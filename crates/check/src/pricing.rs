//! The bound that duals give.
//!
//! For any v, with the slack ρ_i = f_i − Σ_j max(0, v_j − g_ij), a plan S costs at least
//! Σ_j v_j + Σ_{i∈S} ρ_i. For any price t, the plans of a node that open from `least` to `most` free
//! sites therefore cost at least
//!
//! ```text
//! L(t) = Σ_j v_j + Σ_open ρ_i + Σ_free min(0, ρ_i − t) + min(t·least, t·most)
//! ```
//!
//! Those that open a free site i cost max(0, ρ_i − t) more, and those that close it max(0, t − ρ_i).
//! All of it is computed in whole points, of which one unit of cost has a power of two.

use model::{Client, Cost, Instance, Site, Total};

use crate::Result;
use crate::duals::{Duals, Rises};
use crate::links::Links;
use crate::node::{INFINITE, Node};
use crate::stream::Stream;
use crate::table::Table;

/// Duals, prices and costs are below 2^80 points. With at most so many sites × clients, no sum here can overflow.
const MOST_PAIRS: usize = 1 << 44;

/// The costs of an instance, arranged for one thread's pricing.
#[derive(Clone)]
pub(crate) struct Costs<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) links: Links<'a>,
    /// Per client: its cheapest link to a site that the restrictions do not close, or 0.
    base: Vec<Cost>,
    /// The bases, added up.
    offset: Total,
    /// Each is made for the last shift that asked for it. The words never round costs.
    bytes: Option<Table<u8>>,
    words: Option<Table<u16>>,
    caps: Option<Table<u16>>,
}

/// The slacks that some duals leave at one node.
#[derive(Default)]
pub(crate) struct Priced {
    /// One unit has 2^shift points.
    pub(crate) shift: u32,
    /// Per site. Only those of the node's open and free sites mean anything.
    slacks: Vec<i128>,
    /// The prices t for closing and for opening sites, each with L(t).
    prices: [(i128, i128); 2],
}

impl Priced {
    /// The least whole cost that is at least so many points.
    pub(crate) fn cost(&self, points: i128) -> Total {
        -(-points >> self.shift)
    }

    /// No plan of the node costs less.
    pub(crate) fn bound(&self) -> Total {
        self.cost(self.prices[0].1.max(self.prices[1].1))
    }

    /// In points: no plan of the node that opens this free site, or closes it, costs less.
    #[inline]
    pub(crate) fn points_if(&self, site: usize, open: bool) -> i128 {
        let (price, bound) = self.prices[usize::from(!open)];
        bound + (if open { self.slacks[site] - price } else { price - self.slacks[site] }).max(0)
    }
}

impl<'a> Costs<'a> {
    pub(crate) fn new(instance: &'a Instance, stream: &Stream) -> Result<Self> {
        let pairs = instance.site_count().saturating_mul(instance.client_count());
        stream.require(pairs <= MOST_PAIRS, || "the instance is so large that sums could overflow".into())?;
        let cheapest = instance.cheapest_links(&instance.available_sites());
        let base: Vec<Cost> = cheapest.iter().map(|link| link.map_or(0, |link| link.cost)).collect();
        let offset = base.iter().copied().map(Total::from).sum();
        Ok(Self { instance, links: Links::new(instance), base, offset, bytes: None, words: None, caps: None })
    }

    /// A client's dual, in points.
    pub(crate) fn dual(&self, duals: &Duals, client: usize) -> i128 {
        (i128::from(self.base[client]) << duals.shift.max(0)) + duals.rise(client)
    }

    /// Lowers each rise to the client's links to these sites. `None` if a table would be too large.
    pub(crate) fn cap(&mut self, open: &[usize], shift: i32, rises: &mut [u16]) -> Option<()> {
        Table::kept(&mut self.caps, self.instance, &self.base, shift, u16::MAX).map(|caps| caps.lower(open, rises))
    }

    /// Prices the node with these duals.
    pub(crate) fn price(&mut self, duals: &Duals, node: &Node, priced: &mut Priced) {
        priced.shift = duals.shift.max(0) as u32;
        priced.slacks.resize(self.instance.site_count(), 0);
        let (rises, by_table) = match &duals.rises {
            Rises::Short(rises) => {
                let sum: u64 = rises.chunks(1 << 16).map(|rises| u64::from(sum_of(rises))).sum();
                (sum.into(), self.slacks_from_tables(node, priced, duals.shift, rises))
            }
            Rises::Wide(rises) => (rises.iter().sum::<i128>(), None),
        };
        if by_table.is_none() {
            self.slacks_from_links(node, priced, duals);
        }
        let (prices, duals) = (duals.prices, (self.offset << priced.shift) + (rises << (-duals.shift).max(0)));
        let fixed = duals + node.open.iter().map(|&site| priced.slacks[site]).sum::<i128>();
        // Any bound holds for a node without plans.
        let (least, most) = node.room(self.instance).unwrap_or((0, 0));
        let at = |price: i128| {
            let free: i128 = node.free.iter().map(|&site| (priced.slacks[site] - price).min(0)).sum();
            (price, fixed + free + (price * least as i128).min(price * most as i128))
        };
        let closing = at(prices[0]);
        priced.prices = [closing, if prices[1] == prices[0] { closing } else { at(prices[1]) }];
    }

    /// A client on a leash pays only towards the sites that may serve it.
    fn slacks_from_links(&mut self, node: &Node, priced: &mut Priced, duals: &Duals) {
        let (instance, shift) = (self.instance, priced.shift);
        let opening = |site: usize| i128::from(instance.opening_cost(Site::new(site))) << shift;
        priced.slacks.iter_mut().enumerate().for_each(|(site, slack)| *slack = opening(site));
        let mut ends = vec![INFINITE; instance.client_count()];
        node.leashes.iter().for_each(|&(client, most)| ends[client] = ends[client].min(most.saturating_add(1)));
        for (client, end) in ends.into_iter().enumerate() {
            let dual = self.dual(duals, client);
            for link in self.links.below(client, priced.cost(dual).min(end)) {
                priced.slacks[link.site.index()] -= dual - (i128::from(link.cost) << shift);
            }
        }
    }

    /// Finds the slacks that the short duals leave, if a table suits their scale and their size.
    ///
    /// Below shift 0 the bytes round costs down, which can only lower the slacks, and with them every bound.
    fn slacks_from_tables(&mut self, node: &Node, priced: &mut Priced, shift: i32, rises: &[u16]) -> Option<()> {
        let Self { instance, base, bytes, words, .. } = self;
        let (finer, coarser) = (shift.max(0), (-shift).max(0));
        let bits = rises.iter().fold(0, |bits, &rise| bits | rise);
        if coarser >= 16 || coarser as u32 > bits.leading_zeros() {
            return None;
        }
        let (sites, rises, slacks) = ([&node.open, &node.free], rises.iter().copied(), &mut priced.slacks[..]);
        let points = 1i64 << finer;
        let slack = |site, paid: u64| {
            i128::from(instance.opening_cost(Site::new(site))) * i128::from(points) - i128::from(paid)
        };
        // Duals that happen to be small do not displace the bytes of the shift that a search is on.
        let has_words = words.as_ref().is_some_and(|words| words.shift == shift);
        let has_other_bytes = bytes.as_ref().is_some_and(|bytes| bytes.shift != shift);
        if bits <= u8::MAX.into() && !(has_words && has_other_bytes) {
            if words.is_none() {
                Table::kept(words, instance, base, finer, u16::MAX)?;
            }
            let table = Table::kept(bytes, instance, base, shift, u8::MAX)?;
            let rises = table.row_of(rises.map(|rise| rise as u8));
            for sites in sites {
                table.for_each_paid(sites, &rises, |site, paid| slacks[site] = slack(site, paid << coarser));
            }
        } else {
            let table = Table::kept(words, instance, base, finer, u16::MAX)?;
            let rises = table.row_of(rises.map(|rise| rise << coarser));
            for sites in sites {
                table.for_each_paid(sites, &rises, |site, paid| slacks[site] = slack(site, paid));
            }
        }
        Some(())
    }

    /// The cost of opening these sites, or [`INFINITE`] if they leave a client unserved.
    pub(crate) fn of_plan(&self, open: &[usize]) -> Total {
        let instance = self.instance;
        let opening: Total = open.iter().map(|&site| Total::from(instance.opening_cost(Site::new(site)))).sum();
        if let Some(table) = &self.words
            && let Some(serving) = table.cheapest(open, instance.client_count())
        {
            let points: u64 = serving.as_flattened().iter().copied().map(u64::from).sum();
            return opening + self.offset + Total::from(points >> table.shift);
        }
        let serving = instance.clients().map(|client| cheapest(instance, open, client).map(Total::from));
        serving.sum::<Option<Total>>().map_or(INFINITE, |serving| serving + opening)
    }

    /// The first of these sites that saves more than it costs when it joins the open ones.
    pub(crate) fn first_useful(&self, open: &[usize], sites: &[usize]) -> Option<usize> {
        let instance = self.instance;
        let opening = |site: usize| i128::from(instance.opening_cost(Site::new(site)));
        if sites.is_empty() {
            return None;
        }
        if let Some(table) = &self.words
            && let Some(serving) = table.cheapest(open, instance.client_count())
        {
            let is_useful =
                |&site: &usize| i128::from(table.paid_towards(site, &serving)) > opening(site) << table.shift;
            return sites.iter().copied().find(is_useful);
        }
        let serving: Vec<_> = instance.clients().map(|client| cheapest(instance, open, client)).collect();
        let saving =
            |site: usize, client: Client| match (serving[client.index()], instance.cost(Site::new(site), client)) {
                (_, None) => 0,
                (None, Some(_)) => INFINITE,
                (Some(now), Some(then)) => Total::from(now - then).max(0),
            };
        let total = |site| instance.clients().map(|client| saving(site, client)).fold(0, Total::saturating_add);
        sites.iter().copied().find(|&site| total(site) > opening(site))
    }
}

/// There are at most 2^16.
fn sum_of(rises: &[u16]) -> u32 {
    rises.iter().copied().map(u32::from).sum()
}

/// The cost of a client's cheapest link to any of these sites.
fn cheapest(instance: &Instance, sites: &[usize], client: Client) -> Option<Cost> {
    sites.iter().filter_map(|&site| instance.cost(Site::new(site), client)).min()
}
