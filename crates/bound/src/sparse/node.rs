//! A node of the sparse search: only the clients and links that its prefix leaves undecided.

use model::{Client, Cost, Instance, Link, Total};

use super::history::Move;
use super::lists::Lists;
use crate::relaxation::{Sites, WarmStart};
use crate::sorted::SortedLinks;

/// In a map of sites to places: the site is fixed.
pub(super) const OPEN: u32 = u32::MAX;
pub(super) const CLOSED: u32 = u32::MAX - 1;

/// A row is fetched with the links that it needs, this share more, and so many more: room for its
/// dual to grow, against the time and memory of every pass.
const FETCH_SHARE: f32 = 0.3;
const FETCH_LINKS: usize = 6;

/// A leashed client's dual must rise until a site opens for it, so its steps are so many times as long.
const LEASH_SCALE: f32 = 16.0;

/// A client that free sites compete for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    pub(super) client: Client,
    /// Its links are `start..end` in the node's arrays: to free sites, by cost, none above the cap.
    pub(super) start: usize,
    pub(super) end: usize,
    /// The most that its dual may be.
    pub(super) cap: i64,
    /// The cap is not an open site's link, but only a floor under links that are not listed.
    pub(super) truncated: bool,
    /// Its dual's steps scale with this.
    pub(super) scale: f32,
}

impl Row {
    /// Forgets every link above `leash`, if it lists all the others.
    fn cut(&mut self, costs: &[i64], leash: i64, ceiling: i64) {
        if self.cap > leash {
            self.end = self.start + costs[self.start..self.end].partition_point(|&cost| cost <= leash);
            (self.cap, self.truncated) = (ceiling, false);
        }
    }
}

/// A prefix with its links and duals, all on the grid.
#[derive(Clone, Debug, Default)]
pub struct Node {
    pub(super) sites: Sites,
    /// The opening costs of the open sites, in the instance's unit.
    pub(super) paid: Total,
    pub(super) rows: Vec<Row>,
    /// Per link: the place of its site among the free ones.
    pub(super) places: Vec<u32>,
    /// Per link.
    pub(super) costs: Vec<i64>,
    /// Per client. One without a row has its cap here for good.
    pub(super) duals: Vec<i64>,
    /// The duals of the clients without a row, added up.
    pub(super) settled: Total,
    /// Per free site: y.
    pub(super) iterate: Vec<f32>,
    /// Per free site: its recent y, averaged.
    pub(super) openness: Vec<f32>,
    /// The size of the duals' steps against that of the sites'.
    pub(super) balance: f32,
    /// The size of both.
    pub(super) stride: f32,
    /// The multiplier on the number of open sites, once a round has found one.
    pub(super) price: Option<i64>,
    /// The best bound since the last branch, on the grid with opening costs and offset included.
    pub(super) best: Option<Total>,
    /// How much the last round raised it.
    pub(super) last_gain: f64,
    /// The rounds since its prefix was loaded.
    pub(super) rounds: u32,
    /// The last branch, until its gain has been noted.
    pub(super) branch: Option<Move>,
}

/// Where a node gets links that it does not list: the shared lists, then deeper ones of this thread.
#[derive(Debug)]
pub(super) struct Source<'a> {
    pub(super) instance: &'a Instance,
    pub(super) lists: &'a Lists,
    deeper: Option<SortedLinks>,
    /// Memory for packing a node's links.
    spare: (Vec<u32>, Vec<i64>),
}

impl<'a> Source<'a> {
    pub(super) fn new(instance: &'a Instance, lists: &'a Lists) -> Self {
        Self { instance, lists, deeper: None, spare: Default::default() }
    }

    /// A client's sorted links up to beyond `cost` on the grid, and the horizon behind them.
    fn links_beyond(&mut self, client: Client, cost: i64) -> (&[Link], Option<i64>) {
        let Lists { sorted, grid, .. } = self.lists;
        let horizon = |sorted: &SortedLinks| {
            sorted.horizon(client).map(|horizon| grid.link(client, horizon)).filter(|&horizon| horizon < grid.ceiling())
        };
        if horizon(sorted).is_none_or(|horizon| horizon > cost) {
            return (sorted.links(client), horizon(sorted));
        }
        let deeper = self.deeper.get_or_insert_with(|| sorted.afresh());
        while horizon(deeper).is_some_and(|horizon| horizon <= cost) {
            deeper.deepen(client, 2 * deeper.links(client).len().max(sorted.links(client).len()));
        }
        (deeper.links(client), horizon(deeper))
    }
}

