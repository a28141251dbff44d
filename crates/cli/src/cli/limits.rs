//! The arguments that set how a search runs and when it stops.

use std::time::Duration;

use bnb::{Bound, Kernel, Options};
use clap::Args;
use formats::Given;
use job::names::BOUNDS;

use super::values::{named, seconds};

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
    #[arg(long, default_value = "tight", value_parser = named(BOUNDS))]
    bound: Bound,
    /// The vector instructions: portable, avx2 or avx512 [default: the fastest here]
    #[arg(long, value_parser = kernel, hide_short_help = true)]
    kernel: Option<Kernel>,
}

fn kernel(name: &str) -> Result<Kernel, String> {
    let names: Vec<String> = Kernel::available().iter().map(Kernel::to_string).collect();
    let found = Kernel::available().into_iter().find(|kernel| kernel.to_string() == name);
    found.ok_or_else(|| format!("this processor has: {}", names.join(", ")))
}

impl Limits {
    pub(crate) fn options(&self) -> Options {
        let options = Options::new().gap(self.gap).bound(self.bound).kernel(self.kernel.unwrap_or_default());
        options
            .given(self.threads, Options::threads)
            .given(self.time_limit, Options::time_limit)
            .given(self.node_limit, Options::node_limit)
    }
}
