//! From the values that a workbook stores to the text that it shows.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};
use std::fmt::Display;

use calamine::{Data, Dimensions};
use quick_xml::XmlVersion;
use quick_xml::events::BytesStart;

use crate::table::grid::{Grid, Saved, uncalculated};
use crate::text::{ReadError, limits};

const SECONDS_A_DAY: f64 = 86_400.0;
/// A spreadsheet shows a time of over 24 hours as a day early in 1900. No real date is before this day.
const FIRST_REAL_DATE: f64 = 60.0;
/// No id is padded to more digits.
const MOST_DIGITS: usize = 30;

/// A row and a column, counted from 0.
pub(super) type At = (u32, u32);

/// What a sheet shows besides its values.
#[derive(Clone, Default)]
pub(super) struct Formatting {
    pub(super) merged: Vec<Dimensions>,
    /// The digits to which zeros pad a number.
    pub(super) digits: HashMap<At, usize>,
    /// The errors, such as `#N/A`, that are stored as 0.
    pub(super) errors: HashMap<At, String>,
    /// The formulas that have no result.
    pub(super) uncalculated: BTreeSet<At>,
}

/// The error for a file that cannot be read as a workbook.
pub(super) fn damaged(cause: impl Display) -> ReadError {
    ReadError::new(format!("the file is damaged, or is no .xlsx, .xls or .ods workbook: {cause}"))
}

/// The digits of a number format such as `000`.
pub(super) fn padding(format: &str) -> Option<usize> {
    ((2..=MOST_DIGITS).contains(&format.len()) && format.bytes().all(|byte| byte == b'0')).then_some(format.len())
}

/// The value of an attribute of an XML element.
pub(super) fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
    Some(element.try_get_attribute(name).ok()??.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

/// A grid that may grow only in proportion to its file.
pub(super) struct Sheet {
    pub(super) grid: Grid,
    pub(super) packed: usize,
}

impl Sheet {
    pub(super) fn new(name: String, packed: usize) -> Self {
        Self { grid: Grid::new(name, Saved::Sheet), packed }
    }

    /// Adds a value as the sheet shows it, padded with zeros to `digits` if it is a whole number.
    pub(super) fn push(&mut self, at: At, value: &Data, digits: Option<usize>) -> Result<(), ReadError> {
        let (text, typed) = (text_of(value), matches!(value, Data::Int(_) | Data::Float(_)));
        match digits.filter(|_| typed && text.bytes().all(|byte| byte.is_ascii_digit())) {
            Some(digits) => self.push_text(at, &format!("{text:0>digits$}"), typed),
            None => self.push_text(at, &text, typed),
        }
    }

    /// Adds a formula that has no result.
    pub(super) fn push_uncalculated(&mut self, at: At) -> Result<(), ReadError> {
        self.push_text(at, &uncalculated(at.0 as usize + 1, at.1 as usize), false)
    }

    /// Adds a cell, which is `typed` if the workbook holds it as a number.
    pub(super) fn push_text(&mut self, (row, column): At, text: &str, typed: bool) -> Result<(), ReadError> {
        limits::check(column as usize, limits::PLACES, "columns").map_err(ReadError::new)?;
        self.grid.push(row as usize + 1, column as usize, text, typed)?;
        // One long shared string in many cells is a bomb too.
        let most = limits::unpacked_bytes(self.packed);
        if self.grid.bytes() as u64 > most { Err(limits::expands_too_far(self.packed, most)) } else { Ok(()) }
    }
}

fn text_of(value: &Data) -> Cow<'_, str> {
    match value {
        Data::Empty => "".into(),
        Data::Int(number) => number.to_string().into(),
        Data::Float(number) => number.to_string().into(),
        Data::Bool(truth) => truth.to_string().to_uppercase().into(),
        Data::DurationIso(text) | Data::DateTimeIso(text) => iso_seconds(text).map_or(text.into(), clock),
        Data::String(text) => text.into(),
        Data::Error(error) => error.to_string().into(),
        // The last day that Excel knows is 9999-12-31.
        Data::DateTime(time) if !(0.0..2_958_466.0).contains(&time.as_f64()) => "#DATE!".into(),
        Data::DateTime(time) if time.is_duration() || time.as_f64() < FIRST_REAL_DATE => {
            clock(time.as_f64() * SECONDS_A_DAY)
        }
        Data::DateTime(time) => {
            let (year, month, day, ..) = time.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}").into()
        }
    }
}

/// Seconds as a time such as `0:25:00`, with thousandths if there are any.
fn clock<'a>(seconds: f64) -> Cow<'a, str> {
    let thousandths = (seconds * 1000.0).round() as u64;
    let (seconds, rest) = (thousandths / 1000, thousandths % 1000);
    let fraction = if rest == 0 { String::new() } else { format!(".{rest:03}") };
    format!("{}:{:02}:{:02}{fraction}", seconds / 3600, seconds / 60 % 60, seconds % 60).into()
}

/// The length of a duration such as `PT00H25M00S`.
fn iso_seconds(text: &str) -> Option<f64> {
    let (days, time) = text.strip_prefix('P')?.split_once('T')?;
    let mut seconds = if days.is_empty() { 0.0 } else { days.strip_suffix('D')?.parse::<f64>().ok()? * SECONDS_A_DAY };
    for part in time.split_inclusive(['H', 'M', 'S']) {
        let units = [('H', 3600.0), ('M', 60.0), ('S', 1.0)];
        let (count, unit) = units.into_iter().find_map(|(letter, unit)| Some((part.strip_suffix(letter)?, unit)))?;
        seconds += count.parse::<f64>().ok().filter(|&count| count >= 0.0)? * unit;
    }
    Some(seconds)
}
