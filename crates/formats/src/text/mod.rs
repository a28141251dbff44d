//! From bytes to text, words, records and labels. It uses no other folder.

pub(crate) mod csv;
pub(crate) mod decode;
pub(crate) mod error;
pub(crate) mod input;
pub(crate) mod labels;
pub(crate) mod limits;
pub(crate) mod words;
