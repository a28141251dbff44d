//! Every question against brute force, with and without limits, and with its certificate.

use std::ops::ControlFlow;

use bnb::{Options, Status};
use model::Site;
use questions::{Answer, Objective, Pipeline, Question};
use testing::{Case, seeds};

use crate::common::{Form, Study, assert_certified, assert_proved, options, tenths};

fn best(plans: &[(i128, Vec<Site>)], wanted: impl Fn(&[Site]) -> bool) -> Option<i128> {
    plans.iter().filter(|plan| wanted(&plan.1)).map(|plan| plan.0).min()
}

/// Options that may end a search early, or make it work harder.
fn limited(seed: u64) -> Options {
    match seed / 4 % 4 {
        0 => options().time_limit(std::time::Duration::ZERO),
        1 => options().gap(0.3),
        2 => options().under_strain(1).threads(2),
        _ => options().node_limit(seed / 16 % 3).under_strain(1),
    }
}

fn certified(study: &Study, options: &Options) -> (Answer, Vec<u8>) {
    let mut certificate = Vec::new();
    (
        Pipeline::new(&study.instance(), &study.asked(), options).certificate(&mut certificate).solve().unwrap(),
        certificate,
    )
}

#[test]
fn every_objective_finds_the_optimum_or_a_true_bound_and_certifies_it() {
    for seed in seeds(800) {
        let study = Study::random(seed, 8);
        let optimum = best(&study.plans(), |_| true);
        for (options, is_limited) in [(options(), false), (limited(seed), true)] {
            let (answer, certificate) = certified(&study, &options);
            study.assert_true(&answer, optimum, seed);
            if !is_limited {
                assert_proved(&answer, seed);
            }
            assert_certified(&answer, &certificate, false, seed);
            assert_certified(&answer, &certificate, true, seed);
        }
    }
}

#[test]
fn a_ranking_by_cost_or_by_cover_lists_the_best_of_all_plans() {
    for seed in seeds(400).filter(|seed| seed % 4 < 2) {
        let (study, top) = (Study::random(seed, 7), 2 + seed as usize % 9);
        let mut scores: Vec<i128> = study.plans().iter().map(|plan| plan.0).collect();
        scores.sort_unstable();
        for (options, is_limited) in [(options(), false), (limited(seed), true)] {
            let answer = Pipeline::new(&study.instance(), &study.asked(), &options.top(top)).solve().unwrap();
            study.assert_true(&answer, scores.first().copied(), seed);
            for (plan, best) in answer.ranking.iter().zip(&scores) {
                let score = study.value(Some(plan.objective));
                assert!(score == study.score(&plan.open) && (!plan.proved || score == Some(*best)), "seed {seed}");
                assert_eq!(answer.ranking.iter().filter(|other| other.open == plan.open).count(), 1, "seed {seed}");
            }
            assert!(is_limited || answer.proved_ranks() == top.min(scores.len()), "seed {seed}");
        }
    }
}

#[test]
fn a_sweep_finds_the_best_plan_of_each_count() {
    for seed in seeds(120).filter(|seed| Objective::ALL[*seed as usize % 4] != Objective::Sites) {
        let mut study = Study::random(seed, 9);
        let instance = study.instance();
        (study.case.restrictions.min_sites, study.case.restrictions.max_sites) = (None, None);
        let plans = study.plans();
        for (options, is_limited) in [(options(), false), (limited(seed), true)] {
            let sweep = Pipeline::new(&instance, &study.asked(), &options).sweep(0..=99).unwrap();
            assert_eq!(sweep.points.len(), instance.site_count() + usize::from(study.question.unserved_cost.is_some()));
            for point in &sweep.points {
                study.assert_true(&point.answer, best(&plans, |open| open.len() == point.sites), seed);
                assert!(point.answer.plan.as_ref().is_none_or(|plan| plan.open.len() == point.sites), "seed {seed}");
                if !is_limited {
                    assert_proved(&point.answer, seed);
                }
            }
        }
    }
}

#[test]
fn sensitivity_gives_each_opposite_choice_its_cost_or_a_range_around_it() {
    for seed in seeds(120).map(|seed| 4 * seed) {
        let study = Study::random(seed, 8);
        let plans = study.plans();
        for (options, is_limited) in [(options(), false), (limited(seed), true)] {
            let found = Pipeline::new(&study.instance(), &study.asked(), &options).sensitivity().unwrap();
            study.assert_true(&found.best, best(&plans, |_| true), seed);
            assert_eq!(found.sites.len(), found.best.objective.map_or(0, |_| study.case.opening.len()));
            for choice in &found.sites {
                let opposite = best(&plans, |open| open.contains(&choice.site) != choice.open);
                let extra = opposite.map(|cost| cost - study.value(found.best.objective).unwrap());
                let (least, most) = (study.value(choice.least_extra_cost), study.value(choice.extra_cost));
                assert!(extra.is_none_or(|extra| least.is_some_and(|least| least <= extra)), "seed {seed}");
                assert!(most.is_none_or(|most| extra.is_some_and(|extra| extra <= most)), "seed {seed}");
                assert!(if choice.proved { most == extra && least == extra } else { is_limited }, "seed {seed}");
                let opening = 10 * i128::from(study.case.opening[choice.site.index()]);
                let break_even = most.map(|extra| if choice.open { opening + extra } else { opening - extra });
                assert_eq!(study.value(choice.break_even_opening_cost), break_even, "seed {seed}");
            }
        }
    }
}

