//! Every question and study with capacities, least loads and groups, against brute force.

use std::sync::Mutex;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use bnb::exchange::Task;
use bnb::{Options, Status};
use model::{Site, Sourcing};
use questions::{Error, Objective, Pipeline, Question, Subject, check_flows};
use testing::seeds;

use crate::common::{assert_certified, assert_proved, options};
use crate::interrupted::{Memory, Tape, resume, stopping_at};
use crate::with_rules::{RuledStudy, is_same, value};

fn studies(count: u64) -> impl Iterator<Item = (u64, RuledStudy)> {
    seeds(count).map(|seed| (seed, RuledStudy::random(seed, 5, 5)))
}

/// Options that may end a search early, or make it work harder.
fn limited(seed: u64) -> Options {
    match seed / 30 % 4 {
        0 => options().time_limit(std::time::Duration::ZERO),
        1 => options().gap(0.3),
        2 => options().under_strain(1).threads(2),
        _ => options().node_limit(seed / 120 % 3).under_strain(1),
    }
}

fn best(plans: &[(f64, Vec<Site>)], wanted: impl Fn(&[Site]) -> bool) -> Option<f64> {
    plans.iter().find(|plan| wanted(&plan.1)).map(|plan| plan.0)
}

#[test]
fn every_objective_finds_the_optimum_or_a_true_bound_and_certifies_it() {
    let mut with_plans = [0; 6];
    for (seed, study) in studies(600) {
        let (instance, optimum) = (study.instance(), study.optimum());
        with_plans[seed as usize % 6] += usize::from(optimum.is_some());
        for (options, is_limited) in [(options(), false), (limited(seed), true)] {
            let mut certificate = Vec::new();
            let answer = Pipeline::new(&instance, &study.question, &options).certificate(&mut certificate).solve();
            let answer = answer.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
            study.assert_true(&answer, optimum, seed);
            if !is_limited {
                assert_proved(&answer, seed);
            }
            assert_certified(&answer, &certificate, is_limited, seed);
            if let Some(plan) = answer.plan.filter(|_| study.rules.sourcing.is_some()) {
                let checked = check_flows(&instance, &study.question, &plan.open, &plan.assignment).unwrap();
                assert!(is_same(value(Some(checked.objective)), value(answer.objective)), "seed {seed}");
            }
        }
    }
    assert!(with_plans.iter().all(|&count| count >= 20), "{with_plans:?}");
}

#[test]
fn a_ranking_lists_the_best_of_all_plans_and_is_refused_for_a_single_source() {
    for (seed, study) in studies(240).filter(|(seed, _)| seed % 6 < 3) {
        let (instance, plans, top) = (study.instance(), study.plans(), 2 + seed as usize % 7);
        let answer = Pipeline::new(&instance, &study.question, &options().top(top)).solve();
        if study.rules.sourcing == Some(Sourcing::Single) {
            assert!(matches!(answer, Err(Error::Ranking(_))), "seed {seed}");
            continue;
        }
        let answer = answer.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        study.assert_true(&answer, best(&plans, |_| true), seed);
        assert_eq!(answer.proved_ranks(), top.min(plans.len()), "seed {seed}");
        for (plan, expected) in answer.ranking.iter().zip(&plans) {
            let own = study.checked_objective(&answer.service(plan), seed);
            assert!(
                [own, plan.objective.to_f64()].iter().all(|&it| is_same(Some(it), Some(expected.0))),
                "seed {seed}"
            );
            assert_eq!(answer.ranking.iter().filter(|other| other.open == plan.open).count(), 1, "seed {seed}");
        }
    }
}

#[test]
fn a_sweep_finds_the_best_plan_of_each_count_or_that_there_is_none() {
    for (seed, mut study) in studies(180).filter(|(_, study)| study.question.objective != Objective::Sites) {
        let instance = study.instance();
        let restrictions = &mut study.rules.case.restrictions;
        (restrictions.min_sites, restrictions.max_sites) = (None, None);
        let plans = study.plans();
        for point in Pipeline::new(&instance, &study.question, &options()).sweep(0..=9).unwrap().points {
            study.assert_true(&point.answer, best(&plans, |open| open.len() == point.sites), seed);
            assert_proved(&point.answer, seed);
            assert!(point.answer.open().is_none_or(|open| open.len() == point.sites), "seed {seed}");
        }
    }
}