impl Node {
    pub(super) fn new(source: &mut Source, sites: &Sites, warm: Option<&WarmStart>) -> Self {
        let mut node = Self::without_rows(source, sites, warm);
        let map = node.map_of_sites(source.instance);
        for client in source.instance.clients() {
            node.fetch_row(source, &map, client, node.duals[client.index()]);
        }
        node
    }

    pub(super) fn without_rows(source: &Source, sites: &Sites, warm: Option<&WarmStart>) -> Self {
        let (instance, grid) = (source.instance, &source.lists.grid);
        let on_grid = |dual: &f32| ((f64::from(*dual) * grid.points_per_unit()) as i64).clamp(0, grid.ceiling());
        let iterate = warm.map_or_else(|| vec![0.0; sites.free.len()], |warm| warm.openness.clone());
        Self {
            sites: sites.clone(),
            paid: sites.paid(instance),
            duals: warm.map_or_else(|| source.lists.start.clone(), |warm| warm.duals.iter().map(on_grid).collect()),
            openness: iterate.clone(),
            iterate,
            balance: warm.map_or(0.0, |warm| warm.balance),
            ..Self::default()
        }
    }

    /// Per site of the instance: its place among the free sites, [`OPEN`] or [`CLOSED`].
    pub(super) fn map_of_sites(&self, instance: &Instance) -> Vec<u32> {
        let mut map = vec![CLOSED; instance.site_count()];
        self.sites.open.iter().for_each(|site| map[site.index()] = OPEN);
        self.sites.free.iter().enumerate().for_each(|(place, site)| map[site.index()] = place as u32);
        map
    }

    /// Appends a client's row, with every link that costs up to `cost` and at least one if there is any.
    pub(super) fn fetch_row(&mut self, source: &mut Source, map: &[u32], client: Client, cost: i64) {
        let (start, grid) = (self.places.len(), &source.lists.grid);
        let leash = self.sites.leashes.binary_search_by_key(&client, |leash| leash.0).ok();
        let leash = leash.map(|found| grid.link(client, self.sites.leashes[found].1));
        let scale = source.lists.scales[client.index()] * if leash.is_some() { LEASH_SCALE } else { 1.0 };
        // The lists deepen in stages, since an open site may end the row long before `cost`.
        let mut seen = -1;
        loop {
            let (links, horizon) = source.links_beyond(client, seen);
            let mut row = Row {
                client,
                start,
                end: start,
                cap: horizon.unwrap_or(grid.ceiling()),
                truncated: horizon.is_some(),
                scale,
            };
            let mut most = usize::MAX;
            for link in links.iter().filter(|link| map[link.site.index()] != CLOSED) {
                let (place, found) = (map[link.site.index()], grid.link(client, link.cost));
                let count = self.places.len() - start;
                if found > cost && found < grid.ceiling() {
                    most = most.min(count + (count as f32 * FETCH_SHARE) as usize + FETCH_LINKS);
                }
                if place == OPEN || (count >= most && found < grid.ceiling()) {
                    (row.cap, row.truncated) = (found, place != OPEN);
                    break;
                }
                self.places.push(place);
                self.costs.push(found);
            }
            row.end = self.places.len();
            leash.inspect(|&leash| row.cut(&self.costs, leash, grid.ceiling()));
            if !row.truncated || (row.end > start && row.cap > cost) {
                if self.keeps(&row) {
                    self.rows.push(row);
                }
                return;
            }
            self.places.truncate(start);
            self.costs.truncate(start);
            seen = row.cap;
        }
    }

