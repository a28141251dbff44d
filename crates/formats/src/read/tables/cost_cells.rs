//! From the cells of a table to costs: numbers, times, lengths, and the ways to say that there is no route.

use model::Decimal;

use super::cost_table::MissingCost;
use super::reader::TableReader;
use crate::read::account::Topic;
use crate::table::{Cell, Grid, Length, Numbers, Row, forbids, minutes};
use crate::text::{ReadError, quote};

/// The first of some cells, and their count.
#[derive(Default)]
struct CellCount<'a>(Option<Cell<'a>>, usize);

impl<'a> CellCount<'a> {
    fn add(&mut self, cell: Cell<'a>) {
        *self = Self(self.0.or(Some(cell)), self.1 + 1);
    }
}

/// Reads the cells that hold costs, and keeps what the user should hear about them.
pub(super) struct CostReader<'a> {
    /// The texts and the numbers of `--no-link`.
    no_link: (&'a [String], Vec<Decimal>),
    forbidden: CellCount<'a>,
    /// The cells without a cost, if a flag may fill them. They then are not counted as forbidden.
    gaps: Option<Vec<MissingCost>>,
    /// Whether the cells are those of a list, in which a row without a cost is there to say so.
    is_list: bool,
    /// The first length that has a unit, and the largest unit of the table, in which all count.
    length: Option<(Cell<'a>, Length)>,
    /// The first of the times with one colon, of those with two, of those in words, and of the numbers other than 0.
    spellings: [Option<Cell<'a>>; 4],
}

impl<'a> CostReader<'a> {
    /// A reader for the cells of a matrix, or for those of a list of links if it `is_list`.
    pub(super) fn new(tables: &'a TableReader, is_list: bool) -> Self {
        let texts = &tables.options.no_link[..];
        let numbers = texts.iter().filter_map(|text| text.trim().parse().ok()).collect();
        let gaps = (tables.options.symmetric || tables.options.self_cost.is_some()).then(Vec::new);
        Self {
            no_link: (texts, numbers),
            forbidden: CellCount::default(),
            gaps,
            is_list,
            length: None,
            spellings: [None; 4],
        }
    }

    /// Whether a cell has a text that `--no-link` gives.
    pub(super) fn is_no_link(&self, cell: Cell<'_>) -> bool {
        self.no_link.0.iter().any(|text| text.trim().eq_ignore_ascii_case(cell.text))
    }

    /// The serving cost between the places at these positions, or `None` for a forbidden link.
    pub(super) fn read(
        &mut self,
        numbers: &Numbers,
        cell: Cell<'a>,
        pair: [u32; 2],
    ) -> Result<Option<Decimal>, ReadError> {
        let (number, zero) = (numbers.get(cell), Decimal::default());
        if self.is_no_link(cell) || number.is_some_and(|number| self.no_link.1.contains(&number)) {
            // Zeros fill the half of a table that was never written.
            self.gaps
                .iter_mut()
                .for_each(|gaps| gaps.push(MissingCost { pair, is_empty: false, is_stated: number != Some(zero) }));
            return Ok(None);
        }
        if let Some(number) = number {
            self.spellings[3] = self.spellings[3].or((number != zero).then_some(cell));
            return Ok(Some(number));
        }
        if forbids(cell) {
            let is_stated = self.is_list || cell.text == "∞" || cell.text.to_ascii_lowercase().contains("inf");
            match &mut self.gaps {
                Some(gaps) => gaps.push(MissingCost { pair, is_empty: true, is_stated }),
                None => self.forbidden.add(cell),
            }
            return Ok(None);
        }
        if let Some(time) = minutes(cell.text) {
            let colons = cell.text.matches(':').count();
            self.spellings[if colons == 0 { 2 } else { colons.min(2) - 1 }].get_or_insert(cell);
            return Ok(Some(time));
        }
        if let Some((count, unit)) = Length::split(cell.text) {
            return self.read_length(numbers, Cell { text: count, ..cell }, unit).map(Some);
        }
        cell.check_calculated()?;
        // What has digits is most likely a real trip, which --no-link would forbid.
        let advice = match cell.text.contains(char::is_numeric) && !cell.text.starts_with(['#', 'E']) {
            true => "write a cost as a plain number, or with a unit of time or length as in 4 min, 1:05 or 2.5 km"
                .to_owned(),
            false => format!("if it means that there is no route, give --no-link {}", quote(cell.text)),
        };
        numbers.read(cell, "the cost").map(Some).map_err(|error| error.advising(advice))
    }

    /// The length whose number is in a cell, in the largest unit that the costs have.
    fn read_length(&mut self, numbers: &Numbers, cell: Cell<'a>, unit: Length) -> Result<Decimal, ReadError> {
        let is_list = self.is_list;
        let (_, largest) = *self.length.get_or_insert_with(|| {
            let cells =
                cell.row.grid.rows().flat_map(Row::entries).filter(|other| !is_list || other.column == cell.column);
            (cell, cells.filter_map(|other| Length::split(other.text)).map(|(_, unit)| unit).max().unwrap_or(unit))
        });
        let mixed = || {
            cell.error(format!(
                "this length is in {} and others are in {}; give all in one unit",
                unit.name(),
                largest.name()
            ))
        };
        unit.convert(numbers.read(cell, "the length")?, largest).ok_or_else(mixed)
    }

    /// Says what was found, and returns the cells without a cost if a flag may fill them.
    pub(super) fn finish(self, tables: &TableReader, grid: &Grid) -> Result<Vec<MissingCost>, ReadError> {
        let warn = |message: String| tables.warn(&grid.name, message);
        match self.forbidden {
            CellCount(Some(first), 1) => warn(format!("1 cell has no cost, so its link is forbidden: {first}")),
            CellCount(Some(first), count) => {
                warn(format!("{count} cells have no cost, so their links are forbidden; the first is at {first}"));
            }
            CellCount(None, _) => {}
        }
        if !self.no_link.0.is_empty() {
            tables.tell(Topic::Forbidden, format!("cells with {}", self.no_link.0.join(" or ")));
        }
        let [short, long, worded, number] = self.spellings;
        if let Some((short, long)) = short.zip(long) {
            return Err(short.error(format!(
                "beside {} at {long}, {} could be hours and minutes or minutes and seconds; write all times alike",
                quote(long.text),
                quote(short.text)
            )));
        }
        let counted = match (short.or(long).or(worded), self.length) {
            (Some(time), Some((length, _))) => {
                return Err(length.error(format!("this is a length, but {time} is a time; give all costs in one unit")));
            }
            (Some(time), None) => {
                let minutes = minutes(time.text).unwrap_or_default();
                tables.note(grid, format!("times count in minutes, so {} is {minutes}", quote(time.text)));
                Some(("times", "minutes"))
            }
            (None, Some((_, unit))) => {
                tables.note(grid, format!("lengths count in {}", unit.name()));
                Some(("lengths", unit.name()))
            }
            (None, None) => None,
        };
        if let Some((what, unit)) = counted {
            tables.tell(Topic::Costs, format!("{what} count in {unit}"));
            tables.measures().cost_unit = Some(unit);
            number
                .into_iter()
                .for_each(|cell| warn(format!("the number at {cell} stands among {what}, and counts as {unit}")));
        }
        Ok(self.gaps.unwrap_or_default())
    }
}
