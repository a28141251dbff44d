//! A file or a stream with its name, and its bytes once unpacked.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use flate2::bufread::GzDecoder;

use super::error::ReadError;
use super::limits;
use super::sidecars::{self, Sidecars};

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
/// Gzip data that unpacks to more than this is measured before it is kept, at the price of a second pass.
const UNMEASURED_BYTES: u64 = 32 << 20;

/// Formats that are not read, by how their files begin, with what to do instead.
const REFUSED: [(&[u8], &str); 2] = [
    (
        b"PAR1\x15",
        "this is a Parquet file, which is not read; save it as CSV, or read it from Python with \
         tupik.read(pandas.read_parquet(FILE)), or with geopandas.read_parquet if it has geometry",
    ),
    (
        b"ARROW1\0",
        "this is an Arrow or Feather file, which is not read; save it as CSV, or read it from Python with \
         tupik.read(pandas.read_feather(FILE))",
    ),
];

/// The content of one file, unpacked if it was gzipped.
#[derive(Clone)]
pub struct Input {
    pub(crate) name: String,
    pub(crate) bytes: Vec<u8>,
    /// The other files of a shapefile.
    pub(crate) sidecars: Sidecars,
    /// Whether SQLite keeps changes to this file in a log beside it.
    pub(crate) has_write_ahead_log: bool,
    /// The coordinate system of the column `geometry`, if the caller knows it.
    pub(crate) crs: Option<String>,
}

impl Input {
    /// Reads a stream to its end. `name` is for messages, and never decides the format.
    pub fn new(source: impl Read, name: &str) -> Result<Self, ReadError> {
        let bytes = read_all(source).and_then(unpack).map_err(|error| error.in_file(name))?;
        if let Some((_, advice)) = REFUSED.iter().find(|(start, _)| bytes.starts_with(start)) {
            return Err(ReadError::new(advice).in_file(name));
        }
        let (name, sidecars) = (name.to_owned(), Sidecars::default());
        Ok(Self { name, bytes, sidecars, has_write_ahead_log: false, crs: None })
    }

    /// Reads the file at a path. For a shapefile, it also reads the files that lie beside the `.shp`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        let path = path.as_ref();
        let mut input = Self::open_alone(path)?;
        let beside = Self::sidecar_paths(path);
        input.sidecars = Sidecars::gather(|ending| {
            let sidecar = sidecars::sibling(path, ending).filter(|sidecar| beside.contains(sidecar));
            sidecar.map(|sidecar| Ok(Self::open_alone(&sidecar)?.bytes)).transpose()
        })?;
        let mut log = path.as_os_str().to_owned();
        log.push("-wal");
        input.has_write_ahead_log = fs::metadata(log).is_ok_and(|log| log.len() > 0);
        Ok(input)
    }

    fn open_alone(path: &Path) -> Result<Self, ReadError> {
        let name = path.display().to_string();
        let file = File::open(path).map_err(|cause| ReadError::new(format!("cannot open {name}: {cause}")))?;
        if file.metadata().is_ok_and(|metadata| metadata.len() > limits::BYTES) {
            return Err(too_large().in_file(&name));
        }
        Self::new(file, &name)
    }

    /// The further files that [`open`](Self::open) reads for this path.
    #[doc(hidden)]
    pub fn sidecar_paths(path: &Path) -> Vec<PathBuf> {
        sidecars::paths(path)
    }

    /// States the coordinate system of a table's column `geometry`, as `EPSG:n`, in well-known text or as a PROJ
    /// string, or empty if it has none. That column then counts before any other coordinates.
    #[doc(hidden)]
    #[must_use]
    pub fn crs(self, text: impl Into<String>) -> Self {
        Self { crs: Some(text.into()), ..self }
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input").field("name", &self.name).finish_non_exhaustive()
    }
}

fn too_large() -> ReadError {
    ReadError::new(format!("the file is larger than {} MiB, which is the limit", limits::BYTES >> 20))
}

fn read_all(source: impl Read) -> Result<Vec<u8>, ReadError> {
    let mut bytes = Vec::new();
    source.take(limits::BYTES + 1).read_to_end(&mut bytes).map_err(ReadError::new)?;
    if bytes.len() as u64 > limits::BYTES { Err(too_large()) } else { Ok(bytes) }
}

/// The members of a gzip file, one after another. Like gzip, it passes over the zeros that pad a file to a block.
struct GzipMembers<'a>(GzDecoder<&'a [u8]>);

impl Read for GzipMembers<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let (count, rest) = (self.0.read(buffer)?, *self.0.get_ref());
            if count > 0 || buffer.is_empty() || rest.iter().all(|&byte| byte == 0) {
                return Ok(count);
            }
            self.0 = GzDecoder::new(rest);
        }
    }
}

fn unpack(packed: Vec<u8>) -> Result<Vec<u8>, ReadError> {
    if !packed.starts_with(&GZIP_MAGIC) {
        return Ok(packed);
    }
    let damaged = |error| ReadError::new(format!("the gzip data is damaged or cut short: {error}"));
    let unpacking = |most: u64| GzipMembers(GzDecoder::new(&packed[..])).take(most + 1);
    let mut bytes = Vec::new();
    unpacking(UNMEASURED_BYTES).read_to_end(&mut bytes).map_err(damaged)?;
    if bytes.len() as u64 > UNMEASURED_BYTES {
        bytes = Vec::new();
        let most = limits::unpacked_bytes(packed.len());
        let size = io::copy(&mut unpacking(most), &mut io::sink()).map_err(damaged)?;
        if size > most {
            return Err(limits::expands_too_far(packed.len(), most));
        }
        limits::reserve(&mut bytes, size as usize)?;
        unpacking(size).read_to_end(&mut bytes).map_err(damaged)?;
    }
    Ok(bytes)
}
