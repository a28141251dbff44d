//! What the user says about an instance besides its files.

use std::ops::{Bound, RangeBounds};

use model::{Decimal, Rounding, Sourcing};

use crate::table::{DecimalMark, key};

/// A format in which instances are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Beasley's OR-Library format for warehouse location.
    OrLibrary,
    /// UflLib's simple format.
    Simple,
    /// OR-Library's p-median graphs.
    PMedian,
    /// TSPLIB's points or distances.
    Tsplib,
    /// Our own format, which holds a whole instance.
    Json,
    /// CSV, TSV, a workbook, a file of a GIS or a router's reply, with whichever table it has.
    Table,
    /// A table that is a cost matrix.
    Matrix,
    /// A table of points, each of them a site and a client.
    Points,
}

impl Format {
    /// Whether the reader of tables reads this format.
    pub(crate) fn is_table(self) -> bool {
        matches!(self, Self::Table | Self::Matrix | Self::Points)
    }
}

/// What the rows of a cost matrix are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rows {
    /// Each row is a site, and each column a client.
    Sites,
    /// Each row is a client, and each column a site.
    Clients,
}

/// Which columns of a table locate its places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coordinates {
    /// `x` and `y` or a geometry, with straight lines in the plane between them.
    Planar,
    /// `lat` and `lon`, or failing them `x` and `y` or a geometry. These are converted if their file states a
    /// projection, and are otherwise taken as longitude and latitude.
    Geographic,
}

/// How many sites of a group may open, before it is known which sites those are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GroupCount {
    /// The name of the group, or `*` for each group.
    pub(crate) group: String,
    pub(crate) least: Option<usize>,
    pub(crate) most: Option<usize>,
}

/// How to read an instance, and what to add to it or change in it.
///
/// Messages call each option by its flag on the command line, such as `--opening-cost`.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReadOptions {
    pub(crate) format: Option<Format>,
    pub(crate) encoding: Option<String>,
    pub(crate) decimal_mark: Option<DecimalMark>,
    pub(crate) sheet: Option<String>,
    pub(crate) layers: Vec<String>,
    pub(crate) rows: Option<Rows>,
    pub(crate) coordinates: Option<Coordinates>,
    pub(crate) columns: Vec<(String, String)>,
    pub(crate) no_link: Vec<String>,
    pub(crate) symmetric: bool,
    pub(crate) self_cost: Option<Decimal>,
    pub(crate) max_cost: Option<Decimal>,
    pub(crate) opening_cost: Option<Decimal>,
    pub(crate) cost_per_distance: Option<Decimal>,
    pub(crate) rounding: Option<Rounding>,
    pub(crate) max_distance: Option<f64>,
    pub(crate) open: Vec<String>,
    pub(crate) close: Vec<String>,
    pub(crate) min_sites: Option<usize>,
    pub(crate) max_sites: Option<usize>,
    pub(crate) count_follows: bool,
    pub(crate) sourcing: Option<Sourcing>,
    pub(crate) capacity: Option<Decimal>,
    pub(crate) min_load: Option<Decimal>,
    pub(crate) group_counts: Vec<GroupCount>,
    pub(crate) rules_follow: bool,
}

impl ReadOptions {
    /// Takes everything from the files.
    pub fn new() -> Self {
        Self::default()
    }

    /// The format, if it is not to be recognised from the content.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// The encoding of text that has no byte-order mark, by a name such as `windows-1251`.
    pub fn encoding(self, name: impl Into<String>) -> Self {
        Self { encoding: Some(name.into()), ..self }
    }

    /// The decimal mark of tables, for when their numbers do not show it.
    pub fn decimal_mark(self, mark: DecimalMark) -> Self {
        Self { decimal_mark: Some(mark), ..self }
    }

    /// The sheet of a workbook that has several tables.
    pub fn sheet(self, name: impl Into<String>) -> Self {
        Self { sheet: Some(name.into()), ..self }
    }

    /// The layer of a GeoPackage or of a zip file of shapefiles that has several.
    /// `sites=NAME`, `clients=NAME` and `costs=NAME` each name the layer of one table, so it may be called again.
    pub fn layer(mut self, name: impl Into<String>) -> Self {
        self.layers.push(name.into());
        self
    }

    /// What the rows of a matrix are, for one that has neither opening costs nor demands.
    pub fn rows(self, rows: Rows) -> Self {
        Self { rows: Some(rows), ..self }
    }

    /// The coordinates to use, for tables that have both kinds or whose `x` and `y` are degrees.
    pub fn coordinates(self, coordinates: Coordinates) -> Self {
        Self { coordinates: Some(coordinates), ..self }
    }

    /// Names the column of a role such as `demand`, or of one in a single table such as `sites.id`.
    /// An empty name turns the role off.
    pub fn column(mut self, role: impl Into<String>, name: impl Into<String>) -> Self {
        let role = role.into();
        self.columns.retain(|earlier| earlier.0 != role);
        self.columns.push((role, name.into()));
        self
    }

    /// Adds a value that forbids its link in a table of costs.
    pub fn no_link(mut self, value: impl Into<String>) -> Self {
        self.no_link.push(value.into());
        self
    }

    /// Whether a link between two places also serves the other way, where the table of costs does not give that.
    pub fn symmetric(self, symmetric: bool) -> Self {
        Self { symmetric, ..self }
    }

    /// The cost per unit of demand at which a place that is a site and a client serves itself, where the table of
    /// costs does not give that.
    pub fn self_cost(self, cost: Decimal) -> Self {
        Self { self_cost: Some(cost), ..self }
    }

