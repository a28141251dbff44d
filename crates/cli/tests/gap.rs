//! `tupik gap` and `tupik generate`.

mod common;

use std::fs;

use common::{EXAMPLE, tupik};
use serde_json::{Value, json};

/// A scratch folder with these files, and a function from a name to its path there.
fn folder(files: &[(&str, &str)]) -> impl Fn(&str) -> String + use<> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, text)).unwrap();
    }
    move |name| folder.path().join(name).display().to_string()
}

fn column<'a>(studied: &'a Value, pointer: &str) -> Vec<&'a Value> {
    studied["instances"].as_array().unwrap().iter().map(|row| row.pointer(pointer).unwrap()).collect()
}

#[test]
fn a_generated_set_is_measured_in_the_order_of_its_seeds() {
    let at = folder(&[]);
    let recipe = ["generate", "uniform", "--sites", "6", "--clients", "8", "--opening", "-3-40"];
    assert_eq!(tupik(&[&recipe[..], &["--seed", "9", "--count", "3", "-o", &at("set")]].concat(), "").code, 0);
    let single = tupik(&[&recipe[..], &["--seed", "10"]].concat(), "").stdout;
    assert_eq!(fs::read_to_string(at("set/uniform-6x8-10.txt")).unwrap(), single);

    let studied = tupik(&["gap", &at("set"), "--json", "--plot", &at("p.svg"), "-o", &at("t.tex")], "").json();
    assert_eq!(column(&studied, "/name"), ["uniform-6x8-9.txt", "uniform-6x8-10.txt", "uniform-6x8-11.txt"]);
    assert_eq!(studied["instances"][1]["optimum"], tupik(&["solve", "-", "--json"], single).json()["objective"]);
    assert!(fs::read_to_string(at("p.svg")).unwrap().contains("3 instances"));
    assert!(fs::read_to_string(at("t.tex")).unwrap().contains("\\begin{tabular}"));
}

#[test]
fn plans_are_matched_by_name_and_their_faults_are_reported() {
    let at = folder(&[
        ("set/B1.1", EXAMPLE),
        ("set/B1.1.opt", "1 1 0 1 0 28"),
        ("set/B1.2", EXAMPLE),
        ("set/c.txt", EXAMPLE),
        ("set/mine/B1.1.opt", "0 0 0 0 0 28"),
        ("set/mine/B1.json", r#"{"open":["1"]}"#),
        ("set/mine/c.txt", "2"),
    ]);
    let run = tupik(
        &["gap", &at("set"), "--json", "--heuristic", &at("set/mine"), "--heuristic", &format!("known={}", at("set"))],
        "",
    );
    let studied = run.json();
    assert_eq!(column(&studied, "/heuristics/0/status"), ["misstated", "missing", "valid"]);
    assert_eq!(column(&studied, "/heuristics/0/true_gap"), [&json!(6.0 / 34.0), &Value::Null, &json!(1.0 / 29.0)]);
    assert_eq!(column(&studied, "/heuristics/1/status"), ["valid", "missing", "missing"]);
    assert!(run.stderr.contains("heuristic mine: the plan states 28, but costs 34"), "{run:?}");
}

#[test]
fn a_plan_that_looks_counted_from_zero_is_pointed_out() {
    let at = folder(&[
        ("set/with-zero", EXAMPLE),
        ("mine/with-zero", "0 1"),
        ("set/cheaper", EXAMPLE),
        ("mine/cheaper", "1"),
        ("set/stated", EXAMPLE),
        ("mine/stated", r#"{"open":[2],"objective":30}"#),
        ("set/right", EXAMPLE),
        ("mine/right", "1 2"),
    ]);
    let run = tupik(&["gap", &at("set"), "--json", "--heuristic", &at("mine")], "");
    assert_eq!(column(&run.json(), "/heuristics/0/status"), ["valid", "valid", "misstated", "unreadable"]);
    for (name, is_pointed_out) in [("with-zero", true), ("cheaper", true), ("stated", true), ("right", false)] {
        let says_so = |line: &str| line.contains(&format!("{name}: heuristic")) && line.contains("counted from 0");
        assert_eq!(run.stderr.lines().any(says_so), is_pointed_out, "{name}: {run:?}");
    }
}

#[test]
fn under_a_count_the_priced_dead_end_is_measured() {
    let at = folder(&[("towns.csv", "id,x,y,demand\nA,0,0,1\nB,3,4,2\nC,6,8,4\n")]);
    let studied = tupik(&["gap", &at("towns.csv"), "--max-sites", "1", "--json"], "").json();
    let row = &studied["instances"][0];
    assert_eq!([&row["priced"], &row["optimum"], &row["heuristic"]], [&json!(true), &json!(20), &json!(20)]);
}

#[test]
fn one_plan_is_not_taken_for_two_instances_of_one_name() {
    let at = folder(&[("in/a/x", EXAMPLE), ("in/b/x", EXAMPLE), ("flat/x", "1"), ("deep/a/x", "1"), ("deep/b/x", "2")]);
    let studied =
        tupik(&["gap", &at("in"), "--json", "--heuristic", &at("flat"), "--heuristic", &at("deep")], "").json();
    assert_eq!(column(&studied, "/heuristics/0/status"), ["unreadable", "unreadable"]);
    assert_eq!(column(&studied, "/heuristics/1/objective"), [34, 29]);
    assert_eq!(studied["summary"]["folders"].as_array().unwrap().len(), 2);
}

#[test]
fn an_unreadable_file_does_not_lose_the_other_rows() {
    let at = folder(&[("bad", "FILE: x\n2 2 0\n1 x"), ("good", EXAMPLE)]);
    let run = tupik(&["gap", &at(""), &at("absent"), "--json"], "");
    run.assert_fails(2, &["bad: line", "absent"]);
    let studied = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(column(&studied, "/status"), ["error", "optimal", "error"]);
}

#[cfg(unix)]
#[test]
fn ctrl_c_keeps_the_rows_that_are_done() {
    use std::io::{BufRead, BufReader};

    use common::{command, finish, hard_instance};

    let at = folder(&[("a", EXAMPLE), ("b", &hard_instance(400)), ("c", EXAMPLE)]);
    let mut child =
        command(&["gap", &at(""), "--json", "--threads", "1", "-v", "--time-limit", "120"]).spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
    log.find(|line| line.as_ref().unwrap().contains("read 400 sites")).unwrap().unwrap();
    std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    let run = finish(child);
    run.assert_fails(-2, &["\"unfinished\":2"]);
    assert_eq!(column(&serde_json::from_str(&run.stdout).unwrap(), "/optimum"), [28]);
}

#[test]
fn bad_arguments_are_named() {
    let at = folder(&[("x.txt", EXAMPLE), ("none/x.opt", "")]);
    let cases: [(&[&str], &str); 9] = [
        (&["gap", &at("x.txt"), "--threshold", "6"], "0.06 is 6%"),
        (&["gap", &at("x.txt"), "--threads", "0"], "threads"),
        (&["gap", &at("x.txt"), "--heuristic", "a=absent"], "absent"),
        (&["gap", &at("x.txt"), "-o", &at("x.txt")], "it is an input"),
        (&["gap", &at("x.txt"), "--plot", "p.png"], ".svg"),
        (&["gap", &at("none")], "no instance"),
        (&["generate", "uniform", "--opening", "9-1"], "lower end first"),
        (&["generate", "planar", "--serving", "1-9"], "only for the uniform family"),
        (&["generate", "gap-a", "--count", "2"], "--output"),
    ];
    for (arguments, part) in cases {
        tupik(arguments, "").assert_fails(2, &[part]);
    }
}
