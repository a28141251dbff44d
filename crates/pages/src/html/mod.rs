//! The report as one HTML file: its data as JSON, and the scripts that show them.

mod data;
mod ground;
mod packed;

use std::io::{self, Write};

use formats::report::map::{Atlas, REACH};

use crate::contents::Contents;

const STYLE: &str = concat!(include_str!("assets/page.css"), include_str!("assets/paper.css"));
/// Each uses only those before it.
const SCRIPT: &str = concat!(
    include_str!("assets/dom.js"),
    include_str!("assets/theme.js"),
    include_str!("assets/numbers.js"),
    include_str!("assets/data.js"),
    include_str!("assets/search.js"),
    include_str!("assets/table.js"),
    include_str!("assets/charts.js"),
    include_str!("assets/camera.js"),
    include_str!("assets/tiles.js"),
    include_str!("assets/ground.js"),
    include_str!("assets/marks.js"),
    include_str!("assets/names.js"),
    include_str!("assets/paint.js"),
    include_str!("assets/gestures.js"),
    include_str!("assets/map.js"),
    include_str!("assets/paper.js"),
    include_str!("assets/page.js"),
);

/// Writes a page that needs nothing outside itself. Its policy lets it fetch nothing but the tiles, if it has any.
pub fn write_html(contents: &Contents, out: &mut dyn Write) -> io::Result<()> {
    let atlas = Atlas::new(contents.instance(), contents.background, REACH);
    let page = data::Page::new(contents, atlas.as_ref());
    // Without a `<`, no label can end the element that holds the data, or open a comment in it.
    let data = serde_json::to_string(&page)?.replace('<', "\\u003c");
    let images = contents.tiles.map_or("'none'", |tiles| &tiles.origin);
    write!(out, include_str!("assets/page.html"), images = images, style = STYLE, data = data, script = SCRIPT)
}
