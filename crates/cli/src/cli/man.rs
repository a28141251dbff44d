//! `tupik man`: the help of each command as a manual page.

use std::fs;
use std::io::{self, Write};
use std::iter;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Args, Command};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};
use job::Files;

use super::exit::{self, Exit};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The command whose page to print [default: the page that lists them]
    command: Option<String>,
    /// Write all pages into this folder instead
    #[arg(long, short, value_name = "FOLDER", conflicts_with = "command")]
    output: Option<PathBuf>,
}

pub(crate) fn run(arguments: &Arguments, tupik: Command) -> Result<Exit> {
    let mut tupik = tupik.disable_help_subcommand(true);
    tupik.build();
    if let Some(folder) = &arguments.output {
        fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
        for command in iter::once(&tupik).chain(tupik.get_subcommands()) {
            let path = folder.join(Man::new(command.clone()).get_filename());
            Files::default().output(&path)?.write(|out| write_page(command, out))?;
        }
    } else {
        let command = match &arguments.command {
            Some(name) => subcommand(&tupik, name)?,
            None => &tupik,
        };
        exit::stream(|out| write_page(command, out))?;
    }
    Ok(Exit::Done)
}

fn subcommand<'a>(tupik: &'a Command, name: &str) -> Result<&'a Command> {
    let names: Vec<&str> = tupik.get_subcommands().map(Command::get_name).collect();
    tupik
        .find_subcommand(name)
        .with_context(|| format!("there is no command {name:?}; choose from {}", names.join(", ")))
}

/// Writes clap's page. Each paragraph that follows the flags in the help becomes a section, and keeps its layout.
fn write_page(command: &Command, out: &mut dyn Write) -> io::Result<()> {
    let page = Man::new(command.clone().after_help(None::<&str>));
    page.source(concat!("tupik ", env!("CARGO_PKG_VERSION"))).render(out)?;
    let ending = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let mut roff = Roff::new();
    for (heading, body) in ending.split("\n\n").filter_map(|paragraph| paragraph.split_once(":\n")) {
        roff.control("SH", [heading.to_uppercase().as_str()]).control("nf", []);
        for line in body.lines() {
            roff.text([roman(line.trim_start())]);
        }
        roff.control("fi", []);
    }
    roff.to_writer(out)
}
