//! A geometry in a cell: well-known text, PostGIS's extension of it, or well-known binary in hexadecimal.

use wkt::Wkt;
use wkt::types::{Point as WktPoint, Polygon};

use super::shape::{Centroid, Point, Ring, Shape};
use super::wkb::read_wkb;

/// The kinds of geometry. `CENTROID` is how the readers of layers write an area.
const KINDS: [&str; 8] = [
    "POINT",
    "MULTIPOINT",
    "POLYGON",
    "MULTIPOLYGON",
    "LINESTRING",
    "MULTILINESTRING",
    "GEOMETRYCOLLECTION",
    "CENTROID",
];
/// The hexadecimal digits of a point, which is the shortest geometry.
const SHORTEST_BINARY: usize = 42;

/// The parts of a text such as `SRID=4326;POINT Z (1 2 3)`.
struct WktParts<'a> {
    srid: Option<u32>,
    kind: &'static str,
    /// From the first bracket on, or nothing for an empty geometry.
    body: &'a str,
}

fn split(text: &str) -> Option<WktParts<'_>> {
    let (srid, text) = match text.get(..5) {
        Some(start) if start.eq_ignore_ascii_case("SRID=") => {
            let (number, rest) = text[5..].split_once(';')?;
            (number.trim().parse().ok(), rest.trim_start())
        }
        _ => (None, text),
    };
    let (head, body) = match text.find('(') {
        Some(bracket) => text.split_at(bracket),
        None => (text.strip_suffix(" EMPTY")?, ""),
    };
    let name = head.trim_end_matches([' ', 'Z', 'M', 'z', 'm']);
    let kind = KINDS.into_iter().find(|kind| kind.eq_ignore_ascii_case(name))?;
    Some(WktParts { srid, kind, body })
}

fn from_hexadecimal(text: &str) -> Option<(Shape, Option<u32>)> {
    let digits = text.strip_prefix("\\x").unwrap_or(text);
    let names_a_type = ["0101", "0102", "0103", "0104", "0105", "0106"].iter().any(|start| digits.starts_with(start));
    if digits.len() < SHORTEST_BINARY || !names_a_type {
        return None;
    }
    let byte = |pair: &[u8]| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok();
    read_wkb(&digits.as_bytes().chunks(2).map(byte).collect::<Option<Vec<u8>>>()?)
}

/// Whether a text begins as a geometry does.
pub(crate) fn is_shape(text: &str) -> bool {
    // A name such as "Point (north)" has no coordinates.
    let has_coordinates = |body: &str| body.is_empty() || body.contains(|c: char| c.is_ascii_digit() || c == '.');
    split(text).is_some_and(|parts| has_coordinates(parts.body)) || from_hexadecimal(text).is_some()
}

/// The geometry in a text, with the number of its coordinate system if it states one. `None` if it is none.
pub(crate) fn read_shape(text: &str) -> Option<(Shape, Option<u32>)> {
    let Some(WktParts { srid, kind, body }) = split(text) else { return from_hexadecimal(text) };
    let shape = match kind {
        _ if body.is_empty() => Shape::Missing,
        "POINT" => Shape::of_points([single_point(body)?]),
        "CENTROID" => Shape::Area(single_point(body)?),
        "LINESTRING" | "MULTILINESTRING" => Shape::LINE,
        // Collections nest without end, so they never reach the parser.
        "GEOMETRYCOLLECTION" => Shape::COLLECTION,
        _ => several_points(kind, body)?,
    };
    Some((shape, srid))
}

/// The point in `(1 2)`, which may have a height and a measure too.
fn single_point(body: &str) -> Option<Point> {
    let numbers = body.strip_prefix('(')?.strip_suffix(')')?.split_whitespace();
    let numbers: Vec<f64> = numbers.map(|number| number.parse().ok()).collect::<Option<_>>()?;
    numbers.first_chunk().copied().filter(|_| numbers.len() <= 4)
}

/// The shape of a multipoint, a polygon or a multipolygon.
fn several_points(kind: &str, body: &str) -> Option<Shape> {
    // PostGIS leaves out the letter that announces heights, so the first point must show them.
    let first_point = body.trim_start_matches(['(', ' ']).split([',', ')']).next()?;
    let letters = ["", "Z", "ZM"].get(first_point.split_whitespace().count().checked_sub(2)?)?;
    let position = |point: &WktPoint<f64>| point.coord().map(|at| [at.x, at.y]);
    match format!("{kind} {letters} {body}").parse().ok()? {
        Wkt::MultiPoint(points) => Some(Shape::of_points(points.points().iter().filter_map(position))),
        Wkt::Polygon(polygon) => Some(area(&[polygon])),
        Wkt::MultiPolygon(polygons) => Some(area(polygons.polygons())),
        _ => None,
    }
}

fn area(polygons: &[Polygon<f64>]) -> Shape {
    let mut centroid = Centroid::default();
    for (position, ring) in polygons.iter().flat_map(|polygon| polygon.rings().iter().enumerate()) {
        centroid.add(Ring::at(position), ring.coords().iter().map(|at| [at.x, at.y]));
    }
    centroid.finish()
}
