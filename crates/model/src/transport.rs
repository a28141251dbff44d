//! The transportation problem: the cheapest way to ship every client's load to sites that are open.
//!
//! Each site has a *price* for a unit of load, and each client ships where its rate plus the price is least. A price
//! above 0 belongs to a full site, and one below 0 to a site at its least load. While some site gets too much or too
//! little, load moves along a shortest path of sites, and the prices rise so that the rule keeps holding. This is the
//! method of successive shortest paths, on a graph of the sites alone, since they are far fewer than the clients. It
//! can start from any prices, and those of a similar problem leave little to do.

use std::ops::{Add, Neg, Sub};

use crate::loads::Load;

/// A cost for one unit of load: 128 bits for exact prices, and 64 for quick estimates.
pub trait Rate: Copy + Ord + Default + Add<Output = Self> + Sub<Output = Self> + Neg<Output = Self> {
    /// More than any path costs.
    const ENDLESS: Self;
}

impl Rate for i64 {
    const ENDLESS: Self = Self::MAX;
}

impl Rate for i128 {
    const ENDLESS: Self = Self::MAX;
}

/// A way for one client to ship, to a site that is named by its position among the open ones.
#[derive(Clone, Copy, Debug)]
pub struct Route<R> {
    /// What a unit of load costs along it.
    pub rate: R,
    /// The site's position.
    pub site: u32,
    /// The client's position, in the order in which they were added.
    pub client: u32,
    /// The load that it carries.
    pub flow: Load,
}

/// Why there is no way to ship all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Blocked {
    /// The clients that can ship only to these sites need more than they hold.
    Overloaded(Vec<usize>),
    /// The clients that can ship to these sites bring less than their least loads.
    Underloaded(Vec<usize>),
}

/// A site, or the *sink* to which all sites pass their loads on.
#[derive(Clone, Debug, Default)]
struct Depot<R> {
    least: Load,
    most: Load,
    price: R,
    /// What it passes on to the sink, from `least` to `most`.
    passed: Load,
    /// What it gets less what it passes on.
    excess: Load,
    /// The routes that carry load to it.
    carrying: Vec<u32>,
    /// For each other site that its clients can ship to, the cheapest way to move load there.
    exits: Vec<Exit<R>>,
    /// Whether those are still right. They change with the carrying routes, and not with the prices.
    knows_exits: bool,
    /// The length of the shortest path to it that is known.
    distance: R,
    /// The last step of that path.
    step: Step,
}

/// A client's change from one route to another.
#[derive(Clone, Copy, Debug)]
struct Exit<R> {
    /// What that adds to its rate.
    rise: R,
    to: u32,
    left: u32,
    taken: u32,
}

/// How a path comes to a depot.
#[derive(Clone, Copy, Debug, Default)]
struct Step {
    from: u32,
    /// The route that a client leaves and the one that it takes, unless the step is to or from the sink.
    routes: Option<(u32, u32)>,
}

/// One transportation problem, and its solution. Its memory can serve for the next.
#[derive(Clone, Debug, Default)]
pub struct Transport<R> {
    /// The sites, and after [`solve`](Self::solve) the sink.
    depots: Vec<Depot<R>>,
    /// Each client's routes by rate, one client after another.
    routes: Vec<Route<R>>,
    /// Per client: where its routes begin and end, and its load.
    clients: Vec<(u32, u32, Load)>,
    /// The depots that the present search has reached. The first so many are settled.
    reached: Vec<u32>,
    settled: usize,
    /// Per site: its place among the exits that were listed last, if it is there.
    exit_places: Vec<u32>,
    /// The routes that were looked at so far.
    pub work: u64,
}

impl<R: Rate> Transport<R> {
    /// Begins a new problem. Each site comes with its least load, a capacity that is no lower, and a price to start
    /// from.
    pub fn begin(&mut self, sites: impl Iterator<Item = (Load, Load, R)>) {
        let mut count = 0;
        for (least, most, price) in sites {
            if count == self.depots.len() {
                self.depots.push(Depot::default());
            }
            let depot = &mut self.depots[count];
            (depot.least, depot.most, depot.price, depot.excess) = (least, most, price, 0);
            depot.carrying.clear();
            depot.knows_exits = false;
            count += 1;
        }
        self.depots.truncate(count);
        self.exit_places.resize(count, 0);
        self.routes.clear();
        self.clients.clear();
    }

    /// Adds a client with a load above 0, and its routes as sites and rates, cheapest first. There must be one.
    #[inline]
    pub fn add_client(&mut self, load: Load, routes: impl Iterator<Item = (u32, R)>) {
        let (start, client) = (self.routes.len() as u32, self.clients.len() as u32);
        self.routes.extend(routes.map(|(site, rate)| Route { rate, site, client, flow: 0 }));
        self.clients.push((start, self.routes.len() as u32, load));
    }

