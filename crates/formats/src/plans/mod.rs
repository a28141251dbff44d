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

mod answering;
mod check;
mod flows;
mod read;
mod sheet;
pub(crate) mod stated;

#[doc(hidden)]
pub use answering::Judged;
pub use check::{Checked, Rejection};
pub use read::read_plan;
pub use stated::StatedPlan;
