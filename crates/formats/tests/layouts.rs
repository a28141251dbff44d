//! Tables as routers, R, pandas and census offices write them.

mod common;

use common::{assert_clean, assert_refused, assert_warns, joined, one, read, shown};
use formats::Rows;

const BODY: &str = "n1,2,9,5\nn2,3,8,6\n";
const AREAS: &str = "area,population\nn1,10\nn2,50\n";
/// The costs of [`BODY`], each multiplied by its demand.
const WEIGHED: &str = "n1 n2 | Ashby 0: 20 150 | Brook 0: 90 400 | Cliff 0: 50 300";
const LINKS: &str = "n1,Ashby,2\nn1,Brook,9\nn1,Cliff,5\nn2,Ashby,3\nn2,Brook,8\nn2,Cliff,6\n";

fn times() -> String {
    format!("area,Ashby,Brook,Cliff\n{BODY}")
}

#[test]
fn a_matrix_may_have_several_header_rows_or_no_corner() {
    let headers = [
        ",time,time,time\nschool,Ashby,Brook,Cliff\narea,,,",
        "site,Ashby,Brook,Cliff\nclient,,,",
        ",North,North,South\narea,Ashby,Brook,Cliff",
        ",North,,South\narea,Ashby,Brook,Cliff",
        "area,Ashby,Brook,Cliff\n,min,min,min",
        "area,Ashby,Brook,Cliff\n,-,-,-",
        "Ashby,Brook,Cliff",
    ];
    for header in headers {
        assert_clean(joined(one(), &format!("{header}\n{BODY}"), "", AREAS), WEIGHED);
    }
    let of_r = "\"Ashby\" \"Brook\" \"Cliff\"\n\"n1\" 2 9 5\n\"n2\" 3 8 6\n";
    assert_clean(joined(one(), of_r, "", AREAS), WEIGHED);
}

#[test]
fn a_table_of_places_may_have_a_second_header_and_notes_below() {
    let tables = [
        AREAS.replace("n1", "Geography,Estimate!!Total\nn1"),
        AREAS.replace("n1", "#adm2,#population\nn1"),
        AREAS.replace("n1", ",persons\nn1"),
        format!("{AREAS}Source: the census, 2021\nRounded\n"),
        format!("{AREAS}\nFigures are rounded\n"),
        format!("{AREAS}(2 rows)\n"),
        "\"area\"\t\"population\"\n\"1\"\t\"n1\"\t10\n\"2\"\t\"n2\"\t50\n".to_owned(),
    ];
    for clients in tables {
        assert_clean(joined(one(), &times(), "", &clients), WEIGHED);
    }
    let census = "GEO_ID,B01003_001E\nGeography,Estimate!!Total\nn1,10\nn2,50\n";
    for name in ["B01003_001E", "Estimate!!Total"] {
        assert_clean(joined(one().column("demand", name), &times(), "", census), WEIGHED);
    }
}

#[test]
fn a_slip_in_the_data_is_no_header_no_note_and_no_missing_corner() {
    assert_refused(joined(one(), &times(), "", &AREAS.replace("10", "unknown")), &["\"unknown\""]);
    assert_refused(joined(one(), &times(), "", &AREAS.replace(",50", "")), &["row 3", "empty cell"]);
    assert_refused(joined(one(), &times(), "", &AREAS.replace("0\n", "0,5\n")), &["row 2", "has 3"]);
    assert_refused(read(one(), "site,a,b\nN,four,nine\nS,1,2\n"), &["\"four\""]);
    let closed = one().rows(Rows::Sites).no_link("closed");
    assert_clean(read(closed, ",a,b\nDepot,closed,closed\nS,1,2\n"), "a b | Depot 0: - - | S 0: 1 2");
    let (links, sites) =
        ("site,client,cost\nN,a,1\nSt Mary Primary School,a,2\n", "site,status\nN,open\nSt Mary Primary School\n");
    for titles in ["", "Report,of sites\nDate,today\n"] {
        assert_clean(joined(one(), links, &format!("{titles}{sites}"), ""), "a | N 0: 1 | St Mary Primary School 0: 2");
    }
}

#[test]
fn a_value_with_a_usual_name_is_no_heading() {
    for kinds in [["Shop", "Depot", "Shop"], ["Depot", "Town", "Warehouse"]] {
        let sites = format!("Premises,Kind\nAshby,{}\nBrook,{}\nCliff,{}\n", kinds[0], kinds[1], kinds[2]);
        assert_clean(joined(one(), &times(), &sites, AREAS), WEIGHED);
    }
    assert_clean(joined(one(), &times(), "hall,30 min\nAshby,a\nBrook,b\nCliff,c\n", AREAS), WEIGHED);
    assert_clean(read(one(), "name,source,x,y\nA,s1,0,0\nB,s2,3,4\n"), "A B | s1 0: 0 5 | s2 0: 5 0");
    assert_clean(read(one(), "name,source,x,y\nA,survey,0,0\nB,bing,3,4\n"), "A B | A 0: 0 5 | B 0: 5 0");
}

