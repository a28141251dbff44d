//! A geometry, reduced to the one point from which its distances are measured.

use std::fmt;

use model::{Client, Locations, Metric, Site};

/// `[x, y]`, or `[longitude, latitude]` in degrees.
pub(crate) type Point = [f64; 2];

/// The great-circle distance between two points in degrees.
pub(crate) fn kilometres_between(one: Point, other: Point) -> f64 {
    Locations::new(Metric::GreatCircle, vec![one], vec![other]).distance(Site::new(0), Client::new(0))
}

/// Where a feature is. It prints as the text of a cell, which [`read_shape`](super::read_shape) reads back.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    Point(Point),
    /// One or more polygons, with their centroid.
    Area(Point),
    /// No geometry, or an empty one.
    Missing,
    /// A geometry that has no one place, by its name in well-known text.
    Other(&'static str),
}

impl Shape {
    pub(crate) const LINE: Self = Self::Other("LINESTRING");
    pub(crate) const COLLECTION: Self = Self::Other("GEOMETRYCOLLECTION");

    /// The shape of a multipoint, which is a place only if it holds one point.
    pub(crate) fn of_points(points: impl IntoIterator<Item = Point>) -> Self {
        let mut points = points.into_iter();
        match (points.next(), points.next()) {
            (Some(point), None) if point.iter().all(|value| value.is_finite()) => Self::Point(point),
            (_, None) => Self::Missing,
            (_, Some(_)) => Self::Other("MULTIPOINT"),
        }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Point([x, y]) => write!(f, "POINT ({x:?} {y:?})"),
            Self::Area([x, y]) => write!(f, "CENTROID ({x:?} {y:?})"),
            Self::Missing => f.write_str("POINT EMPTY"),
            Self::Other(kind) => write!(f, "{kind} (...)"),
        }
    }
}

/// Whether a ring of a polygon adds to its area or is cut out of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ring {
    Outline,
    Hole,
}

impl Ring {
    /// The role of a polygon's ring by its position, in the formats that list the outline first.
    pub(crate) fn at(position: usize) -> Self {
        if position == 0 { Self::Outline } else { Self::Hole }
    }
}

/// Finds the centre of mass of polygons by the shoelace formula, in the plane of their coordinates.
#[derive(Default)]
pub(crate) struct Centroid {
    rings: Vec<(Ring, Vec<Point>)>,
}

impl Centroid {
    /// Adds a ring, which may run either way round.
    pub(crate) fn add(&mut self, ring: Ring, points: impl IntoIterator<Item = Point>) {
        self.rings.push((ring, points.into_iter().collect()));
    }

    fn points(&self) -> impl Iterator<Item = Point> {
        self.rings.iter().flat_map(|(_, points)| points.iter().copied())
    }

    /// Whether these are degrees on both sides of the 180th meridian, at which files cut an area in two.
    fn spans_date_line(&self) -> bool {
        self.points().all(|[x, y]| (90.0..=180.0).contains(&x.abs()) && y.abs() <= 90.0)
            && self.points().any(|[x, _]| x > 170.0)
            && self.points().any(|[x, _]| x < -170.0)
    }

    /// The area that all rings make together.
    pub(crate) fn finish(mut self) -> Shape {
        let spans_date_line = self.spans_date_line();
        if spans_date_line {
            for [x, _] in self.rings.iter_mut().flat_map(|(_, points)| points) {
                *x = x.rem_euclid(360.0);
            }
        }
        // Products of offsets from one corner keep the digits that products of large coordinates would lose.
        let Some(corner) = self.points().next() else { return Shape::Missing };
        let offset = |point: Point| [point[0] - corner[0], point[1] - corner[1]];
        let (mut area, mut moment) = (0.0, [0.0; 2]);
        for (ring, points) in &self.rings {
            let (mut ring_area, mut ring_moment) = (0.0, [0.0; 2]);
            for (&from, &to) in points.iter().zip(points.iter().cycle().skip(1)) {
                let (from, to) = (offset(from), offset(to));
                let cross = from[0] * to[1] - to[0] * from[1];
                ring_area += cross;
                ring_moment = [0, 1].map(|axis| ring_moment[axis] + (from[axis] + to[axis]) * cross);
            }
            let sign = if (ring_area > 0.0) == (*ring == Ring::Outline) { 1.0 } else { -1.0 };
            area += sign * ring_area;
            moment = [0, 1].map(|axis| moment[axis] + sign * ring_moment[axis]);
        }
        let [x, y] = if area == 0.0 { corner } else { [0, 1].map(|axis| corner[axis] + moment[axis] / (3.0 * area)) };
        let x = if spans_date_line && x > 180.0 { x - 360.0 } else { x };
        if x.is_finite() && y.is_finite() { Shape::Area([x, y]) } else { Shape::Missing }
    }
}
