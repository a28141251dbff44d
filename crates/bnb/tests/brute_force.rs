//! The search against brute force, however it is run and wherever it is stopped.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::atomic::AtomicI64;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use bnb::exchange::{Counts, Driver, RemoteWorker, Request, Task};
use bnb::{Bound, Checkpoint, Kernel, Options, Outcome, Solve, Status};
use model::{Site, Total};
use testing::{Case, seeds};

const BOUNDS: [Bound; 5] = [Bound::Tight, Bound::Bytes, Bound::Dense, Bound::Sparse, Bound::DeadEnd];

/// Every bound, on one thread and on several, as users run it and under strain.
fn settings() -> Vec<Options> {
    let one = Options::new().threads(1);
    let ways = [one.clone(), one.clone().under_strain(u64::MAX), one.clone().threads(3).under_strain(0)];
    let bounds = BOUNDS.into_iter().flat_map(|bound| ways.clone().map(|way| way.bound(bound)));
    let kernels = Kernel::available().into_iter().flat_map(|kernel| {
        [Bound::Bytes, Bound::Dense].map(|bound| ways[1].clone().bound(bound).kernel(kernel).unpacked())
    });
    bounds.chain(kernels).chain(ways.clone().map(Options::in_miniature)).collect()
}

/// Solves, and checks what must hold at every stop. `costs` are those of all plans, in order.
fn solve(case: &Case, costs: &[Total], options: &Options, top: usize) -> Outcome {
    let outcome = certified(case, options, top);
    assert_sound(case, costs, &outcome);
    outcome
}

/// Solves. The checker must find the outcome proved.
fn certified(case: &Case, options: &Options, top: usize) -> Outcome {
    let (instance, options, mut certificate) = (case.instance(), options.clone().top(top), Vec::new());
    let outcome = Solve::new(&instance, &options).certificate(&mut certificate).run().unwrap();
    assert_proved(case, &options, &outcome, &certificate);
    outcome
}

fn assert_proved(case: &Case, options: &Options, outcome: &Outcome, certificate: &[u8]) {
    let proved = check::check(&case.instance(), certificate);
    let proved = proved.unwrap_or_else(|why| panic!("{why}: {options:?} on {case:?}"));
    assert_eq!((&proved.plans, proved.lower_bound), (&outcome.plans, outcome.lower_bound));
    assert!(proved.top == 1 || proved.proved_ranks >= outcome.proved_ranks);
    let plainly = check::Checker::new(&case.instance()).plain(true).verify(certificate);
    assert_eq!(plainly.unwrap_or_else(|why| panic!("{why}: {options:?} on {case:?}")).leaves, proved.leaves);
}

fn assert_sound(case: &Case, costs: &[Total], outcome: &Outcome) {
    let context = format!("{outcome:?} of {case:?}");
    for (rank, plan) in outcome.plans.iter().enumerate() {
        assert_eq!(Some(plan.cost()), case.cost(plan.open()), "{context}");
        assert!(rank >= outcome.proved_ranks || plan.cost() == costs[rank], "rank {rank} in {context}");
    }
    assert_eq!(outcome.plans.iter().collect::<BTreeSet<_>>().len(), outcome.plans.len(), "{context}");
    match costs.first() {
        Some(&optimum) => assert!(outcome.lower_bound.is_some_and(|bound| bound <= optimum), "{context}"),
        None => assert!(outcome.plans.is_empty() && outcome.status != Status::Optimal, "{context}"),
    }
    if outcome.status == Status::Optimal {
        assert_eq!((outcome.lower_bound, outcome.proved_ranks), (Some(costs[0]), outcome.plans.len()), "{context}");
    }
}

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
        let case = Case::patches(seed, 13);
        let case = if seed % 5 < 3 { case.with_counts(seed) } else { case };
        let case = if seed % 7 == 0 { case.with_forced_sites(seed) } else { case };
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

