//! Points from a GIS: GeoJSON as a table with a row for each feature, and well-known text in a cell.

use std::collections::BTreeSet;

use geojson::{Feature, FeatureCollection, GeoJson, GeometryValue};
use serde_json::Value;
use wkt::Wkt;

use super::fields::Field;
use super::grid::{Cell, Grid, Saved};
use crate::text::{ReadError, limits, quote};

const SHAPES: [&str; 6] = ["POINT", "MULTIPOINT", "POLYGON", "MULTIPOLYGON", "LINESTRING", "MULTILINESTRING"];

/// The properties become columns, and the points `lon` and `lat`, or `x` and `y` if they are `planar` or projected.
pub(crate) fn read(text: &str, name: &str, planar: bool) -> Result<Grid, ReadError> {
    let invalid = |cause: geojson::Error| ReadError::new(format!("the GeoJSON is not valid: {cause}"));
    let (features, members) = match text.parse().map_err(invalid)? {
        GeoJson::FeatureCollection(FeatureCollection { features, foreign_members, .. }) => (features, foreign_members),
        GeoJson::Feature(feature) => (vec![feature], None),
        GeoJson::Geometry(_) => return Err(ReadError::new("expected GeoJSON features, found a bare geometry")),
    };
    limits::check(features.len(), limits::PLACES, "features").map_err(ReadError::new)?;
    let points: Option<Vec<_>> = features.iter().map(point).collect();
    let is_projected = members.is_some_and(|members| members.contains_key("crs"))
        && points.iter().flatten().any(|[x, y]| x.abs() > 360.0 || y.abs() > 90.0);
    let place: &[&str] = match points {
        None => &["geometry"],
        Some(_) if planar || is_projected => &["x", "y"],
        Some(_) => &["lon", "lat"],
    };
    let is_axis =
        |name: &str| matches!(Field::named(name), Some(Field::X | Field::Y | Field::Latitude | Field::Longitude));
    let names = features.iter().flat_map(|feature| feature.properties.iter().flatten()).map(|entry| &entry.0[..]);
    let mut names: BTreeSet<&str> = names.collect();
    names.retain(|name| points.is_none() || !is_axis(name));
    limits::check_matrix(features.len(), names.len()).map_err(ReadError::new)?;
    let is_label = |name: &&str| matches!(Field::named(name), Some(Field::Id | Field::Name | Field::Place));
    let id = if names.iter().any(is_label) { "feature_id" } else { "id" };
    let id = features.iter().any(|feature| feature.id.is_some()).then_some(id);

    let mut grid = Grid::new(name.to_owned(), Saved::Features);
    for (column, name) in id.iter().chain(&names).chain(place).enumerate() {
        grid.push(0, column, name, false)?;
    }
    let most = limits::unpacked_bytes(text.len());
    for (position, feature) in features.iter().enumerate() {
        let id = id.map(|_| serde_json::json!(feature.id));
        let properties = names.iter().map(|name| feature.property(name).cloned().unwrap_or_default());
        let place = match &points {
            Some(points) => points[position].map(Value::from).to_vec(),
            None => vec![shape(feature).into()],
        };
        for (column, value) in id.into_iter().chain(properties).chain(place).enumerate() {
            match value {
                Value::Null => {}
                Value::String(text) => grid.push(position + 1, column, &text, false)?,
                other => grid.push(position + 1, column, &other.to_string(), other.is_number())?,
            }
        }
        if grid.bytes() as u64 > most {
            return Err(limits::expands_too_far(text.len(), most));
        }
    }
    Ok(grid)
}

fn point(feature: &Feature) -> Option<[f64; 2]> {
    let position = match &feature.geometry.as_ref()?.value {
        GeometryValue::Point { coordinates } => coordinates,
        GeometryValue::MultiPoint { coordinates } if coordinates.len() == 1 => &coordinates[0],
        _ => return None,
    };
    position.as_slice().first_chunk().copied()
}

/// Enough well-known text for a message, should the points be needed.
fn shape(feature: &Feature) -> String {
    match (point(feature), &feature.geometry) {
        (Some([x, y]), _) => format!("POINT ({x} {y})"),
        (None, Some(geometry)) => format!("{} (...)", geometry.value.type_name().to_uppercase()),
        (None, None) => "POINT EMPTY".to_owned(),
    }
}

/// The text without PostGIS's `SRID=4326;`.
fn without_srid(text: &str) -> &str {
    text.strip_prefix("SRID=").and_then(|rest| rest.split_once(';')).map_or(text, |(_, shape)| shape)
}

/// Whether a cell begins as well-known text does.
pub(crate) fn is_shape(cell: Cell<'_>) -> bool {
    let kind = without_srid(cell.text).split_once('(').map(|(kind, _)| kind.to_ascii_uppercase());
    cell.text == "POINT EMPTY" || kind.is_some_and(|kind| SHAPES.contains(&kind.trim_end_matches([' ', 'Z', 'M'])))
}

/// The point in a cell of well-known text.
pub(crate) fn point_in(cell: Cell<'_>) -> Result<[f64; 2], ReadError> {
    // Collections nest without end, so they never reach the parser.
    let point = match is_shape(cell).then(|| without_srid(cell.text).parse::<Wkt<f64>>()) {
        Some(Ok(Wkt::Point(point))) => Some(point),
        Some(Ok(Wkt::MultiPoint(points))) if points.points().len() == 1 => Some(points.points()[0].clone()),
        _ => None,
    };
    point.and_then(|point| point.coord().map(|at| [at.x, at.y])).ok_or_else(|| {
        let found = quote(cell.text);
        cell.error(format!("expected a point such as POINT (10.2 60.1), found {found}; of areas, export the centroids"))
    })
}
