//! What the summary, the map and the page say to a reader who has not run the solver.

mod common;

use std::fs;

use common::{EXAMPLE, tupik};
use tempfile::TempDir;

/// Towns at 0, 2, 11 and 100 on a line. The best plan opens Avon and Deal, and costs 50 + 2 + 22 = 74.
const TOWNS: &str = "id,x,y,demand,opening_cost,region\n\
                     Avon,0,0,5,25,west\nBray,2,0,1,25,west\nCork,11,0,2,25,west\nDeal,100,0,1.5,25,east\n";
const MINUTES: &str = "site,client,minutes\nA,North,4\nA,South,30\nB,North,20\nB,South,6\n";

/// A folder of inputs. Deal alone is open today.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        let files = [
            ("towns.csv", TOWNS),
            ("today.txt", "Deal"),
            ("minutes.csv", MINUTES),
            ("areas.csv", "id,population\nNorth,3000\nSouth,1000\n"),
            ("road.geojson", r#"{"type": "LineString", "coordinates": [[0, 0], [100, 10]]}"#),
            ("far.geojson", r#"{"type": "LineString", "coordinates": [[9000, 0], [9100, 10]]}"#),
        ];
        for (name, text) in files {
            fs::write(folder.0.path().join(name), text).unwrap();
        }
        folder
    }

    /// Runs a command in which `@` stands for the folder.
    fn run(&self, command: &str) -> common::Run {
        let folder = format!("{}/", self.0.path().display());
        let words: Vec<String> = command.split(' ').map(|word| word.replace('@', &folder)).collect();
        tupik(&Vec::from_iter(words.iter().map(String::as_str)), EXAMPLE)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

/// Asserts that the summary and the page both have each of these sentences.
#[track_caller]
fn assert_says(command: &str, sentences: &[&str]) {
    let folder = Folder::new();
    let run = folder.run(&format!("{command} -o @report.html"));
    assert_eq!(run.code, 0, "{run:?}");
    let (summary, page) = (run.stdout.replace('\n', " "), folder.read("report.html"));
    for sentence in sentences {
        assert!(summary.contains(sentence) && page.contains(sentence), "wanted {sentence:?} in {}", run.stdout);
    }
}

#[test]
fn the_question_comes_with_every_rule() {
    assert_says(
        "solve @towns.csv --max-sites 3 --max-distance 9 --open Bray --close Cork --trip-unit km",
        &["Place up to 3 sites so that the total cost is least. No client may be more than 9 km from its site, in a \
           straight line. Bray must be open. Cork must stay closed."],
    );
    assert_says(
        "solve @towns.csv --capacity 6 --min-load 1 --capacities single --column group=region --group-limit west=..2 \
         --compare @today.txt --keep 1 --demand-unit pallets",
        &[
            "In the group west, at most 2 sites may be open.",
            "Today's site must stay open.",
            "Each site has a capacity of 6 pallets. An open site must serve at least 1 pallet.",
            "Each client is served by a single site.",
            "Avon is full.",
        ],
    );
}

#[test]
fn units_come_from_the_headings_and_travel_is_no_money() {
    let tables = "solve --costs @minutes.csv --clients @areas.csv --max-sites 1";
    assert_says(
        tables,
        &["so that the total travel is least.", "The longest trip is 30 min, from South to A", "person-min"],
    );
    assert_says(
        &format!("{tables} --objective cover --within 10"),
        &["as many people as possible are within 10 min.", "75% of the people", "That leaves out South."],
    );
    assert_says(&format!("{tables} --objective center"), &["The longest trip is 20 min, from North to B"]);
}

#[test]
fn a_place_that_nearly_fits_is_not_the_largest_that_is_left_out() {
    // Avon's site holds 4.5 of its 5.
    assert_says(
        "solve @towns.csv --objective cover --within 1 --max-sites 1 --capacity 4.5",
        &["as possible is served within 1.", "It serves 47.3% of the demand", "left out are Cork, Deal and Bray."],
    );
    assert_says(
        "solve @towns.csv --objective cover --within 1 --max-sites 3 --capacity 4.5",
        &["That leaves out Bray and Avon (in part).", "Demand not served within 1"],
    );
}

#[test]
fn a_sweep_begins_with_its_best_count() {
    // The counts cost 199, 74, 77 and 100.
    assert_says(
        "sweep @towns.csv --counts 1..4",
        &[
            "The best plan has 2 sites. With 1, the total cost is 125 (168.9%) more. With 3, the total cost is 3 (4.1%) more.",
        ],
    );
}

#[test]
fn a_penalty_is_part_of_the_cost_and_a_dearer_plan_saves_nothing() {
    assert_says(
        "solve @towns.csv --unserved-cost 12 --compare @today.txt",
        &["It costs 67: 25 for opening, 24 for serving and 18 as the penalty.", "All who go unserved lose service"],
    );
    // Today 25 + 500 + 98 + 178.
    assert_says("solve @towns.csv --compare @today.txt", &["The total cost is 727 (90.8%) less than today."]);
    let folder = Folder::new();
    fs::write(folder.0.path().join("best.txt"), "Avon,Deal").unwrap();
    let summary = folder.run("solve @towns.csv --compare @best.txt --min-sites 4").stdout.replace('\n', " ");
    assert!(summary.contains("is 26 (35.1%) more than today. Today's sites do not meet the rules."), "{summary}");
}

#[test]
fn a_close_choice_comes_with_its_replacement() {
    assert_says(
        "sensitivity @towns.csv",
        &["Avon and Deal are firm choices", "Bray could replace Avon for a rise of 5.4% in the total cost."],
    );
}

#[test]
fn a_page_has_its_title_and_the_names_of_files_but_no_folder() {
    let folder = Folder::new();
    let tables = "--costs @minutes.csv --clients @areas.csv --max-sites 1";
    for input in [tables, "@towns.csv --compare @today.txt --keep 1 --background @road.geojson"] {
        assert_eq!(folder.run(&format!("solve {input} --title Depots -o @report.html")).code, 0);
        let (page, name) = (folder.read("report.html"), folder.0.path().file_name().unwrap().to_str().unwrap());
        assert!(page.contains(r#""title":"Depots""#) && page.contains(".csv") && !page.contains(name));
    }
}

#[test]
fn a_background_is_drawn_and_what_no_map_could_show_is_refused_before_the_solve() {
    let folder = Folder::new();
    folder.run("solve @towns.csv --plot @plain.svg");
    folder.run("solve @towns.csv --plot @road.svg --background @road.geojson");
    // From the first town to 10 above the last, on a drawing where 100 is 10,000.
    assert!(folder.read("road.svg").contains("M-5000 0l+10000-1000") && !folder.read("plain.svg").contains("M-5000"));
    let refusals = [
        ("@towns.csv --background @far.geojson", "comes near the places"),
        ("@towns.csv --background @areas.csv", "must be GeoJSON"),
        ("@towns.csv --background @road.geojson -o @road.geojson", "it is an input"),
        ("- --background @road.geojson", "needs coordinates"),
        ("@towns.csv --tiles http://127.0.0.1/{z}/{x}/{y}.png", "needs latitudes"),
        ("@towns.csv --tiles http://127.0.0.1/map.png", "needs {z}, {x} and {y}"),
        ("@towns.csv --tiles tiles/{z}/{x}/{y}.png", "must begin with"),
    ];
    for (arguments, cause) in refusals {
        folder.run(&format!("solve {arguments}")).assert_fails(2, &[cause]);
    }
}
