//! The capacities and the limits on groups in a JSON instance.

use model::{Decimal, GroupLimit, Site, Sourcing};
use serde::Deserialize;

use super::rule_columns::{RuleColumn, not_negative};
use crate::text::{Labels, ReadError, quote};

/// One entry of `groups`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct GroupEntry {
    name: String,
    sites: Vec<String>,
    min_sites: Option<usize>,
    max_sites: Option<usize>,
}

/// The value of `keep`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct KeepEntry {
    sites: Vec<String>,
    min_sites: usize,
}

/// The sourcing that `capacities` names.
pub(super) fn sourcing(name: &str) -> Result<Sourcing, ReadError> {
    let found = [Sourcing::Split, Sourcing::Single].into_iter().find(|sourcing| sourcing.name() == name);
    found.ok_or_else(|| ReadError::new(format!("capacities must be \"split\" or \"single\", found {}", quote(name))))
}

/// A field of the sites or of the clients as a column, if any has it. Each place comes with its id, its value, and
/// what stands in for a missing value.
pub(super) fn column<'a>(
    field: &str,
    what: &str,
    places: impl Iterator<Item = (&'a str, Option<Decimal>, Option<Decimal>)> + Clone,
) -> Option<RuleColumn<Decimal>> {
    let checked = |(id, value, default): (&str, Option<Decimal>, Option<Decimal>)| {
        let value = value.map(|value| not_negative(format_args!("the {field}"), value)).transpose();
        Ok(value.map_err(|cause| ReadError::at(format_args!("{what} {}", quote(id)), cause))?.or(default))
    };
    places.clone().any(|place| place.1.is_some()).then(|| RuleColumn::new("those of the file", places.map(checked)))
}

/// The limits of `groups`, and then that of `keep`.
pub(super) fn group_limits(
    groups: &[GroupEntry],
    keep: Option<&KeepEntry>,
    labels: &Labels<'_>,
) -> Result<Vec<GroupLimit>, ReadError> {
    let sites = |place: String, ids: &[String]| {
        let find = |id: &String| labels.find(id).map(Site::new).map_err(|cause| ReadError::at(&place, cause));
        ids.iter().map(find).collect::<Result<Vec<_>, _>>()
    };
    let mut limits = Vec::new();
    for group in groups {
        let mut limit = GroupLimit::new(&group.name, sites(format!("group {}", quote(&group.name)), &group.sites)?);
        (limit.min_sites, limit.max_sites) = (group.min_sites.unwrap_or(0), group.max_sites);
        limits.push(limit);
    }
    if let Some(keep) = keep {
        limits.push(GroupLimit::keep(sites("keep".to_owned(), &keep.sites)?, keep.min_sites));
    }
    Ok(limits)
}
