//! The sheets of an `.xlsx`, `.xls` or `.ods` workbook, as their user sees them.
//!
//! `calamine` gives the values. What it leaves out of a format is found by that format's file here.

mod looks;
mod merged;
mod ods;
mod xls;
mod xlsx;

use std::collections::HashMap;
use std::io::{self, Cursor, Read};

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsx};
use zip::ZipArchive;

use self::looks::{Looks, Sheet, damaged};
use super::grid::Grid;
use crate::text::{Input, ReadError, limits, quote};

const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
/// The container of `.xls` files, and of workbooks with a password.
const COMPOUND_MAGIC: &[u8] = b"\xd0\xcf\x11\xe0";

pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_MAGIC) || bytes.starts_with(COMPOUND_MAGIC)
}

pub(crate) struct Workbook<'a> {
    pub(crate) input: &'a Input,
    book: Sheets<Cursor<&'a [u8]>>,
    /// By sheet, except in `.xlsx`, whose sheets are read only when they are wanted.
    looks: HashMap<String, Looks>,
    /// The names of the sheets that a user sees.
    pub(crate) visible: Vec<String>,
    pub(crate) hidden: Vec<String>,
}

impl<'a> Workbook<'a> {
    pub(crate) fn open(input: &'a Input) -> Result<Self, ReadError> {
        let (bytes, source) = (&input.bytes[..], Cursor::new(&input.bytes[..]));
        let (book, looks) = if bytes.starts_with(COMPOUND_MAGIC) {
            let looks = xls::looks(bytes)?;
            let book = Xls::new(source).map_err(damaged)?;
            let looks = book.sheet_names().into_iter().zip(looks).collect();
            (Sheets::Xls(book), looks)
        } else if check_archive(bytes)?.index_for_name(ods::CONTENT).is_some() {
            let looks = ods::looks(bytes)?;
            (Sheets::Ods(Ods::new(source).map_err(damaged)?), looks)
        } else {
            (Sheets::Xlsx(Xlsx::new(source).map_err(damaged)?), HashMap::new())
        };
        let names = |visible| {
            let sheets = book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
            let sheets = sheets.filter(|sheet| (sheet.visible == SheetVisible::Visible) == visible);
            sheets.map(|sheet| sheet.name.clone()).collect()
        };
        Ok(Self { input, visible: names(true), hidden: names(false), book, looks })
    }

    /// The sheet with this name in any letter case, even a hidden one.
    pub(crate) fn find(&self, name: &str) -> Option<String> {
        let mut sheets = self.visible.iter().chain(&self.hidden);
        sheets.find(|sheet| sheet.trim().to_lowercase() == name.trim().to_lowercase()).cloned()
    }

    pub(crate) fn read(&mut self, name: &str) -> Result<Grid, ReadError> {
        let mut sheet = Sheet::new(format!("{}, sheet {}", self.input.name, quote(name)), self.input.bytes.len());
        if let Sheets::Xlsx(book) = &mut self.book {
            let merged = xlsx::read(book, &self.input.bytes, name, &mut sheet)?;
            return merged::spread(sheet, merged);
        }
        let mut looks = self.looks.get(name).cloned().unwrap_or_default();
        if let Sheets::Xls(book) = &self.book {
            looks.merged = book.merge_cells_by_sheet_name(name).map_err(damaged)?;
        }
        let range = self.book.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        let mut uncalculated = looks.uncalculated.iter().copied().peekable();
        for (row, column, value) in range.cells().filter(|cell| *cell.2 != Data::Empty) {
            let at = (top + row as u32, left + column as u32);
            while let Some(before) = uncalculated.next_if(|&other| other <= at) {
                sheet.push_uncalculated(before)?;
            }
            if let Some(error) = looks.errors.get(&at) {
                sheet.push_text(at, error, false)?;
            } else if !looks.uncalculated.contains(&at) {
                sheet.push(at, value, looks.digits.get(&at).copied())?;
            }
        }
        uncalculated.try_for_each(|at| sheet.push_uncalculated(at))?;
        merged::spread(sheet, looks.merged)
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
