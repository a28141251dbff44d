//! Bringing the coordinates of the sites and the clients into one system, so that distances can be taken between them.

use model::{Locations, Map, Metric};

use super::axes::{LON_LAT, PointColumns, Points, X_Y, geometry_headings, has_pair, is_named};
use super::reader::TableReader;
use crate::gis::{Crs, Point, WGS84};
use crate::read::account::Topic;
use crate::read::draft::Geography;
use crate::read::options::Coordinates;
use crate::table::{Cell, Field, Header, Numbers, Saved, listed};
use crate::text::{ReadError, quote};

/// Coordinates that are made up begin near 0. Degrees mostly lie further from it than this.
const FAR_FROM_ZERO: f64 = 4.0;
/// A map that stretches distances by more than this share gets a warning. Maps of a continent stay below it.
const MOST_STRETCH: f64 = 0.05;
/// The points of a table at which the stretch is measured.
const STRETCH_SAMPLES: usize = 50;

/// The header of a table of places, with its decimal mark.
pub(super) type Located<'t, 'a> = (&'t Header<'a>, &'t Numbers);

/// Where the places are, and the headings of the columns that say so.
pub(super) type Placement<'a> = (Geography, Vec<Cell<'a>>);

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

/// Whether a table has longitude and latitude, in its own geometry or else in two columns.
fn offers_degrees(header: &Header<'_>) -> bool {
    match PointColumns::own_geometry(header) {
        Some(_) => header.grid().crs.as_ref().is_some_and(|crs| Crs::new(crs).is_geographic()),
        None => has_pair(header, LON_LAT),
    }
}

/// The name of the system that a table's points are in, if it is known.
fn system(points: &Points<'_>) -> Option<String> {
    points.crs.as_ref().map(Crs::to_string).or(points.are_degrees().then(|| "longitude and latitude".to_owned()))
}

