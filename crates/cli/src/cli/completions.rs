//! `tupik completions`.

use anyhow::Result;
use clap::{Args, Command};
use clap_complete::Shell;

use super::exit::{self, Exit};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The shell that will read the script
    shell: Shell,
}

pub(crate) fn run(arguments: &Arguments, mut tupik: Command) -> Result<Exit> {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut tupik, "tupik", &mut script);
    exit::stream(|out| out.write_all(&script))?;
    Ok(Exit::Done)
}
