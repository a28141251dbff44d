//! The report as one HTML file.

use std::io::{self, Write};

use crate::contents::Contents;
use crate::finding::findings;
use crate::summary::summary;

/// Writes a page that needs nothing outside itself. It fails with nothing written if a plan fails its last check.
pub fn write_html(contents: &Contents, out: &mut dyn Write) -> io::Result<()> {
    let rows = summary(contents, &findings(contents)?);
    writeln!(out, "<!DOCTYPE html>\n<meta charset=\"utf-8\">\n<table>")?;
    for (name, value) in rows {
        writeln!(out, "<tr><th>{name}<td>{}", value.replace('&', "&amp;").replace('<', "&lt;"))?;
    }
    writeln!(out, "</table>")
}
