//! A covering problem after steps that cannot raise its optimum, and the instance that stands for it.
//!
//! Every step is checked here. So a bound on the instance holds for the plain problem, whatever chose the steps.

use model::{Builder, Client, Decimal, Instance, Restrictions, Site};

use super::rows::{Covering, Row};
use crate::error::Result;
use crate::question::evaluator::Evaluator;
use crate::run::formulation::Step;

/// What is minimised.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    /// The free sites that open. No row has a weight.
    FewestSites,
    /// The weight of the rows without an open site, when so many sites may open, the forced ones among them.
    LeastWeight(usize),
}

/// Which sites stay in the problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keep {
    /// Enough for one optimal plan.
    Needed,
    /// Every free site, since a ranking must see every plan.
    All,
}

/// The rows and the sites that the steps have left.
#[derive(Clone, Debug)]
pub(crate) struct Reduced {
    /// The sites that are left, in input order.
    pub(crate) sites: Vec<Site>,
    /// The rows that are left. Their sites are places in `sites`.
    pub(crate) rows: Vec<Row>,
}

/// What has become of a row so far.
#[derive(Clone, Copy, PartialEq, Eq)]
enum RowState {
    Gone,
    /// It must be covered.
    Required,
    /// Leaving it uncovered costs so much.
    Weighted(i64),
}

/// A covering problem while the steps are taken.
struct Shrinking<'a> {
    rows: &'a [Row],
    /// Per site: the places of its rows.
    columns: Vec<Vec<u32>>,
    states: Vec<RowState>,
    /// Per site: whether it is in some row, and has not been replaced.
    is_left: Vec<bool>,
}

impl Shrinking<'_> {
    fn holds(&self, row: usize, site: Site) -> bool {
        self.rows[row].sites.binary_search(&site).is_ok()
    }

    /// The rows of a site that are left.
    fn rows_of(&self, site: Site) -> impl Iterator<Item = usize> {
        let rows = self.columns[site.index()].iter().map(|&row| row as usize);
        rows.filter(|&row| self.states[row] != RowState::Gone)
    }

    /// Takes a step, and returns whether it is sound.
    fn take(&mut self, step: Step) -> bool {
        match step {
            Step::Drop { row } if row < self.rows.len() => self.states[row] = RowState::Gone,
            Step::Merge { row, into } if row != into => {
                let (Some(&RowState::Weighted(moved)), Some(&RowState::Weighted(own))) =
                    (self.states.get(row), self.states.get(into))
                else {
                    return false;
                };
                if !self.rows[row].sites.iter().all(|&site| !self.is_left[site.index()] || self.holds(into, site)) {
                    return false;
                }
                (self.states[row], self.states[into]) = (RowState::Gone, RowState::Weighted(own + moved));
            }
            Step::Replace { site, by } if site != by && site.max(by).index() < self.is_left.len() => {
                if !self.is_left[by.index()] || !self.rows_of(site).all(|row| self.holds(row, by)) {
                    return false;
                }
                self.is_left[site.index()] = false;
            }
            _ => return false,
        }
        true
    }
}

impl Reduced {
    /// Takes the steps, or returns the first that is not sound.
    pub(crate) fn new(
        evaluator: &Evaluator,
        covering: &Covering,
        steps: &[Step],
        keep: Keep,
    ) -> std::result::Result<Self, Step> {
        let (instance, restrictions) = (&evaluator.instance, evaluator.instance.restrictions());
        let columns = columns(&covering.rows, instance.site_count());
        let mut shrinking = Shrinking {
            rows: &covering.rows,
            states: covering.rows.iter().map(|row| row.weight.map_or(RowState::Required, RowState::Weighted)).collect(),
            is_left: columns.iter().map(|rows| !rows.is_empty()).collect(),
            columns,
        };
        for &step in steps {
            if !shrinking.take(step) {
                return Err(step);
            }
        }

        let is_kept = |site: &Site| match keep {
            Keep::Needed => shrinking.is_left[site.index()] && shrinking.rows_of(*site).next().is_some(),
            Keep::All => !restrictions.open.contains(site) && !restrictions.closed.contains(site),
        };
        let sites: Vec<Site> = instance.sites().filter(is_kept).collect();
        let mut places = vec![None; instance.site_count()];
        for (place, site) in sites.iter().enumerate() {
            places[site.index()] = Some(Site::new(place));
        }
        let mut rows = Vec::new();
        for (row, state) in covering.rows.iter().zip(shrinking.states) {
            let weight = match state {
                RowState::Gone => continue,
                RowState::Required => None,
                RowState::Weighted(weight) => Some(weight),
            };
            rows.push(Row { weight, sites: row.sites.iter().filter_map(|site| places[site.index()]).collect() });
        }
        Ok(Self { sites, rows })
    }

    /// The instance that stands for the problem. It has a client for each row, served at no cost by the row's sites,
    /// and at its weight by a last site that is always open. That site has a client of its own, so that there is a
    /// client. Any number of sites may open.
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

    /// The sites of the question that open with the sites at these places: those and the forced ones, in input order.
    pub(crate) fn real_sites(&self, evaluator: &Evaluator, places: &[Site]) -> Vec<Site> {
        let mut open = evaluator.instance.restrictions().open.clone();
        open.extend(places.iter().filter_map(|place| self.sites.get(place.index())));
        open.into_iter().collect()
    }
}

/// The [instance](Reduced::instance) under the count of its aim, which must allow the forced sites.
pub(crate) fn under_count(evaluator: &Evaluator, instance: &Instance, aim: Aim) -> Result<Instance> {
    let mut restrictions = instance.restrictions().clone();
    if let Aim::LeastWeight(count) = aim {
        restrictions.max_sites = Some(count.saturating_sub(evaluator.forced_count()).min(instance.site_count()) + 1);
    }
    Ok(instance.restricted(restrictions)?)
}

/// Per site: the places of its rows.
pub(super) fn columns(rows: &[Row], sites: usize) -> Vec<Vec<u32>> {
    let mut counts = vec![0; sites];
    for site in rows.iter().flat_map(|row| &row.sites) {
        counts[site.index()] += 1;
    }
    let mut columns: Vec<Vec<u32>> = counts.into_iter().map(Vec::with_capacity).collect();
    for (place, row) in rows.iter().enumerate() {
        for site in &row.sites {
            columns[site.index()].push(place as u32);
        }
    }
    columns
}
