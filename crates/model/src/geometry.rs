//! Serving costs that follow from coordinates, computed when asked for and never stored.
//!
//! Trigonometry comes from `libm`, so that every platform gets the same integer costs.

use crate::decimal::Decimal;
use crate::index::{Client, Site};
use crate::link::Link;
use crate::rounding::Rounding;
use crate::tree::{LEAF, SiteTree, square};
use crate::unit::{Cost, Unit};

/// The mean radius of the Earth, in kilometres.
const EARTH_RADIUS: f64 = 6371.0088;
/// Shrinks a chord by more than any rounding error, to bound the cost of all farther links.
const SAFELY_NEARER: f64 = 1.0 - 1e-13;
/// Below this chord, about 4,500 km, so many terms of the arcsine's series give 12 digits of a distance.
const SERIES_CHORD: f64 = 0.7;
const SERIES_TERMS: u8 = 11;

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
    #[inline]
    fn along(self, chord: f64) -> f64 {
        match self {
            Self::Euclidean | Self::RoundedEuclidean => chord,
            Self::GreatCircle => 2.0 * EARTH_RADIUS * libm::asin((chord / 2.0).min(1.0)),
        }
    }

    /// Turns squared chords into what is at most their distances, and within a millionth of them. On the globe that is
    /// far quicker, by the first terms of the arcsine's series, none of which is negative.
    #[inline(always)]
    fn floors(self, squares: &mut [f64; LEAF]) {
        let is_series_near = squares.iter().fold(true, |all, &square| all & (square < SERIES_CHORD * SERIES_CHORD));
        let by_series = |square: f64| {
            let xx = square / 4.0;
            let series = 1.0 + xx * (1.0 / 6.0 + xx * (3.0 / 40.0 + xx * (15.0 / 336.0 + xx * (105.0 / 3456.0))));
            EARTH_RADIUS * SAFELY_NEARER * square.sqrt() * series
        };
        if self != Self::GreatCircle {
            squares.iter_mut().for_each(|square| *square = square.sqrt());
        } else if is_series_near {
            squares.iter_mut().for_each(|square| *square = by_series(*square));
        } else {
            for square in squares {
                let is_near = *square < SERIES_CHORD * SERIES_CHORD;
                *square = if is_near { by_series(*square) } else { self.along(square.sqrt() * SAFELY_NEARER) };
            }
        }
    }

    /// A squared chord that is longer than any whose floor is at most this distance.
    fn square_beyond(self, distance: f64) -> f64 {
        let distance = distance * (1.0 + 1e-5);
        let angle = (distance / (2.0 * EARTH_RADIUS)).min(std::f64::consts::FRAC_PI_2);
        let chord = if self == Self::GreatCircle { 2.0 * libm::sin(angle) * (1.0 + 1e-9) } else { distance };
        chord * chord
    }
}

/// The distance on the globe over a chord below [`SERIES_CHORD`], from its square. The arcsine's series needs no
/// branch, so that many are found at once.
#[inline]
fn short_arc(square: f64) -> f64 {
    let (xx, mut series) = (square / 4.0, 1.0);
    for k in (1..=SERIES_TERMS).rev().map(f64::from) {
        series = 1.0 + series * xx * ((2.0 * k - 1.0) * (2.0 * k - 1.0) / (2.0 * k * (2.0 * k + 1.0)));
    }
    EARTH_RADIUS * square.sqrt() * series
}

#[inline]
fn chord(a: [f64; 3], b: [f64; 3]) -> f64 {
    square(a, b).sqrt()
}

/// Measures and rounds distances between embedded points.
#[derive(Clone, Copy, Debug)]
struct Ruler {
    metric: Metric,
    rounding: Rounding,
}

impl Ruler {
    /// The distance over a chord.
    #[inline]
    fn distance(self, chord: f64) -> f64 {
        self.rounding.apply(self.metric.along(chord))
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
        self.ruler().distance(chord(site, client))
    }

    /// A distance that no link exceeds.
    pub(crate) fn diameter(&self) -> f64 {
        let (mut low, mut high) = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3]);
        for &point in self.sites.iter().chain(&self.clients) {
            let point = self.metric.embed(point);
            low = std::array::from_fn(|axis| low[axis].min(point[axis]));
            high = std::array::from_fn(|axis| high[axis].max(point[axis]));
        }
        self.ruler().distance(chord(low, high))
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

/// The places as points in space, with what turns the distances between them into costs.
#[derive(Clone, Debug)]
pub(crate) struct Geometry {
    pub(crate) distances: Distances,
    ruler: Ruler,
    pub(crate) sites: Vec<[f64; 3]>,
    pub(crate) clients: Vec<[f64; 3]>,
    /// Per client: the cost of one unit of distance, in the instance's unit.
    rates: Vec<f64>,
    tree: SiteTree,
}

impl Geometry {
    /// Prepares the locations for costs in `unit`. `rates` has each client's cost for one unit of distance.
    pub(crate) fn new(locations: &Locations, distances: Distances, rates: &[Decimal], unit: Unit) -> Self {
        let metric = locations.metric;
        let embed = |points: &[[f64; 2]]| points.iter().map(|&point| metric.embed(point)).collect();
        let scale = Decimal::new(1, unit.decimals());
        let sites: Vec<_> = embed(&locations.sites);
        Self {
            distances,
            ruler: locations.ruler(),
            tree: SiteTree::new(sites.iter().copied().zip((0..).map(Site::new))),
            sites,
            clients: embed(&locations.clients),
            rates: rates.iter().map(|rate| rate.times(scale).to_f64()).collect(),
        }
    }

