//! Checks a Tupik certificate against an instance, in exact integers and in bounded memory.
//!
//! It shares no code with the solver, and trusts only `tupik-model` for the instance's costs. The
//! format, and why each step is sound, are in `docs/certificates.md`. To audit it, read `ledger.rs` and
//! `tree.rs` (the records cover every plan), `pricing.rs` with `table.rs` (each bound holds), `parts.rs` and `regions.rs`.
//!
//! ```
//! let instance = model::Instance::from_rows(&[3, 4], &[[1, 9], [5, 2]])?;
//! let rejection = check::check(&instance, &b"no proof"[..]).unwrap_err();
//! assert!(rejection.to_string().contains("not a Tupik certificate"));
//! # Ok::<(), model::ModelError>(())
//! ```
#![forbid(unsafe_code)]

mod claim;
mod duals;
mod frames;
mod header;
mod ledger;
mod links;
mod node;
mod parts;
mod pricing;
mod record;
mod regions;
mod stream;
mod table;
mod tree;

use std::io::Read;

use model::{Instance, Plan, Restrictions, Total};

use crate::header::Terms;
use crate::ledger::Ledger;
use crate::stream::Stream;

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
    /// How many plans the certificate sets out to rank.
    pub top: usize,
    /// Its plans, priced here and cheapest first. The first is [`plan`](Self::plan).
    pub plans: Vec<Plan>,
    /// No other set of sites costs less than any of the first so many plans. If that is more than there are, no
    /// other plan exists. Without a ranking it is 0.
    pub proved_ranks: usize,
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
pub fn check(instance: &Instance, certificate: impl Read) -> std::result::Result<Proved, Rejection> {
    Checker::new(instance).check(certificate)
}

/// As [`check`], on more threads.
#[must_use]
pub struct Checker<'a> {
    instance: &'a Instance,
    threads: usize,
    state: &'a [u8],
    save: Option<&'a dyn Fn(Vec<u8>)>,
}

impl<'a> Checker<'a> {
    /// On the caller's thread alone, so far.
    pub fn new(instance: &'a Instance) -> Self {
        Self { instance, threads: 1, state: &[], save: None }
    }

    /// Checks so many sections at a time, or as many as the system has threads for. The verdict is the same.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Gives `save` its state at each empty frame. Unless `state` is empty, it goes on from there, with the frames that
    /// follow. It trusts that state, which must be of the same instance.
    #[doc(hidden)]
    pub fn with_state(self, state: &'a [u8], save: &'a dyn Fn(Vec<u8>)) -> Self {
        Self { state, save: Some(save), ..self }
    }

    /// Reads a certificate to its end, and says what it proves.
    pub fn check(self, mut certificate: impl Read) -> std::result::Result<Proved, Rejection> {
        let (stream, mut state) = (&mut Stream::new(&mut certificate, 0), self.state);
        let mut saved = (!state.is_empty()).then(|| Stream::new(&mut state, 0));
        let (instance, terms) = header::read(self.instance, saved.as_mut().unwrap_or(stream))?;
        let terms = Terms { threads: self.threads, ..terms };
        if terms.is_first_version {
            let proved = record::check(&instance, terms, stream)?;
            return stream.end().map(|()| proved);
        }
        let ledger = match &mut saved {
            Some(saved) => Ledger::load(&instance, terms.top, saved)?,
            None => Ledger::new(&instance, terms.top),
        };
        let mark = |ledger: &Ledger| self.save.iter().for_each(|save| save(ledger.state()));
        frames::check(&instance, terms, ledger, stream, &mark)
    }
}
