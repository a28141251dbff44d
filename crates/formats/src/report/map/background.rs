//! The user's own outlines and lines, to draw under a map.

use geojson::{GeoJson, Geometry, GeometryValue, JsonObject, Position};
use model::Map;

use crate::gis::Crs;
use crate::text::{Input, ReadError};

/// The outlines and the lines of a GeoJSON file.
#[derive(Clone, Debug, Default)]
pub struct Background {
    /// A ring ends where it begins.
    lines: Vec<Vec<[f64; 2]>>,
    /// The coordinate system that the file states.
    crs: Option<String>,
}

impl Background {
    /// Reads the polygons and the lines. Points are passed over.
    pub fn read(input: &Input) -> Result<Self, ReadError> {
        let refuse = |cause: String| ReadError::new(cause).in_file(&input.name);
        let text = String::from_utf8_lossy(&input.bytes);
        let parsed = text.trim_start_matches('\u{feff}').parse();
        let (geometries, members): (Vec<Geometry>, _) =
            match parsed.map_err(|cause| refuse(format!("a background must be GeoJSON: {cause}")))? {
                GeoJson::FeatureCollection(all) => {
                    (all.features.into_iter().filter_map(|feature| feature.geometry).collect(), all.foreign_members)
                }
                GeoJson::Feature(feature) => (Vec::from_iter(feature.geometry), feature.foreign_members),
                GeoJson::Geometry(geometry) => (vec![geometry.clone()], geometry.foreign_members),
            };
        let mut background = Self { lines: Vec::new(), crs: members.as_ref().and_then(named_crs) };
        for geometry in &geometries {
            background.add(&geometry.value);
        }
        background.lines.retain(|line| line.len() > 1);
        if background.lines.is_empty() {
            return Err(refuse("a background needs polygons or lines, and this file has neither".to_owned()));
        }
        Ok(background)
    }

    fn add(&mut self, geometry: &GeometryValue) {
        let line = |line: &Vec<Position>| line.iter().filter_map(|at| at.as_slice().first_chunk().copied()).collect();
        match geometry {
            GeometryValue::Point { .. } | GeometryValue::MultiPoint { .. } => {}
            GeometryValue::LineString { coordinates } => self.lines.push(line(coordinates)),
            GeometryValue::MultiLineString { coordinates } | GeometryValue::Polygon { coordinates } => {
                self.lines.extend(coordinates.iter().map(line));
            }
            GeometryValue::MultiPolygon { coordinates } => self.lines.extend(coordinates.iter().flatten().map(line)),
            GeometryValue::GeometryCollection { geometries } => {
                for geometry in geometries {
                    self.add(&geometry.value);
                }
            }
        }
    }

    /// The lines in the coordinates of a map. Under places on a plane they are taken as they stand.
    pub(super) fn lines_for(&self, map: &Map) -> Vec<Vec<[f64; 2]>> {
        let projected = self.crs.as_deref().map(Crs::new).filter(|crs| crs.is_known() && !crs.is_geographic());
        match projected.filter(|_| map.is_lon_lat) {
            Some(crs) => {
                let convert = crs.to_lon_lat();
                self.lines.iter().map(|line| line.iter().copied().filter_map(&convert).collect()).collect()
            }
            None => self.lines.clone(),
        }
    }
}

/// The name in the member `crs`, as GDAL writes it.
fn named_crs(members: &JsonObject) -> Option<String> {
    Some(members.get("crs")?["properties"]["name"].as_str()?.to_owned())
}