    /// The same sites, and one client at the centre of demand of each group of near ones. With it comes each client's
    /// group, and its share of that.
    pub(crate) fn merged(&self) -> (Self, Vec<(Client, f32)>) {
        let groups = SiteTree::new(self.clients.iter().copied().zip((0..).map(Site::new)));
        let (mut clients, mut rates, mut members) =
            (Vec::new(), Vec::new(), vec![Default::default(); self.clients.len()]);
        for group in groups.leaves() {
            let rate: f64 = group.iter().map(|member| self.rates[member.index()]).sum();
            let mut centre = [0.0; 3];
            for member in group.iter().map(|member| member.index()) {
                let share = if rate > 0.0 { self.rates[member] / rate } else { 1.0 / group.len() as f64 };
                centre = std::array::from_fn(|axis| centre[axis] + share * self.clients[member][axis]);
                members[member] = (Client::new(clients.len()), share as f32);
            }
            clients.push(centre);
            rates.push(rate);
        }
        (Self { sites: self.sites.clone(), tree: self.tree.clone(), clients, rates, ..*self }, members)
    }

    /// Some of the sites, for the searches below. Without a tree they search all.
    pub(crate) fn tree_of(&self, sites: &[Site]) -> SiteTree {
        SiteTree::new(sites.iter().map(|&site| (self.sites[site.index()], site)))
    }

    #[inline]
    fn cost_of_chord(&self, chord: f64, client: Client) -> Option<Cost> {
        let distance = self.ruler.distance(chord);
        let allowed = self.distances.max_distance.is_none_or(|most| distance <= most);
        allowed.then(|| self.cost_of_distance(distance, client))
    }

    /// The cost of carrying a client's demand over a distance.
    #[inline]
    pub(crate) fn cost_of_distance(&self, distance: f64, client: Client) -> Cost {
        (distance * self.rates[client.index()] + 0.5) as Cost
    }

    /// The rounded distance over a chord.
    pub(crate) fn distance_over(&self, chord: f64) -> f64 {
        self.ruler.distance(chord)
    }

    /// The sum of the distances over chords that are given by their squares, which it overwrites.
    pub(crate) fn sum_of_distances(&self, squares: &mut [f64], largest_square: f64) -> f64 {
        let Ruler { metric, rounding } = self.ruler;
        if metric != Metric::GreatCircle {
            squares.iter_mut().for_each(|square| *square = square.sqrt());
        } else if largest_square < SERIES_CHORD * SERIES_CHORD {
            squares.iter_mut().for_each(|square| *square = short_arc(*square));
        } else {
            squares.iter_mut().for_each(|square| *square = metric.along(square.sqrt()));
        }
        squares.iter().map(|&distance| rounding.apply(distance)).sum()
    }

    /// The cost of a link, or `None` if it is too long.
    #[inline]
    pub(crate) fn cost(&self, site: Site, client: Client) -> Option<Cost> {
        self.cost_of_chord(chord(self.sites[site.index()], self.clients[client.index()]), client)
    }

    /// Visits the links whose floor is below `end`, with that in place of their cost.
    #[inline]
    pub(crate) fn for_each_floor_below(
        &self,
        tree: Option<&SiteTree>,
        client: Client,
        end: Cost,
        mut visit: impl FnMut(Link),
    ) {
        let Self { ruler: Ruler { metric, rounding }, distances, .. } = *self;
        let (rate, longest) = (self.rates[client.index()], distances.max_distance.unwrap_or(f64::INFINITY));
        // Rounding takes less than 1 off a distance.
        let farthest = if rate > 0.0 { longest.min(end.max(0) as f64 / rate) } else { longest };
        let reach = metric.square_beyond(if rounding == Rounding::None { farthest } else { farthest + 1.0 });
        tree.unwrap_or(&self.tree).walk(self.clients[client.index()], reach, |mut floors, sites, _| {
            metric.floors(&mut floors);
            if rounding != Rounding::None {
                floors.iter_mut().for_each(|floor| *floor = rounding.apply(*floor));
            }
            for (distance, &site) in floors.into_iter().zip(sites) {
                let cost = (distance * rate + 0.5) as Cost;
                if (cost < end) & (distance <= longest) {
                    visit(Link { cost, site });
                }
            }
        });
    }

    /// Appends some links, among which are the `count` cheapest.
    pub(crate) fn nearest(&self, tree: Option<&SiteTree>, client: Client, count: usize, links: &mut Vec<Link>) {
        let mut found = Vec::with_capacity((3 * count).min(self.sites.len()) + 2 * LEAF);
        tree.unwrap_or(&self.tree).nearest(self.clients[client.index()], count, &mut found);
        links.extend(
            found
                .iter()
                .filter_map(|&(square, site)| Some(Link { cost: self.cost_of_chord(square.sqrt(), client)?, site })),
        );
    }

    /// Each client's cheapest link to any of these sites.
    pub(crate) fn cheapest(&self, sites: &[Site]) -> Vec<Option<Link>> {
        let tree = (sites.len() < self.sites.len()).then(|| self.tree_of(sites));
        let mut found = Vec::new();
        let cheapest = |client: Client| {
            tree.as_ref().unwrap_or(&self.tree).nearest(self.clients[client.index()], 1, &mut found);
            // Of equal costs the nearest wins, which matters to a client without demand.
            let ranks = found.iter().filter_map(|&(square, site)| {
                Some((self.cost_of_chord(square.sqrt(), client)?, square.to_bits(), site))
            });
            ranks.min().map(|(cost, _, site)| Link { cost, site })
        };
        (0..self.clients.len()).map(Client::new).map(cheapest).collect()
    }
}
