//! Choosing a branch.
//!
//! Closing one site of a map gains little, since its neighbour takes over. So the branch is on all sites near a
//! client: one of them opens, or none does. The best such *ball* is partly open, and has a wide empty ring around
//! it, across which either side must move the relaxation's sites.

use super::history::History;
use super::node::{Node, Row};

/// A site that is open less than this counts as closed, and a ball that lacks less as open. Steps leave such noise.
const FAINT: f32 = 0.03;
/// The ring counts with this power, against the history of the ball's site.
const RING_POWER: f32 = 1.5;
/// Beyond its last link, a client is taken to find a site at this multiple of its dual at the latest.
const FARTHEST: f32 = 1.5;

/// A row's first links.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ball {
    pub(super) row: usize,
    pub(super) links: usize,
    /// The openness of its sites, added up, and the place of the most open one.
    pub(super) openness: f32,
    pub(super) centre: usize,
}

/// The best ball, if any is partly open. `ceiling` is the grid's.
pub(super) fn best_ball(node: &Node, history: &History, ceiling: i64) -> Option<Ball> {
    let mut best = (0.0, None);
    for (index, row) in node.rows.iter().enumerate() {
        let mut ball = Ball { row: index, links: 0, openness: 0.0, centre: 0 };
        let mut edge = 0;
        for (place, y, cost) in lit_links(node, row, ceiling) {
            if ball.openness > 0.0 && cost > edge {
                let ring = (cost - edge) as f32;
                let score = ring.powf(RING_POWER) * history.score(node.sites.free[ball.centre], ball.openness);
                if score > best.0 {
                    let links =
                        node.costs[row.start..row.end].partition_point(|&link| link <= edge + (cost - edge) / 2);
                    best = (score, Some(Ball { links, ..ball }));
                }
            }
            if ball.openness + y > 1.0 - FAINT {
                break;
            }
            ball.centre = if ball.openness == 0.0 || y > node.openness[ball.centre] { place } else { ball.centre };
            (ball.openness, edge) = (ball.openness + y, cost);
        }
    }
    best.1
}

/// A row's links to sites that are partly open, with their places and openness, and then what lies beyond them.
fn lit_links<'a>(node: &'a Node, row: &Row, ceiling: i64) -> impl Iterator<Item = (usize, f32, i64)> + 'a {
    let link = |(&place, &cost): (&u32, &i64)| (place as usize, node.openness[place as usize], cost);
    let links = node.places[row.start..row.end].iter().zip(&node.costs[row.start..row.end]).map(link);
    let farthest = (FARTHEST * node.duals[row.client.index()] as f32) as i64;
    let beyond = (row.cap < ceiling).then_some((0, 1.0, row.cap.min(farthest)));
    links.filter(|link| link.1 >= FAINT).chain(beyond)
}

/// The place of the site that promises most on its own.
pub(super) fn best_site(node: &Node, history: &History) -> usize {
    let score = |place: usize| history.score(node.sites.free[place], node.openness[place]);
    (0..node.openness.len()).max_by(|&a, &b| score(a).total_cmp(&score(b))).unwrap_or(0)
}
