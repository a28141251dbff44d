//! Checkpoints of the questions other than the least cost, with real processes.

mod common;

use std::fs;

use common::{hard_instance, tupik};

const QUESTIONS: [&str; 5] = [
    "--unserved-cost 1150 --max-sites 4",
    "--objective cover --within 1150 --max-sites 5",
    "--objective sites --within 1200",
    "--objective sites --within 1150 --share 0.8",
    "--objective center --max-sites 5",
];

/// The arguments of a subcommand on standard input, with the words of a question and some more.
fn arguments<'a>(subcommand: &'a str, question: &'a str, more: &[&'a str]) -> Vec<&'a str> {
    [subcommand, "-", "--json"].into_iter().chain(question.split(' ')).chain(more.iter().copied()).collect()
}

#[test]
fn every_objective_goes_on_from_a_limit_with_its_certificate_and_its_check() {
    let (instance, folder) = (hard_instance(50), tempfile::tempdir().unwrap());
    for (place, question) in QUESTIONS.into_iter().enumerate() {
        let [saved, proof] = ["saved", "proof"].map(|name| format!("{}/{name}{place}", folder.path().display()));
        let optimum = &tupik(&arguments("solve", question, &[]), &instance).json()["objective"];
        for limit in [["--time-limit", "0"], ["--node-limit", "1"], ["--node-limit", "3"], ["--gap", "0"]] {
            let files = ["--checkpoint", &saved, "--certificate", &proof, "--check", limit[0], limit[1]];
            let solved = tupik(&arguments("solve", question, &files), &instance).json();
            let verified = tupik(&arguments("verify", question, &["--certificate", &proof]), &instance).json();
            assert_eq!(verified["lower_bound"], solved["lower_bound"], "{question} {limit:?}");
            assert!(limit[0] != "--gap" || (verified["status"] == "optimal" && verified["objective"] == *optimum));
        }
        assert!(fs::read_to_string(&saved).unwrap().starts_with("tupik-checkpoint 3 "));
    }
}

#[cfg(unix)]
#[test]
fn kills_still_end_at_the_optimum_of_a_center() {
    let (instance, folder) = (hard_instance(60), tempfile::tempdir().unwrap());
    let file = folder.path().join("hard.txt").display().to_string();
    fs::write(&file, &instance).unwrap();
    let found = common::solve_through_kills(&file, &["--objective", "center", "--max-sites", "5", "--check"], 4);
    let optimum = &tupik(&arguments("solve", QUESTIONS[4], &[]), &instance).json()["objective"];
    assert_eq!((&found["status"], &found["objective"]), (&"optimal".into(), optimum));
}

#[test]
fn a_checkpoint_of_version_3_resumes_and_serves_no_other_question() {
    let (instance, folder) = (hard_instance(50), tempfile::tempdir().unwrap());
    let saved = folder.path().join("saved").display().to_string();
    fs::copy("tests/fixtures/center-v3.checkpoint", &saved).unwrap();
    let solve = |question| tupik(&arguments("solve", question, &["--checkpoint", &saved]), &instance);
    solve("--max-sites 5").assert_fails(2, &["another question", "center"]);
    solve(QUESTIONS[1]).assert_fails(2, &["another question", "center"]);
    let (resumed, afresh) =
        (solve(QUESTIONS[4]).json(), tupik(&arguments("solve", QUESTIONS[4], &[]), &instance).json());
    assert_eq!((&resumed["status"], &resumed["objective"]), (&"optimal".into(), &afresh["objective"]));
}
