//! Workbooks and gzip, and the limits on what they may unpack to.

mod common;

use std::io::{Cursor, Write};

use common::{MATRIX, MATRIX_SHOWN, assert_clean, assert_refused, assert_warns, one, options, read, shown};
use zip::write::SimpleFileOptions;

/// The XML of a sheet. A cell that parses as a number is one, and one that begins with `<` is XML.
fn sheet(csv: &str) -> String {
    let row = |(line, number): (&str, usize)| {
        let cell = |(text, letter): (&str, char)| match text {
            "" => String::new(),
            _ if text.starts_with('<') => format!("<c r=\"{letter}{number}\">{text}</c>"),
            _ if text.parse::<f64>().is_ok() => format!("<c r=\"{letter}{number}\"><v>{text}</v></c>"),
            _ => format!("<c r=\"{letter}{number}\" t=\"inlineStr\"><is><t>{text}</t></is></c>"),
        };
        format!("<row r=\"{number}\">{}</row>", line.split(',').zip('A'..).map(cell).collect::<String>())
    };
    format!("<worksheet><sheetData>{}</sheetData></worksheet>", csv.lines().zip(1..).map(row).collect::<String>())
}

fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    const KINDS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |path: &str, xml: String| {
        archive.start_file(path, SimpleFileOptions::default()).unwrap();
        archive.write_all(xml.as_bytes()).unwrap();
    };
    let relation =
        |id, kind, target: &str| format!("<Relationship Id=\"r{id}\" Type=\"{KINDS}/{kind}\" Target=\"{target}\"/>");
    let (mut names, mut relations) = (String::new(), String::new());
    for (id, (name, csv)) in sheets.iter().enumerate() {
        names += &format!("<sheet name=\"{name}\" sheetId=\"{id}\" r:id=\"r{id}\"/>");
        relations += &relation(id, "worksheet", &format!("worksheets/{id}.xml"));
        add(&format!("xl/worksheets/{id}.xml"), sheet(csv));
    }
    add("_rels/.rels", format!("<Relationships>{}</Relationships>", relation(0, "officeDocument", "xl/workbook.xml")));
    add("xl/workbook.xml", format!("<workbook xmlns:r=\"{KINDS}\"><sheets>{names}</sheets></workbook>"));
    add("xl/_rels/workbook.xml.rels", format!("<Relationships>{relations}</Relationships>"));
    archive.finish().unwrap().into_inner()
}

#[test]
fn the_one_table_of_a_workbook_is_found_and_two_need_a_choice() {
    let titled = format!("Costs for next year\n\n{MATRIX}");
    assert_eq!(shown(read(options(), workbook(&[("About", "Draft"), ("Data", &titled)]))), MATRIX_SHOWN);
    let two = workbook(&[("Old", "site,opening_cost,A\nS,1,2"), ("New", MATRIX)]);
    assert_refused(read(options(), &two), &["\"Old\", \"New\"", "--sheet"]);
    assert_eq!(shown(read(options().sheet("new"), &two)), MATRIX_SHOWN);
}

#[test]
fn sheets_of_sites_clients_and_links_make_an_instance() {
    let sheets =
        [("Sites", "id,opening_cost\n7,1.234"), ("Clients", "id,demand\nA,2"), ("Links", "site,client,cost\n7,A,3")];
    assert_eq!(shown(read(options(), workbook(&sheets))), "A | 7 1.234: 6");
}

#[test]
fn a_formula_counts_by_its_value_and_one_without_forbids_nothing() {
    let with = |cell| read(options(), workbook(&[("Data", &MATRIX.replace(",7,", cell))]));
    assert_eq!(shown(with(",<f>3+4</f><v>7</v>,")), MATRIX_SHOWN);
    assert_refused(with(",<f>3+4</f>,"), &["sheet \"Data\": row 3, column 3 (C)", "formula"]);
}

/// One study in three formats. It has ids formatted as 000, times, merged cells, and two hidden sheets.
const STUDIES: [&[u8]; 3] =
    [include_bytes!("data/study.xlsx"), include_bytes!("data/study.xls"), include_bytes!("data/study.ods")];

#[test]
fn every_format_of_workbook_is_read_as_its_user_sees_it() {
    for study in STUDIES {
        assert_eq!(shown(read(options(), study)), "Avon Bray Cork | 007 100: 250 125 720 | 012 80: 70 10 24");
        assert_eq!(shown(read(options().sheet("links"), study)), "Avon Bray Cork | 007 100: 10 - - | 012 80: - - -");
        assert_refused(read(options().sheet("Draft"), study), &["C2", "never calculated"]);
        assert_refused(read(options().sheet("Tims"), study), &["\"Tims\"", "\"Times\""]);
    }
}

#[test]
fn the_placeholder_of_a_formula_is_no_zero() {
    assert_refused(read(options(), include_bytes!("data/placeholder.xlsx")), &["E2", "never calculated"]);
}

