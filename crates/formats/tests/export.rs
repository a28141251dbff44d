//! Our JSON format, and what every writer keeps, reports or refuses.

mod common;

use common::{MATRIX, assert_refused, options, read, show, shown};
use formats::ExportFormat::{self, Csv, Json, Lp, Mps, OrLibrary, Simple};
use formats::ReadOptions;
use model::{Client, Site};

const LINKS: &str = include_str!("data/links-v1.json");
const POINTS: &str = include_str!("data/points-v1.json");

/// The text written and the losses, or else the refusal.
fn convert(options: ReadOptions, text: &str, format: ExportFormat) -> Result<(String, String), String> {
    let (loaded, mut bytes) = (read(options, text).unwrap(), Vec::new());
    let export = loaded.export(format).map_err(|error| error.to_string())?;
    export.write(&mut bytes).unwrap();
    Ok((String::from_utf8(bytes).unwrap(), export.losses().join("\n")))
}

#[test]
fn stored_files_of_version_1_are_read_and_written_back_unchanged() {
    let instance = read(options(), LINKS).unwrap().instance;
    let expected = "Avon Bray 0 | North 1000000000000.01: 4 - 0 | 007 80: 7.5 - 0 | NA -15: - - 0 | =\"Süd\" 0: 1 - - \
                    | East 5: 2 11 0";
    assert_eq!((show(&instance).as_str(), instance.open_counts()), (expected, 2..=3));
    assert_eq!(instance.idle_rate(Site::new(1), Client::new(2)), Some(5.into()));
    assert_eq!(shown(read(options(), POINTS)), "C D | A 7: 10 0.75 | B 9: 10 -");
    for text in [LINKS, POINTS].map(|text| text.replace("\r\n", "\n")) {
        assert_eq!(convert(options(), &text, Json), Ok((text, String::new())));
    }
}

#[test]
fn faulty_json_is_refused_with_its_place() {
    let cases = [
        (LINKS.replace("\"version\": 1", "\"version\": 4, \"new\": 0"), vec!["version 4"]),
        (LINKS.replace("max_sites", "maxsites"), vec!["line 5", "maxsites"]),
        (LINKS.replace("{\"East\"", "{\"Eats\""), vec!["client \"Bray\"", "nearest is \"East\""]),
        (LINKS.replace("null, 1, 2", "1"), vec!["client \"Avon\"", "5 sites, found 3"]),
        (POINTS.replace(", \"at\": [3.0, 4.0]", ""), vec!["client \"C\"", "missing"]),
        ("{\"format\": \"tupik-plan\", \"version\": 1}".to_owned(), vec!["tupik-instance"]),
    ];
    for (text, parts) in cases {
        assert_refused(read(options(), text), &parts);
    }
}

#[test]
fn a_matrix_keeps_costs_per_unit_and_guards_labels_from_spreadsheets() {
    assert_eq!(convert(options(), MATRIX, Csv), Ok((MATRIX.to_owned(), String::new())));
    let (text, _) = convert(options().open("=1+1"), &MATRIX.replace("North", "=1+1"), Csv).unwrap();
    assert!(text.contains("\n'=1+1,100,open,4,9,\n"), "{text}");
    assert!(shown(read(options(), text)).contains("| =1+1 100"));
}

#[test]
fn what_a_format_leaves_out_is_listed() {
    let full = MATRIX.replace("9,\n", "9,1\n");
    let (text, losses) = convert(options().min_sites(2).max_sites(2), &full, Simple).unwrap();
    assert_eq!(text, "FILE: instance\n2 3 2\n1 100 40 45 8\n2 80 70 10 24\n");
    assert!(losses.contains("labels") && losses.contains("demands"), "{losses}");
    assert_eq!(convert(options(), &full, OrLibrary).unwrap().0, "2 3\n0 100\n0 80\n10\n40 70\n5\n45 10\n8\n8 24\n");
    let (text, losses) = convert(options(), "1 1\n50 7\n3\n10\n", Csv).unwrap();
    assert_eq!(text, "site,opening_cost,1\n1,7,10\ndemand,,1\n");
    assert!(losses.contains("demands") && losses.contains("capacities"), "{losses}");
}

