//! From a liking for each site to a set of sites that meets the limits on counts and holds all clients.

use bound::engine::RuleTables;
use model::{Instance, Load, Site};

/// The counts of a set of open sites that grows.
struct Opening<'a> {
    instance: &'a Instance,
    open: Vec<Site>,
    is_open: Vec<bool>,
    /// Per group.
    counts: Vec<usize>,
}

impl Opening<'_> {
    fn groups_of(&self, site: Site) -> impl Iterator<Item = usize> {
        let groups = self.instance.restrictions().groups.iter().enumerate();
        groups.filter(move |(_, group)| group.sites.contains(&site)).map(|(index, _)| index)
    }

    fn may_open(&self, site: Site) -> bool {
        let groups = &self.instance.restrictions().groups;
        !self.is_open[site.index()]
            && self.open.len() < *self.instance.open_counts().end()
            && self.groups_of(site).all(|group| groups[group].max_sites.is_none_or(|most| self.counts[group] < most))
    }

    fn open(&mut self, site: Site) {
        for group in Vec::from_iter(self.groups_of(site)) {
            self.counts[group] += 1;
        }
        self.is_open[site.index()] = true;
        self.open.push(site);
    }
}

/// Opens the `fixed` sites, and then others in this order: first those that groups need, then the first `wanted`, and
/// then as many more as the least count and the clients' load need.
pub(super) fn round(
    instance: &Instance,
    tables: &RuleTables,
    fixed: &[Site],
    order: &[Site],
    wanted: usize,
) -> Vec<Site> {
    let groups = &instance.restrictions().groups;
    let mut opening = Opening {
        instance,
        open: Vec::new(),
        is_open: vec![false; instance.site_count()],
        counts: vec![0; groups.len()],
    };
    fixed.iter().for_each(|&site| opening.open(site));

    let mut by_need: Vec<usize> = (0..groups.len()).collect();
    by_need.sort_by_key(|&group| std::cmp::Reverse(groups[group].min_sites));
    for group in by_need {
        for &site in order.iter().filter(|site| groups[group].sites.contains(site)) {
            if opening.counts[group] < groups[group].min_sites && opening.may_open(site) {
                opening.open(site);
            }
        }
    }
    let mut capacity: Load = opening.open.iter().map(|&site| tables.capacity(site)).sum();
    for (rank, &site) in order.iter().enumerate() {
        if rank >= wanted
            && capacity >= tables.total_load()
            && opening.open.len() >= (*instance.open_counts().start()).max(1)
        {
            break;
        }
        if opening.may_open(site) && tables.min_load(site) <= tables.capacity(site) {
            opening.open(site);
            capacity += tables.capacity(site);
        }
    }
    opening.open
}

/// Whether these sites meet the limits on counts, and have room and work for all.
pub(super) fn is_allowed(instance: &Instance, tables: &RuleTables, open: &[Site]) -> bool {
    let sum = |of: &dyn Fn(Site) -> Load| open.iter().fold(0, |sum: Load, &site| sum.saturating_add(of(site)));
    let mut groups = instance.restrictions().groups.iter();
    !open.is_empty()
        && instance.open_counts().contains(&open.len())
        && (sum(&|site| tables.min_load(site))..=sum(&|site| tables.capacity(site))).contains(&tables.total_load())
        && groups.all(|group| group.allows(open.iter().filter(|site| group.sites.contains(site)).count()))
}
