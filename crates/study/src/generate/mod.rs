//! Random instances. A seed gives the same one on every platform and in every release.

mod costs;
mod links;
mod random;

use std::io::{self, Write};
use std::ops::RangeInclusive;

use model::{Builder, Decimal, Distances, Instance, Locations, Metric};

use costs::{Costs, Point, Serving};

/// The most sites, clients or cheap links. Each is held in memory.
const MOST_ITEMS: usize = 10_000_000;
/// The most cells of a matrix that is built in memory. A file may have more.
const MOST_CELLS: usize = 100_000_000;
/// The largest magnitude of a cost. Sampling stays even, and sums stay exact.
const LARGEST_COST: i64 = 1_000_000_000_000;
/// Up to this side, floats round every distance as whole numbers do.
const LARGEST_SIDE: u32 = 1_000_000;

/// One of the three classes of the Koerkel-Ghosh family, or of the Gap family.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each family says what its classes mean")]
pub enum Class {
    A,
    B,
    C,
}

impl Class {
    fn letter(self) -> char {
        char::from(b'a' + self as u8)
    }
}

/// Settings that make no instance.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct GenerateError(String);

#[derive(Clone, Debug)]
enum Family {
    /// Serving costs in this range.
    Uniform(RangeInclusive<i64>),
    Planar {
        side: u32,
        k: u32,
    },
    Gap {
        class: Class,
        links: usize,
    },
}

/// A recipe for instances with whole costs, of 100 sites and 100 clients unless [sized](Self::size).
#[derive(Clone, Debug)]
#[must_use]
pub struct Generator {
    name: String,
    family: Family,
    sites: usize,
    clients: usize,
    opening: Option<RangeInclusive<i64>>,
    symmetric: bool,
}

impl Generator {
    fn new(name: String, family: Family) -> Self {
        Self { name, family, sites: 100, clients: 100, opening: None, symmetric: false }
    }

    /// Opening and serving costs uniform in these ranges.
    pub fn uniform(opening: RangeInclusive<i64>, serving: RangeInclusive<i64>) -> Self {
        Self::new("uniform".to_owned(), Family::Uniform(serving)).opening(opening)
    }

    /// Serving costs in 1,000–2,000, and opening costs in 100–200 (A), 1,000–2,000 (B) or 10,000–20,000 (C).
    pub fn koerkel_ghosh(class: Class) -> Self {
        let least = 100 * 10i64.pow(class as u32);
        Self { name: format!("koerkel-ghosh-{}", class.letter()), ..Self::uniform(least..=2 * least, 1000..=2000) }
    }

    /// Whole points in a square, at rounded distances. Opening costs `side` × √clients / `k`.
    ///
    /// With as many sites as clients, each point is both.
    pub fn planar(side: u32, k: u32) -> Self {
        Self::new("planar".to_owned(), Family::Planar { side, k })
    }

    /// Opening costs 3,000. Each client (A), each site (B) or both (C) have so many `links` of cost 0–4,
    /// and the others are too dear to use.
    pub fn gap(class: Class, links: usize) -> Self {
        Self::new(format!("gap-{}", class.letter()), Family::Gap { class, links })
    }

    /// The numbers of sites and clients.
    pub fn size(self, sites: usize, clients: usize) -> Self {
        Self { sites, clients, ..self }
    }

    /// Opening costs uniform in this range, in place of the family's.
    pub fn opening(self, range: RangeInclusive<i64>) -> Self {
        Self { opening: Some(range), ..self }
    }

    /// Whether site i serves client j at the cost at which site j serves client i. For uniform costs.
    pub fn symmetric(self, symmetric: bool) -> Self {
        Self { symmetric, ..self }
    }

    /// The family, the size and the seed, as in `uniform-70x90-1`.
    pub fn name(&self, seed: u64) -> String {
        format!("{}-{}x{}-{seed}", self.name, self.sites, self.clients)
    }

    fn opening_range(&self) -> RangeInclusive<i64> {
        let cost = match self.family {
            Family::Planar { side, k } => {
                let doubled = (4 * u128::from(side).pow(2) * self.clients as u128).isqrt() / u128::from(k);
                doubled.div_ceil(2) as i64
            }
            _ => 3000,
        };
        self.opening.clone().unwrap_or(cost..=cost)
    }