/// Whether distances can be taken between the points of two tables as they stand.
fn share_system([sites, clients]: [&Points<'_>; 2]) -> bool {
    match (&sites.crs, &clients.crs) {
        _ if sites.are_degrees() || clients.are_degrees() => sites.are_degrees() == clients.are_degrees(),
        (Some(one), Some(other)) => one.is_same_as(other, sites.sample()),
        _ => true,
    }
}

/// The refusal of tables in two systems.
fn mismatch([sites, clients]: [&Points<'_>; 2]) -> ReadError {
    let [one, other] = [sites, clients].map(|points| system(points).unwrap_or("x, y of no stated system".to_owned()));
    let advice = match [sites, clients].iter().any(|points| points.crs.is_some() && !points.are_on_globe()) {
        true => "save both in one system",
        false if sites.are_on_globe() && clients.are_on_globe() => {
            "save both in one system, or give --coordinates latlon to convert them and measure great-circle kilometres"
        }
        false => {
            "sites and clients need coordinates of one kind, and --coordinates latlon takes x, y or points as degrees"
        }
    };
    let cause = format!("the clients are in {other}, but the sites of {} are in {one}; {advice}", sites.file());
    ReadError::new(cause).in_file(clients.file())
}

/// The points of a known system in longitude and latitude.
fn converted(points: &[Point], crs: &Crs) -> Vec<Option<Point>> {
    points.iter().copied().map(crs.to_lon_lat()).collect()
}

impl TableReader<'_> {
    /// Whether columns of longitude and latitude come before `x` and `y`, or `None` if nothing decides.
    pub(super) fn prefers_degrees(&self, headers: &[&Header<'_>]) -> Option<bool> {
        let names = |pair| headers.iter().any(|header| is_named(header, pair));
        let has_xy = |header: &&Header| PointColumns::own_geometry(header).is_none() && has_pair(header, X_Y);
        match self.options.coordinates {
            Some(asked) => Some(asked == Coordinates::Geographic),
            None if names(LON_LAT) => Some(true),
            None if names(X_Y) || !headers.iter().all(|header| offers_degrees(header)) => Some(false),
            None => (!headers.iter().all(has_xy)).then_some(true),
        }
    }

    /// The points of a table, from its own geometry or else from the preferred kind of columns that it has.
    pub(super) fn points<'a>(
        &self,
        (header, numbers): Located<'_, 'a>,
        degrees: bool,
    ) -> Result<Option<Points<'a>>, ReadError> {
        let is_planar = self.options.coordinates == Some(Coordinates::Planar);
        let mut axes = PointColumns::own_geometry(header);
        if axes.is_none() && degrees {
            axes = PointColumns::pair(header, LON_LAT)?;
        }
        if axes.is_none() {
            axes = PointColumns::pair(header, X_Y)?.or_else(|| PointColumns::shapes(header));
        }
        if axes.is_none() && !is_planar {
            axes = PointColumns::pair(header, LON_LAT)?;
        }
        let Some(mut points) = axes.map(|axes| Points::read(header, axes, numbers)) else { return Ok(None) };
        // GeoJSON without a `crs` should hold degrees, but some programs write any numbers into it.
        if is_planar && points.are_degrees() && points.each.iter().flatten().any(|point| point[1].abs() > 90.0) {
            points.crs = None;
        }
        Ok(Some(points))
    }

    /// The error for a table without the coordinates that are needed.
    fn lacks_coordinates(&self, header: &Header<'_>, other: Option<&Points<'_>>) -> ReadError {
        let names = match (self.options.coordinates, other.map(Points::are_degrees)) {
            (Some(Coordinates::Geographic), _) | (None, Some(true)) => "lat, lon",
            (Some(Coordinates::Planar), _) | (None, Some(false)) => "x, y",
            (None, None) => "lat, lon or x, y",
        };
        let advice = "; sites and clients need coordinates of one kind, which --column names as in --column lat=NAME, or a \
                      table of costs (--costs)";
        header.lacks(format_args!("pair of columns {names}"), advice)
    }

    /// Locates the sites and the clients for distances that give the costs or a limit. Every place needs a point.
    pub(super) fn place_for_distances<'a>(&self, tables: [Located<'_, 'a>; 2]) -> Result<Placement<'a>, ReadError> {
        let headers = tables.map(|table| table.0);
        let degrees = self.prefers_degrees(&headers).ok_or_else(|| {
            headers[0].error("there are both x, y and lat, lon; choose with --coordinates xy or --coordinates latlon")
        })?;
        let mut both = match [self.points(tables[0], degrees)?, self.points(tables[1], degrees)?] {
            [Some(sites), Some(clients)] => [sites, clients],
            [None, other] => return Err(self.lacks_coordinates(headers[0], other.as_ref())),
            [other, None] => return Err(self.lacks_coordinates(headers[1], other.as_ref())),
        };
        let on_globe = self.is_on_globe(both.each_ref()).ok_or_else(|| mismatch(both.each_ref()))?;
        for (points, header) in both.iter_mut().zip(headers) {
            if on_globe {
                points.move_to_globe();
            }
            self.describe_points(points, header, on_globe);
        }
        let geography = Self::geography(&mut both, on_globe)?;
        let [of_sites, of_clients] = both.each_ref().map(|points| match points.centroids {
            0 => points.axes.names(),
            _ => "the centroids of the polygons".to_owned(),
        });
        let others = if of_clients == of_sites { String::new() } else { format!(" to {of_clients}") };
        self.tell(Topic::Distance, format!("from {of_sites}{others}"));
        if let (Some(at), false, None) = (&geography.locations, on_globe, self.options.coordinates) {
            self.warn_of_plane(at, &both);
        }
        Ok((geography, both.iter().flat_map(Points::headings).collect()))
    }

    /// Whether the points of two tables meet on the globe or in the plane. `None` if their systems differ.
    pub(super) fn is_on_globe(&self, both: [&Points<'_>; 2]) -> Option<bool> {
        let are_both_stated = both.iter().all(|points| points.crs.is_some());
        match self.options.coordinates {
            Some(Coordinates::Geographic) => Some(true),
            Some(Coordinates::Planar) => (!are_both_stated || share_system(both)).then_some(false),
            None => share_system(both).then(|| both[0].are_degrees()),
        }
    }

    /// The locations of all places, with a map in longitude and latitude if they are in a known projection.
    pub(super) fn geography(both: &mut [Points<'_>; 2], on_globe: bool) -> Result<Geography, ReadError> {
        let (sites, clients) = (both[0].complete()?, both[1].complete()?);
        if on_globe {
            let locations = Some(Locations::new(Metric::GreatCircle, sites, clients));
            return Ok(Geography { locations, map: None, crs: Some(WGS84.to_owned()) });
        }
        let crs = both.iter().find_map(|points| points.crs.as_ref());
        let map = crs.filter(|crs| crs.is_known() && !crs.is_geographic()).map(|crs| Map {
            is_lon_lat: true,
            sites: converted(&sites, crs),
            clients: converted(&clients, crs),
        });
        let locations = Some(Locations::new(Metric::Euclidean, sites, clients));
        Ok(Geography { locations, map, crs: crs.map(|crs| crs.text.clone()) })
    }

    /// Says which system the points of a table are in, and what else in it could have located its places.
    fn describe_points(&self, points: &Points<'_>, header: &Header<'_>, on_globe: bool) {
        let grid = header.grid();
        if let Some(crs) = points.crs.as_ref().filter(|crs| crs.text != WGS84) {
            let treatment = match crs.unit() {
                _ if !crs.is_known() => ", which is not known".to_owned(),
                Some(_) if on_globe => ", converted to longitude and latitude".to_owned(),
                Some(unit) => format!(", in {unit}"),
                None => String::new(),
            };
            self.tell(Topic::Coordinates, format!("{crs} in {}{treatment}", grid.name));
        }
        if let Some(crs) = points.crs.as_ref().filter(|crs| on_globe && crs.lacks_datum_shift()) {
            self.warn(
                &grid.name,
                format!("{crs} does not say how its datum lies, so converted points may be some 100 m off"),
            );
        }
        if points.centroids > 0 {
            self.note(grid, "each polygon counts from its centroid");
        }
        let is_axis = |field| matches!(field, Field::X | Field::Y | Field::Latitude | Field::Longitude);
        let leftovers = listed(header.known.iter().filter(|each| is_axis(each.field)).map(|each| each.cell.text));
        let is_own = grid.shape_column == Some(points.axes.headings()[0].column);
        if let (PointColumns::Shapes(taken), false) = (points.axes, is_own)
            && let Some(other) = geometry_headings(header).find(|other| !other.is_at(taken))
        {
            let (taken, other) = (quote(taken.text), quote(other.text));
            self.warn(
                &grid.name,
                format!("the geometry in {taken} is taken, and not that in {other}; remove the one that is not meant"),
            );
        }
        if is_own && !leftovers.is_empty() && !(grid.saved == Saved::Features && points.are_degrees()) {
            let advice = "--column names other coordinates, as in --column lat=NAME --column lon=NAME";
            self.note(grid, format!("the geometry locates the places, and {leftovers} do not; {advice}"));
        }
    }

    /// Warns where straight lines in the plane may not be the distances that the user has in mind.
    fn warn_of_plane(&self, at: &Locations, both: &[Points<'_>; 2]) {
        const CHOICE: &str =
            "--coordinates latlon measures great-circle kilometres, and --coordinates xy keeps the plane";
        let Some((stating, crs)) = both.iter().find_map(|points| Some((points, points.crs.as_ref()?))) else {
            if look_like_degrees(at) {
                let message = format!(
                    "{} may be degrees, but distances are taken in the plane; for longitude and latitude give \
                     --coordinates latlon, or else --coordinates xy",
                    both[0].axes.names()
                );
                self.warn(both[0].file(), message);
            }
            return;
        };
        for points in both.iter().filter(|points| points.crs.is_none()) {
            let grid = points.grid();
            self.note(
                grid,
                format!("no coordinate system is stated, so it is taken to be {crs}, as in {}", stating.file()),
            );
        }
        let samples =
            [&at.sites, &at.clients].map(|each| each.iter().step_by(each.len().div_ceil(STRETCH_SAMPLES).max(1)));
        let scales = samples.into_iter().flatten().filter_map(|&point| crs.scale_at(point));
        let scale = scales.max_by(|one, other| (one - 1.0).abs().total_cmp(&(other - 1.0).abs())).unwrap_or(1.0);
        let stretch = format!("distances are up to {scale:.2} times those on the ground");
        let message = if look_like_degrees(at) {
            format!(
                "the points look like degrees, but are stated to be in {crs}; if that is wrong, correct it in the file"
            )
        } else if crs.is_mercator() {
            format!("{crs} is a Mercator map, whose units are not metres: {stretch}; {CHOICE}")
        } else if (scale - 1.0).abs() > MOST_STRETCH {
            format!("in {crs}, {stretch}; {CHOICE}")
        } else if let Some(unit) = crs.unit().filter(|unit| unit != "metres") {
            format!("{crs} is in {unit}, and so are all distances; {CHOICE}")
        } else {
            return;
        };
        self.warn(stating.file(), message);
    }
}
