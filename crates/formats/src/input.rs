//! From bytes to an instance: unpacking, decoding, and recognising the format by its content.

use std::io::Read;

use flate2::read::MultiGzDecoder;
use model::{Instance, Plan};

use crate::error::ReadError;
use crate::{orlib, simple};

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// A format of instances.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Beasley's OR-Library format for warehouse location.
    OrLibrary,
    /// UflLib's simple format.
    Simple,
}

/// An instance, and what its file said besides.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The instance, with any restrictions that the file sets.
    pub instance: Instance,
    /// Per site, if the file gave any: a capacity, which the instance ignores.
    pub(crate) capacities: Vec<Option<f64>>,
}

impl Loaded {
    pub(crate) fn new(instance: Instance) -> Self {
        Self { instance, capacities: Vec::new() }
    }

    /// A warning if the plan sends a site more demand than the capacity that the file gave it.
    pub fn capacity_warning(&self, plan: &Plan) -> Option<String> {
        self.capacities.iter().flatten().next()?;
        let (instance, mut loads) = (&self.instance, vec![0.0; self.capacities.len()]);
        for (client, link) in instance.clients().zip(plan.assignment(instance)) {
            loads[link.site.index()] += instance.demand(client).to_f64();
        }
        let exceeds = |site: &model::Site| self.capacities[site.index()].is_some_and(|most| loads[site.index()] > most);
        let over: Vec<_> = instance.sites().filter(exceeds).map(|site| instance.site_label(site)).collect();
        let sites = if over.len() == 1 { "site" } else { "sites" };
        (!over.is_empty()).then(|| {
            format!("the file's capacities are ignored, and this plan exceeds them at {sites} {}", over.join(", "))
        })
    }
}

/// Reads an instance, gzipped or not. `name` is for messages, and never decides the format.
pub fn read_instance(source: impl Read, name: &str, format: Option<Format>) -> Result<Loaded, ReadError> {
    let read = || {
        let bytes = unpack(source)?;
        let text = String::from_utf8_lossy(&bytes);
        let text = text.trim_start_matches('\u{feff}');
        if text.trim().is_empty() {
            return Err(ReadError::new("the file is empty"));
        }
        match format.unwrap_or_else(|| recognise(text)) {
            Format::OrLibrary => orlib::read(text),
            Format::Simple => simple::read(text),
        }
    };
    read().map_err(|error| error.in_file(name))
}

fn unpack(mut source: impl Read) -> Result<Vec<u8>, ReadError> {
    let mut bytes = Vec::new();
    source.read_to_end(&mut bytes).map_err(ReadError::new)?;
    if !bytes.starts_with(&GZIP_MAGIC) {
        return Ok(bytes);
    }
    let mut unpacked = Vec::new();
    let damaged = |error| ReadError::new(format!("the gzip data is damaged or cut short: {error}"));
    MultiGzDecoder::new(&bytes[..]).read_to_end(&mut unpacked).map_err(damaged)?;
    Ok(unpacked)
}

fn recognise(text: &str) -> Format {
    if simple::has_name_line(text) { Format::Simple } else { Format::OrLibrary }
}
