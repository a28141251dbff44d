//! The units of a report, and the limits on links that reading has applied.

use std::fmt::Display;

use model::{Amount, Decimal, Instance, Metric};
use questions::{Objective, Question};

use crate::read::loaded::Loaded;
use crate::report::layout::{grouped, rounded};

/// Each unit of trips, with the words in a column's name that show it.
const TRIP_UNITS: [(&str, &str); 6] = [
    ("km", "km kms kilometres kilometers"),
    ("min", "min mins minutes minuten"),
    ("h", "hours hrs"),
    ("s", "sec secs seconds"),
    ("miles", "mi miles"),
    ("m", "metres meters"),
];

/// Each unit of demand, likewise. A population of pupils is pupils, so people come last.
const DEMAND_UNITS: [(&str, &str); 11] = [
    ("households", "households"),
    ("pupils", "pupils"),
    ("students", "students"),
    ("patients", "patients"),
    ("customers", "customers"),
    ("orders", "orders"),
    ("parcels", "parcels"),
    ("pallets", "pallets"),
    ("tonnes", "tonnes"),
    ("kg", "kg"),
    (PEOPLE, "people persons population pop inhabitants residents einwohner habitants"),
];

const PEOPLE: &str = "people";
/// The unit where every demand is 1.
const CLIENTS: &str = "clients";

/// What a number measures, which decides its unit and its rounding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// A number of sites or clients.
    Count,
    /// A cost, or demand times trips where nothing else is paid for.
    Cost,
    /// A cost per unit of demand.
    Trip,
    /// An amount of demand.
    Demand,
    /// What is used of a capacity.
    Load,
    /// So much of the objective for each unit of load.
    Rate,
    /// A fraction of the demand or of a capacity, which is rounded down so that it never promises too much.
    Share,
    /// One amount as a fraction of another.
    Ratio,
}

impl Measure {
    /// What the objective of a question measures.
    pub fn of_objective(question: &Question) -> Self {
        match question.objective {
            Objective::Cover => Self::Demand,
            Objective::Sites => Self::Count,
            Objective::Center => Self::Trip,
            _ => Self::Cost,
        }
    }
}

/// What a report needs to know, beyond the findings, to put them into words.
#[derive(Clone, Debug)]
pub struct Wording {
    /// The heading that the user has chosen.
    pub title: Option<String>,
    /// The unit of a trip, such as `km`.
    pub trip_unit: Option<String>,
    /// The unit of demand in the plural, such as `people`.
    pub demand_unit: Option<String>,
    /// Links between places further apart than this are forbidden.
    pub(super) max_distance: Option<f64>,
    /// Links that cost more than this per unit of demand are forbidden.
    pub(super) max_cost: Option<Decimal>,
    is_opening_free: bool,
    /// With capacities, demand may be near a site and yet not served.
    pub(super) has_capacities: bool,
    /// Whether capacities count something other than demand.
    has_own_loads: bool,
}

/// The first unit that a word of the heading shows.
fn unit_in(heading: &str, units: &[(&str, &str)]) -> Option<String> {
    let heading = heading.to_lowercase();
    let mut words: Vec<&str> = heading.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).collect();
    // A rate such as "cost per km" is not in km, and "min cost" is no number of minutes.
    if words.iter().any(|word| ["per", "price", "fare", "eur", "usd"].contains(word)) || heading.contains('/') {
        return None;
    }
    if words.len() > 1 && words[0] == "min" {
        words.remove(0);
    }
    let is_shown = |unit: &&(&str, &str)| unit.1.split(' ').any(|word| words.contains(&word));
    units.iter().find(is_shown).map(|unit| unit.0.to_owned())
}

impl Wording {
    /// From what the instance itself shows.
    pub fn new(instance: &Instance) -> Self {
        let is_on_globe = instance.locations().is_some_and(|locations| locations.metric == Metric::GreatCircle);
        let is_distance = instance.distances().is_some_and(|distances| distances.cost_per_distance == 1.into());
        let counts_clients = instance.clients().all(|client| instance.demand(client) == 1.into());
        Self {
            title: None,
            trip_unit: (is_on_globe && is_distance).then(|| "km".to_owned()),
            demand_unit: counts_clients.then(|| CLIENTS.to_owned()),
            max_distance: instance.distances().and_then(|distances| distances.max_distance),
            max_cost: None,
            is_opening_free: instance.sites().all(|site| instance.opening_cost(site) == 0),
            has_capacities: instance.capacities().is_some(),
            has_own_loads: instance.capacities().is_some_and(|held| held.stated().stated_loads().is_some()),
        }
    }

    /// With what the files showed besides, such as a unit in a column's name.
    pub fn of_input(loaded: &Loaded) -> Self {
        let (own, read) = (Self::new(&loaded.instance), &loaded.account.measures);
        let trip_unit = read.cost_unit.or(read.cost_heading.as_deref()).and_then(|words| unit_in(words, &TRIP_UNITS));
        let demand_unit = read.demand_heading.as_deref().and_then(|heading| unit_in(heading, &DEMAND_UNITS));
        // Costs from coordinates hold either limit as a distance.
        let of_table = loaded.instance.distances().is_none();
        Self {
            trip_unit: own.trip_unit.or(trip_unit),
            demand_unit: demand_unit.or(own.demand_unit),
            max_distance: own.max_distance.or(read.max_distance.filter(|most| of_table && most.is_finite())),
            max_cost: read.max_cost.filter(|_| of_table),
            ..own
        }
    }

