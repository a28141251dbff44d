//! `tupik generate`.

use std::fs;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::{Args, ValueEnum};
use formats::Destination;
use study::{Class, Generator};

use crate::exit::{self, Exit};
use crate::signals::Signals;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    recipe: Recipe,
    /// A seed gives the same bytes on every platform and in every release
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// Write K instances, of the seeds from S on, into the folder of --output
    #[arg(long, value_name = "K", requires = "output", value_parser = clap::value_parser!(u64).range(1..))]
    count: Option<u64>,
    /// The file, or with --count the folder [default: standard output]
    #[arg(long, short, value_name = "PATH")]
    output: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub(crate) struct Recipe {
    /// The kind of instance
    family: Family,
    /// The number of sites [default: that of clients, or 100]
    #[arg(long, value_name = "M")]
    sites: Option<usize>,
    /// The number of clients [default: that of sites, or 100]
    #[arg(long, value_name = "N")]
    clients: Option<usize>,
    /// The range of opening costs, or one cost for all [default: the family's; uniform: 1-100]
    #[arg(long, value_name = "LOW-HIGH", value_parser = range, allow_hyphen_values = true, help_heading = "Costs")]
    opening: Option<RangeInclusive<i64>>,
    /// uniform: the range of serving costs [default: 1-100]
    #[arg(long, value_name = "LOW-HIGH", value_parser = range, allow_hyphen_values = true, help_heading = "Costs")]
    serving: Option<RangeInclusive<i64>>,
    /// uniform, koerkel-ghosh: make the matrix symmetric
    #[arg(long, help_heading = "Costs")]
    symmetric: bool,
    /// planar: the side of the square [default: 10000]
    #[arg(long, help_heading = "Costs")]
    side: Option<u32>,
    /// planar: opening costs SIDE × √clients / K [default: 10]
    #[arg(long, short, conflicts_with = "opening", help_heading = "Costs")]
    k: Option<u32>,
    /// gap: the cheap links of each client or site [default: 10]
    #[arg(long, value_name = "L", help_heading = "Costs")]
    links: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Family {
    /// Opening and serving costs uniform in the ranges that you choose
    Uniform,
    /// Serving costs 1000-2000, opening costs 100-200
    #[value(alias = "kg-a")]
    KoerkelGhoshA,
    /// Serving costs 1000-2000, opening costs 1000-2000
    #[value(alias = "kg-b")]
    KoerkelGhoshB,
    /// Serving costs 1000-2000, opening costs 10000-20000
    #[value(alias = "kg-c")]
    KoerkelGhoshC,
    /// Rounded distances between random points in a square
    Planar,
    /// Opening costs 3000, and 10 links of cost 0-4 for each client
    GapA,
    /// The same, with 10 links for each site
    GapB,
    /// The same, with 10 links for each client and each site
    GapC,
}

/// Reads `1-100`, `1..100`, `1:100`, `-5-5` and `3000`.
fn range(text: &str) -> Result<RangeInclusive<i64>, &'static str> {
    let dash = text.char_indices().skip(1).find(|(_, character)| matches!(character, '-' | '–' | ':'));
    let dashed = dash.map(|(at, dash)| (&text[..at], &text[at + dash.len_utf8()..]));
    let (low, high) = text.split_once("..").or(dashed).unwrap_or((text, text));
    let ends = low.trim().parse().ok().zip(high.trim().parse().ok());
    ends.map(|(low, high)| low..=high).ok_or("expected whole numbers, as in 100-200 or 3000")
}

impl Recipe {
    pub(crate) fn generator(&self) -> Result<Generator> {
        let is_gap = matches!(self.family, Family::GapA | Family::GapB | Family::GapC);
        let misplaced = [
            ("--serving", "the uniform family", self.serving.is_some() && self.family != Family::Uniform),
            ("--side", "the planar family", self.side.is_some() && self.family != Family::Planar),
            ("--k", "the planar family", self.k.is_some() && self.family != Family::Planar),
            ("--links", "the gap families", self.links.is_some() && !is_gap),
        ];
        if let Some((flag, family, _)) = misplaced.iter().find(|flag| flag.2) {
            bail!("{flag} is only for {family}");
        }
        let links = self.links.unwrap_or(10);
        let generator = match self.family {
            Family::Uniform => Generator::uniform(1..=100, self.serving.clone().unwrap_or(1..=100)),
            Family::KoerkelGhoshA => Generator::koerkel_ghosh(Class::A),
            Family::KoerkelGhoshB => Generator::koerkel_ghosh(Class::B),
            Family::KoerkelGhoshC => Generator::koerkel_ghosh(Class::C),
            Family::Planar => Generator::planar(self.side.unwrap_or(10_000), self.k.unwrap_or(10)),
            Family::GapA => Generator::gap(Class::A, links),
            Family::GapB => Generator::gap(Class::B, links),
            Family::GapC => Generator::gap(Class::C, links),
        };
        let sites = self.sites.or(self.clients).unwrap_or(100);
        let generator = generator.size(sites, self.clients.unwrap_or(sites)).symmetric(self.symmetric);
        let generator = self.opening.clone().into_iter().fold(generator, Generator::opening);
        generator.validate()?;
        Ok(generator)
    }
}

pub(crate) fn run(arguments: &Arguments, signals: &Signals) -> Result<Exit> {
    let (generator, first) = (arguments.recipe.generator()?, arguments.seed);
    let save = |path: &Path, seed| {
        // A signal makes the write fail, which leaves no part of a file behind.
        signals.defer();
        let saved = Destination::new(path)?.write(|out| generator.write(seed, &mut signals.watch(out)));
        if signals.received().is_some() { Ok(()) } else { saved }
    };
    match (&arguments.output, arguments.count) {
        (None, _) => exit::stream(|out| generator.write(first, out))?,
        (Some(file), None) => save(file, first)?,
        (Some(folder), Some(count)) => {
            let last = first.checked_add(count - 1).context("the last seed would be beyond 2^64 - 1")?;
            fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
            for seed in (first..=last).take_while(|_| signals.received().is_none()) {
                save(&folder.join(generator.name(seed) + ".txt"), seed)?;
            }
        }
    }
    Ok(signals.received().unwrap_or(Exit::Done))
}
