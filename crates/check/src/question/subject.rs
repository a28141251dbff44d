//! What one proof of a question says that it is about.

use super::numbers::{read_below, read_list, write_each};
use crate::encoding::{Decoder, Encoder};
use crate::network::Network;
use crate::rejection::{Rejection, Result};

/// What a client, given by its position, needs of a plan. A list has the near ones first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ClientNeed {
    /// An open site that is near enough.
    Near(usize),
    /// An open site that may serve it at all.
    Link(usize),
}

/// A step that makes a covering smaller. Rows are named by their places.
#[derive(Clone, Copy)]
pub(super) enum Reduction {
    /// Forgets a row.
    Drop { row: usize },
    /// Moves a row's weight to another row.
    Merge { row: usize, into: usize },
    /// Closes a site, since another can open in its place.
    Replace { site: usize, by: usize },
}

/// The start of a proof, from which the checker builds the network that it must be about.
pub(super) struct ProofSubject {
    /// The count of sites, or the code of the trip, that the proof tries.
    pub(super) tried: i128,
    /// Strictly ascending, so that no demand counts twice.
    pub(super) needs: Vec<ClientNeed>,
    pub(super) reductions: Vec<Reduction>,
}

impl ProofSubject {
    pub(super) fn read(network: &Network, input: &mut Decoder) -> Result<Self> {
        let (tried, codes) = (input.signed()?, 2 * network.client_count());
        let needs = read_list(codes, input, |input| {
            let code = read_below(codes, input)?;
            Ok(if code % 2 == 0 { ClientNeed::Near(code / 2) } else { ClientNeed::Link(code / 2) })
        })?;
        input.require(needs.is_sorted_by(|a, b| a < b), || "a list of needs is out of order".into())?;
        let reductions = read_list(needs.len() + network.site_count(), input, |input| {
            let kind = read_below(3, input)?;
            let (first, second) = (read_below(usize::MAX, input)?, read_below(usize::MAX, input)?);
            Ok(match kind {
                0 => Reduction::Drop { row: first },
                1 => Reduction::Merge { row: first, into: second },
                _ => Reduction::Replace { site: first, by: second },
            })
        })?;
        Ok(Self { tried, needs, reductions })
    }

    /// The count of sites that it tries.
    pub(super) fn tried_count(&self) -> Result<usize> {
        self.tried.try_into().map_err(|_| Rejection::new("a proof tries an impossible count"))
    }

    /// Writes what [`read`](Self::read) reads.
    pub(super) fn write(&self, output: &mut Encoder) {
        output.signed(self.tried);
        let codes = self.needs.iter().map(|&need| match need {
            ClientNeed::Near(client) => 2 * client,
            ClientNeed::Link(client) => 2 * client + 1,
        });
        write_each([self.needs.len()].into_iter().chain(codes), output);
        let numbers = self.reductions.iter().flat_map(|&reduction| match reduction {
            Reduction::Drop { row } => [0, row, 0],
            Reduction::Merge { row, into } => [1, row, into],
            Reduction::Replace { site, by } => [2, site, by],
        });
        write_each([self.reductions.len()].into_iter().chain(numbers), output);
    }
}