    /// Finds the cheapest flows.
    pub fn solve(&mut self) -> Result<(), Blocked> {
        self.solve_unless(&|| false).map(|_| ())
    }

    /// Finds the cheapest flows, unless `stop` says so. Returns whether it has found them.
    pub fn solve_unless(&mut self, stop: &dyn Fn() -> bool) -> Result<bool, Blocked> {
        self.ship_at_prices();
        let sink = self.depots.len() - 1;
        for source in 0..=sink {
            while self.depots[source].excess > 0 {
                if stop() {
                    return Ok(false);
                }
                let target = self.shortest_paths(source, true).ok_or_else(|| self.blocked())?;
                self.raise_prices(self.depots[target].distance);
                self.move_load(source, target);
            }
        }
        Ok(true)
    }

    /// The routes that carry load, by client.
    pub fn flows(&self) -> impl Iterator<Item = &Route<R>> {
        self.routes.iter().filter(|route| route.flow > 0)
    }

    /// The price of a site in the solution.
    pub fn price(&self, site: usize) -> R {
        self.depots[site].price - self.depots[self.depots.len() - 1].price
    }

    /// Per site: what one more unit of its capacity would save. That is the least price that it has in any solution.
    pub fn savings(&mut self) -> Vec<R> {
        let sink = self.depots.len() - 1;
        self.shortest_paths(sink, false);
        let saving = |site: usize| self.price(site) - self.depots[site].distance.min(self.price(site));
        (0..sink).map(saving).collect()
    }

    /// Sends each client where it is cheapest at the starting prices, and adds the sink.
    fn ship_at_prices(&mut self) {
        let zero = R::default();
        let lowest_price = self.depots.iter().map(|depot| depot.price).min().unwrap_or(zero);
        let mut sink = Depot::default();
        for &(start, end, load) in &self.clients {
            // Of equally cheap sites, one that has room is better.
            let (mut best, mut best_key) = (start, (R::ENDLESS, true));
            for place in start..end {
                let route = &self.routes[place as usize];
                if (route.rate + lowest_price, false) >= best_key {
                    break;
                }
                let depot = &self.depots[route.site as usize];
                let key = (route.rate + depot.price, depot.excess + load > depot.most);
                if key < best_key {
                    (best, best_key) = (place, key);
                }
            }
            let route = &mut self.routes[best as usize];
            route.flow = load;
            self.depots[route.site as usize].excess += load;
            self.depots[route.site as usize].carrying.push(best);
            sink.excess -= load;
        }
        for depot in &mut self.depots {
            depot.passed = match depot.price.cmp(&zero) {
                std::cmp::Ordering::Greater => depot.most,
                std::cmp::Ordering::Less => depot.least,
                std::cmp::Ordering::Equal => depot.excess.clamp(depot.least, depot.most),
            };
            depot.excess -= depot.passed;
            sink.excess += depot.passed;
        }
        self.depots.push(sink);
        self.work += self.routes.len() as u64;
    }

    /// Dijkstra's search from a depot. If it `ends_early`, it returns the nearest depot that lacks load.
    fn shortest_paths(&mut self, source: usize, ends_early: bool) -> Option<usize> {
        let sink = self.depots.len() - 1;
        for depot in &mut self.depots {
            depot.distance = R::ENDLESS;
        }
        self.depots[source].distance = R::default();
        self.reached.clear();
        self.reached.push(source as u32);
        self.settled = 0;
        self.work += self.depots.len() as u64;

        let mut nearest = Nearest { ends_early, depot: None, distance: R::ENDLESS };
        while let Some(from) = self.settle_next(nearest.distance) {
            let Depot { distance, price, .. } = self.depots[from];
            if from == sink {
                for site in 0..sink {
                    let Depot { passed, least, price: its_price, .. } = self.depots[site];
                    if passed > least {
                        self.reach(
                            site,
                            distance + its_price - price,
                            Step { from: sink as u32, routes: None },
                            &mut nearest,
                        );
                    }
                }
                continue;
            }
            if !self.depots[from].knows_exits {
                self.list_exits(from);
            }
            self.work += self.depots[from].exits.len() as u64;
            for place in 0..self.depots[from].exits.len() {
                let Exit { rise, to, left, taken } = self.depots[from].exits[place];
                let length = distance - price + rise + self.depots[to as usize].price;
                if length < nearest.distance {
                    self.reach(
                        to as usize,
                        length,
                        Step { from: from as u32, routes: Some((left, taken)) },
                        &mut nearest,
                    );
                }
            }
            self.reach_sink(from, &mut nearest);
        }
        nearest.depot
    }

