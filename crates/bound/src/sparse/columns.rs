//! The listed links by site, so that a pass over a few sites reads no link to any other.
//!
//! A sensitivity study makes many short searches. Each has its own scattered free sites and lasts a round or two, so
//! walking every client's list to build its first node would take longer than the search.

use model::{Client, Instance, Site};

use super::lists::CostLists;
use super::node::{ClientRow, RowSource, SparseNode};
use crate::meter::count_links_visited;
use crate::relaxation::{Stop, WarmStart};
use crate::sites::Sites;

/// The marks in a word.
const BITS: usize = u64::BITS as usize;
/// A row reaches this share of its client's scale beyond the dual: room to grow, against the time of every pass.
const SPARE_REACH: f32 = 0.25;

/// The listed links to one site.
#[derive(Clone, Debug, Default)]
struct CostColumn {
    clients: Vec<Client>,
    /// The links' costs on the grid.
    costs: Vec<i64>,
    /// Each link's position in a bit set over all links, in which a client's links lie together in their order.
    marks: Vec<usize>,
}

/// Every site's listed links.
#[derive(Clone, Debug)]
pub struct CostColumns {
    columns: Vec<CostColumn>,
    /// Per client: the word of the bit set at which its links begin. One more says where the last ones end.
    first_words: Vec<usize>,
    /// Per client: its horizon on the grid, or the grid's maximum if all its links are listed.
    horizons: Vec<i64>,
}

impl CostColumns {
    /// Copies every listed link. `None` if stopped.
    pub fn new(instance: &Instance, lists: &CostLists, stop: Stop) -> Option<Self> {
        let CostLists { sorted, grid, .. } = lists;
        let mut columns = vec![CostColumn::default(); instance.site_count()];
        let mut first_words = vec![0];
        for client in instance.clients() {
            if stop() {
                return None;
            }
            let links = sorted.links(client);
            let first_word = first_words[client.index()];
            count_links_visited(links.len());
            for (rank, link) in links.iter().enumerate() {
                let column = &mut columns[link.site.index()];
                column.clients.push(client);
                column.costs.push(grid.link(client, link.cost));
                column.marks.push(first_word * BITS + rank);
            }
            first_words.push(first_word + links.len().div_ceil(BITS));
        }
        let horizon = |client| sorted.horizon(client).map_or(grid.maximum(), |horizon| grid.link(client, horizon));
        Some(Self { columns, first_words, horizons: instance.clients().map(horizon).collect() })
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

    /// Builds the node of a prefix, reading only the links to its sites. `None` if stopped.
    pub(super) fn node(
        &self,
        source: &mut RowSource,
        sites: &Sites,
        warm: &WarmStart,
        stop: Stop,
    ) -> Option<SparseNode> {
        let (instance, lists) = (source.instance, source.lists);
        let mut node = SparseNode::without_rows(source, sites, Some(warm));
        let place_of = node.places_of_sites(instance);
        let caps = self.caps(&node, lists);
        let marks = self.marks(&sites.free, &caps);
        for (client, (cap, is_truncated)) in instance.clients().zip(caps) {
            let j = client.index();
            let marks = &marks[self.first_words[j]..self.first_words[j + 1]];
            let dual = node.duals[j];
            let has_room = dual < cap && cap < lists.grid.maximum() && marks.iter().any(|&word| word != 0);
            if (is_truncated && !has_room) || !sites.leashes.is_empty() {
                if stop() {
                    return None;
                }
                node.fetch_row(source, &place_of, client, dual);
                continue;
            }
            // No branch waits for a link, so that many are on their way from memory at once.
            let start = node.places.len();
            for (links, mut word) in lists.sorted.links(client).chunks(BITS).zip(marks.iter().copied()) {
                while word != 0 {
                    let link = links[word.trailing_zeros() as usize];
                    node.places.push(place_of[link.site.index()]);
                    node.costs.push(lists.grid.link(client, link.cost));
                    word &= word - 1;
                }
            }
            let row = ClientRow { client, start, end: node.places.len(), cap, is_truncated, scale: lists.scales[j] };
            if node.keep_or_settle(&row) {
                node.rows.push(row);
            }
        }
        Some(node)
    }

    /// Per client: the cap of its row, and whether the row is truncated there.
    fn caps(&self, node: &SparseNode, lists: &CostLists) -> Vec<(i64, bool)> {
        let reach = |j: usize| node.duals[j].saturating_add((SPARE_REACH * lists.scales[j]) as i64);
        let mut caps: Vec<_> = (0..node.duals.len()).map(|j| (reach(j).min(self.horizons[j]), true)).collect();
        for (client, cost) in node.sites.open.iter().flat_map(|&site| self.links(site)) {
            caps[client.index()] = caps[client.index()].min((cost, false));
        }
        caps
    }

    /// The bit set of the links to these sites that cost less than their client's cap.
    fn marks(&self, sites: &[Site], caps: &[(i64, bool)]) -> Vec<u64> {
        let mut marks = vec![0; self.first_words[caps.len()]];
        for &site in sites {
            for ((client, cost), mark) in self.links(site).zip(&self.columns[site.index()].marks) {
                marks[mark / BITS] |= u64::from(cost < caps[client.index()].0) << (mark % BITS);
            }
        }
        marks
    }
}