/// Cases of every kind, each with the number of plans to rank.
fn mixed_cases(count: u64) -> impl Iterator<Item = (Case, usize)> {
    seeds(count).map(|seed| {
        let case = match seed % 13 {
            ..4 => Case::patches(seed, 11),
            4 => Case::tiers(seed, 11),
            _ => Case::random(seed, 11),
        };
        (
            if seed % 5 == 0 { case.with_counts(seed).with_forced_sites(seed) } else { case },
            if seed % 7 < 2 { 4 } else { 1 },
        )
    })
}

fn assert_complete(case: &Case, costs: &[Total], top: usize, outcome: &Outcome) {
    assert_sound(case, costs, outcome);
    assert_eq!(outcome.proved_ranks, top.min(costs.len()), "{outcome:?} of {case:?}");
    assert!(matches!(outcome.status, Status::Optimal | Status::Infeasible));
}

#[test]
fn a_search_that_is_stopped_and_resumed_under_changing_settings_ends_at_the_optimum() {
    for (round, (case, top)) in mixed_cases(240).enumerate() {
        let (costs, instance, mut saved) = (case.all_costs(), case.instance(), None);
        for (leg, options) in settings().into_iter().cycle().skip(round).enumerate() {
            // An early leg with a wide gap rules out plans that the later ones must look at again.
            let gap = if leg == 0 && round % 3 == 0 { 0.05 } else { 0.0 };
            let options = options.top(top).gap(gap).node_limit(1 + leg as u64);
            let solve = saved.clone().into_iter().fold(Solve::new(&instance, &options), Solve::resume);
            let outcome = solve.checkpoints(Duration::MAX, |state| saved = Some(state.clone())).run().unwrap();
            assert_sound(&case, &costs, &outcome);
            if !matches!(outcome.status, Status::NodeLimit | Status::GapLimit) {
                assert_complete(&case, &costs, top, &outcome);
                break;
            }
        }
    }
}

/// The polls of a tiny solve reach into every loop, from the dead end to the regions and the tree.
#[test]
fn a_stop_at_any_poll_leaves_a_proved_bound_and_a_checkpoint_that_ends_at_the_optimum() {
    let (mut random, mut with_regions) = (fastrand::Rng::with_seed(5), 0);
    for (round, (case, top)) in mixed_cases(39).enumerate() {
        let (costs, instance) = (case.all_costs(), case.instance());
        let options = Options::new().threads(1).top(top).bound(BOUNDS[round % 5]);
        let options = if round % 3 == 0 { options } else { options.in_miniature() };
        let mut polls = 0;
        loop {
            let stopped = options.clone().countdown(Arc::new(AtomicI64::new(polls)));
            let (mut saved, mut proof) = (None, Vec::new());
            let solve = Solve::new(&instance, &stopped).checkpoints(Duration::MAX, |state| saved = Some(state.clone()));
            let outcome = solve.certificate(&mut proof).run().unwrap();
            assert_sound(&case, &costs, &outcome);
            assert_proved(&case, &stopped, &outcome, &proof);
            if outcome.status != Status::Interrupted {
                break;
            }
            // A resumed solve that is stopped at once must lose nothing.
            let first = saved.take().unwrap();
            let at_once = options.clone().countdown(Arc::default());
            let again = Solve::new(&instance, &at_once).resume(first.clone());
            again.checkpoints(Duration::MAX, |state| saved = Some(state.clone())).run().unwrap();
            let second = saved.unwrap();
            assert_eq!(second.regional, first.regional);
            with_regions += usize::from(second.regional.is_some());
            assert_complete(&case, &costs, top, &Solve::new(&instance, &options).resume(second).run().unwrap());
            polls += random.i64(1..=10 + polls / 2);
        }
    }
    assert!(with_regions > 0);
}

