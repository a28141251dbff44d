//! The regions' bound as it would be if each had only its known choices: the *master problem* of column generation.
//!
//! It takes no search, and a moved dual changes it in a few operations. So it can try hundreds of duals for the cost of
//! one node. It only steers, and nothing here is taken as a bound.

use std::ops::Range;

use bound::engine::{Stop, count_links_visited};
use model::{Client, Cost, Instance, Site, Total};

use super::counts::{CountCost, share_out};
use super::links::{RegionLinks, outside_cost};
use super::pool::ChoicePool;
use crate::decomposition::Decomposition;

/// No dual is raised above this, so that it stays in the range of a checkpoint.
const MOST_DUAL: Cost = 1 << 58;

/// A known choice of one region, and what it costs there at the present duals.
#[derive(Clone, Copy, Debug)]
struct Choice<'a> {
    region: usize,
    sites: &'a [Site],
    cost: Total,
}

/// One choice for each region, by their numbers, and what they add up to.
pub(super) struct Mix {
    pub(super) cost: Total,
    choices: Vec<usize>,
}

/// A client that some known choice leaves to the outside, or that pays towards a known choice of another region.
struct BorderClient {
    client: Client,
    region: usize,
    dual: Cost,
    /// The cost of its cheapest link to another region.
    first_outside: Cost,
    /// The cost of its cheapest link to a site that is fixed open, or that of the first link that is not listed.
    fallback: Cost,
    /// Per choice of its own region: the cost of its cheapest link to one of those sites, or else the fallback.
    own_links: Vec<Cost>,
    /// Its links to the choices of other regions, cheapest first, each with the number of the choice.
    other_links: Vec<(Cost, usize)>,
}

/// A move of one dual, by each unit of which a mix costs a unit more.
#[derive(Clone, Copy, Debug)]
pub(super) struct DualMove {
    /// The place of the client among those on borders.
    place: usize,
    /// Where the gain begins.
    from: Cost,
    /// Where it ends, since the client then costs what it does in the joined plan.
    to: Cost,
    /// The regions on either side of the client, the lower number first, if the other one is known.
    pub(super) between: Option<(usize, usize)>,
}

impl DualMove {
    /// All that the move can gain.
    pub(super) fn length(&self) -> Cost {
        (self.to - self.from).abs()
    }
}

/// The known choices of all regions, and the duals that they share.
pub(super) struct MasterProblem<'a> {
    instance: &'a Instance,
    state: &'a Decomposition,
    choices: Vec<Choice<'a>>,
    /// Per region: the numbers of its choices.
    numbers: Vec<Range<usize>>,
    clients: Vec<BorderClient>,
    /// The counted work so far.
    pub(super) work: u64,
}

impl<'a> MasterProblem<'a> {
    /// Prices the pool's choices at these duals. `None` if stopped.
    pub(super) fn new(
        instance: &'a Instance,
        links: &RegionLinks,
        state: &'a Decomposition,
        duals: &[Cost],
        pool: &'a ChoicePool,
        stop: Stop,
    ) -> Option<Self> {
        let mut master =
            Self { instance, state, choices: Vec::new(), numbers: Vec::new(), clients: Vec::new(), work: 0 };
        let opening = |&site: &Site| Total::from(instance.opening_cost(site)) + Total::from(state.multiplier);
        // Per site: the choices that open it.
        let mut opened_by = vec![Vec::new(); instance.site_count()];
        for (number, region) in state.regions.iter().enumerate() {
            let first = master.choices.len();
            for sites in pool.of(region) {
                for site in sites {
                    opened_by[site.index()].push(master.choices.len());
                }
                master.choices.push(Choice { region: number, sites, cost: sites.iter().map(opening).sum() });
            }
            master.numbers.push(first..master.choices.len());
        }
        for (number, region) in state.regions.iter().enumerate() {
            for &client in &region.clients {
                if stop() {
                    return None;
                }
                master.add_client(links, &opened_by, client, duals[client.index()], number);
            }
        }
        Some(master)
    }

    /// Adds a client's share to the cost of each choice, and keeps the client if it is on a border.
    fn add_client(&mut self, links: &RegionLinks, opened_by: &[Vec<usize>], client: Client, dual: Cost, region: usize) {
        let own = self.numbers[region].clone();
        let fallback = links.sorted.horizon(client).unwrap_or(Cost::MAX).min(links.fixed_links[client.index()]);
        let mut own_links = vec![fallback; own.len()];
        let mut other_links = Vec::new();
        let mut unserved = own.len();
        for link in links.sorted.links(client) {
            if unserved == 0 && link.cost >= dual {
                break;
            }
            count_links_visited(1);
            self.work += 5 + 2 * opened_by[link.site.index()].len() as u64;
            for &choice in &opened_by[link.site.index()] {
                if !own.contains(&choice) {
                    other_links.push((link.cost, choice));
                } else if link.cost < own_links[choice - own.start] {
                    own_links[choice - own.start] = link.cost;
                    unserved -= 1;
                }
            }
        }
        let first_outside = links.first_outside(client, region).map_or(fallback, |link| link.cost);
        let border = BorderClient { client, region, dual, first_outside, fallback, own_links, other_links };
        self.count_client(&border, 1);
        let outside = self.outside_cost(&border);
        let pays_outside = border.other_links.first().is_some_and(|&(cost, _)| cost < dual);
        if pays_outside || border.own_links.iter().any(|&link| link > outside) {
            self.clients.push(border);
        }
    }

