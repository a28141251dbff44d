//! Reading instances, and writing results.
//!
//! ```
//! use formats::{Input, ReadOptions};
//!
//! let text = "site,opening_cost,Avon,Bray,Cork\nNorth,100,4,9,\nSouth,80,7,2,3\n";
//! let read = ReadOptions::new().open("North").read(Input::new(text.as_bytes(), "costs.csv")?)?;
//! assert_eq!((read.instance.site_count(), read.instance.client_count()), (2, 3));
//! assert!(read.warnings[0].to_string().contains("forbidden"));
//! # Ok::<(), formats::ReadError>(())
//! ```

mod certificate;
mod checkpoint;
mod draft;
mod error;
mod export;
mod format;
mod input;
mod json;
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
mod table;
mod text;
mod tsplib;
mod words;

pub use certificate::certify;
pub use checkpoint::{CheckpointFile, fingerprint};
pub use error::ReadError;
pub use export::{Export, ExportError, ExportFormat};
pub use format::Format;
pub use input::Input;
pub use loaded::{Loaded, Warning};
pub use options::{Coordinates, DecimalMark, ReadOptions, Rows};
pub use save::{Destination, WriteError};
