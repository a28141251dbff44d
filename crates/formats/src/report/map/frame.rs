//! The window of an SVG map: where it lies on the page, and the ground that is drawn in it.

use super::atlas::Atlas;
use super::projection::{Point, SIDE};
use crate::report::layout::{Anchor, Svg, grouped, round_step, tidy};

/// Pixels for each unit of the drawing, so that the places span 880 pixels.
const ZOOM: f64 = 880.0 / SIDE;
/// Room around the places, for marks and names.
const PADDING: f64 = 44.0;
/// Room around the window.
pub(super) const MARGIN: f64 = 20.0;
/// The heading and the legend need this width.
const LEAST_WIDTH: f64 = 720.0;
/// The least distance in pixels between two lines of the graticule.
const GRATICULE: f64 = 110.0;

/// A scale that varies by more than this share between the top and the bottom says where it holds.
const SCALE_SPREAD: f64 = 0.25;

/// The part of the page that shows the map.
pub(super) struct Frame {
    pub(super) corner: Point,
    pub(super) size: [f64; 2],
}

impl Frame {
    /// Around all places, at the top of the page.
    pub(super) fn new(atlas: &Atlas) -> Self {
        let [width, height] = atlas.projection.size.map(|side| (side * ZOOM + 2.0 * PADDING).round());
        Self { corner: [MARGIN, 0.0], size: [width.max(LEAST_WIDTH), height.max(4.0 * PADDING)] }
    }

    /// Where a point of the drawing lies on the page.
    pub(super) fn pixel(&self, point: Point) -> Point {
        [0, 1].map(|axis| self.corner[axis] + self.size[axis] / 2.0 + point[axis] * ZOOM)
    }

    /// The left, the top, the right and the bottom.
    pub(super) fn edges(&self) -> [f64; 4] {
        let ([left, top], [width, height]) = (self.corner, self.size);
        [left, top, left + width, top + height]
    }

    /// Draws the land, the background, the graticule and the scale.
    /// Returns the boxes of what it has written, which names must keep clear of.
    pub(super) fn draw_ground(&self, svg: &mut Svg, atlas: &Atlas) -> Vec<[f64; 4]> {
        let ([left, top, right, bottom], [width, height]) = (self.edges(), self.size);
        let outline = format!("M{left} {top}h{width}v{height}h-{width}z");
        svg.path(&outline, if atlas.land.is_empty() { r##"fill="#fafaf7""## } else { r##"fill="#e3edf4""## });
        let line =
            |colour: &str| format!(r#"stroke="{colour}" stroke-width="{:.0}" stroke-linejoin="round""#, 0.8 / ZOOM);
        svg.window(self.corner, self.size, ZOOM, |svg| {
            svg.path(&atlas.land, &format!(r##"fill="#fafaf7" {}"##, line("#b4bec7")));
            svg.path(&atlas.background, &format!(r#"fill="none" {}"#, line("#8a8375")));
        });
        let mut written = self.draw_graticule(svg, atlas);
        svg.path(&outline, r##"fill="none" stroke="#b4bec7""##);

        let resolution = atlas.projection.resolution() / ZOOM;
        let distance = round_step(50.0 * resolution);
        let (length, mut name) = (distance / resolution, grouped(distance));
        if atlas.projection.is_globe() {
            let [north, middle, south] =
                [-0.5, 0.0, 0.5].map(|way| atlas.projection.position([0.0, way * height / ZOOM])[1]);
            let varies = (north.to_radians().cos() / south.to_radians().cos()).ln().abs() > SCALE_SPREAD;
            name += &if varies { format!(" km at {}", degrees(middle.round(), 1)) } else { " km".to_owned() };
        }
        let (x, y) = (right - 14.0, bottom - 26.0);
        svg.path(&format!("M{x:.1} {y:.1}v5h-{length:.1}v-5"), r##"fill="none" stroke="#222""##);
        svg.text([x, y - 4.0], Anchor::End, &name, r#"font-size="11""#);
        written.push([x - length.max(6.0 * name.len() as f64), y - 15.0, x, y + 5.0]);
        written
    }

    fn draw_graticule(&self, svg: &mut Svg, atlas: &Atlas) -> Vec<[f64; 4]> {
        let ([left, top, right, bottom], projection) = (self.edges(), &atlas.projection);
        let [low, high] =
            [-0.5, 0.5].map(|way| projection.position([way * self.size[0], -way * self.size[1]].map(|it| it / ZOOM)));
        let (mut lines, mut written) = (String::new(), Vec::new());
        for axis in [0, 1] {
            let step = round_step((high[axis] - low[axis]) * GRATICULE / self.size[axis]);
            let values = (0..20).map(|place| tidy(((low[axis] / step).ceil() + f64::from(place)) * step));
            for value in values
                .filter(|&value| value < high[axis] && (axis == 0 || !projection.is_globe() || value.abs() < 85.0))
            {
                let [x, y] = self.pixel(projection.project([value, value]));
                let (line, at) = match axis {
                    0 => (format!("M{x:.1} {top}V{bottom}"), [x + 3.0, bottom - 4.0]),
                    _ => (format!("M{left} {y:.1}H{right}"), [left + 3.0, y - 3.0]),
                };
                lines += &line;
                if at[0] < right - 40.0 && at[1] > top + 10.0 && (axis == 0 || y < bottom - 16.0) {
                    let name = if projection.is_globe() { degrees(value, axis) } else { grouped(value + 0.0) };
                    svg.text(at, Anchor::Start, &name, r##"font-size="10" fill="#66727e""##);
                    written.push([at[0], at[1] - 9.0, at[0] + 6.0 * name.len() as f64, at[1] + 1.0]);
                }
            }
        }
        svg.path(&lines, r##"fill="none" stroke="#66727e" stroke-opacity="0.18""##);
        written
    }
}

/// A longitude or a latitude, as in "8°W".
fn degrees(value: f64, axis: usize) -> String {
    let value = tidy(value - 360.0 * (value / 360.0).round());
    let side = if value == 0.0 { "" } else { [["E", "W"], ["N", "S"]][axis][usize::from(value < 0.0)] };
    format!("{}°{side}", value.abs())
}
