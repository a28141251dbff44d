//! `tupik inspect`.

use anyhow::Result;
use clap::Args;

use super::exit::{self, Exit};
use super::source::Source;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// Print one JSON object instead of a summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: Source,
}

pub(crate) fn run(arguments: &Arguments) -> Result<Exit> {
    let loaded = arguments.source.load(true)?;
    exit::print(&if arguments.json { job::inspect(&loaded).json } else { job::inspect_summary(&loaded) })?;
    Ok(Exit::Done)
}
