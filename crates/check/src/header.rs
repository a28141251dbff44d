//! What a certificate is about.

use model::{Instance, Restrictions, Site};

use crate::Result;
use crate::stream::{Notes, Stream};

const MAGIC: &[u8] = b"tupik-certificate\n";
const VERSIONS: std::ops::RangeInclusive<u8> = 1..=2;
/// Guards against certificates that would exhaust the stack or the memory.
const MOST_NESTING: usize = 200;
const MOST_PLANS: usize = 100_000;

/// How one proof is read.
#[derive(Clone, Copy)]
pub(crate) struct Terms {
    /// It has no frames, and its sections do not state their nodes.
    pub(crate) is_first_version: bool,
    /// How many plans it ranks.
    pub(crate) top: usize,
    /// How many parts and regions it lies within.
    pub(crate) nesting: usize,
    pub(crate) threads: usize,
}

impl Terms {
    /// Of the proof of a part or a region.
    pub(crate) fn inner(self, stream: &Stream) -> Result<Self> {
        stream.require(self.nesting < MOST_NESTING, || "parts or regions are nested too deeply".into())?;
        Ok(Self { top: 1, nesting: self.nesting + 1, threads: 1, ..self })
    }
}

/// The instance under the certificate's restrictions, and the terms of its proof.
pub(crate) fn read(instance: &Instance, stream: &mut Stream) -> Result<(Instance, Terms)> {
    for &expected in MAGIC {
        let found = stream.byte()?;
        stream.require(found == expected, || "this is not a Tupik certificate".into())?;
    }
    let version = stream.byte()?;
    stream.require(VERSIONS.contains(&version), || {
        format!("the certificate has version {version}; this Tupik reads up to version {}", VERSIONS.end())
    })?;
    let (sites, clients, decimals) = (stream.count()?, stream.count()?, stream.signed()?);
    stream.require((sites, clients) == (instance.site_count(), instance.client_count()), || {
        format!("the certificate is of another instance, with {sites} sites and {clients} clients")
    })?;
    stream.require(decimals == instance.unit().decimals().into(), || {
        format!("the certificate is of another instance, whose costs have {decimals} decimals")
    })?;

    let mut restrictions = Restrictions::default();
    restrictions.open = stream.positions(sites)?.into_iter().map(Site::new).collect();
    restrictions.closed = stream.positions(sites)?.into_iter().map(Site::new).collect();
    restrictions.min_sites = stream.count()?.checked_sub(1);
    restrictions.max_sites = stream.count()?.checked_sub(1);
    let restricted = instance.restricted(restrictions).map_err(|error| stream.reject(error))?;
    let (own, stated) = (instance.restrictions(), restricted.restrictions());
    let included = stated.open.is_superset(&own.open)
        && stated.closed.is_superset(&own.closed)
        && restricted.open_counts().start() >= instance.open_counts().start()
        && restricted.open_counts().end() <= instance.open_counts().end();
    stream.require(included, || "the certificate was made without some of the instance's restrictions".into())?;

    let top = if version == 1 { 1 } else { stream.count()? };
    stream.require((1..=MOST_PLANS).contains(&top), || format!("a certificate cannot rank {top} plans"))?;
    Ok((restricted, Terms { is_first_version: version == 1, top, nesting: 0, threads: 1 }))
}

/// The same header again, to begin a saved state.
pub(crate) fn write(instance: &Instance, top: usize) -> Notes {
    let (mut notes, rules) = (Notes([MAGIC, &[*VERSIONS.end()]].concat()), instance.restrictions());
    notes.count(instance.site_count());
    notes.count(instance.client_count());
    notes.signed(instance.unit().decimals().into());
    for sites in [&rules.open, &rules.closed] {
        notes.positions(sites.iter().map(|site| site.index()).collect());
    }
    for limit in [rules.min_sites, rules.max_sites] {
        notes.count(limit.map_or(0, |limit| limit.saturating_add(1)));
    }
    notes.count(top);
    notes
}
