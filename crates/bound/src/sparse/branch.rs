//! The choice of a branch on the sparse path.
//!
//! Closing one site of a map gains little, since its neighbour takes over. So the branch is on all sites near a
//! client: one of them opens, or none does. The best such *ball* is partly open, and has a wide empty ring around
//! it, across which either side must move the relaxation's sites.

use super::node::{ClientRow, SparseNode};
use super::pseudo_costs::PseudoCosts;

/// A site that is open less than this counts as closed, and a ball that lacks less as open. Steps leave such noise.
const NOISE: f32 = 0.03;
/// The width of the ring counts with this power, against the pseudo-costs of the ball's centre.
const RING_POWER: f32 = 1.5;
/// Beyond its last link, a client is taken to find a site at this multiple of its dual at the latest.
const FARTHEST: f32 = 1.5;

/// The sites of a row's cheapest links.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ball {
    /// The position of the row among the node's.
    pub(super) row: usize,
    /// The number of links.
    pub(super) links: usize,
    /// The openness of the sites, added up.
    pub(super) openness: f32,
    /// The place of the most open site.
    pub(super) centre: usize,
}

/// The best ball to branch on, if any is partly open. `maximum` is the grid's.
pub(super) fn best_ball(node: &SparseNode, pseudo_costs: &PseudoCosts, maximum: i64) -> Option<Ball> {
    let mut best_score = 0.0;
    let mut best = None;
    for (index, row) in node.rows.iter().enumerate() {
        let mut ball = Ball { row: index, links: 0, openness: 0.0, centre: 0 };
        let mut radius = 0;
        for (place, y, cost) in partly_open_links(node, row, maximum) {
            if ball.openness > 0.0 && cost > radius {
                let ring = (cost - radius) as f32;
                let score = ring.powf(RING_POWER) * pseudo_costs.score(node.sites.free[ball.centre], ball.openness);
                if score > best_score {
                    // The closed sites in the ring are shared out between the two sides.
                    let middle = radius + (cost - radius) / 2;
                    let links = node.costs[row.links()].partition_point(|&link| link <= middle);
                    best_score = score;
                    best = Some(Ball { links, ..ball });
                }
            }
            if ball.openness + y > 1.0 - NOISE {
                break;
            }
            if ball.openness == 0.0 || y > node.openness[ball.centre] {
                ball.centre = place;
            }
            ball.openness += y;
            radius = cost;
        }
    }
    best
}

/// The place, the openness and the cost of each of a row's links to a site that is partly open. Last comes a wholly
/// open site that stands for whatever serves the client beyond its row.
fn partly_open_links<'a>(
    node: &'a SparseNode,
    row: &ClientRow,
    maximum: i64,
) -> impl Iterator<Item = (usize, f32, i64)> + 'a {
    let link = |(&place, &cost): (&u32, &i64)| (place as usize, node.openness[place as usize], cost);
    let links = node.places[row.links()].iter().zip(&node.costs[row.links()]).map(link);
    let farthest = (FARTHEST * node.duals[row.client.index()] as f32) as i64;
    let beyond = (row.cap < maximum).then_some((0, 1.0, row.cap.min(farthest)));
    links.filter(|&(_, y, _)| y >= NOISE).chain(beyond)
}

/// The place of the best single site to branch on.
pub(super) fn best_site(node: &SparseNode, pseudo_costs: &PseudoCosts) -> usize {
    let score = |place: usize| pseudo_costs.score(node.sites.free[place], node.openness[place]);
    (0..node.openness.len()).max_by(|&a, &b| score(a).total_cmp(&score(b))).unwrap_or(0)
}
