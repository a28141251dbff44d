//! The search against brute force, however it is run and wherever it is stopped.

mod checks;
mod resuming;

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::time::Duration;

use bnb::exchange::Counts;
use bnb::{Bound, Kernel, Options, Solve, Status};
use model::{Site, Total};
use testing::{Case, seeds};

use self::checks::{assert_complete, assert_proved, assert_sound, certified, settings, solve};

fn assert_finds_the_cheapest(case: &Case, top: usize) {
    let costs = case.all_costs();
    for options in settings() {
        let outcome = solve(case, &costs, &options, top);
        let found: Vec<Total> = outcome.plans.iter().map(|plan| plan.cost()).collect();
        assert_eq!(found, costs[..top.min(costs.len())], "{options:?} on {case:?}");
        assert_eq!(
            outcome.status,
            if costs.is_empty() { Status::Infeasible } else { Status::Optimal },
            "{options:?} on {case:?}"
        );
    }
}

#[test]
fn every_bound_kernel_and_thread_count_finds_the_optimum() {
    seeds(360).for_each(|seed| assert_finds_the_cheapest(&Case::random(seed, 11), 1));
}

#[test]
fn forced_sites_are_respected() {
    seeds(120).for_each(|seed| assert_finds_the_cheapest(&Case::random(seed, 11).with_forced_sites(seed), 1));
}

#[test]
fn counts_are_respected() {
    seeds(240).for_each(|seed| assert_finds_the_cheapest(&Case::random(seed, 10).with_counts(seed), 1));
}

#[test]
fn coverings_give_the_optimum_on_the_simplex_path_too() {
    for seed in seeds(96) {
        let case = Case::covering(seed, 12);
        let case = if seed % 5 == 0 { case.with_counts(seed) } else { case };
        assert_finds_the_cheapest(&case, 1);
    }
}

/// These trees are too deep for brute force. The checker judges each proof, and the dense path the optimum.
#[test]
fn the_simplex_path_proves_larger_coverings_as_the_dense_one_does() {
    for seed in seeds(36) {
        let (case, options) = (Case::covering(seed, 60), Options::new().threads(1 + seed as usize % 2));
        let on_simplex = certified(&case, &options.clone().in_miniature().under_strain(0), 1);
        let on_dense = certified(&case, &options.bound(Bound::Dense), 1);
        assert_eq!((on_simplex.status, on_simplex.lower_bound), (on_dense.status, on_dense.lower_bound), "seed {seed}");
    }
}

#[test]
fn costs_in_tiers_give_the_optimum() {
    for seed in seeds(48) {
        let case = Case::tiers(seed, 12);
        let case = if seed % 4 == 0 { case.with_counts(seed).with_forced_sites(seed) } else { case };
        assert_finds_the_cheapest(&case, if seed % 5 == 0 { 3 } else { 1 });
    }
}

#[test]
fn a_branch_on_the_count_is_proved_and_lasts_through_a_checkpoint() {
    let mut branched = 0;
    for seed in seeds(24) {
        let (case, mut saved, mut proof) = (Case::tiers(seed, 36), None, Vec::new());
        let (instance, options) = (case.instance(), Options::new().threads(1).bound(Bound::Dense).under_strain(0));
        let stopped = options.clone().node_limit(12);
        let solve = Solve::new(&instance, &stopped).checkpoints(Duration::MAX, |state| saved = Some(state.clone()));
        assert_proved(&case, &stopped, &solve.certificate(&mut proof).run().unwrap(), &proof);
        let saved = saved.unwrap();
        branched += usize::from(saved.subtrees.iter().any(|tree| tree.sites.counts != Counts::ANY));
        let optimum = certified(&case, &options, 1).lower_bound;
        for bound in [Bound::Dense, Bound::Sparse] {
            let outcome = Solve::new(&instance, &options.clone().bound(bound)).resume(saved.clone()).run().unwrap();
            assert_eq!((outcome.status, outcome.lower_bound), (Status::Optimal, optimum));
        }
    }
    assert!(branched > 8, "{branched}");
}

#[test]
fn the_best_sites_are_found_among_clustered_towns_of_very_uneven_size() {
    for seed in seeds(150) {
        let case = Case::towns(seed, 12).with_counts(seed);
        let case = if seed % 4 == 0 { case.with_forced_sites(seed) } else { case };
        assert_finds_the_cheapest(&case, if seed % 5 == 0 { 3 } else { 1 });
    }
}

/// With tiny regions, and a tree that gets next to no work, the regions must give most of these proofs.
#[test]
fn tiny_regions_give_the_optimum_with_and_without_a_count() {
    let mut by_regions = 0;
    for seed in seeds(240) {
        let case = Case::restricted_patches(seed, 13);
        let (costs, one) = (case.all_costs(), Options::new().threads(1).bound(Bound::Sparse).in_miniature());
        for options in [one.clone(), one.clone().threads(2).under_strain(1 << 40), one.clone().under_strain(0)] {
            assert_complete(&case, &costs, 1, &solve(&case, &costs, &options, 1));
            // Without a certificate, searches of regions pause and go on.
            assert_complete(&case, &costs, 1, &bnb::solve(&case.instance(), &options).unwrap());
        }
        let mut saved = None;
        Solve::new(&case.instance(), &one)
            .checkpoints(Duration::MAX, |state| saved = Some(state.clone()))
            .run()
            .unwrap();
        by_regions += u64::from(saved.is_some_and(|saved| saved.regional.is_some() && !saved.subtrees.is_empty()));
    }
    assert!(by_regions > seeds(240).end / 10, "{by_regions}");
}

