//! A covering problem after steps that cannot raise its optimum, and the instance that stands for it.
//!
//! Every step is checked here, in a search as in a certificate. So a bound on the instance holds for the
//! plain statement, whatever chose the steps.

use model::{Builder, Client, Decimal, Instance, Plan, Restrictions, Site};

use super::rows::{Covering, Row};
use crate::error::Result;
use crate::setting::Setting;

/// Makes a covering problem smaller. Rows are named by their places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// Forgets a row, which can only lower the optimum.
    Drop { row: usize },
    /// Moves a row's weight to a row with all its sites. A plan that pays for that one paid for both.
    Merge { row: usize, into: usize },
    /// Closes a site, since another is in all its rows and can open in its place.
    Replace { site: Site, by: Site },
}

/// What is minimised.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    /// The free sites that open. No row has a weight.
    FewestSites,
    /// The weight of the rows without an open site, when so many sites may open, the forced ones among them.
    LeastWeight(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Reduced {
    /// The sites that are left, in input order.
    pub(crate) sites: Vec<Site>,
    /// The rows that are left. Their sites are places in `sites`.
    pub(crate) rows: Vec<Row>,
}

impl Reduced {
    /// Takes the steps, or returns the first that is not sound.
    pub(crate) fn new(setting: &Setting, covering: &Covering, steps: &[Step]) -> std::result::Result<Self, Step> {
        let columns = columns(&covering.rows, setting.instance.site_count());
        let mut is_left: Vec<bool> = columns.iter().map(|rows| !rows.is_empty()).collect();
        let mut weights: Vec<Option<Option<i64>>> = covering.rows.iter().map(|row| Some(row.weight)).collect();
        let holds = |row: usize, site: &Site| covering.rows[row].sites.binary_search(site).is_ok();
        for &step in steps {
            match step {
                Step::Drop { row } => *weights.get_mut(row).ok_or(step)? = None,
                Step::Merge { row, into } => {
                    let weight = |row: usize| weights.get(row).copied().flatten().flatten().ok_or(step);
                    let sum = weight(row)? + weight(into)?;
                    let mut left = covering.rows[row].sites.iter().filter(|site| is_left[site.index()]);
                    if row == into || !left.all(|site| holds(into, site)) {
                        return Err(step);
                    }
                    (weights[row], weights[into]) = (None, Some(Some(sum)));
                }
                Step::Replace { site, by } => {
                    let rows = columns.get(site.index()).ok_or(step)?.iter().map(|&row| row as usize);
                    let is_dominated = rows.filter(|&row| weights[row].is_some()).all(|row| holds(row, &by));
                    if site == by || is_left.get(by.index()) != Some(&true) || !is_dominated {
                        return Err(step);
                    }
                    is_left[site.index()] = false;
                }
            }
        }
        let is_of_use = |i: usize| is_left[i] && columns[i].iter().any(|&row| weights[row as usize].is_some());
        let sites: Vec<Site> = (0..columns.len()).filter(|&i| is_of_use(i)).map(Site::new).collect();
        let mut places = vec![None; columns.len()];
        sites.iter().enumerate().for_each(|(place, site)| places[site.index()] = Some(Site::new(place)));
        let left = |(row, weight): (&Row, &Option<_>)| {
            Some(Row { weight: (*weight)?, sites: row.sites.iter().filter_map(|site| places[site.index()]).collect() })
        };
        Ok(Self { rows: covering.rows.iter().zip(&weights).filter_map(left).collect(), sites })
    }

    /// A client for each row, served at no cost by its sites, and at its weight by a last site that is always
    /// open. That one has a client of its own, so that there is a client. Any number of sites may open.
    pub(crate) fn instance(&self, aim: Aim) -> Result<Instance> {
        let (last, free) = (Site::new(self.sites.len()), Decimal::default());
        let mut links = Vec::with_capacity(self.rows.iter().map(|row| row.sites.len() + 1).sum::<usize>() + 1);
        for (row, client) in self.rows.iter().zip((0..).map(Client::new)) {
            links.extend(row.sites.iter().map(|&site| (site, client, free)));
            links.extend(row.weight.map(|weight| (last, client, weight.into())));
        }
        links.push((last, Client::new(self.rows.len()), free));
        let mut opening = vec![Decimal::from(i64::from(aim == Aim::FewestSites)); self.sites.len()];
        opening.push(free);
        let mut restrictions = Restrictions::default();
        restrictions.open.insert(last);
        Ok(Builder::from_links(opening, self.rows.len() + 1, links).build()?.restricted(restrictions)?)
    }

    /// The sites of the question that a plan of the instance opens, with the forced ones, in input order.
    pub(crate) fn open(&self, setting: &Setting, plan: &Plan) -> Vec<Site> {
        self.real_sites(setting, plan.open())
    }

    /// As [`open`](Self::open), from places.
    pub(crate) fn real_sites(&self, setting: &Setting, places: &[Site]) -> Vec<Site> {
        let mut open = setting.instance.restrictions().open.clone();
        open.extend(places.iter().filter_map(|place| self.sites.get(place.index())));
        open.into_iter().collect()
    }
}

/// The [instance](Reduced::instance) under the count of its aim, which must allow the forced sites.
pub(crate) fn counted(setting: &Setting, instance: &Instance, aim: Aim) -> Result<Instance> {
    let mut restrictions = instance.restrictions().clone();
    if let Aim::LeastWeight(count) = aim {
        restrictions.max_sites = Some(count.saturating_sub(setting.forced()).min(instance.site_count()) + 1);
    }
    Ok(instance.restricted(restrictions)?)
}

/// Per site: the places of its rows.
pub(super) fn columns(rows: &[Row], sites: usize) -> Vec<Vec<u32>> {
    let mut counts = vec![0; sites];
    rows.iter().flat_map(|row| &row.sites).for_each(|site| counts[site.index()] += 1);
    let mut columns: Vec<Vec<u32>> = counts.into_iter().map(Vec::with_capacity).collect();
    for (place, row) in rows.iter().enumerate() {
        row.sites.iter().for_each(|site| columns[site.index()].push(place as u32));
    }
    columns
}