    /// Seeks only the plans that serve a row's client for at most this.
    pub(super) fn leash(&mut self, lists: &Lists, row: usize, cost: Cost) {
        let (row, leashes) = (&mut self.rows[row], &mut self.sites.leashes);
        row.cut(&self.costs, lists.grid.link(row.client, cost), lists.grid.ceiling());
        row.scale = lists.scales[row.client.index()] * LEASH_SCALE;
        match leashes.binary_search_by_key(&row.client, |leash| leash.0) {
            Ok(found) => leashes[found].1 = cost,
            Err(place) => leashes.insert(place, (row.client, cost)),
        }
    }

    /// Whether a free site can matter to a row whose links are in place. If not, its client is settled.
    pub(super) fn keeps(&mut self, row: &Row) -> bool {
        let dual = &mut self.duals[row.client.index()];
        let matters = row.truncated || self.costs[row.start..row.end].first().is_some_and(|&cost| cost < row.cap);
        *dual = if matters { row.cap.min(*dual) } else { row.cap };
        self.settled += if matters { 0 } else { Total::from(row.cap) };
        matters
    }

    /// Fetches links anew for each truncated row that `wanted` gives a cost to look beyond.
    /// Returns whether there was one.
    pub(super) fn deepen(&mut self, source: &mut Source, wanted: impl Fn(&Row, i64) -> Option<i64>) -> bool {
        let wanted = |row: &Row, duals: &[i64]| row.truncated.then(|| wanted(row, duals[row.client.index()])).flatten();
        if !self.rows.iter().any(|row| wanted(row, &self.duals).is_some()) {
            return false;
        }
        let map = self.map_of_sites(source.instance);
        // The old links stay behind, unused, until the next fixing packs the arrays.
        for row in std::mem::take(&mut self.rows) {
            match wanted(&row, &self.duals) {
                Some(cost) => self.fetch_row(source, &map, row.client, cost),
                None => self.rows.push(row),
            }
        }
        true
    }

    /// Fixes the free sites for which `choice` gives open or closed, and packs the links that are
    /// left. Links that cost more than `reach` gives for their client are dropped.
    pub(super) fn fix(
        &mut self,
        source: &mut Source,
        choice: impl Fn(usize) -> Option<bool>,
        reach: impl Fn(Client) -> i64,
    ) {
        let (mut map, mut kept) = (Vec::with_capacity(self.sites.free.len()), 0);
        for place in 0..self.sites.free.len() {
            let site = self.sites.free[place];
            map.push(choice(place).map_or(kept as u32, |open| if open { OPEN } else { CLOSED }));
            if map[place] == OPEN {
                self.sites.open.push(site);
                let is_met = |&(client, most): &(Client, Cost)| {
                    source.instance.cost(site, client).is_some_and(|cost| cost <= most)
                };
                self.sites.leashes.retain(|leash| !is_met(leash));
                self.paid += Total::from(source.instance.opening_cost(site));
            } else if map[place] != CLOSED {
                self.sites.free[kept] = site;
                (self.iterate[kept], self.openness[kept]) = (self.iterate[place], self.openness[place]);
                kept += 1;
            }
        }
        self.sites.free.truncate(kept);
        self.iterate.truncate(kept);
        self.openness.truncate(kept);

        let links = self.rows.iter().map(|row| row.end - row.start).sum();
        let (places, costs) = &mut source.spare;
        std::mem::swap(places, &mut self.places);
        std::mem::swap(costs, &mut self.costs);
        self.places.resize(links, 0);
        self.costs.resize(links, 0);
        let (mut end, mut rows) = (0, std::mem::take(&mut self.rows));
        rows.retain_mut(|row| {
            let (old, reach) = (row.start..row.end, reach(row.client));
            let (new_places, new_costs) = (&mut self.places[end..][..old.len()], &mut self.costs[end..][..old.len()]);
            let mut count = 0;
            for (&place, &cost) in places[old.clone()].iter().zip(&costs[old]) {
                let place = map[place as usize];
                if place == OPEN || (cost > reach && place != CLOSED) {
                    (row.cap, row.truncated) = (cost, place != OPEN);
                    break;
                }
                (new_places[count], new_costs[count]) = (place, cost);
                count += usize::from(place != CLOSED);
            }
            (row.start, row.end) = (end, end + count);
            end += count;
            self.keeps(row)
        });
        self.rows = rows;
        self.places.truncate(end);
        self.costs.truncate(end);
    }
}
