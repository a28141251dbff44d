//! A table of costs between two ends, before it is known which of them holds the sites.

use model::Decimal;

use crate::table::{Cell, Field, Grid, Heading, Numbers, is_number, key};
use crate::text::ReadError;

/// A matrix or a list of links, with what its table says of the places at its ends.
pub(super) struct CostTable<'a> {
    pub(super) grid: &'a Grid,
    /// The rows and the columns of a matrix, or where links start and where they end.
    pub(super) ends: [End<'a>; 2],
    pub(super) values: CostValues,
    pub(super) direction: Direction,
    pub(super) numbers: Numbers,
    /// The columns of numbers in a table of links that are not read.
    pub(super) spare: Vec<Cell<'a>>,
    /// The cells without a cost. They are listed only if `--symmetric` or `--self-cost` may fill them.
    pub(super) gaps: Vec<MissingCost>,
    /// Whether `--symmetric` has made every link cost the same both ways.
    pub(super) is_mirrored: bool,
}

/// A cell without a cost.
pub(super) struct MissingCost {
    /// The position of its place at each end.
    pub(super) pair: [u32; 2],
    /// Whether it is empty or has a program's word for that, and not a value of `--no-link`.
    pub(super) is_empty: bool,
    /// Whether it says that there is no route, and so is not just left out.
    pub(super) is_stated: bool,
}

impl CostTable<'_> {
    /// Whether both ends have the same places in the same order, as in a table of distances between towns.
    pub(super) fn is_square(&self) -> bool {
        let [one, other] = self.ends.each_ref().map(|end| end.places.iter().map(|place| place.label()));
        one.eq(other)
    }

    /// Whether this may be half a table between the same places: they are at both ends, and many cells are empty.
    pub(super) fn may_be_half(&self) -> bool {
        let CostValues::Matrix(costs) = &self.values else { return false };
        let is_in_both = |place: &Cell| self.ends[1].places.iter().any(|other| other.label() == place.label());
        self.ends[0].places.iter().take(2).any(is_in_both)
            && 4 * costs.iter().filter(|cost| cost.is_none()).count() >= costs.len()
    }

    /// Whether the first column of a matrix is all numbers under an unknown heading, and so may be one of costs.
    pub(super) fn may_lack_row_labels(&self) -> bool {
        let End { heading: Some(heading), is_numbered: false, places, .. } = &self.ends[0] else { return false };
        let is_unknown =
            Field::named(heading.text).is_none() && !heading.text.is_empty() && !key(heading.text).ends_with("id");
        matches!(self.values, CostValues::Matrix(_))
            && is_unknown
            && places.iter().all(|&place| is_number(place))
            && !self.is_square()
    }

    /// Whether it makes no difference which end holds the sites.
    pub(super) fn is_symmetric(&self) -> bool {
        let (CostValues::Matrix(costs), size) = (&self.values, self.ends[0].places.len()) else {
            return self.is_mirrored;
        };
        let is_mirror = |i: usize| (0..i).all(|j| costs[i * size + j] == costs[j * size + i]);
        self.is_mirrored || (self.is_square() && (0..size).all(is_mirror))
    }
}

/// The places at one end of the costs.
pub(super) struct End<'a> {
    /// What messages call it, as in "the rows".
    pub(super) name: String,
    /// Where each place is first named.
    pub(super) places: Vec<Cell<'a>>,
    /// The heading of the labels, if they are in a column that has one.
    pub(super) heading: Option<Cell<'a>>,
    /// Whether the file has no labels for them, so that they are only numbered.
    pub(super) is_numbered: bool,
    /// The heading of a column with their names.
    pub(super) names: Option<Cell<'a>>,
    pub(super) lines: Vec<FieldCells<'a>>,
}

/// A field that the table of costs gives for the places at one end, such as their demands.
pub(super) struct FieldCells<'a> {
    pub(super) heading: Heading<'a>,
    /// A cell for each place, or else two links of one place that disagree.
    pub(super) cells: Result<Vec<Cell<'a>>, [Cell<'a>; 2]>,
}

/// The costs themselves.
pub(super) enum CostValues {
    /// A matrix, row by row. `None` forbids a link.
    Matrix(Vec<Option<Decimal>>),
    /// Links, sorted by the positions of the places at their ends.
    Links(Vec<([u32; 2], Decimal)>),
}

impl CostValues {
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
    /// Only the labels in the tables of places can tell. If they do not, this is the error.
    Unknown(ReadError),
}
