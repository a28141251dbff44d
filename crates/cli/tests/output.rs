//! The files of `tupik solve`, and reading them back with `--start` and `tupik verify`.

mod common;

use std::fs;

use common::{EXAMPLE, hard_instance, tupik};
use serde_json::json;

fn scratch() -> impl Fn(&str) -> String {
    let folder = tempfile::tempdir().unwrap();
    move |name| folder.path().join(name).display().to_string()
}

#[test]
fn written_plans_verify() {
    let at = scratch();
    assert_eq!(tupik(&["solve", "-", "-o", &at("p.json"), "-o", &at("p.opt")], EXAMPLE).code, 0);
    assert_eq!(fs::read_to_string(at("p.opt")).unwrap(), "1 1 0 1 0 28\n");
    for plan in ["p.json", "p.opt"] {
        let checked = tupik(&["verify", "-", "--plan", &at(plan), "--json"], EXAMPLE).json();
        assert_eq!((&checked["valid"], &checked["objective"]), (&json!(true), &json!(28)));
    }
    let dearer = EXAMPLE.replace("1 8 6", "1 9 6");
    tupik(&["verify", "-", "--plan", &at("p.json")], dearer).assert_fails(1, &["states a cost of 28, but costs 29"]);
    tupik(&["verify", "-", "--plan", &at("p.opt"), "--close", "1"], EXAMPLE).assert_fails(1, &["must stay closed"]);
    tupik(&["verify", "-", "--plan", &at("absent")], EXAMPLE).assert_fails(2, &["absent"]);
}

#[test]
fn a_solve_that_stops_at_once_keeps_its_start() {
    let (at, instance) = (scratch(), hard_instance(60));
    let best = tupik(&["solve", "-", "--json", "-o", &at("p.json")], &instance).json();
    let stopped = ["solve", "-", "--json", "--time-limit", "0"];
    assert_ne!(tupik(&stopped, &instance).json()["objective"], best["objective"]);
    assert_eq!(
        tupik(&[&stopped[..], &["--start", &at("p.json")]].concat(), &instance).json()["objective"],
        best["objective"]
    );
    tupik(&["solve", "-", "--start", &at("p.json"), "--max-sites", "1"], &instance)
        .assert_fails(2, &["p.json", "at most 1"]);
}

#[test]
fn bad_outputs_are_refused_before_a_solve_that_would_take_hours() {
    let (at, instance) = (scratch(), hard_instance(400));
    fs::write(at("in.csv"), &instance).unwrap();
    let cases = [
        ("--output", at("absent/p.json"), "cannot write"),
        ("--output", at("p.xls"), "must end in"),
        ("--output", at("./in.csv"), "it is an input"),
        ("--output", at("p.geojson"), "latitudes"),
        ("--plot", at("p.svg"), "coordinates"),
    ];
    for (flag, path, part) in cases {
        tupik(&["solve", &at("in.csv"), flag, &path, "--node-limit", "1000"], "").assert_fails(2, &[part]);
    }
    assert_eq!(fs::read_dir(at("")).unwrap().count(), 1);
    assert_eq!(fs::read_to_string(at("in.csv")).unwrap(), instance);
}

#[test]
fn an_infeasible_instance_writes_no_file() {
    let at = scratch();
    tupik(&["solve", "-", "--min-sites", "5", "-o", &at("p.json")], EXAMPLE).assert_fails(1, &["not written"]);
    assert_eq!(fs::read_dir(at("")).unwrap().count(), 0);
}

#[test]
fn top_lists_the_cheapest_plans_and_says_when_there_are_no_more() {
    let solved = tupik(&["solve", "-", "--json", "--top", "3"], EXAMPLE).json();
    assert_eq!([0, 1, 2].map(|place| solved["plans"][place]["objective"].clone()), [28, 28, 29]);
    assert_eq!(tupik(&["solve", "-", "--json", "--top", "1"], EXAMPLE).json()["plans"][0]["objective"], 28);
    assert!(tupik(&["solve", "-", "--top", "99"], EXAMPLE).stdout.contains("only 15 plans"));
    tupik(&["solve", "-", "--top", "0"], EXAMPLE).assert_fails(2, &["top must be"]);
}

#[test]
fn named_places_give_every_form_and_the_sheet_reads_back() {
    let at = scratch();
    let places = "id,lat,lon,demand,opening_cost\n=Suva,-18,178,9,500\n007,-17,-179,1,900\nApia,-14,-172,5,500\n";
    fs::write(at("places.csv"), places).unwrap();
    let (tables, files) = (at("places.csv"), ["p.csv", "p.geojson", "p.svg"].map(&at));
    let run = |command: &str, flags: &[&str]| {
        tupik(&[&[command, "--sites", &tables, "--clients", &tables], flags].concat(), "")
    };
    let solved = run("solve", &["--json", "--top", "2", "-o", &files[0], "-o", &files[1], "--plot", &files[2]]).json();
    assert_eq!(solved["assignment"], json!(["=Suva", "=Suva", "Apia"]));

    let [sheet, features, map] = files.each_ref().map(|file| fs::read_to_string(file).unwrap());
    assert!(sheet.contains("\n\"007\",\"'=Suva\",1,"), "{sheet}");
    assert!(features.contains("MultiLineString") && map.contains(">Apia<"));
    assert_eq!(run("verify", &["--json", "--plan", &files[0]]).json()["objective"], solved["objective"]);
    run("verify", &["--plan", &files[0], "--max-distance", "100"]).assert_fails(1, &["007"]);
    run("solve", &["-o", &tables]).assert_fails(2, &["it is an input"]);
}

#[test]
fn names_stand_beside_ids_in_every_summary_and_file() {
    let towns = "id,town,lat,lon,demand,opening_cost\n7,Avon,53.0,-6.0,9,5\n8,Bray,53.1,-6.0,1,50\n";
    let folder = tempfile::tempdir().unwrap();
    let files = ["csv", "geojson", "svg", "html"].map(|ending| format!("{}/plan.{ending}", folder.path().display()));
    let outputs = files.iter().flat_map(|file| ["--output", file]);
    let summary = tupik(&Vec::from_iter(["solve", "-"].into_iter().chain(outputs)), towns).stdout;
    assert!(summary.contains("1 of 2: Avon"), "{summary}");
    for file in &files {
        assert!(std::fs::read_to_string(file).unwrap().contains("Avon"), "{file}");
    }
    for study in [&["sweep", "-", "--counts", "1..2"][..], &["sensitivity", "-"]] {
        assert!(tupik(study, towns).stdout.contains("Bray"), "{study:?}");
    }
    assert_eq!(tupik(&["solve", "-", "--json"], towns).json()["open"][0], "7");
}
