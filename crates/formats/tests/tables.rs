//! Matrices, and tables of sites, clients and links, as people save them.

mod common;

use common::{MATRIX, MATRIX_SHOWN, assert_refused, options, read, shown, tables, warnings};
use formats::{Coordinates, DecimalMark, Format, Rows};
use model::{Client, Plan, Site};

const SITES: &str = "Name,Fixed Cost ($)\nNorth,100\nSouth,80\n";
const CLIENTS: &str = "id,weight,region\nAvon,10,a\nBray,5,b\nCork,8,c\n";
const LINKS: &str = "client,site,cost\nCork,South,3\nAvon,North,4\nBray,North,9\nAvon,South,7\nBray,South,2\n";
const POINTS: &str = "id,x,y,demand,opening_cost\nA,0,0,2,7\nB,3,4,1,9\n";

#[test]
fn a_matrix_reads_alike_however_it_is_saved() {
    let utf16 = |order: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let texts = [
        MATRIX.to_owned(),
        "client,North,South,demand\nAvon,4,7,10\nBray,9,2,5\nCork,inf,3,8\nopening_cost,100,80,\n".to_owned(),
        "Avon,site,Bray,Cork,notes,opening_cost\n4,North,9,NaN,new,100\n7,South,2,3,,80\n10,demand,5,8,,\n".to_owned(),
        "Exported,today\n,North,South\nopening_cost,100,80\nAvon,40,70\nBray,45,10\nCork,,24\n".to_owned(),
        format!("\u{feff}{}", MATRIX.replace('\n', "\r\n\r\n")),
        format!("FILE: costs, by region\n,,\n{}", MATRIX.replace("opening_cost", " OPENING COST ")),
        format!("2 3 plan\n{}", MATRIX.replace(',', ";").replace("100", "100,00")),
        format!("sep=|\n{}", MATRIX.replace(',', "|")),
        MATRIX.replace(',', "\t").replace('\n', "\r"),
        MATRIX.replace(",Avon", ", \"Avon\"").replace("9,", "9, NA"),
        MATRIX.lines().map(|line| format!(",{line},,\n")).collect(),
    ];
    let wide = [utf16(u16::to_le_bytes, &format!("\u{feff}{MATRIX}")), utf16(u16::to_be_bytes, MATRIX)];
    for bytes in texts.into_iter().map(String::into_bytes).chain(wide) {
        assert_eq!(shown(read(options(), &bytes)), MATRIX_SHOWN, "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn forbidden_cells_are_counted_in_a_warning() {
    let said = warnings(read(options(), MATRIX.replace(",7,", ",NA,")));
    assert_eq!(said, "file: 2 cells have no cost, so their links are forbidden; the first is at row 2, column 5 (E)\n");
}

#[test]
fn labels_that_look_like_numbers_or_gaps_stay_labels() {
    let text = "site,opening_cost,0,007,NA\nNA,1,2,3,4\n=\"01\",5,6,7,8\n";
    assert_eq!(shown(read(options(), text)), "0 007 NA | NA 1: 2 3 4 | 01 5: 6 7 8");
}

#[test]
fn a_code_page_is_guessed_aloud_or_taken_from_the_user() {
    let western = b"site,opening_cost,K\xf6ln\nA,1,2\n";
    assert_eq!(shown(read(options(), western)), "Köln | A 1: 2");
    assert!(warnings(read(options(), western)).contains("windows-1252; if names look wrong, give --encoding"));
    let russian = b"site,opening_cost,\xcd\xee\xe2\xee\xf1\xe8\xe1\xe8\xf0\xf1\xea\nA,1,2\n";
    assert_eq!(shown(read(options(), russian)), "Новосибирск | A 1: 2");
    let polish = || read(options().encoding("windows-1250"), b"site,opening_cost,\xa3\xf3d\x9f\nA,1,2\n");
    assert_eq!((shown(polish()), warnings(polish())), ("Łódź | A 1: 2".to_owned(), String::new()));
    assert_refused(
        read(options(), ["site,opening_cost,Łódź\nA".as_bytes(), b"\xff,1,2"].concat()),
        &["line 2", "UTF-8"],
    );
}

#[test]
fn one_clear_number_settles_the_decimal_mark_of_the_others() {
    assert_eq!(shown(read(options(), "site;opening_cost;A\nS;1.200;0,5\n")), "A | S 1200: 0.5");
    assert_eq!(shown(read(options(), "site,opening_cost,A\nS,\"1,200\",0.5\n")), "A | S 1200: 0.5");
    assert_eq!(shown(read(options(), "site,opening_cost,A\nS,1.200,5\n")), "A | S 1.2: 5");
    assert_eq!(shown(read(options(), "id;lat;lon;opening_cost\nS;38,567;-121,467;115.800\n")), "S | S 115800: 0");
    assert_refused(read(options(), "site;opening_cost;A\nS;1,5;2.5\n"), &["column 3", "comma", "\"1,5\""]);
}

#[test]
fn each_ambiguity_names_the_flag_that_settles_it() {
    let both = "id,x,y,lat,lon,opening_cost\nA,0,0,0,0,1\nB,3,4,0,0,1\n";
    let cases = [
        ("site;opening_cost;A\nS;1,200;5\n", "--decimal", options().decimal_mark(DecimalMark::Comma), "A | S 1.2: 5"),
        (",A,B\nS,1,2\n", "--rows", options().rows(Rows::Clients).opening_cost(3.into()), "S | A 3: 1 | B 3: 2"),
        ("id,opening_cost,x,y\nS,1,2,3\n", "--format matrix", options().format(Format::Matrix), "x y | S 1: 2 3"),
        ("id,opening_cost,x,y\nS,1,2,3\n", "--format points", options().format(Format::Points), "S | S 1: 0"),
        ("id,x_m,y_m,opening_cost\nS,2,3,1\n", "rename", options().format(Format::Matrix), "x_m y_m | S 1: 2 3"),
        (both, "--coordinates", options().coordinates(Coordinates::Planar), "A B | A 1: 0 5 | B 1: 5 0"),
    ];
    for (text, flag, settled, expected) in cases {
        assert_refused(read(options(), text), &[flag]);
        assert_eq!(shown(read(settled, text)), expected);
    }
}

#[test]
fn faults_are_named_with_their_row_and_column() {
    let cases = [
        (MATRIX.replace("South", "North"), vec!["file: row 3, column 1 (A)", "duplicate site id", "row 2"]),
        (MATRIX.replace("Cork", "Avon"), vec!["row 1, column 5 (E)", "duplicate client id"]),
        (MATRIX.replace("\nSouth,80,7", "\r\n\r\nSouth,80,seven"), vec!["row 4, column 3 (C)", "\"seven\""]),
        (MATRIX.replace("10,5", "10,-5"), vec!["row 4, column 4 (D)", "negative"]),
        (MATRIX.replace("7,2,3", "7,3"), vec!["row 3", "5 cells", "has 4"]),
        (MATRIX.replace("7,2,3", "7,2,5,3"), vec!["row 3", "has 6"]),
        (MATRIX.replace("South", "\"South"), vec!["row 3", "never closed"]),
        (format!("{POINTS}Total,3,4,3,16\n"), vec!["row 4", "sums"]),
        (POINTS.replace("x,y", "lat,lon").replace("3,4", "-121,38"), vec!["row 3, column 2 (B)", "swapped"]),
        (POINTS.replace("demand", "X"), vec!["row 1, column 4 (D)", "could be the x column"]),
        (POINTS.replace("opening_cost", "rent"), vec!["\"rent\"", "--opening-cost"]),
        ("site,opening_cost,status,A\nS,1,maybe,2\n".to_owned(), vec!["row 2, column 3 (C)", "\"maybe\""]),
        (LINKS.to_owned(), vec!["--opening-cost", "--max-sites"]),
    ];
    for (text, parts) in cases {
        assert_refused(read(options(), text), &parts);
    }
}

#[test]
fn separate_tables_give_the_same_instance_as_their_matrix() {
    assert_eq!(shown(tables(options(), SITES, CLIENTS, Some(LINKS))), MATRIX_SHOWN);
}

#[test]
fn faults_in_separate_tables_name_their_own_file() {
    let with_links = |links: String| tables(options(), SITES, CLIENTS, Some(&links));
    assert_refused(with_links(LINKS.replace("Cork", "Crok")), &["links: row 2, column 1", "nearest is \"Cork\""]);
    assert_refused(with_links(format!("{LINKS}Avon,North,1\n")), &["links: row 7", "duplicate link", "row 3"]);
    assert_refused(tables(options(), POINTS, CLIENTS, None), &["clients: row 1", "x, y", "--costs"]);
}

#[test]
fn coordinates_give_costs_by_demand_distance_and_rate() {
    assert_eq!(shown(read(options().cost_per_distance(3.into()), POINTS)), "A B | A 7: 0 15 | B 9: 30 0");
    assert_eq!(shown(read(options().max_distance(4.9), POINTS)), "A B | A 7: 0 - | B 9: - 0");
    let globe = read(options(), "name,latitude,lng,fixed_cost\nPole,90,0,1\nEquator,0,45,1\n").unwrap().instance;
    let quarter = globe.stated_cost(Site::new(0), Client::new(1)).unwrap().to_f64();
    assert!((quarter - 6371.0088 * std::f64::consts::FRAC_PI_2).abs() < 1e-6);
}

#[test]
fn a_maximum_distance_also_forbids_listed_links_but_needs_coordinates() {
    let links = "site,client,cost\nA,A,1\nA,B,1\nB,B,6\n";
    assert_eq!(shown(tables(options().max_distance(4.0), POINTS, POINTS, Some(links))), "A B | A 7: 2 - | B 9: - 6");
    assert_refused(read(options().max_distance(4.0), MATRIX), &["--max-distance", "coordinates"]);
    assert_refused(read(options().cost_per_distance(2.into()), MATRIX), &["--cost-per-distance"]);
}

#[test]
fn numbers_that_may_be_the_demand_under_another_name_get_a_warning() {
    assert!(warnings(read(options(), POINTS.replace("demand", "calls"))).contains("\"calls\" is ignored"));
}

#[test]
fn flags_and_the_status_column_force_sites_together() {
    let text = "site,opening_cost,status,A\n\"Portland, OR\",1,,1\nB,1,OPEN,1\nC,1,Closed,1\nD,1,,1\nE,1,,1\n";
    let instance = read(options().open("Portland, OR").close("D, E"), text).unwrap().instance;
    assert_eq!(instance.restrictions().open, [0, 1].map(Site::new).into());
    assert_eq!(instance.restrictions().closed, [2, 3, 4].map(Site::new).into());
    assert_refused(read(options().open("C"), text), &["\"C\" is both opened by --open and closed by the file"]);
    assert_refused(read(options().close("d"), text), &["--close", "nearest is \"D\""]);
}

#[test]
fn a_client_without_demand_goes_to_its_cheapest_open_site() {
    let instance = read(options(), MATRIX.replace("10,5", "10,0")).unwrap().instance;
    let plan = Plan::new(&instance, instance.sites()).unwrap();
    assert_eq!(plan.assignment(&instance)[1].site, Site::new(1));
}