    /// Checks that the settings make an instance. Generating does so too.
    pub fn validate(&self) -> Result<(), GenerateError> {
        let check = |valid, problem: String| if valid { Ok(()) } else { Err(GenerateError(problem)) };
        let count = |what: &str, count: usize, most: usize| {
            check((1..=most).contains(&count), format!("{what} must be from 1 to {most}, not {count}"))
        };
        let costs = |what: &str, range: &RangeInclusive<i64>| {
            let (low, high) = (*range.start(), *range.end());
            check(low <= high, format!("the {what} costs run from {low} down to {high}; put the lower end first"))?;
            check(-LARGEST_COST <= low && high <= LARGEST_COST, format!("the {what} costs must be from -1e12 to 1e12"))
        };
        let Self { sites, clients, .. } = *self;
        let square =
            |what: &str| check(sites == clients, format!("{what} as many sites as clients, not {sites} and {clients}"));
        count("the number of sites", sites, MOST_ITEMS)?;
        count("the number of clients", clients, MOST_ITEMS)?;
        self.opening.iter().try_for_each(|range| costs("opening", range))?;
        if self.symmetric {
            check(matches!(self.family, Family::Uniform(_)), format!("{} costs cannot be made symmetric", self.name))?;
            square("symmetric costs need")?;
        }
        match self.family {
            Family::Uniform(ref range) => costs("serving", range),
            Family::Planar { side, k } => {
                count("the side", side as usize, LARGEST_SIDE as usize)?;
                check(k > 0, "k must be 1 or more".to_owned())
            }
            Family::Gap { class: Class::A, links } => {
                count("the links of a client", links, sites.min(MOST_ITEMS / clients))
            }
            Family::Gap { class, links } => {
                count("the links of a site", links, clients.min(MOST_ITEMS / sites))?;
                if class == Class::C {
                    square("gap-c needs")?;
                }
                check(
                    sites * links >= clients,
                    format!("{sites} sites with {links} links each cannot reach {clients} clients"),
                )
            }
        }
    }

    /// Writes the instance of a seed in UflLib's simple format, without holding its matrix.
    pub fn write(&self, seed: u64, out: &mut dyn Write) -> io::Result<()> {
        self.validate().map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))?;
        let (costs, mut out) = (Costs::draw(self, seed), io::BufWriter::with_capacity(1 << 16, out));
        writeln!(out, "FILE: {}\n{} {} 0", self.name(seed), self.sites, self.clients)?;
        for (site, opening) in costs.opening.iter().enumerate() {
            write!(out, "{} {opening}", site + 1)?;
            (0..self.clients).try_for_each(|client| write!(out, " {}", costs.serving(site, client)))?;
            writeln!(out)?;
        }
        out.flush()
    }

    /// The instance of a seed, with the costs that [`write`](Self::write) gives. A planar one has its coordinates.
    pub fn instance(&self, seed: u64) -> Result<Instance, GenerateError> {
        self.validate()?;
        let costs = Costs::draw(self, seed);
        let opening = costs.opening.iter().map(|&cost| cost.into()).collect();
        let builder = if let Serving::Planar { sites, clients } = &costs.serving {
            let floats = |points: &[Point]| points.iter().map(|point| point.map(|value| value as f64)).collect();
            let locations = Locations::new(Metric::RoundedEuclidean, floats(sites), floats(clients));
            Builder::from_locations(opening, locations, Distances::new(1.into(), None))
        } else if self.sites.saturating_mul(self.clients) <= MOST_CELLS {
            let cell = |cell| Some(Decimal::from(costs.serving(cell / self.clients, cell % self.clients)));
            Builder::by_site(opening, self.clients, (0..self.sites * self.clients).map(cell).collect())
        } else {
            return Err(GenerateError(format!("a matrix in memory may have at most {MOST_CELLS} costs")));
        };
        builder.build().map_err(|error| GenerateError(error.to_string()))
    }
}
