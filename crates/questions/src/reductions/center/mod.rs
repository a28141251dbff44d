//! The p-center (Minieka, 1970): is there a small enough set cover, when trips must be shorter than a given one?

mod grouped;
mod watched;

use bnb::exchange::{CoverRows, CoverSearch};
use model::{Link, Site, Total};

use self::watched::{Served, Watched, longest_so_far};
use super::both_ends::{Decisions, close_in, resumed_budget};
use super::covering::presolve::Presolved;
use super::covering::reduced::{Aim, Keep};
use super::shorten::{fill, offer_shortened};
use crate::error::Result;
use crate::question::evaluator::Evaluator;
use crate::question::scale::Score;
use crate::run::searches::{Run, Subproblem, rules_out};
use crate::travel::trip::Trip;

/// Local search aims below the best plan by a *stride*: a share of the trips above the bound. The stride doubles after
/// an easy gain, and is quartered after a failure. Below the least, any better plan will do.
const LONGEST_STRIDE: f64 = 0.125;
const LEAST_STRIDE: f64 = 0.002;
/// A long search watches every client if that makes at most so many links: stronger bounds, against slower nodes.
const MOST_LINKS_TO_WATCH_ALL: usize = 400_000;
/// The counted work of finding a client's trip to a plan.
const WORK_PER_TRIP: u64 = 300;

/// The search for a p-center.
struct Center<'e> {
    evaluator: &'e Evaluator,
    watched: Watched,
    stride: f64,
    /// What local search last found, if that has failed some clients who were not watched.
    last_cover: Option<Vec<Site>>,
    /// The local searches so far, each of which takes this for its seed.
    attempts: u64,
}

/// Searches for the plan whose longest trip is shortest. `start` holds sites to begin from, which need not be a plan.
pub(crate) fn search(evaluator: &Evaluator, run: &mut Run, start: Option<Vec<Site>>) -> Result<()> {
    if evaluator.instance.has_rules() {
        grouped::search(evaluator, run, start)?;
    } else {
        search_without_rules(evaluator, run, start)?;
    }
    if let Some(longest) = run.standing.score().map(|score| Trip(score).decimal()) {
        let limit = |client| evaluator.ruler().limit(client, longest);
        offer_shortened(evaluator, run, &Vec::from_iter(evaluator.instance.clients().map(limit)));
    }
    Ok(())
}

fn search_without_rules(evaluator: &Evaluator, run: &mut Run, start: Option<Vec<Site>>) -> Result<()> {
    let mut center =
        Center { evaluator, watched: Watched::default(), stride: LONGEST_STRIDE, last_cover: None, attempts: 0 };
    center.take_cover(run, start.unwrap_or_else(|| evaluator.forced_sites()), Trip(run.standing.bound));
    if let Some(formulation) = run.resumed_formulation() {
        let end = Trip(formulation.tried);
        let presolved = Presolved::restated(evaluator, &formulation, Some(end), Keep::Needed)?;
        for need in formulation.needs {
            center.watched.watch(evaluator, run, need);
        }
        let budget = resumed_budget(&center, run, end.0);
        center.search_cover(run, &presolved, &presolved.greedy_order(0), end, budget)?;
    }
    close_in(&mut center, run)
}

impl Decisions for Center<'_> {
    fn end_of_better(&self, run: &Run) -> Score {
        longest_so_far(run).0
    }

    fn between(&self, low: Score, high: Score, share: f64) -> Option<Score> {
        self.watched.between(Trip(low), Trip(high), share).map(|trip| trip.0)
    }

    fn link_count(&self) -> u64 {
        self.watched.link_count() as u64
    }

    fn descend(&mut self, run: &mut Run, patience: u64, budget: u64) -> Result<bool> {
        let began = run.work();
        while run.work() - began < budget && !run.is_over() {
            let best = longest_so_far(run);
            let is_striding = self.stride >= LEAST_STRIDE && best < Trip::ENDLESS;
            let aim = is_striding.then(|| self.watched.between(Trip(run.standing.bound), best, 1.0 - self.stride));
            let end = aim.flatten().unwrap_or(best);
            let start =
                self.last_cover.take().or_else(|| run.standing.open().map(<[Site]>::to_vec)).unwrap_or_default();
            let work_before = run.work();
            let found = self.find_cover_locally(run, &start, end, if end < best { patience / 2 } else { patience });
            match found {
                Some(open) => {
                    let was_easy = run.work() - work_before < patience / 4;
                    self.take_cover(run, open.clone(), end);
                    if longest_so_far(run) >= end {
                        self.last_cover = Some(open);
                    } else if was_easy {
                        self.stride = (2.0 * self.stride).clamp(LEAST_STRIDE, LONGEST_STRIDE);
                    }
                }
                None if end < best => self.stride /= 4.0,
                None => return Ok(true),
            }
        }
        Ok(false)
    }

    fn decide(&mut self, run: &mut Run, end: Score, budget: Option<u64>) -> Result<bool> {
        let (evaluator, end) = (self.evaluator, Trip(end));
        let presolved = Presolved::new(evaluator, run, self.watched.covering(evaluator, end)?, Keep::Needed)?;
        let (reduced, order) = (&presolved.reduced, presolved.greedy_order(0));
        if order.len() <= self.room() && reduced.rows.iter().all(|row| !row.sites.is_empty()) {
            self.take_cover(run, reduced.real_sites(evaluator, &order), end);
            return Ok(true);
        }
        if run.is_stopped() { Ok(false) } else { self.search_cover(run, &presolved, &order, end, budget) }
    }

    fn prepare_for_long_search(&mut self, run: &mut Run) {
        let clients = self.evaluator.instance.clients();
        if self.watched.link_count() * clients.len() <= MOST_LINKS_TO_WATCH_ALL * self.watched.rows.len() {
            let with_demand = clients.filter(|&client| self.evaluator.weights().of(client) > 0);
            self.watched.watch_clients(self.evaluator, run, with_demand);
        }
    }
}

