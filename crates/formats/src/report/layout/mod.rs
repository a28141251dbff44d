//! Tables, pictures and numbers, shared with `tupik-study`. No promise is made about this module.

mod escape;
mod numbers;
mod places;
mod svg;
mod table;

pub use escape::{plain, shortened, width, wrapped};
pub use numbers::{Exact, as_amount, brief, counted, difference, grouped, in_column, json_line, rounded, tidy};
pub use places::{client_labels, labels, positions, positions_on_globe};
pub use svg::{Anchor, Svg, round_step};
pub use table::{Cell, Table};
