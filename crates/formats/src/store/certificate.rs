//! Writing a certificate to a file.

use std::io::{self, Write};

use bnb::{Outcome, Solve, SolveError};

use super::destination::{Destination, WriteError};

/// Runs a solve and writes its certificate. If either fails, an existing file stays as it was.
pub fn certify(solve: Solve, file: &Destination) -> Result<Result<Outcome, SolveError>, WriteError> {
    certify_with(file, |out| match solve.certificate(out).run() {
        Err(SolveError::Certificate(cause)) => Err(cause),
        other => Ok(other),
    })
}

/// As [`certify`], for any search. Its outer error is that of writing.
#[doc(hidden)]
pub fn certify_with<T, E>(
    file: &Destination,
    search: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<Result<T, E>>,
) -> Result<Result<T, E>, WriteError> {
    let mut solved = None;
    let written = file
        .write(|out| solved.insert(search(out)?).as_ref().map(drop).map_err(|_| io::Error::other("the solve failed")));
    match (solved, written) {
        (Some(Err(error)), _) => Ok(Err(error)),
        (_, Err(error)) => Err(error),
        (solved, Ok(())) => Ok(solved.expect("a file is written only after a solve")),
    }
}