    /// What a client pays if no site of its region serves it.
    fn outside_cost(&self, client: &BorderClient) -> Cost {
        outside_cost(client.first_outside, client.fallback, client.dual, self.state.reach)
    }

    /// Adds a client's share to the cost of each choice, or with `sign` −1 takes it away.
    fn count_client(&mut self, client: &BorderClient, sign: Total) {
        let outside = self.outside_cost(client);
        for (choice, &link) in self.choices[self.numbers[client.region].clone()].iter_mut().zip(&client.own_links) {
            choice.cost += sign * Total::from(link.min(outside));
        }
        for &(cost, choice) in client.other_links.iter().take_while(|&&(cost, _)| cost < client.dual) {
            self.choices[choice].cost -= sign * Total::from(client.dual - cost);
        }
        self.work += 2 * (client.own_links.len() + client.other_links.len()) as u64;
    }

    /// The cheapest mix whose count is allowed, if there is one.
    pub(super) fn cheapest_mix(&mut self) -> Option<Mix> {
        self.work += 100 * self.choices.len() as u64;
        // Counts are taken from each region's least, which keeps the table of the knapsack small.
        let mut least_sum = 0;
        let mut cheapest_by_count: Vec<Vec<Option<usize>>> = Vec::new();
        for numbers in &self.numbers {
            let counts = self.choices[numbers.clone()].iter().map(|choice| choice.sites.len());
            let least = counts.clone().min()?;
            let mut cheapest = vec![None::<usize>; counts.max()? - least + 1];
            for number in numbers.clone() {
                let known = &mut cheapest[self.choices[number].sites.len() - least];
                if known.is_none_or(|known| self.choices[number].cost < self.choices[known].cost) {
                    *known = Some(number);
                }
            }
            least_sum += least;
            cheapest_by_count.push(cheapest);
        }
        let cost =
            |number: &Option<usize>| Some(CountCost { cost: self.choices[(*number)?].cost, is_unattained: false });
        let costs: Vec<_> = cheapest_by_count.iter().map(|cheapest| cheapest.iter().map(cost).collect()).collect();
        let Decomposition { sites, multiplier, .. } = self.state;
        let (least, most) = sites.room(self.instance).into_inner();
        let (sum, counts) =
            share_out(&costs, *multiplier, least.saturating_sub(least_sum)..=most.checked_sub(least_sum)?)?;
        Some(Mix {
            cost: sites.paid(self.instance) + sum - Total::from(*multiplier) * least_sum as Total,
            choices: cheapest_by_count.iter().zip(counts).map(|(own, count)| own[count]).collect::<Option<_>>()?,
        })
    }

    /// The open sites of the plan that a mix joins into.
    pub(super) fn joined(&self, mix: &Mix) -> Vec<Site> {
        let chosen = mix.choices.iter().flat_map(|&number| self.choices[number].sites);
        chosen.chain(&self.state.sites.open).copied().collect()
    }

    /// The moves of all clients that cost less in a mix than in its joined plan. They are a subgradient.
    pub(super) fn moves(&mut self, mix: &Mix) -> Vec<DualMove> {
        self.work += 30 * self.clients.len() as u64;
        (0..self.clients.len()).filter_map(|place| self.move_of(place, mix)).collect()
    }

    fn move_of(&self, place: usize, mix: &Mix) -> Option<DualMove> {
        let client = &self.clients[place];
        let own = client.own_links[mix.choices[client.region] - self.numbers[client.region].start];
        let mut others =
            client.other_links.iter().filter(|&&(_, choice)| mix.choices[self.choices[choice].region] == choice);
        let first = others.next();
        let across = first.or(client.other_links.first()).map(|&(_, choice)| self.choices[choice].region);
        let between = across.map(|across| (across.min(client.region), across.max(client.region)));

        // The client counts on a site outside that is not there. Its dual matters once it sets the outside cost.
        let serving = first.map_or(own, |&(cost, _)| cost.min(own)).min(MOST_DUAL);
        let outside = self.outside_cost(client);
        if outside < serving {
            let from = if outside == client.first_outside { outside } else { client.dual };
            return Some(DualMove { place, from, to: serving, between });
        }
        // The client pays towards a site outside that does not serve it.
        let to = others.next().map_or(Cost::MAX, |&(cost, _)| cost).min(own.max(first?.0));
        (to < client.dual).then_some(DualMove { place, from: client.dual, to, between })
    }

    /// Takes so much of a move.
    pub(super) fn take(&mut self, dual_move: &DualMove, length: Cost) {
        let DualMove { place, from, to, .. } = *dual_move;
        let mut clients = std::mem::take(&mut self.clients);
        self.count_client(&clients[place], -1);
        clients[place].dual = from + (to - from).clamp(-length, length);
        self.count_client(&clients[place], 1);
        self.clients = clients;
    }

    /// The clients on borders, with their duals.
    pub(super) fn duals(&self) -> Vec<(Client, Cost)> {
        self.clients.iter().map(|border| (border.client, border.dual)).collect()
    }

    /// Per region: the costs of its choices, in the pool's order.
    pub(super) fn costs(&self) -> Vec<Vec<Total>> {
        let of_region =
            |numbers: &Range<usize>| self.choices[numbers.clone()].iter().map(|choice| choice.cost).collect();
        self.numbers.iter().map(of_region).collect()
    }
}
