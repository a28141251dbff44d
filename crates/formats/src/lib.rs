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

mod export;
mod gis;
mod given;
pub mod plans;
mod read;
pub mod report;
mod store;
mod table;
mod text;

pub use export::{Export, ExportError, ExportFormat};
#[doc(hidden)]
pub use given::Given;
pub use read::loaded::{Loaded, Warning};
pub use read::options::{Coordinates, Format, ReadOptions, Rows};
#[doc(hidden)]
pub use read::{groups::keeping, options::GroupCount, rules::RuleLists, side_of_heading, suspicions::suspicions};
pub use store::certificate::{certify, certify_with};
pub use store::checkpoint::{CheckpointFile, fingerprint};
pub use store::destination::{Destination, WriteError};
#[doc(hidden)]
pub use store::{
    checkpoint::{Binary, Evidence, Kinds},
    journal::{Extent, Journal},
    messages,
};
pub use table::DecimalMark;
#[doc(hidden)]
pub use text::Labels;
pub use text::{Input, ReadError};
