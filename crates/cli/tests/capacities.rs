//! Capacities and groups, from the command line to its outputs and back into `verify --plan`.

mod common;

use std::fs;

use common::{Run, hard_instance, tupik};
use serde_json::{Value, json};

/// Two depots that hold 60 each, and a dear third. By hand: West and East open for 100, and the cheapest links cost
/// 150. West then has 70, and moving 10 of B to East costs 3 each: 280. With a single source all of A moves, at 5 each,
/// and East has just room for it: 400.
const SITES: &str = "id,opening_cost,capacity,group\nWest,50,60,south\nEast,50,60,north\nMid,200,60,north\n";
const CLIENTS: &str = "id,demand\nA,30\nB,40\nC,20\nD,10\n";
const COSTS: &str = "site,A,B,C,D\nWest,1,2,6,7\nEast,6,5,1,2\nMid,4,3,3,4\n";

/// A folder with the depots' tables.
struct Depots(tempfile::TempDir);

impl Depots {
    fn new() -> Self {
        let depots = Self(tempfile::tempdir().unwrap());
        for (name, text) in [("sites.csv", SITES), ("clients.csv", CLIENTS), ("costs.csv", COSTS)] {
            depots.write(name, text);
        }
        depots
    }

    fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// Runs a command line on the tables, in their folder.
    fn run(&self, line: &str) -> Run {
        let tables = "--sites sites.csv --clients clients.csv --costs costs.csv --json";
        let words = Vec::from_iter(line.split(' ').chain(tables.split(' ')));
        common::finish(common::command(&words).current_dir(self.0.path()).spawn().unwrap())
    }

    fn verify(&self, plan: &Value, flags: &str) -> Run {
        self.write("stated.json", plan.to_string());
        self.run(&format!("verify --plan stated.json {flags}"))
    }
}

fn flows(listed: &[(&str, &str, f64)]) -> Value {
    listed.iter().map(|(client, site, share)| json!({"client": client, "site": site, "share": share})).collect()
}

const SPLIT: [(&str, &str, f64); 5] =
    [("A", "West", 1.0), ("B", "West", 0.75), ("B", "East", 0.25), ("C", "East", 1.0), ("D", "East", 1.0)];

#[test]
fn split_demand_has_flows_and_loads_in_json_and_csv() {
    let depots = Depots::new();
    let solved = depots.run("solve --capacities split --check --output plan.csv").json();
    assert_eq!(
        (&solved["objective"], &solved["serving_cost"], &solved["version"]),
        (&280.into(), &180.into(), &3.into())
    );
    assert_eq!((&solved["flows"], &solved["assignment"]), (&flows(&SPLIT), &json!(["West", "West", "East", "East"])));
    let load = |site, load, full, saving| json!({"site": site, "load": load, "capacity": 60, "min_load": 0, "full": full, "saving_per_unit": saving});
    assert_eq!(solved["loads"], json!([load("West", 60, true, 3.0), load("East", 40, false, 0.0)]));
    assert_eq!((&solved["trips"]["mean"], &solved["restrictions"]["capacities"]), (&1.8.into(), &"split".into()));
    let rows = depots.read("plan.csv").replace('"', "");
    assert!(rows.contains("B,West,30,,60,0,0.75,60,60,true\nB,East,10,,50,50,0.25,40,60,false\n"), "{rows}");
    assert_eq!(depots.run("verify --plan plan.csv --capacities split").json()["objective"], 280);
    depots.run("solve --capacities split --output plan.opt").assert_fails(2, &["split between sites"]);
}

