//! The report as one HTML file: its data as JSON, and the scripts that show them.

mod data;

use std::io::{self, Write};

use crate::contents::Contents;

const STYLE: &str = include_str!("assets/page.css");
/// Each uses only those before it.
const SCRIPT: &str = concat!(
    include_str!("assets/dom.js"),
    include_str!("assets/numbers.js"),
    include_str!("assets/data.js"),
    include_str!("assets/table.js"),
    include_str!("assets/charts.js"),
    include_str!("assets/paint.js"),
    include_str!("assets/map.js"),
    include_str!("assets/page.js"),
);

/// Writes a page that needs nothing outside itself.
pub fn write_html(contents: &Contents, out: &mut dyn Write) -> io::Result<()> {
    let page = data::Page::new(contents);
    // Without a `<`, no label can end the element that holds the data, or open a comment in it.
    let data = serde_json::to_string(&page)?.replace('<', "\\u003c");
    write!(out, include_str!("assets/page.html"), style = STYLE, data = data, script = SCRIPT)
}
