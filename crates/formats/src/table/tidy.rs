//! Taking away what stands around the data of a table: further rows of headings above it, and notes below it.
//!
//! Each step needs evidence that a row is no data, and leaves a remark. A row with a mere slip in it stays, so that
//! reading stops there.

use std::collections::HashSet;

use super::fields::Field;
use super::grid::{Cell, Grid, Remark, Row, Saved};
use super::header::HEADER_ROWS;
use super::numbers::{forbids, is_word};
use super::roles::{Roles, Table};
use crate::text::{ReadError, quote};

/// The words with which a note begins, before a colon.
const NOTE_WORDS: &str = "source sources note notes footnote footnotes quelle hinweis fuente nota fonte remarque";
/// The further rows of headings that a table may have.
const MOST_HEADER_ROWS: usize = 4;
/// What stands in the corner of a matrix between the name of its rows and that of its columns.
const AXES_BREAK: &str = " \\";

/// Leaves one row of headings and the data below it.
pub(crate) fn tidy(grid: &mut Grid, roles: Roles<'_>) -> Result<(), ReadError> {
    if !matches!(grid.saved, Saved::Text(_) | Saved::Sheet) {
        return Ok(());
    }
    if let Some((number, text)) = first_note(grid).map(|row| (row.number(), quote(first_text(row)))) {
        grid.retain_rows(|row| row < number);
        grid.remarks
            .push(Remark::Note(format!("from row {number} on, which begins {text}, the rows are taken as notes")));
    }
    for _ in 0..MOST_HEADER_ROWS {
        let Some(merge) = extra_heading(grid, roles) else { break };
        if let Some(cells) = &merge.headings {
            grid.rewrite_row(merge.kept, cells)?;
        }
        grid.retain_rows(|row| row != merge.dropped);
        let message = format!("row {} is taken as a further row of headings, and not as data", merge.dropped);
        grid.remarks.push(if merge.is_sure { Remark::Note(message) } else { Remark::Warning(message) });
    }
    Ok(())
}

fn first_text(row: Row<'_>) -> &str {
    row.entries().next().map_or("", |cell| cell.text)
}

/// Whether a cell holds a number or a time.
fn is_figure(cell: Cell<'_>) -> bool {
    !is_word(cell) && !forbids(cell)
}

/// Whether a row begins as only a note does: `Source: ...`, `* estimated`, `© ...` or psql's `(12 rows)`.
fn has_note_mark(row: Row<'_>) -> bool {
    let text = first_text(row).to_lowercase();
    let word = text.split_once(':').map(|(word, _)| word.trim());
    word.is_some_and(|word| NOTE_WORDS.split(' ').any(|known| known == word))
        || ["* ", "# ", "©", "† "].iter().any(|mark| text.starts_with(mark))
        || (text.starts_with('(') && (text.ends_with(" rows)") || text.ends_with(" row)")))
}

/// The first of the rows at the end that are notes.
fn first_note(grid: &Grid) -> Option<Row<'_>> {
    let count = grid.rows().len();
    let tail: Vec<Row> = grid.rows().skip(count.saturating_sub(HEADER_ROWS)).collect();
    let width = tail.iter().map(|row| row.entries().count()).max()?;
    // A year after a comma makes a note look like data, unless other labels begin as it does.
    let is_lone_source =
        |row: Row| first_text(row).contains(':') && !tail.iter().take(2).any(|&other| has_note_mark(other));
    let is_loose = |row: Row| match row.entries().count() {
        1 => has_note_mark(row) || (width > 1 && row.entries().all(is_word)),
        cells => has_note_mark(row) && (cells < width || row.entries().all(is_word) || is_lone_source(row)),
    };
    // A header and one row of data come first.
    let start = (tail.iter().rposition(|&row| !is_loose(row))? + 1).max(2);
    let follows_gap = |at: usize| tail[at].number() > tail[at - 1].number() + 1;
    let lacks_separators =
        |at: usize| grid.separator().is_some() && tail[at].width() == 1 && tail[start - 1].width() > 1;
    // Where a table has no numbers, a long label may well stand alone in its row.
    let has_numbers = tail[..start.min(tail.len())].last()?.entries().any(is_figure);
    let is_note = |&at: &usize| {
        let (text, is_set_off) = (first_text(tail[at]), follows_gap(at) && !follows_gap(at - 1));
        let words = text.split_whitespace().count();
        let is_sentence = (words >= 3 && is_set_off) || (words >= 4 && (text.ends_with('.') || lacks_separators(at)));
        has_note_mark(tail[at]) || (is_sentence && (has_numbers || (is_set_off && text.ends_with('.'))))
    };
    (start..tail.len()).find(is_note).map(|at| tail[at])
}

/// Two rows of headings that become one.
struct Merge {
    /// The numbers of the rows.
    kept: usize,
    dropped: usize,
    /// The new cells of the row that is kept, if they change.
    headings: Option<Vec<String>>,
    /// Whether the dropped row cannot be data.
    is_sure: bool,
}

fn texts(row: Row<'_>) -> Vec<String> {
    (0..row.width()).map(|column| row.cell(column).text.to_owned()).collect()
}

/// Whether the headings after the first repeat, as those of groups of columns do.
fn has_repeats(row: Row<'_>) -> bool {
    let mut seen = HashSet::new();
    row.entries().filter(|cell| cell.column > 0).any(|cell| !seen.insert(cell.text))
}

