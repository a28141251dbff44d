//! Searches under capacities, least loads and groups, against brute force and the checker.

use std::sync::Arc;
use std::sync::atomic::AtomicI64;
use std::time::Duration;

use bnb::exchange::{RemoteWorker, Task};
use bnb::{Options, Outcome, Solve, Status};
use check::Checker;
use model::{
    Builder, Capacities, Decimal, Distances, GroupLimit, Infeasible, Instance, Locations, Metric, Overload,
    Restrictions, Site, Sourcing, Total,
};
use testing::{CaseWithRules, SHARES, seeds};

fn case(seed: u64) -> CaseWithRules {
    let is_single = matches!(seed % 5, 2 | 3);
    CaseWithRules::random(seed, if is_single { 5 } else { 6 }, if is_single { 6 } else { 9 })
}

/// Every third search has local search. The others must find their plans in the tree, in many short tasks.
fn options(seed: u64) -> Options {
    let options = Options::new().threads(1 + usize::from(seed.is_multiple_of(7)));
    if seed.is_multiple_of(3) { options } else { options.under_strain(seed % 4 * 3000) }
}

/// Checks an outcome against the costs of brute force, and its certificate in the checker.
fn judge(seed: u64, instance: &Instance, costs: &[Total], outcome: &Outcome, certificate: &[u8]) {
    let scale = Total::pow(10, instance.unit().decimals() as u32);
    if let Some(&optimum) = costs.first() {
        let bound = outcome.lower_bound.unwrap_or_else(|| panic!("seed {seed}: {:?}", outcome.infeasible));
        assert!((bound - instance.tolerance()) * SHARES <= optimum * scale, "seed {seed}");
    } else {
        assert!(outcome.plans.is_empty(), "seed {seed}");
    }
    for (plan, &cost) in outcome.plans.iter().zip(costs).take(outcome.proved_ranks) {
        assert!(CaseWithRules::agrees(instance, plan.cost(), cost), "seed {seed}: {} is not {cost}", plan.cost());
    }
    let proved = Checker::new(instance).plain(seed % 2 == 1).check(certificate);
    let proved = proved.unwrap_or_else(|rejection| panic!("seed {seed}: {rejection}"));
    assert_eq!(proved.lower_bound, outcome.lower_bound, "seed {seed}");
}

fn assert_finished(seed: u64, costs: &[Total], outcome: &Outcome) {
    assert_eq!(outcome.status, if costs.is_empty() { Status::Infeasible } else { Status::Optimal }, "seed {seed}");
}

#[test]
fn the_optimum_under_any_rules_is_that_of_brute_force_and_is_proved() {
    let (mut feasible, mut branched) = (0, 0);
    for seed in seeds(600) {
        let (case, mut certificate) = (case(seed), Vec::new());
        let (instance, costs) = (case.instance(), case.all_costs());
        let outcome = Solve::new(&instance, &options(seed)).certificate(&mut certificate).run().unwrap();
        assert_finished(seed, &costs, &outcome);
        judge(seed, &instance, &costs, &outcome, &certificate);
        feasible += usize::from(!costs.is_empty());
        branched += usize::from(outcome.nodes > 2);
    }
    assert!(feasible > 300 && branched > 200, "{feasible} and {branched}");
}

#[test]
fn ranks_under_split_demand_and_groups_are_those_of_brute_force() {
    for seed in seeds(150).filter(|seed| !matches!(seed % 5, 2 | 3)) {
        let (case, mut certificate) = (case(seed), Vec::new());
        let (instance, costs) = (case.instance(), case.all_costs());
        let outcome = Solve::new(&instance, &options(seed).top(4)).certificate(&mut certificate).run().unwrap();
        assert_finished(seed, &costs, &outcome);
        assert_eq!(outcome.proved_ranks, costs.len().min(4), "seed {seed}");
        judge(seed, &instance, &costs, &outcome, &certificate);
    }
}

#[test]
fn a_stop_or_a_gap_leaves_a_proved_bound() {
    for seed in seeds(200) {
        let (case, mut certificate) = (case(seed), Vec::new());
        let (instance, costs) = (case.instance(), case.all_costs());
        let polls = Arc::new(AtomicI64::new((seed * seed % 300) as i64));
        let options = if seed % 4 == 0 { options(seed).gap(0.2) } else { options(seed).countdown(polls) };
        let outcome = Solve::new(&instance, &options).certificate(&mut certificate).run().unwrap();
        judge(seed, &instance, &costs, &outcome, &certificate);
    }
}

#[test]
fn a_search_of_a_few_nodes_at_a_time_ends_with_the_same_optimum() {
    for seed in seeds(100) {
        let case = case(seed);
        let (instance, costs, options) = (case.instance(), case.all_costs(), options(seed).node_limit(3));
        let mut saved = None;
        let outcome = loop {
            let solve = Solve::new(&instance, &options);
            let solve = if let Some(checkpoint) = saved.take() { solve.resume(checkpoint) } else { solve };
            let outcome =
                solve.checkpoints(Duration::MAX, |checkpoint| saved = Some(checkpoint.clone())).run().unwrap();
            if outcome.status != Status::NodeLimit {
                break outcome;
            }
        };
        assert_finished(seed, &costs, &outcome);
        assert!(
            outcome.best().is_none_or(|best| CaseWithRules::agrees(&instance, best.cost(), costs[0])),
            "seed {seed}"
        );
    }
}

