//! What every report says of the question, of trips, and of today's sites, as JSON.

use model::{Decimal, Instance};
use questions::{Comparison, Question, Service};
use serde::Serialize;

use super::flows::LoadsField;
use super::layout::{Exact, client_labels, labels, tidy};

/// The field `question`.
#[derive(Serialize)]
pub(super) struct Asked {
    objective: &'static str,
    within: Option<Exact>,
    share: Option<Exact>,
    unserved_cost: Option<Exact>,
}

fn exact(number: Decimal) -> Exact {
    Exact(number.amount())
}

impl Asked {
    pub(super) fn new(question: &Question) -> Self {
        let [within, share, unserved_cost] =
            [question.within, question.share, question.unserved_cost].map(|it| it.map(exact));
        Self { objective: question.objective.name(), within, share, unserved_cost }
    }
}

#[derive(Serialize)]
struct Trips {
    mean: f64,
    median: Exact,
    p90: Exact,
    longest: Exact,
    share_within: Option<f64>,
}

/// The fields that every plan has.
#[derive(Serialize)]
pub(super) struct Travel {
    trips: Option<Trips>,
    unserved: Option<Vec<String>>,
    unserved_demand: Option<Exact>,
    #[serde(flatten)]
    loads: Option<LoadsField>,
}

impl Travel {
    pub(super) fn new(instance: &Instance, service: Option<&Service>) -> Self {
        Self {
            trips: service.and_then(|service| service.trips).map(|trips| Trips {
                mean: tidy(trips.mean),
                median: exact(trips.median),
                p90: exact(trips.p90),
                longest: exact(trips.longest),
                share_within: trips.share_within,
            }),
            unserved: service.map(|service| client_labels(instance, &service.unserved)),
            unserved_demand: service.map(|service| Exact(service.unserved_demand)),
            loads: LoadsField::new(instance, service),
        }
    }
}

#[derive(Serialize)]
struct Today {
    objective: Option<Exact>,
    open: Vec<String>,
    #[serde(flatten)]
    travel: Travel,
    #[serde(flatten)]
    certainty: Option<Certainty>,
}

/// With capacities: how far today's objective is proved, or why there is none.
#[derive(Serialize)]
struct Certainty {
    proved: bool,
    lower_bound: Option<Exact>,
    reason: Option<String>,
}

/// The field `comparison`.
#[derive(Serialize)]
pub(super) struct Compared {
    today: Today,
    saved: Option<Exact>,
    opens: Vec<String>,
    closes: Vec<String>,
    further: Vec<String>,
    further_demand: Exact,
    nearer: Vec<String>,
    nearer_demand: Exact,
}

impl Compared {
    pub(super) fn new(instance: &Instance, comparison: &Comparison) -> Self {
        Self {
            today: Today {
                objective: comparison.today_objective.map(Exact),
                open: labels(instance, &comparison.today.open),
                travel: Travel::new(instance, Some(&comparison.today)),
                certainty: instance.capacities().map(|_| Certainty {
                    proved: comparison.today_proved,
                    lower_bound: comparison.today_lower_bound.or(comparison.today_objective).map(Exact),
                    reason: comparison.today_infeasible.clone(),
                }),
            },
            saved: comparison.saved.map(Exact),
            opens: labels(instance, &comparison.opens),
            closes: labels(instance, &comparison.closes),
            further: client_labels(instance, &comparison.further),
            further_demand: Exact(comparison.further_demand),
            nearer: client_labels(instance, &comparison.nearer),
            nearer_demand: Exact(comparison.nearer_demand),
        }
    }
}
