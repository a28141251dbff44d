//! Measuring heuristics against the optimum, and summing that up.

use bnb::{Options, Status};
use formats::plans::StatedPlan;
use model::{Capacities, Instance, Plan, Restrictions, Site, Sourcing};
use study::{Attempt, Class, Form, Gap, Generator, Measurement, PlanStatus, Study, StudyError};

fn example() -> Instance {
    Instance::from_rows(&[8, 7, 6, 4], &[[6, 4, 7, 8, 1], [1, 3, 9, 1, 8], [1, 5, 4, 7, 7], [9, 2, 7, 6, 6]]).unwrap()
}

fn study() -> Study {
    Study::new().options(Options::new().threads(1)).heuristic("mine")
}

fn opening(site: usize) -> Attempt {
    Attempt::Plan(StatedPlan::new([Site::new(site)]))
}

fn measure(study: &Study, instance: &Instance, attempt: Attempt) -> Measurement {
    study.measure(instance, |_| attempt.clone(), &|| false).unwrap()
}

#[test]
fn the_worked_example_has_the_papers_numbers() {
    let measured = measure(&study(), &example(), opening(0));
    let amounts =
        [measured.lower_bound, measured.optimum(), measured.paper.cost].map(|amount| amount.unwrap().to_string());
    assert_eq!(amounts, ["27", "28", "29"]);
    assert_eq!((measured.delta, measured.paper.gap), (Some(2.0 / 29.0), Some(Gap::Exact(1.0 / 29.0))));
    assert_eq!(measured.heuristics[0].gap, Some(Gap::Exact(6.0 / 34.0)));
    assert!((measured.q_bound.unwrap() - 15.2).abs() < 1e-9);
}

#[test]
fn with_a_single_source_a_plan_of_sites_alone_gets_their_cheapest_assignment() {
    // The first site holds one client and a half, so one client pays 4 more at the second or 1 more at the third.
    let capacities = Capacities::new(Sourcing::Single, vec![Some(3.into()), Some(2.into()), Some(2.into())]);
    let instance = Instance::from_rows(&[1, 1, 1], &[[2, 2], [6, 8], [3, 9]]).unwrap();
    let instance = instance.with_capacities(capacities.loads(vec![2.into(); 2])).unwrap();
    let score = |open: &[usize]| {
        let plan = StatedPlan::new(open.iter().copied().map(Site::new));
        measure(&study(), &instance, Attempt::Plan(plan)).heuristics.remove(0)
    };
    assert_eq!(score(&[0, 1]).gap, Some(Gap::Exact((10.0 - 7.0) / 10.0)));
    assert_eq!(score(&[0]).verdict, PlanStatus::Infeasible);
}

#[test]
fn the_stages_are_those_of_the_bound_command() {
    for seed in 0..30 {
        let instance = Generator::uniform(-5..=60, 0..=20).size(12, 15).instance(seed).unwrap();
        let (measured, found) = (measure(&study(), &instance, Attempt::Missing), bound::dead_end(&instance).unwrap());
        let expected = [found.lower_bound, found.plan.cost()].map(|total| Some(instance.amount(total)));
        assert_eq!(([measured.lower_bound, measured.paper.cost], measured.delta), (expected, found.delta()));
    }
}

#[test]
fn statistics_leave_out_missing_and_infeasible_plans() {
    let mut results = study().results().unwrap();
    // The plan costs 100 and the optimum 100 − k, for gaps of 0% to 9%.
    for k in 0..10 {
        let instance = Instance::from_rows(&[100, 100 - k], &[[0], [0]]).unwrap();
        results.push(if k < 4 { "low" } else { "high" }, "x", measure(&study(), &instance, opening(0)));
    }
    results.push("high", "x", measure(&study(), &example(), Attempt::Missing));
    results.push("high", "x", measure(&study(), &example(), Attempt::Plan(StatedPlan::new([]))));
    results.push_failure("high", "y", "damaged".to_owned());

    let summary = results.summary();
    let (mine, sample) = (&summary.heuristics[0], summary.heuristics[0].proved.unwrap());
    assert_eq!((summary.instances, summary.proved, summary.failed, mine.no_plan, sample.count), (13, 12, 1, 2, 10));
    assert_eq!(
        [sample.median, sample.p90, sample.worst, sample.share_exact, sample.share_within],
        [0.045, 0.08, 0.09, 0.1, 0.7]
    );
    assert!((sample.mean - 0.045).abs() < 1e-12);
    assert_eq!(results.folder_summaries()[0].1.heuristics[0].proved.unwrap().worst, 0.03);
    assert_eq!(results.problems().len(), 3);
}

#[test]
fn a_stopped_proof_gives_an_interval_around_the_true_gap_and_is_kept_apart() {
    let instance = Generator::koerkel_ghosh(Class::B).size(90, 90).instance(1).unwrap();
    let exact = measure(&study(), &instance, Attempt::Missing).paper.gap.unwrap().exact().unwrap();
    let limited = study().options(Options::new().threads(1).node_limit(1));
    let measured = measure(&limited, &instance, Attempt::Missing);
    let Some(Gap::Between(low, high)) = measured.paper.gap else { panic!("{measured:?}") };
    assert!(low <= exact && exact < high && high <= measured.delta.unwrap());
    assert_eq!((measured.status, measured.optimum()), (Status::NodeLimit, None));

    let mut results = limited.results().unwrap();
    results.push("kg", "b", measured);
    assert!(results.summary().paper.proved.is_none());
    assert_eq!(results.summary().paper.unproved.unwrap().map(|end| end.worst), [low, high]);
    assert!(results.render(Form::Text).contains("true gap, unproved"));
}