    /// Whether the cost is nothing but demand times trips, and so no money.
    pub fn is_travel(&self) -> bool {
        self.is_opening_free && self.trip_unit.is_some()
    }

    /// Whether every site opens at no cost.
    pub fn is_opening_free(&self) -> bool {
        self.is_opening_free
    }

    /// "with 1,200 people", or else "with a demand of 1,200". There is nothing to say if demand counts the clients.
    pub fn with_demand(&self, demand: Amount) -> Option<String> {
        match self.demand_unit.as_deref() {
            Some(CLIENTS) => None,
            Some(_) => Some(format!("with {}", self.say(demand, Measure::Demand))),
            None => Some(format!("with a demand of {}", self.say(demand, Measure::Demand))),
        }
    }

    /// The unit of a measure, if one is known.
    pub fn unit(&self, measure: Measure) -> Option<String> {
        let trip = self.trip_unit.as_deref();
        match measure {
            Measure::Count | Measure::Rate | Measure::Share | Measure::Ratio => None,
            Measure::Load => self.demand_unit.clone().filter(|_| !self.has_own_loads),
            Measure::Trip => self.trip_unit.clone(),
            Measure::Demand => self.demand_unit.clone(),
            Measure::Cost => trip.filter(|_| self.is_travel()).map(|trip| match self.demand_unit.as_deref() {
                Some(PEOPLE) => format!("person-{trip}"),
                Some(CLIENTS) => trip.to_owned(),
                unit => format!("{} × {trip}", unit.unwrap_or("demand")),
            }),
        }
    }

    /// The decimals that a measure is shown with. Only money has cents.
    pub fn decimals(&self, measure: Measure) -> usize {
        match measure {
            Measure::Cost if !self.is_travel() => 2,
            Measure::Rate => 2,
            Measure::Trip => 1,
            _ => 0,
        }
    }

    /// A number with the unit of its measure after it.
    pub fn with_unit(&self, number: impl Display, measure: Measure) -> String {
        let number = number.to_string();
        match self.unit(measure).as_deref() {
            Some(PEOPLE) if number == "1" => "1 person".to_owned(),
            Some(unit) if number == "1" && (unit == CLIENTS || DEMAND_UNITS.iter().any(|known| known.0 == unit)) => {
                format!("1 {}", unit.strip_suffix('s').unwrap_or(unit))
            }
            Some(unit) => format!("{number} {unit}"),
            None => number,
        }
    }

    /// An amount for the eye, with its unit.
    pub fn say(&self, amount: Amount, measure: Measure) -> String {
        self.with_unit(rounded(amount, self.decimals(measure)), measure)
    }

    /// A limit on trips, with all the digits that the user gave.
    pub fn limit(&self, limit: Decimal) -> String {
        self.with_unit(grouped(limit), Measure::Trip)
    }

    /// The unit that a column's name shows. A demand that counts the clients needs none.
    pub fn heading_unit(&self, measure: Measure) -> Option<String> {
        self.unit(measure).filter(|unit| unit != CLIENTS)
    }

    /// The name of a column, with its unit.
    pub fn heading(&self, name: &str, measure: Measure) -> String {
        self.heading_unit(measure).map_or(name.to_owned(), |unit| format!("{name} ({unit})"))
    }

    /// "the people", or else "the demand".
    pub(super) fn the_demand(&self) -> String {
        format!("the {}", self.demand_unit.as_deref().unwrap_or("demand"))
    }

    /// What the cost of serving is called.
    pub fn serving_name(&self) -> &'static str {
        if self.is_travel() { "Travel" } else { "Serving cost" }
    }

    /// What the objective's value is called.
    pub fn objective_name(&self, question: &Question) -> String {
        match (question.objective, question.within) {
            (Objective::Cover, Some(within)) if self.has_capacities => {
                format!("Demand not served within {}", self.limit(within))
            }
            (Objective::Cover, Some(within)) => format!("Demand beyond {}", self.limit(within)),
            (Objective::Cost, _) if !self.is_travel() => "Total cost".to_owned(),
            (Objective::Cost, _) if question.unserved_cost.is_some() => "Travel plus penalty".to_owned(),
            (Objective::Cost, _) => "Total travel".to_owned(),
            (other, _) => other.measure().to_owned(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_is_a_whole_word_of_a_heading_and_no_rate() {
        let trips = ["Total_Minutes", "time (min)", "dist_km", "min_cost", "cost per km", "EUR/km", "admin"];
        let expected = [Some("min"), Some("min"), Some("km"), None, None, None, None];
        assert_eq!(trips.map(|heading| unit_in(heading, &TRIP_UNITS)), expected.map(|unit| unit.map(String::from)));
        assert_eq!(unit_in("POP2020", &DEMAND_UNITS).unwrap(), "people");
    }
}