    /// Forbids the links that cost more per unit of demand.
    pub fn max_cost(self, cost: Decimal) -> Self {
        Self { max_cost: Some(cost), ..self }
    }

    /// One opening cost for every site, in place of any that the file gives.
    pub fn opening_cost(self, cost: Decimal) -> Self {
        Self { opening_cost: Some(cost), ..self }
    }

    /// The cost of carrying one unit of demand over one unit of distance, where costs follow from coordinates.
    pub fn cost_per_distance(self, cost: Decimal) -> Self {
        Self { cost_per_distance: Some(cost), ..self }
    }

    /// How distances become whole numbers, in place of what the format says. Costs must follow from coordinates.
    pub fn rounding(self, rounding: Rounding) -> Self {
        Self { rounding: Some(rounding), ..self }
    }

    /// Forbids longer links. The instance must have coordinates.
    pub fn max_distance(self, distance: f64) -> Self {
        Self { max_distance: Some(distance), ..self }
    }

    /// Forces a site open, by its label or by a name that does not repeat. A text that is neither is taken as several
    /// of them, with commas between.
    pub fn open(mut self, labels: impl Into<String>) -> Self {
        self.open.push(labels.into());
        self
    }

    /// Forces a site closed. Labels are given as to [`open`](Self::open).
    pub fn close(mut self, labels: impl Into<String>) -> Self {
        self.close.push(labels.into());
        self
    }

    /// The fewest open sites, in place of the file's lower limit or of its exact count.
    pub fn min_sites(self, count: usize) -> Self {
        Self { min_sites: Some(count), ..self }
    }

    /// The most open sites, in place of the file's upper limit or of its exact count.
    /// With no opening costs anywhere, opening is then free.
    pub fn max_sites(self, count: usize) -> Self {
        Self { max_sites: Some(count), ..self }
    }

    /// Enforces the capacities of the input, which are otherwise ignored.
    pub fn capacities(self, sourcing: Sourcing) -> Self {
        Self { sourcing: Some(sourcing), ..self }
    }

    /// One capacity for every site, in place of any that the file gives. Alone it means [`Sourcing::Split`].
    pub fn capacity(self, capacity: Decimal) -> Self {
        Self { capacity: Some(capacity), ..self }
    }

    /// The least load that every open site must serve. It needs [`capacities`](Self::capacities).
    pub fn min_load(self, load: Decimal) -> Self {
        Self { min_load: Some(load), ..self }
    }

    /// Opens so many sites of a group, as in `1..=3` or `1..`. The name `*` stands for each group.
    /// It may be called again, and all the limits hold.
    pub fn group_limit(self, group: impl Into<String>, counts: impl RangeBounds<usize>) -> Self {
        let least = match counts.start_bound() {
            Bound::Included(&least) => Some(least),
            Bound::Excluded(&below) => Some(below.saturating_add(1)),
            Bound::Unbounded => None,
        };
        let (least, most) = match counts.end_bound() {
            Bound::Included(&most) => (least, Some(most)),
            // No count is below 0, so this range is as empty as that from 1 to 0.
            Bound::Excluded(0) => (least.max(Some(1)), Some(0)),
            Bound::Excluded(&above) => (least, Some(above - 1)),
            Bound::Unbounded => (least, None),
        };
        self.group_count(GroupCount { group: group.into(), least, most })
    }

    /// As [`group_limit`](Self::group_limit), from the text of its flag.
    #[doc(hidden)]
    pub fn group_count(mut self, count: GroupCount) -> Self {
        self.group_counts.push(count);
        self
    }

    /// Whether to read the columns of the rules only, and leave enforcing them to `Loaded::add_rules`.
    #[doc(hidden)]
    pub fn rules_follow(self, rules_follow: bool) -> Self {
        Self { rules_follow, ..self }
    }

    /// Whether a count may come later, as from a certificate, so that opening may be free without one here.
    #[doc(hidden)]
    pub fn count_follows(self, count_follows: bool) -> Self {
        Self { count_follows, ..self }
    }

    /// The first flag that is given of those that only a table of costs can use.
    pub(crate) fn flag_for_costs(&self) -> Option<&'static str> {
        let flags = [
            ("--no-link", !self.no_link.is_empty()),
            ("--symmetric", self.symmetric),
            ("--self-cost", self.self_cost.is_some()),
        ];
        flags.into_iter().find(|(_, is_given)| *is_given).map(|(flag, _)| flag)
    }

    /// Whether a flag asks for capacities.
    pub(crate) fn enforces_capacities(&self) -> bool {
        self.sourcing.is_some() || self.capacity.is_some()
    }

    /// The column that a flag names for a role, in any table.
    pub(crate) fn column_of(&self, role: &str) -> Option<&str> {
        let is_role = |given: &str| given.rsplit('.').next().is_some_and(|field| key(field) == key(role));
        self.columns.iter().find(|(given, name)| is_role(given) && !name.trim().is_empty()).map(|(_, name)| &name[..])
    }

    /// Whether `--column demand=` has turned the demands off.
    pub(crate) fn is_without_demands(&self) -> bool {
        self.columns.iter().any(|(role, name)| role == "demand" && name.is_empty())
    }

    /// Whether a file without opening costs means free opening.
    pub(crate) fn may_open_free(&self) -> bool {
        self.max_sites.is_some() || self.count_follows
    }
}
