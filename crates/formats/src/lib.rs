//! Reading instances, and writing results.
//!
//! ```
//! let text = "FILE: two sites\n2 3 0\n1 8 6 4 7\n2 7 1 3 9\n";
//! let read = formats::read_instance(text.as_bytes(), "example", None)?;
//! assert_eq!((read.instance.site_count(), read.instance.client_count()), (2, 3));
//! # Ok::<(), formats::ReadError>(())
//! ```

mod error;
mod input;
mod orlib;
pub mod plans;
pub mod report;
mod save;
mod simple;
mod words;

pub use error::ReadError;
pub use input::{Format, Loaded, read_instance};
pub use save::{Destination, WriteError};
