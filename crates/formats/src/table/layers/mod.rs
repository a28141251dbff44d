//! The files of a GIS. Each holds one or more layers, and a layer is read as a table with a column of shapes.

mod features;
pub(crate) mod geojson;
mod geopackage;
mod shapefile;

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{Cursor, Read};
use std::path::Path;

use zip::ZipArchive;

use self::geopackage::{GeoPackage, SQLITE_MAGIC};
use super::grid::{Grid, Remark};
use crate::text::{Input, ReadError, SHAPEFILE_MAGIC, Sidecars, limits, quote};

/// A zip file in memory.
type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// A shapefile, a zip file of shapefiles or a GeoPackage.
pub(crate) struct Layers<'a> {
    pub(crate) input: &'a Input,
    /// The names of the layers. A lone shapefile has its file's.
    pub(crate) names: Vec<String>,
    container: Container<'a>,
}

/// The kind of file that holds the layers.
enum Container<'a> {
    Shapefile,
    /// A `.dbf` that is given alone.
    Dbase,
    /// A zip file, with the path of each layer's files, up to their ending.
    Zip(Archive<'a>, Vec<String>),
    GeoPackage(GeoPackage),
}

fn stem(path: &str) -> String {
    Path::new(path).file_stem().map_or(String::new(), |stem| stem.to_string_lossy().into_owned())
}

impl<'a> Layers<'a> {
    /// The layers of a file, or `None` if it is in another format.
    pub(crate) fn open(input: &'a Input) -> Result<Option<Self>, ReadError> {
        let bytes = &input.bytes[..];
        let (names, container) = if bytes.starts_with(SHAPEFILE_MAGIC) {
            (vec![stem(&input.name)], Container::Shapefile)
        } else if shapefile::is_dbase(bytes) {
            (vec![stem(&input.name)], Container::Dbase)
        } else if bytes.starts_with(SQLITE_MAGIC) {
            let package = GeoPackage::open(bytes)?;
            (package.layers()?, Container::GeoPackage(package))
        } else if let Some((archive, paths)) = zipped_shapefiles(bytes) {
            (layer_names(&paths), Container::Zip(archive, paths))
        } else {
            return Ok(None);
        };
        if names.is_empty() {
            return Err(ReadError::new("the GeoPackage has no layer of features, and no table"));
        }
        Ok(Some(Self { input, names, container }))
    }

    /// The position of the layer with this name, in any letter case.
    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        let exact = self.names.iter().position(|layer| layer == name);
        exact.or_else(|| self.names.iter().position(|layer| layer.to_lowercase() == name.trim().to_lowercase()))
    }

    /// Reads the layer at a position. `encoding` is that of `--encoding`.
    pub(crate) fn read(&mut self, position: usize, encoding: Option<&str>) -> Result<Grid, ReadError> {
        let (input, layer) = (self.input, &self.names[position]);
        let name = match self.names.len() {
            1 => input.name.clone(),
            _ => format!("{}, layer {}", input.name, quote(layer)),
        };
        let file_bytes = input.bytes.len() + input.sidecars.dbf.as_ref().map_or(0, Vec::len);
        let mut grid = match &mut self.container {
            Container::Shapefile => shapefile::read(name, Some(&input.bytes), &input.sidecars, encoding, file_bytes)?,
            Container::Dbase => {
                let sidecars = Sidecars { dbf: Some(input.bytes.clone()), ..input.sidecars.clone() };
                shapefile::read(name, None, &sidecars, encoding, file_bytes)?
            }
            Container::Zip(archive, paths) => {
                let mut part = |ending: &str| unzip(archive, &format!("{}.{ending}", paths[position]), file_bytes);
                let shp = part("shp")?;
                let sidecars = Sidecars::gather(part)?;
                shapefile::read(name, shp.as_deref(), &sidecars, encoding, file_bytes)?
            }
            Container::GeoPackage(package) => package.read(layer, name)?,
        };
        if input.has_write_ahead_log {
            let message =
                "a program has this file open, and changes in its -wal file are not read; close it there first";
            grid.remarks.push(Remark::Warning(message.to_owned()));
        }
        Ok(grid)
    }
}

/// A zip file with the path of each `.shp` in it, without that ending. `None` if it is no zip file or has none.
fn zipped_shapefiles(bytes: &[u8]) -> Option<(Archive<'_>, Vec<String>)> {
    if !bytes.starts_with(b"PK") {
        return None;
    }
    let archive = ZipArchive::new(Cursor::new(bytes)).ok()?;
    let mut paths = Vec::new();
    for path in entry_names(&archive) {
        // A Macintosh adds a file of its own attributes for each of the user's.
        let is_attributes = stem(&path).starts_with("._");
        match path.rsplit_once('.') {
            Some((base, ending)) if ending.eq_ignore_ascii_case("shp") && !is_attributes => paths.push(base.to_owned()),
            _ => {}
        }
    }
    (!paths.is_empty()).then_some((archive, paths))
}

fn entry_names(archive: &Archive<'_>) -> Vec<String> {
    archive.file_names().map(|name| name.map(String::from).unwrap_or_default()).collect()
}

/// The names of zipped layers, which have their folders only if they would repeat without.
fn layer_names(paths: &[String]) -> Vec<String> {
    let mut names: Vec<String> = paths.iter().map(|path| path.rsplit('/').next().unwrap_or(path).to_owned()).collect();
    if names.iter().collect::<HashSet<_>>().len() < names.len() {
        names = paths.to_vec();
    }
    names
}

/// The content of the entry with this path in any letter case, from a zip file of `file_bytes`.
fn unzip(archive: &mut Archive<'_>, path: &str, file_bytes: usize) -> Result<Option<Vec<u8>>, ReadError> {
    let damaged = |cause: &dyn Display| ReadError::new(format!("cannot unpack {}: {cause}", quote(path)));
    let Some(index) = entry_names(archive).iter().position(|name| name.eq_ignore_ascii_case(path)) else {
        return Ok(None);
    };
    let (most, mut bytes) = (limits::unpacked_bytes(file_bytes), Vec::new());
    let entry = archive.by_index(index).map_err(|cause| damaged(&cause))?;
    let is_too_large = entry.size() > most
        || entry.take(most + 1).read_to_end(&mut bytes).map_err(|cause| damaged(&cause))? as u64 > most;
    if is_too_large { Err(limits::expands_too_far(file_bytes, most)) } else { Ok(Some(bytes)) }
}