#[test]
fn sensitivity_gives_each_opposite_choice_its_cost() {
    for (seed, study) in studies(240).filter(|(seed, _)| seed % 6 < 2) {
        let (instance, plans) = (study.instance(), study.plans());
        let found = Pipeline::new(&instance, &study.question, &options()).sensitivity().unwrap();
        study.assert_true(&found.best, best(&plans, |_| true), seed);
        assert_eq!(found.status, found.best.status, "seed {seed}");
        for choice in &found.sites {
            let extra = best(&plans, |open| open.contains(&choice.site) != choice.open).map(|cost| cost - plans[0].0);
            assert!(choice.proved && is_same(value(choice.extra_cost), extra), "seed {seed}");
        }
    }
}

#[test]
fn today_s_sites_get_their_objective_or_the_reason_that_they_have_none() {
    let mut too_small = 0;
    for (seed, study) in studies(300) {
        let (instance, mut random) = (study.instance(), fastrand::Rng::with_seed(seed));
        let today = Vec::from_iter(instance.sites().filter(|site| site.index() == 0 || random.bool()));
        let mut answer = Pipeline::new(&instance, &study.question, &options()).solve().unwrap();
        answer.compare(&today).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let Some(comparison) = answer.comparison else { continue };
        let expected = study.objective(&today);
        assert!(comparison.today_proved && is_same(value(comparison.today_objective), expected), "seed {seed}");
        assert_eq!(comparison.today_infeasible.is_some(), expected.is_none() && study.rules.sourcing.is_some());
        too_small += usize::from(comparison.today_infeasible.is_some());
    }
    assert!(too_small >= 10, "{too_small}");
}

#[test]
fn any_plan_may_be_the_start() {
    for (seed, study) in studies(120) {
        let (instance, plans) = (study.instance(), study.plans());
        let Some((_, worst)) = plans.last() else { continue };
        let answer = Pipeline::new(&instance, &study.question, &options().start(worst.clone())).solve();
        let answer = answer.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert_eq!(answer.status, Status::Optimal, "seed {seed}");
        study.assert_true(&answer, best(&plans, |_| true), seed);
    }
}

#[test]
fn every_objective_resumes_from_its_checkpoints_and_ends_with_one_certificate() {
    let mut unfinished = 0;
    for seed in seeds(150) {
        let (study, tape) = (RuledStudy::random(seed, 6, 5), Tape::default());
        let (instance, optimum, mut memory, mut best) = (study.instance(), study.optimum(), Memory::new(&tape), None);
        for round in 0..6 {
            let limited = match round {
                5 => options(),
                _ if seed / 30 % 2 == 0 => options().node_limit(round % 3),
                _ => stopping_at(options(), 3i64.pow(round as u32)).0,
            };
            let (answer, certificate) = resume(&instance, &study.question, &limited.under_strain(1), &mut memory);
            study.assert_true(&answer, optimum, seed);
            assert_certified(&answer, &certificate, false, seed);
            let score = value(answer.objective);
            assert!(best.is_none_or(|best: f64| score.is_some_and(|score| score <= best + 1e-6)), "seed {seed}");
            assert!(round < 5 || matches!(answer.status, Status::Optimal | Status::Infeasible), "seed {seed}");
            best = score;
            unfinished += usize::from(memory.has_unfinished_search());
        }
    }
    assert!(unfinished >= 30, "{unfinished}");
}

#[test]
fn every_objective_is_answered_and_certified_by_an_executor() {
    let tasks = AtomicI64::new(0);
    for seed in seeds(150) {
        let (study, workers) = (RuledStudy::random(seed, 6, 5), Mutex::new(None));
        let options = options().under_strain(1).threads(1 + seed as usize / 30 % 2);
        let executor = |subject: &Subject, task: &Task, _: &dyn Fn() -> bool| {
            tasks.fetch_add(1, Relaxed);
            let mut worker = workers.lock().unwrap();
            worker.take_if(|(number, _)| *number != subject.number);
            Some(worker.get_or_insert_with(|| (subject.number, subject.worker(&options).unwrap())).1.run(task).unwrap())
        };
        let (instance, mut certificate) = (study.instance(), Vec::new());
        let pipeline = Pipeline::new(&instance, &study.question, &options).executor(&executor);
        let answer = pipeline.certificate(&mut certificate).solve().unwrap();
        study.assert_true(&answer, study.optimum(), seed);
        assert_proved(&answer, seed);
        assert_certified(&answer, &certificate, false, seed);
    }
    assert!(tasks.load(Relaxed) >= 30, "{tasks:?}");
}

#[test]
fn a_center_with_capacities_is_refused() {
    let mut study = RuledStudy::random(0, 5, 5);
    study.rules.case.restrictions.max_sites = Some(3);
    let refusal = Pipeline::new(&study.instance(), &Question::center(), &options()).solve();
    assert!(matches!(refusal, Err(Error::CenterWithCapacities)));
}
