//! Trips, comparisons and refusals, on cases that can be worked by hand.

use bnb::{Options, Status};
use model::{Builder, Client, Decimal, Distances, Instance, Locations, Metric, Restrictions, Site};
use questions::{Answer, Error, Impossible, Objective, Pipeline, Question, evaluate};

fn number(text: &str) -> Decimal {
    text.parse().unwrap()
}

fn at_most(instance: Instance, sites: usize) -> Instance {
    let mut restrictions = Restrictions::default();
    restrictions.max_sites = Some(sites);
    instance.restricted(restrictions).unwrap()
}

/// Sites and clients on a line, at no opening cost.
fn line(sites: &[f64], clients: &[(f64, &str)], rate: &str) -> Instance {
    let points = sites.iter().map(|&x| [x, 0.0]).collect();
    let locations = Locations::new(Metric::Euclidean, points, clients.iter().map(|client| [client.0, 0.0]).collect());
    let builder = Builder::from_locations(vec![0.into(); sites.len()], locations, Distances::new(number(rate), None));
    builder.demands(clients.iter().map(|client| number(client.1)).collect()).build().unwrap()
}

fn solve(instance: &Instance, question: Question) -> Answer {
    Pipeline::new(instance, &question, &Options::new().threads(1)).solve().unwrap()
}

fn objective(instance: &Instance, question: Question) -> String {
    solve(instance, question).objective.unwrap().to_string()
}

#[test]
fn a_trip_of_exactly_the_limit_is_within_it_though_floats_say_otherwise() {
    for (site, client) in [(0.1, 0.4), (1_000_000.1, 1_000_000.4)] {
        let instance = at_most(line(&[site], &[(client, "7.77"), (site, "1e9")], "2"), 1);
        assert_eq!(objective(&instance, Question::center()), "0.6");
        assert_eq!(objective(&instance, Question::cover(number("0.6"))), "0");
        assert_eq!(objective(&instance, Question::cover(number("0.59999"))), "7.77");
    }
}

#[test]
fn a_trip_survives_the_rounding_of_its_cost() {
    let demands = vec![number("0.6666666666666667"), number("1000000")];
    let builder = Builder::by_site(vec![0.into()], 2, vec![Some(number("7.1")), Some(5.into())]);
    let instance = at_most(builder.demands(demands).costs_per_unit().build().unwrap(), 1);
    assert!(instance.tolerance() > 0);
    assert_eq!(objective(&instance, Question::center()), "7.1");
    assert_eq!(objective(&instance, Question::cover(number("7.1"))), "0");
}

#[test]
fn the_longest_trip_on_the_globe_is_a_limit_that_covers_everybody() {
    let places = vec![[13.41, 52.52], [9.99, 53.55], [11.58, 48.14], [6.96, 50.94]];
    let locations = Locations::new(Metric::GreatCircle, places.clone(), places);
    let instance =
        Builder::from_locations(vec![0.into(); 4], locations, Distances::new(1.into(), None)).build().unwrap();
    let longest = number(&objective(&at_most(instance.clone(), 3), Question::center()));
    assert!((255.0..256.0).contains(&longest.to_f64()), "from Berlin to Hamburg, not {longest}");
    assert_eq!(objective(&instance, Question::sites(longest)), "3");
    assert_eq!(objective(&instance, Question::sites(255)), "4");
}

#[test]
fn trips_are_weighted_by_demand_and_a_client_without_it_makes_none() {
    let instance = line(&[0.0], &[(1.0, "5"), (2.0, "4"), (10.0, "1"), (99.0, "0")], "1");
    let question = Question::default().within(2);
    let service = evaluate(&instance, &question, &[Site::new(0)]).unwrap().0;
    let trips = service.trips.unwrap();
    assert_eq!([trips.median, trips.p90, trips.longest], [1, 2, 10].map(Decimal::from));
    assert_eq!((trips.mean, trips.share_within), (2.3, Some(0.9)));
    assert_eq!((service.beyond, service.client_trips[3]), (vec![Client::new(2)], Some(99.into())));
}

