//! A table of costs between two ends, before it is known which of them holds the sites.

use model::Decimal;

use super::reader::Tables;
use crate::read::account::Topic;
use crate::table::{Cell, Grid, Heading, Numbers, forbids, minutes};
use crate::text::{ReadError, quote};

pub(super) struct Travel<'a> {
    pub(super) grid: &'a Grid,
    /// The rows and the columns of a matrix, or where links start and where they end.
    pub(super) ends: [End<'a>; 2],
    pub(super) costs: Body,
    pub(super) direction: Direction,
    pub(super) numbers: Numbers,
    /// The columns of numbers in a table of links that are not read.
    pub(super) spare: Vec<Cell<'a>>,
}

impl Travel<'_> {
    /// Whether both ends have the same places in the same order, as in a table of distances between towns.
    pub(super) fn is_square(&self) -> bool {
        let [one, other] = self.ends.each_ref().map(|end| end.places.iter().map(|place| place.label()));
        one.eq(other)
    }

    /// Whether it makes no difference which end holds the sites.
    pub(super) fn is_symmetric(&self) -> bool {
        let (Body::Matrix(costs), size) = (&self.costs, self.ends[0].places.len()) else { return false };
        self.is_square() && (0..size).all(|i| (0..i).all(|j| costs[i * size + j] == costs[j * size + i]))
    }
}

pub(super) struct End<'a> {
    /// As in "the rows".
    pub(super) name: String,
    /// Where each place is first named.
    pub(super) places: Vec<Cell<'a>>,
    pub(super) lines: Vec<Line<'a>>,
}

/// A field that the table of costs gives for the places at one end, such as their demands.
pub(super) struct Line<'a> {
    pub(super) heading: Heading<'a>,
    /// One for each place, or else two links of one place that disagree.
    pub(super) cells: Result<Vec<Cell<'a>>, [Cell<'a>; 2]>,
}

pub(super) enum Body {
    /// Row by row. `None` forbids a link.
    Matrix(Vec<Option<Decimal>>),
    /// With the position of the place at each end.
    Links(Vec<([u32; 2], Decimal)>),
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
    minus_one: Tally<'a>,
    has_other_negative: bool,
    /// Times with one colon, times with two, and numbers other than 0.
    spellings: [Option<Cell<'a>>; 3],
}

impl<'a> Prices<'a> {
    pub(super) fn new(tables: &'a Tables) -> Self {
        let texts = &tables.options.no_link[..];
        let numbers = texts.iter().filter_map(|text| text.trim().parse().ok()).collect();
        let (forbidden, minus_one) = Default::default();
        Self { no_link: (texts, numbers), forbidden, minus_one, has_other_negative: false, spellings: [None; 3] }
    }

    pub(super) fn is_no_link(&self, cell: Cell<'_>) -> bool {
        self.no_link.0.iter().any(|text| text.trim().eq_ignore_ascii_case(cell.text))
    }

    /// A serving cost, or `None` for a forbidden link.
    pub(super) fn read(&mut self, numbers: &Numbers, cell: Cell<'a>) -> Result<Option<Decimal>, ReadError> {
        let number = numbers.get(cell);
        if self.is_no_link(cell) || number.is_some_and(|number| self.no_link.1.contains(&number)) {
            return Ok(None);
        }
        if let Some(number) = number {
            match number == Decimal::from(-1) {
                true => self.minus_one.add(cell),
                false => self.has_other_negative |= number.is_negative(),
            }
            self.spellings[2] = self.spellings[2].or((number != Decimal::default()).then_some(cell));
            return Ok(Some(number));
        }
        if forbids(cell) {
            self.forbidden.add(cell);
            return Ok(None);
        }
        let Some(time) = minutes(cell.text) else {
            cell.check_calculated()?;
            let advice = format!("if it means that there is no route, give --no-link {}", quote(cell.text));
            return numbers.read(cell, "the cost").map(Some).map_err(|error| error.advising(advice));
        };
        self.spellings[usize::from(cell.text.matches(':').count() > 1)].get_or_insert(cell);
        Ok(Some(time))
    }

    /// Says what was found.
    pub(super) fn finish(self, tables: &Tables, grid: &Grid) -> Result<(), ReadError> {
        let warn = |message: String| tables.warn(&grid.name, message);
        match self.forbidden {
            Tally(Some(first), 1) => warn(format!("1 cell has no cost, so its link is forbidden: {first}")),
            Tally(Some(first), count) => {
                warn(format!("{count} cells have no cost, so their links are forbidden; the first is at {first}"));
            }
            Tally(None, _) => {}
        }
        if let (Some(first), false) = (self.minus_one.0, self.has_other_negative) {
            warn(format!(
                "-1 is the only negative cost, first at {first}, and is read as a gain; if it means that there is no \
                 route, give --no-link -1"
            ));
        }
        if !self.no_link.0.is_empty() {
            tables.tell(Topic::Forbidden, format!("cells with {}", self.no_link.0.join(" or ")));
        }
        match self.spellings {
            [Some(short), Some(long), _] => Err(short.error(format!(
                "beside {} at {long}, {} could be hours and minutes or minutes and seconds; write all times alike",
                quote(long.text),
                quote(short.text)
            ))),
            [Some(time), _, number] | [_, Some(time), number] => {
                let minutes = minutes(time.text).unwrap_or_default();
                tables.tell(Topic::Costs, "times count in minutes");
                tables.note(grid, format!("times count in minutes, so {} is {minutes}", quote(time.text)));
                number
                    .into_iter()
                    .for_each(|cell| warn(format!("the number at {cell} stands among times, and counts as minutes")));
                Ok(())
            }
            [None, None, _] => Ok(()),
        }
    }
}
