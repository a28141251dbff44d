//! From bytes to text, words, records and labels. It uses no other folder.

pub(crate) mod csv;
mod decode;
mod error;
mod input;
mod labels;
pub(crate) mod limits;
mod sidecars;
mod words;

pub(crate) use decode::{decode, decode_as, encoding_named, likeliest_encoding};
pub use error::ReadError;
pub use input::Input;
pub use labels::Labels;
pub(crate) use sidecars::{SHAPEFILE_MAGIC, Sidecars};
pub(crate) use words::{Words, quote};
