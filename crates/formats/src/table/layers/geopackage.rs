//! The OGC's GeoPackage: an SQLite database with a table for each layer.

use std::fmt::Display;
use std::io::Read;

use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB, OptionalExtension};

use super::features::FeatureGrid;
use crate::gis::{Shape, read_wkb};
use crate::table::grid::Grid;
use crate::text::{ReadError, limits};

pub(super) const SQLITE_MAGIC: &[u8] = b"SQLite format 3\0";
/// Where a database says whether it keeps a write-ahead log, which one in memory cannot have.
const JOURNAL_MODE_AT: usize = 18;
const NO_WRITE_AHEAD_LOG: [u8; 2] = [1, 1];

fn damaged(cause: impl Display) -> ReadError {
    ReadError::new(format!("the file is damaged, or is an SQLite database that is no GeoPackage: {cause}"))
}

/// A copy of the database in memory, which cannot be written.
pub(super) struct GeoPackage {
    database: Connection,
    file_bytes: usize,
}

impl GeoPackage {
    /// Opens a copy of the bytes, unless they lack the tables that every GeoPackage has.
    pub(super) fn open(bytes: &[u8]) -> Result<Self, ReadError> {
        let rest = bytes.get(JOURNAL_MODE_AT + 2..).ok_or_else(|| damaged("it is cut short"))?;
        let content = bytes[..JOURNAL_MODE_AT].chain(&NO_WRITE_AHEAD_LOG[..]).chain(rest);
        let mut database = Connection::open_in_memory().map_err(damaged)?;
        database.deserialize_read_exact(MAIN_DB, content, bytes.len(), true).map_err(damaged)?;
        database.execute_batch("PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON").map_err(damaged)?;
        let package = Self { database, file_bytes: bytes.len() };
        for table in ["gpkg_contents", "gpkg_spatial_ref_sys"] {
            package.check_stored(table)?;
        }
        Ok(package)
    }

    /// Refuses a table whose rows are computed, since a query in a file can run for any time and fill any memory.
    fn check_stored(&self, table: &str) -> Result<(), ReadError> {
        let query = "SELECT type = 'table' AND rootpage > 0 FROM sqlite_schema WHERE name = ?1 COLLATE NOCASE";
        let is_table = self.database.query_row(query, [table], |row| row.get(0)).optional().map_err(damaged)?;
        let query = "SELECT count(*) = 0 FROM pragma_table_xinfo(?1) WHERE hidden = 2";
        match is_table {
            None => Err(damaged(format!("it has no table {table}"))),
            Some(true) if self.database.query_row(query, [table], |row| row.get(0)).map_err(damaged)? => Ok(()),
            Some(_) => Err(ReadError::new(format!(
                "{table:?} is a view or has computed columns, which are not read; save it as a layer of its own"
            ))),
        }
    }

    /// The names of the layers of features and of the plain tables.
    pub(super) fn layers(&self) -> Result<Vec<String>, ReadError> {
        let query = "SELECT table_name FROM gpkg_contents \
                     WHERE data_type IN ('features', 'attributes', 'aspatial') AND table_name != 'layer_styles'";
        let mut statement = self.database.prepare(query).map_err(damaged)?;
        statement.query_map([], |row| row.get(0)).and_then(Iterator::collect).map_err(damaged)
    }

    /// The name of a layer's column of geometries and the number of its coordinate system, if it has one.
    fn geometry_column(&self, layer: &str) -> Result<Option<(String, i64)>, ReadError> {
        if self.check_stored("gpkg_geometry_columns").is_err() {
            return Ok(None);
        }
        let query = "SELECT column_name, srs_id FROM gpkg_geometry_columns WHERE table_name = ?1 COLLATE NOCASE";
        self.database.query_row(query, [layer], |row| Ok((row.get(0)?, row.get(1)?))).optional().map_err(damaged)
    }

    /// The coordinate system with this number, unless the file leaves it undefined.
    fn crs(&self, number: i64) -> Result<Option<String>, ReadError> {
        let query =
            "SELECT organization, organization_coordsys_id, definition FROM gpkg_spatial_ref_sys WHERE srs_id = ?1";
        let found = self.database.query_row(query, [number], |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?)));
        let Some((organization, code, definition)): Option<(String, i64, String)> =
            found.optional().map_err(damaged)?
        else {
            return Ok(None);
        };
        let is_defined = !definition.to_lowercase().contains("undefined");
        let by_code = organization.eq_ignore_ascii_case("EPSG").then(|| format!("EPSG:{code}"));
        Ok(is_defined.then_some(definition).or(by_code))
    }

    /// Reads a layer as a grid that messages call `name`.
    pub(super) fn read(&self, layer: &str, name: String) -> Result<Grid, ReadError> {
        self.check_stored(layer)?;
        let geometry = self.geometry_column(layer)?;
        let query = format!("SELECT * FROM \"{}\" NOT INDEXED", layer.replace('"', "\"\""));
        let mut statement = self.database.prepare(&query).map_err(damaged)?;
        let columns = self.column_names(layer)?;
        let shape_column =
            geometry.as_ref().and_then(|(name, _)| columns.iter().position(|column| column.eq_ignore_ascii_case(name)));
        let properties: Vec<usize> = (0..columns.len()).filter(|&column| Some(column) != shape_column).collect();
        let headings: Vec<&str> = properties.iter().map(|&column| &columns[column][..]).collect();

        let mut features = FeatureGrid::new(name, &headings, shape_column.is_some(), self.file_bytes)?;
        let (mut rows, mut count) = (statement.query([]).map_err(damaged)?, 0);
        while let Some(row) = rows.next().map_err(damaged)? {
            count += 1;
            limits::check(count, limits::COSTS.min(self.file_bytes), "rows").map_err(ReadError::new)?;
            for &column in &properties {
                match row.get_ref(column).map_err(damaged)? {
                    ValueRef::Null => features.push("", false)?,
                    ValueRef::Integer(number) => features.push(&number.to_string(), true)?,
                    ValueRef::Real(number) => features.push(&number.to_string(), true)?,
                    ValueRef::Text(text) => features.push(&String::from_utf8_lossy(text), false)?,
                    ValueRef::Blob(_) => features.push("(binary)", false)?,
                }
            }
            let shape = match shape_column.map(|column| row.get_ref(column)).transpose().map_err(damaged)? {
                Some(ValueRef::Blob(blob)) => shape(blob),
                _ => Some(Shape::Missing),
            };
            features.end_feature(shape.ok_or_else(|| damaged(format!("feature {count} has no valid geometry")))?)?;
        }
        if let Some((_, number)) = geometry {
            features.grid.crs = self.crs(number)?;
        }
        Ok(features.grid)
    }

    /// The columns of a table, in the order of `SELECT *`.
    fn column_names(&self, table: &str) -> Result<Vec<String>, ReadError> {
        let mut statement = self.database.prepare("SELECT name FROM pragma_table_xinfo(?1)").map_err(damaged)?;
        statement.query_map([table], |row| row.get(0)).and_then(Iterator::collect).map_err(damaged)
    }
}

/// A stored geometry: `GP`, a version, flags, a coordinate system, perhaps a bounding box, and well-known binary.
fn shape(blob: &[u8]) -> Option<Shape> {
    let &[b'G', b'P', _, flags, ..] = blob else { return None };
    let box_bytes = [0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7))?;
    Some(read_wkb(blob.get(8 + box_bytes..)?)?.0)
}
