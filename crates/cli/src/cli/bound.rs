//! `tupik bound`.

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
    match job::bound(&arguments.source.load(false)?.instance, &mut exit::warn)? {
        Ok(texts) => {
            exit::print(if arguments.json { &texts.json } else { &texts.summary })?;
            Ok(Exit::Done)
        }
        Err(reason) => {
            exit::tell(format_args!("infeasible: {reason}"));
            Ok(Exit::Rejected)
        }
    }
}
