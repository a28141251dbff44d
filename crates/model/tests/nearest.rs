//! The nearest links from coordinates, against all links sorted.

use model::{Among, Builder, Distances, Locations, Metric, Rounding};

#[test]
fn the_nearest_links_are_the_cheapest_and_the_horizon_parts_them_from_the_rest() {
    let mut random = fastrand::Rng::with_seed(3);
    for case in 0..360 {
        let metric = [Metric::Euclidean, Metric::RoundedEuclidean, Metric::GreatCircle][case % 3];
        // A small square makes many points coincide.
        let (sites, side) = (random.usize(1..400), [3, 60][case % 2]);
        // Fifths far from the origin have whole distances that floats miss.
        let is_far = metric != Metric::GreatCircle && case % 7 < 3;
        let coordinate = |step: u8| if is_far { (25e6 + f64::from(step)) / 5.0 } else { f64::from(step) };
        let mut points = |count| (0..count).map(|_| [0, 1].map(|_| coordinate(random.u8(..side)))).collect();
        let rounding = [Rounding::None, Rounding::Nearest, Rounding::Floor, Rounding::Ceil][case / 6 % 4];
        let locations = Locations::new(metric, points(sites), points(5)).rounded(rounding);
        let longest = (case % 5 == 0).then_some(if metric == Metric::GreatCircle { 2000.0 } else { 20.0 });
        let builder = Builder::from_locations(vec![1.into(); sites], locations, Distances::new(1.into(), longest));
        let instance = builder.demands([0, 1, 1, 2, 7].map(Into::into).to_vec()).build().unwrap();
        for (client, count) in instance.clients().flat_map(|client| [0, 1, 3, 17, 90, 500].map(|count| (client, count)))
        {
            let (mut all, mut near) = (Vec::new(), Vec::new());
            instance.for_each_link(client, |link| all.push(link));
            let horizon = instance.nearest_links(client, count, &mut near);
            let end = horizon.unwrap_or(i64::MAX);
            let (among, mut floors) = (Among::new(&instance, instance.sites().step_by(2).collect()), vec![end; sites]);
            among.for_each_floor_below(client, end, |link| floors[link.site.index()] = link.cost);
            for link in all.iter().filter(|link| among.contains(link.site)) {
                let (floor, cost) = (floors[link.site.index()], link.cost.min(end));
                assert!(floor <= cost && floor >= cost - cost / 1000 - 7, "case {case}: {floor} for {cost}");
            }
            let (listed, rest): (Vec<_>, Vec<_>) = all.into_iter().partition(|link| near.contains(link));
            assert!(near.is_sorted_by_key(|link| link.cost) && near.len() == listed.len(), "case {case}");
            match horizon {
                Some(horizon) => {
                    assert!(near.len() >= count && near.iter().all(|link| link.cost <= horizon), "case {case}");
                    assert!(rest.iter().all(|link| link.cost >= horizon), "case {case}");
                }
                None => assert_eq!(rest, [], "case {case}"),
            }
        }
    }
}
