//! Tables with one row for each site, or for each client.

use std::collections::HashMap;

use model::{Decimal, Metric, Restrictions, Site};

use super::reader::Tables;
use crate::read::options::Coordinates;
use crate::table::{Cell, Field, Header, Numbers, Row, check_not_total};
use crate::text::{ReadError, limits, quote};

pub(super) struct Sites {
    pub(super) labels: Vec<String>,
    pub(super) points: Vec<[f64; 2]>,
    pub(super) opening: Option<Vec<Decimal>>,
    pub(super) restrictions: Restrictions,
    pub(super) capacities: Vec<Option<f64>>,
}

pub(super) struct Clients {
    pub(super) labels: Vec<String>,
    pub(super) points: Vec<[f64; 2]>,
    pub(super) demands: Option<Vec<Decimal>>,
}

/// The columns of a point's two coordinates.
fn axes(metric: Metric) -> [Field; 2] {
    if metric == Metric::GreatCircle { [Field::Longitude, Field::Latitude] } else { [Field::X, Field::Y] }
}

/// The kind of coordinates that both tables have.
pub(super) fn metric(
    headers: [&Header<'_>; 2],
    asked: Option<Coordinates>,
    needed: bool,
) -> Result<Option<Metric>, ReadError> {
    let has = |header: &Header, metric| axes(metric).iter().all(|&field| header.has(field));
    let kinds = match asked {
        Some(Coordinates::Planar) => &[Metric::Euclidean][..],
        Some(Coordinates::Geographic) => &[Metric::GreatCircle],
        None => &[Metric::GreatCircle, Metric::Euclidean],
    };
    let mut shared = kinds.iter().copied().filter(|&metric| headers.iter().all(|header| has(header, metric)));
    match (shared.next(), shared.next()) {
        (Some(_), Some(_)) => {
            Err(headers[0]
                .error("there are both x, y and lat, lon; choose with --coordinates xy or --coordinates latlon"))
        }
        (None, _) if needed || asked.is_some() => {
            let of_sites = kinds.iter().find(|&&metric| has(headers[0], metric));
            let wanted = of_sites.map_or(kinds, std::slice::from_ref).iter();
            let names: Vec<_> =
                wanted.map(|&kind| if kind == Metric::GreatCircle { "lat, lon" } else { "x, y" }).collect();
            Err(headers[usize::from(of_sites.is_some())].lacks(
                format_args!("pair of columns {}", names.join(" or ")),
                "; sites and clients need coordinates of one kind, or a table of links (--costs)",
            ))
        }
        (metric, _) => Ok(metric),
    }
}

impl Tables<'_> {
    pub(super) fn sites(&mut self, header: &Header<'_>, metric: Option<Metric>) -> Result<Sites, ReadError> {
        let (rows, numbers) = (header.body()?, self.numbers(header)?);
        let labels = self.ids(header, Field::Site)?;
        let cells = |column| rows.clone().map(move |row| row.cell(column));
        let opening = match (header.column(Field::OpeningCost)?, self.options.opening_cost) {
            (None, None) if self.options.may_open_free() => {
                if let Some(name) = unused_numbers(header, &numbers)? {
                    let message = format!("no column is named opening_cost, so opening is free; {name} is ignored");
                    self.warn(header.row.grid, message);
                }
                None
            }
            (None, None) => {
                return Err(header.lacks("column opening_cost", "; add it, or give --opening-cost or --max-sites"));
            }
            (column, _) => column.map(|column| self.opening_costs(cells(column), &numbers)).transpose()?,
        };
        let restrictions = statuses(header.column(Field::Status)?.into_iter().flat_map(cells))?;
        let capacities = header.first(Field::Capacity).into_iter().flat_map(cells);
        let capacities = capacities.map(|cell| numbers.capacity(cell)).collect();
        Ok(Sites { labels, points: points(header, metric, &numbers)?, opening, restrictions, capacities })
    }

    pub(super) fn clients(&mut self, header: &Header<'_>, metric: Option<Metric>) -> Result<Clients, ReadError> {
        let (rows, numbers) = (header.body()?, self.numbers(header)?);
        let labels = self.ids(header, Field::Client)?;
        let demands = |column| rows.clone().map(|row| numbers.demand(row.cell(column))).collect();
        let demands: Option<Vec<_>> = header.column(Field::Demand)?.map(demands).transpose()?;
        if demands.is_none()
            && let Some(name) = unused_numbers(header, &numbers)?
        {
            let message = format!("no column is named demand, so every demand is 1; {name} is ignored");
            self.warn(header.row.grid, message);
        }
        Ok(Clients { labels, points: points(header, metric, &numbers)?, demands })
    }

    /// The opening costs in these cells. With one cost for all, a cell need not have any.
    pub(super) fn opening_costs<'a>(
        &self,
        cells: impl Iterator<Item = Cell<'a>>,
        numbers: &Numbers,
    ) -> Result<Vec<Decimal>, ReadError> {
        let read =
            |cell| numbers.read(cell, "the opening cost").or_else(|error| self.options.opening_cost.ok_or(error));
        cells.map(read).collect()
    }

    /// The decimal mark, from every column of numbers: a file that serves twice is read alike both times.
    fn numbers(&self, header: &Header<'_>) -> Result<Numbers, ReadError> {
        let rows = header.body()?;
        let cells = |fields: &'static [Field]| {
            let columns = fields.iter().filter_map(|&field| header.column(field).ok().flatten());
            columns.flat_map(|column| rows.clone().map(move |row| row.cell(column)))
        };
        let others = cells(&[Field::OpeningCost, Field::Demand, Field::X, Field::Y]);
        Numbers::settle(self.options.decimal_mark, cells(&[Field::Latitude, Field::Longitude]), others)
    }

    /// The labels of the rows, which are their numbers if no column holds any.
    fn ids(&mut self, header: &Header<'_>, role: Field) -> Result<Vec<String>, ReadError> {
        let rows = header.body()?;
        limits::check(rows.len(), limits::PLACES, "rows").map_err(|cause| header.row.grid.error(cause))?;
        let other_role = if role == Field::Site { Field::Client } else { Field::Site };
        match header.any_column(&[Field::Id, role, Field::Name, Field::Place, other_role])? {
            Some(column) => {
                rows.clone().last().map_or(Ok(()), |row| check_not_total(row.cell(column)))?;
                labels(rows.map(|row| row.cell(column)), role.name())
            }
            None => {
                self.warn(header.row.grid, "no column is named id, so the rows are labelled 1, 2, 3 and so on");
                Ok((1..=rows.len()).map(|number| number.to_string()).collect())
            }
        }
    }
}

