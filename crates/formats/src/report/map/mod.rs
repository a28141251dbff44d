//! Maps: where the places lie on a drawing, what lies under them, and the best plan as SVG.
//!
//! No promise is made about this module.

mod atlas;
mod background;
mod frame;
mod marks;
mod names;
mod outlines;
mod picture;
mod projection;

pub use atlas::{Atlas, COLOURS};
pub use background::Background;
pub use outlines::REACH;
pub(crate) use picture::draw;
pub use projection::{KILOMETRES_PER_DEGREE, Point, Projection, SIDE};