#[test]
fn a_sheet_of_costs_is_found_by_its_content_and_two_need_a_choice() {
    let (sites, clients) = (("Sites", "id,opening_cost,x,y\nS,1,0,0"), ("Clients", "id,demand,x,y\nA,2,3,4"));
    let (road, rail) = (("Road", ",S\nA,7"), ("Rail", "from,to,km\nA,S,9"));
    assert_eq!(shown(read(options(), workbook(&[sites, clients, ("About", "Year,2024"), road]))), "A | S 1: 14");
    let both = workbook(&[sites, clients, road, rail]);
    assert_refused(read(options(), &both), &["\"Road\"", "\"Rail\"", "--sheet"]);
    assert_eq!(shown(read(options().sheet("Rail"), &both)), "A | S 1: 18");
}

#[test]
fn the_sheet_that_is_asked_for_beats_the_usual_name() {
    let book = workbook(&[("Sites", "id,opening_cost\nS,1"), ("Scenario", "id,opening_cost\nS,5")]);
    let [sites, costs] =
        [&book[..], b"site,client,cost\nS,A,2"].map(|bytes| formats::Input::new(bytes, "file").unwrap());
    assert_eq!(shown(options().sheet("Scenario").read_costs(&costs, Some(&sites), None)), "A | S 5: 2");
    assert_refused(options().sheet("Senario").read_costs(&costs, Some(&sites), None), &["\"Senario\""]);
    assert!(common::warnings(read(options().sheet("Sites"), MATRIX)).contains("no workbook"));
}

#[test]
fn zeros_after_gzip_data_are_passed_over_and_other_bytes_are_not() {
    let mut member = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    member.write_all(MATRIX.as_bytes()).unwrap();
    let packed = member.finish().unwrap();
    assert_eq!(shown(read(options(), [&packed[..], &[0; 512]].concat())), MATRIX_SHOWN);
    assert_refused(read(options(), [&packed[..], b"\0\0more"].concat()), &["damaged"]);
}

#[test]
fn bombs_are_refused() {
    assert_refused(read(options(), workbook(&[("Data", &" ".repeat(17 << 20))])), &["unpacks to more than 16 MiB"]);
    let mut member = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    member.write_all(&vec![b'1'; 1 << 20]).unwrap();
    assert_refused(read(options(), member.finish().unwrap().repeat(200)), &["unpacks to more than 128 MiB"]);
}

#[test]
fn damaged_workbooks_are_named_as_such() {
    assert_refused(read(options(), &workbook(&[("Data", MATRIX)])[..200]), &["damaged"]);
    assert_refused(read(options(), b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"), &["damaged"]);
}

#[test]
fn a_time_beyond_a_day_is_no_date_and_an_error_is_no_free_trip() {
    let cost = |bytes: &[u8]| {
        let instance = read(one(), bytes).unwrap().instance;
        instance.stated_cost(model::Site::new(2), model::Client::new(2)).map(|cost| cost.to_f64())
    };
    assert_eq!(cost(include_bytes!("data/long-trip.xlsx")), Some((28.0 * 60.0 + 45.0) * 300.0));
    assert_eq!(cost(include_bytes!("data/error-as-zero.ods")), None);
}

#[test]
fn a_sheet_of_any_name_that_describes_the_places_is_read_or_named() {
    let (sites, times) = (("Sites", "name\nN\nS"), ("Distances", ",Avon,Bray\nN,1,9\nS,7,2"));
    let (villages, weighed) =
        (("Villages", "name,population\nBray,50\nAvon,10"), "Bray Avon | N 0: 450 10 | S 0: 100 70");
    assert_clean(read(one(), workbook(&[villages, sites, times])), weighed);
    assert_clean(read(one(), workbook(&[villages, ("Fahrzeit", times.1)])), weighed);
    assert_clean(read(one().sheet("Distances"), workbook(&[villages, times])), weighed);
    let partial = workbook(&[("Some", "name,population\nAvon,10"), sites, times]);
    assert_warns(read(one(), &partial), &["\"Some\""]);
    assert_clean(read(one().column("demand", ""), &partial), "Avon Bray | N 0: 1 9 | S 0: 7 2");
    let halls = ("Halls", "hall,fixed_cost\nN,3\nS,4");
    assert_clean(read(options(), workbook(&[villages, halls, times])), "Bray Avon | N 3: 450 10 | S 4: 100 70");
    assert_refused(
        read(one(), workbook(&[villages, ("Later", villages.1), sites, times])),
        &["\"Villages\"", "\"Later\""],
    );
    assert_warns(read(one(), workbook(&[("Orte", "Ort,Leute\nAvon,1\nBray,5"), sites, times])), &["\"Orte\""]);
    assert_clean(
        read(one(), workbook(&[("Other", "name,population\nCork,5"), sites, times])),
        "Avon Bray | N 0: 1 9 | S 0: 7 2",
    );
}
