//! A node of the sparse search: only the clients and links that its prefix leaves undecided.
//!
//! Each client that free sites still compete for has a *row* of links to them. The row ends at its *cap*, the most that
//! the client's dual may be. That is its cheapest link to an open site, unless the row is *truncated*: it then ends
//! sooner, and is fetched anew if the dual reaches its end. A client without a row is *settled*. Fixing packs the rows,
//! so nodes get cheaper as the search goes down.

use std::ops::Range;

use model::{Client, Cost, Instance, Link, Total};

use super::lists::CostLists;
use super::pseudo_costs::LastBranch;
use crate::meter::count_links_visited;
use crate::relaxation::{Stop, WarmStart};
use crate::sites::{Decision, Sites};
use crate::sorted::SortedLinks;

/// In a map from sites to places, this says that the site is fixed open.
const OPEN: u32 = u32::MAX;
/// In a map from sites to places, this says that the site is fixed closed.
const CLOSED: u32 = u32::MAX - 1;

/// A row is fetched with the links that it needs, this share more, and so many more: room for its
/// dual to grow, against the time and memory of every pass.
const FETCH_SHARE: f32 = 0.3;
const FETCH_LINKS: usize = 6;

/// A leashed client's dual must rise until a site opens for it, so its steps are so many times as long.
const LEASH_SCALE: f32 = 16.0;

/// The links of a client that free sites compete for.
#[derive(Clone, Copy, Debug)]
pub(super) struct ClientRow {
    pub(super) client: Client,
    /// Its links are `start..end` in the node's arrays. They lead to free sites, by cost, and none is above the cap.
    pub(super) start: usize,
    pub(super) end: usize,
    /// The most that its dual may be.
    pub(super) cap: i64,
    /// Whether the cap is only a cost that no unlisted link is below, and not an open site's link.
    pub(super) is_truncated: bool,
    /// What its dual's steps scale with.
    pub(super) scale: f32,
}

impl ClientRow {
    /// The positions of its links in the node's arrays.
    #[inline(always)]
    pub(super) fn links(&self) -> Range<usize> {
        self.start..self.end
    }

    /// Forgets every link above `leash`, if it lists all the others. Nothing then caps the dual but the grid's
    /// `maximum`.
    fn cut(&mut self, costs: &[i64], leash: i64, maximum: i64) {
        if self.cap > leash {
            self.end = self.start + costs[self.links()].partition_point(|&cost| cost <= leash);
            self.cap = maximum;
            self.is_truncated = false;
        }
    }
}

/// A prefix with its links and duals, all on the grid.
#[derive(Clone, Debug, Default)]
pub struct SparseNode {
    pub(super) sites: Sites,
    /// The opening costs of the open sites, in the instance's unit.
    pub(super) paid: Total,
    /// In the order of their links.
    pub(super) rows: Vec<ClientRow>,
    /// Per link: the place of its site among the free ones.
    pub(super) places: Vec<u32>,
    /// Per link: its cost.
    pub(super) costs: Vec<i64>,
    /// Per client: its dual. That of a settled client stays at its cap for good.
    pub(super) duals: Vec<i64>,
    /// The duals of the settled clients, added up.
    pub(super) settled: Total,
    /// Per free site: its y after the last step.
    pub(super) iterate: Vec<f32>,
    /// Per free site: its y, averaged over the last round.
    pub(super) openness: Vec<f32>,
    /// The size of the duals' steps relative to the sites', or 0 before the first round.
    pub(super) primal_weight: f32,
    /// The size of both kinds of step, or 0 before the first round.
    pub(super) step_size: f32,
    /// The multiplier on the number of open sites, once a round has found one.
    pub(super) multiplier: Option<i64>,
    /// The best bound since the last branch, on the grid with the opening costs and the offset included.
    pub(super) best: Option<Total>,
    /// How much the last round raised that bound.
    pub(super) last_gain: f64,
    /// The rounds since the node was built from its prefix.
    pub(super) rounds: u32,
    /// The last branch, until its gain has gone into the pseudo-costs.
    pub(super) branch: Option<LastBranch>,
}

/// Where a node gets links that it does not list: from the shared lists, and then from deeper ones of this thread.
#[derive(Debug)]
pub(super) struct RowSource<'a> {
    pub(super) instance: &'a Instance,
    pub(super) lists: &'a CostLists,
    deeper: Option<SortedLinks>,
}

impl<'a> RowSource<'a> {
    pub(super) fn new(instance: &'a Instance, lists: &'a CostLists) -> Self {
        Self { instance, lists, deeper: None }
    }

