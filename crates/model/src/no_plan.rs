//! Why an instance has no plan, in the user's terms, once a search has shown that.

use std::collections::BTreeSet;

use crate::index::Site;
use crate::instance::Instance;
use crate::loads::{HeldCapacities, Load, Sourcing};
use crate::overload::Overload;
use crate::restrictions::{GroupLimit, Infeasible, name_all};
use crate::shipping::shortage;

impl Instance {
    /// For an instance that has no plan: the plainest reason that there is, or else its [rules](Self::unmet_rules).
    #[doc(hidden)]
    pub fn why_no_plan(&self) -> Infeasible {
        if !self.has_rules() {
            return Infeasible::NoCover { most: *self.open_counts().end() };
        }
        let of_capacities = || self.capacities().and_then(|held| capacity_fault(self, held));
        self.check_groups().err().or_else(of_capacities).unwrap_or_else(|| self.unmet_rules(true))
    }

    /// Checks that groups, counts, forced sites and least loads do not plainly contradict each other. That does not
    /// depend on every client being served.
    #[doc(hidden)]
    pub fn check_groups(&self) -> Result<(), Infeasible> {
        let of_groups = self.restrictions().groups.iter().find_map(|group| group_fault(self, group));
        let of_min_loads = || self.capacities().and_then(|held| min_load_fault(self, held, 0));
        of_groups
            .or_else(|| fault_of_all_groups(self))
            .or_else(of_min_loads)
            .map_or(Ok(()), |fault| Err(Infeasible::Contradiction(fault)))
    }

    /// Checks that the largest sites that may open together hold the load of all clients.
    #[doc(hidden)]
    pub fn check_capacity(&self) -> Result<(), Infeasible> {
        let Some(held) = self.capacities() else { return Ok(()) };
        // The forced sites come first, and then the largest.
        let (forced, most, mut sites) = (&self.restrictions().open, *self.open_counts().end(), self.available_sites());
        sites.sort_by_key(|site| (!forced.contains(site), -held.usable_capacity(*site)));
        let capacity =
            sites.iter().take(most).fold(0, |sum: Load, &site| sum.saturating_add(held.usable_capacity(site)));
        if capacity >= held.total_load() {
            return Ok(());
        }
        Err(Infeasible::TooLittleCapacity {
            most,
            capacity: held.amount(capacity),
            load: held.amount(held.total_load()),
        })
    }

    /// Says that no plan meets all the rules, and lists them. One is that every client is served, if `serves_all`.
    #[doc(hidden)]
    pub fn unmet_rules(&self, serves_all: bool) -> Infeasible {
        let mut rules = all_rules(self);
        rules.extend(serves_all.then(|| "an allowed link for every client".to_owned()));
        Infeasible::Rules(rules)
    }
}

fn group_fault(instance: &Instance, group: &GroupLimit) -> Option<String> {
    let restrictions = instance.restrictions();
    let forced = group.sites.intersection(&restrictions.open).count();
    let available = group.sites.difference(&restrictions.closed).count();
    let most_in_all = *instance.open_counts().end();
    let cause = if group.max_sites.is_some_and(|most| most < group.min_sites) {
        "no number is in that range".to_owned()
    } else if available < group.min_sites {
        format!("only {available} of them may open")
    } else if group.max_sites.is_some_and(|most| forced > most) {
        format!("{forced} of them are forced open")
    } else if group.min_sites > most_in_all {
        format!("at most {most_in_all} sites may be open in all")
    } else {
        return None;
    };
    Some(format!("{group} must be open, but {cause}"))
}

/// Adds up the limits of groups that share no site.
fn fault_of_all_groups(instance: &Instance) -> Option<String> {
    let restrictions = instance.restrictions();
    let (mut grouped, mut need, mut room) = (BTreeSet::new(), 0, 0);
    for group in &restrictions.groups {
        if group.sites.is_disjoint(&grouped) {
            grouped.extend(&group.sites);
            need += group.min_sites.max(group.sites.intersection(&restrictions.open).count());
            room += group.max_sites.unwrap_or(usize::MAX).min(group.sites.difference(&restrictions.closed).count());
        }
    }
    need += restrictions.open.difference(&grouped).count();
    room += instance.available_sites().iter().filter(|site| !grouped.contains(site)).count();
    let (least, most) = instance.open_counts().into_inner();
    if need > most {
        Some(format!("the groups and the forced sites need {need} open sites together, but at most {most} may be open"))
    } else {
        (room < least)
            .then(|| format!("the groups leave room for {room} open sites, but at least {least} must be open"))
    }
}

