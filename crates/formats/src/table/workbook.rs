//! The sheets of an `.xlsx` workbook.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

use super::columns::Header;
use super::grid::Grid;
use crate::text::{Input, ReadError, limits, quote};

const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
/// The container of `.xls` files, and of workbooks with a password.
const COMPOUND_MAGIC: &[u8] = b"\xd0\xcf\x11\xe0";

pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_MAGIC) || bytes.starts_with(COMPOUND_MAGIC)
}

pub(crate) struct Workbook<'a> {
    input: &'a Input,
    book: Xlsx<Cursor<&'a [u8]>>,
    /// The names of the sheets that a user sees.
    visible: Vec<String>,
}

fn damaged(cause: impl Display) -> ReadError {
    ReadError::new(format!("the file is damaged, or is not an .xlsx workbook: {cause}"))
}

impl<'a> Workbook<'a> {
    pub(crate) fn open(input: &'a Input) -> Result<Self, ReadError> {
        if input.bytes.starts_with(COMPOUND_MAGIC) {
            return Err(ReadError::new("this is an .xls file or has a password; save it as plain .xlsx or as CSV"));
        }
        check_unpacked_size(&input.bytes)?;
        let book = Xlsx::new(Cursor::new(&input.bytes[..])).map_err(damaged)?;
        let sheets = book.sheets_metadata().iter();
        let sheets = sheets.filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible);
        Ok(Self { input, visible: sheets.map(|sheet| sheet.name.clone()).collect(), book })
    }

    /// The sheet with one of these names, in any letter case.
    pub(crate) fn find(&self, names: &[&str]) -> Option<String> {
        let sheets = self.book.sheet_names();
        let named = |name: &&str| sheets.iter().find(|sheet| sheet.trim().to_lowercase() == name.trim().to_lowercase());
        names.iter().find_map(named).cloned()
    }

    /// The sheet with one of the `usual` names, or else the one `asked` for, or else the only one with a table.
    pub(crate) fn choose(&mut self, asked: Option<&str>, usual: &[&str]) -> Result<Grid, ReadError> {
        let all = self.visible.iter().map(|sheet| quote(sheet)).collect::<Vec<_>>().join(", ");
        if let Some(sheet) = self.find(usual).or_else(|| self.find(asked.as_slice())) {
            return self.read(&sheet);
        }
        match (asked, self.visible.clone().as_slice()) {
            (Some(asked), _) => Err(ReadError::new(format!("there is no sheet {}, only {all}", quote(asked)))),
            (None, [only]) => self.read(only),
            (None, sheets) => {
                let unclear = || ReadError::new(format!("the workbook has the sheets {all}; choose one with --sheet"));
                let mut chosen = None;
                for sheet in sheets {
                    let grid = self.read(sheet)?;
                    if Header::find(&grid).is_ok() && chosen.replace(grid).is_some() {
                        return Err(unclear());
                    }
                }
                chosen.ok_or_else(unclear)
            }
        }
    }

    pub(crate) fn read(&mut self, sheet: &str) -> Result<Grid, ReadError> {
        let mut grid = Grid::new(format!("{}, sheet {}", self.input.name, quote(sheet)), None);
        let (packed, most) = (self.input.bytes.len(), limits::unpacked_bytes(self.input.bytes.len()));
        let mut cells = self.book.worksheet_cells_reader(sheet).map_err(damaged)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            let (row, column) = (cell.pos.0 as usize + 1, cell.pos.1 as usize);
            limits::check(column, limits::PLACES, "columns").map_err(ReadError::new)?;
            let text = match (&cell.value, cell.formula) {
                (DataRef::Empty, Some(_)) => "=(a formula never calculated)".into(),
                (value, _) => text_of(value),
            };
            grid.push(row, column, &text, matches!(cell.value, DataRef::Int(_) | DataRef::Float(_)))?;
            // One long shared string in many cells is a bomb too.
            if grid.bytes() as u64 > most {
                return Err(limits::expands_too_far(packed, most));
            }
        }
        Ok(grid)
    }
}

fn text_of<'a>(value: &'a DataRef<'_>) -> Cow<'a, str> {
    match value {
        DataRef::Empty => "".into(),
        DataRef::Int(number) => number.to_string().into(),
        DataRef::Float(number) => number.to_string().into(),
        DataRef::Bool(truth) => truth.to_string().to_uppercase().into(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.into(),
        DataRef::Error(error) => error.to_string().into(),
        // The last day that Excel knows is 9999-12-31.
        DataRef::DateTime(time) if !(0.0..2_958_466.0).contains(&time.as_f64()) => "#DATE!".into(),
        DataRef::DateTime(time) => {
            let (year, month, day, ..) = time.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}").into()
        }
    }
}

/// Unpacks every part without keeping it, since the sizes that an archive states may be false.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), ReadError> {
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
    Ok(())
}
