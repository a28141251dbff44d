//! Costs that may be marks for "no route", and sites that may be columns of something else.

use model::{Client, Instance, Site};

use super::basics::{Origin, is_same};
use crate::text::quote;

/// A value stands far outside the others if it is so many times as large as any of them.
const FAR_OUTSIDE: f64 = 10.0;
/// A value that occurs only once must be so many times as large.
const LONE_OUTSIDE: f64 = 100.0;
/// A value that looks like a mark, such as 9999, need only be so many times as large.
const MARK_OUTSIDE: f64 = 3.0;
/// The clients from which a site that ties with the least of the others, or that never varies, is no chance.
const TELLING_CLIENTS: usize = 4;
/// The clients from which a site that is cheapest for all of them is no chance.
const TELLING_WINS: usize = 8;

/// A cost per unit without the last digits, which the division has disturbed.
fn shown(cost: f64) -> String {
    format!("{cost:.11e}").parse::<f64>().unwrap_or(cost).to_string()
}

/// What to do about a cost that may mean that there is no route.
fn no_link_advice(value: &str, origin: Origin) -> String {
    match origin {
        Origin::Tables => format!("if it means that there is no route, give --no-link {value}"),
        _ => "if it means that there is no route, leave those links out".to_owned(),
    }
}

/// One value of the costs per unit, how often it occurs, and where first.
#[derive(Clone, Copy)]
struct Occurrence {
    value: f64,
    count: usize,
    first: (Site, Client),
}

/// The three different values that lie furthest in one direction, the furthest first.
struct Extremes {
    /// 1 for the greatest, and -1 for the least.
    sign: f64,
    values: Vec<Occurrence>,
}

impl Extremes {
    const KEPT: usize = 3;

    #[inline]
    fn add(&mut self, value: f64, first: (Site, Client)) {
        let is_beyond = |kept: &Occurrence| self.sign * (value - kept.value) > 0.0;
        let last = self.values.get(Self::KEPT - 1);
        if last.is_some_and(|last| !is_beyond(last) && !is_same(last.value, value)) {
            return;
        }
        if let Some(kept) = self.values.iter_mut().find(|kept| is_same(kept.value, value)) {
            kept.count += 1;
            return;
        }
        let position = self.values.iter().position(is_beyond).unwrap_or(self.values.len());
        self.values.insert(position, Occurrence { value, count: 1, first });
        self.values.truncate(Self::KEPT);
    }

    /// Whether the furthest value lies so far beyond the next that it may be no cost.
    fn stands_out(&self) -> bool {
        let [first, second, rest @ ..] = &self.values[..] else { return false };
        let factor = (first.value / second.value).abs();
        if looks_like_mark(first.value) {
            return factor > MARK_OUTSIDE;
        }
        !rest.is_empty() && factor.is_finite() && factor > if first.count > 1 { FAR_OUTSIDE } else { LONE_OUTSIDE }
    }
}

/// Whether a value is one that programs write for "none": all nines, or the limit of an integer type.
fn looks_like_mark(value: f64) -> bool {
    let digits = shown(value.abs()).replace('.', "");
    let limits = [32_767.0, 32_768.0, 65_535.0, 2_147_483_647.0, 2_147_483_648.0, 4_294_967_295.0];
    (value.abs() >= 999.0 && digits.bytes().all(|digit| digit == b'9'))
        || limits.iter().any(|&limit| is_same(limit, value.abs()))
}

/// How one site's costs per unit compare with each other and with those of the other sites.
#[derive(Clone, Copy, Default)]
struct SiteCosts {
    /// The first cost, and how many are the same.
    first: Option<f64>,
    unchanged: usize,
    /// The clients for which no site is cheaper, and those of them for which another is as cheap.
    wins: usize,
    ties: usize,
    zeros: usize,
}

/// What one pass finds in the costs per unit of the clients that have demand.
pub(super) struct CostSurvey<'a> {
    instance: &'a Instance,
    clients: usize,
    least: Extremes,
    greatest: Extremes,
    columns: Vec<SiteCosts>,
    /// Whether some client has the cost 0 from several sites.
    has_shared_zero: bool,
}

impl<'a> CostSurvey<'a> {
    /// Goes once through the stored costs.
    pub(super) fn of(instance: &'a Instance) -> Self {
        let [least, greatest] = [-1.0, 1.0].map(|sign| Extremes { sign, values: Vec::new() });
        let columns = vec![SiteCosts::default(); instance.site_count()];
        let mut survey = Self { instance, clients: 0, least, greatest, columns, has_shared_zero: false };
        let (unit, mut cheapest) = (instance.amount(1).to_f64(), Vec::new());
        for client in instance.clients() {
            let scale = unit / instance.demand(client).to_f64();
            if scale.is_finite() {
                survey.add_client(client, scale, &mut cheapest);
            }
        }
        survey
    }

    /// Adds the links of a client, whose costs `scale` makes costs per unit. `cheapest` is room for its best sites.
    fn add_client(&mut self, client: Client, scale: f64, cheapest: &mut Vec<Site>) {
        let (instance, mut least) = (self.instance, i64::MAX);
        cheapest.clear();
        instance.for_each_link(client, |link| {
            let (cost, column) = (link.cost as f64 * scale, &mut self.columns[link.site.index()]);
            column.unchanged += usize::from(is_same(*column.first.get_or_insert(cost), cost));
            column.zeros += usize::from(link.cost == 0);
            // A cost too large to hold already counts as infinite, and a plan that pays it says so.
            if !link.is_oversized() {
                self.least.add(cost, (link.site, client));
                self.greatest.add(cost, (link.site, client));
            }
            if link.cost < least {
                least = link.cost;
                cheapest.clear();
            }
            if link.cost == least {
                cheapest.push(link.site);
            }
        });
        for site in cheapest.iter() {
            self.columns[site.index()].wins += 1;
            self.columns[site.index()].ties += usize::from(cheapest.len() > 1);
        }
        self.has_shared_zero |= least == 0 && cheapest.len() > 1;
        self.clients += 1;
    }

