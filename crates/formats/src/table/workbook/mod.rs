//! The sheets of an `.xlsx`, `.xls` or `.ods` workbook, as their user sees them.
//!
//! `calamine` gives the values. What it leaves out of a format is found by that format's file here.

mod formatting;
mod merged;
mod ods;
mod xls;
mod xlsx;

use std::collections::HashMap;
use std::io::{self, Cursor, Read};

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsx};
use zip::ZipArchive;

use self::formatting::{Formatting, Sheet, damaged};
use super::grid::Grid;
use crate::text::{Input, ReadError, limits, quote};

const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
/// The container of `.xls` files, and of workbooks with a password.
const COMPOUND_MAGIC: &[u8] = b"\xd0\xcf\x11\xe0";

/// Whether a file begins as a workbook does.
pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_MAGIC) || bytes.starts_with(COMPOUND_MAGIC)
}

/// An open workbook, whose sheets are read when they are asked for.
pub(crate) struct Workbook<'a> {
    pub(crate) input: &'a Input,
    book: Sheets<Cursor<&'a [u8]>>,
    /// By sheet, except in `.xlsx`, whose sheets are read only when they are wanted.
    formatting: HashMap<String, Formatting>,
    /// The names of the sheets that a user sees.
    pub(crate) visible: Vec<String>,
    pub(crate) hidden: Vec<String>,
}

impl<'a> Workbook<'a> {
    /// Opens a workbook in any of the three formats, unless it would unpack beyond the limits.
    pub(crate) fn open(input: &'a Input) -> Result<Self, ReadError> {
        let (bytes, source) = (&input.bytes[..], Cursor::new(&input.bytes[..]));
        let (book, formatting) = if bytes.starts_with(COMPOUND_MAGIC) {
            let formatting = xls::formatting(bytes)?;
            let book = Xls::new(source).map_err(damaged)?;
            let formatting = book.sheet_names().into_iter().zip(formatting).collect();
            (Sheets::Xls(book), formatting)
        } else if check_archive(bytes)?.index_for_name(ods::CONTENT).is_some() {
            let formatting = ods::formatting(bytes)?;
            (Sheets::Ods(Ods::new(source).map_err(damaged)?), formatting)
        } else {
            (Sheets::Xlsx(Xlsx::new(source).map_err(damaged)?), HashMap::new())
        };
        let names = |visible| {
            let sheets = book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
            let sheets = sheets.filter(|sheet| (sheet.visible == SheetVisible::Visible) == visible);
            sheets.map(|sheet| sheet.name.clone()).collect()
        };
        Ok(Self { input, visible: names(true), hidden: names(false), book, formatting })
    }

    /// The sheet with this name in any letter case, even a hidden one.
    pub(crate) fn find(&self, name: &str) -> Option<String> {
        let mut sheets = self.visible.iter().chain(&self.hidden);
        sheets.find(|sheet| sheet.trim().to_lowercase() == name.trim().to_lowercase()).cloned()
    }

    /// Reads the sheet with exactly this name.
    pub(crate) fn read(&mut self, name: &str) -> Result<Grid, ReadError> {
        let mut sheet = Sheet::new(format!("{}, sheet {}", self.input.name, quote(name)), self.input.bytes.len());
        if let Sheets::Xlsx(book) = &mut self.book {
            let merged = xlsx::read(book, &self.input.bytes, name, &mut sheet)?;
            return merged::spread(sheet, merged);
        }
        let mut formatting = self.formatting.get(name).cloned().unwrap_or_default();
        if let Sheets::Xls(book) = &self.book {
            formatting.merged = book.merge_cells_by_sheet_name(name).map_err(damaged)?;
        }
        let range = self.book.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        let mut uncalculated = formatting.uncalculated.iter().copied().peekable();
        for (row, column, value) in range.cells().filter(|cell| *cell.2 != Data::Empty) {
            let at = (top + row as u32, left + column as u32);
            while let Some(before) = uncalculated.next_if(|&other| other <= at) {
                sheet.push_uncalculated(before)?;
            }
            if let Some(error) = formatting.errors.get(&at) {
                sheet.push_text(at, error, false)?;
            } else if !formatting.uncalculated.contains(&at) {
                sheet.push(at, value, formatting.digits.get(&at).copied())?;
            }
        }
        uncalculated.try_for_each(|at| sheet.push_uncalculated(at))?;
        merged::spread(sheet, formatting.merged)
    }
}

/// Unpacks every part without keeping it, since the sizes that an archive states may be false.
fn check_archive(bytes: &[u8]) -> Result<ZipArchive<Cursor<&[u8]>>, ReadError> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let most = limits::workbook_bytes(bytes.len());
    let mut left = most;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let size = match part.size() {
            stated if stated > left => stated,
            _ => io::copy(&mut part.take(left + 1), &mut io::sink()).map_err(damaged)?,
        };
        left = left.checked_sub(size).ok_or_else(|| limits::expands_too_far(bytes.len(), most))?;
    }
    Ok(archive)
}
