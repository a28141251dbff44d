//! The documented Rust interface of release 0.1, used as a program of a user's would.
//!
//! Such programs must keep working, so this file only grows. Types are written out to pin them.

use std::error::Error;
use std::fs;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Duration;

use bnb::{Bound, Checkpoint, Kernel, Options, Outcome, Progress, Solve, SolveError, Status};
use formats::plans::{Checked, Rejection, StatedPlan, read_plan};
use formats::report::{AuditError, Form, Report, Unsuited};
use formats::{
    CheckpointFile, Coordinates, DecimalMark, Destination, Export, ExportError, ExportFormat, Format, Input, Loaded,
    ReadError, ReadOptions, Rows, Warning, WriteError,
};
use model::{
    Amount, Builder, Client, Cost, Decimal, Distances, Infeasible, Instance, Link, Locations, Metric, ModelError,
    NotANumber, Plan, PlanError, Restrictions, Site, Total, Unit,
};
use study::{
    Attempt, Class, Entry, Gap, Gaps, GenerateError, Generator, Measurement, Results, Score, Seconds, Statistics,
    Study, StudyError, Summary, Verdict,
};

type Done = Result<(), Box<dyn Error>>;

const FIRST: Site = Site::new(0);
const SECOND: Site = Site::new(1);
const CLIENT: Client = Client::new(0);

/// The example of `docs/method.md`: the first two sites cost 28, and the paper finds 27 and 29.
fn example() -> Instance {
    Instance::from_rows(&[8, 7, 6, 4], &[[6, 4, 7, 8, 1], [1, 3, 9, 1, 8], [1, 5, 4, 7, 7], [9, 2, 7, 6, 6]]).unwrap()
}

fn input(text: &str) -> Input {
    Input::new(text.as_bytes(), "text").unwrap()
}

#[test]
fn numbers_are_exact() -> Done {
    let half: Decimal = "0.5".parse()?;
    assert_eq!((Some(half), half.to_f64(), half.is_negative()), (Decimal::from_f64(0.5), 0.5, false));
    assert_eq!((half.times(4.into()), half.divided_exactly(5.into())), (2.into(), Some(Decimal::new(1, -1))));
    assert_eq!("half".parse::<Decimal>(), Err(NotANumber));
    let amount: Amount = Unit::new(1).amount(5);
    assert_eq!((amount, amount.to_f64(), amount.to_string()), (half.amount(), 0.5, "0.5".to_owned()));
    Ok(())
}

#[test]
fn instances_are_built_and_asked() -> Done {
    let (opening, cost) = (|| vec![Decimal::from(10)], Decimal::from(5));
    let at = Locations::new(Metric::RoundedEuclidean, vec![[0.0, 0.0]], vec![[3.0, 4.0]]);
    let distances = Distances::new(1.into(), Some(9.0));
    assert_eq!((at.distance(FIRST, CLIENT), at.sites.len(), at.clients.len()), (5.0, 1, 1));
    assert!(![Metric::Euclidean, Metric::GreatCircle].contains(&at.metric));
    assert_eq!((distances.cost_per_distance, distances.max_distance), (1.into(), Some(9.0)));
    for builder in [
        Builder::by_site(opening(), 1, vec![Some(cost)]),
        Builder::by_client(opening(), 1, vec![Some(cost)]),
        Builder::from_links(opening(), 1, vec![(FIRST, CLIENT, cost)]),
        Builder::from_locations(opening(), at.clone(), distances),
    ] {
        let builder = builder.demands(vec![2.into()]).costs_per_unit().locations(at.clone());
        let instance = builder.site_labels(vec!["S".into()]).client_labels(vec!["C".into()]).build()?;
        let costs: (Cost, Option<Cost>) = (instance.opening_cost(FIRST), instance.cost(FIRST, CLIENT));
        assert_eq!((costs, instance.unit().decimals(), instance.tolerance()), ((10, Some(10)), 0, 0));
        assert_eq!(instance.stated_cost(FIRST, CLIENT), Some(instance.stated_opening_cost(FIRST)));
        assert_eq!((instance.site_label(FIRST), instance.client_label(CLIENT)), ("S".into(), "C".into()));
        assert_eq!((instance.demand(CLIENT), instance.locations(), 10 % instance.step()), (2.into(), Some(&at), 0));
        assert!(instance.distances().is_none_or(|own| own == distances));
        let mut links = Vec::new();
        instance.for_each_link(CLIENT, |Link { cost, site }| links.push((cost, site.index())));
        assert_eq!((links, CLIENT.index()), (vec![(10, 0)], 0));
    }
    assert_eq!(Builder::by_site(Vec::new(), 0, Vec::new()).build().err(), Some(ModelError::Empty));
    Ok(())
}

