//! From CSV or a workbook to a grid of cells, so that nothing later depends on how a table was saved.

pub(crate) mod columns;
pub(crate) mod delimited;
pub(crate) mod grid;
pub(crate) mod numbers;
pub(crate) mod workbook;
