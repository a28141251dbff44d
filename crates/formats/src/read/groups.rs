//! Limits on how many sites of a group open, and on how many of today's sites stay open.

use std::collections::{BTreeSet, HashMap};
use std::str::FromStr;

use model::{GroupLimit, Instance, ModelError, Site};

use super::account::Topic;
use super::loaded::{Loaded, Warning};
use super::options::{GroupCount, ReadOptions};
use crate::given::Given;
use crate::table::listed;
use crate::text::{ReadError, quote};

/// The name that stands for each group.
const EACH: &str = "*";

impl FromStr for GroupCount {
    type Err = &'static str;

    /// Reads `North=1..3`, `North=1..`, `North=..3` and `North=2`.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const EXPECTED: &str = "expected a group and how many of its sites open, as in North=1..3, North=..3 or *=1..";
        let (group, range) = text.rsplit_once('=').ok_or(EXPECTED)?;
        if group.trim().is_empty() || range.trim().is_empty() {
            return Err(EXPECTED);
        }
        let end = |text: &str| (!text.trim().is_empty()).then(|| text.trim().parse().map_err(|_| EXPECTED)).transpose();
        let (least, most) = range.split_once("..").unwrap_or((range, range));
        Ok(Self { group: group.trim().to_owned(), least: end(least)?, most: end(most)? })
    }
}

/// The instance in which at least `count` of today's sites stay open, in place of any earlier such rule.
pub fn keeping(instance: &Instance, today: &[Site], count: usize) -> Result<Instance, ModelError> {
    let mut restrictions = instance.restrictions().clone();
    restrictions.groups.retain(|group| !group.is_keep());
    restrictions.groups.push(GroupLimit::keep(today.iter().copied(), count));
    instance.restricted(restrictions)
}

/// Adds the limits of the options. All of them hold, and they replace the input's own limits on the same groups.
pub(super) fn limit(loaded: &mut Loaded, options: &ReadOptions) -> Result<(), ReadError> {
    let counts = &options.group_counts;
    if counts.is_empty() && options.column_of("group").is_none() {
        return Ok(());
    }
    let groups = known_groups(loaded)?;
    if let Some(column) = &loaded.rule_columns.groups {
        loaded.account.correct(Topic::Groups, &column.source);
        loaded.account.mark_used(&column.source);
    }
    if counts.is_empty() {
        loaded.account.notes.push("the groups do not bind the plan without --group-limit".to_owned());
        return Ok(());
    }
    let exists = |name: &str| groups.iter().any(|group| group.0 == name || name == EACH);
    if let Some(count) = counts.iter().find(|count| !exists(&count.group)) {
        return Err(no_such_group(loaded, &count.group, &groups));
    }
    warn_of_idle_limits(loaded, counts);

    let mut limits = Vec::new();
    for (name, sites) in groups {
        let own: Vec<_> = counts.iter().filter(|count| count.group == name || count.group == EACH).collect();
        if !own.is_empty() {
            let least = own.iter().filter_map(|count| count.least).max();
            let most = own.iter().filter_map(|count| count.most).min();
            limits
                .push(GroupLimit::new(name, sites).given(least, GroupLimit::at_least).given(most, GroupLimit::at_most));
        }
    }
    let mut restrictions = loaded.instance.restrictions().clone();
    restrictions.groups.retain(|old| old.is_keep() || limits.iter().all(|new| new.name != old.name));
    restrictions.groups.extend(limits);
    // The same rules make the same instance, whether today's sites came before the groups or after.
    restrictions.groups.sort_by_key(GroupLimit::is_keep);
    loaded.instance = loaded.instance.restricted(restrictions).map_err(ReadError::new)?;
    Ok(())
}

/// The groups of the column in the order in which they come up, and then the others that the instance limits.
fn known_groups(loaded: &Loaded) -> Result<Vec<(String, BTreeSet<Site>)>, ReadError> {
    let (mut groups, mut positions) = (Vec::new(), HashMap::new());
    let names = loaded.rule_columns.groups.as_ref().map(|column| column.checked()).transpose()?.unwrap_or_default();
    for (site, name) in loaded.instance.sites().zip(names) {
        let Some(name) = name else { continue };
        let position = *positions.entry(name).or_insert(groups.len());
        if position == groups.len() {
            groups.push((name.clone(), BTreeSet::new()));
        }
        groups[position].1.insert(site);
    }
    let limited = loaded.instance.restrictions().groups.iter();
    let others = limited.filter(|group| !group.is_keep() && !positions.contains_key(&group.name));
    groups.extend(others.map(|group| (group.name.clone(), group.sites.clone())));
    Ok(groups)
}

fn no_such_group(loaded: &Loaded, name: &str, groups: &[(String, BTreeSet<Site>)]) -> ReadError {
    if groups.is_empty() {
        let unused = loaded.account.said_of(Topic::Unused).map(|unused| format!(" (unused: {unused})"));
        return ReadError::new(format!(
            "--group-limit is given, but no site has a group{}; name their column with --column group=NAME",
            unused.unwrap_or_default()
        ));
    }
    let names = listed(groups.iter().map(|group| &group.0[..]));
    ReadError::new(format!("--group-limit names the group {}, but the groups are {names}", quote(name)))
}

/// Warns of a group's own limit that is wider than the one on each group, since its author meant an exception.
fn warn_of_idle_limits(loaded: &mut Loaded, counts: &[GroupCount]) {
    let (for_each, own): (Vec<_>, Vec<_>) = counts.iter().partition(|count| count.group == EACH);
    for count in own {
        let is_narrower = |each: &&GroupCount| {
            count.least.zip(each.least).is_some_and(|(own, each)| own < each)
                || count.most.zip(each.most).is_some_and(|(own, each)| own > each)
        };
        if for_each.iter().any(is_narrower) {
            let message = format!(
                "the limit on * holds for the group {} too, and is narrower than its own; for an exception, name each group",
                quote(&count.group)
            );
            loaded.warnings.push(Warning::new(&loaded.name, message));
        }
    }
}
