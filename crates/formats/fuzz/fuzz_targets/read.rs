//! No input may panic a reader, and whatever is read must come back from JSON unchanged.
//!
//! From `crates/formats`, with any empty folder as `CORPUS`:
//! `cargo fuzz run -s none read CORPUS fuzz/seeds -- -dict=fuzz/words.dict`
#![no_main]

use formats::{ExportFormat, Input, Loaded, ReadOptions};

/// A few bytes of a graph stand for a large matrix, and writing that out would starve the search.
const MOST_LINKS: usize = 2_000;

fn input(bytes: &[u8]) -> Option<Input> {
    Input::new(bytes, "fuzz").ok()
}

/// Form feeds part a text into sites, clients and costs. Beside costs, either of the others may be empty.
fn read(bytes: &[u8], options: &ReadOptions) -> Option<Loaded> {
    let optional = |bytes: &[u8]| input(bytes).filter(|_| !bytes.is_empty());
    match bytes.split(|&byte| byte == b'\x0c').collect::<Vec<_>>()[..] {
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
    let tries = [&options, &options.clone().opening_cost(5.into()), &flagged];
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
        let again = options.read(input(&written).unwrap()).unwrap();
        assert_eq!(again.instance.site_count(), instance.site_count());
        assert_eq!(again.instance.client_count(), instance.client_count());
        if format == ExportFormat::Json && instance.tolerance() == 0 {
            assert_eq!(write(&again, format), Some(written));
        }
    }
});
