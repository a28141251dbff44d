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
use crate::node::{INFINITE, Node, cheapest};
use crate::stream::Stream;

/// The finest and the coarsest scale of duals, as shifts.
const SHIFTS: std::ops::RangeInclusive<i128> = -62..=16;
/// Duals and prices are below this, in points. Costs are below 2^61 units and so below it too.
/// With at most [`MOST_PAIRS`] sites × clients, no sum here can overflow.
const MOST_POINTS: i128 = 1 << 80;
const MOST_PAIRS: usize = 1 << 44;
/// The table of 16-bit costs is kept up to this size. Beyond 2^16 clients its sums could overflow.
const TABLE_LIMITS: (usize, usize) = (1 << 25, 1 << 16);

/// The costs of an instance, arranged for pricing.
pub(crate) struct Costs<'a> {
    pub(crate) instance: &'a Instance,
    /// Per client: its cheapest link to a site that the restrictions do not close, or 0.
    base: Vec<Cost>,
    /// Per client: its cheapest links, and a cost that no other is below unless there is no other.
    near: Vec<(Vec<Link>, Option<Cost>)>,
    /// A shift, and by site each cost less the base in points at that shift, or `i16::MAX` if more.
    table: Option<(u32, Vec<i16>)>,
}

/// Duals, and the slacks that they leave at one node.
#[derive(Default)]
pub(crate) struct Priced {
    /// One unit has 2^shift points.
    pub(crate) shift: u32,
    /// Per client: its dual less its base. Only one of the two is in use.
    short: Vec<i16>,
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
        let base = cheapest.iter().map(|link| link.map_or(0, |link| link.cost)).collect();
        Ok(Self { instance, base, near: vec![(Vec::new(), Some(Cost::MIN)); instance.client_count()], table: None })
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
        if short {
            let mut bytes = vec![0; 2 * clients];
            stream.bytes(&mut bytes)?;
            priced.short.extend(bytes.as_chunks().0.iter().map(|&pair| i16::from_le_bytes(pair)));
            stream.require(priced.short.iter().fold(0, |least, &rise| rise.min(least)) == 0, || {
                "a short dual is negative".into()
            })?;
            let largest = i128::from(priced.short.iter().fold(0, |most, &rise| rise.max(most))) << coarser;
            if coarser < 15 && largest <= i16::MAX.into() && self.has_table(priced.shift) {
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

        self.compute_slacks(node, priced);
        let rises = priced.wide.iter().sum::<i128>()
            + i128::from(priced.short.iter().map(|&rise| i64::from(rise)).sum::<i64>());
        let duals = (self.base.iter().map(|&base| i128::from(base)).sum::<i128>() << priced.shift) + rises;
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

    fn compute_slacks(&mut self, node: &Node, priced: &mut Priced) {
        let (instance, shift) = (self.instance, priced.shift);
        let opening = |site: usize| i128::from(instance.opening_cost(Site::new(site))) << shift;
        priced.slacks.resize(instance.site_count(), 0);
        if !priced.short.is_empty() {
            for &site in node.open.iter().chain(&node.free) {
                priced.slacks[site] = opening(site) - i128::from(self.paid_towards(site, &priced.short));
            }
            return;
        }
        priced.slacks.iter_mut().enumerate().for_each(|(site, slack)| *slack = opening(site));
        for client in 0..instance.client_count() {
            let dual = self.dual(priced, client);
            for link in self.links_below(client, priced.cost(dual)) {
                priced.slacks[link.site.index()] -= dual - (i128::from(link.cost) << shift);
            }
        }
    }

    /// Builds the table at the first shift that asks for it. Returns whether it is there at this shift.
    fn has_table(&mut self, shift: u32) -> bool {
        let (sites, clients) = (self.instance.site_count(), self.instance.client_count());
        if self.table.is_none() && sites * clients <= TABLE_LIMITS.0 && clients <= TABLE_LIMITS.1 {
            let mut table = vec![i16::MAX; sites * clients];
            for (j, client) in self.instance.clients().enumerate() {
                // Only sites that the restrictions close are below the base, and they are never priced.
                let points = |link: Link| (i128::from(link.cost - self.base[j]) << shift).clamp(0, i16::MAX.into());
                self.instance
                    .for_each_link(client, |link| table[link.site.index() * clients + j] = points(link) as i16);
            }
            self.table = Some((shift, table));
        }
        self.table.as_ref().is_some_and(|table| table.0 == shift)
    }

    fn row(&self, site: usize) -> &[i16] {
        let clients = self.instance.client_count();
        self.table.as_ref().map_or(&[], |table| &table.1[site * clients..][..clients])
    }

    /// Σ_j max(0, rise_j − cost_ij) from the table. No rise exceeds a cost that was cut off, so it is exact.
    fn paid_towards(&self, site: usize, rises: &[i16]) -> i32 {
        let paid = |(&rise, &cost): (&i16, &i16)| i32::from((rise as u16).saturating_sub(cost as u16) as i16);
        rises.iter().zip(self.row(site)).map(paid).sum()
    }

    /// The first of these sites that saves more than it costs when it joins the open ones.
    pub(crate) fn first_useful(&self, open: &[usize], sites: &[usize]) -> Option<usize> {
        let instance = self.instance;
        let opening = |site: usize| i128::from(instance.opening_cost(Site::new(site)));
        if let Some((shift, _)) = self.table {
            let mut serving = vec![i16::MAX; instance.client_count()];
            for &site in open {
                serving.iter_mut().zip(self.row(site)).for_each(|(least, &cost)| *least = cost.min(*least));
            }
            if serving.iter().fold(0, |most, &cost| cost.max(most)) < i16::MAX {
                return sites
                    .iter()
                    .copied()
                    .find(|&site| i128::from(self.paid_towards(site, &serving)) > opening(site) << shift);
            }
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
