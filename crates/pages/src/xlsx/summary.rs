//! The first sheet of a workbook, and the last, which is for those who ask.

use formats::report::layout::{width, wrapped};
use formats::report::words::{Conclusion, Figure, Measure, Wording, figures};
use rust_xlsxwriter::{Format, FormatAlign, Worksheet, XlsxError};

use super::cells::{Written, header, number_format, write_number, write_text};
use crate::contents::Contents;
use crate::proof::proof;

/// The widths of the columns, in characters: names, and then four for the figures, which a paragraph spans.
const WIDTHS: [usize; 5] = [30, 18, 18, 14, 36];
/// In points, the height of a line of text, and the most that a row may have.
const HEIGHTS: [f64; 2] = [15.0, 409.0];

/// A sheet that is written from the top down.
struct Page<'a> {
    sheet: &'a mut Worksheet,
    row: u32,
}

impl<'a> Page<'a> {
    fn new(sheet: &'a mut Worksheet, name: &str, title: &str) -> Result<Self, XlsxError> {
        sheet.set_name(name)?.set_screen_gridlines(false).set_print_fit_to_pages(1, 0);
        for (column, width) in (0..).zip(WIDTHS) {
            sheet.set_column_width(column, width as f64)?;
        }
        write_text(sheet, (0, 0), title, &Format::new().set_bold().set_font_size(16))?;
        sheet.set_row_height(0, 24)?;
        Ok(Self { sheet, row: 2 })
    }

    /// A name, and a text that wraps. A spreadsheet does not fit the height of merged cells, so it is reckoned here.
    fn paragraph(&mut self, name: &str, text: &str) -> Written {
        let format = Format::new().set_text_wrap().set_align(FormatAlign::Top);
        write_text(self.sheet, (self.row, 0), name, &format.clone().set_bold())?;
        self.sheet.merge_range(self.row, 1, self.row, WIDTHS.len() as u16 - 1, "", &format)?;
        write_text(self.sheet, (self.row, 1), text, &format)?;
        let lines = wrapped(text, WIDTHS[1..].iter().sum()).len().max(width(name).div_ceil(WIDTHS[0]));
        self.sheet.set_row_height(self.row, (HEIGHTS[0] * lines as f64 + 4.0).min(HEIGHTS[1]))?;
        self.row += 1;
        Ok(())
    }

    /// A row for each figure, with today's value and the change if there is a comparison.
    fn figures(&mut self, figures: &[Figure], has_today: bool, wording: &Wording) -> Written {
        let names: &[&str] = if has_today { &["Today", "Plan", "Unit", "Change"] } else { &["Plan", "Unit"] };
        let unit_column = 2 + u16::from(has_today);
        self.row += 1;
        write_text(self.sheet, (self.row, 0), "Figure", &header())?;
        for (column, name) in (1..).zip(names) {
            let format =
                if column < unit_column { header().set_align(FormatAlign::Right) } else { header().set_indent(1) };
            write_text(self.sheet, (self.row, column), name, &format)?;
        }
        for figure in figures {
            self.row += 1;
            write_text(self.sheet, (self.row, 0), &figure.name, &Format::new())?;
            let values = [figure.today, figure.plan].map(|value| value.map(|value| value.to_string()));
            let format = match figure.measure {
                Measure::Share => "0.00%".to_owned(),
                measure => number_format(values.iter().flatten().map(String::as_str), wording.decimals(measure)),
            };
            for (column, value) in (1..).zip(&values[usize::from(!has_today)..]) {
                let Some(value) = value else { continue };
                write_number(self.sheet, (self.row, column), value, &Format::new().set_num_format(&format))?;
            }
            for (column, text) in (unit_column..).zip([wording.unit(figure.measure), figure.change(wording)]) {
                let Some(text) = text else { continue };
                write_text(self.sheet, (self.row, column), &text, &Format::new().set_indent(1))?;
            }
        }
        Ok(())
    }
}

/// Writes the question, what was found, and the figures of the best plan.
pub(super) fn write_summary(sheet: &mut Worksheet, contents: &Contents) -> Written {
    let (mut page, (count, answer)) =
        (Page::new(sheet, "Summary", contents.title)?, contents.findings.answers()[contents.best()]);
    for (name, text) in contents.story().paragraphs() {
        page.paragraph(name, text)?;
    }
    let conclusions =
        [Some(Conclusion::of_answer(answer, count, contents.wording)), Conclusion::of_study(contents.findings)];
    page.paragraph("Status", &Vec::from_iter(conclusions.iter().flatten().map(Conclusion::text)).join(" "))?;
    if !contents.warnings.is_empty() {
        page.paragraph("Warning", "Reading the input gave warnings. They are on the sheet Details.")?;
    }
    match &figures(answer, contents.wording)[..] {
        [] => Ok(()),
        figures => page.figures(figures, answer.comparison.is_some(), contents.wording),
    }
}

/// Writes the bound, the warnings, and how the input was read.
pub(super) fn write_details(sheet: &mut Worksheet, contents: &Contents) -> Written {
    let mut page = Page::new(sheet, "Details", "For those who ask")?;
    for (name, value) in proof(contents.findings.answers()[contents.best()].1, contents.wording) {
        page.paragraph(&name, &value)?;
    }
    for (name, lines) in [("Warning", contents.warnings), ("Input", contents.reading)] {
        for line in lines {
            page.paragraph(name, line)?;
        }
    }
    Ok(())
}
