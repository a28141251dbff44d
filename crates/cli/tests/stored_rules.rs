//! Stored certificates and checkpoints about capacities and groups. Later releases must open them too.

mod common;

use std::fs;

use common::tupik;
use serde_json::{Value, json};

/// It has a single source, min loads, a count and a group. HiGHS puts its optimum at 5,800, or 5,599 with split demand.
const DEPOTS: &str = "tests/fixtures/depots-v3.json";
const RANDOM: &str = "tests/fixtures/random.txt";

fn status_and_objective(arguments: &[&str]) -> (Value, Value) {
    let result = tupik(&[arguments, &["--json"]].concat(), "").json();
    (result["status"].clone(), result["objective"].clone())
}

fn optimal(objective: u32) -> (Value, Value) {
    (json!("optimal"), json!(objective))
}

/// Copies a fixture, which a solve would change, and returns the path of the copy.
fn copy(name: &str, folder: &tempfile::TempDir) -> String {
    let path = folder.path().join(name);
    fs::copy(format!("tests/fixtures/{name}"), &path).unwrap();
    path.display().to_string()
}

#[test]
fn certificates_of_version_3_and_those_of_questions_of_version_2_still_open() {
    let (single, split) = (&[DEPOTS][..], &[DEPOTS, "--capacities", "split"][..]);
    let certificates = [
        ("split-v3", split, 5599),
        ("groups-v3", &[RANDOM], 49836),
        ("unserved-v2", split, 5299),
        ("cover-v2", single, 148),
        ("sites-v2", split, 4),
        ("center-v2", &[RANDOM], 1678),
    ];
    for (name, instance, optimum) in certificates {
        let proof = format!("tests/fixtures/{name}.certificate");
        for mode in [&[][..], &["--plain"]] {
            let arguments = [&["verify", "--certificate", &proof], instance, mode].concat();
            assert_eq!(status_and_objective(&arguments), optimal(optimum), "{name}");
        }
    }
}

#[test]
fn a_checkpoint_with_decisions_resumes_with_its_certificate_and_serves_no_other_rules() {
    let folder = tempfile::tempdir().unwrap();
    let (saved, proof) = (copy("single-v3.checkpoint", &folder), copy("single-v3.certificate", &folder));
    let verify = ["verify", DEPOTS, "--certificate", &proof];
    assert_eq!(status_and_objective(&verify).0, "bound");

    let resume = ["solve", DEPOTS, "--checkpoint", &saved, "--certificate", &proof, "--check"];
    for other_rule in [["--capacities", "split"], ["--min-load", "40"], ["--group-limit", "a=..2"]] {
        tupik(&[&resume[..], &other_rule].concat(), "").assert_fails(2, &["another instance"]);
    }
    assert_eq!(status_and_objective(&resume), optimal(5800));
    assert_eq!(status_and_objective(&verify), optimal(5800));
}

#[test]
fn a_checkpoint_of_a_question_keeps_the_assignment_of_its_best_plan() {
    let folder = tempfile::tempdir().unwrap();
    let resume = ["solve", DEPOTS, "--unserved-cost", "30", "--checkpoint", &copy("unserved-v3.checkpoint", &folder)];
    assert_eq!(status_and_objective(&[&resume[..], &["--time-limit", "0"]].concat()).1, 5721);
    assert_eq!(status_and_objective(&resume), optimal(5721));
}
