//! What one search of a question is about, in a form that a certificate and a checkpoint can hold.

use model::{Client, Site, Total};

/// What a client needs of a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    /// A site that is near enough. Only a client with demand needs one.
    Near(Client),
    /// A site that may serve it at all.
    Link(Client),
}

/// Makes a covering problem smaller. Rows are named by their places in the list of needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the variants explain their fields")]
pub enum Step {
    /// Forgets a row, which can only lower the optimum.
    Drop { row: usize },
    /// Moves a row's weight to a row with all its sites. A plan that pays for that one paid for both.
    Merge { row: usize, into: usize },
    /// Closes a site, since another is in all its rows and can open in its place.
    Replace { site: Site, by: Site },
}

/// All that it takes to build the instance of a search again from the question. For the least cost it is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Formulation {
    /// The count of sites, or the trip, that a bisection tries. It is 0 for a search without a target.
    pub tried: Total,
    /// The needs that are the rows of the covering problem, in ascending order.
    pub needs: Vec<Need>,
    /// The steps that shrink it.
    pub steps: Vec<Step>,
}

impl Need {
    /// The number that stands for it in files: twice its client, plus 1 for a mere link.
    pub fn code(self) -> usize {
        match self {
            Self::Near(client) => 2 * client.index(),
            Self::Link(client) => 2 * client.index() + 1,
        }
    }

    /// The need with this [code](Self::code).
    pub fn of_code(code: usize) -> Self {
        let client = Client::new(code / 2);
        if code.is_multiple_of(2) { Self::Near(client) } else { Self::Link(client) }
    }

    pub(crate) fn client(self) -> Client {
        let (Self::Near(client) | Self::Link(client)) = self;
        client
    }
}

impl Step {
    /// The three numbers that stand for it in files: its kind, and its rows or sites.
    pub fn code(self) -> [usize; 3] {
        match self {
            Self::Drop { row } => [0, row, 0],
            Self::Merge { row, into } => [1, row, into],
            Self::Replace { site, by } => [2, site.index(), by.index()],
        }
    }

    /// The step with this [code](Self::code), if there is one.
    pub fn of_code(code: [usize; 3]) -> Option<Self> {
        match code {
            [0, row, _] => Some(Self::Drop { row }),
            [1, row, into] => Some(Self::Merge { row, into }),
            [2, site, by] => Some(Self::Replace { site: Site::new(site), by: Site::new(by) }),
            _ => None,
        }
    }
}
