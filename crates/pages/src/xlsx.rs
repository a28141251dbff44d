//! The report as a workbook.

use std::io::{self, Write};
use std::ops::Range;

use questions::Findings;
use rust_xlsxwriter::{Format, FormatAlign, Workbook, Worksheet, XlsxError};

use crate::contents::Contents;
use crate::facts::{self, Facts, Kind};
use crate::table::{Column, Table};
use crate::{places, tables, words};

/// The rows that fit a sheet below its header. A longer table goes on in further sheets.
const MOST_ROWS: usize = (1 << 20) - 1;
/// A cell holds 32,767 UTF-16 units, of which a mark for the cut takes one.
const LONGEST_TEXT: usize = 32_766;
/// In characters: one long label should not push the other columns off the screen.
const WIDEST_COLUMN: usize = 50;

type Written = Result<(), XlsxError>;

/// Writes a workbook: a summary, and a sheet for each table.
pub fn write_xlsx(contents: &Contents, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(&workbook(contents).map_err(io::Error::other)?)
}

fn workbook(contents: &Contents) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    write_summary(workbook.add_worksheet(), &summary(contents))?;
    let places = [places::sites, places::clients].map(|table_of| {
        let answers = contents.findings.answers().into_iter();
        let parts = answers.filter_map(|(count, answer)| Some((count, table_of(contents, answer.plan.as_ref()?))));
        parts.map(|(count, table)| with_count(table, count)).reduce(stacked)
    });
    for table in tables::alternatives(contents).iter().chain(places.iter().flatten()) {
        for (part, first) in (0..table.row_count()).step_by(MOST_ROWS).enumerate() {
            let name = if part == 0 { table.name.to_owned() } else { format!("{} {}", table.name, part + 1) };
            let rows = first..table.row_count().min(first + MOST_ROWS);
            write_table(workbook.add_worksheet().set_name(name)?, table, rows)?;
        }
    }
    workbook.save_to_buffer()
}

fn summary(contents: &Contents) -> Facts {
    let mut rows = Facts::default();
    rows.add("Title", Kind::Text, Some(contents.title));
    rows.add("Question", Kind::Text, Some(words::question(contents)));
    let single = (!matches!(contents.findings, Findings::Sweep(_))).then(|| contents.findings.first());
    for conclusion in single.map(words::conclusion).into_iter().chain(words::overall_conclusion(contents)) {
        rows.add("Status", Kind::Text, Some(format!("{}. {}", conclusion.headline, conclusion.detail).trim_end()));
    }
    if let Some(answer) = single {
        rows.0.extend(facts::answer(contents, answer).0);
        rows.0.extend(answer.plan.iter().flat_map(|plan| facts::trips(contents, plan).0));
        rows.0.extend(facts::changes(contents).0);
    }
    for (name, lines) in [("Input", contents.reading), ("Warning", contents.warnings)] {
        for line in lines {
            rows.add(name, Kind::Text, Some(line));
        }
    }
    rows
}

/// In a sweep, each row begins with the count that it belongs to.
fn with_count(mut table: Table, count: Option<usize>) -> Table {
    if count.is_some() {
        table.numbers("Sites in plan", vec![count; table.row_count()]);
        table.columns.rotate_right(1);
    }
    table
}

/// The rows of one table below those of another. A column that only one has is empty in the other's rows.
fn stacked(mut upper: Table, lower: Table) -> Table {
    let height = upper.row_count();
    for column in lower.columns {
        match upper.columns.iter_mut().find(|above| above.name == column.name) {
            Some(above) => {
                above.cells.resize(height, None);
                above.cells.extend(column.cells);
            }
            None => upper.columns.push(Column { cells: [vec![None; height], column.cells].concat(), ..column }),
        }
    }
    let height = upper.row_count();
    for column in &mut upper.columns {
        column.cells.resize(height, None);
    }
    upper
}

fn write_summary(sheet: &mut Worksheet, summary: &Facts) -> Written {
    let left = Format::new().set_align(FormatAlign::Left);
    sheet.set_name("Summary")?.set_column_width(0, 30)?.set_column_width(1, 24)?.set_column_format(1, &left)?;
    for (row, fact) in (0..).zip(&summary.0) {
        sheet.write_string_with_format(row, 0, &fact.name, &Format::new().set_bold())?;
        write_cell(sheet, row, 1, fact.kind != Kind::Text, &fact.value)?;
        match fact.kind {
            Kind::Share => _ = sheet.set_cell_format(row, 1, &left.clone().set_num_format("0.00##%"))?,
            Kind::Number if loses_digits(&fact.value) => write_text(sheet, row, 2, &format!("exactly {}", fact.value))?,
            Kind::Number | Kind::Text => {}
        }
    }
    Ok(())
}

/// A column whose numbers have more digits than a spreadsheet keeps comes again at the right, as text.
fn write_table(sheet: &mut Worksheet, table: &Table, rows: Range<usize>) -> Written {
    let is_long = |column: &&Column| column.is_numeric && column.cells.iter().flatten().any(|cell| loses_digits(cell));
    let plain = table.columns.iter().map(|column| (column.name.clone(), column.is_numeric, column));
    let exact = table.columns.iter().filter(is_long).map(|it| (format!("{} (all digits)", it.name), false, it));
    let header = Format::new().set_bold().set_background_color("#E8EDF2");
    for (place, (name, is_numeric, column)) in (0..).zip(plain.chain(exact)) {
        sheet.write_string_with_format(0, place, &name, &header)?;
        let mut width = name.len() + 2;
        for (row, cell) in (1..).zip(&column.cells[rows.clone()]) {
            let Some(cell) = cell else { continue };
            write_cell(sheet, row, place, is_numeric, cell)?;
            width = width.max(cell.chars().count());
        }
        sheet.set_column_width(place, (width.min(WIDEST_COLUMN) + 2) as f64)?;
        sheet.autofilter(0, 0, rows.len() as u32, place)?;
    }
    sheet.set_freeze_panes(1, 0).map(drop)
}

fn loses_digits(number: &str) -> bool {
    number.replace(['-', '.'], "").trim_matches('0').len() > f64::DIGITS as usize
}

fn write_cell(sheet: &mut Worksheet, row: u32, column: u16, is_numeric: bool, value: &str) -> Written {
    match value.parse::<f64>() {
        Ok(number) if is_numeric && number.is_finite() => sheet.write_number(row, column, number).map(drop),
        _ => write_text(sheet, row, column, value),
    }
}

fn write_text(sheet: &mut Worksheet, row: u32, column: u16, text: &str) -> Written {
    // XML has no way to write these two.
    let mut text = text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    if text.len() > LONGEST_TEXT && text.encode_utf16().count() > LONGEST_TEXT + 1 {
        text = String::from_utf16_lossy(&text.encode_utf16().take(LONGEST_TEXT).collect::<Vec<_>>()) + "…";
    }
    // The writer takes a string in these tags for its own markup, unless it comes in pieces.
    if text.starts_with("<r>") && text.ends_with("</r>") {
        let (plain, (head, tail)) = (Format::new(), text.split_at(1));
        return sheet.write_rich_string(row, column, &[(&plain, head), (&plain, tail)]).map(drop);
    }
    sheet.write_string(row, column, text).map(drop)
}
