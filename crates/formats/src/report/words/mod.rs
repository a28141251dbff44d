//! What is asked and found, in words for a reader who has not run the solver.
//!
//! The terminal, the map, the page and the workbook all take their sentences and the names of their figures from
//! here. No promise is made about this module.

mod capacity;
mod conclusion;
mod coverage;
mod figures;
mod firmness;
mod lists;
mod outcome;
mod question;
mod shift;
mod story;
mod sweep;
mod wording;

pub use capacity::{FULLNESS, SAVING, fullness, shares};
pub use conclusion::{Conclusion, Tone};
pub use coverage::{coverage, share};
pub use figures::{Figure, figures, more_or_less, within_name};
pub use firmness::{Firmness, percent_of, replacement};
pub use outcome::outcome;
pub use shift::Shift;
pub use story::Story;
pub use sweep::{STEP, best_count, savings};
pub use wording::{Measure, Wording};