#[test]
fn links_are_known_by_their_content_and_their_direction_needs_evidence() {
    for header in ["pupil,school,time", "Var1,Var2,value", "start_vid,end_vid,agg_cost", "pupil,facility,Fahrzeit"] {
        assert_clean(joined(one(), &format!("{header}\n{LINKS}"), "", AREAS), WEIGHED);
    }
    let alone = format!("pupil,school,time\n{LINKS}");
    assert_refused(read(one(), &alone), &["--column site=\"school\""]);
    assert_clean(read(one().column("site", "school"), &alone), "n1 n2 | Ashby 0: 2 3 | Brook 0: 9 8 | Cliff 0: 5 6");
}

#[test]
fn a_matrix_without_row_labels_keeps_its_first_column() {
    let (bare, demands) = ("Ashby,Brook,Cliff\n3,9,5\n2,8,6\n", "population\n10\n50\n");
    let expected = "1 2 | Ashby 0: 30 100 | Brook 0: 90 400 | Cliff 0: 50 300";
    assert_warns(joined(one().rows(Rows::Clients), bare, "", demands), &["\"Ashby\"", "--column costs.id="]);
    assert_clean(joined(one().column("costs.id", ""), bare, "", demands), expected);
    assert_clean(joined(one(), bare, "id\nAshby\nBrook\nCliff\n", demands), expected);
    assert_clean(read(one().rows(Rows::Sites), "tract,a\n101.02,3\n"), "a | 101.02 0: 3");
}

#[test]
fn times_and_lengths_may_have_units_and_a_real_trip_is_never_taken_for_no_route() {
    let row = |cells: &str| read(one().column("opening_cost", ""), format!("site;a;b;c\nS;{cells}\n"));
    assert_clean(row("4 mins;1 hour 5 mins;1 day 1 hour"), "a b c | S 0: 4 65 1500");
    assert_clean(row("90s;1h 5m;PT1H30M"), "a b c | S 0: 1.5 65 90");
    assert_clean(row("850 m;4,2 km;12km"), "a b c | S 0: 0.85 4.2 12");
    assert_refused(row("1 km;2 mi;3 km"), &["one unit"]);
    assert_refused(row("1 km;2 min;3 km"), &["one unit"]);
    for trip in [">60", "4 Minuten", "1900-01-01 04:45:00"] {
        let message = row(&format!("1;2;{trip}")).unwrap_err().to_string();
        assert!(message.contains("unit") && !message.contains("--no-link"), "{message}");
    }
}

#[test]
fn the_numbers_of_arcgis_are_not_joined_to_rows_in_silence() {
    let links = "OriginID,DestinationID,Total_TravelTime\n1,1,4\n1,2,7\n";
    for clients in ["OBJECTID,name,population\n1,a,1\n2,b,5\n", "id,population\n1,1\n2,5\n", "population\n1\n5\n"] {
        assert_warns(joined(one(), links, "", clients), &["\"DestinationID\"", "ArcGIS"]);
    }
    assert_clean(joined(one().column("clients.id", "id"), links, "", "id,population\n1,1\n2,5\n"), "1 2 | 1 0: 4 35");
}

#[test]
fn each_router_is_read_with_its_caveats() {
    let replies = [
        r#"{"times": [[4, null]], "info": {}}"#,
        r#"{"sources_to_targets": [[{"time": 4}, {"time": null}]]}"#,
        r#"{"sources_to_targets": {"durations": [[4, null]]}}"#,
        r#"{"origin_addresses": [], "rows": [{"elements": [{"duration": {"value": 4}}, {"status": "ZERO_RESULTS"}]}]}"#,
    ];
    for reply in replies {
        assert_eq!(shown(read(one(), reply)), "1 2 | 1 0: 4 -");
    }
    let both = r#"{"times": [[4]], "distances": [[70]]}"#;
    assert_clean(read(one().column("cost", "times"), both), "1 | 1 0: 4");
    assert_warns(read(one(), both), &["\"times\"", "--column cost="]);
    let with = |field: &str| read(one(), format!(r#"{{"durations": [[4, 7]], {field}}}"#));
    assert_warns(with(r#""fallback_speed_cells": [[0, 1]]"#), &["fallback", "source 1 to destination 2"]);
    assert_warns(with(r#""hints": [{"message": "no connection"}]"#), &["no connection"]);
    let snapped = with(r#""sources": [{"location": [12, 52], "distance": 8000}]"#);
    assert_eq!(snapped.as_ref().unwrap().instance.map().unwrap().sites, [Some([12.0, 52.0])]);
    assert_warns(snapped, &["source 1 by 8000 m"]);
    assert_warns(read(one(), "site,client,time,status\nS,a,4,OK\nS,b,0,NOT_FOUND\n"), &["\"NOT_FOUND\""]);
}
