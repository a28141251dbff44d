//! Searches that are stopped and go on from a checkpoint, or whose tasks run elsewhere.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::atomic::AtomicI64;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use bnb::exchange::{Driver, RemoteWorker, Request, Task};
use bnb::{Bound, Checkpoint, Options, Solve, Status};
use testing::{Case, seeds};

use crate::checks::{BOUNDS, assert_complete, assert_proved, assert_sound, mixed_cases, settings};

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
