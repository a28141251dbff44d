//! How a text shows which format it is in.

use model::Decimal;

use super::options::Format;
use super::{simple, tsplib};
use crate::text::ReadError;

/// The lines within which a text shows its format. More would allow longer preambles, and more false signs.
const HEAD_LINES: usize = 100;

pub(crate) fn recognise(text: &str) -> Result<Format, ReadError> {
    // A table's title may begin like the other formats, but they have no separators below their first line.
    let has_cells = text.trim_start().lines().take(HEAD_LINES).skip(1).any(has_separators);
    let mut lines = text.lines().filter(|line| !line.trim().is_empty());
    let has_size = lines.nth(1).is_some_and(|line| line.split_whitespace().all(|word| word.parse::<u64>().is_ok()));
    if text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with(['"', '}'])) {
        Ok(Format::Json)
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
