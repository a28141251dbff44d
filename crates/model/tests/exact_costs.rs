//! The unit that an instance chooses, and what it reports about rounding.

use model::{Builder, Client, Decimal, Distances, Instance, Locations, Metric, Plan, Site};

fn numbers(text: &str) -> Vec<Decimal> {
    text.split_whitespace().map(|word| word.parse().unwrap()).collect()
}

fn instance(opening: &str, serving: &str) -> Instance {
    let (opening, serving) = (numbers(opening), numbers(serving));
    let clients = serving.len() / opening.len();
    Builder::by_site(opening, clients, serving.into_iter().map(Some).collect()).build().unwrap()
}

fn cost(instance: &Instance, open: &[usize]) -> String {
    instance.amount(Plan::new(instance, open.iter().copied().map(Site::new)).unwrap().cost()).to_string()
}

#[test]
fn decimals_add_up_exactly() {
    let instance = instance("17000000.00001 0.1", "0.2 0.00002  0.2 9");
    assert_eq!((cost(&instance, &[0, 1]).as_str(), instance.tolerance()), ("17000000.30003", 0));
}

#[test]
fn a_stand_in_for_infinity_does_not_coarsen_the_unit() {
    for huge in ["1e18", "1e20", "1e30", "1.7976931348623157e308"] {
        let instance = instance("1.5 2.25", &format!("0.001 {huge}  {huge} 0.002"));
        assert_eq!((cost(&instance, &[0, 1]).as_str(), instance.tolerance()), ("3.753", 0), "{huge}");
        let stated = instance.stated_cost(Site::new(0), Client::new(1)).unwrap();
        assert_eq!(stated, huge.parse::<Decimal>().unwrap().amount());
        let alone = Plan::new(&instance, [Site::new(0)]).unwrap();
        assert_eq!(alone.oversized_cost(&instance), Some((Site::new(0), Some(Client::new(1)))));
    }
}

#[test]
fn a_huge_cost_that_must_be_paid_is_held_and_the_rounding_is_reported() {
    let instance = instance("1 2", "3 1e25  4 2e25");
    assert_eq!(cost(&instance, &[0]), "10000000000000000000000000");
    assert!(instance.amount(instance.tolerance()).to_f64() >= 4.0);
}

#[test]
fn rounded_costs_stay_within_the_tolerance() {
    let instance = instance("1000000.123456789012", "0.000000123456789012345 3.14159265358979323");
    let exact = 1_000_003.265_049_566;
    let tolerance = instance.amount(instance.tolerance()).to_f64();
    assert!(tolerance > 0.0 && tolerance < 1e-8);
    assert!((cost(&instance, &[0]).parse::<f64>().unwrap() - exact).abs() <= tolerance);
}

#[test]
fn the_step_divides_every_cost() {
    assert_eq!(instance("12 18", "6 -30  0 24").step(), 6);
    assert_eq!(instance("0", "0").step(), 1);
}

#[test]
fn coordinates_give_the_same_links_by_search_as_one_by_one() {
    for metric in [Metric::Euclidean, Metric::RoundedEuclidean, Metric::GreatCircle] {
        let point = |k: usize| [(k * 37 % 90) as f64 * 4.0 - 179.0, (k * 53 % 40) as f64 * 4.0 - 80.0];
        let locations = Locations::new(metric, (0..60).map(point).collect(), (40..90).map(point).collect());
        let limit = if metric == Metric::GreatCircle { 9000.0 } else { 120.0 };
        let builder = Builder::from_locations(vec![5.into(); 60], locations, Distances::new(3.into(), Some(limit)));
        let instance = builder.demands((0..50).map(|j| (j % 4).into()).collect()).build().unwrap();
        let cheapest = instance.cheapest_links(&instance.available_sites());
        for client in instance.clients() {
            let mut all: Vec<_> = instance.sites().filter_map(|site| instance.cost(site, client)).collect();
            all.sort_unstable();
            let mut near = Vec::new();
            let horizon = instance.nearest_links(client, 7, &mut near);
            assert_eq!(near.iter().map(|link| link.cost).collect::<Vec<_>>(), all[..near.len()]);
            assert!(all[near.len()..].iter().all(|&cost| horizon.is_some_and(|horizon| horizon <= cost)));
            assert_eq!(cheapest[client.index()].map(|link| link.cost), all.first().copied());
        }
    }
}