#[test]
fn every_question_s_plan_passes_verify_as_json_and_as_csv() {
    let depots = Depots::new();
    let questions = [
        ("", [280, 400]),
        // 10 of B go unserved for 40, or all of it for 160.
        (" --unserved-cost 4", [270, 330]),
        // West alone reaches A and B, and holds 60 of them, or B.
        (" --objective cover --within 2 --max-sites 1", [40, 60]),
        (" --objective sites --within 5", [2, 2]),
        (" --objective sites --within 2 --share 0.6", [1, 2]),
    ];
    for (question, objectives) in questions {
        for (sourcing, objective) in ["split", "single"].into_iter().zip(objectives) {
            let flags = format!("--capacities {sourcing}{question}");
            let solved = depots.run(&format!("solve {flags} --check --output plan.json --output plan.csv")).json();
            assert_eq!((&solved["status"], &solved["objective"]), (&"optimal".into(), &objective.into()), "{flags}");
            for plan in ["plan.json", "plan.csv"] {
                let verified = depots.run(&format!("verify --plan {plan} {flags}")).json();
                assert_eq!(
                    (&verified["objective"], &verified["trips"]),
                    (&objective.into(), &solved["trips"]),
                    "{flags}"
                );
                let started = depots.run(&format!("solve {flags} --start {plan} --time-limit 0")).json();
                assert_eq!(started["objective"], objective, "{flags}");
            }
        }
    }
}

#[test]
fn verify_rejects_a_plan_that_breaks_a_rule() {
    let depots = Depots::new();
    let split = json!({"open": ["West", "East"], "flows": flows(&SPLIT)});
    assert_eq!(depots.verify(&split, "--capacities split").json()["objective"], 280);
    let with = |field: &str, value: Value| {
        let mut plan = split.clone();
        plan[field] = value;
        plan
    };
    let with_b =
        |west, east| with("flows", flows(&[SPLIT[0], ("B", "West", west), ("B", "East", east), SPLIT[3], SPLIT[4]]));
    let nearest = json!({"open": ["West", "East"], "assignment": ["West", "West", "East", "East"]});
    let rejected = [
        (split.clone(), "--capacities single", "splits client B"),
        (split.clone(), "--capacities split --min-load 45", "site East a load of 40, below its least load of 45"),
        (split.clone(), "--capacities split --group-limit north=2..", "at least 2 of group north"),
        (with_b(0.8, 0.2), "--capacities split", "site West a load of 62, above its capacity of 60"),
        (with_b(0.7501, 0.2499), "--capacities split", "a load of 60.004"),
        (with_b(0.75, 0.2), "--capacities split", "a part of client B unserved"),
        (with_b(0.75, 0.5), "--capacities split", "add up to 1.25"),
        (with("objective", 250.into()), "--capacities split", "but costs 280"),
        (with("open", json!(["West"])), "--capacities split", "which it does not open"),
        (with("assignment", json!(["East", "West", "East", "East"])), "--capacities split", "client A's largest share"),
        (nearest, "--capacities single", "a load of 70"),
        (json!({"open": ["West", "East"]}), "--capacities single", "which site serves each client"),
        (json!({"open": ["West"]}), "--capacities split", "a capacity of 60"),
    ];
    for (plan, flags, reason) in rejected {
        depots.verify(&plan, flags).assert_fails(1, &[reason]);
    }
    depots.verify(&with_b(-0.5, 1.5), "--capacities split").assert_fails(2, &["a share is from 0 to 1"]);
    depots.verify(&with("flows", flows(&[SPLIT[0], SPLIT[0]])), "--capacities split").assert_fails(2, &["twice"]);
    let dearer = depots.verify(&with_b(0.5, 0.5), "--capacities split").json();
    assert_eq!((&dearer["objective"], &dearer["reassigned_objective"]), (&310.into(), &280.into()));
}

#[test]
fn a_plan_of_version_3_opens_and_warns_if_its_capacities_are_not_checked() {
    let depots = Depots::new();
    depots.write("plan.json", fs::read("tests/fixtures/plan-v3.json").unwrap());
    let verified = depots.run("verify --plan plan.json --capacities split").json();
    assert_eq!((&verified["objective"], &verified["loads"][0]["full"]), (&280.into(), &true.into()));
    depots.run("verify --plan plan.json").assert_fails(0, &["not checked without --capacities"]);
}

#[test]
fn today_s_sites_may_be_too_small_and_may_be_kept() {
    let depots = Depots::new();
    depots.write("today.txt", "Mid");
    let today = &depots.run("solve --capacities single --compare today.txt").json()["comparison"]["today"];
    assert_eq!((&today["objective"], &today["loads"][0]["load"]), (&Value::Null, &100.into()));
    assert!(today["reason"].as_str().unwrap().contains("a capacity of 60"));
    // Opening all three costs 300. Mid takes the 10 of B that West cannot, and serving costs 160.
    let kept = depots.run("solve --capacities split --compare today.txt --keep 1").json();
    assert_eq!((&kept["objective"], &kept["open"]), (&460.into(), &json!(["West", "East", "Mid"])));
}

