//! Serving costs that follow from coordinates, computed when asked for and never stored.
//!
//! Trigonometry comes from `libm`, so that every platform gets the same integer costs.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::decimal::Decimal;
use crate::index::{Client, Site};
use crate::rounding::Rounding;
use crate::serving::Link;
use crate::unit::{Cost, Unit};

/// The mean radius of the Earth, in kilometres.
const EARTH_RADIUS: f64 = 6371.0088;
/// Shrinks a chord by more than any rounding error, to bound the cost of all farther links.
const SAFELY_NEARER: f64 = 1.0 - 1e-13;
/// Floats put a distance off by less than this share of the numbers that it is computed from.
/// More would only send more distances the slow, exact way.
const FLOAT_ERROR: f64 = 8.0 * f64::EPSILON;

/// How the distance between two points is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Metric {
    /// Straight lines between points `[x, y]`.
    Euclidean,
    /// Straight lines, rounded to the nearest integer, as TSPLIB's `EUC_2D`.
    RoundedEuclidean,
    /// Kilometres on the globe between points `[longitude, latitude]` in degrees.
    GreatCircle,
}

impl Metric {
    /// The rounding that this metric has of itself.
    pub fn rounding(self) -> Rounding {
        if self == Self::RoundedEuclidean { Rounding::Nearest } else { Rounding::None }
    }

    /// A point in space, placed so that distance grows with the straight chord.
    fn embed(self, [x, y]: [f64; 2]) -> [f64; 3] {
        if self != Self::GreatCircle {
            return [x, y, 0.0];
        }
        let (longitude, latitude) = (x.to_radians(), y.to_radians());
        let ring = libm::cos(latitude);
        [ring * libm::cos(longitude), ring * libm::sin(longitude), libm::sin(latitude)]
    }

    /// The distance over a chord, before any rounding.
    fn along(self, chord: f64) -> f64 {
        match self {
            Self::Euclidean | Self::RoundedEuclidean => chord,
            Self::GreatCircle => 2.0 * EARTH_RADIUS * libm::asin((chord / 2.0).min(1.0)),
        }
    }
}

fn chord(a: [f64; 3], b: [f64; 3]) -> f64 {
    let [x, y, z] = [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
    (x * x + y * y + z * z).sqrt()
}

/// Measures and rounds distances between embedded points.
#[derive(Clone, Copy, Debug)]
struct Ruler {
    metric: Metric,
    rounding: Rounding,
}

impl Ruler {
    /// The most that floats can have changed a distance from this point.
    fn doubt(self, from: [f64; 3], distance: f64) -> f64 {
        let size = if self.metric == Metric::GreatCircle { EARTH_RADIUS } else { from[0].abs().max(from[1].abs()) };
        FLOAT_ERROR * (size + distance)
    }

    #[inline]
    fn distance(self, from: [f64; 3], to: [f64; 3]) -> f64 {
        let distance = self.metric.along(chord(from, to));
        if self.rounding.is_directed() && (distance - distance.round()).abs() <= self.doubt(from, distance) {
            // Floats cannot tell on which side of the whole number it lies. If integers cannot either, it is whole.
            let is_planar = self.metric != Metric::GreatCircle;
            let exact = is_planar.then(|| self.rounding.of_decimals([from[0], from[1]], [to[0], to[1]]));
            return exact.flatten().unwrap_or(distance.round());
        }
        self.rounding.apply(distance)
    }

    /// A distance that no point is below, if it is at least as far from `from` as `to` is.
    fn least_beyond(self, from: [f64; 3], to: [f64; 3]) -> f64 {
        let distance = self.metric.along(chord(from, to) * SAFELY_NEARER);
        let doubt = if self.rounding.is_directed() { self.doubt(from, distance) } else { 0.0 };
        self.rounding.apply((distance - doubt).max(0.0))
    }
}

/// Where the sites and the clients are.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Locations {
    /// What the coordinates mean.
    pub metric: Metric,
    /// One point for each site.
    pub sites: Vec<[f64; 2]>,
    /// One point for each client.
    pub clients: Vec<[f64; 2]>,
    /// Set only where no metric has this rounding of itself.
    rounding: Option<Rounding>,
}

impl Locations {
    /// Sites and clients at these points.
    pub fn new(metric: Metric, sites: Vec<[f64; 2]>, clients: Vec<[f64; 2]>) -> Self {
        Self { metric, sites, clients, rounding: None }
    }

    /// The same points with this rounding, in place of the metric's own. Straight lines to the
    /// nearest whole number become [`Metric::RoundedEuclidean`], and all others [`Metric::Euclidean`].
    #[must_use]
    pub fn rounded(self, rounding: Rounding) -> Self {
        let metric = match (self.metric, rounding) {
            (Metric::GreatCircle, _) => Metric::GreatCircle,
            (_, Rounding::Nearest) => Metric::RoundedEuclidean,
            _ => Metric::Euclidean,
        };
        Self { metric, rounding: (rounding != metric.rounding()).then_some(rounding), ..self }
    }

