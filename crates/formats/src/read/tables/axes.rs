//! The columns that locate the places of one table, and the points in them.

use crate::gis::{Crs, Point, Shape, is_shape, read_shape};
use crate::table::{Cell, Field, Grid, Header, Numbers, Row, Saved, key};
use crate::text::{ReadError, quote};

/// The fields of a point on the globe.
pub(super) const LON_LAT: [Field; 2] = [Field::Longitude, Field::Latitude];
/// The fields of a point in the plane.
pub(super) const X_Y: [Field; 2] = [Field::X, Field::Y];
/// The headings of a column that states the coordinate system of each row.
const SYSTEM_HEADINGS: [&str; 6] = ["crs", "epsg", "epsgcode", "srid", "srs", "wkid"];
/// The rows in which a column of geometries is looked for, since the first may have none.
const SEARCHED_ROWS: usize = 5;

/// Where a table has its coordinates.
#[derive(Clone, Copy)]
pub(super) enum PointColumns<'a> {
    /// The headings of the longitude and the latitude.
    LonLat([Cell<'a>; 2]),
    /// The headings of `x` and `y`.
    Xy([Cell<'a>; 2]),
    /// The heading of a column of geometries.
    Shapes(Cell<'a>),
}

/// Whether a table has both of these columns.
pub(super) fn has_pair(header: &Header<'_>, fields: [Field; 2]) -> bool {
    fields.iter().all(|&field| header.has(field))
}

/// Whether `--column` names one of these columns.
pub(super) fn is_named(header: &Header<'_>, fields: [Field; 2]) -> bool {
    fields.iter().any(|&field| header.all(field).any(|heading| heading.role.is_some()))
}

/// The headings of the columns that hold geometries as text. One may come up several times.
pub(super) fn geometry_headings<'a>(header: &Header<'a>) -> impl Iterator<Item = Cell<'a>> {
    let cells = header.grid().rows_below(header.row).take(SEARCHED_ROWS).flat_map(Row::entries);
    cells.filter(|cell| is_shape(cell.text)).map(|cell| header.row.cell(cell.column))
}

impl<'a> PointColumns<'a> {
    /// The columns of [`LON_LAT`] or of [`X_Y`], if the table has both.
    pub(super) fn pair(header: &Header<'a>, fields: [Field; 2]) -> Result<Option<Self>, ReadError> {
        if !has_pair(header, fields) {
            return Ok(None);
        }
        let kind = if fields == LON_LAT { Self::LonLat } else { Self::Xy };
        Ok(header.column(fields[0])?.zip(header.column(fields[1])?).map(|(x, y)| kind([x.cell, y.cell])))
    }

    /// The geometry of a layer or a data frame, which counts before any columns that `--column` does not name.
    pub(super) fn own_geometry(header: &Header<'a>) -> Option<Self> {
        let is_overruled = [LON_LAT, X_Y].into_iter().any(|pair| has_pair(header, pair) && is_named(header, pair));
        let column = header.grid().shape_column.filter(|_| !is_overruled)?;
        let is_somewhere = |cell: Cell| read_shape(cell.text).is_some_and(|(shape, _)| shape != Shape::Missing);
        header.cells(column).any(is_somewhere).then(|| Self::Shapes(header.row.cell(column)))
    }

    /// The first column that holds geometries as text.
    pub(super) fn shapes(header: &Header<'a>) -> Option<Self> {
        geometry_headings(header).next().map(Self::Shapes)
    }

    /// Whether a table has coordinates of any kind.
    pub(super) fn any(header: &Header<'a>) -> bool {
        has_pair(header, LON_LAT) || has_pair(header, X_Y) || Self::shapes(header).is_some()
    }

    /// The headings of the one or two columns.
    pub(super) fn headings(&self) -> &[Cell<'a>] {
        match self {
            Self::LonLat(pair) | Self::Xy(pair) => pair,
            Self::Shapes(cell) => std::slice::from_ref(cell),
        }
    }

    /// What messages call them.
    pub(super) fn names(self) -> String {
        match self {
            Self::Shapes(heading) if heading.row.grid.saved == Saved::Features => "the points".to_owned(),
            _ => self.headings().iter().map(|cell| quote(cell.text)).collect::<Vec<_>>().join(" and "),
        }
    }
}

/// The points of one table, as its file gives them.
pub(super) struct Points<'a> {
    pub(super) axes: PointColumns<'a>,
    /// The coordinate system, if the file states one.
    pub(super) crs: Option<Crs>,
    /// The heading of the column that states it, if one does.
    system_column: Option<Cell<'a>>,
    /// The point of each row. It is `None` where the row has no point that can be read.
    pub(super) each: Vec<Option<Point>>,
    /// Why the first such row has none.
    pub(super) fault: Option<ReadError>,
    /// How many are the centroids of polygons.
    pub(super) centroids: usize,
    /// The row above the points.
    header: Row<'a>,
}

impl<'a> Points<'a> {
    /// Reads a point from each row, and keeps the first fault in place of failing.
    pub(super) fn read(header: &Header<'a>, axes: PointColumns<'a>, numbers: &Numbers) -> Self {
        let (grid, column) = (header.grid(), axes.headings()[0].column);
        let first_srid = || header.cells(column).find_map(|cell| read_shape(cell.text))?.1.filter(|&srid| srid != 0);
        let srid = if let PointColumns::Shapes(_) = axes { first_srid() } else { None };
        let stated = grid.crs.clone().filter(|_| grid.shape_column == Some(column));
        let mut points = Self {
            axes,
            crs: None,
            system_column: None,
            each: Vec::new(),
            fault: None,
            centroids: 0,
            header: header.row,
        };
        let stated = stated.or(srid.map(|srid| srid.to_string())).or_else(|| points.read_system_column(header));
        points.crs = stated.map(|text| Crs::new(&text));
        for row in grid.rows_below(header.row) {
            let point = match axes {
                PointColumns::LonLat(pair) => read_pair(row, pair, ["the longitude", "the latitude"], numbers),
                PointColumns::Xy(pair) => read_pair(row, pair, ["x", "y"], numbers),
                PointColumns::Shapes(_) => points.read_geometry(row.cell(column), srid),
            };
            points.each.push(point.as_ref().ok().copied());
            points.fault = points.fault.or(point.err());
        }
        points
    }

    /// The system that a column such as `epsg` states for `x` and `y` or for a geometry. All rows must agree on it.
    fn read_system_column(&mut self, header: &Header<'a>) -> Option<String> {
        let is_system = |heading: &Cell| SYSTEM_HEADINGS.contains(&&key(heading.text)[..]);
        let heading = header.row.entries().find(is_system).filter(|_| !matches!(self.axes, PointColumns::LonLat(_)))?;
        let mut cells = header.cells(heading.column).filter(|cell| !cell.text.is_empty());
        let first = cells.next()?.text;
        // The heading may mean something else, as `crs` does for British railway stations.
        let system = Some(first.strip_suffix(".0").unwrap_or(first)).filter(|&text| Crs::new(text).is_known())?;
        if let Some(other) = cells.find(|cell| cell.text != first) {
            let (own, first) = (quote(other.text), quote(first));
            self.fault = Some(other.error(format!("this place is in the system {own}, but the first is in {first}")));
        }
        self.system_column = Some(heading);
        Some(system.to_owned())
    }

    /// The headings of all columns that are read for the points.
    pub(super) fn headings(&self) -> impl Iterator<Item = Cell<'a>> {
        self.axes.headings().iter().copied().chain(self.system_column)
    }

    /// The point that stands for the geometry in a cell. `srid` is the system of the first geometry.
    fn read_geometry(&mut self, cell: Cell<'_>, srid: Option<u32>) -> Result<Point, ReadError> {
        let found = read_shape(cell.text);
        if let Some((first, own)) = srid.zip(found.and_then(|found| found.1)).filter(|(first, own)| first != own) {
            return Err(cell.error(format!("this geometry is in EPSG:{own}, but the first is in EPSG:{first}")));
        }
        let cause = match found {
            Some((Shape::Point(point), _)) => return Ok(point),
            Some((Shape::Area(point), _)) => {
                self.centroids += 1;
                return Ok(point);
            }
            Some((Shape::Other(kind), _)) => {
                format!("a {kind} is at no one place; give points or polygons, or export the centroids")
            }
            None if !cell.text.is_empty() => {
                format!("expected a point such as POINT (10.2 60.1), found {}", quote(cell.text))
            }
            Some((Shape::Missing, _)) | None => "the place has no geometry".to_owned(),
        };
        Err(cell.error(cause))
    }

    /// The table that they are in.
    pub(super) fn grid(&self) -> &'a Grid {
        self.header.grid
    }

    /// The name of the file.
    pub(super) fn file(&self) -> &'a str {
        &self.header.grid.name
    }

    /// Whether the file says that these are longitude and latitude.
    pub(super) fn are_degrees(&self) -> bool {
        matches!(self.axes, PointColumns::LonLat(_)) || self.crs.as_ref().is_some_and(Crs::is_geographic)
    }

    /// Whether the file says enough to put the points on the globe.
    pub(super) fn are_on_globe(&self) -> bool {
        self.are_degrees() || self.crs.as_ref().is_some_and(Crs::is_known)
    }

    /// Any one of the points.
    pub(super) fn sample(&self) -> Point {
        self.each.iter().find_map(|&point| point).unwrap_or_default()
    }

    /// Makes the points longitude and latitude: by conversion from a known system, and else by taking them as such.
    pub(super) fn move_to_globe(&mut self) {
        let crs = self.crs.as_ref().filter(|crs| crs.is_known() && !crs.agrees_with_wgs84(self.sample()));
        let convert = crs.map(Crs::to_lon_lat);
        for (row, slot) in self.header.grid.rows_below(self.header).zip(&mut self.each) {
            let Some(point) = *slot else { continue };
            let moved = match crs.zip(convert.as_ref()) {
                Some((crs, convert)) => convert(point).ok_or_else(|| row.error(format!("the point is outside {crs}"))),
                None => check_degrees(row, self.axes, point),
            };
            *slot = moved.as_ref().ok().copied();
            self.fault = self.fault.take().or(moved.err());
        }
    }

    /// All points, unless one is missing.
    pub(super) fn complete(&mut self) -> Result<Vec<Point>, ReadError> {
        self.fault.take().map_or_else(|| Ok(self.each.iter().flatten().copied().collect()), Err)
    }
}

