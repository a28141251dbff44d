//! From stated costs to whole numbers of one unit.

use crate::decimal::Decimal;
use crate::index::{Client, Site};
use crate::unit::{Cost, OVERSIZED, Total, Unit};

/// Counts costs in one unit, and keeps track of what that loses.
pub(crate) struct Rounder {
    pub(crate) unit: Unit,
    /// The terms of a plan's cost that can be off, each by less than one unit.
    pub(crate) rounded_terms: Total,
    last_rounded_client: Option<Client>,
    /// The greatest common divisor of the costs so far.
    pub(crate) divisor: Cost,
    pub(crate) oversized: Vec<((Option<Client>, Site), Decimal)>,
}

impl Rounder {
    pub(crate) fn new(unit: Unit) -> Self {
        Self { unit, rounded_terms: 0, last_rounded_client: None, divisor: 0, oversized: Vec::new() }
    }

    /// Takes an opening cost if there is no client. A client's costs must come together.
    pub(crate) fn hold(&mut self, stated: Decimal, site: Site, client: Option<Client>) -> Cost {
        let fitting = stated.in_unit(self.unit).filter(|&(cost, _)| cost < OVERSIZED);
        let (cost, exact) = fitting.unwrap_or_else(|| {
            self.oversized.push(((client, site), stated));
            (OVERSIZED, true)
        });
        if !exact && (client.is_none() || client != self.last_rounded_client) {
            self.rounded_terms += 1;
            self.last_rounded_client = client;
        }
        let mut rest = cost.abs();
        while self.divisor != 1 && rest != 0 {
            (self.divisor, rest) = (rest, self.divisor % rest);
        }
        cost
    }
}
