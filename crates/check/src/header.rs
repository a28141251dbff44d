//! The header of a certificate, which says what it is about.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use model::{Restrictions, Site};

use crate::encoding::{Decoder, Encoder};
use crate::network::Network;
use crate::network::loads::MOST_LOAD;
use crate::rejection::Result;
use crate::rules::groups;

const MAGIC: &[u8] = b"tupik-certificate\n";
const VERSIONS: RangeInclusive<u8> = 1..=3;
/// The version of a proof about plans with capacities or groups, and of no other.
const VERSION_WITH_RULES: u8 = 3;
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
        // Capacities may change the unit, so a difference in them is the better reason.
        let require_costs = |sourcing, input: &Decoder| {
            require_sourcing(network, sourcing, input)?;
            input.require(decimals == network.unit.decimals().into(), || {
                format!("the certificate is of another instance, whose costs have {decimals} decimals")
            })
        };
        if version < VERSION_WITH_RULES {
            require_costs(0, input)?;
        }

        let mut restrictions = Restrictions::default();
        restrictions.open = input.positions(network.site_count())?.into_iter().map(Site::new).collect();
        restrictions.closed = input.positions(network.site_count())?.into_iter().map(Site::new).collect();
        restrictions.min_sites = input.count()?.checked_sub(1);
        restrictions.max_sites = input.count()?.checked_sub(1);
        let top = if version == 1 { 1 } else { input.count()? };
        input.require((1..=MOST_PLANS).contains(&top), || format!("a certificate cannot rank {top} plans"))?;
        if version == VERSION_WITH_RULES {
            require_costs(input.count()?, input)?;
            restrictions.groups = groups::read(network, input)?;
        }
        let network = network.restricted(restrictions).map_err(|fault| fault.at(input.offset()))?;
        require_rules(&network, version == VERSION_WITH_RULES, input)?;
        input.require(top == 1 || !network.is_single(), || "plans with a single source cannot be ranked".into())?;
        Ok(Self { network, is_first_version: version == 1, top })
    }

    /// Writes the same header again, to begin a saved state.
    pub(crate) fn write(&self, output: &mut Encoder) {
        let (network, restrictions) = (&self.network, &self.network.restrictions);
        output.bytes.extend(MAGIC);
        output.bytes.push(if network.has_rules() { VERSION_WITH_RULES } else { 2 });
        output.count(network.site_count());
        output.count(network.client_count());
        output.signed(network.unit.decimals().into());
        output.positions(&positions(&restrictions.open));
        output.positions(&positions(&restrictions.closed));
        for limit in [restrictions.min_sites, restrictions.max_sites] {
            output.count(limit.map_or(0, |limit| limit.saturating_add(1)));
        }
        output.count(self.top);
        if network.has_rules() {
            output.count(sourcing_of(network));
            groups::write(&restrictions.groups, output);
        }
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

/// Rejects a certificate that has the version for rules, but no rules.
pub(crate) fn require_rules(network: &Network, is_version_with_rules: bool, input: &Decoder) -> Result<()> {
    let cause = || "the certificate has the version for rules, but no rules".into();
    input.require(network.has_rules() == is_version_with_rules, cause)
}

/// The number that a header has for a network's capacities: 0 for none, 1 for split demand, 2 for a single source.
pub(crate) fn sourcing_of(network: &Network) -> usize {
    network.loads.as_ref().map_or(0, |loads| 1 + usize::from(loads.is_single))
}

/// Rejects a certificate that treats capacities otherwise than the network does.
pub(crate) fn require_sourcing(network: &Network, stated: usize, input: &Decoder) -> Result<()> {
    let in_words = |sourcing| match sourcing {
        0 => "no capacities",
        1 => "capacities with split demand",
        2 => "capacities with a single source",
        _ => "capacities of an unknown kind",
    };
    let own = sourcing_of(network);
    input.require(stated == own, || {
        format!("the certificate was made for {}, but the instance has {}", in_words(stated), in_words(own))
    })?;
    input.require(network.total_load() < MOST_LOAD, || "the loads are so large that they could overflow".into())
}

/// The positions of some sites, ascending.
pub(crate) fn positions(sites: &BTreeSet<Site>) -> Vec<usize> {
    sites.iter().map(|site| site.index()).collect()
}