    /// How distances become whole numbers.
    pub fn rounding(&self) -> Rounding {
        self.rounding.unwrap_or(self.metric.rounding())
    }

    fn ruler(&self) -> Ruler {
        Ruler { metric: self.metric, rounding: self.rounding() }
    }

    /// The distance between a site and a client, rounded as [`rounding`](Self::rounding) says.
    pub fn distance(&self, site: Site, client: Client) -> f64 {
        let ends = [self.sites[site.index()], self.clients[client.index()]];
        let [site, client] = ends.map(|point| self.metric.embed(point));
        self.ruler().distance(client, site)
    }

    /// A distance that no link exceeds.
    pub(crate) fn diameter(&self) -> f64 {
        let (mut low, mut high) = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3]);
        for &point in self.sites.iter().chain(&self.clients) {
            let point = self.metric.embed(point);
            low = std::array::from_fn(|axis| low[axis].min(point[axis]));
            high = std::array::from_fn(|axis| high[axis].max(point[axis]));
        }
        self.ruler().distance(low, high)
    }
}

/// How distances turn into serving costs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Distances {
    /// The cost of carrying one unit of demand over one unit of distance.
    pub cost_per_distance: Decimal,
    /// Longer links are forbidden.
    pub max_distance: Option<f64>,
}

impl Distances {
    /// Costs of demand × distance × `cost_per_distance`, on links up to `max_distance`.
    pub fn new(cost_per_distance: Decimal, max_distance: Option<f64>) -> Self {
        Self { cost_per_distance, max_distance }
    }
}

type SiteTree = RTree<GeomWithData<[f64; 3], Site>>;

#[derive(Clone, Debug)]
pub(crate) struct Geometry {
    pub(crate) distances: Distances,
    ruler: Ruler,
    sites: Vec<[f64; 3]>,
    clients: Vec<[f64; 3]>,
    /// Per client: the cost of one unit of distance, in the instance's unit.
    rates: Vec<f64>,
    tree: SiteTree,
}

impl Geometry {
    pub(crate) fn new(locations: &Locations, distances: Distances, rates: &[Decimal], unit: Unit) -> Self {
        let metric = locations.metric;
        let embed = |points: &[[f64; 2]]| points.iter().map(|&point| metric.embed(point)).collect();
        let scale = Decimal::new(1, unit.decimals());
        let mut geometry = Self {
            distances,
            ruler: locations.ruler(),
            sites: embed(&locations.sites),
            clients: embed(&locations.clients),
            rates: rates.iter().map(|rate| rate.times(scale).to_f64()).collect(),
            tree: RTree::new(),
        };
        geometry.tree = geometry.tree_of((0..locations.sites.len()).map(Site::new));
        geometry
    }

    fn tree_of(&self, sites: impl Iterator<Item = Site>) -> SiteTree {
        RTree::bulk_load(sites.map(|site| GeomWithData::new(self.sites[site.index()], site)).collect())
    }

    fn cost_of_distance(&self, distance: f64, client: Client) -> Option<Cost> {
        let allowed = self.distances.max_distance.is_none_or(|most| distance <= most);
        allowed.then(|| (distance * self.rates[client.index()] + 0.5) as Cost)
    }

    pub(crate) fn cost(&self, site: Site, client: Client) -> Option<Cost> {
        self.cost_of_distance(self.ruler.distance(self.clients[client.index()], self.sites[site.index()]), client)
    }

    /// Appends links from near to far until `enough` says so, given the links so far and a cost
    /// that no later link is below. Returns that cost, or `None` if the links ran out.
    fn gather(
        &self,
        tree: &SiteTree,
        client: Client,
        links: &mut Vec<Link>,
        enough: impl Fn(&[Link], Cost) -> bool,
    ) -> Option<Cost> {
        let place = self.clients[client.index()];
        for entry in tree.nearest_neighbor_iter(&place) {
            let floor = self.cost_of_distance(self.ruler.least_beyond(place, *entry.geom()), client)?;
            if enough(links, floor) {
                return Some(floor);
            }
            links.extend(self.cost(entry.data, client).map(|cost| Link { cost, site: entry.data }));
        }
        None
    }

    pub(crate) fn nearest(&self, client: Client, count: usize, links: &mut Vec<Link>) -> Option<Cost> {
        let enough = |links: &[Link], floor| links.len() >= count && links.iter().all(|link| link.cost <= floor);
        let horizon = self.gather(&self.tree, client, links, enough);
        links.sort_unstable();
        horizon
    }

    pub(crate) fn cheapest(&self, sites: &[Site]) -> Vec<Option<Link>> {
        let tree = self.tree_of(sites.iter().copied());
        let mut links = Vec::new();
        let cheapest = |client| {
            links.clear();
            self.gather(&tree, client, &mut links, |links, floor| links.iter().any(|link| link.cost <= floor));
            // Of equal costs the first is the nearest, which matters to a client without demand.
            links.iter().copied().min_by_key(|link| link.cost)
        };
        (0..self.clients.len()).map(Client::new).map(cheapest).collect()
    }
}
