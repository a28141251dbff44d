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

use model::{Client, Cost, Instance, Link, Site, Total};

use crate::Result;
use crate::node::{INFINITE, Node};
use crate::stream::Stream;
use crate::table::Table;

/// The finest and the coarsest scale of duals, as shifts.
const SHIFTS: std::ops::RangeInclusive<i128> = -62..=16;
/// Duals and prices are below this, in points. Costs are below 2^61 units and so below it too.
/// With at most [`MOST_PAIRS`] sites × clients, no sum here can overflow.
const MOST_POINTS: i128 = 1 << 80;
const MOST_PAIRS: usize = 1 << 44;

/// The costs of an instance, arranged for pricing.
pub(crate) struct Costs<'a> {
    pub(crate) instance: &'a Instance,
    /// Per client: its cheapest link to a site that the restrictions do not close, or 0.
    base: Vec<Cost>,
    /// Per client: its cheapest links, and a cost that no other is below unless there is no other.
    near: Vec<(Vec<Link>, Option<Cost>)>,
    /// The bases, added up.
    offset: Total,
    /// Each is made at the first shift that asks for it. Only the bytes may round costs.
    bytes: Option<Table<u8>>,
    words: Option<Table<u16>>,
}

/// Duals, and the slacks that they leave at one node.
#[derive(Default)]
pub(crate) struct Priced {
    /// One unit has 2^shift points.
    pub(crate) shift: u32,
    /// Per client: its dual less its base. Only one of the two is in use.
    short: Vec<u16>,
    wide: Vec<i128>,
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

    fn rise(&self, client: usize) -> i128 {
        self.short.get(client).map_or_else(|| self.wide[client], |&rise| rise.into())
    }
}

impl<'a> Costs<'a> {
    pub(crate) fn new(instance: &'a Instance, stream: &Stream) -> Result<Self> {
        let pairs = instance.site_count().saturating_mul(instance.client_count());
        stream.require(pairs <= MOST_PAIRS, || "the instance is so large that sums could overflow".into())?;
        let cheapest = instance.cheapest_links(&instance.available_sites());
        let base: Vec<Cost> = cheapest.iter().map(|link| link.map_or(0, |link| link.cost)).collect();
        let (offset, near) = (base.iter().copied().map(Total::from).sum(), (Vec::new(), Some(Cost::MIN)));
        Ok(Self { instance, base, offset, near: vec![near; instance.client_count()], bytes: None, words: None })
    }

    /// A client's dual, in points.
    pub(crate) fn dual(&self, priced: &Priced, client: usize) -> i128 {
        (i128::from(self.base[client]) << priced.shift) + priced.rise(client)
    }

    /// Every link of a client that costs less than `end`.
    pub(crate) fn links_below(&mut self, client: usize, end: Total) -> impl Iterator<Item = Link> {
        let (links, horizon) = &mut self.near[client];
        while horizon.is_some_and(|horizon| Total::from(horizon) < end) {
            *horizon = self.instance.nearest_links(Client::new(client), 2 * links.len() + 8, links);
        }
        links.iter().copied().take_while(move |link| Total::from(link.cost) < end)
    }

