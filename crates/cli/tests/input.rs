//! Tables, restrictions and `tupik convert` on the command line.

mod common;

use std::fs;

use common::{EXAMPLE, tupik};
use serde_json::json;

const MATRIX: &str = "site,opening_cost,Avon,Bray,Cork\nNorth,100,4,9,\nSouth,80,7,2,3\ndemand,,10,5,8\n";

#[test]
fn a_matrix_is_solved_under_its_restrictions_with_warnings_apart() {
    let run = tupik(&["solve", "-", "--json"], MATRIX);
    assert_eq!((&run.json()["objective"], &run.json()["open"]), (&json!(80 + 70 + 10 + 24), &json!(["South"])));
    assert!(run.stderr.starts_with("warning: standard input: 1 cell"), "{run:?}");
    for flags in [["--open", "North"], ["--min-sites", "2"]] {
        let solved = tupik(&["solve", "-", "--json", flags[0], flags[1]], MATRIX).json();
        assert_eq!(solved["objective"], 180 + 40 + 10 + 24);
    }
}

#[test]
fn clients_that_cannot_be_served_are_named() {
    for command in ["solve", "bound"] {
        tupik(&[command, "-", "--close", "South"], MATRIX).assert_fails(1, &["client Cork"]);
    }
}

#[test]
fn one_stream_serves_as_both_sites_and_clients() {
    let arguments = ["solve", "--json", "--sites", "-", "--clients", "-", "--opening-cost", "20"];
    let solved = tupik(&arguments, "id,x,y,demand\nA,0,0,1\nB,3,4,2\n").json();
    assert_eq!((&solved["objective"], &solved["open"]), (&json!(25), &json!(["B"])));
    tupik(&["solve", "--sites", "-"], "").assert_fails(2, &["--clients"]);
}

#[test]
fn every_instance_format_that_is_written_has_the_same_optimum() {
    for format in ["json", "csv", "simple", "orlib"] {
        let written = tupik(&["convert", "-", "--output", "-", "--to", format], EXAMPLE);
        assert_eq!(written.stderr, "");
        assert_eq!(tupik(&["solve", "-", "--json"], written.stdout).json()["objective"], 28);
    }
}

#[test]
fn convert_replaces_no_file_unless_it_succeeds_and_never_its_input() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("costs.csv");
    fs::write(&path, MATRIX).unwrap();
    let path = path.to_str().unwrap();
    tupik(&["convert", path, "-o", path], "").assert_fails(2, &["is an input"]);
    tupik(&["convert", "-", "-o", path, "--max-sites", "1"], EXAMPLE).assert_fails(2, &["cannot hold"]);
    tupik(&["convert", path, "-o", "costs.txt"], "").assert_fails(2, &["--to"]);
    assert_eq!(fs::read_to_string(path).unwrap(), MATRIX);
}

#[test]
fn rounding_decides_the_objective_and_survives_conversion() {
    let points = "id,x,y,demand,opening_cost\nA,0,0,10,100\nB,2,2,20,100\n";
    for (rounding, objective) in [("floor", 120), ("nearest", 130), ("ceil", 130)] {
        let written = tupik(&["convert", "-", "-o", "-", "--to", "json", "--rounding", rounding], points);
        let solved = tupik(&["solve", "-", "--json"], written.stdout).json();
        assert_eq!((&solved["objective"], &solved["tolerance"]), (&json!(objective), &json!(0)));
    }
    tupik(&["bound", "-", "--rounding", "floor"], MATRIX).assert_fails(2, &["--rounding", "given as numbers"]);
}

const TOWNS: &str = "id,x,y,demand\nA,0,0,1\nB,3,4,2\nC,6,8,4\n";

#[test]
fn a_count_without_opening_costs_means_free_opening() {
    let matrix = "site,A,B\nN,4,9\nS,7,2\n";
    let tsplib = "EDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n";
    for (text, objective) in [(TOWNS, 10 + 2 * 5), (matrix, 7 + 2), (tsplib, 5)] {
        let run = tupik(&["solve", "-", "--json", "--max-sites", "1"], text);
        assert_eq!((&run.json()["objective"], &run.stderr[..]), (&json!(objective), ""));
        tupik(&["solve", "-", "--min-sites", "1"], text).assert_fails(2, &["--opening-cost", "--max-sites"]);
    }
    assert_eq!(tupik(&["solve", "-", "--json", "--max-sites", "1"], MATRIX).json()["objective"], 184);
    let run = tupik(&["solve", "-", "--max-sites", "1"], "id,x,y,demand,rent\nA,0,0,1,50\n");
    assert!(run.stderr.contains("opening is free; \"rent\" is ignored"), "{run:?}");
}

#[test]
fn inspect_gives_the_sources_the_ranges_and_the_totals() {
    let links = "from_id,to_id,minutes,population\nN,a,2,10\nN,b,-1,5\nS,a,9,10\nS,b,4,5\n";
    let run = tupik(&["inspect", "-", "--json", "--no-link", "-1", "--max-cost", "8"], links);
    let account = run.json();
    assert_eq!((&account["sites"], &account["links"]), (&json!(2), &json!(2)));
    assert_eq!((&account["demand"]["total"], &account["cost"]["max"]), (&json!(15.0), &json!(4.0)));
    assert!(run.stderr.contains("note: standard input: \"population\"") && !run.stderr.contains("warning"), "{run:?}");
    assert!(tupik(&["inspect", "-"], links).stdout.contains("sites in \"from_id\" and clients in \"to_id\""));
    tupik(&["inspect", "-", "--column", "demand"], links).assert_fails(2, &["ROLE=NAME"]);
}

