//! From CSV, a workbook or a GIS file to a grid of cells, so that nothing later depends on how a table was saved.

pub(crate) mod delimited;
pub(crate) mod features;
mod fields;
mod grid;
mod header;
mod numbers;
pub(crate) mod osrm;
mod roles;
mod workbook;

pub(crate) use fields::{Field, check_not_total, fits_matrix, key};
pub(crate) use grid::{Cell, Grid, Row, Saved};
pub(crate) use header::{HEADER_ROWS, Header, listed, uneven};
pub use numbers::DecimalMark;
pub(crate) use numbers::{Numbers, forbids, is_number, is_word, minutes};
pub(crate) use roles::{Heading, Role, Roles, Table};
pub(crate) use workbook::{Workbook, is_workbook};
