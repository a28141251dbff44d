//! The records of a proof. Each is checked on its own, and then entered in the ledger.

use std::collections::BTreeMap;

use model::Total;

use crate::arithmetic::INFINITE;
use crate::claim::{CheckedClaim, ProofClaim};
use crate::encoding::Decoder;
use crate::node::ProofNode;
use crate::pricing::Pricer;
use crate::regions;
use crate::rejection::{Rejection, Result};
use crate::rules::walk;
use crate::terms::Terms;
use crate::tree::{self, Settled};

/// The nodes that are left for later, by the numbers that name them.
#[derive(Default)]
pub(crate) struct WaitingNodes(pub(crate) BTreeMap<usize, ProofNode>);

impl WaitingNodes {
    pub(crate) fn get(&self, name: usize) -> Result<&ProofNode> {
        self.0.get(&name).ok_or_else(|| Rejection::new(format!("no node {name} waits")))
    }
}

/// What a record shows, whatever the others do.
pub(crate) enum ProofRecord {
    /// Every plan that costs less than the floor is in the node.
    Lemma { floor: Total, node: ProofNode },
    /// The search of a stated node, which is to stand for the one that waits under this name.
    Section { name: usize, stated: ProofNode, settled: Settled, deferred: Vec<ProofNode> },
    /// No plan of the stated node costs less than the bound.
    Regions { stated: ProofNode, bound: Total, leaves: u64 },
    /// No plan costs less than the bound, even if it may break the rules.
    WithoutRules { bound: Total, leaves: u64 },
    /// The tree begins again.
    Restart,
    /// The end of the proof.
    Claim(ProofClaim),
}

impl ProofRecord {
    /// Reads and checks one record. Only version 1 looks at the waiting nodes, since its sections state none.
    pub(crate) fn read(pricer: &mut Pricer, terms: Terms, waiting: &WaitingNodes, input: &mut Decoder) -> Result<Self> {
        let network = pricer.network;
        let tag = input.byte()?;
        terms.require_known(tag, input)?;
        Ok(match tag {
            b'A' => {
                let (floor, node) = match network.has_rules() {
                    true => walk::follow_lemma(pricer, input)?,
                    false => tree::follow_lemma(pricer, terms, input)?,
                };
                Self::Lemma { floor, node }
            }
            b'S' => {
                let name = input.count()?;
                let stated = if terms.is_first_version {
                    waiting.get(name).map_err(|fault| fault.at(input.offset()))?.clone()
                } else {
                    ProofNode::read(network, input)?
                };
                let (settled, deferred) = match network.has_rules() {
                    true => walk::follow_section(pricer, terms.top, stated.clone(), input)?,
                    false => tree::follow_section(pricer, terms, stated.clone(), input)?,
                };
                Self::Section { name, stated, settled, deferred }
            }
            b'Y' if network.has_rules() => {
                input.require(terms.top == 1, || "a proof without the rules has no place in a ranking".into())?;
                let (length, offset) = (input.count()?, input.offset());
                let mut records = input.limited(length);
                let records = &mut Decoder::new(&mut records, offset);
                let CheckedClaim { claim, leaves } = terms.check_subproof(&network.without_rules(), records)?;
                records.end()?;
                Self::WithoutRules { bound: claim.lower_bound.unwrap_or(INFINITE), leaves }
            }
            b'R' => {
                input.require(!network.has_rules(), || "regions have no place in a proof with rules".into())?;
                input.require(terms.top == 1, || "regions have no place in a ranking".into())?;
                let stated = ProofNode::read(network, input)?;
                let (bound, leaves) = regions::bound(pricer, &stated, terms, input)?;
                Self::Regions { stated, bound, leaves }
            }
            b'Z' => {
                input.require(terms.nesting == 0, || "the proof of a part or a region cannot restart".into())?;
                Self::Restart
            }
            b'C' => Self::Claim(ProofClaim::read(network, terms.top, terms.nesting > 0, input)?),
            _ => return Err(input.reject("expected a section or the claim")),
        })
    }
}