#[test]
fn plans_are_priced_under_restrictions() -> Done {
    let mut rules = Restrictions::default();
    (rules.open, rules.closed, rules.min_sites, rules.max_sites) =
        ([FIRST].into(), [Site::new(3)].into(), Some(1), Some(2));
    let instance = example().restricted(rules.clone())?;
    assert_eq!((instance.restrictions(), instance.open_counts(), instance.available_sites().len()), (&rules, 1..=2, 3));
    assert_eq!([instance.site_count(), instance.client_count()], [instance.sites().len(), instance.clients().len()]);
    let plan = Plan::new(&instance, [FIRST, SECOND])?;
    let costs: [Total; 2] = [plan.cost(), plan.opening_cost(&instance)];
    assert_eq!((costs, plan.open(), plan.gap_to(28)), ([28, 15], &[FIRST, SECOND][..], Some(0.0)));
    assert_eq!(plan.assignment(&instance)[0], Link { cost: 1, site: SECOND });
    assert_eq!(Plan::new(&instance, [Site::new(9)]), Err(PlanError::UnknownSite(9)));

    rules.min_sites = Some(3);
    let outcome = bnb::solve(&instance.restricted(rules)?, &Options::new())?;
    assert_eq!(outcome.status, Status::Infeasible);
    assert_eq!(outcome.infeasible, Some(Infeasible::EmptyCount { least: 3, most: 2 }));
    Ok(())
}

#[test]
fn the_papers_bound_is_found() -> Done {
    let found: bound::DeadEnd = bound::dead_end(&example())?;
    assert_eq!((found.lower_bound, found.plan.cost(), &found.duals[..]), (27, 29, &[3, 3, 8, 6, 7][..]));
    assert_eq!((&found.saturated[..], found.delta()), (&[SECOND, Site::new(2)][..], found.plan.gap_to(27)));
    assert!(bound::q_bound(&example(), None) <= 28.0);
    assert!(bound::Kernel::available().contains(&Kernel::default()));
    Ok(())
}

#[test]
fn solves_are_ranked_watched_and_resumed() -> Done {
    let instance = example();
    for bound in [Bound::Tight, Bound::DeadEnd] {
        let options = Options::new().threads(1).time_limit(Duration::MAX).node_limit(1000).gap(0.0);
        let options = options.bound(bound).kernel(Kernel::default()).start([FIRST]).top(2);
        options.validate()?;
        let watch = |&Progress { elapsed, nodes, objective, lower_bound, gap, share_done, .. }: &Progress| {
            let _: (Duration, u64, [Option<Total>; 2], [Option<f64>; 2]) =
                (elapsed, nodes, [objective, lower_bound], [gap, share_done]);
            ControlFlow::Continue(())
        };
        let mut saved: Option<Checkpoint> = None;
        let solve = Solve::new(&instance, &options).watch(watch);
        let outcome: Outcome = solve.checkpoints(Duration::ZERO, |state| saved = Some(state.clone())).run()?;
        assert_eq!(outcome.plans.iter().map(Plan::cost).collect::<Vec<_>>(), [28, 28]);
        assert_eq!((outcome.proved_ranks, outcome.lower_bound, outcome.gap()), (2, Some(28), Some(0.0)));
        assert!(outcome.root_bound <= Some(28) && outcome.root_elapsed <= outcome.elapsed && outcome.nodes <= 1000);
        assert!(
            ![Status::GapLimit, Status::TimeLimit, Status::NodeLimit, Status::Interrupted].contains(&outcome.status)
        );
        let resumed = Solve::new(&instance, &options).resume(saved.unwrap()).run()?;
        assert_eq!((resumed.status, resumed.best().map(Plan::cost)), (Status::Optimal, Some(28)));
    }
    assert!(matches!(Options::new().threads(0).validate(), Err(SolveError::Options(_))));
    Ok(())
}

