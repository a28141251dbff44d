//! The starts that large maps take must lead to the optimum of brute force, with a proof.

use bnb::{Options, Solve, Status};
use check::Checker;
use model::{Builder, Decimal, Distances, Instance, Locations, Merged, Metric, Plan, Restrictions, Site, Total};
use testing::seeds;

/// A map with random demands, opening costs and restrictions.
fn map(seed: u64, sites: usize, clients: usize) -> Instance {
    let mut random = fastrand::Rng::with_seed(seed);
    let metric = [Metric::Euclidean, Metric::RoundedEuclidean, Metric::GreatCircle][seed as usize % 3];
    let mut places = |count: usize| (0..count).map(|_| [60.0 * random.f64(), 60.0 * random.f64()]).collect();
    let locations = Locations::new(metric, places(sites), places(clients));
    let dearest = [0, 10, 1000][random.usize(..3)] * clients as i64;
    let opening = (0..sites).map(|_| Decimal::from(random.i64(0..=dearest))).collect();
    let demands = (0..clients).map(|_| Decimal::from(random.i64(0..9))).collect();
    let instance = Builder::from_locations(opening, locations, Distances::new(1.into(), None)).demands(demands);

    let mut restrictions = Restrictions::default();
    restrictions.max_sites = random.bool().then(|| random.usize(2..sites));
    restrictions.min_sites = random.bool().then_some(2);
    restrictions.open.extend(random.bool().then_some(Site::new(0)));
    restrictions.closed.extend(random.bool().then_some(Site::new(1)));
    instance.build().unwrap().restricted(restrictions).unwrap()
}

fn by_brute_force(instance: &Instance) -> Total {
    let sites = |set: u32| instance.sites().filter(move |site| set >> site.index() & 1 == 1);
    let plans = (1..1 << instance.site_count()).filter_map(|set| Plan::new(instance, sites(set)).ok());
    plans.map(|plan| plan.cost()).min().unwrap()
}

fn assert_proves_the_optimum(seed: u64, instance: &Instance, options: Options) {
    let (options, mut proof) = (options.threads(1 + seed as usize % 2), Vec::new());
    let outcome = Solve::new(instance, &options).certificate(&mut proof).run().unwrap();
    let optimum = by_brute_force(instance);
    assert_eq!((outcome.status, outcome.best().map(Plan::cost)), (Status::Optimal, Some(optimum)), "seed {seed}");
    assert_eq!(Checker::new(instance).plain(true).check(&proof[..]).unwrap().lower_bound, Some(optimum), "seed {seed}");
}

#[test]
fn a_start_from_merged_clients_ends_at_the_optimum() {
    for seed in seeds(90) {
        assert_proves_the_optimum(seed, &map(seed, 7, 20 + 3 * (seed as usize % 50)), Options::new().in_miniature());
    }
}

#[test]
fn a_multiplier_from_a_sample_of_the_clients_ends_at_the_optimum() {
    for seed in seeds(3) {
        // A longest link that allows all keeps the clients from being merged.
        let map = map(seed, 4, 11_000);
        let distances = Distances::new(1.into(), Some(1e5));
        let instance = Builder::from_locations(vec![0.into(); 4], map.locations().unwrap().clone(), distances);
        let mut restrictions = Restrictions::default();
        restrictions.max_sites = Some(2);
        assert_proves_the_optimum(seed, &instance.build().unwrap().restricted(restrictions).unwrap(), Options::new());
    }
}

#[test]
fn merged_clients_cost_about_what_their_members_do() {
    for seed in seeds(3) {
        let instance = map(seed, 8, 4000);
        let merged = Merged::new(&instance).unwrap();
        assert_eq!(merged.instance.client_count(), 250);
        let cost = |instance| Plan::new(instance, [0, 2].map(Site::new)).unwrap().cost() as f64;
        assert!((cost(&merged.instance) / cost(&instance) - 1.0).abs() < 0.02, "seed {seed}");
    }
}
