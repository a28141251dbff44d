//! `tupik convert`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use formats::Destination;

use crate::exit::Exit;
use crate::source::Source;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The file to write, in the simple format
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    source: Source,
}

pub(crate) fn run(arguments: &Arguments) -> Result<Exit> {
    let destination = Destination::new(&arguments.output)?;
    let instance = arguments.source.load()?.instance;
    destination.write(|out| {
        let medians = instance.open_counts().into_inner().0;
        writeln!(out, "FILE: converted\n{} {} {medians}", instance.site_count(), instance.client_count())?;
        for site in instance.sites() {
            write!(out, "{} {}", site.index() + 1, instance.stated_opening_cost(site))?;
            for cost in instance.clients().filter_map(|client| instance.stated_cost(site, client)) {
                write!(out, " {cost}")?;
            }
            writeln!(out)?;
        }
        Ok(())
    })?;
    Ok(Exit::Done)
}
