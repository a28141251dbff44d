//! P-median graphs and TSPLIB files.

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
fn each_kind_of_tsplib_distance_has_its_own_rounding() {
    let between = |options: formats::ReadOptions, kind, point| {
        let text = TSPLIB.replace("EUC_2D", kind).replace("2.0e+00 3", point);
        shown(read(options.max_sites(1), format!("{text}FIXED_EDGES_SECTION\n1 2\n-1\n")))
    };
    // √2; √(2500 / 10) = 15.8; and a degree and a half of the equator, which is 166.99 km.
    for (kind, point, own, floor) in [("CEIL_2D", "1 1", 2, 1), ("ATT", "30 40", 16, 15), ("GEO", "0 -1.30", 167, 166)]
    {
        assert_eq!(between(options(), kind, point), format!("1 2 | 1 0: 0 {own} | 2 0: {own} 0"));
        let floored = between(options().rounding(model::Rounding::Floor), kind, point);
        assert_eq!(floored, format!("1 2 | 1 0: 0 {floor} | 2 0: {floor} 0"));
    }
}

#[test]
fn every_explicit_layout_gives_the_same_matrix() {
    let layouts = [
        ("FULL_MATRIX", "99 1 2 3 1 99 4 5 2 4 99 6 3 5 6 99"),
        ("UPPER_ROW LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_ROW UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ];
    for (names, numbers) in layouts {
        for name in names.split(' ') {
            let head = format!("DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {name}\n");
            let text = format!("{head}EDGE_WEIGHT_SECTION\n{numbers}\nDISPLAY_DATA_SECTION\n1 0 0\nEOF\n");
            let expected = "1 2 3 4 | 1 0: 0 1 2 3 | 2 0: 1 0 4 5 | 3 0: 2 4 0 6 | 4 0: 3 5 6 0";
            assert_eq!(shown(read(options().max_sites(1), &text)), expected, "{name}");
            assert_refused(read(options(), text.replace(": 4", ": 5")), &["5 points"]);
        }
    }
}

#[test]
fn a_tsplib_demand_section_weighs_the_clients_unless_it_is_turned_off() {
    let text = format!("{TSPLIB}DEMAND_SECTION\n2 3\n1 10\nDEPOT_SECTION\n1\n-1\n");
    assert_eq!(shown(read(options().max_sites(1), &text)), "1 2 | 1 0: 0 12 | 2 0: 40 0");
    assert_eq!(shown(read(options().max_sites(1).column("demand", ""), &text)), "1 2 | 1 0: 0 4 | 2 0: 4 0");
}

#[test]
fn faulty_files_get_the_line_and_the_cause() {
    let cases = [
        (GRAPH.replace("2 3 5", "2 9 5"), vec!["line 3", "no vertex 9"]),
        (GRAPH.replace("4 3 2", "4 4 2"), vec!["line 4", "cut short"]),
        (GRAPH.replace("4 3 2", "4000000 3 2"), vec!["line 1", "5000 vertices"]),
        ("2 4 1\n1 2 1\n1 2 1\n2 1 2\n1 2 1\n".to_owned(), vec!["--format simple", "--format pmed"]),
        ("FILE: x\n1\t1\t0\n1\t2\tnine\n".to_owned(), vec!["line 3", "client 1 from site 1"]),
        (TSPLIB.replace("EUC_2D", "XRAY1"), vec!["line 3", "\"XRAY1\""]),
        (TSPLIB.replace(": 2", ": 3"), vec!["DIMENSION is 3", "2 points"]),
        (TSPLIB.replace("2 2.0", "1 2.0"), vec!["line 6", "line 5"]),
    ];
    for (text, parts) in cases {
        assert_refused(read(options(), text), &parts);
    }
}
