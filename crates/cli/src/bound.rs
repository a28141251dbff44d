//! `tupik bound`.

use anyhow::Result;
use clap::Args;
use formats::report;

use crate::exit::{self, Exit};
use crate::source::Source;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// Print one JSON object instead of a summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: Source,
}

pub(crate) fn run(arguments: &Arguments) -> Result<Exit> {
    let instance = arguments.source.load()?.instance;
    if instance.open_counts() != (0..=usize::MAX) {
        exit::tell("warning: the paper's two stages ignore the limits on the number of sites; the bound still holds");
    }
    match bound::dead_end(&instance) {
        Ok(found) => {
            let write = if arguments.json { report::bound_json } else { report::bound_summary };
            exit::print(&write(&instance, &found))?;
            Ok(Exit::Done)
        }
        Err(reason) => {
            exit::tell(format_args!("infeasible: {reason}"));
            Ok(Exit::Rejected)
        }
    }
}
