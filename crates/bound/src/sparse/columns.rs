//! The lists turned round, so that a pass over a few sites reads no link to any other.
//!
//! The many short searches of a sensitivity each have their own scattered free sites, and last a round or two.

use model::{Client, Instance, Site};

use super::lists::Lists;
use super::node::{Node, Row, Source};
use crate::relaxation::{Sites, WarmStart};

/// The marks in a word.
const BITS: usize = u64::BITS as usize;
/// A row reaches this share of its client's scale beyond the dual: room to grow, against the time of every pass.
const ROOM: f32 = 0.25;

/// The listed links to one site.
#[derive(Clone, Debug, Default)]
struct Column {
    clients: Vec<Client>,
    /// On the grid.
    costs: Vec<i64>,
    /// Each link's place among the marks of all links.
    marks: Vec<usize>,
}

/// Every site's listed links.
#[derive(Clone, Debug)]
pub struct Columns {
    columns: Vec<Column>,
    /// Per client: the word at which its links' marks begin, by rank. One more says where the last ones end.
    words: Vec<usize>,
    /// Per client, on the grid: no other link costs less. It is the ceiling if there is none.
    horizons: Vec<i64>,
}

impl Columns {
    /// Copies every listed link.
    pub fn new(instance: &Instance, lists: &Lists) -> Self {
        let Lists { sorted, grid, .. } = lists;
        let (mut columns, mut words) = (vec![Column::default(); instance.site_count()], vec![0]);
        for client in instance.clients() {
            let (links, word) = (sorted.links(client), words[client.index()]);
            for (rank, link) in links.iter().enumerate() {
                let column = &mut columns[link.site.index()];
                column.clients.push(client);
                column.costs.push(grid.link(client, link.cost));
                column.marks.push(word * BITS + rank);
            }
            words.push(word + links.len().div_ceil(BITS));
        }
        let horizon = |client| sorted.horizon(client).map_or(grid.ceiling(), |horizon| grid.link(client, horizon));
        Self { columns, words, horizons: instance.clients().map(horizon).collect() }
    }

    /// A site's listed links, each with its cost on the grid.
    #[inline]
    pub fn links(&self, site: Site) -> impl Iterator<Item = (Client, i64)> {
        let column = &self.columns[site.index()];
        column.clients.iter().copied().zip(column.costs.iter().copied())
    }

    /// Per client, on the grid: a cost that its listed links are not above, and its others not below.
    pub fn horizons(&self) -> &[i64] {
        &self.horizons
    }

    /// As [`Node::new`].
    pub(super) fn node(&self, source: &mut Source, sites: &Sites, warm: &WarmStart) -> Node {
        let (instance, lists) = (source.instance, source.lists);
        let mut node = Node::without_rows(source, sites, Some(warm));
        let (map, caps) = (node.map_of_sites(instance), self.caps(&node, lists));
        let marks = self.marks(&sites.free, &caps);
        for (client, (cap, truncated)) in instance.clients().zip(caps) {
            let (j, start) = (client.index(), node.places.len());
            let (marks, dual) = (&marks[self.words[j]..self.words[j + 1]], node.duals[j]);
            let has_room = dual < cap && cap < lists.grid.ceiling() && marks.iter().any(|&word| word != 0);
            if (truncated && !has_room) || !sites.leashes.is_empty() {
                node.fetch_row(source, &map, client, dual);
                continue;
            }
            // No branch waits for a link, so that many are on their way from memory at once.
            for (links, mut word) in lists.sorted.links(client).chunks(BITS).zip(marks.iter().copied()) {
                while word != 0 {
                    let link = links[word.trailing_zeros() as usize];
                    node.places.push(map[link.site.index()]);
                    node.costs.push(lists.grid.link(client, link.cost));
                    word &= word - 1;
                }
            }
            let row = Row { client, start, end: node.places.len(), cap, truncated, scale: lists.scales[j] };
            if node.keeps(&row) {
                node.rows.push(row);
            }
        }
        node
    }

    /// Per client: where its row ends, and whether that is short of an open site.
    fn caps(&self, node: &Node, lists: &Lists) -> Vec<(i64, bool)> {
        let reach = |j: usize| node.duals[j].saturating_add((ROOM * lists.scales[j]) as i64);
        let mut caps: Vec<_> = (0..node.duals.len()).map(|j| (reach(j).min(self.horizons[j]), true)).collect();
        for (client, cost) in node.sites.open.iter().flat_map(|&site| self.links(site)) {
            caps[client.index()] = caps[client.index()].min((cost, false));
        }
        caps
    }

    /// Marks the links to these sites that cost less than their client's cap.
    fn marks(&self, sites: &[Site], caps: &[(i64, bool)]) -> Vec<u64> {
        let mut marks = vec![0; self.words[caps.len()]];
        for &site in sites {
            for ((client, cost), mark) in self.links(site).zip(&self.columns[site.index()].marks) {
                marks[mark / BITS] |= u64::from(cost < caps[client.index()].0) << (mark % BITS);
            }
        }
        marks
    }
}