#[test]
fn proofs_and_checkpoints_go_to_files() -> Done {
    let (instance, options, folder) = (example(), Options::new(), tempfile::tempdir()?);
    let (file, mut proof) = (Destination::new(&folder.path().join("proof"))?, Vec::new());
    formats::certify(Solve::new(&instance, &options), &file)??;
    Solve::new(&instance, &options).certificate(&mut proof).run()?;
    for proof in [proof, fs::read(file.path())?] {
        let proved: check::Proved = check::check(&instance, &proof[..])?;
        assert!(proved.is_optimal() && proved.leaves > 0 && proved.restrictions == Restrictions::default());
        assert_eq!((proved.plan.map(|plan| plan.cost()), proved.lower_bound), (Some(28), Some(28)));
    }
    file.write(|out| out.write_all(b"no proof"))?;
    let rejection: check::Rejection = check::check(&instance, fs::File::open(file.path())?).unwrap_err();
    assert!(rejection.to_string().contains("not a Tupik certificate"));

    let (path, mut unsaved) = (folder.path().join("saved"), None::<WriteError>);
    let checkpoint = CheckpointFile::new(Destination::new(&path)?, &instance);
    checkpoint.attach(Solve::new(&instance, &options), Duration::ZERO, &mut unsaved)?.run()?;
    assert!(unsaved.is_none() && path.exists());
    Ok(())
}

#[test]
fn instances_are_read_and_exported() -> Done {
    let options = ReadOptions::new().format(Format::Matrix).encoding("utf-8").decimal_mark(DecimalMark::Comma);
    let options = options.rows(Rows::Clients).opening_cost(1.into()).open("a").close("b").min_sites(1).max_sites(1);
    let loaded: Loaded = options.read(input("id;a;b\nx;1,5;\n"))?;
    let plan = Plan::new(&loaded.instance, [FIRST])?;
    let warning: &Warning = &loaded.warnings[0];
    assert_eq!((loaded.instance.amount(plan.cost()).to_f64(), loaded.capacity_warning(&plan)), (2.5, None));
    assert!(warning.to_string().contains("forbidden"));
    let refusal: ExportError = loaded.export(ExportFormat::Csv).unwrap_err();
    assert!(refusal.to_string().contains("cannot hold"));

    let options = ReadOptions::new().coordinates(Coordinates::Planar).cost_per_distance(2.into()).max_distance(9.0);
    let (sites, clients) = (input("id,x,y,opening_cost\nS,0,0,1\n"), input("id,x,y\nC,3,4\n"));
    let instance = options.sheet("any").read_tables(&sites, &clients, None)?.instance;
    assert_eq!(instance.stated_cost(FIRST, CLIENT).map(Amount::to_f64), Some(10.0));
    let missing: ReadError = Input::open("no such file").unwrap_err();
    assert!(missing.to_string().contains("no such file"));
    let _ = (Format::PMedian, Format::Tsplib, Format::Points, DecimalMark::Point, Rows::Sites, Coordinates::Geographic);

    for (written, read) in [
        (ExportFormat::Json, Format::Json),
        (ExportFormat::Csv, Format::Table),
        (ExportFormat::Simple, Format::Simple),
        (ExportFormat::OrLibrary, Format::OrLibrary),
    ] {
        let (instance, mut text) = (example(), Vec::new());
        let export = Export::new(&instance, written)?;
        export.write(&mut text)?;
        let again = ReadOptions::new().format(read).read(Input::new(&text[..], "text")?)?.instance;
        assert_eq!((export.losses(), Plan::new(&again, [FIRST, SECOND])?.cost()), (&[][..], 28));
    }
    let named = ["a.lp", "a.mps"].map(|name| ExportFormat::of_path(Path::new(name)));
    assert_eq!(named, [Some(ExportFormat::Lp), Some(ExportFormat::Mps)]);
    Ok(())
}

#[test]
fn plans_are_reported_and_read_back() -> Done {
    let (instance, outcome) = (example(), bnb::solve(&example(), &Options::new())?);
    let report = Report::new(&instance, &outcome)?.top(1);
    assert!(report.summary().contains("optimal") && report.json().contains("\"objective\":28"));
    for form in [Form::Json, Form::Csv, Form::Opt] {
        let mut text = Vec::new();
        report.write(form, &mut text)?;
        let stated = read_plan(&Input::new(&text[..], "plan")?, &instance)?;
        let Checked { plan, cost, misstated, .. } = stated.check(&instance)?;
        assert_eq!((Some(&plan), cost, misstated, report.warning(form)), (outcome.best(), 28, None, None));
    }
    assert_eq!(Form::of_path(Path::new("a.svg")), Some(Form::Map));
    assert_eq!(Form::Map.suits(&instance), Err(Unsuited::NoCoordinates));
    assert_eq!(Form::GeoJson.suits(&instance), Err(Unsuited::NotOnTheGlobe));
    let withheld: AuditError = Report::new(&Instance::from_rows(&[1], &[[1]])?, &outcome).unwrap_err();
    assert!(withheld.to_string().contains("withheld"));

    let stated = StatedPlan::new([FIRST]).assignment(vec![FIRST]).cost("3")?;
    assert_eq!(stated.open(), [FIRST]);
    assert_eq!(stated.check(&instance).err(), Some(Rejection::Clients { expected: 5, found: 1 }));
    Ok(())
}

