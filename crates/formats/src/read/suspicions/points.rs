//! Points that may be in the wrong place.

use model::{Instance, Metric};

use crate::gis::{Point, kilometres_between};
use crate::text::quote;

/// Groups of points lie far apart if the gap between their centres is so many times their radii together.
const FAR_APART: f64 = 3.0;
/// The same where there is less to go by: for a lone point, or for the origin of a plane.
const VERY_FAR_APART: f64 = 30.0;

/// The centre of some points by the median of each axis, and the greatest distance from it.
fn centre_and_radius(points: &[Point], distance: impl Fn(Point, Point) -> f64) -> (Point, f64) {
    let centre = [0, 1].map(|axis| {
        let mut values: Vec<f64> = points.iter().map(|point| point[axis]).collect();
        *values.select_nth_unstable_by(points.len() / 2, f64::total_cmp).1
    });
    (centre, points.iter().map(|&point| distance(centre, point)).fold(0.0, f64::max))
}

/// Sites and clients that lie far apart compared with their own spread, or a place that was left at 0, 0.
pub(super) fn misplaced_points(instance: &Instance) -> Option<String> {
    let at = instance.locations()?;
    let on_globe = at.metric == Metric::GreatCircle;
    let distance = |one: Point, other: Point| match on_globe {
        true => kilometres_between(one, other),
        false => (one[0] - other[0]).hypot(one[1] - other[1]),
    };
    let sites = instance.sites().zip(&at.sites).map(|(site, point)| (point, Ok(site)));
    let mut places = sites.chain(instance.clients().zip(&at.clients).map(|(client, point)| (point, Err(client))));
    if let Some((_, place)) = places.find(|(point, _)| **point == [0.0; 2]) {
        let others: Vec<Point> =
            at.sites.iter().chain(&at.clients).copied().filter(|&point| point != [0.0; 2]).collect();
        let (centre, radius) = if others.is_empty() { ([0.0; 2], 0.0) } else { centre_and_radius(&others, distance) };
        let factor = if on_globe { FAR_APART } else { VERY_FAR_APART };
        if radius > 0.0 && distance(centre, [0.0; 2]) > factor * radius {
            let label = place.map_or_else(|client| instance.client_label(client), |site| instance.site_label(site));
            return Some(format!(
                "{} is at 0, 0, far from all other places; its coordinates may be missing",
                quote(&label)
            ));
        }
    }
    if at.sites == at.clients {
        return None;
    }
    let [(sites, site_radius), (clients, client_radius)] =
        [&at.sites, &at.clients].map(|each| centre_and_radius(each, distance));
    let (gap, spread) = (distance(sites, clients), site_radius + client_radius);
    let factor = if site_radius > 0.0 && client_radius > 0.0 { FAR_APART } else { VERY_FAR_APART };
    (spread > 0.0 && gap > factor * spread).then(|| {
        format!(
            "the sites lie {:.0} times as far from the clients as both are spread out; they may be in different \
             coordinate systems or units, or one table may have its axes swapped",
            gap / spread
        )
    })
}
