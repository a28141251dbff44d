//! No input may panic a reader, and whatever is read must come back from JSON unchanged.
//!
//! From `crates/formats`, with any empty folder as `CORPUS`:
//! `cargo fuzz run -s none read CORPUS fuzz/seeds -- -dict=fuzz/words.dict`
#![no_main]

use std::io::{Cursor, Write};

use formats::{ExportFormat, Input, Loaded, ReadOptions};
use model::Sourcing;

/// A few bytes of a graph stand for a large matrix, and writing that out would starve the search.
const MOST_LINKS: usize = 2_000;

/// What stands between the files of a shapefile.
const PART_BREAK: &[u8] = b"\n--part--\n";

/// The files of a shapefile in a zip file, whose checksums would otherwise stop every change to them.
fn zipped(mut rest: &[u8]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for ending in ["shp", "dbf", "shx", "prj", "cpg"] {
        let end = rest.windows(PART_BREAK.len()).position(|window| window == PART_BREAK).unwrap_or(rest.len());
        if end > 0 {
            archive.start_file(format!("layer.{ending}"), zip::write::SimpleFileOptions::default()).unwrap();
            archive.write_all(&rest[..end]).unwrap();
        }
        rest = rest.get(end + PART_BREAK.len()..).unwrap_or_default();
    }
    archive.finish().unwrap().into_inner()
}

fn input(bytes: &[u8]) -> Option<Input> {
    Input::new(bytes, "fuzz").ok()
}

/// Form feeds part a text into sites, clients and costs. Beside costs, either of the others may be empty.
fn read(bytes: &[u8], options: &ReadOptions) -> Option<Loaded> {
    let optional = |bytes: &[u8]| input(bytes).filter(|_| !bytes.is_empty());
    match bytes.split(|&byte| byte == b'\x0c').collect::<Vec<_>>()[..] {
        _ if bytes.starts_with(b"\0\0\x27\x0a") => options.read(input(&zipped(bytes))?).ok(),
        _ if bytes.contains(&0) => options.read(input(bytes)?).ok(),
        [sites, clients] => options.read_tables(&input(sites)?, &input(clients)?, None).ok(),
        [sites, clients, costs] => {
            options.read_costs(&input(costs)?, optional(sites).as_ref(), optional(clients).as_ref()).ok()
        }
        _ => options.read(input(bytes)?).ok(),
    }
}

fn write(loaded: &Loaded, format: ExportFormat) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    loaded.export(format).ok()?.write(&mut bytes).unwrap();
    Some(bytes)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = ReadOptions::new();
    let flagged = options.clone().max_sites(1).column("demand", "").no_link("-1").max_cost(50.into());
    let mended = options.clone().max_sites(1).symmetric(true).self_cost(0.into());
    let ruled = options.clone().max_sites(1).capacities(Sourcing::Split);
    let grouped = options.clone().max_sites(1).capacity(9.into()).capacities(Sourcing::Single).group_limit("*", ..=1);
    let tries = [&grouped, &ruled, &options, &options.clone().opening_cost(5.into()), &flagged];
    read(bytes, &mended);
    let Some(loaded) = tries.into_iter().find_map(|options| read(bytes, options)) else { return };
    let instance = &loaded.instance;
    if instance.site_count() * instance.client_count() > MOST_LINKS {
        return;
    }
    formats::report::Inspection::new(&loaded).json();
    for format in [ExportFormat::Lp, ExportFormat::Mps] {
        write(&loaded, format);
    }
    for format in [ExportFormat::Json, ExportFormat::Csv, ExportFormat::Simple, ExportFormat::OrLibrary] {
        let Some(written) = write(&loaded, format) else { continue };
        // A matrix may have rows and columns that only this flag tells from places.
        let has_rules = format == ExportFormat::Csv && instance.capacities().is_some();
        let options = if has_rules { options.clone().capacity(1.into()) } else { options.clone() };
        let again = options.read(input(&written).unwrap()).unwrap();
        assert_eq!(again.instance.site_count(), instance.site_count());
        assert_eq!(again.instance.client_count(), instance.client_count());
        if format == ExportFormat::Json && instance.tolerance() == 0 {
            assert_eq!(write(&again, format), Some(written));
        }
    }
});