#[test]
fn a_search_with_a_target_finds_a_plan_within_it_or_proves_that_there_is_none() {
    let mut ended_early = 0;
    for ((case, _), options) in mixed_cases(150).zip(settings().into_iter().cycle()) {
        let (costs, instance) = (case.all_costs(), case.instance());
        let Some(&optimum) = costs.first() else { continue };
        let worker = RemoteWorker::new(instance.clone(), &options).unwrap();
        let dispatcher = |task: &Task, _: &dyn Fn() -> bool| worker.run(task).ok();
        for (leg, target) in [optimum - 1, optimum, costs[costs.len() / 8]].into_iter().enumerate() {
            // The search goes on from a checkpoint after each few nodes, here and elsewhere in turn.
            let mut saved: Option<(Checkpoint, usize)> = None;
            let journal = Journal::default();
            for nodes in 1.. {
                let resumed = saved.take();
                journal.0.lock().unwrap().0.truncate(resumed.as_ref().map_or(0, |saved| saved.1));
                let mut save = |state: &Checkpoint| saved = Some((state.clone(), journal.0.lock().unwrap().1));
                let request = Request {
                    target: Some(target),
                    certificate: Some(&mut &journal),
                    resumed: resumed.as_ref().map(|saved| &saved.0),
                    checkpoints: Some((Duration::MAX, &mut save)),
                    dispatcher: if (leg + nodes) % 3 == 0 { Some(&dispatcher) } else { None },
                    ..Request::default()
                };
                let driver = Driver::new(&options.clone().node_limit(3 * nodes as u64)).unwrap();
                let outcome = driver.search(&instance, request, &mut |_| ControlFlow::Continue(())).unwrap();
                let context = format!("target {target}: {outcome:?} of {case:?}");
                assert!(outcome.lower_bound.unwrap() <= optimum, "{context}");
                assert_proved(&case, &options, &outcome, &journal.0.lock().unwrap().0);
                if outcome.status != Status::NodeLimit {
                    assert_eq!(
                        outcome.best().is_some_and(|plan| plan.cost() <= target),
                        optimum <= target,
                        "{context}"
                    );
                    assert_eq!(outcome.lower_bound > Some(target), optimum > target, "{context}");
                    ended_early += usize::from(outcome.status == Status::GapLimit);
                    break;
                }
            }
        }
    }
    assert!(ended_early > 10, "{ended_early}");
}

/// The stopped search has not yet found out how dear a plan can be, and the resumed one has a lower ceiling.
#[test]
fn a_search_with_a_target_and_no_plan_is_proved_after_a_stop_at_its_root() {
    for seed in seeds(6) {
        let mut case = Case::tiers(3 * seed, 11);
        case.restrictions.max_sites = Some(2);
        assert!(case.all_costs().is_empty());
        let (instance, journal, mut saved) = (case.instance(), Journal::default(), None::<(Checkpoint, usize)>);
        for (polls, status) in [(0, Status::Interrupted), (i64::MAX, Status::Infeasible)] {
            let resumed = saved.take();
            journal.0.lock().unwrap().0.truncate(resumed.as_ref().map_or(0, |saved| saved.1));
            let mut save = |state: &Checkpoint| saved = Some((state.clone(), journal.0.lock().unwrap().1));
            let request = Request {
                target: Some(1 << 40),
                certificate: Some(&mut &journal),
                resumed: resumed.as_ref().map(|saved| &saved.0),
                checkpoints: Some((Duration::MAX, &mut save)),
                ..Request::default()
            };
            let options = Options::new().threads(1).countdown(Arc::new(AtomicI64::new(polls)));
            let driver = Driver::new(&options).unwrap();
            let outcome = driver.search(&instance, request, &mut |_| ControlFlow::Continue(())).unwrap();
            assert_eq!(outcome.status, status);
            assert_proved(&case, &options, &outcome, &journal.0.lock().unwrap().0);
        }
    }
}

/// A certificate, and its length at the last flush.
#[derive(Default)]
struct Journal(Mutex<(Vec<u8>, usize)>);

