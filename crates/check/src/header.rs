//! The header of a certificate, which says what it is about.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use model::{Restrictions, Site};

use crate::encoding::{Decoder, Encoder};
use crate::network::Network;
use crate::rejection::Result;

const MAGIC: &[u8] = b"tupik-certificate\n";
const VERSIONS: RangeInclusive<u8> = 1..=2;
/// Guards against a ranking that would exhaust the memory.
const MOST_PLANS: usize = 100_000;

/// What a certificate for the least cost says before its records.
pub(crate) struct ProofHeader {
    /// The instance under the certificate's restrictions.
    pub(crate) network: Network,
    /// The certificate has no frames, and its sections do not state their nodes.
    pub(crate) is_first_version: bool,
    /// How many plans it ranks.
    pub(crate) top: usize,
}

impl ProofHeader {
    /// Reads the header of a certificate that must be about this network.
    pub(crate) fn read(network: &Network, input: &mut Decoder) -> Result<Self> {
        let version = read_version(MAGIC, VERSIONS, input)?;
        let (sites, clients, decimals) = (input.unsigned()?, input.unsigned()?, input.signed()?);
        require_size(network, sites, clients, input)?;
        input.require(decimals == network.unit.decimals().into(), || {
            format!("the certificate is of another instance, whose costs have {decimals} decimals")
        })?;

        let mut restrictions = Restrictions::default();
        restrictions.open = input.positions(network.site_count())?.into_iter().map(Site::new).collect();
        restrictions.closed = input.positions(network.site_count())?.into_iter().map(Site::new).collect();
        restrictions.min_sites = input.count()?.checked_sub(1);
        restrictions.max_sites = input.count()?.checked_sub(1);
        let network = network.restricted(restrictions).map_err(|fault| fault.at(input.offset()))?;

        let top = if version == 1 { 1 } else { input.count()? };
        input.require((1..=MOST_PLANS).contains(&top), || format!("a certificate cannot rank {top} plans"))?;
        Ok(Self { network, is_first_version: version == 1, top })
    }

    /// Writes the same header again, to begin a saved state.
    pub(crate) fn write(&self, output: &mut Encoder) {
        let (network, restrictions) = (&self.network, &self.network.restrictions);
        output.bytes.extend(MAGIC);
        output.bytes.push(*VERSIONS.end());
        output.count(network.site_count());
        output.count(network.client_count());
        output.signed(network.unit.decimals().into());
        output.positions(&positions(&restrictions.open));
        output.positions(&positions(&restrictions.closed));
        for limit in [restrictions.min_sites, restrictions.max_sites] {
            output.count(limit.map_or(0, |limit| limit.saturating_add(1)));
        }
        output.count(self.top);
    }
}

/// Reads the text that a certificate begins with, and the version after it.
pub(crate) fn read_version(magic: &[u8], known: RangeInclusive<u8>, input: &mut Decoder) -> Result<u8> {
    for &expected in magic {
        let found = input.byte()?;
        input.require(found == expected, || "this is not a Tupik certificate".into())?;
    }
    let version = input.byte()?;
    input.require(known.contains(&version), || {
        format!("the certificate has version {version}; this Tupik reads up to version {}", known.end())
    })?;
    Ok(version)
}

/// Rejects a certificate that states other numbers of sites and clients than the network has.
pub(crate) fn require_size(network: &Network, sites: i128, clients: i128, input: &Decoder) -> Result<()> {
    input.require((sites, clients) == (network.site_count() as i128, network.client_count() as i128), || {
        format!("the certificate is of another instance, with {sites} sites and {clients} clients")
    })
}

/// The positions of some sites, ascending.
pub(crate) fn positions(sites: &BTreeSet<Site>) -> Vec<usize> {
    sites.iter().map(|site| site.index()).collect()
}
