//! Reading an instance from a file.

use std::path::Path;

use formats::ReadOptions;
use job::{Place, Source};
use model::Instance;

use crate::error::Error;
use crate::warn::warn;

/// Reads an instance from a file in any format that the command reads.
///
/// Warnings go to the [`log`] crate, or to standard error if there is no logger. To have them as values, or to read
/// sites, clients and costs from files of their own, call the methods of [`ReadOptions`].
pub fn read(path: impl AsRef<Path>) -> Result<Instance, Error> {
    read_with(path, &ReadOptions::new())
}

/// As [`read`], with options such as the most sites to open, or which column holds the demand.
pub fn read_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Instance, Error> {
    let source = Source::Whole(Place::File(path.as_ref().to_owned()));
    Ok(source.read(options, &mut warn).map_err(Error::of_job)?.loaded.instance)
}
