//! Coordinates beside a table of costs. They serve only for a map, so no fault in them stops the reading.

use model::Map;

use super::axes::Points;
use super::points::{Located, Placement};
use super::reader::TableReader;
use crate::gis::{Point, WGS84};
use crate::read::account::Topic;
use crate::read::draft::Geography;
use crate::read::options::Coordinates;

/// The points of the sites and of the clients, for each side that has any.
type Sides<'a> = [Option<Points<'a>>; 2];

fn is_whole(sides: &Sides<'_>) -> bool {
    sides.iter().all(|points| points.as_ref().is_some_and(|points| points.fault.is_none()))
}

/// A map of those places that have a point, in their own table or else among a router's `waypoints`.
fn partial_map(sides: &Sides<'_>, waypoints: [Option<&[Point]>; 2], counts: [usize; 2], is_lon_lat: bool) -> Geography {
    let [sites, clients] = [0, 1].map(|side| match (&sides[side], waypoints[side]) {
        (Some(points), _) => points.each.clone(),
        (None, Some(waypoints)) => waypoints.iter().copied().map(Some).collect(),
        (None, None) => vec![None; counts[side]],
    });
    if sites.iter().chain(&clients).all(Option::is_none) {
        return Geography::default();
    }
    let stated = sides.iter().flatten().find_map(|points| Some(points.crs.as_ref()?.text.clone()));
    let crs = if is_lon_lat { Some(WGS84.to_owned()) } else { stated };
    Geography { locations: None, map: Some(Map { is_lon_lat, sites, clients }), crs }
}

impl TableReader<'_> {
    /// Locates the places that can be located. If that is all of them, in one system, they also get locations.
    ///
    /// A side without coordinates of its own has the `waypoints` of a router. `counts` are the sites and the clients.
    pub(super) fn place_for_map<'a>(
        &self,
        tables: [Option<Located<'_, 'a>>; 2],
        waypoints: [&[Point]; 2],
        counts: [usize; 2],
    ) -> Placement<'a> {
        let mut sides = self.points_for_map(tables);
        let headings = sides.iter().flatten().flat_map(Points::headings).collect();
        let on_globe =
            if let [Some(sites), Some(clients)] = &sides { self.is_on_globe([sites, clients]) } else { None };
        let stays_in_plane = on_globe == Some(false) && is_whole(&sides);

        let takes_degrees = self.options.coordinates == Some(Coordinates::Geographic);
        let fits_globe = |points: &Points| takes_degrees || points.are_on_globe();
        let waypoints = [0, 1].map(|side| Some(waypoints[side]).filter(|points| points.len() == counts[side]));
        let is_lon_lat = !stays_in_plane && (sides.iter().flatten().any(fits_globe) || waypoints != [None; 2]);
        if is_lon_lat {
            for points in sides.iter_mut().filter_map(|side| side.take_if(|points| !fits_globe(points))) {
                self.note(points.grid(), "no coordinate system is stated, so the map does without these places");
            }
            sides.iter_mut().flatten().for_each(Points::move_to_globe);
        }
        sides.iter().flatten().for_each(|points| self.describe_map(points));
        let is_complete = on_globe == Some(is_lon_lat) && is_whole(&sides);
        let geography = match sides {
            [Some(sites), Some(clients)] if is_complete => {
                Self::geography(&mut [sites, clients], is_lon_lat).unwrap_or_default()
            }
            sides => partial_map(&sides, waypoints, counts, is_lon_lat),
        };
        (geography, headings)
    }

    /// The points of each table. Longitude and latitude come before `x` and `y`, unless something else decides.
    fn points_for_map<'a>(&self, tables: [Option<Located<'_, 'a>>; 2]) -> Sides<'a> {
        let headers: Vec<_> = tables.iter().flatten().map(|table| table.0).collect();
        let degrees = self.prefers_degrees(&headers).unwrap_or(true);
        let read = |table: Located<'_, 'a>| {
            self.points(table, degrees).unwrap_or_else(|fault| {
                self.note(table.0.grid(), format!("the map does without these places: {}", fault.without_file()));
                None
            })
        };
        let sides = tables.map(|table| table.and_then(read));
        if let (Some(header), Some(_), [None, None]) = (headers.first(), self.options.coordinates, &sides) {
            self.warn(&header.grid().name, "--coordinates is ignored, since no table has such coordinates");
        }
        sides
    }

    /// Says which system the points of a table are in, and which of its places have none.
    fn describe_map(&self, points: &Points<'_>) {
        let source = if points.centroids > 0 { "the centroids".to_owned() } else { points.axes.names() };
        if let Some(crs) = points.crs.as_ref().filter(|crs| crs.text != WGS84) {
            self.tell(Topic::Coordinates, format!("{source} in {}, in {crs}, for maps alone", points.file()));
        }
        if let Some(fault) = &points.fault {
            let (missing, all) = (points.each.iter().filter(|point| point.is_none()).count(), points.each.len());
            self.note(
                points.grid(),
                format!("the map does without {missing} of the {all} places: {}", fault.without_file()),
            );
        }
    }
}