impl Write for &Journal {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        let (bytes, flushed) = &mut *self.0.lock().unwrap();
        *flushed = bytes.len();
        Ok(())
    }
}

#[test]
fn one_certificate_covers_legs_that_are_stopped_or_lost_here_and_elsewhere() {
    let (mut random, mut with_regions) = (fastrand::Rng::with_seed(18), 0);
    for (round, (case, top)) in mixed_cases(300).enumerate() {
        let (costs, instance, journal) = (case.all_costs(), case.instance(), Journal::default());
        let mut saved: Option<(Checkpoint, usize)> = None;
        for leg in 0.. {
            let options = random.choice(settings()).unwrap().top(top).node_limit(1 + leg);
            let options = if round % 2 == 0 { options.bound(Bound::Sparse).in_miniature() } else { options };
            let options = options.gap(if leg == 0 && round % 3 == 0 { 0.05 } else { 0.0 });
            // The workers' root is not the driver's.
            let worker = RemoteWorker::new(instance.clone(), &random.choice(settings()).unwrap().top(top)).unwrap();
            let lost = random.u64(..6);
            let dispatcher = |task: &Task, _: &dyn Fn() -> bool| worker.run(task).ok().filter(|_| task.seed != lost);

            journal.0.lock().unwrap().0.truncate(saved.as_ref().map_or(0, |saved| saved.1));
            let solve = Solve::new(&instance, &options).certificate(&journal);
            let solve = saved.iter().fold(solve, |solve, saved| solve.resume(saved.0.clone()));
            let solve = if random.u8(..3) == 0 { solve.dispatcher(&dispatcher) } else { solve };
            let is_kept = random.u8(..4) > 0;
            let save = |state: &Checkpoint| {
                saved = is_kept.then(|| (state.clone(), journal.0.lock().unwrap().1)).or(saved.take());
            };
            let outcome = solve.checkpoints(Duration::MAX, save).run().unwrap();
            assert_sound(&case, &costs, &outcome);
            assert_proved(&case, &options, &outcome, &journal.0.lock().unwrap().0);
            if matches!(outcome.status, Status::Optimal | Status::Infeasible) {
                assert_complete(&case, &costs, top, &outcome);
                break;
            }
            with_regions += usize::from(saved.as_ref().is_some_and(|saved| saved.0.regional.is_some()));
        }
    }
    assert!(with_regions > 20, "{with_regions}");
}

#[test]
fn tasks_that_run_elsewhere_give_the_optimum_and_a_lost_one_gives_no_false_proof() {
    for ((case, top), options) in mixed_cases(240).zip(settings().into_iter().cycle()) {
        let (costs, instance, options) = (case.all_costs(), case.instance(), options.top(top));
        let worker = RemoteWorker::new(instance.clone(), &options).unwrap();
        let faithful = |task: &Task, _: &dyn Fn() -> bool| worker.run(task).ok();
        assert_complete(&case, &costs, top, &Solve::new(&instance, &options).dispatcher(&faithful).run().unwrap());
        let (repeating, mut proof) =
            (|task: &Task, _: &dyn Fn() -> bool| worker.run(task).and(worker.run(task)).ok(), Vec::new());
        let outcome = Solve::new(&instance, &options).dispatcher(&repeating).certificate(&mut proof).run().unwrap();
        assert_complete(&case, &costs, top, &outcome);
        assert_proved(&case, &options, &outcome, &proof);

        let limited = Solve::new(&instance, &options.clone().node_limit(4)).dispatcher(&faithful).run().unwrap();
        assert_sound(&case, &costs, &limited);
        assert!(limited.nodes <= 4);
        let careless = |task: &Task, _: &dyn Fn() -> bool| worker.run(task).ok().filter(|_| task.seed != 2);
        assert_sound(&case, &costs, &Solve::new(&instance, &options).dispatcher(&careless).run().unwrap());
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
