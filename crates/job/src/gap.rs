//! The outputs of a gap study.

use formats::{Destination, WriteError};
use study::{Form, Results};

/// Writes the results to each file in its form, and returns the errors. One that fails does not stop the others.
pub fn save_study(results: &Results, files: &[(Form, Destination)]) -> Vec<WriteError> {
    let write = |(form, file): &(Form, Destination)| file.write(|out| out.write_all(results.render(*form).as_bytes()));
    files.iter().map(write).filter_map(Result::err).collect()
}
