//! How an instance was read: a few lines for every summary, and the full account of `tupik inspect`.

use model::{Decimal, GroupLimit, HeldCapacities, Instance};
use serde::Serialize;

use super::layout::{counted, json_line, tidy};
use super::phrases::{aligned, name_sites};
use crate::read::account::{Account, Topic};
use crate::read::loaded::Loaded;

/// Costs that follow from coordinates are gone through one by one up to so many pairs. Beyond that their range is
/// taken from the distances, which is many times quicker and differs only by the rounding of each cost.
const MOST_PRICED: usize = 1_000_000;
/// Beyond so many pairs even that would keep the user waiting.
const MOST_MEASURED: usize = 200_000_000;
/// The labels that are shown as examples.
const EXAMPLES: usize = 5;

/// The range and the total of some numbers.
#[derive(Clone, Copy, Serialize)]
struct Spread {
    min: f64,
    max: f64,
    total: f64,
}

impl Spread {
    fn add(spread: &mut Option<Self>, value: f64) {
        Self::merge(spread, Self { min: value, max: value, total: value });
    }

    fn merge(spread: &mut Option<Self>, new: Self) {
        let old = spread.unwrap_or(Self { total: 0.0, ..new });
        *spread = Some(Self { min: old.min.min(new.min), max: old.max.max(new.max), total: old.total + new.total });
    }

    fn of(values: impl Iterator<Item = f64>) -> Option<Self> {
        let mut spread = None;
        for value in values {
            Self::add(&mut spread, value);
        }
        spread
    }

    fn range(self) -> String {
        let (min, max) = (tidy(self.min), tidy(self.max));
        if self.min == self.max { format!("all {min}") } else { format!("{min} to {max}") }
    }

    fn range_and_total(self) -> String {
        format!("{}, in total {}", self.range(), tidy(self.total))
    }
}

/// What the links of an instance come to.
#[derive(Default)]
struct Links {
    count: usize,
    /// Per unit of demand.
    costs: Option<Spread>,
    unreachable: Vec<String>,
}

impl Links {
    /// `None` if there are too many to measure. Without `with_total`, the total of the costs may be left at 0.
    fn of(instance: &Instance, with_total: bool) -> Option<Self> {
        let pairs = instance.site_count().saturating_mul(instance.client_count());
        match instance.distances() {
            Some(_) if pairs > MOST_MEASURED => None,
            Some(distances) if pairs > MOST_PRICED => {
                Self::by_distance(instance, distances.cost_per_distance.to_f64(), with_total)
            }
            _ => Some(Self::one_by_one(instance)),
        }
    }

    fn by_distance(instance: &Instance, rate: f64, with_total: bool) -> Option<Self> {
        let mut links = Self::default();
        for (client, reach) in instance.clients().zip(instance.reaches(with_total)?) {
            let Some(reach) = reach else {
                links.unreachable.push(instance.client_label(client).into_owned());
                continue;
            };
            links.count += reach.links;
            if instance.demand(client).to_f64() > 0.0 {
                let [min, max, total] = [reach.shortest, reach.longest, reach.total.unwrap_or(0.0)].map(|it| it * rate);
                Spread::merge(&mut links.costs, Spread { min, max, total });
            }
        }
        Some(links)
    }

    fn one_by_one(instance: &Instance) -> Self {
        let mut links = Self::default();
        for client in instance.clients() {
            let (before, demand) = (links.count, instance.demand(client).to_f64());
            instance.for_each_link(client, |link| {
                links.count += 1;
                let per_unit = match demand > 0.0 {
                    true => instance.stated_cost(link.site, client).map(|cost| cost.to_f64() / demand),
                    false => instance.idle_rate(link.site, client).map(Decimal::to_f64),
                };
                if let Some(cost) = per_unit {
                    Spread::add(&mut links.costs, cost);
                }
            });
            links.unreachable.extend((links.count == before).then(|| instance.client_label(client).into_owned()));
        }
        links
    }
}

