//! The range of all distances on a map, without working out each link's cost.
//!
//! A report says how many links there are and what they cost. With hundreds of millions of pairs that must take a
//! nanosecond each, so the loops here compare squared chords, and are laid out for vector instructions.

use crate::geometry::Geometry;
use crate::index::Client;
use crate::instance::Instance;
use crate::serving::Serving;

/// So many sites are taken side by side.
const LANES: usize = 8;

/// What one client's allowed links come to, as distances.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reach {
    /// The number of links, which is at least 1.
    pub links: usize,
    /// The length of the shortest.
    pub shortest: f64,
    /// The length of the longest.
    pub longest: f64,
    /// The sum of their lengths, if it was asked for.
    pub total: Option<f64>,
}

impl Instance {
    /// Per client: its reach, unless it has no link. `None` unless costs follow from coordinates.
    /// The totals take several times as long as the rest.
    #[doc(hidden)]
    pub fn reaches(&self, with_totals: bool) -> Option<Vec<Option<Reach>>> {
        let Serving::Geometric(geometry) = &self.data.serving else { return None };
        let axes = [0, 1, 2].map(|axis| Vec::from_iter(geometry.sites.iter().map(|point| point[axis])));
        let (most, mut squares) = (largest_allowed_square(geometry), vec![0.0; self.site_count()]);
        let reach = |client: Client| {
            let [x, y, z] = geometry.clients[client.index()];
            for (((square, a), b), c) in squares.iter_mut().zip(&axes[0]).zip(&axes[1]).zip(&axes[2]) {
                *square = (a - x) * (a - x) + (b - y) * (b - y) + (c - z) * (c - z);
            }
            let mut links = squares.len();
            if most < f64::MAX {
                links = 0;
                for place in 0..squares.len() {
                    squares[links] = squares[place];
                    links += usize::from(squares[links] <= most);
                }
            }
            let allowed = &mut squares[..links];
            let (least, largest) = range(allowed)?;
            let total = with_totals.then(|| geometry.sum_of_distances(allowed, largest));
            let [shortest, longest] = [least, largest].map(|square| geometry.distance_over(square.sqrt()));
            Some(Reach { links, shortest, longest, total })
        };
        Some(self.clients().map(reach).collect())
    }
}

/// The largest squared chord of a link that is allowed, by bisection. Floats that are not negative order as their bits.
fn largest_allowed_square(geometry: &Geometry) -> f64 {
    let Some(longest) = geometry.distances.max_distance else { return f64::MAX };
    let (mut allowed, mut beyond) = (0, f64::INFINITY.to_bits());
    while beyond - allowed > 1 {
        let middle = allowed + (beyond - allowed) / 2;
        if geometry.distance_over(f64::from_bits(middle).sqrt()) <= longest {
            allowed = middle;
        } else {
            beyond = middle;
        }
    }
    f64::from_bits(allowed)
}

/// The least and the largest of some numbers, if there are any.
fn range(numbers: &[f64]) -> Option<(f64, f64)> {
    let first = *numbers.first()?;
    let (mut least, mut largest) = ([first; LANES], [first; LANES]);
    let (lanes, rest) = numbers.as_chunks::<LANES>();
    for numbers in lanes {
        for lane in 0..LANES {
            least[lane] = if numbers[lane] < least[lane] { numbers[lane] } else { least[lane] };
            largest[lane] = if numbers[lane] > largest[lane] { numbers[lane] } else { largest[lane] };
        }
    }
    let candidates = || least.iter().chain(&largest).chain(rest).copied();
    Some((candidates().fold(first, f64::min), candidates().fold(first, f64::max)))
}
