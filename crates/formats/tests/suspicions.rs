//! What an instance shows of a misreading, and the flags that mend it.

mod common;

use common::{assert_clean, assert_refused, assert_warns, joined, one, read, shown, tables, warnings};
use formats::{ReadOptions, Rows, suspicions};
use model::Instance;

const TOWNS: &str = "id,population\nA,1\nB,1\nC,5\nD,1\n";
/// The towns at 0, 3, 7 and 12 along a road.
const ALONG_ROAD: &str = "A B C D | A 0: 0 3 35 12 | B 0: 3 0 20 9 | C 0: 7 4 0 5 | D 0: 12 9 25 0";
const EACH_PAIR_ONCE: &str = "from,to,km\nA,B,3\nA,C,7\nA,D,12\nB,C,4\nB,D,9\nC,D,5\n";

/// A matrix with a further column, and with one value in two of its cells.
fn times(value: &str, column: [&str; 5]) -> String {
    let rows = ["client,demand,N,S,E", "a,3,4,12,7", "b,7,9,6,?", "c,11,?,5,23", "d,2,8,9,6"];
    rows.iter().zip(column).map(|(row, cell)| format!("{},{cell}\n", row.replace('?', value))).collect()
}

fn mended() -> ReadOptions {
    one().symmetric(true).self_cost(0.into())
}

#[test]
fn a_value_far_outside_the_others_is_suspect_until_it_is_forbidden() {
    for value in ["999", "9999", "99999.9", "86400", "1000000", "-1", "-99", "-9999"] {
        let text = times(value, [""; 5]);
        assert_warns(read(one(), &text), &[&format!("--no-link {value}"), "2 links"]);
        assert_eq!(warnings(read(one().no_link(value), &text)), "");
    }
    assert_warns(read(one(), times("0", ["W", "5", "0", "9", "7"])), &["--no-link 0"]);
    // A site may lie in the area of one client.
    for value in ["0", "14", "60", "99"] {
        assert_eq!(warnings(read(one(), times(value, [""; 5]))), "");
    }
}

#[test]
fn a_column_of_something_else_is_no_site() {
    let columns = [["Kürzeste", "4", "6", "5", "6"], ["year", "1", "1", "1", "1"], ["Mean", "8", "9", "14", "8"]];
    for column in columns {
        assert_warns(read(one(), times("14", column)), &[column[0]]);
        assert_eq!(warnings(read(one().close(column[0]), times("14", column))), "");
    }
    assert_eq!(warnings(read(one(), times("14", ["W", "4", "6", "9", "7"]))), "");
}

#[test]
fn half_a_table_is_named_and_mended_in_every_form() {
    let halves = [
        EACH_PAIR_ONCE,
        ",A,B,C,D\nA,0,,,\nB,3,0,,\nC,7,4,0,\nD,12,9,5,0\n",
        ",A,B,C,D\nA,-,3,7,12\nB,NA,-,4,9\nC,NA,NA,-,5\nD,NA,NA,NA,-\n",
        ",A,B,C,D\nA,0\nB,3,0\nC,7,4,0\nD,12,9,5,0\n",
        ",A,B,C\nB,3,,\nC,7,4,\nD,12,9,5\n",
    ];
    for half in halves {
        assert_clean(joined(mended(), half, "id\nA\nB\nC\nD\n", TOWNS), ALONG_ROAD);
        match joined(one(), half, "", TOWNS) {
            refused @ Err(_) => assert_refused(refused, &["--symmetric"]),
            loaded => assert_warns(loaded, &["one direction", "--symmetric"]),
        }
    }
    let zeros = ",A,B,C,D\nA,0,0,0,0\nB,3,0,0,0\nC,7,4,0,0\nD,12,9,5,0\n";
    assert_warns(joined(one().rows(Rows::Sites), zeros, "", TOWNS), &["--no-link 0 --symmetric --self-cost 0"]);
    assert_clean(joined(mended().no_link("0"), zeros, "", TOWNS), ALONG_ROAD);
}

