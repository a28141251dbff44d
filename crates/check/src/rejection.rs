//! The error of a certificate that proves nothing.

use std::fmt::Display;
use std::io::{self, ErrorKind};

pub(crate) const CUT_SHORT: &str = "the certificate is cut short";

/// Why a certificate proves nothing.
#[derive(Debug, thiserror::Error)]
#[error("{cause} (at byte {offset})")]
pub struct Rejection {
    pub(crate) cause: String,
    pub(crate) offset: u64,
}

pub(crate) type Result<T> = std::result::Result<T, Rejection>;

impl Rejection {
    /// A rejection whose place in the certificate is added later, with [`at`](Self::at).
    pub(crate) fn new(cause: impl Display) -> Self {
        Self { cause: cause.to_string(), offset: 0 }
    }

    /// The rejection for a failure to read this byte.
    pub(crate) fn unreadable(error: io::Error, offset: u64) -> Self {
        match error.kind() {
            ErrorKind::UnexpectedEof => Self::new(CUT_SHORT).at(offset),
            _ => Self::new(format!("the certificate cannot be read: {error}")).at(offset),
        }
    }

    /// The same cause, at this byte of the certificate.
    pub(crate) fn at(self, offset: u64) -> Self {
        Self { offset, ..self }
    }
}

/// Rejects the certificate unless a condition holds.
#[inline]
pub(crate) fn require(holds: bool, cause: impl FnOnce() -> String) -> Result<()> {
    if holds { Ok(()) } else { Err(Rejection::new(cause())) }
}