#[test]
fn instances_are_generated() -> Done {
    for generator in [
        Generator::uniform(1..=9, 1..=9).symmetric(true),
        Generator::koerkel_ghosh(Class::A),
        Generator::planar(100, 10),
        Generator::gap(Class::B, 2),
        Generator::gap(Class::C, 2),
    ] {
        let (generator, mut text) = (generator.size(6, 6).opening(7..=7), Vec::new());
        generator.validate()?;
        generator.write(3, &mut text)?;
        assert!(generator.name(3).ends_with("6x6-3") && !text.is_empty());
        assert_eq!(generator.instance(3)?.opening_cost(FIRST), 7);
    }
    let refusal: GenerateError = Generator::planar(100, 10).size(0, 0).validate().unwrap_err();
    assert!(refusal.to_string().contains("sites"));
    Ok(())
}

#[test]
fn heuristics_are_measured() -> Done {
    let study = Study::new().options(Options::new().threads(1)).threshold(0.5);
    let study = study.heuristic("best").heuristic("absent").heuristic("broken");
    let attempt = |name: &str| match name {
        "best" => Attempt::Plan(StatedPlan::new([FIRST, SECOND])),
        "absent" => Attempt::Missing,
        _ => Attempt::Unreadable("broken".into()),
    };
    let found: Measurement = study.measure(&example(), attempt, &|| false)?;
    let amounts = [found.lower_bound, found.best_bound, found.best_cost, found.optimum(), found.paper.cost];
    assert_eq!(amounts.map(|amount| amount.unwrap().to_f64()), [27.0, 28.0, 28.0, 28.0, 29.0]);
    assert_eq!((found.status, found.size), (Status::Optimal, (4, 5)));
    assert!(found.q_bound.is_some() && found.root_bound.is_some() && found.delta > Some(0.0));
    let Seconds { q_bound, lower_bound, heuristic, root_bound, optimum, .. } = found.seconds;
    let _: [f64; 5] = [q_bound, lower_bound, heuristic, root_bound, optimum];
    let verdicts: Vec<Verdict> = found.heuristics.iter().map(|score| score.verdict).collect();
    assert_eq!(verdicts, [Verdict::Valid, Verdict::Missing, Verdict::Unreadable]);
    assert!(!verdicts.contains(&Verdict::Misstated) && !verdicts.contains(&Verdict::Infeasible));
    let Score { problem, gap, .. } = &found.heuristics[0];
    assert_eq!((problem, gap.and_then(Gap::exact)), (&None, Some(0.0)));
    assert_eq!([Gap::Exact(1.0).ends(), Gap::Between(1.0, 2.0).ends()], [[1.0, 1.0], [1.0, 2.0]]);

    let mut results: Results = study.results()?;
    results.push("here", "example", found);
    results.push_failure("here", "lost", "it is gone".into());
    let Entry { folder, name, measurement, .. } = &results.entries()[1];
    assert!(folder == "here" && name == "lost" && measurement.is_err());
    assert_eq!((results.folder_summaries().len(), results.problems().last().unwrap().contains("gone")), (1, true));
    let Summary { instances, proved, unproved, infeasible, failed, paper, delta, heuristics, .. } = results.summary();
    assert_eq!([instances, proved, unproved, infeasible, failed], [2, 1, 0, 0, 1]);
    let Gaps { name, proved, unproved, no_plan, undefined, misstated, .. } = &heuristics[0];
    assert!(name == "best" && unproved.is_none() && no_plan + undefined + misstated == 0);
    let Statistics { count, mean, median, worst, share_exact, share_within, .. } = proved.unwrap();
    assert_eq!((count, [mean, median, worst, share_exact, share_within]), (1, [0.0, 0.0, 0.0, 1.0, 1.0]));
    assert!(paper.proved.unwrap().worst < delta.unwrap().worst);

    use study::Form::{self, Csv, Json, Latex, Markdown, Plot, Text};
    for form in [Text, Json, Csv, Markdown, Latex] {
        assert!(results.render(form).contains("example") && !results.render_summary(form).contains("example"));
    }
    assert_eq!(Form::of_path(Path::new("a.svg")), Some(Plot));
    assert!(matches!(study.measure(&example(), attempt, &|| true), Err(StudyError::Interrupted)));
    Ok(())
}
