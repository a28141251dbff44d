//! Checks a Tupik certificate against an instance, in exact integers and in bounded memory.
//!
//! It shares no code with the solver, and trusts only `tupik-model` for the instance's costs. The
//! format, and why each step is sound, are in `docs/certificates.md`. To audit it, read `tree.rs`
//! (the steps cover every plan), `pricing.rs` with `table.rs` (each bound holds), `parts.rs` and `regions.rs`.
//!
//! ```
//! let instance = model::Instance::from_rows(&[3, 4], &[[1, 9], [5, 2]])?;
//! let rejection = check::check(&instance, &b"no proof"[..]).unwrap_err();
//! assert!(rejection.to_string().contains("not a Tupik certificate"));
//! # Ok::<(), model::ModelError>(())
//! ```
#![forbid(unsafe_code)]

mod node;
mod parts;
mod pricing;
mod regions;
mod stream;
mod table;
mod tree;

use std::io::Read;

use model::{Instance, Plan, Restrictions, Site, Total};

use crate::stream::Stream;

const MAGIC: &[u8] = b"tupik-certificate\n";
/// Each has all the steps of the one before.
const VERSIONS: std::ops::RangeInclusive<u8> = 1..=2;

/// What a certificate proves. Costs are in the instance's unit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proved {
    /// All that follows is about the plans that respect these. They include the instance's own.
    pub restrictions: Restrictions,
    /// A feasible plan, priced here.
    pub plan: Option<Plan>,
    /// No plan costs less. `None` if there is no plan at all.
    pub lower_bound: Option<Total>,
    /// The leaves of the tree.
    pub leaves: u64,
}

impl Proved {
    /// Whether no plan costs less than [`plan`](Self::plan).
    pub fn is_optimal(&self) -> bool {
        self.plan.as_ref().is_some_and(|plan| Some(plan.cost()) == self.lower_bound)
    }
}

/// Why a certificate proves nothing.
#[derive(Debug, thiserror::Error)]
#[error("{cause} (at byte {offset})")]
pub struct Rejection {
    cause: String,
    offset: u64,
}

type Result<T> = std::result::Result<T, Rejection>;

/// Reads a certificate to its end, and says what it proves about the instance.
///
/// A certificate may add restrictions to the instance's: look at [`Proved::restrictions`].
pub fn check(instance: &Instance, mut certificate: impl Read) -> std::result::Result<Proved, Rejection> {
    let stream = &mut Stream::new(&mut certificate);
    let instance = header(instance, stream)?;
    let proved = tree::check(&instance, stream, 0)?;
    stream.end()?;
    Ok(proved)
}

/// The instance under the certificate's restrictions.
fn header(instance: &Instance, stream: &mut Stream) -> Result<Instance> {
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
    Ok(restricted)
}
