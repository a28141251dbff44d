//! `tupik convert`.

use anyhow::Result;
use clap::Args;
use formats::ExportFormat;
use job::{Conversion, Place, names};

use super::exit::{self, Exit};
use super::source::Source;
use super::values::named;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The file to write (.json, .csv, .lp or .mps), or - for standard output
    #[arg(long, short, value_name = "FILE")]
    output: Place,
    /// The format to write, if the extension does not say
    #[arg(long, value_name = "FORMAT", value_parser = named(names::EXPORTS))]
    to: Option<ExportFormat>,
    #[command(flatten)]
    source: Source,
}

pub(crate) fn run(arguments: &Arguments) -> Result<Exit> {
    let conversion = Conversion::new(&arguments.output, arguments.to, arguments.source.files()?)?;
    conversion.run(&arguments.source.load(false)?, &mut exit::warn)?;
    Ok(Exit::Done)
}
