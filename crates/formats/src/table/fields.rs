//! What the usual names of columns mean.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::grid::{Cell, trim};
use crate::text::{ReadError, quote};

/// No known name, with its unit, is longer.
const LONGEST_NAME: usize = 80;

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    Id,
    Site,
    Client,
    Name,
    Place,
    Note,
    OpeningCost,
    Status,
    Capacity,
    Load,
    MinLoad,
    Group,
    Demand,
    Cost,
    X,
    Y,
    Latitude,
    Longitude,
    /// An area where clients live.
    Zone,
    /// Where a trip starts, which may be the site or the client.
    Origin,
    Destination,
    /// The demand, unless a column is called that.
    Population,
    /// A distance or a time: the cost, unless a column is called that.
    Measure,
    /// Marks today's sites, which only the user can say must stay.
    Existing,
    /// What a program adds for its own use, such as row numbers.
    Index,
    /// Has a usual name, but the user has turned its role off or given it to another column.
    Ignored,
}

/// Each field's own name, then its synonyms.
const NAMES: [(Field, &str); 21] = [
    (Field::Id, "id"),
    (Field::Site, "site sites site_id facility facility_id warehouse warehouse_id depot depot_id from origin source"),
    (Field::Client, "client clients client_id customer customers customer_id to destination"),
    (Field::Name, "name label site_name facility_name client_name customer_name"),
    (Field::Place, "place city town location"),
    (Field::Note, "note notes comment comments remark remarks description address"),
    (Field::OpeningCost, "opening_cost opening_costs open_cost fixed_cost fixed_costs setup_cost fixed_charge"),
    (Field::Status, "status"),
    (Field::Capacity, "capacity"),
    (Field::Demand, "demand demands weight quantity qty"),
    (Field::Cost, "cost costs unit_cost cost_per_unit serving_cost transport_cost shipping_cost"),
    (Field::X, "x x_coord easting"),
    (Field::Y, "y y_coord northing"),
    (Field::Latitude, "lat latitude"),
    (Field::Longitude, "lon longitude lng long"),
    (
        Field::Zone,
        "zone zone_id area area_id area_code area_name tract block geoid zip zip_code postcode district region county \
         village neighborhood neighbourhood demand_id demand_point",
    ),
    (
        Field::Origin,
        "origin_id origins origin_oid origin_name origin_zone orig orig_id from_id from_name from_node from_zone \
         source_id source_name src start start_id start_vid from_index origin_index input_id input_fid in_fid facility_oid level_0",
    ),
    (
        Field::Destination,
        "destination_id destinations destination_oid destination_name destination_zone dest dest_id to_id to_name \
         to_node to_zone target target_id target_name dst end end_id end_vid to_index destination_index near_fid incident_id incident_oid demand_oid \
         level_1 variable",
    ),
    (
        Field::Population,
        "population populations pop total_population population_total total_pop pop_total tot_pop pop_est \
         population_count inhabitants residents people persons households weights demand_weight total_demand",
    ),
    (
        Field::Existing,
        "existing exists is_existing existing_site existing_facility current is_current open is_open opened \
         already_open must_open keep required fixed forced mandatory predefined preselected closed is_closed excluded",
    ),
    (
        Field::Index,
        "index idx fid oid gid object_id ogc_fid feature_id unnamed_0 row row_id destination_rank near_rank \
         shape_length shape_leng shape_area entry_cost exit_cost",
    ),
];

/// The same for the fields whose names mean nothing until a flag asks for their rule.
const RULE_NAMES: [(Field, &str); 3] =
    [(Field::Load, "load loads"), (Field::MinLoad, "min_load minimum_load"), (Field::Group, "group")];

/// A distance or a time is named by a root, with any of these before it and a unit after it.
const MEASURE_PREFIXES: &str = "total travel trip driving drive walking walk road route network near hub agg";
const MEASURE_ROOTS: &str = "distances distance dist durations duration times time length cost impedance";
const MEASURE_UNITS: &str = "s sec secs seconds min mins minutes h hr hrs hours m meters metres km kilometers \
                             kilometres mi miles ft feet";

static FIELDS: LazyLock<HashMap<String, Field>> = LazyLock::new(|| {
    NAMES.iter().flat_map(|&(field, names)| names.split(' ').map(move |name| (key(name), field))).collect()
});

/// A heading without its case, its word breaks and a unit in brackets.
pub(crate) fn key(heading: &str) -> String {
    let with_unit = heading.trim_end().strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
    let letters = with_unit.map_or(heading, |(words, _)| words).chars();
    letters.filter(|&c| !c.is_whitespace() && !"_-.:#*\"".contains(c)).flat_map(char::to_lowercase).collect()
}

