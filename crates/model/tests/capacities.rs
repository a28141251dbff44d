//! Plans under capacities, against a flow of another kind and against hand calculations.

use model::{Builder, Capacities, Client, Decimal, Instance, Plan, PlanError, Site, Sourcing};
use testing::{CaseWithRules, seeds};

fn number(text: &str) -> Decimal {
    text.parse().unwrap()
}

#[test]
fn split_plans_cost_what_an_independent_flow_does_from_any_prices() {
    let (mut feasible, mut infeasible) = (0, 0);
    for seed in seeds(1500) {
        let case = CaseWithRules { sourcing: Some(Sourcing::Split), ..CaseWithRules::random(seed, 6, 12) };
        let (instance, mut random) = (case.instance(), fastrand::Rng::with_seed(seed));
        let open: Vec<Site> = instance.sites().filter(|_| random.u8(..4) > 0).collect();
        let plan = Plan::new(&instance, open.clone()).ok();
        assert_eq!(plan.is_some(), case.cost(&open).is_some(), "seed {seed}");
        let Some(plan) = plan else {
            infeasible += 1;
            continue;
        };
        feasible += 1;
        assert!(CaseWithRules::agrees(&instance, plan.cost(), case.cost(&open).unwrap()), "seed {seed}");
        for (site, load) in open.iter().zip(plan.loads()) {
            let most = case.capacities[site.index()].unwrap_or(i64::MAX);
            assert!((case.min_loads[site.index()]..=most).contains(&load), "seed {seed}");
        }
        let prices: Vec<f64> = open.iter().map(|_| (random.f64() - 0.3) * plan.cost() as f64 / 50.0).collect();
        assert_eq!(Plan::near_prices(&instance, open, &prices).unwrap().cost(), plan.cost(), "seed {seed}");
    }
    assert!(feasible > 200 && infeasible > 200, "{feasible} and {infeasible}");
}

#[test]
fn the_saving_of_a_site_is_what_one_more_unit_of_capacity_saves() {
    let mut positive = 0;
    for seed in seeds(600) {
        let case = CaseWithRules { sourcing: Some(Sourcing::Split), ..CaseWithRules::random(seed, 4, 9) };
        let instance = case.instance();
        let Ok(plan) = Plan::new(&instance, instance.sites()) else { continue };
        for (site, saving) in plan.savings_per_unit(&instance).into_iter().enumerate() {
            let mut larger = case.clone();
            larger.capacities[site] = case.capacities[site].map(|capacity| capacity + 1);
            let saved = (case.cost(plan.open()).unwrap() - larger.cost(plan.open()).unwrap()) as f64 / 2520.0;
            assert!((saving - saved).abs() <= 1e-2, "seed {seed}: {saving} is not {saved}");
            positive += usize::from(saved > 0.0);
        }
    }
    assert!(positive > 100);
}

#[test]
fn shares_are_exact_where_a_unit_holds_them_and_have_a_tolerance_elsewhere() {
    let with_load = |load: i64| {
        let capacities = Capacities::new(Sourcing::Split, vec![Some(1.into()), None]).loads(vec![load.into()]);
        let instance = Instance::from_rows(&[0, 0], &[[0], [1]]).unwrap().with_capacities(capacities).unwrap();
        let plan = Plan::new(&instance, instance.sites()).unwrap();
        assert_eq!(instance.without_capacities().unit().decimals(), 0);
        (instance.amount(plan.cost()).to_string(), instance.amount(instance.tolerance()).to_string())
    };
    assert_eq!(with_load(8), ("0.875".to_owned(), "0".to_owned()));
    assert_eq!(with_load(3), ("0.66666666667".to_owned(), "0.00000000002".to_owned()));
}

#[test]
fn loads_with_too_many_digits_still_fit_what_they_fitted() {
    let thirds = vec![number("0.666666666666666667"), number("0.666666666666666667"), number("0.666666666666666666")];
    let capacities = Capacities::new(Sourcing::Single, vec![Some(2.into())]).loads(thirds).min_loads(vec![2.into()]);
    let instance = Instance::from_rows(&[0], &[[1, 1, 1]]).unwrap().with_capacities(capacities).unwrap();
    assert!(instance.capacities().unwrap().is_rounded());
    assert_eq!(Plan::new(&instance, instance.sites()).unwrap().cost(), 3);
}

#[test]
fn too_little_capacity_names_the_clients_and_their_sites() {
    let links = [(0, 0), (0, 1), (1, 2)].map(|(site, client)| (Site::new(site), Client::new(client), 1.into()));
    let builder = Builder::from_links(vec![0.into(); 2], 3, links.to_vec()).demands(vec![3.into(), 4.into(), 1.into()]);
    let capacities = Capacities::new(Sourcing::Split, vec![Some(number("6.5")), None]);
    let instance = builder.build().unwrap().with_capacities(capacities).unwrap();
    assert_eq!(
        Plan::new(&instance, instance.sites()).unwrap_err().to_string(),
        "with these sites open, a load of 7 (2 clients: 1, 2) can go only to a capacity of 6.5 (site 1)"
    );
}

#[test]
fn a_single_source_needs_an_assignment_that_fits() {
    let capacities = Capacities::new(Sourcing::Single, vec![Some(3.into()); 2]).loads(vec![2.into(); 2]);
    let instance = Instance::from_rows(&[0, 0], &[[1, 1], [5, 9]]).unwrap().with_capacities(capacities).unwrap();
    let assigned = |sites: [usize; 2]| Plan::assigned(&instance, instance.sites(), &sites.map(Site::new));
    assert_eq!(Plan::new(&instance, instance.sites()), Err(PlanError::NeedsAssignment));
    assert_eq!(assigned([1, 0]).unwrap().cost(), 6);
    assert_eq!(assigned([0, 0]).unwrap_err().to_string(), "site 1 serves a load of 4, but its capacity is 3");
}

#[test]
fn a_negative_capacity_is_an_error() {
    let capacities = Capacities::new(Sourcing::Split, vec![Some((-1).into())]);
    let error = Instance::from_rows(&[0], &[[1]]).unwrap().with_capacities(capacities).unwrap_err();
    assert_eq!(error.to_string(), "a capacity must be from 0 to 1e60, found -1");
}
