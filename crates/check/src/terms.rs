//! The terms on which one proof is read, and the way into the proofs within it.

use std::thread;

use crate::claim::CheckedClaim;
use crate::encoding::Decoder;
use crate::network::Network;
use crate::rejection::Result;

/// Proofs within proofs recurse on a thread's stack. So many levels fit into a stack of so many bytes.
const MOST_NESTING: usize = 200;
const STACK_BYTES: usize = 16 << 20;
/// The records and the steps that version 1 lacks.
const TAGS_OF_SECOND_VERSION: &[u8] = b"ARZWwfuNK";

/// How one proof is read.
#[derive(Clone, Copy)]
pub(crate) struct Terms {
    /// Its sections do not state their nodes.
    pub(crate) is_first_version: bool,
    /// How many plans it ranks.
    pub(crate) top: usize,
    /// How many parts and regions it lies within.
    pub(crate) nesting: usize,
    pub(crate) threads: usize,
    /// Checks records up to their claim. It is handed in, since parts and regions lie within records.
    pub(crate) check_records: fn(&Network, Terms, &mut Decoder) -> Result<CheckedClaim>,
}

impl Terms {
    /// Rejects a record or a step that came with a later version than the certificate's.
    #[inline]
    pub(crate) fn require_known(self, tag: u8, input: &Decoder) -> Result<()> {
        let is_known = !self.is_first_version || !TAGS_OF_SECOND_VERSION.contains(&tag);
        input.require(is_known, || format!("version 1 has no record or step {}", char::from(tag)))
    }

    /// Checks the proof of a part or a region, which is about a network of its own.
    pub(crate) fn check_subproof(self, network: &Network, input: &mut Decoder) -> Result<CheckedClaim> {
        input.require(self.nesting < MOST_NESTING, || "parts or regions are nested too deeply".into())?;
        (self.check_records)(network, Self { top: 1, nesting: self.nesting + 1, threads: 1, ..self }, input)
    }
}

/// A thread with room for the deepest proof.
pub(crate) fn checking_thread() -> thread::Builder {
    thread::Builder::new().stack_size(STACK_BYTES)
}
