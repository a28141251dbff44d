//! `tupik sweep`, `tupik sensitivity` and the other objectives.

mod common;

use std::fs;

use common::{Run, hard_instance, tupik};
use serde_json::{Value, json};

/// Three towns on a line, 5 apart. One site at each serves all for 50, 25 and 20.
const TOWNS: &str = "id,x,y,demand\nA,0,0,1\nB,3,4,2\nC,6,8,4\n";

/// Each with its objective and its open sites.
const QUESTIONS: [(&str, i64, &[&str]); 5] = [
    ("--objective cover --within 4 --max-sites 1", 3, &["C"]),
    ("--objective sites --within 5", 1, &["B"]),
    ("--objective sites --within 0 --share 0.8", 2, &["B", "C"]),
    ("--objective center --max-sites 1", 5, &["B"]),
    ("--opening-cost 9 --unserved-cost 3", 18, &["C"]),
];

fn ask(words: &str, more: &[&str], input: &str) -> Run {
    let words: Vec<&str> = words.split(' ').collect();
    tupik(&[&words[..], &["-", "--json", "--time-limit", "120"], more].concat(), input)
}

fn column(rows: &Value, name: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[name].clone()).collect()
}

/// Asks with both reports as outputs, and returns the JSON and the page.
fn reported(words: &str, more: &[&str]) -> (Value, String) {
    let folder = tempfile::tempdir().unwrap();
    let [page, book] = ["report.html", "report.xlsx"].map(|name| folder.path().join(name));
    let outputs = ["-o", page.to_str().unwrap(), "-o", book.to_str().unwrap()];
    let found = ask(words, &[more, &outputs].concat(), TOWNS).json();
    assert!(fs::read(book).unwrap().starts_with(b"PK"), "{words}");
    (found, fs::read_to_string(page).unwrap())
}

#[test]
fn each_objective_is_proved_compared_and_reported() {
    let today = tempfile::NamedTempFile::new().unwrap();
    fs::write(&today, "A\n").unwrap();
    for (flags, objective, open) in QUESTIONS {
        let (found, page) = reported(&format!("solve {flags}"), &["--compare", today.path().to_str().unwrap()]);
        assert_eq!([&found["objective"], &found["lower_bound"]], [objective; 2], "{flags}");
        assert_eq!([&found["open"], &found["comparison"]["opens"]], [&json!(open); 2], "{flags}");
        assert!(page.contains("Proved optimal") && page.contains("Site today"), "{flags}");
    }
}

#[test]
fn a_cover_is_summed_up_by_the_share_that_it_reaches() {
    let words = ["solve", "-", "--objective", "cover", "--within", "4", "--max-sites", "1"];
    let clause = "57.1% are within 4, and no plan reaches more";
    assert!(tupik(&words, TOWNS).stdout.contains(clause));
    assert!(reported("solve --objective cover --within 4 --max-sites 1", &[]).1.contains(clause));
}

#[test]
fn a_sweep_reports_each_count_and_those_without_a_plan() {
    for (flags, objectives) in [
        ("--objective cost", json!([20, 5, 0])),
        ("--objective center", json!([5, 5, 0])),
        ("--objective cover --within 4", json!([3, 1, 0])),
        ("--close C", json!([25, 20, null])),
        ("--open A,B", json!([null, 20, 0])),
    ] {
        let (found, page) = reported(&format!("sweep --counts 1..9 {flags}"), &[]);
        assert_eq!(column(&found["points"], "objective"), objectives, "{flags}");
        assert!(page.contains("Every count is proved"), "{flags}");
    }
}

#[test]
fn sensitivity_reports_where_each_choice_turns() {
    // The best plan is B and C at 17. All three cost 18, A and C 22, and A and B 32.
    let (found, page) = reported("sensitivity --opening-cost 6", &[]);
    assert_eq!(column(&found["sites"], "extra_cost"), json!([1, 5, 14]));
    assert_eq!(column(&found["sites"], "break_even_opening_cost"), json!([5, 11, 20]));
    assert!(page.contains("Every extra cost is proved"));
}

#[test]
fn flags_that_cannot_go_together_are_refused() {
    for (words, cause) in [
        ("solve --objective center", "needs a limit on the number of sites"),
        ("solve --objective cover --max-sites 1", "--within"),
        ("solve --max-sites 1 --share 0.5", "--share"),
        ("solve --objective center --max-sites 1 --unserved-cost 1", "--unserved-cost"),
        ("solve --objective center --max-sites 1 --top 2", "--top"),
        ("sweep --counts 1..2 --max-sites 2", "--max-sites"),
        ("sweep --counts 1..2 --objective sites --within 5", "objective sites"),
        ("sweep --counts 4..9", "from 1 to 3 sites"),
        ("sensitivity --objective center --max-sites 1", "objective center"),
        ("sensitivity", "opening_cost"),
    ] {
        ask(words, &[], TOWNS).assert_fails(2, &[cause]);
    }
}

#[test]
fn at_a_limit_the_sensitivity_gives_ranges_around_the_true_costs() {
    let instance = hard_instance(14);
    let [exact, stopped] = [&[][..], &["--node-limit", "2"]].map(|limit| ask("sensitivity", limit, &instance).json());
    assert_eq!([&exact["status"], &stopped["status"]], ["optimal", "node_limit"]);
    assert_eq!(exact["open"], stopped["open"]);
    for (exact, stopped) in exact["sites"].as_array().unwrap().iter().zip(stopped["sites"].as_array().unwrap()) {
        let (least, most) = (stopped["least_extra_cost"].as_i64().unwrap(), stopped["extra_cost"].as_i64());
        assert!(most.is_some() || stopped["proved"] == false, "{stopped}");
        let most = most.unwrap_or(i64::MAX);
        assert!((least..=most).contains(&exact["extra_cost"].as_i64().unwrap()), "{exact} {stopped}");
    }
}

#[cfg(unix)]
#[test]
fn a_signal_ends_a_series_with_what_is_known() {
    use std::io::{BufRead, BufReader, Write};

    use common::{command, finish};

    for words in [&["sweep", "--counts", "12..20"][..], &["sensitivity"]] {
        let mut child = command(&[words, &["-", "--json", "-vv", "--time-limit", "120"]].concat()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(hard_instance(400).as_bytes()).unwrap();
        let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
        log.find(|line| line.as_ref().unwrap().contains("a solve of")).unwrap().unwrap();
        std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
        finish(child).assert_fails(-2, &["\"status\":\"interrupted\"", "\"lower_bound\":"]);
    }
}
