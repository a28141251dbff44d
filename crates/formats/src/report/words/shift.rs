//! How a client fares in a plan, compared with today.

use model::{Amount, Client, Instance};
use questions::{Comparison, Service};

use crate::report::layout::{as_amount, tidy};

/// A change for a client. To lose all service is not to travel further.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shift {
    /// Its trip gets shorter.
    Nearer,
    /// Its trip gets longer.
    Further,
    /// More of it is served than today.
    Gains,
    /// Less of it is served than today.
    Loses,
}

impl Shift {
    /// Every kind of change.
    pub const ALL: [Self; 4] = [Self::Nearer, Self::Further, Self::Gains, Self::Loses];

    /// The change for a client with demand, if there is one.
    pub fn of(client: Client, comparison: &Comparison, plan: &Service) -> Option<Self> {
        let [is_further, is_nearer] =
            [&comparison.further, &comparison.nearer].map(|it| it.binary_search(&client).is_ok());
        let lost = lost_share(client, comparison, plan);
        match (is_further, is_nearer) {
            (false, false) => None,
            _ if lost > 0.0 => Some(Self::Loses),
            _ if lost < 0.0 => Some(Self::Gains),
            (true, _) => Some(Self::Further),
            (false, true) => Some(Self::Nearer),
        }
    }

    /// The clients that fare so, in input order.
    pub fn clients(self, comparison: &Comparison, plan: &Service) -> Vec<Client> {
        let clients = (0..plan.assignment.client_count()).map(Client::new);
        clients.filter(|&client| Self::of(client, comparison, plan) == Some(self)).collect()
    }

    /// The demand that fares so. Of a split client, only its share counts.
    pub fn demand(self, instance: &Instance, comparison: &Comparison, plan: &Service) -> Amount {
        let of_service = |shift: Self| {
            let changed =
                |&client: &Client| lost_share(client, comparison, plan).abs() * instance.demand(client).to_f64();
            tidy(shift.clients(comparison, plan).iter().map(changed).sum())
        };
        let rest = |all: Amount, part: f64| if tidy(all.to_f64()) <= part { 0.0 } else { tidy(all.to_f64() - part) };
        as_amount(match self {
            Self::Nearer => rest(comparison.nearer_demand, of_service(Self::Gains)),
            Self::Further => rest(comparison.further_demand, of_service(Self::Loses)),
            Self::Gains | Self::Loses => of_service(self),
        })
    }

    /// What is said of such a client.
    pub fn words(self) -> &'static str {
        match self {
            Self::Nearer => "travels less",
            Self::Further => "travels further",
            Self::Gains => "gains service",
            Self::Loses => "loses service",
        }
    }
}

/// By how much the unserved share of a client is larger in the plan than today.
fn lost_share(client: Client, comparison: &Comparison, plan: &Service) -> f64 {
    let unserved =
        |service: &Service| service.shares_of(client).find(|part| part.0.is_none()).map_or(0.0, |part| part.1);
    unserved(plan) - unserved(&comparison.today)
}
