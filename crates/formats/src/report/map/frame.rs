//! From coordinates to the page, at one scale in both directions.

use model::Map;

/// The longer side of the area that holds the points.
const SIDE: f64 = 880.0;
/// Room around the points, for marks and labels.
pub(super) const MARGIN: f64 = 40.0;
/// Room for the heading, and for the legend.
pub(super) const BAND: f64 = 44.0;
/// The heading and the legend need this width.
const LEAST_WIDTH: f64 = 640.0;
const KILOMETRES_PER_DEGREE: f64 = 111.195;

/// Places on the globe are drawn equirectangular, true to scale at their middle latitude.
pub(super) struct Frame {
    /// On the globe: the longitude of the western edge, and the length of a degree of longitude in
    /// degrees of latitude.
    globe: Option<(f64, f64)>,
    centre: [f64; 2],
    scale: f64,
    pub(super) size: [f64; 2],
}

fn extent(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}

/// The longitude that follows the widest empty stretch, so that the antimeridian splits no region.
fn western_edge(longitudes: impl Iterator<Item = f64>) -> f64 {
    let mut longitudes: Vec<f64> = longitudes.map(|longitude| longitude.rem_euclid(360.0)).collect();
    longitudes.sort_by(f64::total_cmp);
    longitudes.push(longitudes[0] + 360.0);
    let widest = longitudes.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
    // A little further west, so that rounding cannot send the first point round the globe.
    widest.map_or(0.0, |pair| pair[1] - 1e-6)
}

impl Frame {
    /// The frame around all places of a map, which has at least one.
    pub(super) fn new(map: &Map) -> Self {
        let points = || map.sites.iter().chain(&map.clients).flatten().copied();
        let globe = map.is_lon_lat.then(|| {
            let [south, north] = extent(points().map(|point| point[1]));
            (western_edge(points().map(|point| point[0])), ((south + north) / 2.0).to_radians().cos().max(0.05))
        });
        let extents = [0, 1].map(|axis| extent(points().map(|point| flatten(globe, point)[axis])));
        let [width, height] = extents.map(|[low, high]| high - low);
        let scale = Some(SIDE / width.max(height)).filter(|scale| scale.is_finite()).unwrap_or(SIDE);
        let size = [(width * scale + 2.0 * MARGIN).max(LEAST_WIDTH), height * scale + 2.0 * (MARGIN + BAND)];
        Self { globe, centre: extents.map(|[low, high]| (low + high) / 2.0), scale, size }
    }

    /// Where a position of the map lies on the page.
    pub(super) fn place(&self, point: [f64; 2]) -> [f64; 2] {
        let [x, y] = flatten(self.globe, point);
        [self.size[0] / 2.0 + (x - self.centre[0]) * self.scale, self.size[1] / 2.0 - (y - self.centre[1]) * self.scale]
    }

    /// The distance that one unit of the page stands for, and the name of its unit.
    pub(super) fn resolution(&self) -> (f64, &'static str) {
        if self.globe.is_some() { (KILOMETRES_PER_DEGREE / self.scale, " km") } else { (1.0 / self.scale, "") }
    }
}

fn flatten(globe: Option<(f64, f64)>, [x, y]: [f64; 2]) -> [f64; 2] {
    [globe.map_or(x, |(west, squeeze)| (x - west).rem_euclid(360.0) * squeeze), y]
}
