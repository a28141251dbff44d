//! What is worked out for a large map without listing its links agrees with the links themselves.

use model::{Among, Builder, Client, Decimal, Distances, Instance, Link, Locations, Metric, Rounding, Site};

/// 300 sites and 300 clients: more pairs than are ever listed.
fn map(seed: u64) -> Instance {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut points = || Vec::from_iter((0..300).map(|_| [20.0 * random.f64(), 40.0 + 15.0 * random.f64()]));
    let metric = [Metric::Euclidean, Metric::GreatCircle][seed as usize % 2];
    let rounding = [Rounding::None, Rounding::None, Rounding::Floor][seed as usize % 3];
    let locations = Locations::new(metric, points(), points()).rounded(rounding);
    let longest = seed.is_multiple_of(5).then_some(if metric == Metric::Euclidean { 1.0 } else { 90.0 });
    let demands = (0..300).map(|_| Decimal::new(random.i128(0..900), -(seed as i32 % 4))).collect();
    let distances = Distances::new(Decimal::new(15, -1), longest);
    Builder::from_locations(vec![700.into(); 300], locations, distances).demands(demands).build().unwrap()
}

/// The instance with a site for the unserved, from a list of every link that is kept.
fn listed(instance: &Instance, price: Decimal) -> Instance {
    let mut links = Vec::new();
    for client in instance.clients() {
        let price = price.times(instance.demand(client));
        instance.for_each_link(client, |link| {
            let cost = Decimal::new(link.cost.into(), -instance.unit().decimals());
            links.extend((cost.to_f64() <= price.to_f64() || cost == price).then_some((link.site, client, cost)));
        });
        links.push((Site::new(300), client, price));
    }
    Builder::from_links([vec![700.into(); 300], vec![0.into()]].concat(), 300, links).build().unwrap()
}

fn links(instance: &Instance, client: Client) -> Vec<Link> {
    let mut links = Vec::new();
    instance.for_each_link(client, |link| links.push(link));
    links
}

#[test]
fn a_site_for_the_unserved_gives_the_listed_costs() {
    for seed in 0..12 {
        let price = ["6.25", "410", "3.14159265358979", "0.000000000000123"][seed as usize / 3].parse().unwrap();
        let instance = map(seed);
        let (lazy, listed) = (instance.with_site_for_unserved(price).unwrap(), listed(&instance, price));
        assert_eq!(lazy.unit(), listed.unit(), "seed {seed}");
        let some: Vec<Site> = lazy.sites().filter(|site| site.index() % 3 == seed as usize % 2).collect();
        let costs = |of: &Instance| Vec::from_iter(of.cheapest_links(&some).iter().map(|link| link.map(|it| it.cost)));
        assert_eq!(costs(&lazy), costs(&listed), "seed {seed}");

        let (among, mut near) = (Among::new(&lazy, some.clone()), Vec::new());
        for client in lazy.clients().step_by(7) {
            let mut all = links(&listed, client);
            assert_eq!(links(&lazy, client), all, "seed {seed}");
            all.retain(|link| among.contains(link.site));
            all.sort();
            let horizon = among.nearest_links(client, 5, &mut near);
            assert!(near.iter().map(|link| link.cost).eq(all.iter().take(5).map(|link| link.cost)));
            assert_eq!(horizon, all.get(5).map(|link| link.cost));

            let (end, mut visited) = (all.get(all.len() / 2).map_or(i64::MAX, |link| link.cost), Vec::new());
            among.for_each_floor_below(client, end, |link| visited.push(link.site));
            assert!(all.iter().all(|link| link.cost >= end || visited.contains(&link.site)), "seed {seed}");
            assert!(visited.iter().all(|&site| all.iter().any(|link| link.site == site)), "seed {seed}");
        }
    }
}

#[test]
fn a_reach_is_the_range_of_a_clients_distances() {
    for seed in 0..6 {
        let instance = map(seed);
        for (client, reach) in instance.clients().zip(instance.reaches(true).unwrap()) {
            let distance = |link: &Link| instance.locations().unwrap().distance(link.site, client);
            let mut distances: Vec<f64> = links(&instance, client).iter().map(distance).collect();
            distances.sort_by(f64::total_cmp);
            let expected = distances.last().map(|&last| (distances.len(), distances[0], last));
            assert_eq!(reach.map(|reach| (reach.links, reach.shortest, reach.longest)), expected);
            let total = reach.map_or(0.0, |reach| reach.total.unwrap());
            assert!((total - distances.iter().sum::<f64>()).abs() <= 1e-11 * total);
        }
    }
}
