//! What went wrong while reading, and where.

use std::fmt;

/// Input that cannot be read. It prints as `file: place: cause`.
#[derive(Clone, Debug, thiserror::Error)]
pub struct ReadError {
    file: String,
    place: String,
    cause: String,
}

impl ReadError {
    /// A fault of the input as a whole.
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self::at("", cause)
    }

    /// A fault at a place such as "row 3, column B".
    pub(crate) fn at(place: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self { file: String::new(), place: place.to_string(), cause: cause.to_string() }
    }

    /// A fault on a line, counted from 1.
    pub(crate) fn on_line(line: usize, cause: impl fmt::Display) -> Self {
        Self::at(format_args!("line {line}"), cause)
    }

    /// Adds what might put it right.
    pub(crate) fn advising(self, advice: impl fmt::Display) -> Self {
        Self { cause: format!("{}; {advice}", self.cause), ..self }
    }

    /// The place and the cause, for a message that names the file itself.
    pub(crate) fn without_file(&self) -> String {
        Self::at(&self.place, &self.cause).to_string()
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(self, file: &str) -> Self {
        if self.file.is_empty() { Self { file: file.to_owned(), ..self } } else { self }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for part in [&self.file, &self.place].into_iter().filter(|part| !part.is_empty()) {
            write!(f, "{part}: ")?;
        }
        f.write_str(&self.cause)
    }
}
