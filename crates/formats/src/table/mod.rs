//! From CSV, a workbook or a GIS file to a grid of cells, so that nothing later depends on how a table was saved.

pub(crate) mod delimited;
mod fields;
mod grid;
mod header;
mod layers;
mod numbers;
pub(crate) mod reply;
mod roles;
mod tidy;
mod units;
mod workbook;

pub(crate) use fields::{Field, check_not_total, fits_matrix, key, names_trip_end};
pub(crate) use grid::{Cell, Grid, Remark, Row, Saved};
pub(crate) use header::{HEADER_ROWS, Header, listed, uneven};
pub(crate) use layers::{Layers, geojson};
pub use numbers::DecimalMark;
pub(crate) use numbers::{Numbers, forbids, is_number, is_word};
pub(crate) use roles::{Heading, Role, Roles, Table};
pub(crate) use tidy::tidy;
pub(crate) use units::{Length, minutes};
pub(crate) use workbook::{Workbook, is_workbook};