fn read_pair(row: Row<'_>, pair: [Cell<'_>; 2], names: [&str; 2], numbers: &Numbers) -> Result<Point, ReadError> {
    let [x, y] = [0, 1].map(|axis| numbers.read(row.cell(pair[axis].column), names[axis]));
    Ok([x?.to_f64(), y?.to_f64()])
}

/// Refuses a point that cannot be a longitude and a latitude.
fn check_degrees(row: Row<'_>, axes: PointColumns<'_>, point: Point) -> Result<Point, ReadError> {
    let limits = [(1, "latitude", 90.0), (0, "longitude", 360.0)];
    let Some((axis, name, most)) = limits.into_iter().find(|&(axis, _, most)| point[axis].abs() > most) else {
        return Ok(point);
    };
    let hint = match axes {
        _ if point.iter().all(|value| value.abs() <= 360.0) => "the lat and lon columns may be swapped",
        PointColumns::Shapes(_) => "give --coordinates xy if they are not degrees",
        _ => "if they are not degrees, name them x and y, without --coordinates latlon",
    };
    let heading = axes.headings().get(axis).unwrap_or(&axes.headings()[0]);
    Err(row.cell(heading.column).error(format!("the {name} \"{}\" is beyond {most} degrees; {hint}", point[axis])))
}
