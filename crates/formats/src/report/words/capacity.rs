//! Capacities and groups as rules, and how full a plan leaves its sites.

use model::{Amount, Client, GroupLimit, HeldCapacities, Instance, Site, Sourcing};
use questions::{Answer, Objective, Service, SiteLoad};

use super::coverage::share;
use super::firmness::percent_of;
use super::lists::{MOST_SITES, capitalised, listed, sites};
use super::wording::{Measure, Wording};
use crate::report::layout::{as_amount, counted, grouped, rounded, tidy};

/// The name of the share of its capacity that a site uses.
pub const FULLNESS: &str = "How full";
/// The name of what one more unit of capacity at a site would take off the objective.
pub const SAVING: &str = "A unit more saves";

/// The share of its capacity that a site uses, unless that is unlimited. Only a full site reaches 1.
pub fn fullness(load: &SiteLoad) -> Option<f64> {
    let capacity = load.capacity?.to_f64();
    let share = if capacity > 0.0 { tidy(load.load.to_f64() / capacity) } else { 1.0 };
    Some(if load.is_full { share.max(1.0) } else { share.min(1.0 - 1e-9) })
}

/// "500" or "200 to 500", with the unit of loads, and whether the amounts are all one.
fn span(amounts: impl Iterator<Item = Amount> + Clone, wording: &Wording) -> Option<(String, bool)> {
    let by_size = |a: &Amount, b: &Amount| a.to_f64().total_cmp(&b.to_f64());
    let [least, most] = [amounts.clone().min_by(by_size)?, amounts.max_by(by_size)?].map(grouped);
    let is_one = least == most;
    Some((wording.with_unit(if is_one { most } else { format!("{least} to {most}") }, Measure::Load), is_one))
}

/// What a site may and must serve, and whether clients may be shared.
pub(super) fn capacity_rules(instance: &Instance, held: &HeldCapacities, wording: &Wording) -> Vec<String> {
    let mut rules = Vec::new();
    let capacities = instance.sites().filter_map(|site| Some(held.amount(held.capacity(site)?)));
    let is_limited_everywhere = capacities.clone().count() == instance.site_count();
    rules.extend(span(capacities, wording).map(|(span, is_one)| match (is_limited_everywhere, is_one) {
        (true, true) => format!("Each site has a capacity of {span}."),
        (true, false) => format!("Each site has its own capacity, of {span}."),
        (false, _) => format!("Some sites have a capacity, of {span}."),
    }));
    let min_loads = instance.sites().map(|site| held.amount(held.min_load(site)));
    rules.extend(span(min_loads, wording).filter(|_| held.has_min_loads()).map(|(span, is_one)| match is_one {
        true => format!("An open site must serve at least {span}."),
        false => format!("An open site must serve at least its own least load, of {span}."),
    }));
    rules.push(match held.sourcing() {
        Sourcing::Single => "Each client is served by a single site.".to_owned(),
        _ => "A client may be split between sites.".to_owned(),
    });
    rules
}

/// A sentence for each different limit on groups, with the groups that have it.
pub(super) fn group_rules(groups: &[GroupLimit]) -> Vec<String> {
    let limits = |group: &GroupLimit| (group.min_sites, group.max_sites, group.is_keep());
    let mut rules = Vec::new();
    for (place, group) in groups.iter().enumerate() {
        if groups[..place].iter().any(|before| limits(before) == limits(group)) {
            continue;
        }
        let alike: Vec<&str> = groups.iter().filter(|it| limits(it) == limits(group)).map(|it| &it.name[..]).collect();
        let count = match (group.min_sites, group.max_sites) {
            (least, None) => format!("at least {} must", counted(least, "site")),
            (0, Some(0)) => "no site may".to_owned(),
            (0, Some(most)) => format!("at most {} may", counted(most, "site")),
            (least, Some(most)) if least == most => format!("exactly {} must", counted(most, "site")),
            (least, Some(most)) => format!("{least} to {most} sites must"),
        };
        rules.push(match alike[..] {
            _ if group.is_keep() && group.max_sites.is_none() && group.min_sites == group.sites.len() => {
                format!("Today's {} must stay open.", if group.min_sites == 1 { "site" } else { "sites" })
            }
            _ if group.is_keep() && group.max_sites.is_none() => {
                format!(
                    "At least {} of today's {} must stay open.",
                    group.min_sites,
                    counted(group.sites.len(), "site")
                )
            }
            [name] => format!("In the group {name}, {count} be open."),
            _ => format!("In each of the groups {}, {count} be open.", listed(alike.iter(), MOST_SITES)),
        });
    }
    rules
}

/// Which sites are full, how many clients are split, and where more capacity would save most.
pub(super) fn loads(answer: &Answer, plan: &Service, wording: &Wording) -> Vec<String> {
    let (instance, mut sentences) = (answer.instance(), Vec::new());
    let full: Vec<Site> = plan.loads.iter().filter(|load| load.is_full).map(|load| load.site).collect();
    let fullest =
        plan.loads.iter().filter_map(|load| Some((load.site, fullness(load)?))).max_by(|a, b| a.1.total_cmp(&b.1));
    sentences.extend(fullest.map(|(site, fullness)| match full.len() {
        0 => format!("No site is full: the fullest is {}, at {}.", sites(instance, &[site]), share(fullness)),
        1 => format!("{} is full.", capitalised(&sites(instance, &full))),
        count if count == plan.open.len() => "Every site is full.".to_owned(),
        _ => format!("{} are full.", capitalised(&sites(instance, &full))),
    }));
    sentences.extend(match instance.clients().filter(|&it| plan.assignment.flows_of(it).count() > 1).count() {
        0 => None,
        1 => Some("One client is split between sites.".to_owned()),
        count => Some(format!("{} clients are split between sites.", grouped(count))),
    });
    let savings = plan.loads.iter().filter_map(|load| Some((load.site, load.saving_per_unit?)));
    if let Some((site, saving)) = savings.filter(|saving| saving.1 > 0.0).max_by(|a, b| a.1.total_cmp(&b.1)) {
        let saving = rounded(as_amount(tidy(saving)), 2);
        let gain = match answer.question().objective {
            Objective::Cover => format!("bring {} more within reach", wording.with_unit(saving, Measure::Demand)),
            _ => format!("save {}", wording.with_unit(saving, Measure::Cost)),
        };
        sentences.push(format!(
            "More capacity helps most at {}, where one more unit would {gain}.",
            sites(instance, &[site])
        ));
    }
    sentences
}

/// Each share of a client that is not served whole by one site, as in "Avon 60%, Bray 30%, unserved 10%".
pub fn shares(instance: &Instance, plan: &Service, client: Client) -> Option<String> {
    let mut parts: Vec<_> = plan.shares_of(client).collect();
    parts.sort_by(|a, b| b.1.total_cmp(&a.1));
    let say = |&(site, part): &(Option<Site>, f64)| {
        format!("{} {}", site.map_or("unserved".into(), |site| instance.site_name(site)), percent_of(part, 1.0))
    };
    (parts.len() > 1).then(|| Vec::from_iter(parts.iter().map(say)).join(", "))
}
