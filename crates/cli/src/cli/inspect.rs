//! `tupik inspect`.

use anyhow::Result;
use clap::Args;

use super::exit::{self, Exit};
use super::source::{self, Source};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// Print one JSON object instead of a summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: Source,
}

pub(crate) fn run(arguments: &Arguments) -> Result<Exit> {
    let options = arguments.source.reading.options().count_follows(true);
    let loaded = source::load(&arguments.source.places()?, &options)?;
    exit::print(&if arguments.json { job::inspect(&loaded).json } else { job::inspect_summary(&loaded) })?;
    Ok(Exit::Done)
}
