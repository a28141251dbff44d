//! The map as the page's scripts are given it: projected already, so that they only shift and scale.

use formats::report::map::{Atlas, COLOURS, KILOMETRES_PER_DEGREE, Point, REACH, SIDE};
use serde::Serialize;

use crate::tiles::Tiles;

/// The scripts read latitudes from so many samples on each side of the middle, which is true to a pixel.
const SAMPLES: i32 = 150;

/// All that the map shows whatever the plan.
#[derive(Serialize)]
pub(super) struct Ground<'a> {
    /// The width and the height of the box around the places, whose middle is the origin.
    size: [f64; 2],
    side: f64,
    sites: Vec<Option<Point>>,
    clients: Vec<Option<Point>>,
    land: &'a str,
    background: &'a str,
    colours: [&'static str; COLOURS.len()],
    /// For each axis, pairs of a point of the drawing and its coordinate. The graticule is read off them.
    axes: [Vec<[f64; 2]>; 2],
    globe: Option<Globe>,
    tiles: Option<&'a Tiles>,
}

#[derive(Serialize)]
struct Globe {
    /// The north-western corner of the square that tiles cover.
    corner: Point,
    side: f64,
    kilometres_per_degree: f64,
}

impl<'a> Ground<'a> {
    pub(super) fn new(atlas: &'a Atlas, tiles: Option<&'a Tiles>) -> Self {
        let projection = &atlas.projection;
        let short = |points: &[Option<Point>]| {
            points.iter().map(|point| point.map(|point| point.map(|value| (value * 100.0).round() / 100.0))).collect()
        };
        let sampled = |axis: usize, samples: i32| {
            let points = (-samples..=samples).map(|sample| REACH * f64::from(sample) / f64::from(samples));
            points.map(|point| [point, projection.position([point; 2])[axis]]).collect()
        };
        let globe = |(corner, side)| Globe { corner, side, kilometres_per_degree: KILOMETRES_PER_DEGREE };
        Self {
            size: projection.size,
            side: SIDE,
            sites: short(&atlas.sites),
            clients: short(&atlas.clients),
            land: &atlas.land,
            background: &atlas.background,
            colours: COLOURS,
            axes: [sampled(0, 1), sampled(1, if projection.is_globe() { SAMPLES } else { 1 })],
            globe: projection.world().map(globe),
            tiles: tiles.filter(|_| projection.is_globe()),
        }
    }
}
