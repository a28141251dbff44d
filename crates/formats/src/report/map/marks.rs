//! The marks of an SVG map. Their shapes tell them apart on grey paper too.

use super::projection::Point;
use crate::report::layout::Svg;

/// The style of the link of a share of a client.
pub(super) const DASHED: &str = r#"stroke-width="1.5" stroke-dasharray="5 3""#;

/// What a mark stands for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mark {
    /// An open site, which in a comparison is open today too.
    Open,
    /// A site that is open in the plan, and not today.
    New,
    /// A site that is open today, and not in the plan.
    Closes,
    /// The ring around a site that is full.
    Full,
    /// A site that is not chosen.
    Unused,
    Client,
    /// A client beyond the limit on trips.
    Beyond,
    Unserved,
    /// The link of a share of a client, for the legend.
    Share,
}

impl Mark {
    /// Draws it at each of these points. Only open sites and served clients take the colour.
    pub(super) fn draw(self, svg: &mut Svg, points: impl IntoIterator<Item = Point>, size: f64, colour: &str) {
        let shapes: String = points.into_iter().map(|point| self.shape(point, size)).collect();
        let dot =
            |colour: &str, size: f64| format!(r#"stroke="{colour}" stroke-width="{size:.1}" stroke-linecap="round""#);
        let style = match self {
            Self::Open | Self::New => format!(r#"fill="{colour}" stroke="black" stroke-width="{:.1}""#, size / 8.0),
            Self::Closes => r##"fill="white" stroke="#b3261e" stroke-width="1.5""##.to_owned(),
            Self::Unused => r##"fill="none" stroke="#8b96a1" stroke-width="0.7""##.to_owned(),
            Self::Full => r#"fill="none" stroke="black" stroke-width="1.2""#.to_owned(),
            Self::Share => format!(r#"fill="none" stroke="{colour}" {DASHED}"#),
            Self::Client => dot(colour, size),
            Self::Beyond => dot("#b3261e", size + 1.0),
            Self::Unserved => format!(r#"stroke="black" stroke-width="{:.1}""#, size / 4.0),
        };
        svg.path(&shapes, &style);
        if self == Self::Beyond {
            svg.path(&shapes, &dot("white", 0.6 * size));
        }
    }

    fn shape(self, [x, y]: Point, size: f64) -> String {
        let (left, top, far, radius) = (x - size / 2.0, y - size / 2.0, 0.75 * size, 0.9 * size);
        let square = || format!("M{left:.1} {top:.1}h{size:.1}v{size:.1}h-{size:.1}z");
        let cross = || format!("M{left:.1} {top:.1}l{size:.1} {size:.1}m-{size:.1} 0l{size:.1} -{size:.1}");
        match self {
            Self::Open | Self::Unused => square(),
            Self::New => format!("M{x:.1} {:.1}l{far:.1} {far:.1}l-{far:.1} {far:.1}l-{far:.1} -{far:.1}z", y - far),
            Self::Closes => square() + &cross(),
            Self::Client | Self::Beyond => format!("M{x:.1} {y:.1}h.1"),
            Self::Unserved => cross(),
            Self::Full => format!("M{x:.1} {:.1}a{radius:.1} {radius:.1} 0 1 0 .01 0z", y - radius),
            Self::Share => format!("M{:.1} {y:.1}h13", x - 6.5),
        }
    }
}
