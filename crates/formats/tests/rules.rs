//! Capacities, loads, min loads and groups: reading them from every layout, and writing them.

mod common;

use common::{assert_refused, assert_warns, joined, options, read, show, shown, tables, warnings};
use formats::report::Inspection;
use formats::{ExportFormat, GroupCount, Loaded, ReadError, ReadOptions, RuleLists, fingerprint};
use model::{Site, Sourcing};

const VERSION_3: &str = include_str!("data/rules-v3.json");
const COSTS: &str = "site,Avon,Bray\nNorth,4,9\nSouth,7,2\n";
const SITES: &str = "id,opening_cost,capacity,min_load,group\nSouth,80,,1,Hills\nNorth,100,12.5,,Coast\n";
const CLIENTS: &str = "id,demand,load\nAvon,10,3\nBray,5,4\n";
const MATRIX: &str = "site,opening_cost,capacity,min_load,group,Avon,Bray\nSouth,80,,1,Hills,7,2\n\
                      North,100,12.5,,Coast,4,9\ndemand,,,,,10,5\nload,,,,,3,4\n";
const ORLIB: &str = "2 2\n12 100\n0 80\n10\n40 70\n5\n45 10\n";

fn split() -> ReadOptions {
    options().capacities(Sourcing::Split)
}

/// Each site with the loads that it may serve, each client with its load, and then the groups.
#[track_caller]
fn rules(loaded: Result<Loaded, ReadError>) -> String {
    let instance = loaded.unwrap_or_else(|error| panic!("{error}")).instance;
    let mut parts = Vec::new();
    if let Some(held) = instance.capacities() {
        parts.push(held.sourcing().name().to_owned());
        for site in instance.sites() {
            let most = held.capacity(site).map(|most| held.amount(most).to_string()).unwrap_or_default();
            parts.push(format!("{} {}..{most}", instance.site_label(site), held.amount(held.min_load(site))));
        }
        let load = |client| format!("{} {}", instance.client_label(client), held.amount(held.load(client)));
        parts.extend(instance.clients().map(load));
    }
    for group in &instance.restrictions().groups {
        let sites: Vec<_> = group.sites.iter().map(|&site| instance.site_label(site)).collect();
        parts.push(format!("{group} ({})", sites.join(" ")));
    }
    parts.join(", ")
}

fn written(loaded: &Loaded, format: ExportFormat) -> (String, String) {
    let (export, mut bytes) = (loaded.export(format).unwrap(), Vec::new());
    export.write(&mut bytes).unwrap();
    (String::from_utf8(bytes).unwrap(), export.losses().join("\n"))
}

#[test]
fn every_layout_gives_the_same_rules() {
    let expected = "split, South 1.., North 0..12.5, Avon 3, Bray 4, at most 1 of group Coast (North)";
    let asked = || split().group_limit("Coast", ..=1);
    let turned = "client,demand,Load (t),South,North\nAvon,10,3,7,4\nBray,5,4,2,9\nopening_cost,,,80,100\n\
                  capacity,,,inf,12.5\nMin Load,,,1,\ngroup,,,Hills,Coast\n";
    let links = "site,client,cost,demand,load,opening_cost,capacity,min_load,group\nSouth,Avon,7,10,3,80,,1,Hills\n\
                 South,Bray,2,5,4,80,,1,Hills\nNorth,Avon,4,10,3,100,12.5,,Coast\nNorth,Bray,9,5,4,100,,,\n";
    let renamed = "id;fixed cost;seats;fewest;district\nSouth;80;;1;Hills\nNorth;100;12,5;;Coast\n";
    let named = asked().column("capacity", "seats").column("min_load", "fewest").column("group", "district");
    for loaded in [
        joined(asked(), COSTS, SITES, CLIENTS),
        joined(named.column("load", "pupils"), COSTS, renamed, &CLIENTS.replace("load", "pupils")),
        read(asked(), MATRIX),
        read(asked(), turned),
        read(asked(), links),
    ] {
        let loaded = loaded.unwrap();
        assert_eq!(show(&loaded.instance), "Avon Bray | South 80: 70 10 | North 100: 40 45");
        assert!(!Inspection::new(&loaded).summary().contains("Unused"));
        assert_eq!((rules(Ok(loaded.clone())), warnings(Ok(loaded))), (expected.to_owned(), String::new()));
    }
}