#[test]
fn mending_leaves_what_is_given() {
    assert_clean(read(mended(), "site,client,km\nA,B,3\nB,A,4\nA,A,1\n"), "B A | A 0: 3 1 | B 0: 0 4");
    assert_eq!(shown(read(mended(), "site,A,B\nA,,3\nB,inf,\n")), "A B | A 0: 0 3 | B 0: - 0");
    assert_eq!(shown(read(mended().no_link("9999"), "site,A,B\nA,,3\nB,9999,\n")), "A B | A 0: 0 3 | B 0: - 0");
    assert_clean(joined(mended(), EACH_PAIR_ONCE, "id\nD\n", TOWNS), "A B C D | D 0: 12 9 25 0");
    assert_refused(joined(mended(), EACH_PAIR_ONCE, "id\nD\n", "id\nA\nB\n"), &["\"C\" is neither"]);
    assert_refused(read(one().symmetric(true), "site,a\nS,1\n"), &["--symmetric"]);
    assert_refused(read(one().self_cost(0.into()), "site,a\nS,1\n"), &["--self-cost"]);
    assert_refused(read(mended(), "id,x,y\nA,0,0\n"), &["--symmetric is for a table of costs"]);
}

#[test]
fn neighbours_without_a_link_to_themselves_are_named() {
    let neighbours = "InputID,TargetID,Distance\nA,B,3\nB,A,3\nB,C,4\nC,B,4\nC,D,5\nD,C,5\nE,D,8\nD,E,8\n";
    let numbered = "from,to,km\n1,2,3\n2,1,3\n2,3,4\n3,2,4\n3,4,5\n4,3,5\n5,4,8\n4,5,8\n";
    for links in [neighbours, numbered] {
        assert_warns(read(one(), links), &["itself", "--self-cost 0"]);
        assert_eq!(warnings(read(one().self_cost(0.into()), links)), "");
    }
    assert_eq!(warnings(read(one(), "site,client,cost\n1,2,5\n2,3,4\n3,4,7\n4,5,1\n1,6,2\n")), "");
}

#[test]
fn a_guessed_direction_with_many_more_sites_than_clients_is_suspect() {
    let times = "from_id,N,S\na,5,20\nb,6,18\nc,25,4\nd,9,12\ne,7,15\n";
    assert_warns(read(one(), times), &["5 sites for 2 clients", "--rows clients"]);
    assert_eq!(warnings(read(one().rows(Rows::Sites), times)), "");
}

#[test]
fn points_far_from_the_others_are_suspect() {
    let (sites, clients) = ("id,lat,lon\nN,52.5,11.6\nS,52.1,12.1\n", "id,lat,lon\na,52.2,12.2\nb,52.4,12.6\n");
    assert_eq!(warnings(tables(one(), sites, clients, None)), "");
    assert_warns(tables(one(), &sites.replace("lat,lon", "lon,lat"), clients, None), &["swapped"]);
    assert_warns(read(one(), format!("{clients}c,0,0\n")), &["\"c\" is at 0, 0"]);
}

#[test]
fn arrays_are_examined_like_tables() {
    let found = |rows: &[[i64; 3]]| suspicions(&Instance::from_rows(&[0; 2], rows).unwrap(), None).join("\n");
    assert!(found(&[[4, 9999, 7], [9999, 6, 5]]).contains("9999 is far above"));
    assert_eq!(found(&[[4, 12, 7], [9, 6, 5]]), "");
    let tall = Instance::from_rows(&[0; 4], &[[1], [2], [3], [4]]).unwrap();
    assert!(suspicions(&tall, Some("rows=")).join("\n").contains("give rows="));
}

#[test]
fn a_mark_among_demands_or_opening_costs_is_suspect() {
    let towns = |demand, cost| read(one(), format!("id,x,y,demand,fixed_cost\nA,1,0,20,5\nB,3,4,{demand},{cost}\n"));
    assert_warns(towns(99_999, 7), &["demand of \"B\" is 99999"]);
    assert_warns(towns(30, -1), &["opening cost of \"B\" is -1"]);
    assert_eq!(warnings(towns(800_000, -3)), "");
}

#[test]
fn labels_that_differ_only_in_their_encoding_are_named() {
    assert_warns(read(one(), "site,client,cost\nCaf\u{e9},a,1\nCafe\u{301},b,1\n"), &["two places"]);
}
