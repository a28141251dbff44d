//! How a text shows which format it is in.

use model::Decimal;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::options::Format;
use super::{json, simple, tsplib};
use crate::text::ReadError;

/// The lines within which a text shows its format. More would allow longer preambles, and more false signs.
const HEAD_LINES: usize = 100;

/// The JSON of other programs that is read as a table.
pub(crate) enum Foreign {
    GeoJson,
    /// The reply of a router.
    Reply,
}

/// The members by which a JSON object shows whose it is.
#[derive(Deserialize)]
struct TellingMembers {
    format: Option<IgnoredAny>,
    r#type: Option<IgnoredAny>,
    code: Option<IgnoredAny>,
    durations: Option<IgnoredAny>,
    distances: Option<IgnoredAny>,
    times: Option<IgnoredAny>,
    weights: Option<IgnoredAny>,
    sources_to_targets: Option<IgnoredAny>,
    origin_addresses: Option<IgnoredAny>,
}

impl TellingMembers {
    fn foreign(&self) -> Option<Foreign> {
        let measures = self.durations.or(self.distances).or(self.times).or(self.weights);
        let reply =
            measures.or(self.code).or(self.sources_to_targets).or(self.origin_addresses).map(|_| Foreign::Reply);
        self.r#type.map(|_| Foreign::GeoJson).or(reply).filter(|_| self.format.is_none())
    }
}

fn is_json(text: &str) -> bool {
    text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with(['"', '}']))
}

/// Whose JSON a table is, if it is JSON.
pub(crate) fn foreign_json(text: &str) -> Result<Option<Foreign>, ReadError> {
    let unknown = || ReadError::new("expected a table, but this JSON is neither GeoJSON nor a router's table");
    is_json(text).then(|| json::parse::<TellingMembers>(text)?.foreign().ok_or_else(unknown)).transpose()
}

/// The format that a text is in, going by its content.
pub(crate) fn recognise(text: &str) -> Result<Format, ReadError> {
    // A table's title may begin like the other formats, but they have no separators below their first line.
    let has_cells = text.trim_start().lines().take(HEAD_LINES).skip(1).any(has_separators);
    let mut lines = text.lines().filter(|line| !line.trim().is_empty());
    let has_size = lines.nth(1).is_some_and(|line| line.split_whitespace().all(|word| word.parse::<u64>().is_ok()));
    if is_json(text) {
        // Our own files say so at the top, and are not gone through twice.
        let is_own = text.lines().take(3).any(|line| line.trim_start().starts_with("\"format\""));
        Ok(if is_own || json::parse::<TellingMembers>(text)?.foreign().is_none() {
            Format::Json
        } else {
            Format::Table
        })
    } else if simple::has_name_line(text) && (has_size || !has_cells) {
        Ok(Format::Simple)
    } else if text.lines().take(HEAD_LINES).any(tsplib::is_telling_line) {
        Ok(Format::Tsplib)
    } else if text.split_whitespace().take(2).all(|word| word.parse::<Decimal>().is_ok()) && !has_cells {
        recognise_numbers(text)
    } else {
        Ok(Format::Table)
    }
}

/// Whether a line has cells with names, as opposed to numbers that may have a stray comma.
fn has_separators(line: &str) -> bool {
    line.contains([',', ';', '|', '\t'])
        && line.replace("capacity", "").contains(|c: char| c.is_alphabetic() && !"eE".contains(c))
}

/// Tells apart the formats that are nothing but numbers, by how many their headers promise.
fn recognise_numbers(text: &str) -> Result<Format, ReadError> {
    let mut widths = text.lines().map(|line| line.split_whitespace().count()).filter(|&width| width > 0);
    let widths = (widths.next(), widths.next());
    let mut header = text.split_whitespace().map(|word| word.parse::<u32>().ok().map(u128::from));
    let (Some(Some(m)), Some(Some(n)), false) = (header.next(), header.next(), widths.0 == Some(2)) else {
        return Ok(Format::OrLibrary);
    };
    let words = text.split_whitespace().count() as u128;
    let promised = [
        (Format::OrLibrary, "orlib", 2 + 2 * m + n * (m + 1)),
        (Format::Simple, "simple", 3 + m * (n + 2)),
        (Format::PMedian, "pmed", 3 + 3 * n),
    ];
    let mut fitting = promised.into_iter().filter(|&(_, _, count)| count == words);
    match (fitting.next(), fitting.next(), widths) {
        (Some((_, one, _)), Some((_, other, _)), _) => Err(ReadError::new(format!(
            "the numbers fit two formats; say which is meant with --format {one} or --format {other}"
        ))),
        (Some((format, ..)), ..) => Ok(format),
        // The file is faulty. The reader of the format that it looks like will say where.
        (.., (Some(3), Some(3) | None)) => Ok(Format::PMedian),
        (.., (Some(3), _)) => Ok(Format::Simple),
        _ => Ok(Format::OrLibrary),
    }
}