/// What the capacities of an instance come to.
#[derive(Serialize)]
struct CapacityTotals {
    sourcing: &'static str,
    /// Of the sites that have one.
    capacity: Option<Spread>,
    /// The number of sites without a capacity.
    unlimited: usize,
    load: Option<Spread>,
    min_load: Option<Spread>,
}

impl CapacityTotals {
    fn of(instance: &Instance, held: &HeldCapacities) -> Self {
        let stated = held.stated();
        let spread = |numbers: &[Decimal]| Spread::of(numbers.iter().map(|number| number.to_f64()));
        let limited: Vec<_> = stated.stated_capacities().iter().flatten().copied().collect();
        let demands = || Spread::of(instance.clients().map(|client| instance.demand(client).to_f64()));
        Self {
            sourcing: held.sourcing().name(),
            capacity: spread(&limited),
            unlimited: instance.site_count() - limited.len(),
            load: stated.stated_loads().map_or_else(demands, spread),
            min_load: stated.stated_min_loads().and_then(spread),
        }
    }

    fn tell(&self, account: &mut Account) {
        for (topic, spread) in [(Topic::Capacities, self.capacity), (Topic::Loads, self.load)] {
            if let Some(spread) = spread {
                account.tell(topic, spread.range_and_total());
            }
        }
        if self.unlimited > 0 {
            account.tell(Topic::Capacities, format!("{} without limit", counted(self.unlimited, "site")));
        }
        if let Some(spread) = self.min_load {
            account.tell(Topic::MinLoads, spread.range());
        }
    }
}

/// A limit on a group, with the labels of its sites.
#[derive(Serialize)]
struct LabelledGroup {
    name: String,
    sites: Vec<String>,
    min_sites: usize,
    max_sites: Option<usize>,
}

impl LabelledGroup {
    fn of(instance: &Instance, group: &GroupLimit) -> Self {
        let sites = group.sites.iter().map(|&site| instance.site_label(site).into_owned()).collect();
        Self { name: group.name.clone(), sites, min_sites: group.min_sites, max_sites: group.max_sites }
    }
}

/// The full account of how an instance was read.
#[derive(Serialize)]
pub struct Inspection {
    sites: usize,
    clients: usize,
    links: Option<usize>,
    demand: Option<Spread>,
    opening_cost: Option<Spread>,
    cost: Option<Spread>,
    unreachable: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    capacities: Option<CapacityTotals>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    groups: Vec<LabelledGroup>,
    read: serde_json::Map<String, serde_json::Value>,
    notes: Vec<String>,
    warnings: Vec<String>,
    #[serde(skip)]
    rows: Vec<(&'static str, String)>,
}

fn examples<T: AsRef<str>>(labels: impl ExactSizeIterator<Item = T>) -> String {
    let more = if labels.len() > EXAMPLES { ", ..." } else { "" };
    labels.take(EXAMPLES).map(|label| label.as_ref().to_owned()).collect::<Vec<_>>().join(", ") + more
}

impl Inspection {
    /// Goes through the instance once, for every form of the account.
    pub fn new(loaded: &Loaded) -> Self {
        Self::measured(loaded, true)
    }

    /// As [`new`](Self::new), for the forms for people alone. They have no total of all links, which takes longest.
    pub fn for_people(loaded: &Loaded) -> Self {
        Self::measured(loaded, false)
    }

