//! The header of a question's certificate, which states the question and the restrictions.

use model::{Decimal, Restrictions, Site};

use super::numbers::{read_below, read_list, read_sites, write_each};
use super::shares::MOST_FURTHER_DECIMALS;
use crate::arithmetic::Fraction;
use crate::encoding::{Decoder, Encoder};
use crate::header::{positions, read_version, require_rules, require_size, require_sourcing, sourcing_of};
use crate::network::Network;
use crate::rejection::Result;
use crate::results::Statement;
use crate::rules::groups;

pub(crate) const MAGIC: &[u8] = b"tupik-question\n";
/// The version of a question with capacities or groups. Any other has version 1.
const VERSION_WITH_RULES: u8 = 2;
/// The objectives, in the order of their numbers.
const OBJECTIVES: [&str; 4] = ["cost", "cover", "sites", "center"];
/// A number of a question has at most 18 digits, and an exponent of at most this size.
const MOST_MANTISSA: i128 = 10i128.pow(18) - 1;
const MOST_EXPONENT: i128 = 1000;

/// An objective with the numbers that belong to it.
#[derive(Clone, Copy)]
pub(super) enum StatedObjective {
    Cost { unserved_cost: Option<Decimal> },
    Cover { within: Decimal },
    Sites { within: Decimal, share: Decimal },
    Center,
}

/// What a question's certificate says before its proofs.
pub(super) struct QuestionHeader {
    pub(super) statement: Statement,
    pub(super) asked: StatedObjective,
    /// The instance under the certificate's restrictions.
    pub(super) network: Network,
    /// With split demand: the decimals that the network of a proof has beyond those that its costs need.
    pub(super) more_decimals: u32,
}

impl QuestionHeader {
    /// Reads the header of a certificate that must be about this network.
    pub(super) fn read(network: &Network, input: &mut Decoder) -> Result<Self> {
        let has_rules = read_version(MAGIC, 1..=VERSION_WITH_RULES, input)? == VERSION_WITH_RULES;
        let (sites, clients) = (input.signed()?, input.signed()?);
        require_size(network, sites, clients, input)?;

        let objective = OBJECTIVES[read_below(OBJECTIVES.len(), input)?];
        let (within, share, unserved_cost) = (read_decimal(input)?, read_decimal(input)?, read_decimal(input)?);
        let asked = match (objective, within, share, unserved_cost) {
            ("cost", None, None, _) => StatedObjective::Cost { unserved_cost },
            ("cover", Some(within), None, None) => StatedObjective::Cover { within },
            ("sites", Some(within), _, None) => StatedObjective::Sites { within, share: share.unwrap_or(1.into()) },
            ("center", None, None, None) => StatedObjective::Center,
            _ => return Err(input.reject(format!("the question's numbers do not suit the objective {objective}"))),
        };
        let is_share = share.is_none_or(|share| Fraction::in_unit(share, 0).ceil() == 1);
        input.require(is_share, || "the question's share is not above 0 and at most 1".into())?;

        let mut restrictions = Restrictions::default();
        restrictions.open = read_sites(network, input)?.into_iter().map(Site::new).collect();
        restrictions.closed = read_sites(network, input)?.into_iter().map(Site::new).collect();
        restrictions.min_sites = input.signed()?.try_into().ok();
        restrictions.max_sites = input.signed()?.try_into().ok();
        require_sourcing(network, if has_rules { input.count()? } else { 0 }, input)?;
        let mut more_decimals = 0;
        if has_rules {
            restrictions.groups = groups::read(network, input)?;
            more_decimals = input.count()?;
        }
        let most_decimals = if network.is_split() { MOST_FURTHER_DECIMALS } else { 0 };
        input.require(more_decimals <= most_decimals, || "the question has too many further decimals".into())?;
        let network = network.restricted(restrictions).map_err(|fault| fault.at(input.offset()))?;
        require_rules(&network, has_rules, input)?;
        Ok(Self {
            statement: Statement { objective, within, share, unserved_cost },
            asked,
            network,
            more_decimals: more_decimals as u32,
        })
    }

    /// Writes the same header again, to begin a saved state.
    pub(super) fn write(&self, output: &mut Encoder) {
        let (Statement { objective, within, share, unserved_cost }, network) = (self.statement, &self.network);
        output.bytes.extend(MAGIC);
        output.bytes.push(if network.has_rules() { VERSION_WITH_RULES } else { 1 });
        write_each([network.site_count(), network.client_count()], output);
        write_each(OBJECTIVES.iter().position(|&name| name == objective), output);
        for number in [within, share, unserved_cost] {
            output.signed(if number.is_some() { 2 } else { 0 });
            if let Some((mantissa, exponent)) = number.map(Decimal::digits) {
                output.signed(mantissa.into());
                output.signed(exponent.into());
            }
        }
        for sites in [&network.restrictions.open, &network.restrictions.closed] {
            write_each([sites.len()].into_iter().chain(positions(sites)), output);
        }
        for limit in [network.restrictions.min_sites, network.restrictions.max_sites] {
            output.signed(limit.map_or(-1, |limit| limit as i128));
        }
        if network.has_rules() {
            output.count(sourcing_of(network));
            groups::write(&network.restrictions.groups, output);
            output.count(self.more_decimals as usize);
        }
    }
}

/// Reads a mantissa that is not negative and an exponent, or neither.
fn read_decimal(input: &mut Decoder) -> Result<Option<Decimal>> {
    match read_list(2, input, Decoder::signed)?[..] {
        [] => Ok(None),
        [mantissa @ 0..=MOST_MANTISSA, exponent] if exponent.abs() <= MOST_EXPONENT => {
            Ok(Some(Decimal::new(mantissa, exponent as i32)))
        }
        _ => Err(input.reject("a number of the question is out of range")),
    }
}