#[test]
fn remote_workers_find_and_prove_the_same_optimum() {
    for seed in seeds(100) {
        let (case, mut certificate) = (case(seed), Vec::new());
        let (instance, costs, options) = (case.instance(), case.all_costs(), options(seed));
        let worker = RemoteWorker::new(instance.clone(), &options).unwrap();
        let dispatch = |task: &Task, _: &dyn Fn() -> bool| Some(worker.run(task).unwrap());
        let outcome =
            Solve::new(&instance, &options).dispatcher(&dispatch).certificate(&mut certificate).run().unwrap();
        assert_finished(seed, &costs, &outcome);
        judge(seed, &instance, &costs, &outcome, &certificate);
    }
}

fn two_sites(sourcing: Sourcing, capacities: [i64; 2], loads: [i64; 3]) -> Instance {
    let capacities = Capacities::new(sourcing, capacities.map(|capacity| Some(capacity.into())).to_vec());
    let instance = Instance::from_rows(&[1, 1], &[[1, 2, 9], [7, 3, 1]]).unwrap();
    instance.with_capacities(capacities.loads(loads.map(Into::into).to_vec())).unwrap()
}

#[test]
fn a_plan_that_fits_without_the_capacities_takes_no_node_of_their_own() {
    let instance = two_sites(Sourcing::Split, [4, 4], [2, 2, 2]);
    let plain = bnb::solve(&instance.without_capacities(), &Options::new().threads(1)).unwrap();
    let outcome = bnb::solve(&instance, &Options::new().threads(1)).unwrap();
    assert_eq!(
        (instance.amount(outcome.lower_bound.unwrap()).to_string(), outcome.nodes),
        ("6".to_owned(), plain.nodes)
    );
}

#[test]
fn no_plan_comes_with_its_reason() {
    let reason =
        |instance: &Instance| bnb::solve(instance, &Options::new().threads(1)).unwrap().infeasible.unwrap().to_string();
    assert_eq!(
        reason(&two_sites(Sourcing::Split, [2, 3], [2, 2, 2])),
        "even if every site opens, a load of 6 (3 clients: 1, 2, 3) can go only to a capacity of 5 (2 sites: 1, 2)"
    );
    assert!(
        reason(&two_sites(Sourcing::Single, [4, 4], [1, 5, 1]))
            .starts_with("no single site can hold the load of client 2;")
    );
    assert!(
        reason(&two_sites(Sourcing::Single, [3, 3], [2, 2, 2]))
            .contains("the capacities, with one site for each client")
    );

    let (instance, mut restrictions) = (two_sites(Sourcing::Split, [4, 5], [2, 2, 2]), Restrictions::default());
    restrictions.max_sites = Some(1);
    assert_eq!(
        reason(&instance.restricted(restrictions.clone()).unwrap()),
        "the clients' load is 6, but 1 open site holds at most 5"
    );
    restrictions.groups = [0, 1].map(|site| GroupLimit::new(site.to_string(), [Site::new(site)]).at_least(1)).to_vec();
    assert_eq!(
        reason(&instance.without_capacities().restricted(restrictions).unwrap()),
        "the groups and the forced sites need 2 open sites together, but at most 1 may be open"
    );
}

/// Places on a line, each a site and a client of load 1. Links are at most `longest`, and the `crowd` first places hold
/// nothing.
fn line(places: usize, crowd: usize, longest: Option<f64>, max_sites: Option<usize>) -> Instance {
    let points: Vec<[f64; 2]> = (0..places).map(|place| [place as f64, 0.0]).collect();
    let (one, locations) = (Decimal::new(1, 0), Locations::new(Metric::Euclidean, points.clone(), points));
    let instance = Builder::from_locations(vec![one; places], locations, Distances::new(one, longest)).build().unwrap();
    let capacities = (0..places).map(|place| Some(Decimal::new(if place < crowd { 0 } else { 100 }, 0))).collect();
    let mut restrictions = Restrictions::default();
    restrictions.max_sites = max_sites;
    instance.with_capacities(Capacities::new(Sourcing::Split, capacities)).unwrap().restricted(restrictions).unwrap()
}

#[test]
fn too_little_capacity_on_a_large_map_is_proved_without_a_search() {
    let (instance, mut certificate) = (line(5000, 0, None, Some(10)), Vec::new());
    let outcome = Solve::new(&instance, &Options::new()).certificate(&mut certificate).run().unwrap();
    assert!(
        matches!(outcome.infeasible, Some(Infeasible::TooLittleCapacity { most: 10, .. })),
        "{:?}",
        outcome.infeasible
    );
    assert_eq!(outcome.nodes, 0);
    assert_eq!(Checker::new(&instance).check(&certificate[..]).unwrap().lower_bound, None);
}

#[test]
fn an_overload_is_found_however_far_its_clients_reach() {
    let solve = |longest| {
        let (instance, mut certificate) = (line(60, 40, Some(longest), None), Vec::new());
        let outcome = Solve::new(&instance, &Options::new()).certificate(&mut certificate).run().unwrap();
        assert_eq!(Checker::new(&instance).check(&certificate[..]).unwrap().lower_bound, outcome.lower_bound);
        let found = Overload::find(&instance, instance.capacities().unwrap(), &|| false);
        (outcome.status, found.map(|overload| overload.clients.len()))
    };
    assert_eq!(solve(40.0), (Status::Optimal, None));
    assert_eq!(solve(39.0), (Status::Infeasible, Some(1)));
}