    fn measured(loaded: &Loaded, with_total: bool) -> Self {
        let (instance, mut account) = (&loaded.instance, loaded.account.clone());
        let (sites, clients, links) = (instance.site_count(), instance.client_count(), Links::of(instance, with_total));
        let demand = Spread::of(instance.clients().map(|client| instance.demand(client).to_f64()));
        let opening_cost = Spread::of(instance.sites().map(|site| instance.stated_opening_cost(site).to_f64()));
        let read = account
            .facts
            .iter()
            .map(|(topic, fact)| (topic.name().to_lowercase().replace(' ', "_"), fact.clone().into()));
        let read = read.collect();

        account.tell(
            Topic::Sites,
            format!("{sites}: {}", examples(instance.sites().map(|site| instance.site_label(site)))),
        );
        let labels = examples(instance.clients().map(|client| instance.client_label(client)));
        account.tell(Topic::Clients, format!("{clients}: {labels}"));
        for (topic, spread) in [(Topic::Demands, demand), (Topic::Opening, opening_cost)] {
            if let Some(spread) = spread {
                account.tell(topic, spread.range_and_total());
            }
        }
        let capacities = instance.capacities().map(|held| CapacityTotals::of(instance, held));
        if let Some(capacities) = &capacities {
            capacities.tell(&mut account);
        }
        let groups = &instance.restrictions().groups;
        for group in groups {
            account.tell(Topic::Groups, format!("{group} ({})", counted(group.sites.len(), "site")));
        }
        for (name, forced) in [("open", &instance.restrictions().open), ("closed", &instance.restrictions().closed)] {
            let forced: Vec<_> = forced.iter().copied().collect();
            if !forced.is_empty() {
                account.tell(Topic::Status, format!("{name}: {}", name_sites(instance, &forced)));
            }
        }
        if let Some(Links { count, costs, unreachable }) = &links {
            account.tell(Topic::Costs, format!("{} of {}", counted(*count, "link"), sites * clients));
            if let Some(costs) = costs {
                account.tell(Topic::Costs, format!("{} per unit of demand", costs.range()));
            }
            if !unreachable.is_empty() {
                account.tell(Topic::Forbidden, format!("no site reaches {}", examples(unreachable.iter())));
            }
        }
        let mut rows: Vec<_> = account.facts.into_iter().map(|(topic, fact)| (topic.name(), fact)).collect();
        for (axis, name) in ["X or longitude", "Y or latitude"].into_iter().enumerate() {
            let points = instance.locations().into_iter().flat_map(|at| at.sites.iter().chain(&at.clients));
            rows.extend(Spread::of(points.map(|point| point[axis])).map(|spread| (name, spread.range())));
        }
        rows.extend(instance.restrictions().min_sites.map(|count| ("Fewest sites", count.to_string())));
        rows.extend(instance.restrictions().max_sites.map(|count| ("Most sites", count.to_string())));
        Self {
            sites,
            clients,
            links: links.as_ref().map(|links| links.count),
            demand,
            opening_cost,
            cost: links.as_ref().and_then(|links| links.costs),
            unreachable: links.map(|links| links.unreachable).unwrap_or_default(),
            capacities,
            groups: groups.iter().map(|group| LabelledGroup::of(instance, group)).collect(),
            read,
            notes: account.notes,
            warnings: loaded.warnings.iter().map(ToString::to_string).collect(),
            rows,
        }
    }

    /// A line for each topic.
    pub fn summary(&self) -> String {
        aligned(&self.rows)
    }

    /// The same lines and the notes, without alignment.
    pub fn lines(&self) -> Vec<String> {
        let notes = self.notes.iter().map(|note| format!("Note: {note}"));
        self.rows.iter().map(|(name, value)| format!("{name}: {value}")).chain(notes).collect()
    }

    /// One JSON object on one line.
    pub fn json(&self) -> String {
        json_line(self)
    }
}

/// A summary with a few lines after it on what was read, if the instance came from files.
pub fn with_account(summary: String, loaded: &Loaded) -> String {
    let facts = loaded.account.facts.iter().filter(|fact| fact.0 != Topic::Unused);
    let rows: Vec<_> = facts.map(|(topic, fact)| (topic.name(), fact.clone())).collect();
    let lines: String = aligned(&rows).lines().map(|line| format!("  {line}\n")).collect();
    if rows.is_empty() { summary } else { format!("{summary}\nRead as\n{lines}") }
}