#[test]
fn what_would_change_the_problem_is_refused() {
    let cases = [
        (options(), Simple, "forbidden links, such as that from site North to client Cork"),
        (options().close("North"), OrLibrary, "forced open or closed"),
        (options().max_sites(1), Simple, "other than an exact count"),
        (options().max_sites(1), Csv, "limits on the number of sites"),
    ];
    for (options, format, part) in cases {
        assert!(convert(options, MATRIX, format).unwrap_err().contains(part), "{part}");
    }
}

#[test]
fn models_are_the_strong_formulation_with_labels_only_in_comments() {
    let text = "site,opening_cost,Köln,B\n\"N\nEnd\",-1,4,\nS,8,7.5,2\ndemand,,2,1\n";
    let model = |format| convert(options().open("S").max_sites(2), text, format).unwrap().0;
    let legend = r#"* Facility location: yI opens site I, and xI_J serves client J from it.
* site 1 "N\nEnd"
* site 2 "S"
* client 1 "K\u{f6}ln"
* client 2 "B"
"#;
    let lp = "Minimize
 cost: - 1 y1 + 8 y2 + 8 x1_1 + 15 x2_1 + 2 x2_2
Subject To
 serve1: + x1_1 + x2_1 = 1
 serve2: + x2_2 = 1
 link1_1: x1_1 - y1 <= 0
 link2_1: x2_1 - y2 <= 0
 link2_2: x2_2 - y2 <= 0
 open2: + y2 = 1
 max_sites: + y1 + y2 <= 2
Binary
 y1
 y2
End
";
    let mps =
        "NAME tupik FREE\nROWS\n N cost\n E serve1\n E serve2\n L link1_1\n L link2_1\n L link2_2\n E open2\n L max_sites
COLUMNS
 MARKER 'MARKER' 'INTORG'
 y1 cost -1\n y1 link1_1 -1\n y1 max_sites 1
 y2 cost 8\n y2 link2_1 -1\n y2 link2_2 -1\n y2 open2 1\n y2 max_sites 1
 MARKER 'MARKER' 'INTEND'
 x1_1 cost 8 serve1 1\n x1_1 link1_1 1
 x2_1 cost 15 serve1 1\n x2_1 link2_1 1
 x2_2 cost 2 serve2 1\n x2_2 link2_2 1
RHS\n rhs serve1 1\n rhs serve2 1\n rhs open2 1\n rhs max_sites 2
BOUNDS\n UP bound y1 1\n UP bound y2 1
ENDATA
";
    assert_eq!(model(Lp), legend.replace('*', "\\") + lp);
    assert_eq!(model(Mps), legend.to_owned() + mps);
}

#[test]
fn a_model_forbids_stand_ins_unless_the_best_plan_needs_one() {
    let text = "site,opening_cost,a,b\nN,1,2,1e20\nS,1,1e20,3\nE,1e30,0,0\n";
    let (model, losses) = convert(options(), text, Lp).unwrap();
    assert!(model.contains("cost: + 1 y1 + 1 y2 + 0 y3 + 2 x1_1 + 0 x3_1\n") && model.contains("close3"), "{model}");
    assert!(losses.contains("3 in all"), "{losses}");
    assert!(convert(options().max_sites(1), text, Mps).unwrap_err().contains("may have to pay"));
}

#[test]
fn names_and_a_map_take_version_3_and_come_back_unchanged() {
    let stored = include_str!("data/names-v3.json");
    let instance = read(options(), stored).unwrap().instance;
    assert_eq!([0, 1].map(|site| instance.site_name(Site::new(site))), ["Avon", "8"]);
    assert_eq!(instance.map().unwrap().sites, [Some([12.5, 52.25]), None]);
    assert_eq!(convert(options(), stored, Json), Ok((stored.to_owned(), String::new())));
    assert!(convert(options(), stored, Csv).unwrap().1.contains("the names"));
    assert_refused(read(options(), stored.replace(": 3", ": 2")), &["\"version\": 3"]);
    assert_refused(read(options(), stored.replace("52.25", "152.25")), &["drawn_at"]);
}
