//! The published optima of the public instances, which are not part of the project.
//!
//! Run with `TUPIK_INSTANCES=FOLDER cargo test --release -p tupik --test public -- --ignored`. The folder
//! holds one folder for each family of `bench-data/published.tsv`, and `capacities/index.tsv`, which lists the cases
//! with capacities: each with its family, file, flags and value.

mod common;

use std::path::PathBuf;

use common::{solve_into_verify, solve_through_kills, tupik};

const PUBLISHED: &str = "../../bench-data/published.tsv";
const RECORDS: &str = "../../bench-data/records.tsv";

fn all_instances() -> PathBuf {
    std::env::var("TUPIK_INSTANCES").expect("TUPIK_INSTANCES names the folder").into()
}

fn file(family: &str, name: &str) -> String {
    let folder = all_instances().join(family);
    let files = ["", ".txt", ".gz", ".txt.gz"].map(|ending| folder.join(format!("{name}{ending}")));
    let file = files.into_iter().find(|file| file.exists());
    file.unwrap_or_else(|| panic!("no {name} in {}", folder.display())).display().to_string()
}

/// The instances of a family that have a published optimum, each with its file and that value.
fn instances(family: &str) -> Vec<(String, String)> {
    let table = std::fs::read_to_string(PUBLISHED).unwrap();
    let rows = table
        .lines()
        .map(|line| line.split('\t').collect::<Vec<_>>())
        .filter(|row| row[0] == family && row[3] == "optimal");
    let found: Vec<_> = rows.map(|row| (file(family, row[1]), row[2].to_owned())).collect();
    assert!(!found.is_empty(), "no instance of {family}");
    found
}

/// Whether the objective rounds to the published value at the digits that it was published with.
fn agrees(objective: f64, published: &str) -> bool {
    let decimals = published.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    (objective - published.parse::<f64>().unwrap()).abs() <= 0.500_001 * 0.1f64.powi(decimals as i32)
}

const FAMILIES: [&str; 16] = [
    "orlib",
    "bilde-krarup",
    "galvao-raggi",
    "euclid",
    "uniform",
    "chess",
    "pcodes",
    "fpp11",
    "fpp17",
    "gap-a",
    "gap-b",
    "gap-c",
    "m-star",
    "kmedian",
    "koerkel-ghosh",
    "pmed",
];

fn assert_optimal(file: &str, published: &str, report: &serde_json::Value) {
    assert!(
        report["status"] == "optimal" && agrees(report["objective"].as_f64().unwrap(), published),
        "{file}: {report}"
    );
}

#[test]
#[ignore = "needs the public instances"]
fn every_published_optimum_is_proved() {
    for (file, published) in FAMILIES.into_iter().flat_map(instances) {
        assert_optimal(&file, &published, &tupik(&["solve", &file, "--json", "--time-limit", "300"], "").json());
    }
}

#[test]
#[ignore = "needs the public instances"]
fn the_first_and_the_last_of_each_family_are_certified() {
    for members in FAMILIES.map(instances) {
        for (file, published) in [&members[0], &members[members.len() - 1]] {
            assert_optimal(file, published, &solve_into_verify(&[file], &[]).json());
        }
    }
}

#[test]
#[ignore = "needs the public instances"]
fn twenty_kills_still_end_at_the_published_optimum() {
    let (file, published) = instances("koerkel-ghosh").into_iter().find(|found| found.0.ends_with("ga250a-3")).unwrap();
    assert_optimal(&file, &published, &solve_through_kills(&file, &[], 20));
}

#[test]
#[ignore = "needs the public instances"]
fn every_recorded_plan_costs_what_is_recorded() {
    let table = std::fs::read_to_string(RECORDS).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    assert!(!rows.is_empty());
    for row in rows {
        let checked = tupik(&["verify", &file("koerkel-ghosh", row[0]), "--json", "--plan", "-"], row[8]).json();
        assert_eq!(checked["objective"].to_string(), row[1], "{}", row[0]);
    }
}

/// Its best known plan serves clients from beyond the short lists of the root.
#[test]
#[ignore = "needs the public instances"]
fn local_search_reaches_the_best_known_plan_of_ga750b_1() {
    let arguments = ["solve", &file("koerkel-ghosh", "ga750b-1"), "--json", "--threads", "1", "--node-limit", "300000"];
    assert_eq!(tupik(&arguments, "").json()["objective"], 796_454);
}

/// Of `pmed1` to `pmed40`, each with its own p.
const CENTERS: [u32; 40] = [
    127, 98, 93, 74, 48, 84, 64, 55, 37, 20, 59, 51, 36, 26, 18, 47, 39, 28, 18, 13, 40, 38, 22, 15, 11, 38, 32, 18,
    13, 9, 30, 29, 15, 11, 30, 27, 15, 29, 23, 13,
];

#[test]
#[ignore = "needs the public instances"]
fn every_published_center_is_proved() {
    // These are the 27 files at hand.
    for number in (1..=40).filter(|number| number % 3 != 0) {
        let file = file("pmed", &format!("pmed{number}"));
        let report = tupik(&["solve", &file, "--objective", "center", "--json", "--time-limit", "300"], "").json();
        assert_optimal(&file, &CENTERS[number - 1].to_string(), &report);
    }
}

#[test]
#[ignore = "needs the public instances"]
fn every_recorded_median_costs_what_is_recorded() {
    let records = std::fs::read_to_string("../../bench-data/medians.tsv").unwrap();
    let rows: Vec<Vec<&str>> = records.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    assert!(!rows.is_empty());
    for row in rows {
        let (points, open) = (file("tsplib", &format!("{}.tsp", row[0])), row[4].replace(' ', ","));
        let report =
            tupik(&["solve", &points, "--rounding", "floor", "--max-sites", row[1], "--open", &open, "--json"], "")
                .json();
        assert_eq!(report["objective"].to_string(), row[2], "{}", row[0]);
    }
}

/// Quick cases of each family with capacities. A file is solved with each set of flags that the index lists for it.
const WITH_CAPACITIES: [(&str, &[&str]); 8] = [
    ("beasley", &["cap41", "cap63", "cap74", "cap93", "cap113", "cap124"]),
    ("avella", &["i300_1", "i300_6", "i300_16"]),
    ("klose", &["T100x100_3_5", "T100x100_10_1"]),
    ("holmberg", &["p1", "p2", "p13", "p25", "p41", "p56"]),
    ("diaz", &["p1", "p2", "p4"]),
    ("pmedcap", &["pmedcap01", "pmedcap02", "pmedcap11"]),
    ("sjc", &["SJC1"]),
    ("yang", &["p17"]),
];

#[test]
#[ignore = "needs the public instances"]
fn some_of_each_family_with_capacities_are_certified() {
    let index = std::fs::read_to_string(all_instances().join("capacities/index.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = index.lines().map(|line| line.split('\t').collect()).collect();
    for (family, names) in WITH_CAPACITIES {
        for name in names {
            let stem = format!("{family}/{name}.");
            let cases = Vec::from_iter(rows.iter().filter(|row| row[1].contains(&stem)));
            assert!(!cases.is_empty(), "the index has no {family}/{name}");
            for row in cases {
                let (file, flags, listed) = (all_instances().join(row[1]).display().to_string(), row[2], row[3]);
                let instance = Vec::from_iter([file.as_str()].into_iter().chain(flags.split(' ')));
                assert_optimal(&file, listed, &solve_into_verify(&instance, &["--time-limit", "300"]).json());
            }
        }
    }
}