/// A row of headings that is one too many.
fn extra_heading<'a>(grid: &'a Grid, roles: Roles<'a>) -> Option<Merge> {
    let top: Vec<Row> = grid.rows().take(HEADER_ROWS).collect();
    if roles.table == Table::Costs
        && let Some(merge) = index_name(&top)
    {
        return Some(merge);
    }
    let is_heading = |row: Row| !row.entries().any(is_figure);
    let data = (2..top.len()).find(|&at| !is_heading(top[at]))?;
    let (upper, lower) = (top[data - 2], top[data - 1]);
    let figures: Vec<usize> = top[data].entries().filter(|&cell| is_figure(cell)).map(|cell| cell.column).collect();
    if !is_heading(lower) || upper.filled() < lower.filled() {
        return None;
    }
    let words: Vec<Cell> = figures.iter().map(|&column| lower.cell(column)).filter(|&cell| is_word(cell)).collect();
    let merge = |kept: Row, dropped: Row, headings, is_sure| Merge {
        kept: kept.number(),
        dropped: dropped.number(),
        headings,
        is_sure,
    };
    let is_full = words.len() == figures.len();
    let has_empty_corner = roles.table == Table::Costs && is_full && upper.cell(0).text.is_empty();
    // The name of a group stands above each of its columns, or only above the first.
    let has_gaps = figures.iter().any(|&column| column > 0 && upper.cell(column).text.is_empty());
    if has_empty_corner && (has_gaps || has_repeats(upper)) && !has_repeats(lower) {
        return Some(merge(lower, upper, None, true));
    }
    // A unit such as `min` is a usual name too.
    let is_usual = |cell: &Cell| {
        Field::named(cell.text).is_some_and(|field| field != Field::Measure || !lower.cell(0).text.is_empty())
    };
    let [above, below] = [upper, lower].map(|row| row.entries().filter(is_usual).count());
    let is_the_header = below > above.max(usize::from(has_empty_corner)) || (below == above && below > 1);
    let has_no_label = !figures.contains(&0) && lower.entries().all(|cell| figures.contains(&cell.column));
    if has_gaps || (words.is_empty() && !has_no_label) || is_the_header {
        return None;
    }
    // A row of data may have a word for "no route" in every cell, but hardly a different one in each.
    let are_headings = is_full && !has_repeats(lower);
    let has_corner = has_empty_corner && are_headings && words.len() > 1 && Field::named(lower.cell(0).text).is_some();
    let is_sure = has_no_label || has_corner || describes_columns(lower, &words);
    if !(is_sure || (are_headings && has_heading_for_label(lower))) {
        return None;
    }
    // The user may call a column by either of its headings.
    let mut headings = texts(upper);
    let named = roles.all.iter().filter(|role| role.find(upper.entries()).is_none());
    let corner = Some(lower.cell(0)).filter(|_| has_empty_corner);
    for cell in named.filter_map(|role| role.find(lower.entries())).chain(corner) {
        headings[cell.column] = cell.text.to_owned();
    }
    Some(merge(upper, lower, Some(headings), is_sure))
}

/// Whether a row has marks that data never has: the US census's `!!`, HXL's tags, or units in brackets.
/// `words` are its cells above numbers.
fn describes_columns(row: Row<'_>, words: &[Cell<'_>]) -> bool {
    let is_bracketed = |cell: &Cell| cell.text.starts_with(['(', '[']) && cell.text.ends_with([')', ']']);
    let is_tag =
        |cell: Cell| cell.text.strip_prefix('#').is_some_and(|tag| tag.starts_with(|c: char| c.is_lowercase()));
    words.iter().any(|cell| cell.text.contains("!!")) || words.iter().all(is_bracketed) || row.entries().all(is_tag)
}

/// Whether the cell in which a row would have its label reads as a heading, such as `Area code`.
fn has_heading_for_label(row: Row<'_>) -> bool {
    let text = first_text(row).to_lowercase();
    let is_usual = |word: &str| ["id", "name", "code", "label", "identifier", "geography"].contains(&word);
    text.split([' ', '_', '-', '.']).any(is_usual) && !text.contains(|c: char| c.is_ascii_digit())
}

/// The row in which pandas writes the name of the index, below the headings of a matrix whose columns have a name too.
fn index_name(top: &[Row<'_>]) -> Option<Merge> {
    let at = (1..top.len().saturating_sub(1).min(MOST_HEADER_ROWS + 1)).find(|&at| top[at].filled() == 1)?;
    let (labels, name) = (top[at - 1], top[at].cell(0));
    let is_axis = |cell: Cell| {
        let field = Field::named(cell.text).map(Field::principal);
        matches!(field, Some(Field::Id | Field::Site | Field::Client | Field::Name))
            && cell.text.chars().all(|c| !c.is_uppercase())
    };
    let has_values_name = at > 1 && has_repeats(top[at - 2]) && top[at - 2].filled() == labels.filled();
    if labels.filled() < 3 || !top[at + 1].entries().any(is_figure) || !is_word(name) {
        return None;
    }
    if has_values_name {
        // The row above goes first, and the name is kept in a form that is known on the next look.
        let headings = Some(vec![format!("{}{AXES_BREAK}{}", name.text, labels.cell(0).text)]);
        return Some(Merge { kept: top[at].number(), dropped: top[at - 2].number(), headings, is_sure: true });
    }
    let has_fields = labels.entries().skip(1).any(|cell| Field::named(cell.text).is_some_and(Field::is_sure));
    let mut headings = texts(labels);
    headings[0] = match name.text.contains(AXES_BREAK) {
        true => name.text.to_owned(),
        false if is_axis(name) && !has_fields && (at == 1 || top[at - 2].filled() < 3) => {
            format!("{}{AXES_BREAK}{}", name.text, labels.cell(0).text)
        }
        false => return None,
    };
    Some(Merge { kept: labels.number(), dropped: top[at].number(), headings: Some(headings), is_sure: true })
}
