//! Tables as planners bring them: from routers, GIS programs and data frames, and joined by their labels.

mod common;

use common::{assert_clean, assert_refused, assert_warns, joined, one, options, read, shown};
use formats::{Coordinates, Rows};

const TIMES: &str = "area,Ashby,Brook\nn1,2,9\nn2,3,8\nn3,9,1\n";
const AREAS: &str = "id,demand\nn1,10\nn2,10\nn3,50\n";
const LINKS: &str = "Ashby,n1,2\nAshby,n2,3\nAshby,n3,9\nBrook,n1,9\nBrook,n2,8\nBrook,n3,1\n";
/// The times, each multiplied by its demand.
const WEIGHED: &str = "n1 n2 n3 | Ashby 0: 20 30 450 | Brook 0: 90 80 50";
const POINTS: &str = "name,x,y,demand\nA,0,0,2\nB,3,4,1\n";
const POINTS_SHOWN: &str = "A B | A 0: 0 5 | B 0: 10 0";

#[test]
fn a_matrix_takes_its_demands_from_any_table_of_them() {
    let tables = [
        AREAS,
        "Gebiet;Population 2020\nn1;10\nn2;10\nn3;50\n",
        "fid,name,code,pop\n1,Up,n1,10\n2,Up,n2,10\n3,Down,n3,50\n",
        ",0\nn1,10\nn2,10\nn3,50\n",
        ",demand\n0,10\n1,10\n2,50\n",
        "demand\n10\n10\n50\n",
        "10\n10\n50\n",
    ];
    let indexed = ",area,Ashby,Brook\n0,n1,2,9\n1,n2,3,8\n2,n3,9,1\n";
    for costs in [TIMES, indexed, ",n1,n2,n3\nAshby,2,3,9\nBrook,9,8,1\n"] {
        tables.iter().for_each(|clients| assert_clean(joined(one(), costs, "", clients), WEIGHED));
    }
}

#[test]
fn the_tables_of_places_give_the_order() {
    let loaded = joined(options(), TIMES, "id,opening_cost\nBrook,7\nAshby,5\n", "area,demand\nn3,50\nn1,10\nn2,10\n");
    assert_clean(loaded, "n3 n1 n2 | Brook 7: 50 90 80 | Ashby 5: 450 20 30");
}

#[test]
fn every_unmatched_label_is_named() {
    assert_refused(joined(one(), TIMES, "", "id,demand\nn1,1\nm2,1\nm3,1\n"), &["\"n2\", \"n3\"", "\"m2\", \"m3\""]);
    assert_refused(joined(one(), TIMES, "id\nAshby\nBrok\n", AREAS), &["\"Brook\"", "\"Brok\""]);
    assert_refused(joined(one(), TIMES, "", &format!("{AREAS}n4,1\n")), &["\"n4\""]);
    let rows = || one().rows(Rows::Clients);
    assert_refused(joined(rows(), TIMES, "", "code,demand\na,1\nb,1\nc,1\n"), &["--column clients.id="]);
    assert_refused(joined(rows(), TIMES, "", "demand\n1\n2\n"), &["2 rows", "3 clients"]);
    assert_refused(joined(rows(), TIMES, "", "code,demand\nn3,1\n,1\nn1,1\n"), &["row 3", "no id"]);
    assert_warns(
        joined(one(), &format!("site,client,cost\n{LINKS}"), "id\nAshby\nBrook\nCliff\n", AREAS),
        &["\"Cliff\""],
    );
}

#[test]
fn a_square_matrix_needs_its_direction_unless_it_is_symmetric() {
    let towns = "id,demand\nA,1\nB,10\n";
    assert_clean(joined(one(), ",A,B\nA,0,3\nB,3,0\n", "", towns), "A B | A 0: 0 30 | B 0: 3 0");
    assert_refused(joined(one(), ",A,B\nA,0,3\nB,4,0\n", "", towns), &["--rows"]);
    assert_clean(joined(one().rows(Rows::Clients), ",A,B\nA,0,3\nB,4,0\n", "", towns), "A B | A 0: 0 40 | B 0: 3 0");
}

#[test]
fn the_columns_of_the_usual_programs_need_no_flag_and_labels_decide_the_direction() {
    let headers = [
        "InputID,TargetID,Distance",
        "origin_id,destination_id,total_cost",
        "OriginID,DestinationID,Total_TravelTime",
        "IN_FID,NEAR_FID,NEAR_DIST",
        "from_id,to_id,travel_time_p50",
        "destination,origin,Duration (min)",
        "to_id,from_id,distance_km",
        "level_0,level_1,0",
        "facility,area,minutes",
    ];
    for header in headers {
        assert_clean(joined(one(), &format!("{header}\n{LINKS}"), "", AREAS), WEIGHED);
    }
}

