//! The arguments that set how a search runs and when it stops.

use std::time::Duration;

use anyhow::Result;
use bnb::{Bound, Kernel, Options};
use clap::{Args, ValueEnum};

#[derive(Debug, Args)]
#[command(next_help_heading = "Search")]
pub(crate) struct Limits {
    /// The number of threads [default: all]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Stop after this long, not counting reading
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Stop after so many nodes
    #[arg(long, value_name = "N")]
    node_limit: Option<u64>,
    /// Stop once the plan is proved within this fraction of the optimum (0.01 is 1%)
    #[arg(long, value_name = "FRACTION", default_value_t = 0.0, allow_negative_numbers = true)]
    gap: f64,
    /// How nodes are bounded
    #[arg(long, default_value = "tight")]
    bound: BoundName,
    /// The vector instructions: portable, avx2 or avx512 [default: the fastest here]
    #[arg(long, value_parser = kernel, hide_short_help = true)]
    kernel: Option<Kernel>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum BoundName {
    /// The dead end, tightened
    Tight,
    /// The paper's bound and heuristic alone
    DeadEnd,
}

pub(crate) fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds >= 0.0);
    let seconds = seconds.ok_or("expected a number of seconds, 0 or more")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

fn kernel(name: &str) -> Result<Kernel, String> {
    let names: Vec<String> = Kernel::available().iter().map(Kernel::to_string).collect();
    let found = Kernel::available().into_iter().find(|kernel| kernel.to_string() == name);
    found.ok_or_else(|| format!("this processor has: {}", names.join(", ")))
}

impl Limits {
    pub(crate) fn options(&self) -> Result<Options> {
        let bound = match self.bound {
            BoundName::Tight => Bound::Tight,
            BoundName::DeadEnd => Bound::DeadEnd,
        };
        let mut options = Options::new().gap(self.gap).bound(bound).kernel(self.kernel.unwrap_or_default());
        options = self.threads.into_iter().fold(options, Options::threads);
        options = self.time_limit.into_iter().fold(options, Options::time_limit);
        options = self.node_limit.into_iter().fold(options, Options::node_limit);
        options.validate()?;
        Ok(options)
    }
}
