//! `tupik solve --certificate`: where the proof goes.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use anyhow::{Result, bail};
use bnb::{Outcome, Solve};
use formats::Destination;

use crate::output;

pub(crate) enum Certificate {
    File(Destination),
    Piped,
}

impl Certificate {
    /// `-` is standard output.
    pub(crate) fn new(path: &Path, inputs: &[&Path]) -> Result<Self> {
        if path != Path::new("-") {
            return Ok(Self::File(output::destination(path, inputs)?));
        }
        if io::stdout().is_terminal() {
            bail!("a certificate is not for a terminal; pipe it into `tupik verify INSTANCE --certificate -`");
        }
        Ok(Self::Piped)
    }

    /// Runs the solve, and writes its proof.
    pub(crate) fn prove(&self, solve: Solve) -> Result<Outcome> {
        match self {
            Self::Piped => Ok(solve.certificate(raw_stdout()?).run()?),
            Self::File(file) => Ok(formats::certify(solve, file)??),
        }
    }
}

/// Standard output without its search for line ends, which binary data has no use for.
fn raw_stdout() -> io::Result<impl Write + Send> {
    #[cfg(unix)]
    let owned = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
    #[cfg(windows)]
    let owned = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
    owned.map(File::from)
}
