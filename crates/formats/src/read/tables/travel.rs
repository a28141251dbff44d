//! A table of costs between two ends, before it is known which of them holds the sites.

use model::Decimal;

use super::reader::Tables;
use crate::read::account::Topic;
use crate::table::{Cell, Grid, Heading, Length, Numbers, Row, forbids, minutes};
use crate::text::{ReadError, quote};

/// A matrix or a list of links, with what its table says of the places at its ends.
pub(super) struct Travel<'a> {
    pub(super) grid: &'a Grid,
    /// The rows and the columns of a matrix, or where links start and where they end.
    pub(super) ends: [End<'a>; 2],
    pub(super) costs: Body,
    pub(super) direction: Direction,
    pub(super) numbers: Numbers,
    /// The columns of numbers in a table of links that are not read.
    pub(super) spare: Vec<Cell<'a>>,
    /// The cells without a cost. They are listed only if `--symmetric` or `--self-cost` may fill them.
    pub(super) gaps: Vec<Gap>,
    /// Whether `--symmetric` has made every link cost the same both ways.
    pub(super) is_mirrored: bool,
}

/// A cell without a cost.
pub(super) struct Gap {
    /// The position of its place at each end.
    pub(super) pair: [u32; 2],
    /// Whether it is empty or has a program's word for that, and not a value of `--no-link`.
    pub(super) is_empty: bool,
    /// Whether it says that there is no route, and so is not just left out.
    pub(super) is_stated: bool,
}

impl Travel<'_> {
    /// Whether both ends have the same places in the same order, as in a table of distances between towns.
    pub(super) fn is_square(&self) -> bool {
        let [one, other] = self.ends.each_ref().map(|end| end.places.iter().map(|place| place.label()));
        one.eq(other)
    }

    /// Whether it makes no difference which end holds the sites.
    pub(super) fn is_symmetric(&self) -> bool {
        let (Body::Matrix(costs), size) = (&self.costs, self.ends[0].places.len()) else { return self.is_mirrored };
        let is_mirror = |i: usize| (0..i).all(|j| costs[i * size + j] == costs[j * size + i]);
        self.is_mirrored || (self.is_square() && (0..size).all(is_mirror))
    }
}

/// The places at one end of the costs.
pub(super) struct End<'a> {
    /// As in "the rows".
    pub(super) name: String,
    /// Where each place is first named.
    pub(super) places: Vec<Cell<'a>>,
    /// The heading of the labels, if they are in a column that has one.
    pub(super) heading: Option<Cell<'a>>,
    /// Whether the file has no labels for them, so that they are only numbered.
    pub(super) is_numbered: bool,
    /// The heading of a column with their names.
    pub(super) names: Option<Cell<'a>>,
    pub(super) lines: Vec<Line<'a>>,
}

/// A field that the table of costs gives for the places at one end, such as their demands.
pub(super) struct Line<'a> {
    pub(super) heading: Heading<'a>,
    /// One for each place, or else two links of one place that disagree.
    pub(super) cells: Result<Vec<Cell<'a>>, [Cell<'a>; 2]>,
}

/// The costs themselves.
pub(super) enum Body {
    /// Row by row. `None` forbids a link.
    Matrix(Vec<Option<Decimal>>),
    /// With the position of the place at each end, and sorted by those.
    Links(Vec<([u32; 2], Decimal)>),
}

impl Body {
    /// The cost between the places at these positions. `width` is the number of places at the second end.
    pub(super) fn get(&self, width: usize, pair: [u32; 2]) -> Option<Decimal> {
        match self {
            Self::Matrix(costs) => costs[pair[0] as usize * width + pair[1] as usize],
            Self::Links(links) => links.binary_search_by_key(&pair, |link| link.0).ok().map(|found| links[found].1),
        }
    }

    /// Visits the allowed links.
    pub(super) fn for_each(&self, width: usize, mut visit: impl FnMut([u32; 2], Decimal)) {
        match self {
            Self::Matrix(costs) => {
                for (at, cost) in costs.iter().enumerate() {
                    cost.iter().for_each(|&cost| visit([(at / width) as u32, (at % width) as u32], cost));
                }
            }
            Self::Links(links) => links.iter().for_each(|&(pair, cost)| visit(pair, cost)),
        }
    }
}

/// Which end holds the sites.
pub(super) enum Direction {
    /// This one, as the table or the user says.
    Stated(usize),
    /// The ends are those of a trip. This one holds the sites, unless the labels say otherwise.
    Origin { sites: usize },
    /// Only labels can tell. Else there is this error.
    Unknown(ReadError),
}

/// The first of some cells, and their count.
#[derive(Default)]
struct Tally<'a>(Option<Cell<'a>>, usize);

impl<'a> Tally<'a> {
    fn add(&mut self, cell: Cell<'a>) {
        *self = Self(self.0.or(Some(cell)), self.1 + 1);
    }
}

/// Reads the cells that hold costs, and keeps what the user should hear about them.
pub(super) struct Prices<'a> {
    /// The texts and the numbers of `--no-link`.
    no_link: (&'a [String], Vec<Decimal>),
    forbidden: Tally<'a>,
    /// There if a flag may fill the cells without a cost, which then are not counted as forbidden.
    gaps: Option<Vec<Gap>>,
    /// Whether the cells are those of a list, in which a row without a cost is there to say so.
    is_list: bool,
    /// The first length that has a unit, and the largest unit of the table, in which all count.
    length: Option<(Cell<'a>, Length)>,
    /// The first of the times with one colon, of those with two, of those in words, and of the numbers other than 0.
    spellings: [Option<Cell<'a>>; 4],
}

impl<'a> Prices<'a> {
    pub(super) fn new(tables: &'a Tables, is_list: bool) -> Self {
        let texts = &tables.options.no_link[..];
        let numbers = texts.iter().filter_map(|text| text.trim().parse().ok()).collect();
        let gaps = (tables.options.symmetric || tables.options.self_cost.is_some()).then(Vec::new);
        Self {
            no_link: (texts, numbers),
            forbidden: Tally::default(),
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
                .for_each(|gaps| gaps.push(Gap { pair, is_empty: false, is_stated: number != Some(zero) }));
            return Ok(None);
        }
        if let Some(number) = number {
            self.spellings[3] = self.spellings[3].or((number != zero).then_some(cell));
            return Ok(Some(number));
        }
        if forbids(cell) {
            let is_stated = self.is_list || cell.text == "∞" || cell.text.to_ascii_lowercase().contains("inf");
            match &mut self.gaps {
                Some(gaps) => gaps.push(Gap { pair, is_empty: true, is_stated }),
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
        let advice = match cell.text.contains(|c: char| c.is_ascii_digit()) && !cell.text.starts_with(['#', 'E']) {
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
    pub(super) fn finish(self, tables: &Tables, grid: &Grid) -> Result<Vec<Gap>, ReadError> {
        let warn = |message: String| tables.warn(&grid.name, message);
        match self.forbidden {
            Tally(Some(first), 1) => warn(format!("1 cell has no cost, so its link is forbidden: {first}")),
            Tally(Some(first), count) => {
                warn(format!("{count} cells have no cost, so their links are forbidden; the first is at {first}"));
            }
            Tally(None, _) => {}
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
            number
                .into_iter()
                .for_each(|cell| warn(format!("the number at {cell} stands among {what}, and counts as {unit}")));
        }
        Ok(self.gaps.unwrap_or_default())
    }
}