impl Center<'_> {
    /// How many sites may open beside the forced ones.
    fn room(&self) -> usize {
        self.evaluator.most_sites() - self.evaluator.forced_count()
    }

    /// Few enough sites that give every watched client a trip shorter than `end`, if local search finds any with so
    /// much work.
    fn find_cover_locally(&mut self, run: &mut Run, start: &[Site], end: Trip, work: u64) -> Option<Vec<Site>> {
        let (instance, room) = (&self.evaluator.instance, self.room());
        let forced = &instance.restrictions().open;
        let (mut rows, mut weights) = (CoverRows::new(instance.site_count()), Vec::new());
        for row in self.watched.rows.values_mut() {
            if forced.is_empty() || !row.sites(end).iter().any(|site| forced.contains(site)) {
                rows.push(row.sites(end).iter().copied(), None);
                weights.push(&mut row.weight);
            }
        }
        self.attempts += 1;
        let mut cover = CoverSearch::new(rows, self.attempts);
        for (row, weight) in weights.iter().enumerate() {
            cover.set_weight(row, **weight);
        }
        cover.start(&Vec::from_iter(start.iter().copied().filter(|site| !forced.contains(site))), room);
        cover.run(0, work, || run.is_stopped());
        run.add_work(cover.work());

        let mut total = 0;
        for (row, weight) in weights.iter_mut().enumerate() {
            **weight = cover.weight(row);
            total += u64::from(**weight);
        }
        self.watched.new_weight = (total / weights.len().max(1) as u64) as u32;
        cover.cost()?;
        let mut open = Vec::from_iter(cover.best().iter().chain(forced).copied());
        open.sort_unstable();
        Some(open)
    }

    /// Searches for such sites, from those of a greedy cover. If there are none, the bound rises. Returns whether it
    /// came to an answer.
    fn search_cover(
        &mut self,
        run: &mut Run,
        presolved: &Presolved,
        order: &[Site],
        end: Trip,
        budget: Option<u64>,
    ) -> Result<bool> {
        let (evaluator, room) = (self.evaluator, self.room() as Total);
        let instance = presolved.instance(evaluator, Aim::FewestSites)?;
        // Below the last value there is most likely no cover to find.
        let mut cover_search = (end >= longest_so_far(run)).then(|| presolved.cover_search(order, self.room()));
        let trial = presolved.trial(&instance, order, end.0, room);
        let found = run.search(evaluator, Subproblem { budget, cover_search: cover_search.as_mut(), ..trial })?;
        if rules_out(found.bound, room) {
            run.standing.raise(evaluator, (end < Trip::ENDLESS).then_some(end.0));
            return Ok(true);
        }
        let Some(plan) = found.plan.filter(|plan| plan.cost() <= room) else { return Ok(false) };
        self.take_cover(run, presolved.reduced.real_sites(evaluator, plan.open()), end);
        Ok(true)
    }

    /// Makes a plan of a cover of the watched clients, and watches the clients whose trips are not shorter than `end`.
    fn take_cover(&mut self, run: &mut Run, mut open: Vec<Site>, end: Trip) {
        let evaluator = self.evaluator;
        let served = spread(evaluator, run, &mut open);
        run.add_work(WORK_PER_TRIP * served.len() as u64);
        let longest = served.iter().filter_map(|served| served.trip).max().unwrap_or(Trip::ZERO);
        // The sites that a least count adds can only shorten trips.
        if longest < longest_so_far(run) || open.len() < evaluator.fewest_sites() {
            let open = fill(evaluator, run, open, evaluator.fewest_sites());
            run.standing.offer(evaluator, open);
            self.watched.cut_at(longest_so_far(run));
        }
        self.watched.watch_farthest(evaluator, run, &served, end.min(longest_so_far(run)));
    }
}

/// Adds sites while there is room, each time the nearest of the client that is farthest (Gonzalez, 1985). Returns how
/// each client is then served. The sites are in input order.
fn spread(evaluator: &Evaluator, run: &mut Run, open: &mut Vec<Site>) -> Vec<Served> {
    let (ruler, shortest, clients) = (evaluator.ruler(), evaluator.shortest_available(), evaluator.instance.clients());
    let serve = |client, link| Served { link, trip: evaluator.counted_trip(client, link) };
    let mut served =
        Vec::from_iter(clients.clone().zip(ruler.shortest(open)).map(|(client, link)| serve(client, link)));
    while open.len() < evaluator.most_sites() && !run.is_stopped() {
        let can_gain =
            |j: &usize| served[*j].link.is_none_or(|link| Some(link.cost) > shortest[*j].map(|link| link.cost));
        let farthest = (0..served.len()).filter(can_gain).max_by_key(|&j| served[j].trip);
        let Some(Link { site, .. }) = farthest.and_then(|j| shortest[j]) else { break };
        open.push(site);
        for (client, served) in clients.clone().zip(&mut served) {
            if let Some(cost) = ruler.length(site, client)
                && served.link.is_none_or(|old| cost < old.cost)
            {
                *served = serve(client, Some(Link { cost, site }));
            }
        }
    }
    open.sort_unstable();
    served
}