#[test]
fn a_comparison_says_what_is_saved_and_who_travels_further() {
    let instance = line(&[0.0, 10.0], &[(1.0, "2"), (5.0, "1"), (12.5, "6")], "1");
    let (today, plan) = ([Site::new(0)], [Site::new(1)]);
    let compare = |question, today: &[Site]| {
        let mut answer = solve(&at_most(instance.clone(), 1), question);
        answer.compare(today).map(|()| answer.comparison.unwrap())
    };
    let change = compare(Question::default(), &today).unwrap();
    assert_eq!(change.saved.unwrap().to_string(), (82 - 38).to_string());
    assert_eq!((&change.opens[..], &change.closes[..]), (&plan[..], &today[..]));
    assert_eq!((change.further, change.nearer), (vec![Client::new(0)], vec![Client::new(2)]));
    assert_eq!([change.further_demand, change.nearer_demand].map(|demand| demand.to_string()), ["2", "6"]);
    assert_eq!(compare(Question::center(), &today).unwrap().saved.unwrap().to_string(), "3.5");
    assert!(matches!(compare(Question::default(), &[Site::new(2)]), Err(Error::Plan(_))));
}

#[test]
fn of_equal_covers_the_one_with_short_trips_is_chosen() {
    let instance = at_most(line(&[0.0, 5.0, 9.0, 4.0], &[(1.0, "1"), (9.0, "50")], "1"), 1);
    for question in [Question::cover(20), Question::sites(20)] {
        assert_eq!(solve(&instance, question).plan.unwrap().open, [Site::new(2)]);
    }
}

#[test]
fn a_plan_may_open_nothing_if_clients_may_go_unserved() {
    let instance = Instance::from_rows(&[10], &[[1, 8]]).unwrap();
    let plan = |cost| solve(&instance, Question::default().unserved_cost(number(cost))).plan.unwrap();
    assert_eq!((plan("2.5").open, plan("2.5").unserved.len(), plan("2.5").trips), (vec![], 2, None));
    assert_eq!(Vec::from_iter(plan("12").assignment.sites()), [Some(Site::new(0)); 2]);
}

#[test]
fn a_client_out_of_reach_is_named() {
    let answer = solve(&Instance::from_rows(&[0], &[[1, 8]]).unwrap(), Question::sites(5));
    assert_eq!(answer.status, Status::Infeasible);
    assert!(matches!(answer.infeasible, Some(Impossible::OutOfReach { first, .. }) if first == "2"));
}

#[test]
fn the_least_cost_has_the_certificate_of_its_one_search() {
    let (instance, options) = (Instance::from_rows(&[3, 4], &[[1, 9], [5, 2]]).unwrap(), Options::new().threads(1));
    let (mut of_search, mut of_question) = (Vec::new(), Vec::new());
    bnb::Solve::new(&instance, &options).certificate(&mut of_search).run().unwrap();
    Pipeline::new(&instance, &Question::default(), &options).certificate(&mut of_question).solve().unwrap();
    assert_eq!(of_question, of_search);
}

#[test]
fn parts_that_do_not_go_together_are_refused() {
    let (instance, options, five) = (Instance::from_rows(&[3], &[[1, 9]]).unwrap(), Options::new(), Decimal::from(5));
    let ask = |question| Pipeline::new(&instance, &question, &options);
    let two = options.clone().top(2);
    let refusals = [
        (ask(Question::center()).solve().err(), "--max-sites"),
        (ask(Question::new(Objective::Cover)).solve().err(), "--within"),
        (ask(Question::sites(five).share(90)).solve().err(), "at most 1"),
        (ask(Question::sites(-1)).solve().err(), "0 or more"),
        (ask(Question::default().share(five)).solve().err(), "--share"),
        (ask(Question::center().unserved_cost(five)).solve().err(), "--unserved-cost"),
        (ask(Question::sites(five)).sweep(1..=1).err(), "sweep"),
        (ask(Question::default()).sweep(2..=3).err(), "from 1 to 1"),
        (ask(Question::default()).certificate(Vec::new()).sweep(1..=1).err(), "certificate"),
        (ask(Question::center()).sensitivity().err(), "sensitivity"),
        (Pipeline::new(&instance, &Question::sites(five), &two).solve().err(), "plans tie"),
        (Pipeline::new(&instance, &Question::default(), &two).sweep(1..=1).err(), "ranking"),
        (
            Pipeline::new(&instance, &Question::default().unserved_cost(5), &two).certificate(Vec::new()).solve().err(),
            "proof",
        ),
        (Pipeline::new(&line(&[0.0], &[(1.0, "0")], "1"), &Question::sites(five), &options).solve().err(), "demand"),
    ];
    for (refusal, cause) in refusals {
        assert!(refusal.is_some_and(|error| error.to_string().contains(cause)), "{cause}");
    }
}