#[test]
fn an_optimum_of_zero_or_below_gives_no_negative_or_infinite_gap() {
    let gap = |opening_costs: [i64; 2]| {
        let instance = Instance::from_rows(&opening_costs, &[[0], [0]]).unwrap();
        measure(&study(), &instance, opening(0)).heuristics[0].gap.and_then(Gap::exact)
    };
    assert_eq!([[0, 0], [5, 0], [-4, -6], [0, -1]].map(gap), [Some(0.0), Some(1.0), Some(1.5), None]);
}

fn with_counts(instance: &Instance, min_sites: Option<usize>, max_sites: Option<usize>) -> Instance {
    let mut restrictions = Restrictions::default();
    (restrictions.min_sites, restrictions.max_sites) = (min_sites, max_sites);
    instance.restricted(restrictions).unwrap()
}

#[test]
fn a_count_that_the_papers_plan_breaks_is_priced_and_every_form_says_so() {
    let measured = measure(&study(), &with_counts(&example(), Some(3), None), Attempt::Missing);
    assert_eq!((measured.priced, measured.paper.verdict), (true, PlanStatus::Valid));
    assert_eq!(measured.optimum().unwrap().to_string(), "31");

    let mut results = study().results().unwrap();
    results.push("", "example", measured);
    for form in [Form::Text, Form::Markdown, Form::Latex, Form::Plot] {
        assert!(results.render_summary(form).contains("(priced)"), "{form:?}");
    }
    assert!(results.render(Form::Json).contains(r#""priced":true"#));
    assert!(results.render(Form::Csv).trim_end().ends_with(",true"));
}

#[test]
fn a_count_that_the_papers_plan_keeps_changes_nothing() {
    let measured = measure(&study(), &with_counts(&example(), None, Some(2)), Attempt::Missing);
    assert_eq!((measured.priced, measured.delta), (false, Some(2.0 / 29.0)));
}

#[test]
fn under_any_count_the_priced_dead_end_has_a_plan_and_brackets_the_optimum() {
    const SITES: usize = 7;
    for (seed, opening) in [0..=0, 0..=30, -20..=20, 500..=900].into_iter().enumerate() {
        let free = Generator::uniform(opening, 0..=50).size(SITES, 12).instance(seed as u64).unwrap();
        let limits = (1..=SITES).flat_map(|count| [(1, count), (count, count), (count, SITES)]);
        for (least, most) in limits {
            let instance = with_counts(&free, Some(least), Some(most));
            let subsets =
                (1..1 << SITES).map(|bits| instance.sites().filter(move |site| bits >> site.index() & 1 == 1));
            let costs = subsets.filter_map(|open| Some(Plan::new(&instance, open).ok()?.cost()));
            let optimum = instance.amount(costs.min().unwrap()).to_f64();

            let measured = measure(&study(), &instance, Attempt::Missing);
            let [bound, cost] = [measured.lower_bound, measured.paper.cost].map(|amount| amount.unwrap().to_f64());
            assert!(bound <= optimum && optimum <= cost, "seed {seed}, {least} to {most} sites");
        }
    }
}

#[test]
fn limits_that_no_plan_keeps_are_infeasible() {
    for (least, most) in [(None, Some(0)), (Some(3), Some(2)), (Some(5), None)] {
        let measured = measure(&study(), &with_counts(&example(), least, most), Attempt::Missing);
        assert_eq!((measured.status, measured.priced), (Status::Infeasible, false));
    }
}

#[test]
fn a_stop_gives_no_measurement() {
    assert!(matches!(study().measure(&example(), |_| Attempt::Missing, &|| true), Err(StudyError::Interrupted)));
}

#[test]
fn names_stay_text_in_every_form() {
    let name = "=a_b|<i>&\\x%\u{1b}";
    let study = Study::new().options(Options::new().threads(1)).heuristic(name);
    let mut results = study.results().unwrap();
    results.push(name, name, measure(&study, &example(), opening(0)));
    let escaped = [
        (Form::Text, r"=a_b|<i>&\x%\u{1b}"),
        (Form::Csv, "\"'=a_b|<i>&\\x%\u{1b}"),
        (Form::Markdown, r"=a\_b\|\<i\>\&\\x%\\u{1b}"),
        (Form::Latex, r"=a\_b\textbar{}\textless{}i\textgreater{}\&\textbackslash{}x\%\textbackslash{}u\{1b\}"),
        (Form::Plot, r"=a_b|&lt;i&gt;&amp;\x%\u{1b}"),
    ];
    for (form, expected) in escaped {
        let text = results.render(form);
        assert!(text.contains(expected) && text.matches(expected).count() == text.matches("=a").count(), "{text}");
    }
    let studied: serde_json::Value = serde_json::from_str(&results.render(Form::Json)).unwrap();
    assert_eq!(studied["instances"][0]["name"], name);
}