#[test]
fn the_origin_stays_the_site_unless_a_flag_or_the_demands_say_otherwise() {
    let links = "origin,destination,cost\n1,1,0\n1,2,3\n2,1,8\n2,2,0\n";
    assert_clean(read(one(), links), "1 2 | 1 0: 0 3 | 2 0: 8 0");
    assert!(read(one(), links).unwrap().notes()[0].contains("--column client=\"origin\""));
    assert_clean(read(one().column("client", "origin"), links), "1 2 | 1 0: 0 8 | 2 0: 3 0");
    let weighed = ",from,to,time,population\n0,a,N,1,10\n1,a,S,2,10\n2,b,N,3,5\n3,b,S,4,5\n";
    assert_clean(read(one(), weighed), "a b | N 0: 10 15 | S 0: 20 20");
    assert_refused(read(one(), weighed.replace("4,5", "4,6")), &["\"population\"", "--column costs.demand="]);
}

#[test]
fn of_two_plausible_costs_the_user_chooses_but_a_sum_beats_its_parts() {
    let links = "site,client,distance,duration\nS,a,1,2\n";
    assert_refused(read(one(), links), &["\"distance\", \"duration\"", "--column cost="]);
    assert_clean(read(one().column("cost", "Duration"), links), "a | S 0: 2");
    let parts = "origin_id,destination_id,entry_cost,network_cost,exit_cost,total_cost\nS,a,1,2,3,6\n";
    assert_clean(read(one(), parts), "a | S 0: 6");
}

#[test]
fn any_column_can_be_named_and_a_wrong_name_is_refused() {
    let text = "Ort;Ost;Nord;Leute\nA;0;0;2\nB;3;4;1\n";
    let named = || one().column("id", "Ort").column("x", "Ost").column("y", "Nord");
    assert_clean(read(named().column("clients.demand", "leute"), text), POINTS_SHOWN);
    assert_clean(read(named().column("demand", "").opening_cost(0.into()), text), "A B | A 0: 0 5 | B 0: 5 0");
    assert_refused(read(named().column("demand", "Leut"), text), &["demand=Leut", "\"Leute\""]);
    assert_refused(read(named().column("cost", "Leute"), text), &["cost=Leute"]);
    assert_refused(read(named().column("size", "Leute"), text), &["no role \"size\"", "opening_cost"]);
}

#[test]
fn weights_and_coordinates_in_a_matrix_are_no_sites() {
    let text = "area,lat,lon,population,Ashby,Brook\nn1,50,4,10,2,9\nn2,51,4,10,3,8\nn3,52,4,50,9,1\n";
    assert_warns(read(one(), text), &["\"Ashby\", \"Brook\"", "--format matrix"]);
    assert_clean(read(one().format(formats::Format::Matrix), text), WEIGHED);
    assert_clean(read(one(), "site,opening_cost,pop,lat,lon\nS,1,2,3,4\ndemand,,1,1,1\n"), "pop lat lon | S 1: 2 3 4");
}

#[test]
fn coordinates_under_other_names_never_pass_for_sites_in_silence() {
    let text = "Ort,Breite,Länge,population\nA,60.1,10.2,5\nB,60.9,11.6,6\nC,60.5,13.1,7\n";
    assert_warns(read(one(), text), &["\"Breite\"", "--column lat="]);
    assert_refused(read(one(), text.replace("Breite,Länge", "POINT_Y,POINT_X")), &["\"POINT_X\"", "--column"]);
}

#[test]
fn a_line_of_a_matrix_that_may_be_a_field_is_named() {
    for name in ["rent", "Anlage"] {
        let text = format!("site,{name},Avon,Bray\nN,500,1,2\nS,400,3,4\n");
        assert_warns(read(one(), &text), &[name, "--column opening_cost="]);
        assert_clean(read(one().column("opening_cost", name), &text), "Avon Bray | N 500: 1 2 | S 400: 3 4");
    }
    assert_warns(read(one(), "client,calls,N,S\na,5,1,2\n"), &["--column demand=\"calls\""]);
    assert_clean(read(one(), "site,Trent,Costa,Bray\nN,5,1,2\n"), "Trent Costa Bray | N 0: 5 1 2");
}

#[test]
fn what_may_matter_and_is_not_used_gets_a_warning_with_its_flag() {
    assert_warns(read(one(), POINTS.replace("demand", "calls")), &["--column demand=\"calls\""]);
    assert_warns(read(one(), "id,x,y\nA,10.2,60.1\nB,11,61\n"), &["--coordinates latlon"]);
    assert_clean(read(one(), "id,x,y\nA,0.5,0\nB,3.5,4\n"), "A B | A 0: 0 5 | B 0: 5 0");
    assert_warns(read(one(), "site,a,b\nS,-1,2\n"), &["--no-link -1"]);
    assert_clean(read(one(), "site,a,b\nS,-1,-2\n"), "a b | S 0: -1 -2");
    assert_warns(joined(one().max_distance(9.0), "site,client,cost\nA,A,1\nB,B,1\n", POINTS, POINTS), &["--max-cost"]);
    assert_warns(read(one(), "from,to,km\nA,B,1\nB,A,1\n"), &["link to itself"]);
    assert_warns(read(one(), "from,to,km\nAshby,a,1\nASHBY,b,1\n"), &["\"ASHBY\"", "two places"]);
    assert_warns(joined(one(), TIMES, "", "id,demand,fixed_cost\nn1,1,5\nn2,1,5\nn3,1,5\n"), &["--sites too"]);
}

