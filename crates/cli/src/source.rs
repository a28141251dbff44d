//! The arguments that name an instance, for every command that reads one.

use std::fs::File;
use std::io;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Args, ValueEnum};
use formats::{Format, Loaded};

#[derive(Debug, Args)]
pub(crate) struct Source {
    /// The instance file, gzipped or not, or - for standard input
    instance: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

/// How to read instance files.
#[derive(Debug, Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct Reading {
    /// The format, if it is not to be recognised from the content
    #[arg(long)]
    format: Option<FormatName>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum FormatName {
    Orlib,
    Simple,
}

impl Source {
    pub(crate) fn load(&self) -> Result<Loaded> {
        self.reading.load(&self.instance)
    }
}

impl Reading {
    /// Reads the instance at a path, where `-` is standard input.
    pub(crate) fn load(&self, path: &std::path::Path) -> Result<Loaded> {
        let format = self.format.map(|name| match name {
            FormatName::Orlib => Format::OrLibrary,
            FormatName::Simple => Format::Simple,
        });
        let loaded = if path.as_os_str() == "-" {
            formats::read_instance(io::stdin().lock(), "standard input", format)?
        } else {
            let name = path.display().to_string();
            formats::read_instance(File::open(path).with_context(|| format!("cannot open {name}"))?, &name, format)?
        };
        log::info!("read {} sites and {} clients", loaded.instance.site_count(), loaded.instance.client_count());
        Ok(loaded)
    }
}
