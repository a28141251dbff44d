//! Quick estimates of what a set of open sites costs under split demand.
//!
//! Each client gets only its nearest routes, rates have 64 bits, and the flow starts from the prices of a similar plan.
//! Load that finds no room goes to an *overflow* at a high rate, so that sets which do not yet fit can be compared too.

use bound::engine::RuleTables;
use model::{Client, Cost, Instance, Site, Transport};

use crate::shared::search::Search;

/// A usual rate is so many points.
const USUAL_RATE: f64 = (1 << 22) as f64;
/// The overflow's rate, and the most that any route's is.
const OVERFLOW_RATE: i64 = 1 << 34;
/// Each client gets at least so many routes: truer costs, against the time to list them.
const FEWEST_ROUTES: usize = 3;

/// A set of open sites with its cheapest flows.
#[derive(Clone, Debug, Default)]
pub(super) struct Estimate {
    /// In input order.
    pub(super) open: Vec<Site>,
    /// Its cost, beyond the clients' cheapest links and with the overflow.
    pub(super) cost: f64,
    /// Whether nothing overflows.
    pub(super) fits: bool,
    /// Per open site: the price of a unit of its capacity.
    pub(super) prices: Vec<f64>,
    /// Per client: the position of the open site with its largest share, or of none if that overflows.
    pub(super) servers: Vec<u32>,
    /// Per open site: its clients, each with the share that it gets.
    pub(super) shares: Vec<Vec<(Client, f64)>>,
}

/// The means to estimate sets of sites.
pub(super) struct Estimator<'a> {
    pub(super) instance: &'a Instance,
    pub(super) tables: &'a RuleTables,
    search: &'a Search<'a>,
    transport: Transport<i64>,
    /// Points of rate for a cost of one per unit of load.
    scale: f64,
    /// Per site: its position among those that were last [marked](Self::mark), or [`CLOSED`].
    pub(super) positions: Vec<u32>,
    routes: Vec<(u32, i64)>,
    work: u64,
}

pub(super) const CLOSED: u32 = u32::MAX;

impl<'a> Estimator<'a> {
    pub(super) fn new(search: &'a Search<'a>, tables: &'a RuleTables) -> Self {
        let instance = search.instance;
        let scale = USUAL_RATE * tables.total_load().max(1) as f64 / tables.usual_cost();
        let positions = vec![CLOSED; instance.site_count()];
        Self {
            instance,
            tables,
            search,
            transport: Transport::default(),
            scale,
            positions,
            routes: Vec::new(),
            work: 0,
        }
    }

    /// The counted work so far.
    pub(super) fn work(&self) -> u64 {
        self.work + 3 * self.transport.work
    }

    /// What a client costs if no site serves it.
    pub(super) fn overflow_cost(&self, client: Client) -> f64 {
        let load = self.tables.load(client) as f64;
        OVERFLOW_RATE as f64 / self.scale * if load > 0.0 { load } else { self.tables.total_load().max(1) as f64 }
    }

    /// Notes the positions of these open sites.
    pub(super) fn mark(&mut self, open: &[Site]) {
        self.positions.fill(CLOSED);
        for (position, site) in (0..).zip(open) {
            self.positions[site.index()] = position;
        }
    }

    /// Visits a client's links to the marked sites, cheapest first, until `visit` returns `false`. Returns whether it
    /// did.
    #[inline]
    pub(super) fn for_each_open_link(
        &mut self,
        client: Client,
        open: &[Site],
        mut visit: impl FnMut(u32, Cost) -> bool,
    ) -> bool {
        let links = self.tables.links(client);
        for (seen, link) in links.iter().enumerate() {
            let position = self.positions[link.site.index()];
            if position != CLOSED && !visit(position, link.cost) {
                self.work += seen as u64 + 20;
                return true;
            }
        }
        self.work += links.len() as u64 + 20;
        if self.tables.is_complete(client) {
            return false;
        }
        let (base, last) = (self.tables.base(client), links.last().map_or(-1, |link| link.cost));
        let costs =
            (0..).zip(open).filter_map(|(position, &site)| Some((self.instance.cost(site, client)? - base, position)));
        let mut unlisted: Vec<(Cost, u32)> = costs.filter(|link| link.0 > last).collect();
        unlisted.sort_unstable();
        self.work += 20 * open.len() as u64;
        !unlisted.into_iter().all(|(cost, position)| visit(position, cost))
    }