    /// Finds the cheapest way from a site to each other one.
    fn list_exits(&mut self, site: usize) {
        let Depot { carrying, exits, knows_exits, .. } = &mut self.depots[site];
        exits.clear();
        for &left in &*carrying {
            let own = self.routes[left as usize];
            let (start, end, _) = self.clients[own.client as usize];
            for taken in (start..end).filter(|&taken| taken != left) {
                let Route { rate, site: to, .. } = self.routes[taken as usize];
                let (exit, place) =
                    (Exit { rise: rate - own.rate, to, left, taken }, &mut self.exit_places[to as usize]);
                match exits.get_mut(*place as usize).filter(|known| known.to == to) {
                    Some(known) if exit.rise < known.rise => *known = exit,
                    Some(_) => {}
                    None => {
                        *place = exits.len() as u32;
                        exits.push(exit);
                    }
                }
            }
            self.work += u64::from(end - start);
        }
        *knows_exits = true;
    }

    /// Settles the nearest depot that has been reached, if it is nearer than the limit.
    fn settle_next(&mut self, limit: R) -> Option<usize> {
        let distance = |place: &usize| self.depots[self.reached[*place] as usize].distance;
        let place = (self.settled..self.reached.len()).min_by_key(distance).filter(|place| distance(place) < limit)?;
        self.work += (self.reached.len() - self.settled) as u64;
        self.reached.swap(self.settled, place);
        self.settled += 1;
        Some(self.reached[self.settled - 1] as usize)
    }

    /// Keeps a path to a depot, if it is the shortest so far.
    fn reach(&mut self, to: usize, distance: R, step: Step, nearest: &mut Nearest<R>) {
        let depot = &mut self.depots[to];
        if distance >= depot.distance {
            return;
        }
        if depot.distance == R::ENDLESS {
            self.reached.push(to as u32);
        }
        (depot.distance, depot.step) = (distance, step);
        if nearest.ends_early && depot.excess < 0 && distance < nearest.distance {
            (nearest.depot, nearest.distance) = (Some(to), distance);
        }
        // Looking one step ahead ends most searches much sooner.
        self.reach_sink(to, nearest);
    }

    /// Goes on from a site to the sink, if the site has room.
    fn reach_sink(&mut self, site: usize, nearest: &mut Nearest<R>) {
        let sink = self.depots.len() - 1;
        let Depot { passed, most, price, distance, .. } = self.depots[site];
        if passed < most {
            self.reach(
                sink,
                distance + self.depots[sink].price - price,
                Step { from: site as u32, routes: None },
                nearest,
            );
        }
    }

    /// Raises the price of each settled depot by what its distance lacks of this one.
    fn raise_prices(&mut self, distance: R) {
        for &depot in &self.reached[..self.settled] {
            let depot = &mut self.depots[depot as usize];
            depot.price = depot.price + (distance - depot.distance);
        }
    }

    /// Moves as much load as fits along the shortest path.
    fn move_load(&mut self, source: usize, target: usize) {
        let sink = self.depots.len() - 1;
        let mut amount = self.depots[source].excess.min(-self.depots[target].excess);
        let mut at = target;
        while at != source {
            let Step { from, routes } = self.depots[at].step;
            amount = amount.min(match routes {
                Some((left, _)) => self.routes[left as usize].flow,
                None if at == sink => self.depots[from as usize].most - self.depots[from as usize].passed,
                None => self.depots[at].passed - self.depots[at].least,
            });
            at = from as usize;
        }

        self.depots[source].excess -= amount;
        self.depots[target].excess += amount;
        at = target;
        while at != source {
            let Step { from, routes } = self.depots[at].step;
            match routes {
                Some((left, taken)) => self.reroute(left, taken, amount),
                None if at == sink => self.depots[from as usize].passed += amount,
                None => self.depots[at].passed -= amount,
            }
            at = from as usize;
        }
    }

    fn reroute(&mut self, left: u32, taken: u32, amount: Load) {
        let route = &mut self.routes[taken as usize];
        if route.flow == 0 {
            self.depots[route.site as usize].carrying.push(taken);
            self.depots[route.site as usize].knows_exits = false;
        }
        route.flow += amount;
        let route = &mut self.routes[left as usize];
        route.flow -= amount;
        if route.flow == 0 {
            self.depots[route.site as usize].carrying.retain(|&carrying| carrying != left);
            self.depots[route.site as usize].knows_exits = false;
        }
    }

    /// What a search shows that has found no depot that lacks load.
    fn blocked(&self) -> Blocked {
        let sink = self.depots.len() - 1;
        let is_reached = |depot: &usize| self.depots[*depot].distance < R::ENDLESS;
        if is_reached(&sink) {
            Blocked::Underloaded((0..sink).filter(|site| !is_reached(site)).collect())
        } else {
            Blocked::Overloaded((0..sink).filter(is_reached).collect())
        }
    }
}

/// The nearest depot that lacks load, as far as a search knows.
struct Nearest<R> {
    ends_early: bool,
    depot: Option<usize>,
    distance: R,
}
