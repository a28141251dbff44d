//! `tupik verify`.

use std::fs::File;
use std::io::{self, Read};

use anyhow::{Context, Result, bail};
use clap::Args;
use job::{Checking, Place, Verification};

use super::ahead::ReadAhead;
use super::exit::{self, Exit};
use super::progress::Reading;
use super::question::QuestionFlags;
use super::source::Source;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The plan: a .json, .csv or .opt file of solve, or a list of open sites
    #[arg(long, value_name = "FILE", required_unless_present = "certificate", conflicts_with = "certificate")]
    plan: Option<Place>,
    /// A proof from `tupik solve --certificate`, or - for standard input
    #[arg(long, value_name = "FILE")]
    certificate: Option<Place>,
    /// The number of threads that check a certificate [default: all]
    #[arg(long, value_name = "N", conflicts_with = "plan")]
    threads: Option<usize>,
    /// Check a certificate slowly and with less to trust: on one thread, from single costs alone
    #[arg(long, conflicts_with = "plan")]
    plain: bool,
    /// Print one JSON object instead of a summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    asked: QuestionFlags,
}

pub(crate) fn run(arguments: &Arguments) -> Result<Exit> {
    let (places, asked) = (arguments.source.places()?, arguments.asked.stated());
    let load = || arguments.source.load(true);
    let Verification { is_valid, texts } = match (&arguments.plan, &arguments.certificate) {
        (Some(plan), _) => job::verify_plan(&load()?, asked, plan, &mut exit::warn)?,
        (None, Some(place)) => {
            let (certificate, loaded) = (open(place, &places)?, load()?);
            let size = place.path().and_then(|path| path.metadata().ok()).map(|file| file.len());
            let certificate = Reading::new(certificate, size);
            let checking = Checking { asked, threads: arguments.threads, is_plain: arguments.plain };
            job::verify_certificate(&loaded, certificate, checking, &mut exit::warn)?
        }
        (None, None) => bail!("give --plan or --certificate"),
    };
    exit::print(if arguments.json { &texts.json } else { &texts.summary })?;
    Ok(if is_valid { Exit::Done } else { Exit::Rejected })
}

fn open(certificate: &Place, instance: &job::Source) -> Result<Box<dyn Read>> {
    if let Some(path) = certificate.path() {
        Ok(Box::new(File::open(path).with_context(|| format!("cannot open {}", path.display()))?))
    } else if instance.places().contains(&&Place::Standard) {
        bail!("the instance and the certificate cannot both come from standard input");
    } else {
        Ok(Box::new(ReadAhead::new(io::stdin())?))
    }
}