    /// A client's sorted links up to beyond `cost` on the grid, and the horizon behind them.
    fn links_beyond(&mut self, client: Client, cost: i64) -> (&[Link], Option<i64>) {
        let CostLists { sorted, grid, .. } = self.lists;
        let horizon = |sorted: &SortedLinks| {
            sorted.horizon(client).map(|horizon| grid.link(client, horizon)).filter(|&horizon| horizon < grid.maximum())
        };
        if horizon(sorted).is_none_or(|horizon| horizon > cost) {
            return (sorted.links(client), horizon(sorted));
        }
        let deeper = self.deeper.get_or_insert_with(|| sorted.unsorted_copy());
        while horizon(deeper).is_some_and(|horizon| horizon <= cost) {
            deeper.deepen(client, 2 * deeper.links(client).len().max(sorted.links(client).len()));
        }
        (deeper.links(client), horizon(deeper))
    }
}

impl SparseNode {
    /// Builds the node of a prefix, with the duals of the warm start or else those of the lists. `None` if stopped.
    pub(super) fn new(source: &mut RowSource, sites: &Sites, warm: Option<&WarmStart>, stop: Stop) -> Option<Self> {
        let mut node = Self::without_rows(source, sites, warm);
        let place_of = node.places_of_sites(source.instance);
        for client in source.instance.clients() {
            if stop() {
                return None;
            }
            node.fetch_row(source, &place_of, client, node.duals[client.index()]);
        }
        Some(node)
    }

    /// The node of a prefix, to which each client's row must yet be added.
    pub(super) fn without_rows(source: &RowSource, sites: &Sites, warm: Option<&WarmStart>) -> Self {
        let grid = &source.lists.grid;
        let on_grid = |dual: &f32| ((f64::from(*dual) * grid.points_per_unit()) as i64).clamp(0, grid.maximum());
        let (duals, iterate) = match warm {
            Some(warm) => (warm.duals.iter().map(on_grid).collect(), warm.openness.clone()),
            None => (source.lists.first_duals.clone(), vec![0.0; sites.free.len()]),
        };
        Self {
            sites: sites.clone(),
            paid: sites.paid(source.instance),
            duals,
            openness: iterate.clone(),
            iterate,
            primal_weight: warm.map_or(0.0, |warm| warm.primal_weight),
            ..Self::default()
        }
    }

    /// Per site of the instance: its place among the free sites, [`OPEN`] or [`CLOSED`].
    pub(super) fn places_of_sites(&self, instance: &Instance) -> Vec<u32> {
        let mut place_of = vec![CLOSED; instance.site_count()];
        for site in &self.sites.open {
            place_of[site.index()] = OPEN;
        }
        for (place, site) in self.sites.free.iter().enumerate() {
            place_of[site.index()] = place as u32;
        }
        place_of
    }

    /// Appends a client's row, with every link that costs up to `needed` and at least one if there is any.
    pub(super) fn fetch_row(&mut self, source: &mut RowSource, place_of: &[u32], client: Client, needed: i64) {
        let grid = &source.lists.grid;
        let start = self.places.len();
        let leash = self.sites.leashes.binary_search_by_key(&client, |leash| leash.0).ok();
        let leash = leash.map(|found| grid.link(client, self.sites.leashes[found].1));
        let scale = source.lists.scales[client.index()] * if leash.is_some() { LEASH_SCALE } else { 1.0 };
        // The lists deepen in stages, since an open site may end the row long before the cost that is needed.
        let mut listed_up_to = -1;
        loop {
            let (links, horizon) = source.links_beyond(client, listed_up_to);
            let cap = horizon.unwrap_or(grid.maximum());
            let mut row = ClientRow { client, start, end: start, cap, is_truncated: horizon.is_some(), scale };
            let mut most_links = usize::MAX;
            for link in links.iter().filter(|link| place_of[link.site.index()] != CLOSED) {
                let place = place_of[link.site.index()];
                let cost = grid.link(client, link.cost);
                let count = self.places.len() - start;
                if cost > needed && cost < grid.maximum() {
                    most_links = most_links.min(count + (count as f32 * FETCH_SHARE) as usize + FETCH_LINKS);
                }
                if place == OPEN || (count >= most_links && cost < grid.maximum()) {
                    row.cap = cost;
                    row.is_truncated = place != OPEN;
                    break;
                }
                self.places.push(place);
                self.costs.push(cost);
            }
            row.end = self.places.len();
            count_links_visited(row.links().len());
            if let Some(leash) = leash {
                row.cut(&self.costs, leash, grid.maximum());
            }
            if !row.is_truncated || (row.end > start && row.cap > needed) {
                if self.keep_or_settle(&row) {
                    self.rows.push(row);
                }
                return;
            }
            self.places.truncate(start);
            self.costs.truncate(start);
            listed_up_to = row.cap;
        }
    }

    /// Narrows the node to the plans that serve the client of this row for at most `cost`.
    pub(super) fn leash(&mut self, lists: &CostLists, row: usize, cost: Cost) {
        let row = &mut self.rows[row];
        row.cut(&self.costs, lists.grid.link(row.client, cost), lists.grid.maximum());
        row.scale = lists.scales[row.client.index()] * LEASH_SCALE;
        let leashes = &mut self.sites.leashes;
        match leashes.binary_search_by_key(&row.client, |leash| leash.0) {
            Ok(found) => leashes[found].1 = cost,
            Err(position) => leashes.insert(position, (row.client, cost)),
        }
    }

