//! The report as a workbook.

use std::io::{self, Write};

use rust_xlsxwriter::Workbook;

use crate::contents::Contents;
use crate::finding::findings;
use crate::summary::summary;

/// Writes a workbook. It fails with nothing written if a plan fails its last check.
pub fn write_xlsx(contents: &Contents, out: &mut dyn Write) -> io::Result<()> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet().set_name("Summary").map_err(io::Error::other)?;
    for (row, (name, value)) in (0..).zip(summary(contents, &findings(contents)?)) {
        sheet.write_row(row, 0, [name, &value]).map_err(io::Error::other)?;
    }
    out.write_all(&workbook.save_to_buffer().map_err(io::Error::other)?)
}
