//! Whether a table lists points, lists links or is a matrix.

use std::collections::HashSet;

use super::axes::PointColumns;
use super::corner::has_field_rows;
use super::links::{end_columns, ends_by_content, has_cost_name};
use super::reader::TableReader;
use crate::read::options::Format;
use crate::table::{Field, Grid, Header, Saved, Table};
use crate::text::ReadError;

/// What stands between the words of a name.
const BREAKS: [char; 4] = [' ', '_', '-', '.'];

/// How a table is laid out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    Points,
    Links,
    Matrix,
}

impl TableReader<'_> {
    /// Whether the header names both ends of a link, and the table can be neither points nor a matrix.
    pub(super) fn lists_links(&self, grid: &Grid) -> bool {
        let Some(header) = Header::find(grid, self.roles(Table::Costs)) else { return false };
        let Some(ends) = end_columns(&header, &[]) else { return false };
        // Only one end of a link has labels that repeat; so may the cities of points, but not their ids.
        let mut seen = HashSet::new();
        let first = ends[0].cell.column.min(ends[1].cell.column);
        let repeats = header.cells(first).any(|cell| !seen.insert(cell.text));
        let is_plain = header.has(Field::Site) && header.has(Field::Client) && header.has(Field::Cost);
        let has_points = PointColumns::any(&header);
        match has_cost_name(&header) {
            true if repeats => true,
            true => (is_plain || !has_points || grid.saved == Saved::Features) && !has_field_rows(grid, header.roles),
            false => repeats && !has_points,
        }
    }

    /// Whether a table lists links under headings that mean nothing to us.
    fn has_pairs(&self, grid: &Grid) -> bool {
        let is_free = self.options.rows.is_none() && self.options.format != Some(Format::Points);
        let header = Header::guess(grid, self.roles(Table::Costs)).ok().filter(|_| is_free);
        header.is_some_and(|header| {
            !PointColumns::any(&header) && ends_by_content(&header).is_some() && !has_field_rows(grid, header.roles)
        })
    }

    /// The layout of a table that is given for its costs.
    pub(super) fn layout_of_costs(&self, grid: &Grid) -> Result<Layout, ReadError> {
        if self.options.format == Some(Format::Matrix)
            || grid.number_column.is_some()
            || !(self.lists_links(grid) || self.has_pairs(grid))
        {
            Ok(Layout::Matrix)
        } else if self.options.rows.is_some() {
            Err(grid.error(
                "--rows is for a matrix, but these are links; say which end is which with --column site=NAME and \
                 --column client=NAME",
            ))
        } else {
            Ok(Layout::Links)
        }
    }

    /// The layout of a table that stands alone. Coordinates must never pass for two clients of a matrix.
    pub(super) fn layout_alone(&self, grid: &Grid) -> Result<Layout, ReadError> {
        if self.options.format == Some(Format::Points) {
            return Ok(Layout::Points);
        }
        let (layout, roles) = (self.layout_of_costs(grid)?, self.roles(Table::Clients));
        let is_settled = layout == Layout::Links
            || self.options.format == Some(Format::Matrix)
            || self.options.rows.is_some()
            || grid.number_column.is_some();
        if is_settled {
            return Ok(layout);
        }
        let header = Header::find(grid, roles).or_else(|| Header::guess(grid, roles).ok());
        let Some(header) = header.filter(|_| !has_field_rows(grid, roles)) else { return Ok(Layout::Matrix) };
        let has = |fields: &[Field]| fields.iter().all(|&field| header.has(field));
        let names: Vec<_> = header.row.entries().map(|cell| cell.text.to_lowercase()).collect();
        let starts = |words: &[&str]| {
            names.iter().filter_map(|name| name.split(BREAKS).next()).any(|first| words.contains(&first))
        };
        // As in `POINT_X` or `INTPTLAT`.
        let ends = |words: &[&str]| names.iter().any(|name| words.iter().any(|word| name.ends_with(word)));
        let has_stray_pair = (starts(&["x"]) && starts(&["y"]))
            || (ends(&["_x"]) && ends(&["_y"]))
            || (ends(&["lat", "latitude"]) && ends(&["lon", "lng", "long", "longitude"]));
        let column = |field| header.first(field).map(|heading| heading.cell.column);
        let is_named = header.first(Field::X).is_some_and(|x| x.role.is_some()) || self.options.coordinates.is_some();
        match (column(Field::OpeningCost), column(Field::Demand)) {
            _ if has(&[Field::Latitude, Field::Longitude]) || grid.shape_column.is_some() => Ok(Layout::Points),
            _ if grid.saved == Saved::Features && PointColumns::any(&header) => Ok(Layout::Points),
            (Some(field), None) | (None, Some(field))
                if has(&[Field::X, Field::Y]) && Some(field) < column(Field::X) && !is_named =>
            {
                Err(header.error(
                    "x and y could be coordinates, or labels in a matrix; say which with --format points or --format matrix",
                ))
            }
            _ if PointColumns::any(&header) => Ok(Layout::Points),
            _ if starts(&["lat", "latitude", "lon", "lng", "longitude"]) || has_stray_pair => {
                Err(header.lacks(
                    "pair of columns lat, lon or x, y",
                    "; rename the coordinates, name them as in --column lat=NAME --column lon=NAME, or give --format matrix",
                ))
            }
            _ => Ok(Layout::Matrix),
        }
    }
}
