//! Writing a certificate to a file.

use std::io;

use bnb::{Outcome, Solve, SolveError};

use super::destination::{Destination, WriteError};

/// Runs a solve and writes its certificate. If either fails, an existing file stays as it was.
pub fn certify(solve: Solve, file: &Destination) -> Result<Result<Outcome, SolveError>, WriteError> {
    let mut solved = None;
    let written = file.write(|out| match solve.certificate(out).run() {
        Err(SolveError::Certificate(cause)) => Err(cause),
        other => solved.insert(other).as_ref().map(drop).map_err(|_| io::Error::other("the solve failed")),
    });
    match (solved, written) {
        (Some(Err(error)), _) => Ok(Err(error)),
        (_, Err(error)) => Err(error),
        (solved, Ok(())) => Ok(solved.expect("a file is written only after a solve")),
    }
}
