//! `tupik inspect`.

use anyhow::Result;
use clap::Args;

use crate::exit::{self, Exit};
use crate::source::{self, Source};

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
    let texts = job::inspect(&source::load(&arguments.source.places()?, &options)?);
    exit::print(if arguments.json { &texts.json } else { &texts.summary })?;
    Ok(Exit::Done)
}
