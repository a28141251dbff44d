//! All that lies on a map whatever the plan: the places, the land and the user's background.

use model::{Instance, Site};

use super::background::Background;
use super::outlines;
use super::projection::{Point, Projection};
use crate::report::layout::{positions, positions_on_globe};

/// Okabe and Ito's colours, which the colour-blind can tell apart, less yellow and black, and two more.
pub const COLOURS: [&str; 8] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#8566c9", "#9c7c3c"];
/// How far back among the open sites a colour looks for its neighbours. Farther is clearer, and quadratic in time.
const COLOUR_MEMORY: usize = 3_000;

/// The places of an instance on a drawing, and what lies under them.
#[derive(Clone, Debug)]
pub struct Atlas {
    /// How positions became points.
    pub projection: Projection,
    /// The point of each site that has a position.
    pub sites: Vec<Option<Point>>,
    /// The point of each client that has a position.
    pub clients: Vec<Option<Point>>,
    /// The countries, as path data.
    pub land: String,
    /// The background, as path data.
    pub background: String,
}

impl Atlas {
    /// `None` if no place has a position. Outlines further than `reach` from the middle are left out.
    pub fn new(instance: &Instance, background: Option<&Background>, reach: f64) -> Option<Self> {
        let on_globe =
            positions_on_globe(instance).filter(|map| map.sites.iter().chain(&map.clients).any(Option::is_some));
        let map = on_globe.or_else(|| positions(instance))?;
        let projection = Projection::new(&map);
        let placed =
            |positions: &[Option<[f64; 2]>]| positions.iter().map(|at| Some(projection.place((*at)?))).collect();
        let lines = background.map(|background| background.lines_for(&map)).unwrap_or_default();
        Some(Self {
            sites: placed(&map.sites),
            clients: placed(&map.clients),
            land: outlines::land(&projection, reach),
            background: outlines::lines(&projection, &lines, reach),
            projection,
        })
    }

    /// For each of these sites, the place in [`COLOURS`] of the colour whose nearest use is farthest away.
    pub fn colours(&self, open: &[Site]) -> Vec<usize> {
        let points: Vec<Point> = open.iter().map(|site| self.sites[site.index()].unwrap_or([f64::NAN; 2])).collect();
        let mut colours: Vec<usize> = Vec::new();
        for &[x, y] in &points {
            let mut nearest = COLOURS.map(|_| f64::INFINITY);
            for (other, &colour) in points.iter().zip(&colours).rev().take(COLOUR_MEMORY) {
                nearest[colour] = nearest[colour].min((other[0] - x).powi(2) + (other[1] - y).powi(2));
            }
            colours.push((0..COLOURS.len()).rev().max_by(|&a, &b| nearest[a].total_cmp(&nearest[b])).unwrap_or(0));
        }
        colours
    }
}
