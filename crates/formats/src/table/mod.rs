//! From CSV or a workbook to a grid of cells, so that nothing later depends on how a table was saved.

mod columns;
pub(crate) mod delimited;
mod grid;
mod numbers;
mod workbook;

pub(crate) use columns::{Field, HEADER_ROWS, Header, check_not_total, fits_matrix, uneven};
pub(crate) use grid::{Cell, Grid, Row};
pub use numbers::DecimalMark;
pub(crate) use numbers::{Forbidden, Numbers, is_word};
pub(crate) use workbook::{Workbook, is_workbook};
