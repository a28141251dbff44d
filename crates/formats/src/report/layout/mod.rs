//! Tables, pictures and numbers, shared with `tupik-study`. No promise is made about this module.

mod escape;
mod numbers;
mod svg;
mod table;

pub use escape::{plain, width};
pub use numbers::{Exact, brief, counted, json_line, tidy};
pub use svg::{Anchor, Svg, round_step};
pub use table::{Cell, Table};