    /// How often a value occurs, and where.
    fn whereabouts(&self, found: Occurrence) -> String {
        let [site, client] = [self.instance.site_label(found.first.0), self.instance.client_label(found.first.1)];
        let pair = format!("from the site {} to the client {}", quote(&site), quote(&client));
        if found.count == 1 { pair } else { format!("on {} links, first {pair}", found.count) }
    }

    /// A negative cost that is the only one, or that lies far below the others.
    pub(super) fn low_mark(&self, origin: Origin) -> Option<String> {
        let (&least, others) = self.least.values.split_first().filter(|(least, _)| least.value < 0.0)?;
        let is_alone = others.first().is_none_or(|next| next.value >= 0.0);
        let is_usual = is_same(least.value, -1.0) || looks_like_mark(least.value);
        let is_odd = !others.is_empty() && (least.count > 1 || -least.value > self.greatest.values[0].value);
        let symptom = match is_alone {
            true if is_usual || is_odd => "is the only negative cost",
            false if self.least.stands_out() => "is far below all other costs",
            _ => return None,
        };
        let (value, place) = (shown(least.value), self.whereabouts(least));
        Some(format!("{value} {symptom}, {place}, and is read as a gain; {}", no_link_advice(&value, origin)))
    }

    /// A cost that lies far above the others, unless it only fills the column of one site.
    pub(super) fn high_mark(&self, origin: Origin) -> Option<String> {
        let &greatest = self.greatest.values.first().filter(|greatest| greatest.value > 0.0)?;
        let is_one_site =
            greatest.count == self.clients && self.columns[greatest.first.0.index()].unchanged == self.clients;
        (self.greatest.stands_out() && (!is_one_site || looks_like_mark(greatest.value))).then(|| {
            let (value, place) = (shown(greatest.value), self.whereabouts(greatest));
            format!(
                "{value} is far above all other costs, {place}, and is read as a trip; {}",
                no_link_advice(&value, origin)
            )
        })
    }

    /// Zeros among costs that are otherwise far from it, in places where they cannot all be a site's own place.
    pub(super) fn stray_zeros(&self, origin: Origin) -> Option<String> {
        let ([zero, next, third], [greatest, ..]) = (&self.least.values[..], &self.greatest.values[..]) else {
            return None;
        };
        let repeats = self.has_shared_zero || self.columns.iter().any(|column| column.zeros > 1);
        let is_apart = next.value * FAR_OUTSIDE > greatest.value && next.value > 2.0 * (third.value - next.value);
        (zero.value == 0.0 && zero.count > 1 && repeats && is_apart).then(|| {
            let (place, next, advice) = (self.whereabouts(*zero), shown(next.value), no_link_advice("0", origin));
            format!("the cost is 0 {place}, although no other trip costs less than {next}; {advice}")
        })
    }

    /// A site whose costs look like a statistic of the others, or like no costs at all.
    pub(super) fn false_site(&self) -> Option<String> {
        let (instance, clients) = (self.instance, self.clients);
        if clients < TELLING_CLIENTS || instance.site_count() < 3 {
            return None;
        }
        let sole = |test: &dyn Fn(&SiteCosts) -> bool| {
            let mut sites = instance.sites().filter(|site| test(&self.columns[site.index()]));
            let site = sites.next().filter(|_| sites.next().is_none())?;
            let restrictions = instance.restrictions();
            (!restrictions.open.contains(&site) && !restrictions.closed.contains(&site)).then_some(site)
        };
        // A site that is cheaper for everybody is quite natural if it costs more to open.
        let is_cheap =
            |&site: &Site| instance.sites().all(|other| instance.opening_cost(other) >= instance.opening_cost(site));
        let (site, symptom) = if let Some(site) = sole(&|column| column.wins == clients && column.ties == clients) {
            (site, "is as dear as the cheapest other site for every client, like a column of minima")
        } else if let Some(site) = sole(&|column| column.wins == clients && clients >= TELLING_WINS).filter(is_cheap) {
            (site, "is the cheapest for every client")
        } else {
            (sole(&|column| column.unchanged == clients).filter(is_cheap)?, "has the same cost for every client")
        };
        let label = quote(&instance.site_label(site));
        Some(format!("the site {label} {symptom}; if it is no site, remove it or give --close {label}"))
    }
}

/// A demand or an opening cost that looks like a mark for a value that is not known.
pub(super) fn unknown_value(instance: &Instance) -> Option<String> {
    let [mut openings, mut demands] = [-1.0, 1.0].map(|sign| Extremes { sign, values: Vec::new() });
    for site in instance.sites() {
        openings.add(instance.stated_opening_cost(site).to_f64(), (site, Client::default()));
    }
    for client in instance.clients() {
        demands.add(instance.demand(client).to_f64(), (Site::default(), client));
    }
    let (what, label, value) = match (&openings.values[..], &demands.values[..]) {
        ([least, next, ..], _)
            if next.value > 0.0 && least.value < 0.0 && (least.value == -1.0 || looks_like_mark(least.value)) =>
        {
            ("opening cost", instance.site_label(least.first.0), least.value)
        }
        (_, [most, ..]) if looks_like_mark(most.value) && demands.stands_out() => {
            ("demand", instance.client_label(most.first.1), most.value)
        }
        _ => return None,
    };
    Some(format!(
        "the {what} of {} is {}, far outside the others; if it marks an unknown value, correct it",
        quote(&label),
        shown(value)
    ))
}