#[test]
fn points_take_one_capacity_for_all_or_the_property_of_a_layer() {
    let towns = "town,population,lat,lon\nAvon,10,50,8\nBray,5,51,9\n";
    assert_eq!(
        rules(read(options().max_sites(2).capacity(9.into()), towns)),
        "split, Avon 0..9, Bray 0..9, Avon 10, Bray 5"
    );
    let feature = |id, capacity, x| {
        let geometry = format!(r#""geometry": {{"type": "Point", "coordinates": [{x}, 50]}}"#);
        format!(r#"{{"type": "Feature", "properties": {{"id": "{id}", "capacity": {capacity}}}, {geometry}}}"#)
    };
    let features = [feature("A", "1.5", 8), feature("B", "null", 9)].join(",");
    let layer = format!(r#"{{"type": "FeatureCollection", "features": [{features}]}}"#);
    assert_eq!(rules(read(split().max_sites(2), layer)), "split, A 0..1.5, B 0.., A 1, B 1");
}

#[test]
fn without_a_flag_the_new_names_mean_nothing_and_no_capacity_is_an_error() {
    let matrix = "site,opening_cost,capacity,load,group\nNorth,100,lots,4,9\nmin_load,80,-3,7,2\n";
    assert_eq!(shown(read(options(), matrix)), "load group | North 100: 4 9 | min_load 80: 7 2");
    assert_eq!(shown(read(options().max_sites(1), "site,client,load\nA,x,3\nA,y,4\n")), "x y | A 0: 3 4");
    assert_eq!(rules(joined(options(), COSTS, &SITES.replace("12.5", "\"1,250\""), "id,load\nAvon,?\nBray,-1\n")), "");
}

#[test]
fn a_value_that_is_negative_or_no_number_is_named_with_its_file_and_row() {
    for (old, new, cause) in [
        ("12.5", "-1", "the capacity is negative: -1"),
        ("12.5", "n/a", "expected a number for the capacity, found \"n/a\""),
        ("12.5,", "12.5,-2", "the min load is negative: -2"),
        ("12.5,", "12.5,few", "expected a number for the min load"),
    ] {
        assert_refused(joined(split(), COSTS, &SITES.replace(old, new), CLIENTS), &["sites: row 3", cause]);
        assert_refused(read(split(), MATRIX.replace(old, new)), &["file: row 3", cause]);
    }
    for (load, cause) in [("-4", "the load is negative"), ("", "found an empty cell"), ("x", "for the load")] {
        assert_refused(joined(split(), COSTS, SITES, &CLIENTS.replace('4', load)), &["clients: row 3", cause]);
    }
    assert_refused(read(split(), ORLIB.replace("0 80", "-5 80")), &["file: line 3", "site 2 is negative"]);
    assert_refused(read(options(), VERSION_3.replace("12.5", "-1")), &["site \"North\"", "capacity is negative"]);
    assert_refused(read(options().capacity((-1).into()), ORLIB), &["--capacity is negative"]);
    assert_refused(read(split().min_load((-1).into()), ORLIB), &["--min-load is negative"]);
}

#[test]
fn capacities_that_could_be_read_in_two_ways_are_refused() {
    assert_refused(joined(split(), COSTS, &SITES.replace("12.5", "\"1,250\""), CLIENTS), &["--decimal"]);
    assert_refused(
        joined(split(), COSTS, &SITES.replace("min_load", "Capacity (t)"), CLIENTS),
        &["--column capacity="],
    );
    let links = "site,client,cost,capacity\nA,x,1,5\nA,y,2,6\n";
    assert_refused(read(split().max_sites(1), links), &["\"6\" here and \"5\" at row 2"]);
    let matrix = "site,capacity,Avon,Bray\nNorth,3,4,9\nSouth,3,7,2\n";
    assert_warns(joined(split(), matrix, SITES, CLIENTS), &["\"capacity\" is ignored", "--column costs.capacity="]);
    assert_warns(joined(options().capacity(20.into()), COSTS, SITES, CLIENTS), &["--capacity replaces"]);
}

#[test]
fn the_flag_needs_a_capacity_or_a_min_load() {
    let sites = "id,opening_cost,seats\nSouth,80,4\nNorth,100,5\n";
    assert_refused(
        joined(split(), COSTS, sites, ""),
        &["no site has a capacity", "\"seats\"", "--column capacity=NAME"],
    );
    assert_refused(joined(split(), COSTS, "id,opening_cost,capacity\nSouth,80,\nNorth,100,\n", ""), &["no site has"]);
    assert_eq!(
        rules(joined(split().min_load(2.into()), COSTS, sites, "")),
        "split, South 2.., North 2.., Avon 1, Bray 1"
    );
    assert_refused(joined(split().min_load(0.into()), COSTS, sites, ""), &["no site has a capacity"]);
    assert_refused(joined(options().min_load(2.into()), COSTS, SITES, ""), &["--min-load needs --capacities"]);
    assert_refused(joined(options().column("min_load", "seats"), COSTS, sites, ""), &["needs --capacities"]);
}

#[test]
fn or_library_needs_a_number_where_it_has_the_word_or_only_zeros() {
    assert_eq!(rules(read(split(), ORLIB)), "split, 1 0..12, 2 0..0, 1 10, 2 5");
    for (text, cause) in
        [(ORLIB.replace("12 ", "capacity "), "line 2"), (ORLIB.replace("12 ", "0 "), "every capacity is 0")]
    {
        assert_refused(read(split(), &text), &[cause, "with --capacity"]);
        let single = || read(options().capacities(Sourcing::Single).capacity(11.into()), &text);
        assert_eq!(
            (rules(single()), warnings(single())),
            ("single, 1 0..11, 2 0..11, 1 10, 2 5".into(), String::new())
        );
    }
}

#[test]
fn a_column_that_is_named_for_a_rule_keeps_its_part_in_the_costs_and_the_labels() {
    let towns = "town,population,x,y\nAvon,10,0,0\nBray,5,3,4\n";
    let asked = options().max_sites(1).capacity(20.into()).column("load", "population").column("group", "town");
    assert_eq!(shown(tables(asked.clone(), towns, towns, None)), "Avon Bray | Avon 0: 0 25 | Bray 0: 50 0");
    let unweighted = || tables(asked.clone().column("demand", ""), towns, towns, None);
    assert_eq!(shown(unweighted()), "Avon Bray | Avon 0: 0 5 | Bray 0: 5 0");
    assert!(rules(unweighted()).ends_with("Avon 10, Bray 5"));
    assert!(rules(read(split().column("load", "").column("group", ""), MATRIX)).ends_with("12.5, Avon 10, Bray 5"));
}

#[test]
fn all_limits_on_a_group_hold_and_a_star_stands_for_each_group() {
    let limited = |texts: &[&str]| {
        let counts = texts.iter().map(|text| text.parse::<GroupCount>().unwrap());
        joined(counts.fold(options(), ReadOptions::group_count), COSTS, SITES, "")
    };
    assert_eq!(
        rules(limited(&["*=..2", "Coast=1.."])),
        "at most 2 of group Hills (South), 1 to 2 of group Coast (North)"
    );
    assert_eq!(rules(limited(&["Hills = 1"])), "exactly 1 of group Hills (South)");
    assert_warns(limited(&["*=..1", "Coast=..3"]), &["holds for the group \"Coast\" too"]);
    assert_refused(limited(&["coast=1.."]), &["\"coast\"", "the groups are \"Hills\", \"Coast\""]);
    assert_refused(read(options().group_limit("*", 1..), ORLIB), &["no site has a group", "--column group=NAME"]);
    for text in ["Coast", "Coast=", "=1", "Coast=-1..", "Coast=1...2", "Coast=a..b"] {
        assert!(text.parse::<GroupCount>().is_err(), "{text}");
    }
}

#[test]
fn a_group_that_looks_like_a_slip_gets_a_warning() {
    for (name, part) in [("COAST.", "are read as two groups"), ("NA", "a site in no group")] {
        assert_warns(joined(options().group_limit("*", 1..), COSTS, &SITES.replace("Hills", name), ""), &[part]);
    }
}

#[test]
fn a_sheet_of_any_name_gives_the_capacities_and_another_the_loads() {
    let book = include_bytes!("data/capacities.xlsx");
    assert_eq!(rules(read(split(), book)), "split, South 0.., North 0..12.5, Avon 3, Bray 4");
    assert_eq!(shown(read(options(), book)), "Avon Bray | North 100: 40 45 | South 80: 70 10");
}

#[test]
fn loads_with_too_many_digits_get_a_warning() {
    let clients = "id,load\nAvon,1000000.0000001\nBray,1\n";
    assert_warns(joined(split(), COSTS, SITES, clients), &["they are rounded"]);
}

#[test]
fn the_account_has_the_sources_and_the_totals() {
    let inspection = Inspection::new(&joined(split().group_limit("Coast", 1..), COSTS, SITES, CLIENTS).unwrap());
    for line in [
        "Capacities: \"capacity\" in sites; a client may use several sites; all 12.5, in total 12.5; 1 site without limit",
        "Loads: \"load\" in clients; 3 to 4, in total 7",
        "Min loads: \"min_load\" in sites; 0 to 1",
        "Groups: \"group\" in sites; at least 1 of group Coast (1 site)",
    ] {
        assert!(inspection.lines().iter().any(|each| each == line), "{line} in {}", inspection.summary());
    }
    assert!(inspection.json().contains(r#""load":{"min":3.0,"max":4.0,"total":7.0}"#));
}

#[test]
fn rules_that_are_added_later_are_those_that_reading_would_have_given() {
    let asked = split().group_limit("*", ..=1);
    let mut later = joined(options(), COSTS, SITES, CLIENTS).unwrap();
    later.add_rules(&asked, RuleLists::default()).unwrap();
    let at_once = joined(asked, COSTS, SITES, CLIENTS).unwrap();
    assert_eq!(Inspection::new(&later).summary(), Inspection::new(&at_once).summary());
    assert_eq!(rules(Ok(later.clone())), rules(Ok(at_once)));
    let negative = RuleLists { loads: Some(vec![Some(1.into()), Some((-1).into())]), ..RuleLists::default() };
    assert_refused(later.add_rules(&options(), negative).map(|()| later), &["the load of client \"Bray\" is negative"]);
}

#[test]
fn a_stored_file_with_rules_is_read_and_written_back_unchanged() {
    let expected = "single, North 2..12.5, South 0.., East 0..0, Avon 3, Bray 0.25, exactly 1 of group Coast (North East), \
                    at least 0 of group Hills (South), at least 1 of today's sites (North South)";
    assert_eq!(rules(read(options(), VERSION_3)), expected);
    for (asked, sourcing) in [(options(), "single"), (split(), "split")] {
        let json = written(&read(asked, VERSION_3).unwrap(), ExportFormat::Json);
        assert_eq!(json, (VERSION_3.replace("single", sourcing), String::new()));
    }
    assert!(rules(read(options().group_limit("Coast", 2..), VERSION_3)).contains("(South), at least 2 of group Coast"));
    for (old, new, cause) in [
        ("\"version\": 3", "\"version\": 2", "need \"version\": 3"),
        ("single", "whole", "\"split\" or \"single\""),
        ("[\"South\"]", "[\"Sout\"]", "group \"Hills\": there is no site \"Sout\""),
    ] {
        assert_refused(read(options(), VERSION_3.replace(old, new)), &[cause]);
    }
}

#[test]
fn tables_and_or_library_keep_capacities_and_name_what_they_lose() {
    let mut loaded = read(split().group_limit("Coast", 1..), MATRIX).unwrap();
    loaded.keep(&[Site::new(0)], 1).unwrap();
    let (csv, losses) = written(&loaded, ExportFormat::Csv);
    assert_eq!(rules(read(split(), &csv)), "split, South 1.., North 0..12.5, Avon 3, Bray 4");
    assert!(["--capacities split", "limits on groups", "today's sites"].iter().all(|part| losses.contains(part)));
    let (orlib, losses) = written(&loaded, ExportFormat::OrLibrary);
    assert_eq!(orlib, "2 2\n7 80\n12.5 100\n3\n70 40\n4\n10 45\n");
    assert!(["min loads", "without limit", "demands beside loads"].iter().all(|part| losses.contains(part)));
    assert!(written(&loaded, ExportFormat::Simple).1.contains("the capacities, so the file states another problem"));

    // Thirds have no cost per unit, so the demands survive only as loads.
    let thirds = read(split(), "2 1\n2 0\n2 0\n3\n1 2\n").unwrap();
    assert_eq!(
        written(&thirds, ExportFormat::Csv).0,
        "site,opening_cost,capacity,1\n1,0,2,1\n2,0,2,2\ndemand,,,1\nload,,,3\n"
    );
    assert_eq!(written(&thirds, ExportFormat::Json).1, "");
}

#[test]
fn a_model_keeps_a_huge_cost_of_which_the_best_plan_pays_a_small_share() {
    // One millionth of the client does not fit, and costs 10,000 at the second site or 20,000 with the third.
    let loaded = read(split(), "3 1\n999999 0\n9 0\n9 20000\n1000000\n0 1e10 0\n").unwrap();
    assert!(written(&loaded, ExportFormat::Lp).0.contains("+ 10000000000 x2_1"));
}

#[test]
fn each_rule_changes_the_fingerprint() {
    let changes = [
        ("single", "single"),
        ("single", "split"),
        ("12.5", "12.75"),
        ("\"min_load\": 2", "\"min_load\": 3"),
        ("\"load\": 3", "\"load\": 4"),
        ("\"max_sites\": 1", "\"max_sites\": 2"),
        ("[\"South\"]", "[\"East\"]"),
        ("{\"min_sites\": 1", "{\"min_sites\": 2"),
    ];
    let of = |(old, new)| fingerprint(&read(options(), VERSION_3.replace::<&str>(old, new)).unwrap().instance);
    assert_eq!(std::collections::HashSet::from(changes.map(of)).len(), changes.len());
}
