//! A layer of features as a grid: a row for each feature, a column for each property, and a last one for the shapes.

use crate::gis::Shape;
use crate::table::grid::{Grid, Saved};
use crate::text::{ReadError, limits};

/// Fills the grid of a layer, feature by feature. It may grow only in proportion to its file.
pub(super) struct FeatureGrid {
    pub(super) grid: Grid,
    /// The size of the file.
    file_bytes: usize,
    /// The current feature, counted from 1, and its next column.
    number: usize,
    column: usize,
}

impl FeatureGrid {
    /// A grid with these properties in its header, and a column of shapes if the layer `has_shapes`.
    pub(super) fn new(
        name: String,
        properties: &[&str],
        has_shapes: bool,
        file_bytes: usize,
    ) -> Result<Self, ReadError> {
        let mut grid = Grid::new(name, Saved::Features);
        grid.shape_column = has_shapes.then_some(properties.len());
        for (column, heading) in properties.iter().copied().chain(has_shapes.then_some("geometry")).enumerate() {
            grid.push(0, column, heading, false)?;
        }
        Ok(Self { grid, file_bytes, number: 1, column: 0 })
    }

    /// Adds the next property of the current feature. A number that `is_typed` has no local spelling.
    pub(super) fn push(&mut self, text: &str, is_typed: bool) -> Result<(), ReadError> {
        self.grid.push(self.number, self.column, text, is_typed)?;
        self.column += 1;
        let most = limits::unpacked_bytes(self.file_bytes);
        if self.grid.bytes() as u64 > most {
            return Err(limits::expands_too_far(self.file_bytes, most));
        }
        Ok(())
    }

    /// Ends the current feature with its shape.
    pub(super) fn end_feature(&mut self, shape: Shape) -> Result<(), ReadError> {
        if self.grid.shape_column.is_some() {
            self.push(&shape.to_string(), false)?;
        }
        (self.number, self.column) = (self.number + 1, 0);
        Ok(())
    }
}
