//! Regions whose borders are repriced must end at the optimum, with a proof, and go on from a checkpoint.

use std::time::Duration;

use bnb::exchange::{RegionBound, Tuning};
use bnb::{Bound, Checkpoint, Options, Outcome, Solve, Status};
use model::{Instance, Plan, Restrictions, Total};
use testing::{Case, seeds};

/// Tiny regions and an idle tree. A region is hard above this hardness.
fn by_regions(hard_region: f64) -> Options {
    let tuning = Tuning { hard_region, task_work: Some(1 << 40), ..Tuning::default().shrunk() };
    Options::new().threads(1).bound(Bound::Sparse).tuning(tuning)
}

/// Solves with a certificate, which the checker must accept. Returns the optimum and the last checkpoint.
fn prove(instance: &Instance, options: &Options) -> (Option<Total>, Option<Checkpoint>) {
    let (mut proof, mut saved) = (Vec::new(), None);
    let solve = Solve::new(instance, options).certificate(&mut proof);
    let outcome = solve.checkpoints(Duration::MAX, |state| saved = Some(state.clone())).run().unwrap();
    assert_eq!(check::check(instance, &proof[..]).unwrap().lower_bound, cost(&outcome));
    (cost(&outcome), saved)
}

fn cost(outcome: &Outcome) -> Option<Total> {
    outcome.best().map(Plan::cost)
}

fn duals(saved: &Option<Checkpoint>) -> Option<&[i64]> {
    Some(&saved.as_ref()?.regional.as_ref()?.duals)
}

/// Points near those of a grid, whose relaxation is fractional all over. Every other map has a count for a price.
fn grid(seed: u64) -> Instance {
    let mut random = fastrand::Rng::with_seed(seed);
    let points: Vec<[f64; 2]> = (0..48).map(|k| [k % 4, k / 4].map(|at| f64::from(at) + 0.2 * random.f64())).collect();
    let step = [1, 7][seed as usize / 2 % 2];
    let distance = |a: &[f64; 2], b: &[f64; 2]| step * (100.0 * (a[0] - b[0]).hypot(a[1] - b[1])) as i64;
    let rows: Vec<Vec<i64>> = points.iter().map(|a| points.iter().map(|b| distance(a, b)).collect()).collect();
    let mut restrictions = Restrictions::default();
    restrictions.max_sites = seed.is_multiple_of(2).then(|| random.usize(9..16));
    let opening = if restrictions.max_sites.is_some() { 0 } else { step * random.i64(120..220) };
    Instance::from_rows(&vec![opening; points.len()], &rows).unwrap().restricted(restrictions).unwrap()
}

#[test]
fn repriced_regions_give_the_optimum_of_brute_force() {
    let mut repriced = 0;
    for seed in seeds(100) {
        let case = Case::restricted_patches(seed, 13);
        let (optimum, saved) = prove(&case.instance(), &by_regions(0.0));
        assert_eq!(optimum, case.all_costs().first().copied(), "seed {seed}");
        repriced += usize::from(duals(&saved) != duals(&prove(&case.instance(), &by_regions(f64::INFINITY)).1));
    }
    assert!(repriced >= 4, "{repriced}");
}

#[test]
fn repriced_and_merged_regions_prove_the_same_optimum_on_a_map() {
    let mut repriced = 0;
    for seed in seeds(12) {
        let instance = grid(seed);
        let (optimum, merged) = prove(&instance, &by_regions(f64::INFINITY));
        let (found, saved) = prove(&instance, &by_regions(0.0));
        assert_eq!(found, optimum, "seed {seed}");
        assert_eq!(prove(&instance, &by_regions(0.0).threads(2)).0, optimum, "seed {seed}");
        repriced += usize::from(duals(&saved) != duals(&merged));
    }
    assert!(repriced >= 4, "{repriced}");
}

#[test]
fn a_search_goes_on_from_repriced_regions() {
    let mut repriced = 0;
    for seed in seeds(6) {
        let instance = grid(seed);
        let (optimum, merged) = prove(&instance, &by_regions(f64::INFINITY));
        for nodes in [20, 60] {
            let (options, mut saved) = (by_regions(0.0).node_limit(nodes), None);
            let stopped =
                Solve::new(&instance, &options).checkpoints(Duration::MAX, |state| saved = Some(state.clone()));
            assert!(stopped.run().unwrap().lower_bound <= optimum, "seed {seed}");
            repriced += usize::from(duals(&saved).is_some() && duals(&saved) != duals(&merged));
            let outcome = Solve::new(&instance, &by_regions(0.0)).resume(saved.unwrap()).run().unwrap();
            assert_eq!((outcome.status, cost(&outcome)), (Status::Optimal, optimum), "seed {seed}");
        }
    }
    assert!(repriced >= 2, "{repriced}");
}

/// What the searches of the regions have shown in a whole solve, each with its region's number of sites.
fn findings(instance: &Instance) -> Vec<(usize, RegionBound)> {
    let (options, mut saved) = (by_regions(0.0), Vec::new());
    Solve::new(instance, &options).checkpoints(Duration::ZERO, |state| saved.push(state.clone())).run().unwrap();
    let regions = saved.iter().filter_map(|state| state.regional.as_ref()).flat_map(|regional| &regional.regions);
    regions.flat_map(|region| region.findings.iter().map(|finding| (region.sites.len(), finding.clone()))).collect()
}

#[test]
fn without_a_limit_on_the_count_a_region_is_searched_over_all_counts() {
    let found: Vec<_> = [1, 3, 5, 7].into_iter().flat_map(|seed| findings(&grid(seed))).collect();
    assert!(found.iter().any(|(_, finding)| !finding.is_complete));
    for (sites, finding) in found {
        assert_eq!(finding.counts, (0, sites));
    }
}

#[test]
fn a_search_at_other_counts_keeps_no_choice_above_its_ceiling() {
    let found = [0, 2, 4, 6].into_iter().flat_map(|seed| findings(&grid(seed)));
    let ended: Vec<_> = found.filter(|(sites, finding)| finding.counts != (0, *sites) && finding.is_complete).collect();
    assert!(ended.iter().any(|(_, finding)| finding.best.is_none()));
    for (_, finding) in ended {
        assert!(finding.best.is_none_or(|(cost, _)| cost == finding.bound));
    }
}