#[test]
fn existing_sites_are_named_and_stay_when_the_user_says_so() {
    let sites = "id,existing\nAshby,yes\nBrook,no\n";
    assert_warns(joined(one(), TIMES, sites, AREAS), &["--column status=\"existing\""]);
    let instance = joined(one().column("status", "existing"), TIMES, sites, AREAS).unwrap().instance;
    assert_eq!(
        (&instance.restrictions().open, instance.restrictions().closed.len()),
        (&[model::Site::new(0)].into(), 0)
    );
}

#[test]
fn a_link_is_forbidden_by_a_word_a_value_or_its_cost() {
    let text = "site,a,b,c,d,e,f,g,h\nS,NULL,None,#N/A,<Null>,-,9999.0,closed,1\n";
    assert_eq!(shown(read(one().no_link("9999").no_link("Closed"), text)), "a b c d e f g h | S 0: - - - - - - - 1");
    assert_refused(read(one(), text), &["--no-link \"closed\""]);
    let capped = |most: &str| one().max_cost(most.parse().unwrap());
    assert_clean(joined(capped("8"), TIMES, "", AREAS), "n1 n2 n3 | Ashby 0: 20 30 - | Brook 0: - 80 50");
    assert_clean(read(capped("8"), "site,a,b\nS,8,8.00000000000000001\n"), "a b | S 0: 8 -");
    assert_clean(read(capped("9.9").cost_per_distance(2.into()), POINTS), "A B | A 0: 0 - | B 0: - 0");
    assert_clean(read(capped("3"), "2 1\n0 1\n0 1\n10 30 31\n"), "1 | 1 1: 30 | 2 1: -");
}

#[test]
fn times_count_in_minutes() {
    assert_clean(read(one(), "site,a,b\nS,0:25,1:05\n"), "a b | S 0: 25 65");
    assert_clean(read(one(), "site,a,b\nS,0:00:30,1 days 00:01:00\n"), "a b | S 0: 0.5 1441");
    assert_refused(read(one(), "site,a,b\nS,59:30,1:02:00\n"), &["write all times alike"]);
}

#[test]
fn names_may_repeat_where_nothing_refers_to_them() {
    let text = POINTS.replace('B', "A");
    assert_eq!(shown(read(one(), &text)), "A (row 2) A (row 3) | A (row 2) 0: 0 5 | A (row 3) 0: 10 0");
    assert_refused(joined(one(), "site,client,cost\nS,A,1\n", "", &text), &["duplicate client"]);
}

#[test]
fn geojson_and_well_known_text_give_the_points_of_a_table() {
    let expected = shown(read(one(), POINTS.replace("x,y", "lon,lat")));
    let wkt = "name,demand,geometry\nA,2,POINT (0 0)\nB,1,SRID=4326;Point Z (3 4 9)\n";
    assert_clean(read(one(), wkt), POINTS_SHOWN);
    assert_clean(read(one().coordinates(Coordinates::Geographic), wkt), &expected);
    assert_clean(read(one().coordinates(Coordinates::Geographic), POINTS), &expected);
    assert_refused(read(one(), wkt.replace("POINT (0 0)", "LINESTRING (0 0)")), &["row 2", "centroids"]);
    let feature = |name, demand, at| {
        let point = format!(r#"{{"type": "Point", "coordinates": {at}}}"#);
        format!(r#"{{"type": "Feature", "properties": {{"name": "{name}", "pop": {demand}}}, "geometry": {point}}}"#)
    };
    let features = [feature("A", 2, "[0, 0]"), feature("B", 1, "[3, 4]")].join(",");
    let text = format!(r#"{{"type": "FeatureCollection", "features": [{features}]}}"#);
    assert_clean(read(one(), &text), &expected);
    assert_clean(read(one().coordinates(Coordinates::Planar), &text), POINTS_SHOWN);
}

#[test]
fn an_osrm_reply_goes_by_the_order_of_the_tables() {
    let reply = r#"{"code": "Ok", "durations": [[2, 9], [3, 8], [9, 1]]}"#;
    assert_clean(joined(one(), reply, "id\nAshby\nBrook\n", AREAS), WEIGHED);
    let both = r#"{"durations": [[1, null]], "distances": [[70, null]]}"#;
    assert_refused(read(one(), both), &["--column cost="]);
    assert_eq!(shown(read(one().column("cost", "distances"), both)), "1 2 | 1 0: 70 -");
    assert_refused(read(one(), r#"{"code": "TooBig"}"#), &["\"TooBig\""]);
}
