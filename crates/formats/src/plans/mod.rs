//! Plans that come from elsewhere: reading them, and checking what they state.
//!
//! ```
//! let instance = model::Instance::from_rows(&[8, 7], &[[6, 4, 7], [1, 3, 9]])?;
//! let input = formats::Input::new("1 1 0 26.0".as_bytes(), "example.opt")?;
//! let stated = formats::plans::read_plan(&input, &instance)?;
//! let checked = stated.check(&instance)?;
//! assert_eq!((checked.cost, checked.misstated), (8 + 7 + 1 + 3 + 7, None));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod check;
mod read;
mod sheet;

pub use check::{Checked, Rejection};
pub use read::read_plan;

use model::{NotANumber, Site};

use check::StatedCost;

/// The `format` of the JSON object of `solve`, which users store as a plan.
pub(crate) const FORMAT: &str = "tupik-plan";
/// Its `version`. Added fields do not change it.
pub(crate) const VERSION: u32 = 1;

/// A plan as someone wrote it down. Nothing in it is trusted until it is [checked](Self::check).
#[derive(Clone, Debug)]
#[must_use]
pub struct StatedPlan {
    open: Vec<Site>,
    assignment: Option<Vec<Site>>,
    cost: Option<StatedCost>,
}

impl StatedPlan {
    /// Opens these sites, and serves each client from the cheapest of them.
    pub fn new(open: impl IntoIterator<Item = Site>) -> Self {
        Self { open: open.into_iter().collect(), assignment: None, cost: None }
    }

    /// Serves the clients, in input order, from these sites instead.
    pub fn assignment(self, sites: Vec<Site>) -> Self {
        Self { assignment: Some(sites), ..self }
    }

    /// Claims this cost. It is text because its digits say how exact it means to be.
    pub fn cost(self, text: &str) -> Result<Self, NotANumber> {
        Ok(Self { cost: Some(text.parse()?), ..self })
    }

    /// The sites that it opens.
    pub fn open(&self) -> &[Site] {
        &self.open
    }
}
