//! The command's flags for the Python package, whose keywords have the same names and meanings.

use anyhow::{Result, anyhow};
use clap::{Args, Command};
use formats::ReadOptions;
use study::Generator;

use crate::generate::Recipe;
use crate::source::Reading;

fn parse<A: Args>(flags: &[String]) -> Result<A> {
    let matches = A::augment_args(Command::new("tupik").no_binary_name(true)).try_get_matches_from(flags);
    matches.and_then(|matches| A::from_arg_matches(&matches)).map_err(|error| {
        let text = error.to_string();
        let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        anyhow!(cause.split_whitespace().collect::<Vec<_>>().join(" "))
    })
}

/// The flags for reading an instance.
pub fn read_options(flags: &[String]) -> Result<ReadOptions> {
    Ok(parse::<Reading>(flags)?.options())
}

/// The family and the flags of `tupik generate` that shape an instance.
pub fn generator(flags: &[String]) -> Result<Generator> {
    parse::<Recipe>(flags)?.generator()
}
