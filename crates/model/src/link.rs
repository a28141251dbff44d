//! A site's offer to one client.

use crate::index::Site;
use crate::unit::{Cost, OVERSIZED};

/// A way to serve one client. Links order by cost, then by site.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Link {
    /// The cost of serving the client's whole demand: the paper's g_ij.
    pub cost: Cost,
    /// The site that serves it.
    pub site: Site,
}

impl Link {
    /// Whether the stated cost is too large to hold, and stands in for infinity.
    #[doc(hidden)]
    pub fn is_oversized(self) -> bool {
        self.cost == OVERSIZED
    }
}
