//! Reading instances, and writing results.
//!
//! ```
//! let text = "FILE: two sites\n2 3 0\n1 8 6 4 7\n2 7 1 3 9\n";
//! let read = formats::read_instance(text.as_bytes(), "example", None)?;
//! assert_eq!((read.instance.site_count(), read.instance.client_count()), (2, 3));
//! # Ok::<(), formats::ReadError>(())
//! ```

mod draft;
mod error;
mod format;
mod input;
mod labels;
mod limits;
mod loaded;
mod options;
mod orlib;
pub mod plans;
mod pmedian;
mod read;
pub mod report;
mod restrict;
mod save;
mod simple;
mod text;
mod tsplib;
mod words;

pub use error::ReadError;
pub use format::Format;
pub use input::Input;
pub use loaded::{Loaded, Warning};
pub use options::ReadOptions;
pub use read::read_instance;
pub use save::{Destination, WriteError};
