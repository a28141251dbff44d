//! From coordinates to a drawing. The SVG map and the page both draw what this file gives them.
//!
//! The globe is drawn in Web Mercator, which keeps shapes true and is what map tiles use. Its scale grows towards the
//! poles, so a scale bar holds at one latitude.

use model::Map;

/// A position on the drawing, with x to the east and y to the south. The middle of the places is the origin.
pub type Point = [f64; 2];

/// On the drawing, the longer side of the box around the places.
pub const SIDE: f64 = 10_000.0;
/// The length of a degree of latitude.
pub const KILOMETRES_PER_DEGREE: f64 = 111.195;
/// Web Mercator ends here, where its world is square. Places nearer to a pole are drawn at this latitude.
const LAST_LATITUDE: f64 = 85.051_128_78;
/// In degrees, the side of a map whose places all coincide.
const LONE_SIDE: f64 = 1.0;

/// The projection that fits the places of one map.
#[derive(Clone, Debug)]
pub struct Projection {
    /// On the globe, the longitude at which the places begin.
    west: Option<f64>,
    /// The middle of the places, flattened but not yet scaled.
    centre: Point,
    scale: f64,
    /// The width and the height of the box around the places.
    pub size: [f64; 2],
}

pub(super) fn extent(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}

/// The longitude that follows the widest empty stretch, so that the antimeridian splits no region.
fn western_edge(longitudes: impl Iterator<Item = f64>) -> f64 {
    let mut longitudes: Vec<f64> = longitudes.map(|longitude| longitude.rem_euclid(360.0)).collect();
    longitudes.sort_by(f64::total_cmp);
    longitudes.push(longitudes[0] + 360.0);
    let widest = longitudes.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
    // A little further west, so that rounding cannot send the first point round the globe.
    (widest.map_or(0.0, |pair| pair[1] - 1e-6) + 180.0).rem_euclid(360.0) - 180.0
}

impl Projection {
    /// Fits the places of a map, which has at least one.
    pub fn new(map: &Map) -> Self {
        let positions = || map.sites.iter().chain(&map.clients).flatten().copied();
        let west = map.is_lon_lat.then(|| western_edge(positions().map(|position| position[0])));
        let unscaled = Self { west, centre: [0.0; 2], scale: 1.0, size: [0.0; 2] };
        let extents = [0, 1].map(|axis| extent(positions().map(|position| unscaled.place(position)[axis])));
        let [width, height] = extents.map(|[low, high]| high - low);
        let scale = Some(SIDE / width.max(height)).filter(|scale| scale.is_normal()).unwrap_or(SIDE / LONE_SIDE);
        let centre = extents.map(|[low, high]| low / 2.0 + high / 2.0);
        Self { west, centre, scale, size: [width * scale, height * scale] }
    }

    /// Whether positions are longitudes and latitudes.
    pub fn is_globe(&self) -> bool {
        self.west.is_some()
    }

    /// Where a place is drawn.
    pub fn place(&self, [x, y]: [f64; 2]) -> Point {
        self.project([self.west.map_or(x, |west| west + (x - west).rem_euclid(360.0)), y])
    }

    /// Where a position is drawn, with its longitude as it stands: 190° lies a whole turn east of −170°.
    pub fn project(&self, [x, y]: [f64; 2]) -> Point {
        let stretched = |latitude: f64| latitude.to_radians().tan().asinh().to_degrees();
        let north = if self.is_globe() { stretched(y.clamp(-LAST_LATITUDE, LAST_LATITUDE)) } else { y };
        [(x - self.centre[0]) * self.scale, (-north - self.centre[1]) * self.scale]
    }

    /// The position that is drawn at a point: the inverse of [`project`](Self::project).
    pub fn position(&self, [x, y]: Point) -> [f64; 2] {
        let north = -(y / self.scale + self.centre[1]);
        let y = if self.is_globe() { north.to_radians().sinh().atan().to_degrees() } else { north };
        [x / self.scale + self.centre[0], y]
    }

    /// The distance that one unit of the drawing stands for in its middle: in kilometres on the globe.
    pub fn resolution(&self) -> f64 {
        let latitude = self.position([0.0; 2])[1];
        if self.is_globe() {
            KILOMETRES_PER_DEGREE * latitude.to_radians().cos() / self.scale
        } else {
            1.0 / self.scale
        }
    }

    /// On the globe: the north-western corner of the square that tiles cover, and its side.
    pub fn world(&self) -> Option<(Point, f64)> {
        self.is_globe().then(|| (self.project([-180.0, LAST_LATITUDE]), 360.0 * self.scale))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn around(places: &[[f64; 2]]) -> Projection {
        Projection::new(&Map { is_lon_lat: true, sites: places.iter().copied().map(Some).collect(), clients: vec![] })
    }

    #[test]
    fn at_sixty_degrees_a_degree_of_longitude_is_half_one_of_latitude() {
        let projection = around(&[[10.0, 59.5], [11.0, 60.5]]);
        assert!((projection.size[0] / projection.size[1] - 0.5).abs() < 1e-3);
        assert!((projection.resolution() * SIDE - KILOMETRES_PER_DEGREE).abs() < 0.1);
        let [longitude, latitude] = projection.position(projection.place([10.25, 60.0]));
        assert!((longitude - 10.25).abs() < 1e-9 && (latitude - 60.0).abs() < 1e-9);
    }

    #[test]
    fn the_antimeridian_splits_no_region() {
        let projection = around(&[[179.0, 0.0], [-179.0, 0.0]]);
        assert_eq!([179.0, -179.0].map(|longitude| projection.place([longitude, 0.0])[0].round()), [-5000.0, 5000.0]);
    }
}
