//! The forms in which a plan is shown.

use bnb::{Options, Outcome, Status};
use formats::report::{Form, Report, Unsuited};
use model::{Builder, Distances, Instance, Locations, Metric, Plan, Site};
use serde_json::{Value, json};

fn strings(labels: &[&str]) -> Vec<String> {
    labels.iter().map(|&label| label.to_owned()).collect()
}

/// The best plan opens the first two sites, for 10 + 12 + 2 × 5 + 3 × 0 + 1 × 10 = 42.
fn towns(sites: [&str; 3], max_distance: Option<f64>) -> Instance {
    let at = Locations::new(
        Metric::Euclidean,
        vec![[0.0, 0.0], [100.0, 0.0], [900.0, 0.0]],
        vec![[3.0, 4.0], [100.0, 0.0], [106.0, 8.0]],
    );
    Builder::from_locations(vec![10.into(), 12.into(), 1.into()], at, Distances::new(1.into(), max_distance))
        .demands(vec![2.into(), 3.into(), 1.into()])
        .site_labels(strings(&sites))
        .client_labels(strings(&["007", "Bray", "Cork, \"old\""]))
        .build()
        .unwrap()
}

fn solve(instance: &Instance, top: usize) -> Outcome {
    bnb::solve(instance, &Options::new().threads(1).top(top)).unwrap()
}

