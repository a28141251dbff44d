//! The files that belong to a shapefile, and lie beside its `.shp`.

use std::path::{Path, PathBuf};

use super::error::ReadError;

/// How a `.shp` file begins.
pub(crate) const SHAPEFILE_MAGIC: &[u8] = &[0, 0, 0x27, 0x0a];
const ENDINGS: [&str; 4] = ["dbf", "shx", "prj", "cpg"];

/// The content of those that are there.
#[derive(Clone, Default)]
pub(crate) struct Sidecars {
    /// The properties of the features.
    pub(crate) dbf: Option<Vec<u8>>,
    /// The index of the shapes.
    pub(crate) shx: Option<Vec<u8>>,
    /// The coordinate system.
    pub(crate) prj: Option<Vec<u8>>,
    /// The encoding of the properties.
    pub(crate) cpg: Option<Vec<u8>>,
}

impl Sidecars {
    /// Gets each file from a function that is given its ending.
    pub(crate) fn gather(mut get: impl FnMut(&str) -> Result<Option<Vec<u8>>, ReadError>) -> Result<Self, ReadError> {
        let [dbf, shx, prj, cpg] = ENDINGS;
        Ok(Self { dbf: get(dbf)?, shx: get(shx)?, prj: get(prj)?, cpg: get(cpg)? })
    }
}

/// The file beside this one that has another ending, in lower or upper case.
pub(super) fn sibling(path: &Path, ending: &str) -> Option<PathBuf> {
    [ending.to_owned(), ending.to_uppercase()]
        .map(|ending| path.with_extension(ending))
        .into_iter()
        .find(|path| path.is_file())
}

/// The sidecars that lie beside a file whose name is that of a part of a shapefile.
pub(super) fn paths(path: &Path) -> Vec<PathBuf> {
    let ending = path.extension().map(|ending| ending.to_ascii_lowercase());
    if !ending.is_some_and(|ending| ending == "shp" || ending == "dbf") {
        return Vec::new();
    }
    ENDINGS.iter().filter_map(|ending| sibling(path, ending)).filter(|sidecar| sidecar != path).collect()
}
