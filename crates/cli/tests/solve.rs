//! `tupik solve` and `tupik bound` on the benchmark formats.

mod common;

use std::io::Write;

use common::{EXAMPLE, hard_instance, tupik};
use serde_json::json;

const ORLIB: &str = "2 3\r\n capacity 7500.\r\n 4 0.125\r\n 1\r\n 10.5 20000\r\n 2 3 4.00001\r\n 3 9000 1\r\n";

#[test]
fn solve_reports_the_worked_example() {
    let solved = tupik(&["solve", "-", "--json"], EXAMPLE).json();
    assert_eq!(
        (&solved["status"], &solved["objective"], &solved["lower_bound"]),
        (&json!("optimal"), &json!(28), &json!(28))
    );
    assert_eq!((&solved["gap"], &solved["tolerance"]), (&json!(0.0), &json!(0)));
    assert_eq!((&solved["open"], &solved["assignment"]), (&json!(["1", "2"]), &json!(["2", "2", "1", "2", "1"])));
    let summary = tupik(&["solve", "-", "--bound", "dead-end"], EXAMPLE).stdout;
    assert!(summary.contains("optimal") && summary.contains("28"), "{summary}");
}

#[test]
fn bound_reports_the_worked_example() {
    let found = tupik(&["bound", "-", "--json"], EXAMPLE).json();
    assert_eq!(
        (&found["lower_bound"], &found["objective"], &found["delta"]),
        (&json!(27), &json!(29), &json!(2.0 / 29.0))
    );
    assert_eq!((&found["open"], &found["saturated"]), (&json!(["2"]), &json!(["2", "3"])));
    assert_eq!(found["duals"], json!([3, 3, 8, 6, 7]));
    assert!((found["q_bound"].as_f64().unwrap() - 15.2).abs() < 1e-9);
}

#[test]
fn gzipped_or_library_input_is_read_with_every_digit() {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(ORLIB.as_bytes()).unwrap();
    let run = tupik(&["solve", "-", "--json"], packed.finish().unwrap());
    assert!(run.stdout.contains("\"objective\":7514.625,"), "{run:?}");
}

#[test]
fn a_capacity_that_would_bind_gets_a_warning() {
    assert_eq!(tupik(&["solve", "-"], ORLIB).stderr, "");
    assert!(tupik(&["solve", "-"], ORLIB.replace(" 4 0.125", " 2 0.125")).stderr.contains("exceeds them at site 2"));
}

#[test]
fn costs_near_a_trillion_that_differ_by_one_are_told_apart() {
    let run = tupik(
        &["solve", "-", "--json"],
        "FILE: x\n2 2 0\n1 1000000000001 1e20 0.5\n2 1000000000000 1000000000000 1.5\n",
    );
    assert!(run.stdout.contains("\"objective\":2000000000001.5,"), "{run:?}");
}

#[test]
fn bad_files_get_the_line_and_the_cause() {
    let cases = [
        (EXAMPLE.replace("7 6 6\n", "7"), vec!["line 6", "ends", "client 4 from site 4"]),
        (EXAMPLE.replace("3 9 1", "3 nine 1"), vec!["line 4", "\"nine\"", "client 3 from site 2"]),
        (format!("{EXAMPLE}\n17\n"), vec!["line 8", "left over"]),
        (EXAMPLE.replace("4 5 0", "4000000000 5000000000 0"), vec!["line 2", "header"]),
        (EXAMPLE.replace("8 6 4", "8 6"), vec!["line 4", "row of site 2"]),
        ("0 5\n".to_owned(), vec!["line 1", "at least one"]),
        (String::new(), vec!["empty"]),
    ];
    for (text, parts) in cases {
        tupik(&["solve", "-"], &text).assert_fails(2, &parts);
    }
    tupik(&["bound", "-"], [0x1f, 0x8b, 8, 0]).assert_fails(2, &["gzip"]);
    tupik(&["solve", "no-such-file"], "").assert_fails(2, &["no-such-file"]);
}

#[test]
fn bad_settings_are_named() {
    for (flag, value, part) in
        [("--threads", "0", "threads"), ("--gap", "5", "fraction"), ("--time-limit", "-1", "seconds")]
    {
        tupik(&["solve", "-", flag, value], EXAMPLE).assert_fails(2, &[part]);
    }
}

#[test]
fn each_limit_gives_its_status_with_a_plan_and_a_bound() {
    let instance = hard_instance(400);
    for (flag, value, status) in
        [("--node-limit", "50", "node_limit"), ("--time-limit", "0.1", "time_limit"), ("--gap", "0.05", "gap_limit")]
    {
        let solved = tupik(&["solve", "-", "--json", flag, value], &instance).json();
        assert_eq!(solved["status"], status);
        assert!(solved["lower_bound"].as_i64().unwrap() < solved["objective"].as_i64().unwrap());
    }
}

#[cfg(unix)]
#[test]
fn a_signal_gives_the_best_plan_and_then_ends_the_process() {
    use std::io::{BufRead, BufReader};

    use common::{command, finish};

    for (signal, code) in [("-INT", -2), ("-TERM", -15)] {
        let mut child = command(&["solve", "-", "--json", "-v", "--time-limit", "120"]).spawn().unwrap();
        child.stdin.take().unwrap().write_all(hard_instance(400).as_bytes()).unwrap();
        let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
        log.find(|line| line.as_ref().unwrap().contains("dense path")).unwrap().unwrap();
        std::process::Command::new("sh").args(["-c", &format!("kill {signal} {}", child.id())]).status().unwrap();
        finish(child).assert_fails(code, &["\"status\":\"interrupted\"", "\"open\":[\""]);
    }
}
