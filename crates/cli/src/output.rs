//! The files that a command writes, checked before the work begins.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use formats::Destination;

/// Checks that a path can be written, and is none of the `inputs`.
pub(crate) fn destination(path: &Path, inputs: &[&Path]) -> Result<Destination> {
    if let Some(existing) = fs::canonicalize(path).ok().filter(|path| path.is_file()) {
        // Standard input may come from a file too.
        let mut inputs = inputs.iter().copied().chain([Path::new("/dev/stdin")]);
        if inputs.any(|input| fs::canonicalize(input).is_ok_and(|input| input == existing)) {
            bail!("cannot write {}: it is an input, and would be lost", path.display());
        }
    }
    Ok(Destination::new(path)?)
}

/// Parses the value of `--plot`.
pub(crate) fn svg_path(text: &str) -> Result<PathBuf, &'static str> {
    let is_svg = Path::new(text).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg"));
    if is_svg { Ok(text.into()) } else { Err("plots are SVG, so the name must end in .svg") }
}

/// Reports each failure, and says whether there was none. One failed write does not cost the others.
pub(crate) fn all_written(writes: impl Iterator<Item = Result<(), formats::WriteError>>) -> bool {
    writes.filter_map(Result::err).map(|error| crate::exit::tell(format_args!("error: {error}"))).count() == 0
}
