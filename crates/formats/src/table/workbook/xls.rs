//! What the records of an `.xls` file say besides their values. The layouts are those of Microsoft's MS-XLS.

use std::collections::HashMap;
use std::io::{Cursor, Read};
use std::iter;

use super::formatting::{Formatting, damaged, padding};
use crate::text::{ReadError, limits};

const END: u16 = 0x000a;
const PASSWORD: u16 = 0x002f;
const SHEET: u16 = 0x0085;
const STYLE: u16 = 0x00e0;
const FORMAT: u16 = 0x041e;
const FORMULA: u16 = 0x0006;
/// Several numbers in a row.
const NUMBERS: u16 = 0x00bd;
/// The records of one cell, which begin with its row, its column and its style.
const CELLS: [u16; 7] = [FORMULA, 0x00d6, 0x00fd, 0x0203, 0x0204, 0x0205, 0x027e];

fn word(data: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_le_bytes(*data.get(at..)?.first_chunk()?))
}

/// The kind and the data of each record, up to the end of the sheet.
fn records(mut rest: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    let next = move || {
        let (kind, data);
        (kind, (data, rest)) = (word(rest, 0)?, rest.get(4..)?.split_at_checked(word(rest, 2)?.into())?);
        Some((kind, data))
    };
    iter::from_fn(next).take_while(|record| record.0 != END)
}

/// The formatting of each sheet, in order. Sheets that would fill more memory than the file warrants are refused.
pub(super) fn formatting(bytes: &[u8]) -> Result<Vec<Formatting>, ReadError> {
    let locked = || ReadError::new("the workbook has a password; save it without one, or as CSV");
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    if file.exists("EncryptedPackage") {
        return Err(locked());
    }
    let mut stream = Vec::new();
    let source = file.open_stream("Workbook").or_else(|_| file.open_stream("Book")).map_err(damaged)?;
    source.take(bytes.len() as u64).read_to_end(&mut stream).map_err(damaged)?;

    let (mut starts, mut formats, mut styles) = (Vec::new(), HashMap::new(), Vec::new());
    for (kind, data) in records(&stream) {
        match kind {
            PASSWORD => return Err(locked()),
            SHEET => starts.extend(data.first_chunk().map(|&start| u32::from_le_bytes(start) as usize)),
            FORMAT => {
                // Its letters take one byte or two.
                let code: Vec<u8> = data.iter().skip(5).copied().filter(|&byte| byte != 0).collect();
                formats.insert(word(data, 0), str::from_utf8(&code).ok().and_then(padding));
            }
            STYLE => styles.push(word(data, 2)),
            _ => {}
        }
    }
    let digits: Vec<_> = styles.iter().map(|format| formats.get(format).copied().flatten()).collect();
    let (mut all, mut cells) = (Vec::new(), 0);
    for start in starts {
        let (formatting, size) = sheet(stream.get(start..).unwrap_or_default(), &digits);
        cells += size;
        limits::check_sheet_cells(cells, bytes.len())?;
        all.push(formatting);
    }
    Ok(all)
}

/// A sheet's formatting, and the cells of the rectangle that it fills or else its records, whichever are more.
fn sheet(stream: &[u8], digits: &[Option<usize>]) -> (Formatting, u64) {
    let (mut formatting, mut rows, mut columns, mut count) = (Formatting::default(), 0, 0, 0);
    for (kind, data) in records(stream) {
        count += 1;
        let (Some(row), Some(first)) = (word(data, 0), word(data, 2)) else { continue };
        let cells = if kind == NUMBERS { data.len().saturating_sub(6) / 6 } else { usize::from(CELLS.contains(&kind)) };
        for cell in 0..cells {
            let at = (u32::from(row), u32::from(first) + cell as u32);
            (rows, columns) = (rows.max(at.0 + 1), columns.max(at.1 + 1));
            let style = word(data, 4 + 6 * cell).and_then(|style| *digits.get(usize::from(style))?);
            formatting.digits.extend(style.map(|digits| (at, digits)));
        }
        // Libraries that cannot calculate store an empty text, or a 0 that is to be calculated on loading.
        let is_placeholder = match (kind, data.get(6..15)) {
            (FORMULA, Some([3, .., 0xff, 0xff, _])) => true,
            (FORMULA, Some([0, 0, 0, 0, 0, 0, 0, 0, flags])) => flags & 2 != 0,
            _ => false,
        };
        formatting.uncalculated.extend(is_placeholder.then_some((row.into(), first.into())));
    }
    (formatting, (u64::from(rows) * u64::from(columns)).max(count))
}