    /// Reads a record of duals, short or wide, and prices the node with them.
    pub(crate) fn price(&mut self, stream: &mut Stream, short: bool, node: &Node, priced: &mut Priced) -> Result<()> {
        let shift = stream.signed()?;
        stream.require(SHIFTS.contains(&shift), || format!("duals with shift {shift} could overflow"))?;
        let coarser = (-shift).max(0) as u32;
        let points = |stream: &Stream, value: i128| match value.abs() < MOST_POINTS >> coarser {
            true => Ok(value << coarser),
            false => Err(stream.reject("a dual or a price is so large that it could overflow")),
        };
        let prices = [stream.signed()?, stream.signed()?];
        let prices = [points(stream, prices[0])?, points(stream, prices[1])?];

        let clients = self.instance.client_count();
        priced.shift = shift.max(0) as u32;
        priced.short.clear();
        priced.wide.clear();
        priced.slacks.resize(self.instance.site_count(), 0);
        if short {
            let mut bytes = vec![0; 2 * clients];
            stream.bytes(&mut bytes)?;
            priced.short.extend(bytes.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair)));
            let bits = priced.short.iter().fold(0, |bits, &rise| bits | rise);
            stream.require(bits < 1 << 15, || "a short dual is negative".into())?;
            if self.slacks_from_tables(node, priced, shift as i32, bits) {
                priced.short.iter_mut().for_each(|rise| *rise <<= coarser);
            } else {
                priced.wide.extend(priced.short.drain(..).map(|rise| i128::from(rise) << coarser));
            }
        } else {
            for _ in 0..clients {
                let rise = stream.unsigned()?;
                priced.wide.push(points(stream, rise)?);
            }
        }

        if priced.short.is_empty() {
            self.slacks_from_links(node, priced);
        }
        let short: u64 = priced.short.iter().copied().map(u64::from).sum();
        let duals = (self.offset << priced.shift) + priced.wide.iter().sum::<i128>() + i128::from(short);
        let fixed = duals + node.open.iter().map(|&site| priced.slacks[site]).sum::<i128>();
        // Any bound holds for a node without plans.
        let (least, most) = node.room(self.instance).unwrap_or((0, 0));
        let at = |price: i128| {
            let free: i128 = node.free.iter().map(|&site| (priced.slacks[site] - price).min(0)).sum();
            (price, fixed + free + (price * least as i128).min(price * most as i128))
        };
        let closing = at(prices[0]);
        priced.prices = [closing, if prices[1] == prices[0] { closing } else { at(prices[1]) }];
        Ok(())
    }

    /// A client on a leash pays only towards the sites that may serve it.
    fn slacks_from_links(&mut self, node: &Node, priced: &mut Priced) {
        let (instance, shift) = (self.instance, priced.shift);
        let opening = |site: usize| i128::from(instance.opening_cost(Site::new(site))) << shift;
        priced.slacks.iter_mut().enumerate().for_each(|(site, slack)| *slack = opening(site));
        let mut ends = vec![INFINITE; instance.client_count()];
        node.leashes.iter().for_each(|&(client, most)| ends[client] = ends[client].min(most.saturating_add(1)));
        for (client, end) in ends.into_iter().enumerate() {
            let dual = self.dual(priced, client);
            for link in self.links_below(client, priced.cost(dual).min(end)) {
                priced.slacks[link.site.index()] -= dual - (i128::from(link.cost) << shift);
            }
        }
    }

    /// Finds the slacks that the short duals leave, if a table suits their scale and the `bits` that they use.
    ///
    /// Below shift 0 the bytes round costs down, which can only lower the slacks, and with them every bound.
    fn slacks_from_tables(&mut self, node: &Node, priced: &mut Priced, shift: i32, bits: u16) -> bool {
        let Self { instance, base, bytes, words, .. } = self;
        let (finer, coarser) = (shift.max(0), (-shift).max(0));
        if coarser >= 16 || coarser as u32 > bits.leading_zeros() {
            return false;
        }
        let (sites, rises) = ([&node.open, &node.free], priced.short.iter().copied());
        let slack = |site, paid: u64| (i128::from(instance.opening_cost(Site::new(site))) << finer) - i128::from(paid);
        if words.is_none() {
            *words = Table::new(instance, base, finer, u16::MAX);
        }
        if bytes.is_none() && bits <= u8::MAX.into() {
            *bytes = Table::new(instance, base, shift, u8::MAX);
        }
        if let Some(table) = bytes.as_ref().filter(|table| table.shift == shift && bits <= u8::MAX.into()) {
            let rises = table.row_of(rises.map(|rise| rise as u8));
            for sites in sites {
                table.for_each_paid(sites, &rises, |site, paid| priced.slacks[site] = slack(site, paid << coarser));
            }
        } else if let Some(table) = words.as_ref().filter(|table| table.shift == finer) {
            let rises = table.row_of(rises.map(|rise| rise << coarser));
            sites
                .into_iter()
                .flatten()
                .for_each(|&site| priced.slacks[site] = slack(site, table.paid_towards(site, &rises)));
        } else {
            return false;
        }
        true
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

/// The cost of a client's cheapest link to any of these sites.
fn cheapest(instance: &Instance, sites: &[usize], client: Client) -> Option<Cost> {
    sites.iter().filter_map(|&site| instance.cost(Site::new(site), client)).min()
}
