//! Capacities, loads and least loads: as they were stated, and as whole numbers of one unit.

use crate::decimal::Decimal;
use crate::error::ModelError;
use crate::index::{Client, Site};
use crate::unit::{Amount, Unit};

/// What a client uses of a site's capacity, counted in the unit of the [`HeldCapacities`].
pub type Load = i64;

/// All loads together have at most so many digits, so that their products with costs fit into 128 bits.
const DIGITS: i32 = 12;
/// A larger capacity or least load is held as this.
const MOST_LOAD: Load = 1_000_000_000_000_000_000;

/// How many sites may serve one client.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sourcing {
    /// Several sites may each serve a share of it.
    Split,
    /// One site serves all of it.
    Single,
}

impl Sourcing {
    /// The word that users choose it by.
    pub fn name(self) -> &'static str {
        match self {
            Self::Split => "split",
            Self::Single => "single",
        }
    }
}

/// How much each site may serve, for [`Instance::with_capacities`](crate::Instance::with_capacities).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct Capacities {
    sourcing: Sourcing,
    capacities: Vec<Option<Decimal>>,
    loads: Option<Vec<Decimal>>,
    min_loads: Option<Vec<Decimal>>,
}

impl Capacities {
    /// A capacity for each site, in input order. `None` is unlimited.
    pub fn new(sourcing: Sourcing, capacities: Vec<Option<Decimal>>) -> Self {
        Self { sourcing, capacities, loads: None, min_loads: None }
    }

    /// What each client uses of a capacity, in place of its demand.
    pub fn loads(self, loads: Vec<Decimal>) -> Self {
        Self { loads: Some(loads), ..self }
    }

    /// The least that each site must serve if it is open.
    pub fn min_loads(self, min_loads: Vec<Decimal>) -> Self {
        Self { min_loads: Some(min_loads), ..self }
    }

    /// How many sites may serve one client.
    pub fn sourcing(&self) -> Sourcing {
        self.sourcing
    }

    /// The capacity of each site.
    #[doc(hidden)]
    pub fn stated_capacities(&self) -> &[Option<Decimal>] {
        &self.capacities
    }

    /// The load of each client, unless that is its demand.
    #[doc(hidden)]
    pub fn stated_loads(&self) -> Option<&[Decimal]> {
        self.loads.as_deref()
    }

    /// The least load of each site, if any were given.
    #[doc(hidden)]
    pub fn stated_min_loads(&self) -> Option<&[Decimal]> {
        self.min_loads.as_deref()
    }

    /// The same with one more site, which is unlimited, for an instance that has lost these demands.
    pub(crate) fn with_unlimited_site(&self, demands: impl Iterator<Item = Decimal>) -> Self {
        let mut more = self.clone();
        more.capacities.push(None);
        more.loads.get_or_insert_with(|| demands.collect());
        if let Some(min_loads) = &mut more.min_loads {
            min_loads.push(Decimal::default());
        }
        more
    }
}

/// The capacities and loads of an instance, as whole numbers of a power of ten.
///
/// They are exact, unless all loads together would have over twelve digits. Then each number is rounded so that every
/// plan that fits the stated ones still fits.
#[derive(Clone, Debug)]
pub struct HeldCapacities {
    stated: Capacities,
    unit: Unit,
    loads: Vec<Load>,
    total_load: Load,
    capacities: Vec<Option<Load>>,
    min_loads: Vec<Load>,
    is_rounded: bool,
}

