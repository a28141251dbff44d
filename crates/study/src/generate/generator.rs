//! The families of random instances, and their settings.

use std::ops::RangeInclusive;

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

/// How the serving costs are drawn.
#[derive(Clone, Debug)]
pub(super) enum Distribution {
    /// Serving costs in this range.
    Uniform(RangeInclusive<i64>),
    /// Distances between points in a square of this side. The opening cost falls with `k`.
    Planar { side: u32, k: u32 },
    /// So many cheap links for each client or site, as the class says.
    Gap { class: Class, links: usize },
}

/// A recipe for instances with whole costs, of 100 sites and 100 clients unless [sized](Self::size).
#[derive(Clone, Debug)]
#[must_use]
pub struct Generator {
    pub(super) name: String,
    pub(super) distribution: Distribution,
    pub(super) sites: usize,
    pub(super) clients: usize,
    pub(super) opening: Option<RangeInclusive<i64>>,
    pub(super) symmetric: bool,
}

impl Generator {
    fn new(name: String, distribution: Distribution) -> Self {
        Self { name, distribution, sites: 100, clients: 100, opening: None, symmetric: false }
    }

    /// Opening and serving costs uniform in these ranges.
    pub fn uniform(opening: RangeInclusive<i64>, serving: RangeInclusive<i64>) -> Self {
        Self::new("uniform".to_owned(), Distribution::Uniform(serving)).opening(opening)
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
        Self::new("planar".to_owned(), Distribution::Planar { side, k })
    }

    /// Opening costs 3,000. Each client (A), each site (B) or both (C) have so many `links` of cost 0–4,
    /// and the others are too dear to use.
    pub fn gap(class: Class, links: usize) -> Self {
        Self::new(format!("gap-{}", class.letter()), Distribution::Gap { class, links })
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

    /// The range of the opening costs: the one that was set, or else the family's.
    pub(super) fn opening_range(&self) -> RangeInclusive<i64> {
        let cost = match self.distribution {
            Distribution::Planar { side, k } => {
                let doubled = (4 * u128::from(side).pow(2) * self.clients as u128).isqrt() / u128::from(k);
                doubled.div_ceil(2) as i64
            }
            _ => 3000,
        };
        self.opening.clone().unwrap_or(cost..=cost)
    }
}
