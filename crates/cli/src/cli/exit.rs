//! How the command ends, and how it prints.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use anyhow::{Context, Result};
use formats::WriteError;
use formats::report::layout::plain;
use signals::Stream;

pub(crate) const HELP: &str = "\
Exit codes:
  0              finished, or stopped at a limit
  1              no feasible plan, or a check failed
  2              bad arguments or input
  130, 143, 129  stopped by Ctrl-C, SIGTERM or SIGHUP";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    /// Finished, or stopped at a limit that the user set.
    Done,
    /// There is no plan, or a check failed.
    Rejected,
    BadInput,
    /// Stopped by the signal with this number.
    Signal(u8),
}

impl Exit {
    pub(crate) fn code(self) -> u8 {
        match self {
            Self::Done => 0,
            Self::Rejected => 1,
            Self::BadInput => 2,
            Self::Signal(number) => 128 + number,
        }
    }
}

/// Writes a result to standard output. A reader that has left, such as `head`, is no error.
pub(crate) fn print(text: &str) -> Result<()> {
    stream(|out| out.write_all(text.as_bytes()))
}

/// As [`print`], for a result that is too large to hold.
pub(crate) fn stream(fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = Stream(io::stdout().lock());
    match fill(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        done => done.context("cannot write to standard output"),
    }
}

/// Writes a line to standard error, if anyone is listening. Labels in it stay text.
pub(crate) fn tell(message: impl Display) {
    let lines: Vec<String> = message.to_string().lines().map(plain).collect();
    let _ = writeln!(io::stderr(), "{}", lines.join("\n"));
}

pub(crate) fn warn(warning: &str) {
    tell(format_args!("warning: {warning}"));
}

/// Reports each failed write, and says whether there was none.
pub(crate) fn all_written(failed: impl IntoIterator<Item = WriteError>) -> bool {
    failed.into_iter().map(|error| tell(format_args!("error: {error}"))).count() == 0
}
