//! The coordinates in tables of places.

use model::{Locations, Metric};

use super::reader::Tables;
use crate::read::account::Topic;
use crate::read::options::Coordinates;
use crate::table::{Cell, Field, Header, Numbers, Row, Saved, features};
use crate::text::{ReadError, quote};

/// Coordinates that are made up begin near 0. Degrees mostly lie further from it than this.
const FAR_FROM_ZERO: f64 = 4.0;

/// The headings of a point's coordinates.
#[derive(Clone, Copy)]
pub(super) enum Axes<'a> {
    /// `x` and `y`, or the longitude and the latitude.
    Pair([Cell<'a>; 2]),
    /// Well-known text.
    Shape(Cell<'a>),
}

impl<'a> Axes<'a> {
    fn pair(header: &Header<'a>, fields: [Field; 2]) -> Result<Option<Self>, ReadError> {
        if !fields.iter().all(|&field| header.has(field)) {
            return Ok(None);
        }
        Ok(header.column(fields[0])?.zip(header.column(fields[1])?).map(|(x, y)| Self::Pair([x.cell, y.cell])))
    }

    fn shape(header: &Header<'a>) -> Option<Self> {
        let first = header.grid().rows_below(header.row).next()?;
        first.entries().find(|&cell| features::is_shape(cell)).map(|cell| Self::Shape(header.row.cell(cell.column)))
    }

    fn has(header: &Header<'_>, metric: Metric) -> bool {
        fields(metric).iter().all(|&field| header.has(field))
    }

    /// Whether a table has coordinates of any kind.
    pub(super) fn any(header: &Header<'a>) -> bool {
        Self::has(header, Metric::GreatCircle) || Self::has(header, Metric::Euclidean) || Self::shape(header).is_some()
    }

    /// Those that the table has for this metric. Only when `asked` for are plain coordinates taken as degrees.
    fn find(header: &Header<'a>, metric: Metric, asked: bool) -> Result<Option<Self>, ReadError> {
        let own = Self::pair(header, fields(metric))?;
        if own.is_some() || (metric == Metric::GreatCircle && !asked) {
            return Ok(own);
        }
        Ok(Self::pair(header, fields(Metric::Euclidean))?.or_else(|| Self::shape(header)))
    }

    pub(super) fn headings(&self) -> &[Cell<'a>] {
        match self {
            Self::Pair(pair) => pair,
            Self::Shape(cell) => std::slice::from_ref(cell),
        }
    }

    fn names(self) -> String {
        match self.headings()[0].row.grid.saved {
            Saved::Features => "the points".to_owned(),
            _ => self.headings().iter().map(|cell| quote(cell.text)).collect::<Vec<_>>().join(" and "),
        }
    }

    fn point(self, row: Row<'a>, metric: Metric, numbers: &Numbers) -> Result<[f64; 2], ReadError> {
        let on_globe = metric == Metric::GreatCircle;
        let names = if on_globe { ["the longitude", "the latitude"] } else { ["x", "y"] };
        let (cells, [x, y]) = match self {
            Self::Pair(pair) => {
                let cells = pair.map(|heading| row.cell(heading.column));
                (cells, [numbers.read(cells[0], names[0])?.to_f64(), numbers.read(cells[1], names[1])?.to_f64()])
            }
            Self::Shape(heading) => ([row.cell(heading.column); 2], features::point_in(row.cell(heading.column))?),
        };
        let hint = match (x.abs().max(y.abs()) > 360.0, row.grid.saved) {
            (true, Saved::Features) => "give --coordinates xy if they are not degrees",
            (true, _) => "if they are not degrees, name them x and y, without --coordinates latlon",
            (false, _) => "the lat and lon columns may be swapped",
        };
        match [(1, y, 90.0), (0, x, 360.0)].into_iter().find(|&(_, value, most)| on_globe && value.abs() > most) {
            Some((axis, _, most)) => {
                let cause = format!("{} {} is beyond {most} degrees; {hint}", names[axis], quote(cells[axis].text));
                Err(cells[axis].error(cause))
            }
            None => Ok([x, y]),
        }
    }
}

fn fields(metric: Metric) -> [Field; 2] {
    if metric == Metric::GreatCircle { [Field::Longitude, Field::Latitude] } else { [Field::X, Field::Y] }
}

/// The coordinates that the tables of sites and clients share.
pub(super) struct Map<'a> {
    pub(super) metric: Metric,
    pub(super) axes: [Axes<'a>; 2],
}

/// Whether points in the plane may well be longitudes and latitudes.
fn look_like_degrees(at: &Locations) -> bool {
    let points = || at.sites.iter().chain(&at.clients);
    let range = |axis: usize| {
        points().fold((f64::MAX, f64::MIN), |(low, high), point| (low.min(point[axis]), high.max(point[axis])))
    };
    let (x, y) = (range(0), range(1));
    let reach = |(low, high): (f64, f64)| high.max(-low);
    let lies_apart = |(low, high): (f64, f64)| low.max(-high) > FAR_FROM_ZERO.max((high - low) / 2.0);
    let spans_globe = x.0 < -100.0 && x.1 > 100.0;
    reach(x).max(reach(y)) <= 180.0
        && reach(x).min(reach(y)) <= 90.0
        && points().flatten().any(|value| value.fract() != 0.0)
        && (lies_apart(x) || lies_apart(y) || spans_globe)
}

impl Tables<'_> {
    /// The kind of coordinates that both tables have. Beside a table of costs they are not `needed`.
    pub(super) fn map<'a>(&self, headers: [&Header<'a>; 2], needed: bool) -> Result<Option<Map<'a>>, ReadError> {
        let both = |metric| headers.iter().all(|header| Axes::has(header, metric));
        let is_named = |field| headers.iter().any(|header| header.all(field).any(|heading| heading.role.is_some()));
        let asked = self.options.coordinates;
        let metric = match asked {
            Some(Coordinates::Planar) => Metric::Euclidean,
            Some(Coordinates::Geographic) => Metric::GreatCircle,
            None if is_named(Field::Latitude) || is_named(Field::Longitude) => Metric::GreatCircle,
            None if is_named(Field::X) || !both(Metric::GreatCircle) => Metric::Euclidean,
            None if both(Metric::Euclidean) => {
                let cause = "there are both x, y and lat, lon; choose with --coordinates xy or --coordinates latlon";
                return Err(headers[0].error(cause));
            }
            None => Metric::GreatCircle,
        };
        let [sites, clients] = headers.map(|header| Axes::find(header, metric, asked.is_some()));
        if let Some((sites, clients)) = sites?.zip(clients?) {
            let is_points = |axes: Axes<'a>, header: &Header<'a>| match axes {
                Axes::Shape(heading) => header.cells(heading.column).all(|cell| features::point_in(cell).is_ok()),
                Axes::Pair(_) => true,
            };
            let serves = needed || (is_points(sites, headers[0]) && is_points(clients, headers[1]));
            return Ok(serves.then_some(Map { metric, axes: [sites, clients] }));
        }
        if !needed && asked.is_none() {
            return Ok(None);
        }
        let on_globe = asked.map_or(Axes::has(headers[0], Metric::GreatCircle), |_| metric == Metric::GreatCircle);
        let sites_have = Axes::any(headers[0]) && (asked.is_none() || Axes::has(headers[0], metric));
        let names = if on_globe {
            "lat, lon"
        } else if sites_have || asked.is_some() {
            "x, y"
        } else {
            "lat, lon or x, y"
        };
        let advice = match headers.iter().all(|header| Axes::any(header)) && asked.is_none() {
            true => {
                "; sites and clients need coordinates of one kind, and --coordinates latlon takes x, y or points as degrees"
            }
            false => {
                "; sites and clients need coordinates of one kind, which --column names as in --column lat=NAME, or a \
                 table of costs (--costs)"
            }
        };
        Err(headers[usize::from(sites_have)].lacks(format_args!("pair of columns {names}"), advice))
    }

    /// The points of both tables. Where they give the costs or a limit, they are `measured`.
    pub(super) fn locations<'a>(
        &self,
        map: &Map<'a>,
        tables: [(&Header<'a>, &Numbers); 2],
        measured: bool,
    ) -> Result<Locations, ReadError> {
        let [sites, clients] = [0, 1].map(|side| {
            let (header, numbers) = tables[side];
            header.body()?.map(|row| map.axes[side].point(row, map.metric, numbers)).collect::<Result<Vec<_>, _>>()
        });
        let locations = Locations::new(map.metric, sites?, clients?);
        let [of_sites, of_clients] = map.axes.map(Axes::names);
        let is_guess = map.metric == Metric::Euclidean && self.options.coordinates.is_none();
        if measured && is_guess && look_like_degrees(&locations) {
            let message = format!(
                "{of_sites} may be degrees, but distances are taken in the plane; for longitude and latitude give \
                 --coordinates latlon, or else --coordinates xy"
            );
            self.warn(&tables[0].0.grid().name, message);
        }
        if measured {
            let others = if of_clients == of_sites { String::new() } else { format!(" to {of_clients}") };
            self.tell(Topic::Distance, format!("from {of_sites}{others}"));
        }
        Ok(locations)
    }
}