impl HeldCapacities {
    /// Checks the stated numbers for so many sites and for clients of these demands, and chooses their unit.
    pub(crate) fn new(stated: Capacities, sites: usize, demands: Vec<Decimal>) -> Result<Self, ModelError> {
        let clients = demands.len();
        let loads = stated.loads.clone().unwrap_or(demands);
        let min_loads = stated.min_loads.clone().unwrap_or_else(|| vec![Decimal::default(); sites]);
        let limited: Vec<Decimal> = stated.capacities.iter().flatten().copied().collect();
        for (what, expected, found) in [
            ("capacities", sites, stated.capacities.len()),
            ("loads", clients, loads.len()),
            ("least loads", sites, min_loads.len()),
        ] {
            if found != expected {
                return Err(ModelError::Count { what, expected, found });
            }
        }
        for (what, values) in [("a capacity", &limited), ("a load", &loads), ("a least load", &min_loads)] {
            if let Some(value) = values.iter().find(|value| !(0.0..=1e60).contains(&value.to_f64())) {
                return Err(ModelError::Value { what, rule: "from 0 to 1e60", found: value.to_string() });
            }
        }

        let total: f64 = loads.iter().map(|load| load.to_f64()).sum();
        let most_decimals = DIGITS - Decimal::from_f64(total).and_then(Decimal::decade).unwrap_or(0);
        let needed = loads.iter().chain(&limited).chain(&min_loads).filter_map(|value| value.decimals());
        let unit = Unit::new(needed.fold(0, i32::max).min(most_decimals));

        let is_inexact = |value: &&Decimal| !count_in(unit, **value).1;
        let rounded_loads = loads.iter().filter(is_inexact).count() as Load;
        let is_rounded = rounded_loads > 0 || limited.iter().chain(&min_loads).any(|value| is_inexact(&value));
        let rounded_up = |value: Decimal| {
            let (count, is_exact) = count_in(unit, value);
            count + Load::from(!is_exact)
        };
        let loads: Vec<Load> = loads.iter().map(|&load| count_in(unit, load).0).collect();
        Ok(Self {
            unit,
            total_load: loads.iter().sum(),
            loads,
            capacities: stated.capacities.iter().map(|capacity| capacity.map(rounded_up)).collect(),
            min_loads: min_loads.iter().map(|&least| (count_in(unit, least).0 - rounded_loads).max(0)).collect(),
            is_rounded,
            stated,
        })
    }

    /// The numbers as they were given.
    pub fn stated(&self) -> &Capacities {
        &self.stated
    }

    /// How many sites may serve one client.
    pub fn sourcing(&self) -> Sourcing {
        self.stated.sourcing
    }

    /// The unit in which loads are counted.
    pub fn unit(&self) -> Unit {
        self.unit
    }

    /// A count of that unit, ready to print.
    pub fn amount(&self, load: Load) -> Amount {
        self.unit.amount(load.into())
    }

    /// What a client uses of the capacity of the sites that serve it.
    #[inline]
    pub fn load(&self, client: Client) -> Load {
        self.loads[client.index()]
    }

    /// The loads of all clients together.
    pub fn total_load(&self) -> Load {
        self.total_load
    }

    /// The most that a site may serve, or `None` if that is unlimited.
    #[inline]
    pub fn capacity(&self, site: Site) -> Option<Load> {
        self.capacities[site.index()]
    }

    /// The most that a site can serve: its capacity, but no more than all loads together.
    #[doc(hidden)]
    #[inline]
    pub fn usable_capacity(&self, site: Site) -> Load {
        self.capacity(site).map_or(self.total_load, |capacity| capacity.min(self.total_load))
    }

    /// The least that a site must serve if it is open.
    #[inline]
    pub fn min_load(&self, site: Site) -> Load {
        self.min_loads[site.index()]
    }

    /// Whether any site has a least load above 0.
    pub fn has_min_loads(&self) -> bool {
        self.min_loads.iter().any(|&least| least > 0)
    }

    /// Whether any number had more digits than are held.
    pub fn is_rounded(&self) -> bool {
        self.is_rounded
    }
}

/// How many whole units a value of 0 or more has, and whether that is all of it.
fn count_in(unit: Unit, value: Decimal) -> (Load, bool) {
    let (mantissa, exponent) = value.digits();
    let shift = exponent + unit.decimals();
    let power = Load::checked_pow(10, shift.unsigned_abs()).unwrap_or(Load::MAX);
    if shift >= 0 {
        (mantissa.saturating_mul(power).min(MOST_LOAD), true)
    } else {
        (mantissa / power, mantissa % power == 0)
    }
}
