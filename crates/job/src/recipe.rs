//! Random instances by the name of their family, with its defaults.

use std::ops::RangeInclusive;

use formats::Given;
use study::{Class, Generator};

use crate::error::{Error, Result};

/// A family of random instances, as the user names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Costs that are drawn evenly from two ranges.
    Uniform,
    /// Uniform costs in the ranges of Körkel and Ghosh.
    KoerkelGhosh(Class),
    /// Distances between random points in a square.
    Planar,
    /// Few cheap links, which leave a large duality gap.
    Gap(Class),
}

/// The flags of `tupik generate` that shape an instance.
pub struct Recipe {
    pub family: Family,
    pub sites: Option<usize>,
    pub clients: Option<usize>,
    pub opening: Option<RangeInclusive<i64>>,
    pub serving: Option<RangeInclusive<i64>>,
    pub symmetric: bool,
    pub side: Option<u32>,
    pub k: Option<u32>,
    pub links: Option<usize>,
}

impl Recipe {
    /// The generator, with the family's defaults for what is not given. Refuses a setting of another family.
    pub fn generator(self) -> Result<Generator> {
        if self.k.is_some() && self.opening.is_some() {
            return Err(Error::input("--k cannot be used with --opening: both set the opening costs"));
        }
        let misplaced = [
            ("--serving", "the uniform family", self.serving.is_some() && self.family != Family::Uniform),
            ("--side", "the planar family", self.side.is_some() && self.family != Family::Planar),
            ("--k", "the planar family", self.k.is_some() && self.family != Family::Planar),
            ("--links", "the gap families", self.links.is_some() && !matches!(self.family, Family::Gap(_))),
        ];
        if let Some((flag, family, _)) = misplaced.iter().find(|(_, _, is_misplaced)| *is_misplaced) {
            return Err(Error::Input(format!("{flag} is only for {family}")));
        }
        let generator = match self.family {
            Family::Uniform => Generator::uniform(1..=100, self.serving.unwrap_or(1..=100)),
            Family::KoerkelGhosh(class) => Generator::koerkel_ghosh(class),
            Family::Planar => Generator::planar(self.side.unwrap_or(10_000), self.k.unwrap_or(10)),
            Family::Gap(class) => Generator::gap(class, self.links.unwrap_or(10)),
        };
        let sites = self.sites.or(self.clients).unwrap_or(100);
        let generator = generator.size(sites, self.clients.unwrap_or(sites)).symmetric(self.symmetric);
        let generator = generator.given(self.opening, Generator::opening);
        generator.validate().map_err(Error::input)?;
        Ok(generator)
    }
}
