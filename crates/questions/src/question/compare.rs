//! Today's sites beside a better plan.

use model::{Amount, Client, Site};

use super::evaluator::Evaluator;
use super::given::Appraisal;
use super::scale::Score;
use super::service::{Service, ShareWeights};
use super::shares::{ClientFlows, SHARE_NOISE, unserved_share};
use crate::travel::trip::Trip;

/// What changes from today's sites to a plan.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// How today's sites serve the clients. If no flows fit their capacities, each client is at its nearest.
    pub today: Service,
    /// The objective of today's sites. `None` if they leave a client without a link that it must have, or if no flows
    /// were found that fit their capacities.
    pub today_objective: Option<Amount>,
    /// Whether today's objective is exact. With a single source it takes a search, and may be only the best found.
    pub today_proved: bool,
    /// The least that today's objective can be, unless it is proved.
    pub today_lower_bound: Option<Amount>,
    /// With capacities: why today's sites cannot serve the clients, if that is proved.
    pub today_infeasible: Option<String>,
    /// Today's objective less the plan's. It can be negative, since today's sites need not meet the restrictions.
    pub saved: Option<Amount>,
    /// The sites that are open in the plan, but not today.
    pub opens: Vec<Site>,
    /// The sites that are open today, but not in the plan.
    pub closes: Vec<Site>,
    /// The clients with demand whose trip gets longer, or who lose their service.
    pub further: Vec<Client>,
    /// The demand that travels further.
    pub further_demand: Amount,
    /// The clients with demand whose trip gets shorter, or who gain service.
    pub nearer: Vec<Client>,
    /// The demand that travels less.
    pub nearer_demand: Amount,
}

impl Comparison {
    pub(super) fn new(evaluator: &Evaluator, today: Appraisal, plan: &Service, score: Score) -> Self {
        let [before, after] = [&today.service, plan].map(|service| ClientFlows::new(&service.assignment));
        let (scale, weights) =
            (evaluator.scale(), ShareWeights::new(evaluator, before.has_shares() || after.has_shares()));
        let (mut further, mut nearer, mut further_weight, mut nearer_weight) = (Vec::new(), Vec::new(), 0, 0);
        for client in evaluator.instance.clients().filter(|&client| evaluator.weights().of(client) > 0) {
            let (longer, shorter) = changed_shares(
                sorted_trips(evaluator, &today.service, &before, client),
                sorted_trips(evaluator, plan, &after, client),
            );
            if longer > 0.0 {
                further.push(client);
                further_weight += weights.of(client, longer);
            }
            if shorter > 0.0 {
                nearer.push(client);
                nearer_weight += weights.of(client, shorter);
            }
        }
        Self {
            today_objective: today.score.map(|score| scale.amount(score)),
            today_proved: today.bound.is_none(),
            today_lower_bound: today.bound.map(|bound| scale.amount(bound)),
            today_infeasible: today.infeasible,
            saved: today.score.map(|before| scale.difference(before, score)),
            opens: only_in(&plan.open, &today.service.open),
            closes: only_in(&today.service.open, &plan.open),
            further_demand: weights.amount(further_weight),
            nearer_demand: weights.amount(nearer_weight),
            further,
            nearer,
            today: today.service,
        }
    }
}

/// A client's trips with their shares, from short to long. What is unserved has an endless one.
fn sorted_trips(evaluator: &Evaluator, service: &Service, flows: &ClientFlows, client: Client) -> Vec<(Trip, f64)> {
    let trip = |place: usize| (service.flow_trips[place].map_or(Trip::ENDLESS, Trip::of), flows.all[place].share);
    let mut trips = Vec::from_iter(flows.places(client).map(trip));
    trips.push((Trip::ENDLESS, unserved_share(&evaluator.instance, client, flows.of(client))));
    trips.sort_by_key(|trip| trip.0);
    trips
}

/// The shares of a client that travel further and that travel less, when its longest trips are matched with each other.
fn changed_shares(mut before: Vec<(Trip, f64)>, mut after: Vec<(Trip, f64)>) -> (f64, f64) {
    let (mut further, mut nearer) = (0.0, 0.0);
    while let (Some(old), Some(new)) = (before.last_mut(), after.last_mut()) {
        let share = old.1.min(new.1);
        if share > SHARE_NOISE && new.0 != old.0 {
            *(if new.0 > old.0 { &mut further } else { &mut nearer }) += share;
        }
        (old.1, new.1) = (old.1 - share, new.1 - share);
        if old.1 <= new.1 {
            before.pop()
        } else {
            after.pop()
        };
    }
    (further, nearer)
}

/// The sites of one list that another lacks. Both are in input order.
pub(crate) fn only_in(one: &[Site], other: &[Site]) -> Vec<Site> {
    one.iter().copied().filter(|site| other.binary_search(site).is_err()).collect()
}