#[test]
fn the_summary_says_what_was_read() {
    let summary = tupik(&["solve", "-", "--max-sites", "1"], TOWNS).stdout;
    for part in ["Read as", "\"id\" in standard input", "\"demand\" in standard input", "straight lines in the plane"] {
        assert!(summary.contains(part), "{summary}");
    }
}

#[test]
fn verify_takes_the_count_from_the_certificate_or_the_plan() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["proof", "plan.json"].map(|name| folder.path().join(name));
    let [proof, plan] = [0, 1].map(|k| paths[k].to_str().unwrap());
    assert_eq!(tupik(&["solve", "-", "--max-sites", "1", "--certificate", proof, "-o", plan], TOWNS).code, 0);
    let run = tupik(&["verify", "-", "--json", "--certificate", proof], TOWNS);
    assert_eq!((&run.json()["status"], &run.json()["objective"], &run.stderr[..]), (&json!("optimal"), &json!(20), ""));
    let run = tupik(&["verify", "-", "--plan", plan], TOWNS);
    assert!(run.code == 0 && run.stderr.contains("taken as free"), "{run:?}");

    assert_eq!(tupik(&["solve", "-", "--opening-cost", "0", "--certificate", proof], TOWNS).code, 0);
    tupik(&["verify", "-", "--certificate", proof], TOWNS).assert_fails(2, &["--opening-cost"]);
}

#[test]
fn half_a_table_is_mended_by_the_flags_that_its_warnings_name() {
    let links = "from,to,km\nA,B,3\nA,C,7\nA,D,12\nB,C,4\nB,D,9\nC,D,5\n";
    let run = tupik(&["solve", "-", "--max-sites", "1"], links);
    assert!(run.stderr.contains("--symmetric") && run.stderr.contains("--self-cost 0"), "{run:?}");
    let run = tupik(&["solve", "-", "--json", "--max-sites", "1", "--symmetric", "--self-cost", "1"], links);
    assert_eq!(run.json()["objective"], 3 + 1 + 4 + 9);
    assert!(!run.stderr.contains("warning"), "{run:?}");
}

#[test]
fn layers_are_chosen_and_sites_are_named_by_their_towns() {
    let layers = ["--layer", "sites=halls", "--layer", "clients=wards"];
    let arguments = [&["solve", "../formats/tests/data/study.gpkg", "--json", "--close", "Köln"], &layers[..]].concat();
    let solved = tupik(&arguments, "").json();
    assert_eq!((&solved["objective"], &solved["open"]), (&json!(20 + 2 * 3000 + 4000), &json!(["8"])));
}

#[test]
fn no_part_of_a_shapefile_is_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let [shp, dbf] = ["halls.shp", "halls.dbf"].map(|name| {
        fs::copy(format!("../formats/tests/data/{name}"), folder.path().join(name)).unwrap();
        folder.path().join(name).to_str().unwrap().to_owned()
    });
    tupik(&["convert", &shp, "--to", "json", "--output", &dbf], "").assert_fails(2, &["halls.dbf"]);
    assert_eq!(fs::read(dbf).unwrap(), fs::read("../formats/tests/data/halls.dbf").unwrap());
}

#[test]
fn every_command_takes_the_rules_and_reads_todays_sites_once() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("costs.csv");
    fs::write(&file, "site,opening_cost,district,Avon\nNorth,100,a,4\nSouth,80,b,7\nEast,9,b,1\ndemand,,,10\n")
        .unwrap();
    let rules = ["--capacity", "8", "--min-load", "1", "--column", "group=district", "--group-limit", "b=..1"];
    let run = |command: &[&str], today| {
        tupik(&[command, &[file.to_str().unwrap(), "--compare", "-", "--keep", "1"], &rules].concat(), today)
    };
    let written = run(&["convert", "-o", "-", "--to", "json"], "South").json();
    assert_eq!((&written["capacities"], &written["sites"][0]["capacity"]), (&json!("split"), &json!(8)));
    assert_eq!(written["groups"], json!([{"name": "b", "min_sites": 0, "max_sites": 1, "sites": ["South", "East"]}]));
    assert_eq!(written["keep"], json!({"min_sites": 1, "sites": ["South"]}));
    assert_eq!(run(&["inspect", "--json"], "South").json()["capacities"]["capacity"]["total"], 24.0);
    run(&["inspect"], "Sout").assert_fails(2, &["there is no site \"Sout\""]);
    // South must stay, which rules out East, and North serves all that it holds.
    assert_eq!(run(&["solve", "--json"], "South").json()["objective"], 180 + 8 * 4 + 2 * 7);
    assert_eq!(run(&["sweep", "--counts", "2", "--json"], "South").json()["points"][0]["objective"], 226);

    tupik(&["solve", "-", "--keep", "1"], MATRIX).assert_fails(2, &["--compare"]);
    tupik(&["inspect", "-", "--compare", "today.txt"], MATRIX).assert_fails(2, &["--keep, which is missing"]);
    tupik(&["solve", "-", "--group-limit", "b=1-2"], MATRIX).assert_fails(2, &["as in North=1..3"]);
}