    /// Returns whether a free site can matter to a row whose links are in place, and holds its dual to its cap.
    /// If none can, the client is settled at its cap.
    pub(super) fn keep_or_settle(&mut self, row: &ClientRow) -> bool {
        let dual = &mut self.duals[row.client.index()];
        let is_kept = row.is_truncated || self.costs[row.links()].first().is_some_and(|&cost| cost < row.cap);
        *dual = if is_kept { row.cap.min(*dual) } else { row.cap };
        self.settled += if is_kept { 0 } else { Total::from(row.cap) };
        is_kept
    }

    /// Fetches anew each truncated row for which `needed`, given the row and its dual, names a cost to look beyond.
    /// Returns whether there was such a row. If stopped, it leaves the remaining rows as they are.
    pub(super) fn deepen(
        &mut self,
        source: &mut RowSource,
        needed: impl Fn(&ClientRow, i64) -> Option<i64>,
        stop: Stop,
    ) -> bool {
        let needed = |row: &ClientRow, duals: &[i64]| {
            if row.is_truncated { needed(row, duals[row.client.index()]) } else { None }
        };
        if !self.rows.iter().any(|row| needed(row, &self.duals).is_some()) {
            return false;
        }
        let place_of = self.places_of_sites(source.instance);
        // The old links stay behind, unused, until the next fixing packs the arrays.
        let mut rows = std::mem::take(&mut self.rows);
        rows.retain(|row| match needed(row, &self.duals) {
            Some(cost) if !stop() => {
                self.fetch_row(source, &place_of, row.client, cost);
                false
            }
            _ => true,
        });
        rows.append(&mut self.rows);
        self.rows = rows;
        true
    }

    /// Applies the `decision` for each place, and packs the links that are left. A row is truncated at its first link
    /// that costs more than `dearest` gives for its client.
    pub(super) fn fix(
        &mut self,
        source: &mut RowSource,
        decision: impl Fn(usize) -> Decision,
        dearest: impl Fn(Client) -> i64,
    ) {
        let new_places = self.fix_sites(source.instance, decision);
        self.pack_rows(&new_places, dearest);
    }

    /// Takes the fixed sites from the free ones. Returns for each old place the new one, [`OPEN`] or [`CLOSED`].
    #[inline]
    fn fix_sites(&mut self, instance: &Instance, decision: impl Fn(usize) -> Decision) -> Vec<u32> {
        let mut new_places = Vec::with_capacity(self.sites.free.len());
        let mut kept = 0;
        for place in 0..self.sites.free.len() {
            let site = self.sites.free[place];
            match decision(place) {
                Decision::Closed => new_places.push(CLOSED),
                Decision::Open => {
                    new_places.push(OPEN);
                    self.sites.open.push(site);
                    self.paid += Total::from(instance.opening_cost(site));
                    // A leash that the site meets holds for every plan below.
                    self.sites
                        .leashes
                        .retain(|&(client, most)| instance.cost(site, client).is_none_or(|cost| cost > most));
                }
                Decision::Free => {
                    new_places.push(kept as u32);
                    self.sites.free[kept] = site;
                    self.iterate[kept] = self.iterate[place];
                    self.openness[kept] = self.openness[place];
                    kept += 1;
                }
            }
        }
        self.sites.free.truncate(kept);
        self.iterate.truncate(kept);
        self.openness.truncate(kept);
        new_places
    }

    /// Moves the links to sites that are still free together, and ends each row at its first open site.
    #[inline]
    fn pack_rows(&mut self, new_places: &[u32], dearest: impl Fn(Client) -> i64) {
        count_links_visited(self.rows.iter().map(|row| row.end - row.start).sum());
        let mut end = 0;
        let mut rows = std::mem::take(&mut self.rows);
        rows.retain_mut(|row| {
            let dearest = dearest(row.client);
            let (places, costs) = (&mut self.places[end..row.end], &mut self.costs[end..row.end]);
            let mut count = 0;
            for link in row.start - end..places.len() {
                let (place, cost) = (new_places[places[link] as usize], costs[link]);
                if place == OPEN || (cost > dearest && place != CLOSED) {
                    row.cap = cost;
                    row.is_truncated = place != OPEN;
                    break;
                }
                // A link to a closed site is written too, and overwritten by the next, which saves a branch.
                places[count] = place;
                costs[count] = cost;
                count += usize::from(place != CLOSED);
            }
            row.start = end;
            end += count;
            row.end = end;
            self.keep_or_settle(row)
        });
        self.rows = rows;
        self.places.truncate(end);
        self.costs.truncate(end);
    }
}
