//! GeoJSON (RFC 7946), with the `crs` member of its earlier version.

use std::collections::BTreeSet;

use geojson::{Feature, GeoJson, GeometryValue, JsonObject, Position};
use model::Decimal;
use serde_json::Value;

use super::features::FeatureGrid;
use crate::gis::{Centroid, Crs, Point, Ring, Shape, WGS84};
use crate::table::fields::Field;
use crate::table::grid::{Grid, Remark};
use crate::text::{ReadError, limits};

/// Reads a feature or a collection of them.
pub(crate) fn read(text: &str, name: &str) -> Result<Grid, ReadError> {
    let invalid = |cause: geojson::Error| ReadError::new(format!("the GeoJSON is not valid: {cause}"));
    let (features, members) = match text.parse().map_err(invalid)? {
        GeoJson::FeatureCollection(collection) => (collection.features, collection.foreign_members),
        GeoJson::Feature(feature) => (vec![feature], None),
        GeoJson::Geometry(_) => return Err(ReadError::new("expected GeoJSON features, found a bare geometry")),
    };
    limits::check(features.len(), limits::PLACES, "features").map_err(ReadError::new)?;
    let properties = features.iter().flat_map(|feature| feature.properties.iter().flatten());
    let properties: BTreeSet<&str> = properties.map(|(name, _)| &name[..]).collect();
    limits::check_matrix(features.len(), properties.len()).map_err(ReadError::new)?;

    // A feature's own id is the label only where no property is.
    let is_label = |name: &&str| matches!(Field::named(name), Some(Field::Id | Field::Name | Field::Place));
    let id_heading = if properties.iter().any(is_label) { "feature_id" } else { "id" };
    let id_heading = features.iter().any(|feature| feature.id.is_some()).then_some(id_heading);
    let headings: Vec<&str> = id_heading.into_iter().chain(properties.iter().copied()).collect();

    let mut layer = FeatureGrid::new(name.to_owned(), &headings, true, text.len())?;
    let shapes: Vec<Shape> = features.iter().map(shape).collect();
    for (feature, &shape) in features.iter().zip(&shapes) {
        if id_heading.is_some() {
            push_value(&mut layer, &serde_json::json!(feature.id))?;
        }
        for property in &properties {
            push_value(&mut layer, feature.property(property).unwrap_or(&Value::Null))?;
        }
        layer.end_feature(shape)?;
    }
    let mut grid = layer.grid;
    grid.crs = sole_crs(members.as_ref(), &features)?
        .map_or(Some(WGS84.to_owned()), |text| plausible_crs(text, &shapes, &mut grid.remarks));

    // Beside areas, columns of coordinates are centres that somebody has chosen.
    let has = |field| properties.iter().any(|name| Field::named(name) == Some(field));
    let has_columns = (has(Field::Latitude) && has(Field::Longitude)) || (has(Field::X) && has(Field::Y));
    if has_columns && !shapes.iter().all(|shape| matches!(shape, Shape::Point(_))) {
        grid.shape_column = None;
        grid.remarks
            .push(Remark::Note("the columns of coordinates locate the places, and the geometry does not".to_owned()));
    }
    Ok(grid)
}

/// The stated system, unless the numbers contradict it or it is not known and they fit the usual one.
fn plausible_crs(text: String, shapes: &[Shape], remarks: &mut Vec<Remark>) -> Option<String> {
    let is_beyond = |shape: &Shape| matches!(shape, Shape::Point([x, y]) | Shape::Area([x, y]) if x.abs() > 360.0 || y.abs() > 90.0);
    let (crs, fit_degrees) = (Crs::new(&text), !shapes.iter().any(is_beyond));
    let (taken, message) = match (crs.is_geographic(), fit_degrees) {
        (true, false) => {
            (None, format!("the points are no degrees, although the crs is {crs}, and are taken in the plane"))
        }
        (false, true) if !crs.is_known() => {
            (Some(WGS84), format!("the crs {crs} is not known, so the points are taken as degrees"))
        }
        _ => return Some(text),
    };
    remarks.push(Remark::Warning(format!("{message}; correct the crs in the file")));
    taken.map(str::to_owned)
}

fn push_value(layer: &mut FeatureGrid, value: &Value) -> Result<(), ReadError> {
    match value {
        Value::Null => layer.push("", false),
        Value::String(text) => layer.push(text, false),
        other => layer.push(&other.to_string(), other.is_number()),
    }
}

/// The coordinate system of the collection, or else that of its features or their geometries, where PostGIS puts it.
fn sole_crs(members: Option<&JsonObject>, features: &[Feature]) -> Result<Option<String>, ReadError> {
    let of_geometry = |feature: &Feature| stated_crs(feature.geometry.as_ref()?.foreign_members.as_ref());
    let of_feature = |feature: &Feature| of_geometry(feature).or_else(|| stated_crs(feature.foreign_members.as_ref()));
    let mut stated = stated_crs(members).into_iter().chain(features.iter().filter_map(of_feature));
    let Some(first) = stated.next() else { return Ok(None) };
    let crs = Crs::new(&first);
    match stated.filter(|text| *text != first).map(|text| Crs::new(&text)).find(|other| other.text != crs.text) {
        Some(other) => {
            Err(ReadError::new(format!("some features are in {crs} and others in {other}; save all in one system")))
        }
        None => Ok(Some(first)),
    }
}

/// The coordinate system in the member `crs`, if there is one.
fn stated_crs(members: Option<&JsonObject>) -> Option<String> {
    let crs = members?.get("crs").filter(|crs| !crs.is_null())?;
    let properties = &crs["properties"];
    let statements = [crs, &properties["name"], &properties["code"], &properties["href"]];
    let text = statements.into_iter().find_map(|value| match value {
        Value::String(text) => Some(text.clone()),
        Value::Number(code) => Some(code.to_string()),
        _ => None,
    });
    Some(text.unwrap_or_else(|| crs.to_string()))
}

/// A position passes through [`Decimal`] as the numbers of a table do, so that both give the same bits.
fn point(position: &Position) -> Option<Point> {
    let [x, y] = *position.as_slice().first_chunk()?;
    Some([Decimal::from_f64(x)?.to_f64(), Decimal::from_f64(y)?.to_f64()])
}

fn shape(feature: &Feature) -> Shape {
    let Some(geometry) = &feature.geometry else { return Shape::Missing };
    match &geometry.value {
        GeometryValue::Point { coordinates } => Shape::of_points(point(coordinates)),
        GeometryValue::MultiPoint { coordinates } => Shape::of_points(coordinates.iter().filter_map(point)),
        GeometryValue::Polygon { coordinates } => area(std::slice::from_ref(coordinates)),
        GeometryValue::MultiPolygon { coordinates } => area(coordinates),
        GeometryValue::LineString { .. } | GeometryValue::MultiLineString { .. } => Shape::LINE,
        GeometryValue::GeometryCollection { .. } => Shape::COLLECTION,
    }
}

fn area(polygons: &[Vec<Vec<Position>>]) -> Shape {
    let mut centroid = Centroid::default();
    for (position, ring) in polygons.iter().flat_map(|rings| rings.iter().enumerate()) {
        centroid.add(Ring::at(position), ring.iter().filter_map(|corner| corner.as_slice().first_chunk().copied()));
    }
    centroid.finish()
}