/// Large enough for a core of sites, and with so few to open that brute force can try every choice.
#[test]
fn a_few_of_many_towns_are_chosen_as_by_brute_force() {
    for seed in seeds(6) {
        let (mut case, count) = (Case::towns(seed, 270), 1 + seed as usize % 2);
        (case.restrictions.min_sites, case.restrictions.max_sites) =
            (Some(count).filter(|_| seed % 3 == 0), Some(count));
        let pairs = (0..270).flat_map(|a| (a..270).map(move |b| [a, b].map(Site::new)[usize::from(a == b)..].to_vec()));
        let least = pairs.filter_map(|open| case.cost(&open)).min();
        assert_eq!(
            certified(&case, &Options::new().threads(1 + seed as usize % 2), 1).lower_bound,
            least,
            "seed {seed}"
        );
    }
}

#[test]
fn ranks_agree_with_counts_and_forced_sites_together() {
    for seed in seeds(180) {
        let case = Case::random(seed, 9);
        let case = if seed % 5 < 3 { case.with_counts(seed) } else { case };
        let case = if seed % 7 < 3 { case.with_forced_sites(seed) } else { case };
        assert_finds_the_cheapest(&case, [2, 5, 12, 40][(seed / 12 % 4) as usize]);
    }
}

#[test]
fn the_paths_agree_where_brute_force_cannot_go() {
    for case in seeds(96).map(|seed| Case::random(seed, 32)) {
        let costs = settings().into_iter().map(|options| certified(&case, &options, 1).lower_bound);
        assert_eq!(costs.collect::<BTreeSet<_>>().len(), 1, "{case:?}");
    }
}

#[test]
fn the_bound_is_valid_at_every_node_limit() {
    for seed in seeds(72) {
        let case = if seed % 13 < 3 { Case::patches(seed, 11) } else { Case::random(seed, 11) };
        let (case, top) = if seed % 5 == 0 { (case.with_counts(seed), 3) } else { (case, 1) };
        let costs = case.all_costs();
        for options in settings() {
            for limit in [0, 1, 2, 3, 5, 8, 13, 30] {
                let outcome = solve(&case, &costs, &options.clone().node_limit(limit), top);
                assert!(outcome.nodes <= limit);
                if outcome.status != Status::NodeLimit {
                    assert!(matches!(outcome.status, Status::Optimal | Status::Infeasible));
                    break;
                }
            }
        }
    }
}

#[test]
fn a_gap_limit_is_kept_and_is_not_called_optimal() {
    for case in seeds(96).map(|seed| Case::random(seed, 10)) {
        let costs = case.all_costs();
        for (options, gap) in settings().into_iter().zip([0.001, 0.02, 0.3, 1.0].into_iter().cycle()) {
            let outcome = solve(&case, &costs, &options.gap(gap), 1);
            assert!(costs.is_empty() || outcome.gap().unwrap() <= gap, "{outcome:?} of {case:?}");
            assert_eq!(outcome.status == Status::GapLimit, outcome.gap() > Some(0.0));
        }
    }
}

#[test]
fn local_search_keeps_a_plan_that_gains_less_than_the_allowed_gap() {
    let mut compared = 0;
    for seed in seeds(20) {
        let instance = Case::random(12 * seed + 11, 60).instance();
        let options = Options::new().threads(1).bound(Bound::Sparse).node_limit(0);
        let [exact, rough] = [0.0, 0.005].map(|gap| bnb::solve(&instance, &options.clone().gap(gap)).unwrap());
        if rough.status == Status::NodeLimit {
            compared += 1;
            assert_eq!(rough.plans, exact.plans);
        }
    }
    assert!(compared > 5, "{compared}");
}

#[test]
fn a_solve_that_is_stopped_at_once_still_has_a_plan_and_a_bound() {
    for case in seeds(48).map(|seed| Case::random(seed, 9)) {
        let (costs, instance) = (case.all_costs(), case.instance());
        let timed_out = solve(&case, &costs, &Options::new().time_limit(Duration::ZERO), 1);
        let cancelled = Solve::new(&instance, &Options::new()).watch(|_| ControlFlow::Break(())).run().unwrap();
        assert_sound(&case, &costs, &cancelled);
        for (outcome, status) in [(timed_out, Status::TimeLimit), (cancelled, Status::Interrupted)] {
            assert_eq!(outcome.plans.is_empty(), costs.is_empty());
            assert!([status, Status::Optimal, Status::Infeasible].contains(&outcome.status));
        }
    }
}

#[test]
fn one_thread_repeats_exactly_on_every_kernel() {
    for instance in seeds(36).map(|seed| Case::random(seed, 60).instance()) {
        let run = |kernel| bnb::solve(&instance, &Options::new().threads(1).kernel(kernel)).unwrap();
        let first = run(Kernel::default());
        for again in Kernel::available().into_iter().map(run) {
            assert_eq!((again.nodes, &again.plans), (first.nodes, &first.plans));
        }
    }
}

/// The nodes must not depend on how much larger than the other costs a stand-in for a missing link is.
#[test]
fn a_larger_cost_for_missing_links_keeps_set_covering_on_an_exact_grid() {
    let nodes = |missing: i64| {
        let mut random = fastrand::Rng::with_seed(3);
        let mut cost = |i: usize, j: usize| if i == j || random.u8(..9) == 0 { random.i64(0..5) } else { missing };
        let rows: Vec<Vec<i64>> = (0..70).map(|i| (0..70).map(|j| cost(i, j)).collect()).collect();
        let instance = model::Instance::from_rows(&[3000; 70], &rows).unwrap();
        bnb::solve(&instance, &Options::new().threads(1)).unwrap().nodes
    };
    assert_eq!(nodes(40_000), nodes(1_000_000));
}
