//! What the tables and the benchmark formats make of an instance's rules.

use model::{Client, Decimal, Instance, Site};

use super::format::ExportFormat;

/// The capacity of a site as it was stated, if it has one.
pub(super) fn capacity(instance: &Instance, site: Site) -> Option<Decimal> {
    instance.capacities()?.stated().stated_capacities()[site.index()]
}

/// The min load of a site as it was stated, if any were.
pub(super) fn min_load(instance: &Instance, site: Site) -> Option<Decimal> {
    Some(instance.capacities()?.stated().stated_min_loads()?[site.index()])
}

/// The load of a client as it was stated, if any were.
pub(super) fn load(instance: &Instance, client: Client) -> Option<Decimal> {
    Some(instance.capacities()?.stated().stated_loads()?[client.index()])
}

/// The rules that a format does not hold, each as the end of a sentence that says so.
pub(super) fn left_out(instance: &Instance, format: ExportFormat) -> Vec<String> {
    use ExportFormat::{Csv, OrLibrary, Simple};
    if !matches!(format, Csv | OrLibrary | Simple) {
        return Vec::new();
    }
    let another = |what: &str| format!("{what}, so the file states another problem; the JSON format does");
    let mut left_out = Vec::new();
    if let Some(held) = instance.capacities() {
        let (stated, sourcing) = (held.stated(), held.sourcing().name());
        left_out.push(match format {
            Simple => another("the capacities"),
            _ => format!("that the capacities are enforced; read it with --capacities {sourcing}"),
        });
        if format != Csv && held.has_min_loads() {
            left_out.push(another("the min loads"));
        }
        if format == OrLibrary && stated.stated_capacities().contains(&None) {
            left_out.push("a capacity without limit; one that holds all the load is written".to_owned());
        }
        if format == OrLibrary && stated.stated_loads().is_some() {
            left_out.push("demands beside loads; the loads are written, and the costs include the demands".to_owned());
        }
    }
    let groups = &instance.restrictions().groups;
    if groups.iter().any(|group| !group.is_keep()) {
        left_out.push(another("the limits on groups"));
    }
    if groups.iter().any(|group| group.is_keep()) {
        left_out.push(another("how many of today's sites stay open"));
    }
    left_out
}