fn written(report: &Report, form: Form) -> String {
    let mut bytes = Vec::new();
    report.write(form, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn the_summary_shows_each_site_and_the_split() {
    let instance = towns(["West", "East", "Far"], None);
    let summary = squeezed(&Report::new(&instance, &solve(&instance, 1)).unwrap().summary());
    for part in
        ["opening 22 (52.38%)", "serving 20 (47.62%)", "West 1 2 10.00 10.00 20.00", "East 2 4 12.00 10.00 22.00"]
    {
        assert!(summary.contains(part), "{part} in {summary}");
    }
}

#[test]
fn thousands_of_open_sites_fit_a_screen() {
    let links = (0..3000).map(|k| (Site::new(k), model::Client::new(k), (k as i64).into())).collect();
    let instance = Builder::from_links(vec![1.into(); 3000], 3000, links).build().unwrap();
    let summary = Report::new(&instance, &solve(&instance, 1)).unwrap().summary();
    assert!(summary.lines().count() < 40 && summary.lines().all(|line| line.len() < 120), "{summary}");
    assert!(squeezed(&summary).contains("3000 1 1 1 2999 3000 2999 1") && summary.contains("(2980 more)"), "{summary}");
}

#[test]
fn labels_stay_text_in_every_form() {
    let instance = towns(["=1+1", "<b>&\u{1b}[2J", "Far"], None);
    let outcome = solve(&instance, 1);
    let report = Report::new(&instance, &outcome).unwrap();
    let expected = "client,site,demand,distance,serving_cost,opening_cost\n\"007\",\"'=1+1\",2,5,10,10\n\
        \"Bray\",\"<b>&\u{1b}[2J\",3,0,0,12\n\"Cork, \"\"old\"\"\",\"<b>&\u{1b}[2J\",1,10,10,0\n";
    assert_eq!(written(&report, Form::Csv), expected);
    let map = written(&report, Form::Map);
    assert!(map.contains(">&lt;b&gt;&amp;\\u{1b}[2J<") && !map.contains("<b>"), "{map}");
    assert!(!report.summary().contains('\u{1b}'));
}

#[test]
fn runners_up_show_their_difference_and_idle_sites() {
    let instance = towns(["West", "East", "Far"], None);
    let outcome = solve(&instance, 3);
    let report = Report::new(&instance, &outcome).unwrap();
    let solved: Value = serde_json::from_str(&report.json()).unwrap();
    let second = json!({"rank": 2, "proved": true, "objective": 43, "extra_cost": 1,
        "open": ["West", "East", "Far"], "opens": ["Far"], "closes": [], "idle": ["Far"]});
    assert_eq!((&solved["plans"][1], &solved["plans"][2]["closes"]), (&second, &json!(["West"])));
    assert!(report.summary().contains("opens Far; serving nobody: Far"));
    let sheet = written(&report, Form::Csv);
    assert!(
        sheet.contains("\n,\"Far\",,,0,1,2,true,43,1,,,,\n") && sheet.contains(",\"West\",,\"West\",\n"),
        "{sheet}"
    );
}

#[test]
fn a_limit_says_which_ranks_are_proved() {
    let instance = towns(["West", "East", "Far"], None);
    let mut outcome = solve(&instance, 3);
    (outcome.status, outcome.proved_ranks) = (Status::TimeLimit, 2);
    let report = Report::new(&instance, &outcome).unwrap();
    assert!(report.summary().contains("Ranks 1 to 2 are proved"));
    let solved: Value = serde_json::from_str(&report.json()).unwrap();
    assert_eq!([1, 2].map(|place| solved["plans"][place]["proved"].clone()), [true, false]);
}

#[test]
fn a_plan_that_fails_the_last_check_is_withheld() {
    let (instance, strict) = (towns(["a", "b", "c"], None), towns(["a", "b", "c"], Some(7.0)));
    let mut outcome = solve(&instance, 1);
    assert!(Report::new(&strict, &outcome).unwrap_err().to_string().contains("Cork"));
    let other = Instance::from_rows(&[1], &[[1]]).unwrap();
    assert!(Report::new(&other, &outcome).is_err());
    outcome.plans = vec![Plan::new(&other, [Site::new(0)]).unwrap()];
    assert!(Report::new(&instance, &outcome).unwrap_err().to_string().contains("its objective is"));
}

#[test]
fn geojson_has_longitude_first_and_cuts_links_at_the_antimeridian() {
    let at =
        Locations::new(Metric::GreatCircle, vec![[178.0, -18.0]], vec![[188.0, -13.0], [177.0, -17.0], [-180.0, 0.0]]);
    let instance = Builder::from_locations(vec![1.into()], at, Distances::new(1.into(), None)).build().unwrap();
    let text = written(&Report::new(&instance, &solve(&instance, 1)).unwrap().top(1), Form::GeoJson);
    let collection: Value = serde_json::from_str(&text).unwrap();
    let of_kind = |kind: &'static str| {
        let features = collection["features"].as_array().unwrap().iter();
        features.filter(move |feature| feature["type"] == "Feature" && feature["properties"]["kind"] == kind)
    };
    let links: Vec<&Value> = of_kind("link").map(|feature| &feature["geometry"]["coordinates"]).collect();
    let cut = json!([[[178.0, -18.0], [180.0, -17.0]], [[-180.0, -17.0], [-172.0, -13.0]]]);
    assert_eq!(links, [&cut, &json!([[178.0, -18.0], [177.0, -17.0]]), &json!([[178.0, -18.0], [180.0, 0.0]])]);
    let site = &of_kind("site").next().unwrap()["properties"];
    assert_eq!((&site["opening_cost"], &site["clients"]), (&json!(1), &json!(3)));
    assert!(of_kind("link").chain(of_kind("client")).all(|feature| feature["properties"]["serving_cost"].is_number()));
    assert!(of_kind("plan").next().unwrap()["properties"]["objective"].is_number());
}

#[test]
fn forms_say_what_the_instance_lacks() {
    assert_eq!(Form::GeoJson.suits(&towns(["a", "b", "c"], None)), Err(Unsuited::NotOnTheGlobe));
    assert_eq!(Form::Map.suits(&Instance::from_rows(&[1], &[[1]]).unwrap()), Err(Unsuited::NoCoordinates));
}

#[test]
fn maps_of_one_point_and_of_200_000_clients_stay_sound_and_small() {
    for clients in [1, 200_000] {
        let grid = (0..clients).map(|k| [f64::from(k % 500), f64::from(k / 500)]).collect();
        let at = Locations::new(Metric::Euclidean, vec![[0.0, 0.0]], grid);
        let instance = Builder::from_locations(vec![1.into()], at, Distances::new(1.into(), None)).build().unwrap();
        let map = written(&Report::new(&instance, &solve(&instance, 1)).unwrap(), Form::Map);
        assert!(map.len() < 2 << 20 && !map.contains("NaN") && !map.contains("inf"), "{} bytes", map.len());
    }
}
