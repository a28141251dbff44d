//! Rounded distances in every format that has coordinates, and in stored files.

mod common;

use std::collections::HashSet;

use common::{MATRIX, assert_refused, options, read, shown, tables};
use formats::{ExportFormat, Loaded};
use model::Rounding::{self, Ceil, Floor, Nearest};

const VERSION_1: &str = include_str!("data/points-v1.json");
const VERSION_2: &str = include_str!("data/points-v2.json");
const TSPLIB: &str = "EDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 1.5 2\n";
const PLANE: &str = "id,x,y\n1,0,0\n2,1.5,2\n";
const GLOBE: &str = "id,lat,lon\n1,0,0\n2,0,1\n";

fn rounded(text: &str, rounding: Rounding) -> Loaded {
    read(options().opening_cost(0.into()).rounding(rounding), text).unwrap()
}

fn json(loaded: &Loaded) -> String {
    let mut text = Vec::new();
    loaded.export(ExportFormat::Json).unwrap().write(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

#[test]
fn the_option_replaces_what_the_format_says() {
    for (rounding, distance) in [(Rounding::None, "2.5"), (Nearest, "3"), (Floor, "2"), (Ceil, "3")] {
        for text in [TSPLIB, PLANE] {
            assert_eq!(shown(Ok(rounded(text, rounding))), format!("1 2 | 1 0: 0 {distance} | 2 0: {distance} 0"));
        }
    }
    assert_eq!(shown(Ok(rounded(GLOBE, Ceil))), "1 2 | 1 0: 0 112 | 2 0: 112 0");
    assert_eq!(json(&read(options().rounding(Rounding::None), VERSION_2).unwrap()), VERSION_1);
}

#[test]
fn costs_that_are_given_as_numbers_are_not_rounded() {
    let links = Some("site,client,cost\n1,1,0.5\n");
    assert_refused(read(options().rounding(Floor), MATRIX), &["--rounding", "coordinates"]);
    assert_refused(tables(options().opening_cost(0.into()).rounding(Floor), PLANE, PLANE, links), &["--rounding"]);
}

#[test]
fn a_stored_file_of_version_2_is_read_and_written_back_unchanged() {
    assert_eq!(shown(read(options(), VERSION_2)), "C D | A 7: 10 1 | B 9: 10 -");
    assert_eq!(json(&read(options(), VERSION_2).unwrap()), VERSION_2);
    assert_refused(read(options(), VERSION_2.replace("\"version\": 2", "\"version\": 1")), &["\"version\": 2"]);
    assert_refused(read(options(), VERSION_2.replace("ceil", "up")), &["rounding", "floor"]);
}

#[test]
fn each_rounding_has_its_own_fingerprint_and_the_oldest_version_that_holds_it() {
    let mut seen = HashSet::new();
    for (text, versions) in [(PLANE, [1, 1, 2, 2]), (GLOBE, [1, 2, 2, 2])] {
        for (rounding, version) in [Rounding::None, Nearest, Floor, Ceil].into_iter().zip(versions) {
            let loaded = rounded(text, rounding);
            let (written, fingerprint) = (json(&loaded), formats::fingerprint(&loaded.instance));
            assert!(written.contains(&format!("\"version\": {version},")), "{written}");
            assert_eq!(formats::fingerprint(&read(options(), written).unwrap().instance), fingerprint);
            assert!(seen.insert(fingerprint), "{rounding:?}");
        }
    }
}

/// The digest is from a checkpoint that the first release wrote.
#[test]
fn an_instance_of_version_1_keeps_its_fingerprint() {
    let fingerprint = formats::fingerprint(&read(options(), VERSION_1).unwrap().instance);
    assert_eq!(fingerprint, "e9b66d7016f55fd9066da69988c70de3936278190967d43be3c3f7063df03f73");
}