/// Whether a key is one such as `totaltraveltime`, `distancekm`, `minutes` or r5r's `traveltimep50`.
fn is_measure(mut key: &str) -> bool {
    while let Some(rest) = MEASURE_PREFIXES.split(' ').find_map(|prefix| key.strip_prefix(prefix)) {
        key = rest;
    }
    let is_unit = |text: &str| MEASURE_UNITS.split(' ').any(|unit| unit == text.strip_prefix("in").unwrap_or(text));
    let is_percentile = |text: &str| text.strip_prefix('p').is_some_and(|digits| digits.parse::<u8>().is_ok());
    let mut endings = MEASURE_ROOTS.split(' ').filter_map(|root| key.strip_prefix(root));
    (key.len() > 1 && is_unit(key)) || endings.any(|end| end.is_empty() || is_unit(end) || is_percentile(end))
}

/// Whether a key is one such as `pop2020` or the US census's `pop20`.
fn is_census(key: &str) -> bool {
    let stem = key.trim_end_matches(|c: char| c.is_ascii_digit());
    let year = &key[stem.len()..];
    (year.len() == 4 || matches!(year, "00" | "10" | "20")) && FIELDS.get(stem) == Some(&Field::Population)
}

impl Field {
    /// The field that a heading is a usual name for.
    pub(crate) fn named(heading: &str) -> Option<Self> {
        if heading.len() > LONGEST_NAME || heading.bytes().take(2).any(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let key = key(heading);
        let by_pattern = || is_measure(&key).then_some(Self::Measure).or(is_census(&key).then_some(Self::Population));
        FIELDS.get(&key).copied().or_else(by_pattern)
    }

    /// The field that a heading is a usual name for, once a flag asks for its rule.
    pub(crate) fn of_rule(heading: &str) -> Option<Self> {
        let is_possible = heading.len() <= LONGEST_NAME && heading.starts_with(['l', 'L', 'm', 'M', 'g', 'G']);
        let wanted = is_possible.then(|| key(heading))?;
        RULE_NAMES.iter().find(|entry| entry.1.split(' ').any(|name| key(name) == wanted)).map(|entry| entry.0)
    }

    /// Whether only a rule reads this field.
    pub(crate) fn is_for_rule(self) -> bool {
        matches!(self, Self::Capacity | Self::Load | Self::MinLoad | Self::Group)
    }

    /// The field that this one stands in for where a table lacks that.
    pub(crate) fn principal(self) -> Self {
        match self {
            Self::Zone => Self::Id,
            Self::Origin => Self::Site,
            Self::Destination => Self::Client,
            Self::Population => Self::Demand,
            Self::Measure => Self::Cost,
            Self::Existing => Self::Status,
            field => field,
        }
    }

    /// Whether a name of this field leaves no doubt about what the column is for.
    pub(crate) fn is_sure(self) -> bool {
        self.principal() == self && self != Self::Index
    }

    /// Whether a column of this field tells places apart.
    pub(crate) fn holds_labels(self) -> bool {
        matches!(self.principal(), Self::Id | Self::Site | Self::Client | Self::Name | Self::Place)
    }

    /// Whether a row or a column of a matrix holds this in place of serving costs.
    pub(crate) fn is_in_matrix(self) -> bool {
        matches!(self, Self::OpeningCost | Self::Status | Self::Demand) || self.is_for_rule()
    }

    /// The field's own name, which is also that of its role in `--column`.
    pub(crate) fn name(self) -> &'static str {
        let entry = NAMES.iter().chain(&RULE_NAMES).find(|entry| entry.0 == self);
        entry.and_then(|entry| entry.1.split(' ').next()).unwrap_or_default()
    }
}

/// Whether a heading says where a trip starts or ends, and not what stands there.
pub(crate) fn names_trip_end(heading: &str) -> bool {
    matches!(Field::named(heading), Some(Field::Origin | Field::Destination))
        || matches!(&key(heading)[..], "from" | "origin" | "source" | "to" | "destination")
}

/// Whether a label is that of a row or column of sums, which people add below a table.
fn is_total(label: &str) -> bool {
    ["total", "totals", "grand total", "sum"].iter().any(|name| label.trim_end_matches(':').eq_ignore_ascii_case(name))
}

/// Refuses the label of a row or a column of sums.
pub(crate) fn check_not_total(label: Cell<'_>) -> Result<(), ReadError> {
    match is_total(label.text) {
        true => Err(label.error(format!("{} looks like sums; remove them, or rename a real place", quote(label.text)))),
        false => Ok(()),
    }
}

/// Whether a matrix with opening costs and demands can have a site or a client with this label.
pub(crate) fn fits_matrix(label: &str) -> bool {
    let is_field = Field::named(label).is_some_and(Field::is_in_matrix);
    !label.is_empty() && label == trim(label) && !is_field && !is_total(label)
}
