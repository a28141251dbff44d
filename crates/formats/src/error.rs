//! What went wrong while reading, and where.

use std::fmt;

/// Input that cannot be read. It prints as `file: place: cause`.
#[derive(Debug, thiserror::Error)]
pub struct ReadError {
    file: String,
    line: Option<usize>,
    cause: String,
}

impl ReadError {
    /// A fault of the input as a whole.
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self { file: String::new(), line: None, cause: cause.to_string() }
    }

    /// A fault on a line, counted from 1.
    pub(crate) fn on_line(line: usize, cause: impl fmt::Display) -> Self {
        Self { line: Some(line), ..Self::new(cause) }
    }

    pub(crate) fn in_file(self, file: &str) -> Self {
        Self { file: file.to_owned(), ..self }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}: line {line}: {}", self.file, self.cause),
            None => write!(f, "{}: {}", self.file, self.cause),
        }
    }
}