fn capacity_fault(instance: &Instance, held: &HeldCapacities) -> Option<Infeasible> {
    let available = instance.available_sites();
    if held.sourcing() == Sourcing::Single {
        let fits =
            |client, site| held.load(client) <= held.usable_capacity(site) && instance.cost(site, client).is_some();
        let too_large = instance.clients().filter(|&client| !available.iter().any(|&site| fits(client, site)));
        let too_large: Vec<String> = too_large.map(|client| instance.client_label(client).into()).collect();
        if !too_large.is_empty() {
            return Some(Infeasible::FitsNoSite(too_large));
        }
    }
    if let Some(Overload { sites, clients }) = Overload::find(instance, held, &|| false) {
        return Some(Infeasible::Overload(shortage(instance, held, &sites, &clients, true)));
    }
    let of_min_loads = || min_load_fault(instance, held, 1).or_else(|| too_small_to_open(instance, held));
    instance.check_capacity().err().or_else(|| of_min_loads().map(Infeasible::Contradiction))
}

/// Adds up the capacities without the sites whose least load is above their own capacity.
fn too_small_to_open(instance: &Instance, held: &HeldCapacities) -> Option<String> {
    let can_open = |site: &Site| held.min_load(*site) <= held.usable_capacity(*site);
    let (others, too_small): (Vec<Site>, Vec<Site>) = instance.available_sites().into_iter().partition(can_open);
    let capacity: Load = others.iter().map(|&site| held.usable_capacity(site)).sum();
    let labels = Vec::from_iter(too_small.iter().map(|&site| instance.site_label(site).into_owned()));
    (capacity < held.total_load()).then(|| {
        let (sites, capacity, load) =
            (name_all("site", &labels), held.amount(capacity), held.amount(held.total_load()));
        format!(
            "the least load is more than fits at {sites}; the rest hold {capacity}, but the clients' load is {load}"
        )
    })
}

/// Compares the least loads of the sites that must open, which are at least `fewest`, with the clients' load.
fn min_load_fault(instance: &Instance, held: &HeldCapacities, fewest: usize) -> Option<String> {
    let (forced, mut sites) = (&instance.restrictions().open, instance.available_sites());
    let least = (*instance.open_counts().start()).max(forced.len()).max(fewest);
    if let Some(&site) = forced.iter().find(|&&site| held.capacity(site).is_some_and(|most| held.min_load(site) > most))
    {
        return Some(format!(
            "site {} must be open, but its least load is above its capacity",
            instance.site_label(site)
        ));
    }
    sites.sort_by_key(|site| (!forced.contains(site), held.min_load(*site)));
    let needed = sites.iter().take(least).fold(0, |sum: Load, &site| sum.saturating_add(held.min_load(site)));
    let (subject, load) =
        (if least == 1 { "site".to_owned() } else { format!("{least} sites") }, held.amount(held.total_load()));
    (needed > held.total_load()).then(|| {
        format!(
            "the {subject} that must open must serve at least {}, but the clients' load is {load}",
            held.amount(needed)
        )
    })
}

fn all_rules(instance: &Instance) -> Vec<String> {
    let (restrictions, mut rules) = (instance.restrictions(), Vec::new());
    if let Some(held) = instance.capacities() {
        let is_single = held.sourcing() == Sourcing::Single;
        rules.push(
            if is_single { "the capacities, with one site for each client" } else { "the capacities" }.to_owned(),
        );
        rules.extend(held.has_min_loads().then(|| "the least loads".to_owned()));
    }
    let open_sites = |count: usize| format!("{count} open {}", if count == 1 { "site" } else { "sites" });
    rules.extend(restrictions.min_sites.filter(|&least| least > 1).map(|it| format!("at least {}", open_sites(it))));
    rules.extend(restrictions.max_sites.map(|most| format!("at most {}", open_sites(most))));
    rules.extend(restrictions.groups.iter().map(ToString::to_string));
    rules.extend((restrictions.open.len() + restrictions.closed.len() > 0).then(|| "the forced sites".to_owned()));
    rules
}
