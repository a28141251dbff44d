//! `tupik convert`.

use std::io::{self, BufWriter, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::{Args, ValueEnum};
use formats::{Destination, ExportFormat};

use crate::exit::{self, Exit};
use crate::output;
use crate::source::Source;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The file to write (.json, .csv, .lp or .mps), or - for standard output
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// The format to write, if the extension does not say
    #[arg(long, value_name = "FORMAT")]
    to: Option<FormatName>,
    #[command(flatten)]
    source: Source,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum FormatName {
    Json,
    Csv,
    Simple,
    Orlib,
    Lp,
    Mps,
}

pub(crate) fn run(arguments: &Arguments) -> Result<Exit> {
    let (format, destination) = (arguments.format()?, arguments.destination()?);
    let loaded = arguments.source.load()?;
    let export = loaded.export(format)?;
    export.losses().iter().for_each(|loss| exit::tell(format_args!("warning: {loss}")));
    match destination {
        Some(destination) => destination.write(|out| export.write(out))?,
        None => match export.write(BufWriter::new(io::stdout().lock())) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => {}
            done => done.context("cannot write to standard output")?,
        },
    }
    Ok(Exit::Done)
}

impl Arguments {
    fn format(&self) -> Result<ExportFormat> {
        let named = self.to.map(|name| match name {
            FormatName::Json => ExportFormat::Json,
            FormatName::Csv => ExportFormat::Csv,
            FormatName::Simple => ExportFormat::Simple,
            FormatName::Orlib => ExportFormat::OrLibrary,
            FormatName::Lp => ExportFormat::Lp,
            FormatName::Mps => ExportFormat::Mps,
        });
        named.or(ExportFormat::of_path(&self.output)).with_context(|| {
            let output = self.output.display();
            format!("the name {output} does not say what to write; give --to json, csv, simple, orlib, lp or mps")
        })
    }

    /// The file to write. Standard output is none.
    fn destination(&self) -> Result<Option<Destination>> {
        let is_file = self.output != Path::new("-");
        is_file.then(|| output::destination(&self.output, &self.source.paths())).transpose()
    }
}
