//! Distances rounded down and up, against arithmetic in integers.

use model::{Builder, Client, Distances, Locations, Metric, Rounding, Site};

fn down_and_up(metric: Metric, a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    let locations = |rounding| Locations::new(metric, vec![a], vec![b]).rounded(rounding);
    [Rounding::Floor, Rounding::Ceil].map(|rounding| locations(rounding).distance(Site::new(0), Client::new(0)))
}

#[test]
fn whole_coordinates_round_as_in_integers() {
    for origin in [0, 1, 7, 23, -118, 54_321_987] {
        for (dx, dy) in (0..60i64).flat_map(|dx| (0..60).map(move |dy| (dx, dy))) {
            let point = |whole: [i64; 2]| whole.map(|whole| whole as f64);
            let found = down_and_up(Metric::Euclidean, point([origin, origin]), point([origin + dx, origin + dy]));
            let square = dx * dx + dy * dy;
            let up = (0..90).find(|whole| whole * whole >= square).unwrap();
            assert_eq!(found, [square.isqrt() as f64, up as f64], "{dx} and {dy} from {origin}");
        }
    }
}

/// The published p-median values of TSPLIB's d2103 depend on this.
#[test]
fn it_is_the_float_that_is_rounded() {
    assert_eq!(down_and_up(Metric::Euclidean, [0.4, 0.0], [1.4, 0.0]), [0.0, 1.0]);
}

#[test]
fn the_globe_is_rounded_in_kilometres_and_one_place_has_no_distance() {
    // A degree of the equator is 111.195 km.
    assert_eq!(down_and_up(Metric::GreatCircle, [0.0, 0.0], [1.0, 0.0]), [111.0, 112.0]);
    assert_eq!(down_and_up(Metric::GreatCircle, [18.3, 10.1], [18.3, 10.1]), [0.0, 0.0]);
}

#[test]
fn demand_and_rate_multiply_the_whole_distance_exactly() {
    for (rounding, cost) in [(Rounding::Floor, "1.5"), (Rounding::Nearest, "2.25"), (Rounding::Ceil, "2.25")] {
        let locations = Locations::new(Metric::Euclidean, vec![[0.0, 0.0]], vec![[2.0, 2.0]]).rounded(rounding);
        let distances = Distances::new("0.25".parse().unwrap(), None);
        let builder = Builder::from_locations(vec![0.into()], locations, distances);
        let instance = builder.demands(vec![3.into()]).build().unwrap();
        assert_eq!(instance.stated_cost(Site::new(0), Client::new(0)).unwrap().to_string(), cost);
        assert_eq!(instance.tolerance(), 0);
    }
}
