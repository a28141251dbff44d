//! Names on an SVG map, none over another.

use super::frame::Frame;
use super::projection::Point;
use crate::report::layout::{Anchor, Svg, plain, shortened, width};

/// A longer name is cut short, so that it leaves room for its neighbours.
const LONGEST_NAME: usize = 28;

/// Writes names where there is still room.
pub(super) struct Namer {
    edges: [f64; 4],
    /// The left, the top, the right and the bottom of all that must stay clear.
    taken: Vec<[f64; 4]>,
}

impl Namer {
    /// No name will cover what is `taken`, or the marks at these points.
    pub(super) fn new(frame: &Frame, mut taken: Vec<[f64; 4]>, marks: impl Iterator<Item = Point>) -> Self {
        taken.extend(marks.map(|[x, y]| [x - 6.0, y - 6.0, x + 6.0, y + 6.0]));
        Self { edges: frame.edges(), taken }
    }

    /// Writes a name and a remark on the first side of its point where they cover nothing, if there is one.
    pub(super) fn write(&mut self, svg: &mut Svg, name: &str, remark: &str, [x, y]: Point, is_site: bool) {
        let name = plain(&shortened(name, LONGEST_NAME)) + remark;
        let (size, weight, gap) = if is_site { (13.0, "bold", 13.0) } else { (11.0, "normal", 9.0) };
        let long = 0.6 * size * width(&name) as f64;
        let sides = [
            ([gap, -size / 2.0], Anchor::Start, 0.0),
            ([-gap - long, -size / 2.0], Anchor::End, 1.0),
            ([-long / 2.0, -gap - size], Anchor::Middle, 0.5),
            ([-long / 2.0, gap], Anchor::Middle, 0.5),
        ];
        for ([dx, dy], anchor, along) in sides {
            let [left, top, right, bottom] = [x + dx, y + dy, x + dx + long, y + dy + size];
            let is_clear =
                |other: &[f64; 4]| right < other[0] || other[2] < left || bottom < other[1] || other[3] < top;
            if left > self.edges[0] && right < self.edges[2] && self.taken.iter().all(is_clear) {
                for halo in [r#" stroke="white" stroke-width="3" stroke-linejoin="round""#, ""] {
                    let style = format!(r#"font-size="{size}" font-weight="{weight}"{halo}"#);
                    svg.text([left + along * long, bottom - 0.15 * size], anchor, &name, &style);
                }
                return self.taken.push([left, top, right, bottom]);
            }
        }
    }
}
