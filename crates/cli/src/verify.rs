//! `tupik verify`.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::Args;
use formats::plans::{self, StatedPlan};
use formats::{Input, report};
use model::Instance;

use crate::ahead::ReadAhead;
use crate::exit::{self, Exit};
use crate::source::Source;

const TAKEN_AS_FREE: &str =
    "warning: the instance has no opening costs, so opening is taken as free; --opening-cost gives one";

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The plan: a .json, .csv or .opt file of solve, or a list of open sites
    #[arg(long, value_name = "FILE", required_unless_present = "certificate", conflicts_with = "certificate")]
    plan: Option<PathBuf>,
    /// A proof from `tupik solve --certificate`, or - for standard input
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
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
    let (valid, text) = match (&arguments.plan, &arguments.certificate) {
        (Some(path), _) => verify_plan(arguments, path)?,
        (None, Some(path)) => verify_certificate(arguments, path)?,
        (None, None) => bail!("give --plan or --certificate"),
    };
    exit::print(&text)?;
    Ok(if valid { Exit::Done } else { Exit::Rejected })
}

fn verify_plan(arguments: &Arguments, path: &Path) -> Result<(bool, String)> {
    let loaded = arguments.source.load_before_count()?;
    if loaded.awaits_count {
        exit::tell(TAKEN_AS_FREE);
    }
    let instance = loaded.instance;
    let verdict = read_plan(path, &instance)?.check(&instance);
    let write = if arguments.json { report::verdict_json } else { report::verdict_summary };
    let text = write(&instance, &verdict);
    Ok((verdict.is_ok_and(|checked| checked.misstated.is_none()), text))
}

fn verify_certificate(arguments: &Arguments, path: &Path) -> Result<(bool, String)> {
    let certificate: Box<dyn Read> = if path != Path::new("-") {
        Box::new(File::open(path).with_context(|| format!("cannot open {}", path.display()))?)
    } else if arguments.source.paths().is_empty() {
        bail!("the instance and the certificate cannot both come from standard input");
    } else {
        Box::new(ReadAhead::new(io::stdin())?)
    };
    let loaded = arguments.source.load_before_count()?;
    let verdict = check::check(&loaded.instance, certificate);
    match &verdict {
        Ok(proved) => loaded.confirm_count(&proved.restrictions)?,
        Err(_) if loaded.awaits_count => exit::tell(TAKEN_AS_FREE),
        Err(_) => {}
    }
    let instance = loaded.instance;
    let write = if arguments.json { report::proof_json } else { report::proof_summary };
    Ok((verdict.is_ok(), write(&instance, &verdict)))
}