#[test]
fn shared_lists_give_what_separate_solves_do_on_many_towns() {
    for seed in seeds(2) {
        let mut case = Case::towns(seed, 50);
        let cost = |case: &Case| bnb::solve(&case.instance(), &options()).unwrap().best().unwrap().cost();
        for point in Pipeline::new(&case.instance(), &Question::default(), &options()).sweep(1..=14).unwrap().points {
            (case.restrictions.min_sites, case.restrictions.max_sites) = (Some(point.sites), Some(point.sites));
            assert_eq!(tenths(point.answer.lower_bound), Some(10 * cost(&case)), "seed {seed}");
        }
        let (found, least) =
            (Pipeline::new(&case.instance(), &Question::default(), &options()).sensitivity(), cost(&case));
        for choice in found.unwrap().sites {
            let mut turned = case.clone();
            if choice.open { &mut turned.restrictions.closed } else { &mut turned.restrictions.open }
                .insert(choice.site);
            assert_eq!(tenths(choice.extra_cost), Some(10 * (cost(&turned) - least)), "seed {seed}");
        }
    }
}

#[test]
fn enormous_costs_change_nothing_for_sweeps_and_sensitivity() {
    for seed in seeds(10).flat_map(|round| [2, 3, 6, 7].map(|kind| 12 * round + kind)) {
        let case = Case::random(seed, 7);
        let (instance, demands) = (case.instance(), vec![1; case.serving[0].len()]);
        let study = Study { case, demands, question: Question::default(), form: Form::default() };
        let plans = study.plans();
        for point in Pipeline::new(&instance, &study.asked(), &options()).sweep(1..=7).unwrap().points {
            assert_eq!(tenths(point.answer.lower_bound), best(&plans, |open| open.len() == point.sites), "seed {seed}");
        }
        for choice in Pipeline::new(&instance, &study.asked(), &options()).sensitivity().unwrap().sites {
            let opposite = best(&plans, |open| open.contains(&choice.site) != choice.open);
            let extra = opposite.zip(best(&plans, |_| true)).map(|(opposite, least)| opposite - least);
            assert_eq!((tenths(choice.extra_cost), choice.proved), (extra, true), "seed {seed}");
        }
    }
}

#[test]
fn a_watcher_interrupts_every_objective() {
    let mut case = Case::towns(0, 60);
    case.restrictions.max_sites = Some(20);
    let limit = 200;
    for question in [Question::default(), Question::cover(limit), Question::sites(limit), Question::center()] {
        let answer =
            Pipeline::new(&case.instance(), &question, &options()).watch(|_| ControlFlow::Break(())).solve().unwrap();
        assert_eq!((answer.status, answer.nodes), (Status::Interrupted, 0));
    }
}

#[test]
fn a_certificate_that_is_damaged_or_of_other_data_never_proves_a_falsehood() {
    let mut rejections = 0;
    for seed in seeds(120) {
        let (mut study, mut random) = (Study::random(seed, 6), fastrand::Rng::with_seed(seed));
        let honest = certified(&study, &options()).1;
        assert!(check::Checker::new(&study.instance()).verify(&honest[..honest.len() - 1]).is_err(), "seed {seed}");
        for attempt in 0..24 {
            let mut certificate = honest.clone();
            if attempt < 18 {
                certificate[random.usize(..honest.len())] ^= 1 << random.u8(..4);
            } else {
                study.form.map = None;
                let site = random.usize(..study.case.opening.len());
                study.case.serving[site].iter_mut().filter(|_| random.bool()).for_each(|cost| *cost = Some(0));
            }
            let Ok(verified) = check::Checker::new(&study.instance()).verify(&certificate[..]) else {
                rejections += 1;
                continue;
            };
            let (stated, asked) = (verified.question, study.asked().essence());
            if (stated.objective, stated.within, stated.share, stated.unserved_cost)
                == (asked.objective.name(), asked.within, asked.share, asked.unserved_cost)
            {
                let case = Case { restrictions: verified.restrictions, ..study.case.clone() };
                let stated = Study { case, ..study.clone() };
                let holds = |optimum| stated.value(verified.lower_bound).is_some_and(|bound| bound <= optimum);
                assert!(stated.optimum().is_none_or(holds), "seed {seed}");
                assert_eq!(stated.value(verified.objective), verified.open.map(|open| stated.score(&open).unwrap()));
            }
        }
    }
    assert!(rejections > 1200, "{rejections}");
}
