//! The records of a proof. Each is checked on its own, and then entered in the ledger.

use std::thread;

use model::{Instance, Total};

use crate::claim::Claim;
use crate::header::Terms;
use crate::ledger::Ledger;
use crate::node::Node;
use crate::pricing::Costs;
use crate::stream::Stream;
use crate::tree::{self, Settled};
use crate::{Proved, Result, regions};

/// Parts within parts recurse on a thread's stack.
const STACK_BYTES: usize = 16 << 20;

/// What a record shows, whatever the others do.
pub(crate) enum Record {
    /// Every plan that costs less than this is in the node.
    Lemma(Total, Node),
    /// The search of a `stated` node, which is to stand for the one that waits under this name.
    Section {
        name: usize,
        stated: Node,
        settled: Settled,
        deferred: Vec<Node>,
    },
    /// No plan of the node costs less than the bound.
    Regions {
        stated: Node,
        bound: Total,
        leaves: u64,
    },
    Restart,
    Claim(Claim),
}

impl Record {
    /// Version 1 needs the ledger, since it does not state a section's node.
    pub(crate) fn read(costs: &mut Costs, terms: Terms, ledger: Option<&Ledger>, stream: &mut Stream) -> Result<Self> {
        let instance = costs.instance;
        Ok(match stream.byte()? {
            b'A' => {
                let (settled, mut left) = tree::follow(costs, terms, Node::root(instance), true, stream)?;
                Self::Lemma(settled.floor, left.pop().ok_or_else(|| stream.reject("a lemma leaves no node"))?)
            }
            b'S' => {
                let name = stream.count()?;
                let stated = match ledger.filter(|_| terms.is_first_version) {
                    Some(ledger) => ledger.waiting(name).map_err(|cause| stream.reject(cause))?.clone(),
                    None => Node::read(instance, stream)?,
                };
                let (settled, deferred) = tree::follow(costs, terms, stated.clone(), false, stream)?;
                Self::Section { name, stated, settled, deferred }
            }
            b'R' => {
                let stated = Node::read(instance, stream)?;
                let (bound, leaves) = regions::bound(costs, &stated, stream, terms)?;
                Self::Regions { stated, bound, leaves }
            }
            b'Z' => Self::Restart,
            b'C' => Self::Claim(Claim::read(instance, terms.top, stream)?),
            _ => return Err(stream.reject("expected a section or the claim")),
        })
    }
}

/// Checks a proof without frames, up to its claim.
pub(crate) fn check(instance: &Instance, terms: Terms, stream: &mut Stream) -> Result<Proved> {
    let (mut costs, mut ledger) = (Costs::new(instance, stream)?, Ledger::new(instance, terms.top));
    loop {
        let record = Record::read(&mut costs, terms, Some(&ledger), stream)?;
        if let Some(proved) = ledger.enter(record).map_err(|cause| stream.reject(cause))? {
            return Ok(proved);
        }
    }
}

/// A thread for reading records.
pub(crate) fn thread() -> thread::Builder {
    thread::Builder::new().stack_size(STACK_BYTES)
}