#[test]
fn counts_that_hold_too_little_are_infeasible_rows_and_bound_keeps_the_rules() {
    let depots = Depots::new();
    let points = &depots.run("sweep --counts 1..3 --capacities split").json()["points"];
    assert_eq!((&points[0]["status"], &points[1]["objective"]), (&"infeasible".into(), &280.into()));
    assert!(points[0]["reason"].as_str().unwrap().contains("load is 100"));
    let bound = depots.run("bound --capacities split").json();
    assert_eq!((&bound["dead_end_bound"], &bound["objective"]), (&250.into(), &280.into()));
    assert!((251.0..=280.0).contains(&bound["lower_bound"].as_f64().unwrap()));
}

#[test]
fn rules_that_contradict_each_other_are_named_under_every_objective() {
    let depots = Depots::new();
    let reason = |flags: &str, reason: &str| depots.run(&format!("solve {flags}")).assert_fails(1, &[reason]);
    let questions = ["cost", "cost --unserved-cost 4", "cover --within 5", "sites --within 7 --share 0.5", "center"];
    for question in questions {
        let flags = format!("--objective {question} --max-sites 1");
        reason(&format!("{flags} --group-limit *=1.."), "need 2 open sites together, but at most 1 may be open");
        if question != "center" {
            reason(&format!("{flags} --capacity 60 --min-load 70 --open Mid"), "Mid must be open, but its least load");
        }
    }
    reason("--capacity 60 --min-load 70", "more than fits at 3 sites: West, East, Mid; the rest hold 0");
    reason("--capacities single --capacity 35", "the load of client B; with --capacities split");
    reason("--capacities split --objective sites --within 2", "within 2: even if every site opens, a load of 70");
    let too_few = "--capacities split --objective sites --within 7 --share 0.7 --max-sites 1";
    reason(too_few, "within 7 and meets all of these: the capacities; at most 1 open site\"");
}

#[test]
fn what_does_not_go_with_capacities_is_refused() {
    let depots = Depots::new();
    depots.run("solve --capacities split --objective center --max-sites 2").assert_fails(2, &["center", "capacities"]);
    depots.run("solve --capacities single --top 2").assert_fails(2, &["--top", "--capacities split"]);
    depots.run("solve --group-limit north=1 --bound dead-end").assert_fails(2, &["leave out --bound dead-end"]);
}

#[test]
fn a_search_with_rules_goes_on_from_its_checkpoint_with_its_certificate() {
    let (instance, folder) = (hard_instance(14), tempfile::tempdir().unwrap());
    let questions = [
        "--capacity 3 --capacities single",
        "--capacity 2.5 --unserved-cost 1800",
        "--capacity 3 --capacities single --objective cover --within 1200 --max-sites 4",
        "--capacity 3 --capacities single --objective sites --within 1300 --share 0.8",
    ];
    for (place, question) in questions.into_iter().enumerate() {
        let [saved, proof] = ["saved", "proof"].map(|name| format!("{}/{name}{place}", folder.path().display()));
        let run = |command, more: &[&str]| {
            tupik(&[&[command, "-", "--json"], &Vec::from_iter(question.split(' '))[..], more].concat(), &instance)
                .json()
        };
        let optimum = &run("solve", &[])["objective"];
        for limit in [["--time-limit", "0"], ["--node-limit", "1"], ["--node-limit", "2"], ["--gap", "0"]] {
            let solved =
                run("solve", &["--checkpoint", &saved, "--certificate", &proof, "--check", limit[0], limit[1]]);
            let verified = run("verify", &["--certificate", &proof]);
            assert_eq!(verified["lower_bound"], solved["lower_bound"], "{question} {limit:?}");
            assert!(limit[0] != "--gap" || (verified["status"] == "optimal" && verified["objective"] == *optimum));
        }
    }
}
