//! Checking the records that follow the header of a certificate for the least cost.

use crate::claim::CheckedClaim;
use crate::encoding::{Decoder, Encoder};
use crate::frames::FrameReader;
use crate::header::ProofHeader;
use crate::ledger::ProofLedger;
use crate::network::Network;
use crate::pricing::Pricer;
use crate::record::ProofRecord;
use crate::rejection::Result;
use crate::terms::Terms;
use crate::threads::{self, OnCheckpoint};

/// The ledger that a check begins with: that of a saved state, whose header has been read, or else a new one.
pub(crate) fn first_ledger<'a>(header: &'a ProofHeader, state: Option<&mut Decoder>) -> Result<ProofLedger<'a>> {
    match state {
        Some(state) => ProofLedger::read(&header.network, header.top, state),
        None => Ok(ProofLedger::new(&header.network, header.top)),
    }
}

/// Writes the state of a check, from which it can go on: the header again, and the ledger.
pub(crate) fn write_state(header: &ProofHeader, ledger: &ProofLedger, output: &mut Encoder) {
    header.write(output);
    ledger.write(output);
}

/// Checks the rest of a certificate, after the records that the ledger has.
pub(crate) fn check(
    header: &ProofHeader,
    ledger: ProofLedger,
    threads: usize,
    frames: &mut FrameReader,
    on_checkpoint: OnCheckpoint,
) -> Result<CheckedClaim> {
    let &ProofHeader { ref network, is_first_version, top } = header;
    let terms = Terms { is_first_version, top, nesting: 0, threads, check_records };
    if is_first_version {
        let checked = check_records(network, terms, frames.input)?;
        frames.input.end()?;
        return Ok(checked);
    }
    threads::check_frames(Pricer::new(network, frames.input)?, terms, ledger, frames, on_checkpoint)
}

/// Checks records that have no frames, up to their claim: those of version 1, of a part or of a region.
fn check_records(network: &Network, terms: Terms, input: &mut Decoder) -> Result<CheckedClaim> {
    let (mut pricer, mut ledger) = (Pricer::new(network, input)?, ProofLedger::new(network, terms.top));
    loop {
        let record = ProofRecord::read(&mut pricer, terms, &ledger.waiting, input)?;
        if let Some(checked) = ledger.enter(record).map_err(|fault| fault.at(input.offset()))? {
            return Ok(checked);
        }
    }
}
