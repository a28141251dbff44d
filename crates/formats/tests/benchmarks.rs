//! P-median graphs and TSPLIB points.

mod common;

use common::{assert_refused, options, read, shown};

const GRAPH: &str = "4 3 2\n1 2 3\n2 3 5\n2 1 10\n";
const TSPLIB: &str = "NAME: t\nDIMENSION : 2\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 2.0e+00 3\n";

#[test]
fn a_graph_takes_the_last_length_of_an_edge_and_forbids_what_it_cannot_reach() {
    let expected = "1 2 3 4 | 1 0: 0 10 15 - | 2 0: 10 0 5 - | 3 0: 15 5 0 - | 4 0: - - - 0";
    assert_eq!(shown(read(options(), GRAPH)), expected);
}

#[test]
fn either_limit_replaces_the_count_of_a_file() {
    let counts = |options| read(options, GRAPH).unwrap().instance.open_counts();
    assert_eq!(counts(options()), 2..=2);
    assert_eq!(counts(options().max_sites(3)), 0..=3);
    assert_eq!(counts(options().min_sites(3)), 3..=usize::MAX);
}

#[test]
fn tsplib_distances_are_rounded_and_the_user_gives_the_opening_cost() {
    assert_eq!(shown(read(options().opening_cost(9.into()), TSPLIB)), "1 2 | 1 9: 0 4 | 2 9: 4 0");
    assert_refused(read(options(), TSPLIB), &["--opening-cost"]);
}

#[test]
fn faulty_files_get_the_line_and_the_cause() {
    let cases = [
        (GRAPH.replace("2 3 5", "2 9 5"), vec!["line 3", "no vertex 9"]),
        (GRAPH.replace("4 3 2", "4 4 2"), vec!["line 4", "cut short"]),
        (GRAPH.replace("4 3 2", "4000000 3 2"), vec!["line 1", "5000 vertices"]),
        ("2 4 1\n1 2 1\n1 2 1\n2 1 2\n1 2 1\n".to_owned(), vec!["--format simple", "--format pmed"]),
        ("FILE: x\n1\t1\t0\n1\t2\tnine\n".to_owned(), vec!["line 3", "client 1 from site 1"]),
        (TSPLIB.replace("EUC_2D", "GEO"), vec!["line 3", "\"GEO\""]),
        (TSPLIB.replace(": 2", ": 3"), vec!["DIMENSION is 3", "2 points"]),
        (TSPLIB.replace("2 2.0", "1 2.0"), vec!["line 6", "line 5"]),
    ];
    for (text, parts) in cases {
        assert_refused(read(options(), text), &parts);
    }
}
