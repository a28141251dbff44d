//! `tupik generate`: writes random instances of the usual families.

use std::fs;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Args;
use job::{Family, Files, Recipe, names};
use signals::UntilSignal;

use super::exit::{self, Exit};
use super::signals::Signals;
use super::values::named;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    recipe: RecipeFlags,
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

#[derive(Clone, Debug, Args)]
struct RecipeFlags {
    /// The kind of instance
    #[arg(value_parser = named(names::FAMILIES))]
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
    #[arg(long, short, help_heading = "Costs")]
    k: Option<u32>,
    /// gap: the cheap links of each client or site [default: 10]
    #[arg(long, value_name = "L", help_heading = "Costs")]
    links: Option<usize>,
}

/// Reads `1-100`, `1..100`, `1:100`, `-5-5` and `3000`.
fn range(text: &str) -> Result<RangeInclusive<i64>, &'static str> {
    let dash = text.char_indices().skip(1).find(|(_, character)| matches!(character, '-' | '–' | ':'));
    let dashed = dash.map(|(at, dash)| (&text[..at], &text[at + dash.len_utf8()..]));
    let (low, high) = text.split_once("..").or(dashed).unwrap_or((text, text));
    let ends = low.trim().parse().ok().zip(high.trim().parse().ok());
    ends.map(|(low, high)| low..=high).ok_or("expected whole numbers, as in 100-200 or 3000")
}

pub(crate) fn run(arguments: &Arguments, signals: &Signals) -> Result<Exit> {
    let RecipeFlags { family, sites, clients, opening, serving, symmetric, side, k, links } = arguments.recipe.clone();
    let generator = Recipe { family, sites, clients, opening, serving, symmetric, side, k, links }.generator()?;
    let first = arguments.seed;
    let save = |path: &Path, seed| -> Result<()> {
        // A signal makes the write fail, which leaves no part of a file behind.
        signals.defer();
        let saved = Files::default().output(path)?.write(|out| generator.write(seed, &mut UntilSignal(out)));
        if signals.received() { Ok(()) } else { Ok(saved?) }
    };
    match (&arguments.output, arguments.count) {
        (None, _) => exit::stream(|out| generator.write(first, out))?,
        (Some(file), None) => save(file, first)?,
        (Some(folder), Some(count)) => {
            let last = first.checked_add(count - 1).context("the last seed would be beyond 2^64 - 1")?;
            fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
            for seed in (first..=last).take_while(|_| !signals.received()) {
                save(&folder.join(generator.name(seed) + ".txt"), seed)?;
            }
        }
    }
    signals.conclude(Ok(Exit::Done))
}