    /// Estimates these sites, from a price for each site of the instance. `None` if their least loads cannot be met, or
    /// if stopped.
    pub(super) fn estimate(&mut self, mut open: Vec<Site>, prices: &[f64]) -> Option<Estimate> {
        open.sort_unstable();
        if open.iter().any(|&site| self.tables.min_load(site) > self.tables.capacity(site)) {
            return None;
        }
        self.mark(&open);
        let prices: Vec<f64> = open.iter().map(|site| prices[site.index()]).collect();
        let with_nearest =
            self.solve(&open, &prices, false).filter(|(estimate, is_cut_short)| estimate.fits || !is_cut_short);
        with_nearest.or_else(|| self.solve(&open, &prices, true)).map(|(estimate, _)| estimate)
    }

    /// Solves the flow with each client's nearest routes, or with all. Also returns whether any was left out.
    fn solve(&mut self, open: &[Site], prices: &[f64], takes_all: bool) -> Option<(Estimate, bool)> {
        if self.search.is_stopped() {
            return None;
        }
        let (tables, scale) = (self.tables, self.scale);
        let prices: Vec<i64> =
            prices.iter().map(|price| ((price * scale) as i64).clamp(-OVERFLOW_RATE, OVERFLOW_RATE)).collect();
        let margin = prices.iter().map(|price| price.abs()).sum::<i64>() / prices.len().max(1) as i64 / 2;
        let sites =
            open.iter().zip(&prices).map(|(&site, &price)| (tables.min_load(site), tables.capacity(site), price));
        self.transport.begin(sites.chain([(0, tables.total_load(), 0)]));

        let overflow = open.len() as u32;
        let mut cost: f64 = open.iter().map(|&site| self.instance.opening_cost(site) as f64).sum();
        let (mut servers, mut loaded, mut is_cut_short) =
            (vec![overflow; self.instance.client_count()], Vec::new(), false);
        let mut shares = vec![Vec::new(); open.len() + 1];
        let mut routes = std::mem::take(&mut self.routes);
        for client in self.instance.clients() {
            let load = tables.load(client);
            if load == 0 {
                let mut cheapest = self.overflow_cost(client);
                self.for_each_open_link(client, open, |position, cost| {
                    (servers[client.index()], cheapest) = (position, cost as f64);
                    false
                });
                cost += cheapest;
                shares[servers[client.index()] as usize].push((client, 1.0));
                continue;
            }
            let (factor, mut best) = (scale / load as f64, i64::MAX / 2);
            routes.clear();
            is_cut_short |= self.for_each_open_link(client, open, |position, cost| {
                let rate = ((cost as f64 * factor) as i64).min(OVERFLOW_RATE - 1);
                best = best.min(rate + prices[position as usize]);
                routes.push((position, rate));
                takes_all || routes.len() < FEWEST_ROUTES || rate <= best + margin
            });
            self.transport.add_client(load, routes.iter().copied().chain([(overflow, OVERFLOW_RATE)]));
            loaded.push(client);
        }
        self.routes = routes;
        self.transport.solve_unless(&|| self.search.is_stopped()).ok().filter(|&is_solved| is_solved)?;

        let mut fits = true;
        let mut largest = (u32::MAX, 0);
        for route in self.transport.flows() {
            cost += route.rate as f64 * route.flow as f64 / scale;
            fits &= route.site != overflow;
            let client = loaded[route.client as usize];
            shares[route.site as usize].push((client, route.flow as f64 / tables.load(client) as f64));
            if route.client != largest.0 || route.flow > largest.1 {
                largest = (route.client, route.flow);
                servers[client.index()] = route.site;
            }
        }
        fits &= !servers.contains(&overflow);
        let prices = (0..open.len()).map(|site| self.transport.price(site) as f64 / scale).collect();
        Some((Estimate { open: open.to_vec(), cost, fits, prices, servers, shares }, is_cut_short))
    }
}