/// The quoted name of the first column of numbers that means nothing to us.
fn unused_numbers(header: &Header<'_>, numbers: &Numbers) -> Result<Option<String>, ReadError> {
    let rows = header.body()?;
    let holds_numbers = |name: &Cell| rows.clone().all(|row| numbers.get(row.cell(name.column)).is_some());
    Ok(header.unknown().find(holds_numbers).map(|name| quote(name.text)))
}

/// The labels in these cells, which must all differ. `what` is "site" or "client".
pub(super) fn labels<'a>(cells: impl Iterator<Item = Cell<'a>> + Clone, what: &str) -> Result<Vec<String>, ReadError> {
    let mut seen = HashMap::new();
    let label = |(position, cell): (usize, Cell<'a>)| {
        if cell.label().is_empty() {
            return Err(cell.error(format!("the {what} has no id")));
        }
        match seen.insert(cell.label(), position).and_then(|first| cells.clone().nth(first)) {
            Some(first) => {
                Err(cell.error(format!("duplicate {what} id {}: it is also at {first}", quote(cell.label()))))
            }
            None => Ok(cell.label().to_owned()),
        }
    };
    cells.clone().enumerate().map(label).collect()
}

/// The sites that these cells force open or closed.
pub(super) fn statuses<'a>(cells: impl Iterator<Item = Cell<'a>>) -> Result<Restrictions, ReadError> {
    let mut restrictions = Restrictions::default();
    for (position, cell) in cells.enumerate() {
        match cell.text.to_ascii_lowercase().as_str() {
            "" | "free" => continue,
            "open" | "opened" => restrictions.open.insert(Site::new(position)),
            "closed" | "close" => restrictions.closed.insert(Site::new(position)),
            _ => {
                let found = quote(cell.text);
                return Err(cell.error(format!("expected open, closed or nothing for the status, found {found}")));
            }
        };
    }
    Ok(restrictions)
}

fn points(header: &Header<'_>, metric: Option<Metric>, numbers: &Numbers) -> Result<Vec<[f64; 2]>, ReadError> {
    let Some(metric) = metric else { return Ok(Vec::new()) };
    let [x, y] = axes(metric).map(|field| header.column(field));
    let (Some(x), Some(y)) = (x?, y?) else { return Ok(Vec::new()) };
    let point = |row: Row<'_>| {
        let (x, y) = (row.cell(x), row.cell(y));
        if metric != Metric::GreatCircle {
            return Ok([numbers.read(x, "x")?.to_f64(), numbers.read(y, "y")?.to_f64()]);
        }
        let (lat, lon) = (numbers.read(y, "the latitude")?.to_f64(), numbers.read(x, "the longitude")?.to_f64());
        let hint = if lat.abs().max(lon.abs()) > 360.0 {
            "name the columns x and y if they are not degrees"
        } else {
            "the lat and lon columns may be swapped"
        };
        if lat.abs() > 90.0 {
            Err(y.error(format!("the latitude {} is beyond 90 degrees; {hint}", quote(y.text))))
        } else if lon.abs() > 360.0 {
            Err(x.error(format!("the longitude {} is beyond 360 degrees; {hint}", quote(x.text))))
        } else {
            Ok([lon, lat])
        }
    };
    header.body()?.map(point).collect()
}
