//! From bytes to text, words, records and labels. It uses no other folder.

pub(crate) mod csv;
mod decode;
mod error;
mod input;
mod labels;
pub(crate) mod limits;
mod words;

pub(crate) use decode::{decode, decode_as};
pub use error::ReadError;
pub use input::Input;
pub(crate) use labels::Labels;
pub(crate) use words::{Words, quote};
