//! Coasts, borders and backgrounds as path data, which SVG and a browser's canvas both read.
//!
//! Corners are snapped to a grid that is coarser away from the places. That keeps a page small, and two countries
//! keep their common border, since its corners snap alike in both.

use std::fmt::Write;

use bland::basemaps::{Basemap, Resolution, features};

use super::projection::{Point, Projection, SIDE, extent};

/// How far from its middle a map can be seen, when it is zoomed out and dragged aside.
pub const REACH: f64 = 3.0 * SIDE;
/// The outlines of countries are off by a kilometre or two, which would mislead on a map of fewer kilometres than this.
const LEAST_KILOMETRES_FOR_LAND: f64 = 80.0;
/// The grids for land and for a background among the places. The latter is finer, since it holds at any zoom.
const GRIDS: [f64; 2] = [5.0, 1.0];

/// The countries around the places, from Natural Earth at 1:50 million. It is empty on a plane, and for a small area.
pub(super) fn land(projection: &Projection, reach: f64) -> String {
    let mut path = String::new();
    if projection.is_globe() && projection.resolution() * SIDE >= LEAST_KILOMETRES_FOR_LAND {
        for country in features(Basemap::EarthBorders, Resolution::High) {
            let ring: Vec<[f64; 2]> = country.points.iter().map(|&position| position.into()).collect();
            trace(&mut path, projection, &ring, GRIDS[0], reach);
        }
    }
    path
}

/// Those of these lines that come within reach.
pub(super) fn lines(projection: &Projection, lines: &[Vec<[f64; 2]>], reach: f64) -> String {
    let mut path = String::new();
    for line in lines {
        trace(&mut path, projection, line, GRIDS[1], reach);
    }
    path
}

/// Adds a line wherever it comes within reach: on the globe, that may be a turn to the east or to the west.
fn trace(path: &mut String, projection: &Projection, line: &[[f64; 2]], grid: f64, reach: f64) {
    let [[west, east], [south, north]] = [0, 1].map(|axis| extent(line.iter().map(|position| position[axis])));
    let is_degrees = west >= -360.0 && east <= 360.0 && south >= -90.001 && north <= 90.001;
    let turns: &[f64] = match projection.is_globe() {
        true if is_degrees => &[-360.0, 0.0, 360.0, 720.0],
        true => &[],
        false => &[0.0],
    };
    for turn in turns {
        let ([left, top], [right, bottom]) =
            (projection.project([west + turn, north]), projection.project([east + turn, south]));
        if left > reach || top > reach || right < -reach || bottom < -reach {
            continue;
        }
        let snap = |&[x, y]: &[f64; 2]| snapped(projection.project([x + turn, y]), grid, reach);
        let mut corners: Vec<Point> = line.iter().map(snap).collect();
        corners.dedup();
        if let [[x, y], _, ..] = corners[..] {
            let _ = write!(path, "M{x} {y}l");
            for pair in corners.windows(2) {
                let _ = write!(path, "{:+}{:+}", pair[1][0] - pair[0][0], pair[1][1] - pair[0][1]);
            }
        }
    }
}

fn snapped(point: Point, grid: f64, reach: f64) -> Point {
    let grid = match point[0].abs().max(point[1].abs()) {
        away if away < 0.6 * SIDE => grid,
        away if away < 1.1 * SIDE => 3.0 * grid,
        away if away < 1.1 * reach => 10.0 * grid,
        _ => 400.0 * grid,
    };
    point.map(|value| (value / grid).round() * grid)
}
