//! Workbooks and gzip, and the limits on what they may unpack to.

mod common;

use std::io::{Cursor, Write};

use common::{MATRIX, MATRIX_SHOWN, assert_refused, options, read, shown};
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

#[test]
fn bombs_are_refused() {
    assert_refused(read(options(), workbook(&[("Data", &" ".repeat(17 << 20))])), &["unpacks to more than 16 MiB"]);
    let mut member = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    member.write_all(&vec![b'1'; 1 << 20]).unwrap();
    assert_refused(read(options(), member.finish().unwrap().repeat(200)), &["unpacks to more than 128 MiB"]);
}

#[test]
fn damaged_and_old_workbooks_are_named_as_such() {
    assert_refused(read(options(), &workbook(&[("Data", MATRIX)])[..200]), &["damaged"]);
    assert_refused(read(options(), b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"), &[".xls file"]);
}
