//! `tupik verify`.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use formats::plans::{self, StatedPlan};
use formats::{Input, report};
use model::Instance;

use crate::exit::{self, Exit};
use crate::source::Source;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The plan: a .json, .csv or .opt file of solve, or a list of open sites
    #[arg(long, value_name = "FILE")]
    plan: PathBuf,
    /// Print one JSON object instead of a summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: Source,
}

/// Reads the plan at a path, where `-` is standard input.
pub(crate) fn read_plan(path: &Path, instance: &Instance) -> Result<StatedPlan> {
    let is_piped = path == Path::new("-");
    let input = if is_piped { Input::new(io::stdin().lock(), "the plan on standard input") } else { Input::open(path) };
    Ok(plans::read_plan(&input?, instance)?)
}

pub(crate) fn run(arguments: &Arguments) -> Result<Exit> {
    let instance = arguments.source.load()?.instance;
    let verdict = read_plan(&arguments.plan, &instance)?.check(&instance);
    let write = if arguments.json { report::verdict_json } else { report::verdict_summary };
    exit::print(&write(&instance, &verdict))?;
    Ok(if verdict.is_ok_and(|checked| checked.misstated.is_none()) { Exit::Done } else { Exit::Rejected })
}
