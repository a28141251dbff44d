//! Random instances. A seed gives the same one on every platform and in every release.

mod costs;
mod generator;
mod links;
mod random;

use std::io::{self, Write};
use std::ops::RangeInclusive;

use model::{Builder, Decimal, Distances, Instance, Locations, Metric};

use costs::{DrawnCosts, DrawnServing, Point};
use generator::Distribution;
pub use generator::{Class, Generator};

/// The most sites, clients or cheap links. Each is held in memory.
const MOST_ITEMS: usize = 10_000_000;
/// The most cells of a matrix that is built in memory. A file may have more.
const MOST_CELLS: usize = 100_000_000;
/// The largest magnitude of a cost. Sampling stays even, and sums stay exact.
const LARGEST_COST: i64 = 1_000_000_000_000;
/// Up to this side, floats round every distance as whole numbers do.
const LARGEST_SIDE: u32 = 1_000_000;

/// Settings that make no instance.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct GenerateError(String);

impl Generator {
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
        if let Some(range) = &self.opening {
            costs("opening", range)?;
        }
        if self.symmetric {
            check(
                matches!(self.distribution, Distribution::Uniform(_)),
                format!("{} costs cannot be made symmetric", self.name),
            )?;
            square("symmetric costs need")?;
        }
        match self.distribution {
            Distribution::Uniform(ref range) => costs("serving", range),
            Distribution::Planar { side, k } => {
                count("the side", side as usize, LARGEST_SIDE as usize)?;
                check(k > 0, "k must be 1 or more".to_owned())
            }
            Distribution::Gap { class: Class::A, links } => {
                count("the links of a client", links, sites.min(MOST_ITEMS / clients))
            }
            Distribution::Gap { class, links } => {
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
        let (costs, mut out) = (DrawnCosts::draw(self, seed), io::BufWriter::with_capacity(1 << 16, out));
        writeln!(out, "FILE: {}\n{} {} 0", self.name(seed), self.sites, self.clients)?;
        for (site, opening) in costs.opening.iter().enumerate() {
            write!(out, "{} {opening}", site + 1)?;
            for client in 0..self.clients {
                write!(out, " {}", costs.serving(site, client))?;
            }
            writeln!(out)?;
        }
        out.flush()
    }

    /// The instance of a seed, with the costs that [`write`](Self::write) gives. A planar one has its coordinates.
    pub fn instance(&self, seed: u64) -> Result<Instance, GenerateError> {
        self.validate()?;
        let costs = DrawnCosts::draw(self, seed);
        let opening = costs.opening.iter().map(|&cost| cost.into()).collect();
        let builder = if let DrawnServing::Planar { sites, clients } = &costs.serving {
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
